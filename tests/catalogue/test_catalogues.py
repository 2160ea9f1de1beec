import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import pytest

import dwave_nzflow as nzf

RUN = "find graphs.g6 --sampler anneal --seed 1"


@pytest.fixture
def complete(nzflow):
    """The bytes of a finished run over a catalogue with one bad line."""
    lines = [
        nx.to_graph6_bytes(nzf.random_cubic_graph(12, seed), header=False) for seed in range(30)
    ]
    lines[7] = b"K?bad\n"
    Path("graphs.g6").write_bytes(b"".join(lines))
    code, out, err = nzflow(f"{RUN} -o all.jsonl")
    assert (code, out) == (2, "29 found, 1 error\n")
    assert err.startswith("nzflow: graphs.g6, line 8:")
    return Path("all.jsonl").read_bytes()


def test_results_do_not_depend_on_the_workers(nzflow, complete):
    nzflow(f"{RUN} -o local.jsonl --jobs 3")
    assert Path("local.jsonl").read_bytes() == complete


def test_resuming_from_any_byte(nzflow, complete):
    header = complete.index(b"\n") + 1
    for cut in (
        0,
        10,
        header - 1,
        header,
        header + 5,
        len(complete) // 2,
        len(complete) - 1,
        len(complete),
    ):
        Path("cut.jsonl").write_bytes(complete[:cut])
        assert nzflow(f"{RUN} -o cut.jsonl --resume")[:2] == (2, "29 found, 1 error\n")
        assert Path("cut.jsonl").read_bytes() == complete


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{RUN} -o all.jsonl", "--resume finishes it"),
        (f"{RUN} -o all.jsonl --resume -k 6", "k was 5, is now 6"),
        ("number graphs.g6 -o all.jsonl --resume", "command was find"),
        ("find other.g6 --sampler anneal --seed 1 -o all.jsonl --resume", "other input"),
        (f"{RUN} -o other.g6 --resume", "not a dwave-nzflow-results file"),
        ("find petersen -o named.jsonl --resume", "other input"),
    ],
)
def test_existing_files_are_left_alone(nzflow, complete, line, message):
    Path("other.g6").write_bytes(Path("graphs.g6").read_bytes() + b"C~\n")
    nzflow("find cube -o named.jsonl")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, _, err = nzflow(line)
    assert code == 2
    assert message in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_force_starts_afresh(nzflow, complete):
    assert nzflow("number cube -o all.jsonl --force").code == 0
    assert len(Path("all.jsonl").read_text().splitlines()) == 2


def test_a_file_of_version_1_resumes(nzflow):
    shutil.copy(Path(__file__).with_name("results-v1.jsonl"), "old.jsonl")
    Path("graphs.g6").write_bytes(b"C~\nBw\nA_\n")
    assert nzflow("number graphs.g6 -o old.jsonl --resume")[:2] == (1, "2 found, 1 impossible\n")


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_leaves_no_worker_and_resumes(nzflow, stop):
    line = [sys.executable, "-m", "dwave_nzflow", "number", "-", "-o", "out.jsonl", "--resume"]
    output = Path("out.jsonl")
    with subprocess.Popen(
        [*line, "-j2"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,
    ) as process:
        process.stdin.write(b"C~\n" * 50)
        while process.poll() is None and (not output.exists() or output.stat().st_size < 500):
            time.sleep(0.01)
        assert "another run is writing" in nzflow("number cube -o out.jsonl --resume").err
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        err = process.stderr.read()  # ends only when the workers have closed the pipe too
    assert b"Traceback" not in err
    assert process.returncode == (130 if stop == signal.SIGINT else -stop)
    subprocess.run(line, input=b"C~\n" * 60, check=True, capture_output=True)
    records = map(json.loads, output.read_text().splitlines()[1:])
    assert [record["line"] for record in records] == list(range(1, 61))

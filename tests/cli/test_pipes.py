"""The command as one stage of a pipe, and the filter's long runs."""

import json
import random
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from dwave_nzflow.catalogue.wording import with_flags
from dwave_nzflow.cli.verbs.filter import Sieve
from tests.formats.layouts import BINARY
from tests.formats.round_trips import multigraph

PETERSEN, K4, BRIDGE = "IheA@GUAo\n", "C~\n", "A_\n"
COMMAND = [sys.executable, "-m", "dwave_nzflow"]


def piped(line, text):
    return subprocess.run([*COMMAND, *line.split()], input=text, capture_output=True, text=True)


@pytest.mark.parametrize("line", ["number --circular", "count - --json"])
def test_an_empty_pipe_is_no_error(line):
    result = piped(line, "")
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_a_pipe_is_read_unasked_and_each_record_holds_its_line():
    lines = [PETERSEN, ":A_\n", "?\n"]
    records = map(json.loads, piped("number --json", "".join(lines)).stdout.splitlines())
    assert [record["code"] + "\n" for record in records] == lines


def test_a_terminal_is_not_waited_for(nzflow, monkeypatch):
    monkeypatch.setattr("os.isatty", lambda _: True)
    assert nzflow("find") == (
        2,
        "",
        "nzflow: give a GRAPH, such as a file or 'petersen', or pipe graphs in\n",
    )


def test_graph6_as_an_argument(nzflow):
    records = nzflow("number IheA@GUAo :A_ Bw --json").records
    assert [(r["code"], r["line"], r["flow_number"]) for r in records] == [
        ("IheA@GUAo", None, 5),
        (":A_", None, 3),
        ("Bw", None, 2),
    ]
    assert "neither a file" in nzflow("number IheA@GUA").err


def test_content_without_a_graph_is_an_error_even_to_a_filter(nzflow):
    for text in "{ a remark }\n", "c a remark\n", "source,target\n", "[]\n", "Girth: 5\n":
        Path("notes.txt").write_text(text)
        assert nzflow("filter notes.txt").code == 2, text


def test_messages_name_flags(nzflow):
    message = nzflow("count flower:9 -k 9 --max-memory 1000").err
    assert "--max-memory" in message
    assert "max_memory" not in message
    assert with_flags("use method='chains', or walk_window=(0.3, 0.35); raise time_limit.") == (
        "use --method chains, or --walk-window 0.3 0.35; raise --time-limit."
    )
    own = "time_limit.g6, line 1: 'num_reads' in a/max_memory is no node"
    assert with_flags(own) == own


@pytest.mark.parametrize("layout", ["multi_code", "planar_code, header"])
def test_pages_of_binary_codes_give_what_single_records_do(nzflow, monkeypatch, layout):
    rng = random.Random(layout)
    graphs = [multigraph(rng) for _ in range(60)]
    graphs += [nx.gnm_random_graph(n, n + 2, rng) for n in [2, 4, 8, 10, 16] * 12]
    graphs += [nx.cycle_graph(n) for n in (62, 63, 64, 254, 3)]
    graphs = [nx.MultiGraph(G) for G in graphs if not G.has_edge(len(G) - 1, len(G) - 1)]
    *_, last = records = [BINARY[layout](G) for G in graphs]
    damaged = last[:-2] + b"\1\0" if "multi" in layout else last[:-2] + b"\3\0"
    data = b"".join([*records, damaged, last, last[:-2]])
    Path("graphs.bin").write_bytes(data[:30] + data[30:].replace(b">>planar_code<<", b"", 99))
    lines = [
        "filter graphs.bin -k 3",
        "find graphs.bin -k 2 --json",
        "count graphs.bin -k 2 --json",
    ]
    lines = [f"{line} --format {layout.split(',')[0]}" for line in lines]
    paged = list(map(nzflow, lines))
    monkeypatch.setattr("dwave_nzflow.formats.codes.binary._UNPAGED", 10**9)
    assert paged == list(map(nzflow, lines))
    assert len(paged[1].records) == len(graphs) + 3


def test_a_quiet_filter_writes_to_a_file(nzflow):
    Path("in.g6").write_text(K4 + PETERSEN + BRIDGE)
    assert nzflow("filter in.g6 -k 4 --without -q -o out.g6") == (0, "", "")
    assert Path("out.g6").read_text() == PETERSEN + BRIDGE
    assert "exists" in nzflow("filter in.g6 -k 4 -o out.g6").err
    assert "other options" in nzflow("filter in.g6 -k 4 -o out.g6 --resume").err
    assert "3 read, 2 written" in nzflow("filter in.g6 -k 4 --without -o out.g6 --resume").err
    Path("out.g6.progress").unlink()
    assert "is missing" in nzflow("filter in.g6 -k 4 --without -o out.g6 --resume").err
    assert Path("out.g6").read_text() == PETERSEN + BRIDGE


def test_an_interrupted_filter_says_how_far_it_got_and_resumes():
    line = "filter -k 4 -o out.g6"
    with subprocess.Popen(
        [*COMMAND, *line.split()], stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        process.stdin.write(K4 + PETERSEN + "junk\nmore junk\n")
        process.stdin.flush()
        assert all(f"line {number}" in process.stderr.readline() for number in (3, 4))
        process.send_signal(signal.SIGINT)
        process.stdin.close()  # a signal that comes just before a read is seen only after it
        message = process.stderr.read()
    assert process.returncode == 130
    assert " read, 1 written" in message
    assert "--resume finishes out.g6" in message
    with open("out.g6", "a") as file:
        file.write("C")  # as a crash may leave it
    assert "other input" in piped(line + " --resume", K4 * 9).stderr
    result = piped(line + " --resume", K4 + PETERSEN + "junk\nmore junk\nBw\n")
    assert "5 read, 2 written" in result.stderr
    assert Path("out.g6").read_text() == K4 + "Bw\n"


def test_version_1_of_the_progress_file_resumes():
    shutil.copy(Path(__file__).parents[1] / "catalogue" / "progress-v1.json", "out.g6.progress")
    Path("out.g6").write_text(K4)
    result = piped("filter -k 4 -o out.g6 --resume", K4 + PETERSEN + "Bw\n")
    assert (result.returncode, Path("out.g6").read_text()) == (0, K4 + "Bw\n")


def test_a_filter_with_more_time_tries_the_undecided_again(nzflow, monkeypatch):
    def answer(self, graph, deadline):
        if graph.n > self.time_limit:
            raise TimeoutError("out of time")
        return {"status": "found"}

    monkeypatch.setattr(Sieve, "decide", lambda *_: None)
    monkeypatch.setattr(Sieve, "solve", answer)
    Path("in.g6").write_text(PETERSEN + K4 + "Bw\n" + K4)
    for limit, code, text in (3, 3, ""), (3, 3, ""), (5, 3, K4 * 2), (10, 0, K4 * 2 + PETERSEN):
        result = nzflow(f"filter in.g6 -o out.g6 --resume --time-limit {limit}")
        assert (result.code, Path("out.g6").read_text()) == (code, "Bw\n" + text)
        assert "4 read" in result.err

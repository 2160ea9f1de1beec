import os
import re
import shlex
import subprocess
import sys
import warnings
from itertools import count
from pathlib import Path
from unittest import mock

import dimod
import networkx as nx
import pytest
from dwave.cloud.exceptions import SolverOfflineError

import dwave_nzflow as nzf
from dwave_nzflow.analysis import paper
from dwave_nzflow.catalogue.samplers import SamplerName
from dwave_nzflow.formats import FORMAT_NAMES
from dwave_nzflow.graphs.generators import GRAPH_NAMES
from tests import oracle

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    "sampler", ["exact", "anneal", "tabu --num-reads 2", "simulated --num-reads 20"]
)
def test_find(nzflow, sampler):
    result = nzflow(f"find complete:4 -k 4 --json --seed 1 --sampler {sampler}")
    (record,) = result.records
    assert (result.code, result.err, record["status"]) == (0, "", "found")
    assert record.get("encoding") == (None if sampler == "exact" else "klein")
    assert oracle.is_flow(nx.complete_graph(4), {(u, v): x for u, v, x in record["flow"]}, 4)


@pytest.mark.parametrize(
    ("line", "code", "output"),
    [
        ("find petersen cube -k 4", 1, "impossible: .* refuted it\ncube .* found: 0>1="),
        ("find petersen -k 4 --sampler anneal --num-reads 1", 3, "not found: .* proves nothing"),
        ("number petersen", 0, "flow number 5"),
        ("number bipartite:1,2", 1, "bridge"),
        ("number cube --sampler anneal", 0, "at most 3"),
        ("count petersen -k 5", 0, "240 flows"),
        ("count theta:3", 0, r"k\^2 - 3\*k \+ 2"),
        ("count flower:101 --time-limit 0.001", 3, "ran out"),
        ("count theta:8000 -k 5", 0, r"\d{4800} flows"),
        ("model petersen --encoding modular", 0, "modular +87 +873 +400"),
        ("embed theta:3 -k 3 --topology pegasus", 0, "P16"),
        ("compare cube -k 3 --encoding modular --num-reads 1 --no-tune", 0, "face colouring"),
        ("paper structure", 0, r"873 \[873\].*48 figures agree"),
    ],
)
def test_tables_and_exit_codes(nzflow, line, code, output):
    result = nzflow(line)
    assert (result.code, result.err) == (code, "")
    assert re.search(output, result.out, re.DOTALL)
    assert nzflow(f"{line} --json").records


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("find missing.g6", "neither a file nor"),
        ("find .", "is a directory"),
        ("find flower:x", "flower:N"),
        ("find flower:1", "flower:1: n must be at least 3"),
        ("find petersen -k 1", "at least 2"),
        ("find petersen -k 4 --encoding gaussian", "needs k = 5"),
        ("find petersen --num-reads 5", "--num-reads needs --sampler"),
        ("find petersen --resume", "--output"),
        ("find petersen -o nowhere/out", "no folder nowhere"),
        ("find dwave.conf --format csv", "format must be one of"),
        ("find dwave.conf", "holds no graph"),
        ("model petersen -k 1000000", "too large"),
        ("model petersen cube --export m.bqm", "one graph"),
        ("model petersen --export dwave.conf", "--force"),
        ("model dwave.conf --export dwave.conf --force", "is an input"),
        ("number cube --scheduler tcp://127.0.0.1:port", "cannot use the address"),
        ("find cube --copies 2 --sampler anneal", "--copies needs --sampler simulated or qpu"),
        ("compare cube --method routed", "--method needs --sampler"),
        ("embed cube --copies many", "a number or 'fill'"),
        ("embed cube cube --method routed --chain-strength 2", "--chain-strength"),
        ("paper table9", "the tables are"),
    ],
)
def test_mistakes(nzflow, line, message):
    result = nzflow(line)
    assert result.code == 2
    assert message in result.err.splitlines()[-1]


@pytest.mark.parametrize(
    "line", ["find cube --sampler qpu", "find cube --sampler hybrid", "embed cube --qpu"]
)
def test_a_missing_token_gets_one_line(nzflow, line):
    code, out, err = nzflow(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "DWAVE_API_TOKEN" in err


@pytest.mark.parametrize(
    ("error", "code", "lines"), [(SolverOfflineError("off"), 2, 1), (KeyError(), 70, 5)]
)
def test_a_failure_is_never_taken_for_a_proof(nzflow, monkeypatch, error, code, lines):
    monkeypatch.setattr("dwave_nzflow.cli.verbs.number.least_k", mock.Mock(side_effect=error))
    result = nzflow("number cube")
    assert (result.code, min(result.err.count("\n"), 5)) == (code, lines)


def test_exports(nzflow):
    assert nzflow("model petersen --export model.bqm").code == 0
    with open("model.bqm", "rb") as file:
        assert dimod.BQM.from_file(file) == nzf.flow_bqm(nx.petersen_graph(), 5)
    assert nzflow("embed complete:4 -k 4 --export chains.json").code == 0
    assert nzflow("find complete:4 -k 4 --sampler simulated --embedding chains.json").code == 0
    assert nzflow("find cube -k 4 --sampler simulated --embedding chains.json").code == 2


@pytest.mark.parametrize(
    "options", ["", "--method chains --copies 2 --annealing-time 5 --num-reads 7"]
)
def test_find_submits_what_embed_reports(nzflow, monkeypatch, options):
    qpu = SamplerName("simulated").sampler()
    monkeypatch.setattr(SamplerName, "_connect", lambda _: qpu)
    monkeypatch.setattr(qpu, "sample", mock.Mock(wraps=qpu.sample))
    (planned,) = nzflow(f"embed theta:3 --json --seed 1 {options}").records
    (found,) = nzflow(f"find theta:3 --json --seed 1 --sampler simulated {options}").records
    fields = ["encoding", "method", "copies", "annealing_time", "num_reads"]
    assert [found[field] for field in fields] == [planned[field] for field in fields]
    assert found["method"] == ("chains" if options else "routed")
    ((bqm,), sent) = qpu.sample.call_args
    assert [len(bqm), sent["annealing_time"], sent["num_reads"]] == (
        [planned["total_qubits"], 5, 7]
        if options
        else [planned[field] for field in ("total_qubits", "annealing_time", "num_reads")]
    )


def test_a_difference_from_the_paper_fails(nzflow, monkeypatch):
    monkeypatch.setitem(paper._NAMES, "Petersen", "prism:5")
    code, out, _ = nzflow("paper named")
    assert code == 1
    assert "4 [5] DIFFERS" in out


def test_names_cannot_drive_the_terminal(nzflow):
    Path("edges").write_text("a\x1b[2Jb],c\nc,d\nd,a\x1b[2Jb]\n")
    code, out, _ = nzflow("find edges")
    assert code == 0
    assert "\x1b" not in out


def test_help_lists_every_name_format_and_encoding(nzflow):
    text = nzflow("find --help").out
    assert all(
        word in text
        for word in (*GRAPH_NAMES, *FORMAT_NAMES, *nzf.encoding_names(4), *nzf.encoding_names(5))
    )


def test_progress_goes_to_a_terminal_only(nzflow, monkeypatch):
    monkeypatch.setattr("dwave_nzflow.progress.time", mock.Mock(monotonic=count().__next__))
    assert nzflow("number cube cube").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\r\x1b[K2 graphs" in nzflow("number cube cube").err


def test_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    line = [sys.executable, "-m", "dwave_nzflow", "number", "cube", "--json"]
    result = subprocess.run(line, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


@pytest.mark.parametrize(
    "page",
    [
        ROOT / "README.md",
        *(ROOT / "docs" / f"{name}.md" for name in ("command", "no_flow", "proofs")),
    ],
    ids=lambda p: p.name,
)
def test_the_console_examples_of_the_manual(page):
    blocks = re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    examples = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks), re.MULTILINE)
    assert examples
    for line, expected in examples:
        line = line.replace("nzflow ", f"{shlex.quote(sys.executable)} -m dwave_nzflow ")
        result = subprocess.run(line, shell=True, capture_output=True, text=True, check=False)
        assert re.fullmatch(
            ".*".join(map(re.escape, expected.split("..."))),
            result.stdout + result.stderr,
            re.DOTALL,
        ), result


@pytest.mark.parametrize("workers", ["", "--jobs 2"])
def test_a_warning_is_shown_once_as_one_line(nzflow, workers):
    Path("both-ways.d6").write_text("&BOo\n&B\\o\n&B\\o\n&B\\o\n")
    code, _, err = nzflow(f"count both-ways.d6 -k 3 {workers}")
    assert code == 0
    assert re.fullmatch("nzflow: warning: both-ways.d6, line 2: .*--mirrored.*\n", err)


def test_the_librarys_warnings_are_one_line_too(nzflow, monkeypatch):
    def answer(*_):
        warnings.warn("look\nout", stacklevel=1)
        return 3

    monkeypatch.setattr("dwave_nzflow.cli.verbs.number.least_k", answer)
    assert nzflow("number cube heawood").err == "nzflow: warning: look\\nout\n"


@pytest.mark.parametrize(
    "command", ["find", "number", "number --sampler anneal", "count", "filter"]
)
def test_a_bridge_says_how_a_guessed_format_was_read(nzflow, command):
    Path("path.txt").write_text("a b\nb c\nc d\n")
    Path("triangle.txt").write_text("a b\nb c\nc a\n")
    assert "path.txt was read as an edge list" in "".join(nzflow(f"{command} path.txt")[1:])
    for rest in "path.txt --format edgelist", "triangle.txt":
        assert "was read as" not in "".join(nzflow(f"{command} {rest}")[1:])


def test_exact_commands_load_no_part_of_ocean():
    Path("graphs.g6").write_text("C~\n")
    program = (
        "import sys; from dwave_nzflow.cli import main\n"
        "for command in 'find', 'filter', 'number', 'count': main([command, 'graphs.g6', 'cube'])\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert not {"dimod", "dwave", "numba"} & set(loaded.stdout.decode().split())

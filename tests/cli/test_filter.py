import itertools
import json
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.catalogue.feed import Feed
from dwave_nzflow.formats.entry import Page
from tests import oracle

PETERSEN, K4, BRIDGE = "IheA@GUAo\n", "C~\n", "A_\n"


@pytest.fixture
def catalogue():
    """Small graphs and multigraphs by their lines, which are saved as graphs.g6."""
    rng, graphs = random.Random(0), {}
    for _ in range(60):
        n = rng.randrange(1, 6)
        G = nx.empty_graph(n, nx.MultiGraph)
        G.add_edges_from(rng.choices(range(n), k=2) for _ in range(rng.randrange(8)))
        simple = nx.gnm_random_graph(n, rng.randrange(8), rng)
        if n > 1:
            graphs[nx.to_sparse6_bytes(G, header=False).decode()] = G
        graphs[nx.to_graph6_bytes(simple, header=rng.random() < 0.1).decode()] = simple
    Path("graphs.g6").write_text("".join(graphs))
    return graphs


@pytest.mark.parametrize("k", [2, 3, 4])
def test_the_two_sides_of_a_filter(nzflow, catalogue, k):
    having = [line for line, G in catalogue.items() if oracle.flows(G, k)]
    lacking = [line for line in catalogue if line not in having]
    counts = f"written: {len(having)} with a {k}-flow, {len(lacking)} without\n"
    for flag, lines in ("", having), ("--without", lacking):
        passed = "".join(lines).replace(">>graph6<<", "")
        summary = f"nzflow: {len(catalogue)} read, {len(lines)} {counts}"
        assert nzflow(f"filter graphs.g6 -k {k} {flag}") == (0, passed, summary)


@pytest.mark.parametrize("command", ["find -k 3", "find -k 4", "find -k 5/2", "number", "count"])
def test_a_page_gets_the_records_that_its_graphs_get_one_by_one(nzflow, catalogue, command):
    packed = nzflow(f"{command} graphs.g6 --json")
    # The compiled decoder leaves a line with a space to the ordinary reader.
    Path("graphs.g6").write_text("".join(catalogue).replace("\n", " \n"))
    assert nzflow(f"{command} graphs.g6 --json") == packed


def test_a_page_makes_no_networkx_graph(nzflow, monkeypatch):
    Path("graphs.g6").write_text(PETERSEN + K4 + BRIDGE + ":A_\n")
    monkeypatch.setattr(nx.Graph, "__init__", None)
    monkeypatch.setattr(nx.MultiGraph, "__init__", None)
    for command in "filter", "find", "number", "count":
        assert nzflow(f"{command} graphs.g6").code in (0, 1)


def test_doubtful_graphs_are_named_and_not_passed_on(nzflow):
    hard = nx.to_sparse6_bytes(nzf.flower_snark(101), header=False).decode()
    Path("graphs.g6").write_text(f"# snarks\n{PETERSEN}\n{hard}{K4}")
    for flag, passed in ("", K4), ("--without", PETERSEN):
        code, out, err = nzflow(f"filter graphs.g6 -k 4 --time-limit 1e-9 {flag}")
        assert (code, out) == (3, passed)
        assert err.startswith("nzflow: graphs.g6, line 4: the time limit")
        assert hard in err
        assert err.endswith("3 read, 1 written: 1 with a 4-flow, 1 without, 1 undecided\n")
    Path("graphs.g6").write_text(f"{PETERSEN}C~~\n{K4}")
    code, out, err = nzflow("filter graphs.g6")
    assert (code, out) == (2, PETERSEN + K4)
    assert err.startswith("nzflow: graphs.g6, line 2:")
    assert err.endswith("1 in error\n")


@pytest.mark.parametrize("k", ["4", "9/2"])
def test_no_header_is_passed_on(nzflow, k):
    Path("joined.g6").write_text(f">>graph6<<{K4}>>sparse6<<:A_\n>>graph6<<\n>>graph6<<@\n")
    assert nzflow(f"filter joined.g6 -k {k}").out == f"{K4}:A_\n@\n"


def test_an_empty_input_is_an_error_except_to_a_filter(nzflow):
    Path("none.g6").touch()
    summary = "nzflow: 0 read, 0 written: 0 with a 5-flow, 0 without\n"
    assert nzflow("filter none.g6") == (0, "", summary)
    assert nzflow("number none.g6").code == 2


def test_other_formats_go_out_as_sparse6(nzflow):
    Path("numbers").write_text("30 10\n10 20\n20 30\n30 10\n40 40\n")
    Path("arcs").write_text("&BP_\n")
    Path("names").write_text("a b\nb c\nc a\n")
    out = nzflow("filter numbers names arcs cube").out
    numbers, names, arcs, cube = (nx.from_sparse6_bytes(line.encode()) for line in out.split())
    assert sorted(numbers.edges()) == [(0, 1), (0, 2), (0, 2), (1, 2), (3, 3)]
    assert nx.is_isomorphic(names, nx.cycle_graph(3))
    assert nx.is_isomorphic(arcs, nx.cycle_graph(3))
    assert nx.utils.edges_equal(cube.edges, nx.cubical_graph().edges)


def test_a_fraction_tells_snarks_apart(nzflow):
    flower = nx.to_graph6_bytes(nzf.flower_snark(5), header=False).decode()
    Path("snarks.g6").write_text(PETERSEN + flower)
    assert nzflow("filter snarks.g6 -k 9/2")[:2] == (0, flower)
    assert nzflow("filter snarks.g6 -k 9/2 --without")[:2] == (0, PETERSEN)


@pytest.mark.parametrize("command", ["filter -k 4", "number - --json --jobs 2"])
def test_output_streams_from_a_slow_pipe(command):
    line = [sys.executable, "-m", "dwave_nzflow", *command.split()]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(line, text=True, bufsize=1, **pipes) as process:
        for _ in range(3):
            process.stdin.write(K4)
            text = process.stdout.readline()
            assert text == K4 or json.loads(text)["flow_number"] == 4
        assert process.communicate()[0] == ""
    assert process.returncode == 0


def test_workers_keep_the_order(nzflow, catalogue):
    assert nzflow("filter graphs.g6 -k 3 --jobs 2") == nzflow("filter graphs.g6 -k 3")


def test_the_feed_cuts_pages_and_reads_only_one_ahead():
    starts, lines = itertools.count(1, 10), []
    pages = (Page("pipe", line, b"C~\n" * 10, None) for line in starts)
    with Feed(pages) as feed:
        for size in 1, 4, 25, 3, 7:
            feed.aim_at(size)
            while not (batch := feed.take()):
                feed.wait()
            taken, graphs = batch
            lines += [entry.line for page in taken for entry in page.entries()]
            assert 1 <= graphs <= 25
    assert lines == list(range(1, len(lines) + 1))
    assert next(starts) <= len(lines) + 7 + 20

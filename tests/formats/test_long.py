"""A long file is settled on a sample and read once. That must give what a full trial gives."""

import io
import json
import re

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.formats.entry import digest
from dwave_nzflow.formats.reader import read_pages
from tests.formats.layouts import complaint, read, rows
from tests.formats.round_trips import fate, files
from tests.formats.writers import READ

CUBIC = nx.random_regular_graph(3, 2_100, seed=0)
EDGES = rows("{} {}\n", CUBIC)
LAYOUTS = "edges|edges, other header|edges, size|edges, whole weights|edges, pandas|list, NetworkX"


@pytest.mark.parametrize("name", [*LAYOUTS.split("|"), "JSON node-link"])
def test_long_files_read_back(name):
    for data, samples in files(READ[name]._replace(most=len(CUBIC)), [CUBIC], name):
        assert fate(nzf, data, samples)[0] in ("right", "warned")


@pytest.mark.parametrize("own", ["", "{} "])
def test_long_rows_of_neighbours_are_no_edge_list(own):
    (G,) = read("".join(own.format(u) + "{} {} {}\n".format(*CUBIC[u]) for u in sorted(CUBIC)))
    assert nx.utils.edges_equal(G.edges, CUBIC.edges)


def test_a_long_cycle_as_metis_writes_it():
    G = nx.cycle_graph(range(1, 2_101))
    (H,) = read("2100 2100\n" + "".join("{} {}\n".format(*sorted(G[u])) for u in G))
    assert nx.utils.edges_equal(G.edges, H.edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EDGES + "7\n" + EDGES, "line 3151: expected two nodes|several edge lists"),
        (EDGES + "\n" + EDGES, "several edge lists"),
        (EDGES + "the end\n", "line 3151: 'the end' was read as an edge"),
        (rows("{0} {1}\n{1} {0}\n", CUBIC), "both ways round"),
    ],
    ids=["damage", "two graphs", "prose", "mirrored"],
)
def test_what_lies_past_the_sample_is_seen(text, message):
    assert re.search(message, complaint(text))


@pytest.mark.parametrize("first", [0, 1])
def test_a_damaged_path_is_no_catalogue_of_matrices(first):
    text = rows("{} {}\n", nx.path_graph(range(first, first + 601))) + "7\n1 2\n"
    with pytest.raises(nzf.GraphFileError, match="line 601: expected two nodes"):
        next(nzf.read_graphs(io.BytesIO(text.encode())))


@pytest.mark.parametrize("steps", [[1], [1, 2, -1, -2]])
def test_a_guess_that_is_too_large_names_the_limit(steps, monkeypatch):
    monkeypatch.setattr("dwave_nzflow.formats.base.MAX_VERTICES", 2_000)
    table = ([u, *((u + step) % 2_100 for step in steps)] for u in range(2_100))
    with pytest.raises(nzf.GraphFileError, match="2,100 vertices are past the limit"):
        read("".join(" ".join(map(str, row)) + "\n" for row in table))


def test_indented_json_keeps_its_lines_and_digests():
    text = json.dumps(nx.node_link_data(CUBIC, edges="links"), indent=2)
    entries = read_pages(io.BytesIO(f"{text}\n{text}\n".encode()), None, None)
    starts = 1, text.count("\n") + 2
    assert [(e.line, e.digest) for e in entries] == [(line, digest(text)) for line in starts]
    with pytest.raises(nzf.GraphFileError, match=f"line {starts[1] - 2}: "):
        read(text[:-3] + "!\n}")

"""A seeded sample of the round trips that ``benchmarks.reading`` makes in full."""

import random

import networkx as nx
import pytest

import dwave_nzflow as nzf
from tests.formats.exporters import EXPORTED
from tests.formats.pasted import PASTED
from tests.formats.round_trips import fate, files, multigraph, sample
from tests.formats.writers import READ, UNREAD

ATLAS = [G for G in nx.graph_atlas_g() if G.size() > 4]


def graphs(seed):
    rng = random.Random(seed)
    cubic = [nx.random_regular_graph(3, n, rng) for n in (4, 6, 8, 14)]
    return [*rng.sample(ATLAS, 6), *cubic, multigraph(rng), multigraph(rng), nx.cycle_graph(5)]


@pytest.mark.parametrize("name", READ)
def test_every_layout_reads_back_as_itself(name):
    for data, samples in files(READ[name], graphs(name), name):
        verdict, message = fate(nzf, data, samples)
        assert verdict in ("right", "warned") or "this could be" in message, (data, message)


@pytest.mark.parametrize("name", ["edges, order", "edges, size", "list, commas", "table"])
def test_a_thousand_vertices(name):
    for data, samples in files(READ[name], [nx.cycle_graph(1000)], name):
        assert fate(nzf, data, samples) == ("right", "")


@pytest.mark.parametrize("name", UNREAD)
def test_other_layouts_never_become_another_graph(name):
    for data, samples in files(UNREAD[name], graphs(name), name):
        assert not fate(nzf, data, samples)[0].startswith("misread"), data


@pytest.mark.parametrize("seed", range(4))
def test_no_export_becomes_another_graph_in_silence(seed):
    rng = random.Random(seed)
    for name in rng.sample(list(EXPORTED), 150):
        G = rng.choice([nx.petersen_graph(), nx.wheel_graph(7), nx.random_regular_graph(3, 8, rng)])
        for data, samples in files(EXPORTED[name], [G], name):
            assert fate(nzf, data, samples)[0] != "misread", (name, data)


@pytest.mark.parametrize("G", [nx.petersen_graph(), nx.wheel_graph(6)], ids=["Petersen", "wheel"])
def test_nothing_pasted_becomes_another_graph_in_silence(G):
    g = sample(G, 1)
    texts = [write(named) for write in PASTED.values() for named in (g, g.lettered())]
    assert [text for text in texts if fate(nzf, text, [g])[0] == "misread"] == []

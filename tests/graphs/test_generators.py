import itertools
import random

import networkx as nx
import pytest

import dwave_nzflow as nzf


@pytest.mark.parametrize(("n", "girth", "automorphisms"), [(3, 3, 12), (5, 5, 20), (7, 6, 28)])
def test_flower_snarks(n, girth, automorphisms):
    G = nzf.flower_snark(n)
    assert (len(G), {d for _, d in G.degree}, nx.girth(G)) == (4 * n, {3}, girth)
    assert sum(1 for _ in nx.vf2pp_all_isomorphisms(G, G)) == automorphisms


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("gp:10,2", nx.dodecahedral_graph()),
        ("GP:8,3", nx.moebius_kantor_graph()),
        ("prism:4", nx.cubical_graph()),
        ("bipartite:2,2", nx.cycle_graph(4)),
    ],
)
def test_names(name, graph):
    assert nx.is_isomorphic(nzf.named_graph(name), graph)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("peterson", "the names are petersen"),
        ("flower", "as flower:N"),
        ("flower:x", "as flower:N"),
        ("flower:2", "at least 3"),
        ("gp:6,3", "less than n / 2"),
        ("cubic:7,1", "even"),
        ("complete:100000", "past the limit"),
    ],
)
def test_bad_names(name, message):
    with pytest.raises(ValueError, match=message):
        nzf.named_graph(name)


def test_a_random_cubic_graph_is_the_first_draw_of_its_seed_with_no_bridge():
    for seed in range(400):
        G = nzf.random_cubic_graph(12, seed)
        rng = random.Random(seed)
        draws = (nx.random_regular_graph(3, 12, rng) for _ in itertools.count())
        assert list(G.edges) == list(next(filter(nx.is_biconnected, draws)).edges)

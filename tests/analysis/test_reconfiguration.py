import itertools

import networkx as nx
import pytest

import dwave_nzflow as nzf
from tests import oracle


def differ_on_a_cycle(f, g):
    support = nx.MultiGraph(edge[:2] for edge in f if f[edge] != g[edge])
    return {degree for _, degree in support.degree} == {2} and nx.is_connected(support)


@pytest.mark.parametrize("seed", range(20))
def test_against_the_definition(seed):
    G = oracle.random_multigraph(seed, edges=6 - seed % 2)
    k = 3 + seed % 2
    pairs = itertools.combinations(oracle.flows(G, k), 2)
    expected = {frozenset(oracle.as_set(pair)) for pair in pairs if differ_on_a_cycle(*pair)}
    assert set(map(frozenset, nzf.reconfiguration_graph(G, k).edges)) == expected


@pytest.mark.parametrize(
    ("name", "k", "edges", "components"),
    [
        ("complete:4", 4, 3, [2] * 3),
        ("cube", 4, 78, [24]),
        ("bipartite:4,6", 3, 115920, [1] * 6 + [20] * 12 + [1860]),
    ],
)
def test_known_values(name, k, edges, components):
    R = nzf.reconfiguration_graph(nzf.named_graph(name), k)
    assert (R.size(), sorted(map(len, nx.connected_components(R)))) == (edges, components)


def test_sequences_are_shortest():
    G = nx.petersen_graph()
    R = nzf.reconfiguration_graph(G, 5)
    flows = nx.get_node_attributes(R, "flow")
    source = next(iter(R))
    for target, distance in list(nx.shortest_path_length(R, source).items())[::12]:
        steps = nzf.reconfiguration_sequence(G, 5, flows[source], flows[target])
        assert (steps[0], len(steps) - 1, steps[-1]) == (flows[source], distance, flows[target])
        assert all(itertools.starmap(differ_on_a_cycle, itertools.pairwise(steps)))


def test_no_sequence():
    G = nx.complete_graph(4)
    first, second, _ = map(min, nx.connected_components(nzf.reconfiguration_graph(G, 4)))
    with pytest.raises(nx.NetworkXNoPath):
        nzf.reconfiguration_sequence(
            G, 4, *(dict(zip(G.edges, f, strict=True)) for f in (first, second))
        )


@pytest.mark.parametrize(
    ("name", "k", "cause"),
    [("flower:7", 5, "flows"), ("prism:100", 3, "cycles"), ("cycle:3", 5000, "adjacent")],
)
def test_limits(name, k, cause):
    with pytest.raises(nzf.TooLargeError, match=cause):
        nzf.reconfiguration_graph(nzf.named_graph(name), k)

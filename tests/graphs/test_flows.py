import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import dwave_nzflow as nzf
from tests import oracle


@pytest.mark.parametrize("seed", range(15))
def test_the_check_agrees_with_the_definition(seed):
    G = oracle.random_multigraph(seed, edges=5)
    for values in itertools.product(range(4), repeat=G.number_of_edges()):
        flow = dict(zip(G.edges, values, strict=True))
        assert nzf.is_nowhere_zero_flow(G, flow, 4) is oracle.is_flow(G, flow, 4)


@pytest.mark.parametrize("seed", range(30))
def test_the_integer_lift(seed):
    G, k = oracle.random_multigraph(seed), 3 + seed % 3
    for flow in oracle.flows(G, k)[:30]:
        lifted, net = nzf.integer_flow(G, flow, k), Counter()
        for edge, value in lifted.items():
            assert value in (flow[edge], flow[edge] - k)
            net[edge[0]] += value
            net[edge[1]] -= value
        assert not any(net.values())
        assert nzf.is_nowhere_zero_flow(G, lifted, k)


def test_only_undirected_edges_may_be_turned_round():
    flow = {(0, 1): 1, (1, 2): np.int8(1), (2, 0): 1}
    assert nzf.is_nowhere_zero_flow(nx.cycle_graph(3), flow, 5)
    assert not nzf.is_nowhere_zero_flow(nx.DiGraph([(0, 1), (1, 2), (0, 2)]), flow, 5)


@pytest.mark.parametrize(
    ("flow", "message"),
    [
        ({(0, 1): 1, (1, 2): 1}, r"no value for edge \(0, 2\)"),
        ({(0, 1): 1, (1, 2): 1, (2, 0): 1, (0, 2): 4}, "4 values"),
        ({(0, 1): 6, (1, 2): 1, (2, 0): 1}, "not an integer in"),
        ({(0, 1): 1.0, (1, 2): 1, (2, 0): 1}, "not an integer in"),
        ({(0, 1): True, (1, 2): 1, (2, 0): 1}, "not an integer in"),
        ({(0, 1): 2, (1, 2): 1, (2, 0): 1}, "not conserved mod 5 at node 0"),
    ],
)
def test_what_is_not_a_flow(flow, message):
    assert not nzf.is_nowhere_zero_flow(nx.cycle_graph(3), flow, 5)
    with pytest.raises(ValueError, match=message):
        nzf.integer_flow(nx.cycle_graph(3), flow, 5)

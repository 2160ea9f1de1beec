from fractions import Fraction

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.arguments import Deadline
from dwave_nzflow.exact.circular.decide import find_circular_flow
from dwave_nzflow.exact.circular.theory import check_circular_obstructions
from dwave_nzflow.graphs.flows import flow_dict
from dwave_nzflow.graphs.indexed import index_graph
from tests import oracle


def find(G, k, seconds=None):
    graph = index_graph(G)
    return flow_dict(graph, find_circular_flow(graph, k, Deadline(seconds)))


@pytest.mark.parametrize(
    "k", [Fraction(7, 3), Fraction(5, 2), Fraction(8, 3), Fraction(7, 2)], ids=str
)
def test_a_flow_is_found_exactly_when_brute_force_finds_one(k):
    graphs = [*oracle.CORNER_CASES.values(), *map(oracle.random_multigraph, range(15))]
    for G in graphs:
        if oracle.flows(G, k):
            assert oracle.is_flow(G, find(G, k), k)
        else:
            with pytest.raises(nzf.NoFlowError, match=f"no nowhere-zero {k}-flow"):
                find(G, k)


def test_a_large_denominator_costs_nothing():
    G, tiny = nzf.flower_snark(5), Fraction(1, 2_000_000)
    for k in Fraction(9, 2) + tiny, 5 + tiny, 10**5 + tiny:
        assert oracle.is_flow(G, find(G, k), k)
    with pytest.raises(nzf.NoFlowError, match="8999999/2000000-flow"):
        find(G, Fraction(9, 2) - tiny)


def test_a_wide_graph_gets_its_flow_from_a_whole_k():
    G, k = nzf.random_cubic_graph(500, seed=1), Fraction(41, 10)
    assert oracle.is_flow(G, find(G, k), k)


@pytest.mark.parametrize(
    ("G", "k", "reason"),
    [
        (nx.path_graph(2), Fraction(9, 2), "is a bridge"),
        (
            nx.petersen_graph(),
            Fraction(7, 2),
            "degree 3 span an odd cycle, so k must be at least 4",
        ),
        (nx.complete_graph(6), Fraction(5, 2), "degree 5 span an odd cycle.* at least 8/3"),
        (nzf.theta_graph(5), Fraction(7, 3), "node 0 has degree 5, so k must be at least 5/2"),
    ],
)
def test_obstructions_give_their_reason(G, k, reason):
    with pytest.raises(nzf.NoFlowError, match=reason):
        check_circular_obstructions(index_graph(G), k)


def test_a_block_may_have_an_obstruction_that_the_graph_hides():
    G = nx.MultiGraph([(0, 1)] * 3 + [(0, 2)] * 2 + [(1, 3)] * 2)
    with pytest.raises(nzf.NoFlowError, match="one of its blocks needs k to be at least 3"):
        find(G, Fraction(5, 2))


def test_running_out_of_time_proves_nothing():
    with pytest.raises(nzf.FlowNotFoundError, match="before k = 41/10 was decided"):
        find(nzf.flower_snark(21), Fraction(41, 10), 1e-9)

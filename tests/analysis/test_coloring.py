import itertools
from fractions import Fraction

import networkx as nx
import pytest

import dwave_nzflow as nzf
from tests import oracle


def proper_colorings(G, k):
    colorings = (
        dict(zip(G, colors, strict=True)) for colors in itertools.product(range(k), repeat=len(G))
    )
    return [c for c in colorings if all(c[u] != c[v] for u, v in G.edges())]


@pytest.mark.parametrize("k", [3, 4])
def test_flows_are_face_colourings(k):
    for G in (
        *oracle.CORNER_CASES.values(),
        *(oracle.random_multigraph(seed, 5, 6) for seed in range(25)),
    ):
        dual, flows = nzf.planar_dual(G), oracle.flows(G, k)
        colorings = proper_colorings(dual, k)
        assert len(colorings) == k * len(flows)
        assert sorted(map(repr, (key for *_, key in dual.edges))) == sorted(map(repr, G.edges))
        for coloring in [c for c in colorings if c[0] == 0][:10]:
            flow = nzf.face_coloring_to_flow(G, coloring, k)
            assert flow in flows
            assert nzf.flow_to_face_coloring(G, flow, k) == coloring


@pytest.mark.parametrize("name", ["theta:3", "complete:4", "bipartite:3,3", "prism:3"])
def test_4_flows_are_edge_colourings(name):
    G = nzf.named_graph(name)
    colorings = proper_colorings(nx.line_graph(G), 3)
    flows = [nzf.edge_coloring_to_flow(G, coloring) for coloring in colorings]
    assert oracle.as_set(flows) == oracle.as_set(oracle.flows(G, 4))
    assert [nzf.flow_to_edge_coloring(G, flow) for flow in flows] == colorings


def test_what_cannot_be_converted():
    K4 = nx.complete_graph(4)
    for message, call in {
        "not planar": lambda: nzf.planar_dual(nx.petersen_graph()),
        "only on cubic": lambda: nzf.flow_to_edge_coloring(nx.cycle_graph(3), {}),
        "at node 0 have one colour": lambda: nzf.edge_coloring_to_flow(
            K4, dict.fromkeys(K4.edges, 1)
        ),
        "both sides of edge": lambda: nzf.face_coloring_to_flow(K4, dict.fromkeys(range(4), 1), 4),
        "face 1 None": lambda: nzf.face_coloring_to_flow(K4, {0: 0}, 4),
    }.items():
        with pytest.raises(ValueError, match=message):
            call()


def test_a_circular_flow_is_a_circular_colouring_of_the_faces():
    G, k = nzf.theta_graph(5), Fraction(5, 2)
    for flow in (flows := oracle.flows(G, k)):
        coloring = nzf.flow_to_face_coloring(G, flow, k)
        assert all((coloring[a] - coloring[b]) % 5 in (2, 3) for a, b in nzf.planar_dual(G).edges())
        assert nzf.face_coloring_to_flow(G, coloring, k) == flow
    assert len(flows) == 2
    with pytest.raises(ValueError, match="colours less than 2 apart"):
        nzf.face_coloring_to_flow(nx.cycle_graph(3), {0: 0, 1: 4}, k)

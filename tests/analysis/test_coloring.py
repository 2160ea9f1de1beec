import itertools
import json
from fractions import Fraction

import dimod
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


def test_each_row_is_sampled_and_verified():
    table = nzf.compare_with_coloring(nzf.theta_graph(3), 4, dimod.ExactSolver(), encodings="klein")
    solutions = {row["problem"]: row["success_rate"] * 2 ** row["variables"] for row in table}
    assert solutions == {"flow": 6, "face colouring": 24, "edge colouring": 6}
    assert json.loads(json.dumps(table.to_records())) == list(table)


def test_without_an_equivalent_only_sizes_are_compared():
    table = nzf.compare_with_coloring(nx.petersen_graph(), 5, num_reads=5)
    assert [row["encoding"] for row in table] == [*nzf.encoding_names(5)[:-1], "vertex_color_qubo"]
    assert (table[-1]["equivalent"], table[-1]["variables"], table[-1]["tts"]) == (False, 50, None)
    assert "size only" in str(table)


@pytest.mark.parametrize("name", oracle.CORNER_CASES)
def test_corner_cases(name):
    G = oracle.CORNER_CASES[name]
    table = nzf.compare_with_coloring(G, 4, encodings=["auto"], num_reads=5, seed=1)
    assert {bool(row["success_rate"]) for row in table} == {bool(oracle.flows(G, 4))}


def test_qubits_on_request():
    table = nzf.compare_with_coloring(
        nzf.theta_graph(3), 3, encodings=["auto"], targets=["zephyr", nx.path_graph(2)], num_reads=1
    )
    assert all(
        row["Z12_qubits"] >= row["variables"] and row["custom_qubits"] is None for row in table
    )


def test_a_circular_flow_is_a_circular_colouring_of_the_faces():
    G, k = nzf.theta_graph(5), Fraction(5, 2)
    for flow in (flows := oracle.flows(G, k)):
        coloring = nzf.flow_to_face_coloring(G, flow, k)
        assert all((coloring[a] - coloring[b]) % 5 in (2, 3) for a, b in nzf.planar_dual(G).edges())
        assert nzf.face_coloring_to_flow(G, coloring, k) == flow
    assert len(flows) == 2
    with pytest.raises(ValueError, match="colours less than 2 apart"):
        nzf.face_coloring_to_flow(nx.cycle_graph(3), {0: 0, 1: 4}, k)

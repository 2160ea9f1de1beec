"""Flow resistance and critical graphs, against a plain CNF and their definitions."""

from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.exact.support import lone, resistance
from tests import oracle

PETERSEN = nx.petersen_graph()


def zeros(G, flow, k):
    assert oracle.is_flow(G, flow, k, zeros=True)
    assert nzf.is_flow(G, flow, k)
    return list(flow.values()).count(0)


@pytest.fixture(params=["as it is", "tables", "wide"])
def method(request, monkeypatch):
    """Leave everything to one of the complete methods."""
    if request.param != "as it is":
        monkeypatch.setattr(lone, "_ROUNDS_FOR_SOME", 0)
        monkeypatch.setattr(resistance, "shift_zeros", lambda *_: None)
    if request.param == "wide":
        monkeypatch.setattr(resistance, "cheapest_by_tables", lambda *_: None)


def roughened(seed):
    """A snark or a cubic graph with some edges made paths, doubled or dropped."""
    G = nx.MultiGraph(oracle.with_petersens(14, seed % 2, seed))
    for i, (u, v) in enumerate(list(G.edges())[:: 2 + seed % 3]):
        G.remove_edge(u, v)
        nx.add_path(G, [u, *((i, j) for j in range((i + seed) % 4)), v])
    return G


@pytest.mark.parametrize("k", [2, 3, 4, 5, 7])
def test_against_a_plain_cnf(k, method):
    for G in (
        *oracle.CORNER_CASES.values(),
        *(oracle.random_multigraph(seed, 9, 15) for seed in range(25)),
        *map(roughened, range(6 if k < 5 else 1)),
    ):
        found = zeros(G, nzf.maximum_support_flow(G, k), k)
        assert found == nzf.flow_resistance(G, k) == oracle.resistance(G, k)


@pytest.mark.parametrize("seed", range(3))
def test_larger_resistances(seed, method):
    G = oracle.with_petersens(40, 3, seed)
    assert 2 <= zeros(G, nzf.maximum_support_flow(G, 4), 4) == oracle.resistance(G, 4)


def test_local_search_is_the_same_interpreted_and_compiled(mode):
    G = oracle.with_petersens(32, 3, 1)
    assert nzf.flow_model(G, 4, encoding="support").weights == (1, 1.125)


def test_large_graphs():
    assert nzf.flow_resistance(nx.path_graph(2000)) == 1999
    assert nzf.flow_resistance(nx.barbell_graph(40, 3), 10**9) == 4
    assert nzf.flow_resistance(nzf.random_cubic_graph(400, 1), 2) == 200  # a perfect matching
    assert nzf.flow_resistance(nzf.flower_snark(151)) == 1
    assert nzf.flow_resistance(nzf.prism_graph(201), 3) == 1  # a spoke


@pytest.mark.parametrize("limit", [1e-6, 1])
def test_a_time_limit_gives_bounds_and_a_flow(limit):
    G = nzf.random_cubic_graph(400, 1)
    bounds = nzf.flow_resistance_bounds(G, 3, time_limit=limit)
    assert bounds.lower < bounds.upper == zeros(G, bounds.flow, 3)
    with pytest.raises(nzf.FlowNotFoundError, match=r"between \d+ and \d+; raise time_limit"):
        nzf.maximum_support_flow(G, 3, time_limit=limit)


def test_a_time_limit_stops_a_matching():
    G = nx.Graph(nx.complete_bipartite_graph(3, 1501))
    bounds = nzf.flow_resistance_bounds(G, 2, time_limit=1)
    assert bounds.lower < bounds.upper == zeros(G, bounds.flow, 2)


def test_bad_arguments():
    with pytest.raises(TypeError, match="k must be an integer here"):
        nzf.flow_resistance(PETERSEN, Fraction(9, 2))
    with pytest.raises(TypeError, match="num_reads: only a sampler takes that"):
        nzf.maximum_support_flow(PETERSEN, 4, num_reads=5)
    with pytest.raises(TypeError, match="takes no encoding"):
        nzf.maximum_support_flow(PETERSEN, 4, encoding="klein")


def contractions(G):
    edges = list(G.edges())
    for i, (u, v) in enumerate(edges):
        rest = edges[:i] + edges[i + 1 :]
        yield nx.MultiGraph([u if end == v else end for end in edge] for edge in rest)


@pytest.mark.parametrize("k", [2, 3, 4])
def test_critical_graphs_by_their_definition(k, nzflow):
    graphs = [nx.MultiGraph(G) for G in nx.graph_atlas_g()[:209:2]]
    graphs += [G for level in oracle.cubic_multigraphs(6) for G in level]
    graphs += [nx.MultiGraph(nzf.named_graph(n)) for n in ("petersen", "tietze", "wheel:6")]
    expected = [
        not oracle.satisfiable(G, k) and all(oracle.satisfiable(H, k) for H in contractions(G))
        for G in graphs
    ]
    assert [nzf.is_flow_critical(G, k) for G in graphs] == expected
    lines = [nx.to_sparse6_bytes(G, header=False).decode() for G in graphs]
    with open("graphs.s6", "w") as file:
        file.writelines(lines)
    passed = "".join(line for line, is_critical in zip(lines, expected, strict=True) if is_critical)
    assert passed
    assert nzflow(f"filter graphs.s6 -k {k} --critical")[:2] == (0, passed)


def test_the_known_counts_of_critical_snarks():
    """The file holds what ``geng -C -tf -d3 -D3`` makes that has no 4-flow and no cyclic 3-cut."""
    snarks = list(nzf.read_graphs(Path(__file__).with_name("snarks.g6")))
    every, critical = Counter(map(len, snarks)), Counter()
    critical.update(len(G) for G in snarks if nzf.is_flow_critical(G, 4))
    counts = {order: (every[order], critical[order]) for order in every}
    assert counts == {10: (1, 1), 18: (2, 2), 20: (6, 1), 22: (20, 2)}


def test_critical_at_a_fraction_and_past_the_rounds_of_a_batch(monkeypatch, nzflow):
    k = Fraction(7, 2)
    assert nzf.is_flow_critical(nx.complete_graph(4), k)
    assert not nzf.is_flow_critical(nzf.prism_graph(3), k)
    monkeypatch.setattr(lone, "_ROUNDS_FOR_EVERY", 2)
    line = "IheA@GUAo\n"
    with open("graphs.g6", "w") as file:
        file.write(line + "C~\n")
    assert nzflow("filter graphs.g6 -k 4 --critical")[:2] == (0, line)

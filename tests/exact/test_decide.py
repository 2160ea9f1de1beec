import itertools
import math

import networkx as nx
import pytest

import dwave_nzflow as nzf
from tests import oracle

#: Makes a graph too large for the search in batches, and has a flow at every k from 3 on.
PADDING = nx.MultiGraph(nx.circular_ladder_graph(170))


def has_flow(G, k):
    try:
        assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, k), k)
    except nzf.NoFlowError:
        return False
    return True


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_against_brute_force(k):
    for G in (
        *oracle.CORNER_CASES.values(),
        *(oracle.random_multigraph(seed, 5, 6 if k == 5 else 8) for seed in range(60)),
    ):
        assert has_flow(G, k) == bool(oracle.flows(G, k))


def test_the_flow_number_of_several_blocks_is_their_largest():
    blocks = {2: nx.cycle_graph(4), 3: nx.cubical_graph(), 5: nx.petersen_graph()}
    for numbers in itertools.product(blocks, repeat=2):
        assert nzf.flow_number(nx.disjoint_union_all(map(blocks.get, numbers))) == max(numbers)


def test_no_block_is_searched_at_a_k_that_a_later_one_rules_out():
    G = nx.disjoint_union(nx.complete_graph(40), nx.complete_graph(4))
    with pytest.raises(nzf.FlowNotFoundError, match="before k = 4"):
        nzf.flow_number(G, time_limit=1e-9)


def test_flow_numbers_against_brute_force():
    for G in (oracle.random_multigraph(seed, 5, 7) for seed in range(60)):
        assert nzf.flow_number(G) == next((k for k in (2, 3, 4) if oracle.flows(G, k)), math.inf)


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("cycle:9", 2),
        ("heawood", 3),
        ("complete:6", 3),
        ("wheel:40", 4),
        ("dodecahedron", 4),
        ("flower:25", 5),
        ("bipartite:1,3", math.inf),
    ],
)
def test_flow_numbers(name, number):
    assert nzf.flow_number(nzf.named_graph(name)) == number


@pytest.mark.parametrize(
    ("G", "k", "reason"),
    [
        (nx.barbell_graph(3, 0), 6, r"edge \(2, 3\) is a bridge"),
        (nx.complete_graph(4), 2, "node 0 has odd degree"),
        (nx.petersen_graph(), 3, "odd cycle"),
        (nx.petersen_graph(), 4, "an exhaustive search refuted it"),
        (nzf.flower_snark(501), 4, "an exhaustive search refuted it"),
        (oracle.graft(nzf.random_cubic_graph(200, 1), nx.petersen_graph()), 4, "a SAT solver"),
    ],
)
def test_a_proof_gives_its_reason(G, k, reason):
    with pytest.raises(nx.NetworkXUnfeasible, match=reason):
        nzf.nowhere_zero_flow(G, k)


@pytest.mark.parametrize(
    ("name", "k"),
    [
        ("cycle:20000", 3),
        ("cubic:3000,1", 4),
        ("cubic:3000,1", 5),
        ("petersen", 10**9),
        ("complete:40", 3),
        ("gp:1001,2", 4),
        ("bipartite:71,73", 3),
        ("bipartite:3,1001", 5),
        ("cubic:3000,1", 7),
    ],
)
def test_large_inputs(name, k):
    assert has_flow(nzf.named_graph(name), k)


def test_a_count_refutes_what_the_searches_leave(monkeypatch):
    monkeypatch.setattr("dwave_nzflow.exact.search.decide._ROUND_STATES", 0)
    with pytest.raises(nzf.NoFlowError, match="an exact count found none"):
        nzf.nowhere_zero_flow(nzf.flower_snark(85), 4)


@pytest.mark.parametrize("k", [3, 4, 5])
def test_the_plan_holds_when_the_first_searches_fail(k, monkeypatch):
    """Pieces, contractions and the long search must put their flows together rightly."""
    monkeypatch.setattr("dwave_nzflow.exact.search.decide.LOCAL_STEPS", 0)
    for seed in range(15):
        G = nx.disjoint_union(nx.MultiGraph(oracle.random_multigraph(seed, 9, 24)), PADDING)
        assert has_flow(G, k) == oracle.satisfiable(G.subgraph(list(G)[: -len(PADDING)]), k)


def test_a_dense_part_contracts_to_a_vertex():
    G = nx.complete_graph(60)
    G.add_edges_from(("hub", v) for v in range(3))
    with pytest.raises(nzf.NoFlowError, match="exhaustive search"):
        nzf.nowhere_zero_flow(oracle.graft(G, nx.petersen_graph()), 4)


def test_the_seed_picks_the_flow():
    G = nx.dodecahedral_graph()
    flows = [nzf.nowhere_zero_flow(G, 5, seed=seed) for seed in (0, 0, 1, 2, 10**30)]
    assert flows[0] == flows[1]
    assert len(oracle.as_set(flows)) > 2


def test_running_out_of_time_is_no_proof():
    for call in lambda G, **o: nzf.nowhere_zero_flow(G, 4, **o), nzf.flow_number:
        with pytest.raises(nzf.FlowNotFoundError, match="proves nothing") as miss:
            call(nzf.flower_snark(301), time_limit=1e-9)
        assert not isinstance(miss.value, nzf.NoFlowError)


def test_sampler_arguments_without_a_sampler_are_refused():
    with pytest.raises(TypeError, match="num_reads: only a sampler"):
        nzf.nowhere_zero_flow(nx.petersen_graph(), 5, num_reads=10)

import itertools
import math
import signal
import subprocess
import sys
import time

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.arguments import Deadline
from dwave_nzflow.exact.batch import residues
from dwave_nzflow.exact.sat import FlowFormula
from dwave_nzflow.exact.searches import LocalSearch
from dwave_nzflow.graphs.flows import flow_dict
from dwave_nzflow.graphs.indexed import index_graph
from tests import oracle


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


@pytest.mark.parametrize("k", [3, 4, 5, 6])
def test_the_formula_alone_agrees_with_the_count(k):
    graphs = [
        nx.petersen_graph(),
        nx.wheel_graph(6),
        nx.wheel_graph(9),
        nx.wheel_graph(12),
        nzf.theta_graph(7),
    ]
    graphs += (nx.gnm_random_graph(8, 15, seed) for seed in range(60))
    for G in graphs:
        if min(d for _, d in G.degree) >= 3:
            graph = index_graph(G)
            formula = FlowFormula(graph, k, Deadline())
            assert formula.solve(10**6) == (nzf.count_flows(G, k) > 0)
            assert not nzf.count_flows(G, k) or oracle.is_flow(
                G, flow_dict(graph, residues(graph, k, formula.flow())), k
            )


@pytest.mark.parametrize("k", [4, 5, 6])
def test_the_local_search_alone_solves_cubic_graphs(k):
    for seed in range(10):
        G = nzf.random_cubic_graph(200, seed)
        graph = index_graph(G)
        search = LocalSearch(graph, k, seed, Deadline())
        assert search.run(10**6)
        values = residues(graph, k, search.flow())
        assert oracle.is_flow(G, flow_dict(graph, values), k)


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
    ],
)
def test_large_inputs(name, k):
    assert has_flow(nzf.named_graph(name), k)


def test_running_out_of_time_is_no_proof():
    for call in lambda G, **o: nzf.nowhere_zero_flow(G, 4, **o), nzf.flow_number:
        with pytest.raises(nzf.FlowNotFoundError, match="proves nothing") as miss:
            call(nzf.flower_snark(301), time_limit=0.001)
        assert not isinstance(miss.value, nzf.NoFlowError)


def test_ctrl_c_stops_the_sat_solver():
    code = (
        "import dwave_nzflow as nzf, signal\n"
        "from dwave_nzflow.exact.sat import Deadline, FlowFormula\n"
        "from dwave_nzflow.graphs.indexed import index_graph\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "formula = FlowFormula(index_graph(nzf.random_cubic_graph(5000, 1)), 4, Deadline())\n"
        "print(flush=True); formula.solve(10**9)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]


def test_sampler_arguments_without_a_sampler_are_refused():
    with pytest.raises(TypeError, match="num_reads: only a sampler"):
        nzf.nowhere_zero_flow(nx.petersen_graph(), 5, num_reads=10)

"""Each method of the exact solver by itself."""

import functools
import os
import signal
import subprocess
import threading

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.arguments import Deadline
from dwave_nzflow.exact.search.batch import residues
from dwave_nzflow.exact.search.cycles import ShortCycles
from dwave_nzflow.exact.search.sat import FlowFormula, open_formula
from dwave_nzflow.exact.search.slices import CompleteSearch, LocalSearch
from dwave_nzflow.graphs.flows import flow_dict
from dwave_nzflow.graphs.indexed import index_graph
from tests import oracle


def is_flow(G, k, values):
    graph = index_graph(G)
    return oracle.is_flow(G, flow_dict(graph, residues(graph, k, values)), k)


@functools.cache
def cases(k):
    """Graphs of minimum degree 3, and whether each has a k-flow."""
    graphs = [nx.petersen_graph(), nzf.flower_snark(7), nzf.theta_graph(7)]
    graphs += map(nx.wheel_graph, (6, 9, 12))
    graphs += (oracle.graft(nx.petersen_graph(), nx.wheel_graph(n)) for n in (5, 8))
    graphs += filter(len, (nx.k_core(nx.gnm_random_graph(11, 20, seed), 3) for seed in range(30)))
    answers = [oracle.satisfiable(G, k) for G in graphs]
    assert answers == [nzf.count_flows(G, k) > 0 for G in graphs]
    return list(zip(graphs, answers, strict=True))


def backtracked(graph, k):
    search = CompleteSearch(graph, k, Deadline())
    try:
        assert search.run(10**9)
    except nzf.NoFlowError:
        return None
    return search.flow()


@pytest.mark.parametrize("k", [3, 4, 5, 6])
def test_the_formula(k):
    for G, exists in cases(k):
        formula = FlowFormula(index_graph(G), k)
        assert formula.solve() == exists
        assert not exists or is_flow(G, k, formula.flow())


@pytest.mark.parametrize("k", [3, 4, 5, 6])
def test_backtracking(k, mode):
    for G, exists in cases(k):
        flow = backtracked(index_graph(G), k)
        assert is_flow(G, k, flow) if exists else flow is None


@pytest.mark.parametrize("k", [3, 4, 5, 6])
def test_contraction_keeps_the_answer_and_extends_a_flow(k):
    multigraphs = (oracle.random_multigraph(seed, 12, 24) for seed in range(30))
    for G, exists in cases(k) + [(G, oracle.satisfiable(G, k)) for G in multigraphs]:
        cycles = ShortCycles(index_graph(G), k, Deadline())
        quotient = nx.Graph(cycles.quotient.pairs)
        assert quotient.number_of_edges() == cycles.quotient.m
        assert nx.girth(quotient) >= min(k, 4)
        flow = backtracked(cycles.quotient, k) if cycles.quotient.m else cycles.quotient.tails
        assert is_flow(G, k, cycles.expand(flow, Deadline())) if exists else flow is None


@pytest.mark.parametrize("k", [4, 5, 6])
def test_the_local_search_solves_cubic_graphs(k, mode):
    for seed in range(4):
        G = nzf.random_cubic_graph(200, seed)
        search = LocalSearch(index_graph(G), k, seed, Deadline())
        assert search.run(10**6)
        assert is_flow(G, k, search.flow())


@pytest.mark.parametrize(
    "name", ["cubic:20000,1", "prism:5001", "flower:2001", "wheel:5000", "bipartite:99,101"]
)
def test_the_local_search_takes_few_steps_an_edge(name):
    graph = index_graph(nzf.named_graph(name))
    assert LocalSearch(graph, 5, 0, Deadline()).run(150 * graph.m)


@pytest.fixture
def children(monkeypatch):
    """The processes that are started."""
    started, start = [], subprocess.Popen

    def record(*args, **kwargs):
        started.append(start(*args, **kwargs))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", record)
    return started


def solve_by_sat(graph, k, deadline):
    with open_formula(graph, k, deadline) as formula:
        while (verdict := formula("solve")) is None:
            pass
        return verdict and formula("flow")


def test_a_large_formula_is_solved_in_a_child_process(children):
    G = nzf.prism_graph(400)
    assert is_flow(G, 4, solve_by_sat(index_graph(G), 4, Deadline()))
    assert [child.returncode is None for child in children] == [False]


def test_the_death_of_the_child_is_no_proof(children):
    with open_formula(index_graph(nzf.flower_snark(201)), 4, Deadline()) as formula:
        children[0].kill()
        children[0].wait()
        with pytest.raises(MemoryError, match="process died"):
            formula("solve")


def test_a_python_that_prints_as_it_starts(tmp_path, monkeypatch):
    noise = "import atexit, os; print('hello'); os.write(1, b'no newline'); atexit.register(print)"
    (tmp_path / "sitecustomize.py").write_text(noise)
    monkeypatch.syspath_prepend(tmp_path)
    G = nzf.prism_graph(400)
    assert is_flow(G, 4, solve_by_sat(index_graph(G), 4, Deadline()))


@pytest.mark.parametrize("program", ["/bin/ls", "/no/such/file", None])
def test_without_a_python_to_start_the_solver_stays_here(program, monkeypatch):
    monkeypatch.setattr("sys.executable", program)
    G = nzf.prism_graph(400)
    with pytest.warns(RuntimeWarning, match="sys.executable"):
        assert is_flow(G, 4, solve_by_sat(index_graph(G), 4, Deadline()))


def test_a_child_that_crashes_says_how(children):
    with open_formula(index_graph(nzf.flower_snark(201)), 4, Deadline()) as formula:
        children[0].terminate()
        with pytest.raises(ChildProcessError, match="died with status -15"):
            formula("solve")


ENDLESS = {
    "local search": (25, lambda graph, k, limit: LocalSearch(graph, k, 0, limit).run(10**15)),
    "SAT": (151, solve_by_sat),
    "SAT in a child": (1001, solve_by_sat),
}


@pytest.mark.parametrize("method", ENDLESS)
def test_a_time_limit_and_ctrl_c_stop_a_search(method, children):
    size, search = ENDLESS[method]
    graph = index_graph(nzf.flower_snark(size))
    with pytest.raises(TimeoutError):
        search(graph, 4, Deadline(0.1))
    threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        search(graph, 4, Deadline())
    assert all(child.returncode is not None for child in children)

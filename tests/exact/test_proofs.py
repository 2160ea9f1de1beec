"""Proofs, as an outside checker sees them."""

import itertools
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import dratify
import networkx as nx
import pytest
from pysat.formula import CNF
from pysat.solvers import Cadical195

import dwave_nzflow as nzf
from dwave_nzflow.exact.proofs import prove, solver
from dwave_nzflow.exact.proofs.formula import Formula
from dwave_nzflow.graphs.indexed import index_graph
from tests import oracle

PETERSEN = nx.petersen_graph()
KS = [2, 3, 4, 5, Fraction(5, 2), Fraction(7, 2)]


def is_accepted(cnf, drat):
    result = dratify.check_proof(dratify.parse_dimacs(cnf), drat)
    return result.ok and result.reached_empty


def checked(G, k):
    proof = nzf.prove_no_flow(G, k, "proof")
    assert is_accepted(proof.cnf.read_text(), proof.drat.read_text())
    assert proof.cnf.read_text() == dimacs(G, k)
    return proof


def dimacs(G, k):
    return b"".join(Formula(index_graph(G), k).dimacs()).decode("ascii")


@pytest.fixture(params=["dead states", "SAT solver"])
def method(request, monkeypatch):
    monkeypatch.setattr(prove, "_FIRST_LINES", 10**6 if request.param == "dead states" else -1)
    monkeypatch.setattr(solver, "_BYTES_A_READ", 500)
    return request.param


@pytest.mark.parametrize("k", KS, ids=str)
def test_the_solutions_of_the_formula_are_the_flows(k):
    for G in *oracle.CORNER_CASES.values(), *(oracle.random_multigraph(s, 4, 6) for s in range(15)):
        text, p = dimacs(G, k), k.numerator
        clauses = CNF(from_string=text).clauses
        variables, count = map(int, re.search(r"p cnf (\d+) (\d+)", text).groups())
        assert (variables, count) == (CNF(from_clauses=clauses).nv, len(clauses))
        with Cadical195(clauses) as sat:
            models = [[(v - 1) % p for v in model if v > 0] for model in sat.enum_models()]
        found = sorted(tuple(model[: G.number_of_edges()]) for model in models)
        assert found == sorted(oracle.as_set(oracle.flows(G, k)))


def test_the_comments_give_the_graph_and_keep_names_as_text():
    names = ["a\np cnf 1 1\n0", "\x1b[2J", "é" * 10**5, 3, "x"]
    G = nx.relabel_nodes(nx.complete_graph(5), dict(enumerate(names)))
    lines = dimacs(G, 3).splitlines()
    comments = list(itertools.takewhile(lambda line: line.startswith("c "), lines))
    assert lines[len(comments)].startswith("p cnf 45 ")
    assert all(line.isprintable() and len(line) < 250 for line in lines)
    edges = re.findall(r"edge (\d) -> (\d)", "".join(comments))
    assert [(names[int(u)], names[int(v)]) for u, v in edges] == list(G.edges)
    assert {"c vertex 0: +t0 +t1 -t10 = 0", "c vertex 0: +t10 +t2 +t3 = 0"} < {*comments}
    assert "c t1: edge 0 -> 2, variables 4 to 6" in comments


@pytest.mark.parametrize("k", KS, ids=str)
def test_small_graphs_get_a_proof_or_a_flow(k, method):
    for G in (
        *oracle.CORNER_CASES.values(),
        *(oracle.random_multigraph(s, 6, 11) for s in range(25)),
    ):
        try:
            assert checked(G, k).method == method
        except nzf.FlowExistsError as error:
            flow = error.flow
        else:
            continue
        assert oracle.is_flow(G, flow, k)


def subdivided(G):
    return nx.Graph(pair for u, v in G.edges for pair in [(u, (u, v)), ((u, v), v)])


def between_cliques(G, count):
    """Some vertices blown up into K₅, with their three edges at different corners."""
    G = nx.MultiGraph(G)
    for v in range(count):
        G.add_edges_from(itertools.combinations([(v, i) for i in range(5)], 2))
        G.add_edges_from([((v, i), u) for i, u in enumerate(G[v])])
        G.remove_node(v)
    return G


def joined(G, H, how):
    union = nx.disjoint_union(G, H)
    if how == "bridge":
        union.add_edge(0, len(G))
    return nx.contracted_nodes(union, 0, len(G)) if how == "vertex" else union


CUBIC = nzf.random_cubic_graph(14, 1)
KINDS = {
    "odd degree": (nx.complete_graph(8), 2),
    "odd cycle": (nzf.random_cubic_graph(300, 1), 3),
    "odd wheel": (nx.wheel_graph(32), 3),
    "bridge": (joined(CUBIC, CUBIC, "bridge"), 3),
    "snark": (PETERSEN, 4),
    "long snark": (nzf.flower_snark(7), 4),
    "triangle": (nzf.named_graph("tietze"), 4),
    "paths": (subdivided(PETERSEN), 4),
    "dense parts": (between_cliques(PETERSEN, 3), 4),
    "block": (joined(nzf.random_cubic_graph(200, 1), PETERSEN, "vertex"), 4),
    "component": (joined(CUBIC, PETERSEN, None), 4),
    "fraction": (PETERSEN, Fraction(9, 2)),
    "degree 5": (nx.complete_graph(6), Fraction(7, 3)),
    "odd cycle of degree 5": (nx.complete_graph(6), Fraction(5, 2)),
    "cut": (nx.complete_graph(6), Fraction(8, 3)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_no(kind, method):
    G, k = KINDS[kind]
    with pytest.raises(nzf.NoFlowError) as refusal:
        nzf.nowhere_zero_flow(G, k)
    proof = checked(G, k)
    assert (proof.reason, proof.method) == (str(refusal.value), method)


def test_a_bridge_between_wide_graphs_has_a_short_proof():
    """Resolution alone would take some 5²⁰ clauses."""
    wide = nzf.random_cubic_graph(140, 1)
    assert nzf.prove_no_flow(joined(wide, wide, "bridge"), 3, "proof").drat.stat().st_size < 10**7


def test_a_wide_graph_goes_to_the_solver_in_its_own_process(monkeypatch):
    monkeypatch.setattr(prove, "_MOST_CLAUSES_IN_PROCESS", 0)
    assert checked(oracle.graft(PETERSEN, nzf.random_cubic_graph(200, 1)), 4).method == "SAT solver"


def test_a_damaged_proof_is_rejected(method):
    proof = checked(PETERSEN, 4)
    cnf, lines = proof.cnf.read_text(), proof.drat.read_text().splitlines(keepends=True)
    assert not is_accepted(cnf, "".join(lines[len(lines) // 2 :]))
    assert not is_accepted(cnf, "".join(lines[:5]))
    assert not is_accepted(dimacs(nzf.prism_graph(5), 4), "".join(lines))


def test_a_failure_leaves_the_folder_as_it_was(monkeypatch):
    Path("proof.cnf").write_text("earlier")
    before = os.listdir()
    with pytest.raises(nzf.FlowExistsError, match="has a nowhere-zero 5-flow"):
        nzf.prove_no_flow(PETERSEN, 5, "proof")
    with pytest.raises(nzf.TooLargeError, match="the limit is 10,000,000"):
        nzf.prove_no_flow(nx.path_graph(2), 10**12, "proof")
    wide = nzf.random_cubic_graph(3000, 1)
    for G, limit in (nzf.flower_snark(1001), 1e-4), (joined(wide, wide, "bridge"), 1):
        with pytest.raises(TimeoutError, match="nothing was written; raise time_limit"):
            nzf.prove_no_flow(G, 4, "proof", time_limit=limit)
    with pytest.raises(FileNotFoundError, match=r"nowhere/proof\.cnf"):
        nzf.prove_no_flow(PETERSEN, 4, "nowhere/proof")

    def interrupt(*_):
        yield b"1 0\n"
        raise KeyboardInterrupt

    monkeypatch.setattr(prove.DeadStates, "proof", interrupt)
    with pytest.raises(KeyboardInterrupt):
        nzf.prove_no_flow(PETERSEN, 4, "proof")
    assert (os.listdir(), Path("proof.cnf").read_text()) == (before, "earlier")


def test_a_solver_that_is_abandoned_writes_into_no_other_file():
    code = """
import itertools
from dwave_nzflow.exact.proofs.solver import LoggingSolver

holes = [[9 * pigeon + hole + 1 for hole in range(9)] for pigeon in range(10)]
pairs = [[-a, -b] for hole in zip(*holes) for a, b in itertools.combinations(hole, 2)]
assert not LoggingSolver(holes + pairs).refute()
import os
for number in range(5):
    os.open(f"mine-{number}", os.O_WRONLY | os.O_CREAT)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
    assert [path.read_bytes() for path in Path().glob("mine-*")] == [b""] * 5


def test_no_name_can_pass_for_the_header():
    """drat-trim takes the first "p cnf" that it meets, even in a comment."""
    proof = nzf.prove_no_flow(nx.Graph([("p cnf 1 1", "b")]), 5, "proof")
    assert len(re.findall(r"p\s+cnf", proof.cnf.read_text())) == 1

"""Flows as a satisfiability problem, for CaDiCaL."""

import functools
import itertools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager

import numpy as np
from pysat.solvers import Cadical195

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from ..child import Call, hosted
from .group import KLEIN, minus, plus

__all__ = ["SLICE", "FlowFormula", "flow_clauses", "open_formula", "read_model", "solve_slice"]

#: Conflicts between looks at the clock and at Ctrl-C; CaDiCaL itself heeds neither.
SLICE = 4_000
#: Up to this many edges a slice takes a few tenths of a second, as does starting a process.
_MOST_EDGES_IN_PROCESS = 1_000


def open_formula(graph: IndexedGraph, k: int, deadline: Deadline) -> AbstractContextManager[Call]:
    """The methods of a `FlowFormula`, which for a large graph lives in a child process."""
    make = functools.partial(
        FlowFormula, IndexedGraph.from_arrays(graph.n, graph.tails, graph.heads), k
    )
    return hosted(make, deadline, apart=graph.m > _MOST_EDGES_IN_PROCESS)


def solve_slice(solver: Cadical195) -> bool | None:
    """Whether the clauses are satisfiable, or None if `SLICE` more conflicts do not tell."""
    solver.conf_budget(SLICE)
    # On the main thread python-sat replaces the SIGINT handler and jumps out of the solver.
    with ThreadPoolExecutor(1) as thread:
        verdict: bool | None = thread.submit(solver.solve_limited).result()
    return verdict


class FlowFormula:
    """CaDiCaL on the `flow_clauses` of a graph, with the first edges fixed up to symmetry."""

    def __init__(self, graph: IndexedGraph, k: int) -> None:
        self.graph, self.k = graph, k
        self.solver = Cadical195()
        for clauses in flow_clauses(graph, k, zeros=False):
            self.solver.append_formula(clauses)
        # Up to the group's automorphisms the first edge divides k, and in Z₂ × Z₂ we fix more.
        first, second = (_literals(k, edge) for edge, _, _ in graph.incidence[0][:2])
        self.solver.append_formula(
            [[first[1]], [-second[3]]]
            if k == KLEIN
            else [[first[a] for a in range(1, k) if k % a == 0]]
        )

    def solve(self) -> bool | None:
        """Carry on for a slice. True and False are proofs; None is no answer."""
        return solve_slice(self.solver)

    def flow(self) -> Ints:
        """The flow, once `solve` has returned True."""
        return read_model(self.solver.get_model(), self.graph.m, self.k)


def flow_clauses(graph: IndexedGraph, k: int, zeros: bool) -> Iterator[list[list[int]]]:
    """A one-hot CNF for the flows of a loopless graph of minimum degree 3, a little at a time.

    Variable k·e + a + 1 says that edge e has the value a. A vertex of degree d becomes d − 2
    three-term sums, chained by partial sums that may be zero, so the formula has linear size.
    """
    m = graph.m
    strict = 0 if zeros else m  # the terms below this may not be zero
    # Terms 0…m−1 are the edges, and the rest are partial sums.
    for term in range(m + int((graph.degrees - 3).sum())):
        zero, *values = literals = _literals(k, term)
        yield [[-zero], values] if term < strict else [literals]
        yield [[-a, -b] for a, b in itertools.combinations(literals[term < strict :], 2)]

    sums = [(a, b, minus(k, plus(k, a, b))) for a in range(k) for b in range(k)]
    strict_sums = [(a, b, c) for a, b, c in sums if a and b]
    partial_sums = itertools.count(m)
    for incident in graph.incidence:
        terms = [(edge, sign) for edge, _, sign in incident]
        while terms:
            triple = terms[-3:]
            del terms[-3:]
            if terms:
                partial = next(partial_sums)
                terms += [triple[0], (partial, -1)]
                triple[0] = (partial, 1)
            # Any two terms of a zero sum fix the third.
            possible = strict_sums if max(triple)[0] < strict else sums
            x, y, z = (_literals(k, *term) for term in triple)
            for u, v, w in (x, y, z), (y, z, x), (z, x, y):
                yield [[-u[a], -v[b], w[c]] for a, b, c in possible]


def read_model(literals: list[int], m: int, k: int) -> Ints:
    """The values of the edges in a solution of `flow_clauses`."""
    return np.asarray((np.reshape(literals[: m * k], (m, k)) > 0).argmax(axis=1))


def _literals(k: int, term: int, sign: int = 1) -> list[int]:
    """For each group element, the literal that says that sign × term has that value."""
    return [term * k + (a if sign > 0 else minus(k, a)) + 1 for a in range(k)]

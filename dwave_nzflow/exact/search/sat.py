"""Flows as a satisfiability problem, for CaDiCaL."""

import itertools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from pysat.solvers import Cadical195

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from .group import KLEIN, minus, plus

__all__ = ["SLICE", "FlowFormula"]

#: Conflicts between looks at the clock and at Ctrl-C; CaDiCaL itself heeds neither.
SLICE = 4_000


class FlowFormula:
    """A one-hot CNF for the flows of a loopless graph of minimum degree 3.

    A vertex of degree d becomes d − 2 three-term sums, chained by partial sums that may be zero,
    so the formula is linear in the graph.
    """

    def __init__(self, graph: IndexedGraph, k: int, deadline: Deadline) -> None:
        self.graph, self.k, self.deadline = graph, k, deadline
        self.solver = Cadical195()
        for clauses in self._clauses():
            deadline.check()
            self.solver.append_formula(clauses)

    def solve(self, conflicts: int) -> bool | None:
        """Carry on for about this many conflicts. True and False are proofs; None is no answer."""
        # On the main thread python-sat replaces the SIGINT handler and jumps out of the solver.
        with ThreadPoolExecutor(1) as thread:
            for _ in range(0, conflicts, SLICE):
                self.deadline.check()
                self.solver.conf_budget(SLICE)
                verdict: bool | None = thread.submit(self.solver.solve_limited).result()
                if verdict is not None:
                    return verdict
        return None

    def flow(self) -> Ints:
        """The flow, once `solve` has returned True."""
        model = np.array(self.solver.get_model()[: self.graph.m * self.k])
        return np.asarray((model.reshape(-1, self.k) > 0).argmax(axis=1))

    def _literals(self, term: int, sign: int = 1) -> list[int]:
        """For each group element, the literal that says that sign × term has that value."""
        return [term * self.k + (a if sign > 0 else minus(self.k, a)) + 1 for a in range(self.k)]

    def _clauses(self) -> Iterator[list[list[int]]]:
        k, m = self.k, self.graph.m
        # Terms 0…m−1 are the edges, and the rest are partial sums.
        for term in range(m + int((self.graph.degrees - 3).sum())):
            zero, *values = literals = self._literals(term)
            yield [[-zero], values] if term < m else [literals]
            yield [[-a, -b] for a, b in itertools.combinations(literals[term < m :], 2)]

        sums = [(a, b, minus(k, plus(k, a, b))) for a in range(k) for b in range(k)]
        edge_sums = [(a, b, c) for a, b, c in sums if a and b]
        partial_sums = itertools.count(m)
        for incident in self.graph.incidence:
            terms = [(edge, sign) for edge, _, sign in incident]
            while terms:
                triple = terms[-3:]
                del terms[-3:]
                if terms:
                    partial = next(partial_sums)
                    terms += [triple[0], (partial, -1)]
                    triple[0] = (partial, 1)
                # Any two terms of a zero sum fix the third.
                possible = edge_sums if max(triple)[0] < m else sums
                x, y, z = (self._literals(*term) for term in triple)
                for u, v, w in (x, y, z), (y, z, x), (z, x, y):
                    yield [[-u[a], -v[b], w[c]] for a, b, c in possible]

        # Up to the group's automorphisms the first edge divides k, and in Z₂ × Z₂ we fix more.
        first, second = (self._literals(edge) for edge, _, _ in self.graph.incidence[0][:2])
        yield (
            [[first[1]], [-second[3]]]
            if k == KLEIN
            else [[first[a] for a in range(1, k) if k % a == 0]]
        )

"""Balances for any graph, from a SAT solver that is told of each cut once it has broken it."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np
from pysat.solvers import Minicard

from ...arguments import Deadline, Ratio
from ...compiled import hot, run
from ...graphs.adjacency import Adjacency, Ints
from ...graphs.indexed import IndexedGraph
from ...graphs.structure import no_flow
from .routing import least_ratio, route
from .theory import largest_balance

__all__ = ["CutFormula"]

#: Conflicts between looks at the clock and at Ctrl-C, and the guesses that take about as long.
_SLICE = 4096
_GUESSES_PER_SLICE = 32
#: The largest set that is grown from one vertex. Dense graphs gain little from larger ones.
_GROWN = 16


class CutFormula:
    """Hoffman's condition at one k, as bounds on the number of true variables in a set.

    A vertex whose balance is at most b has b spins, with the true ones first, and its balance is
    their sum. The first guess gives each vertex the balance nearest 0, on the side of its entry in
    `hint`. The piece's degrees must allow a k-flow.
    """

    def __init__(self, piece: IndexedGraph, k: Ratio, hint: Ints, deadline: Deadline) -> None:
        self.piece, self.k, self.deadline, self.solver = piece, k, deadline, Minicard()
        first, _, ends = (array.tolist() for array in piece.adjacency)
        self.neighbours = [ends[first[v] : first[v + 1]] for v in range(piece.n)]
        self.sizes = np.array([largest_balance(k, len(others)) for others in self.neighbours])
        self.owners = np.repeat(np.arange(piece.n), self.sizes)
        variables = itertools.count(1)
        self.spins = [list(itertools.islice(variables, size)) for size in self.sizes.tolist()]
        self._bound(range(piece.n))
        for stronger, weaker in self._implications():
            self.solver.add_clause([-stronger, weaker])
        self.solver.set_phases(
            spin if 2 * i + 1 < len(spins) + sign else -spin
            for spins, sign in zip(self.spins, np.sign(hint).tolist(), strict=True)
            for i, spin in enumerate(spins)
        )

    def run(self, guesses: int) -> Ints | None:
        """Carry on for about this many guesses. Returns balances, or raises NoFlowError."""
        while guesses > 0:
            self.deadline.check()
            self.solver.conf_budget(_SLICE)
            # Told to expect an interrupt, python-sat leaves the handler of Ctrl-C alone.
            satisfiable = self.solver.solve_limited(expect_interrupt=True)
            if satisfiable is False:
                raise no_flow(self.k, "a SAT solver refuted it")
            guesses -= 1 if satisfiable else _GUESSES_PER_SLICE
            if satisfiable:
                true = self.owners[np.array(self.solver.get_model()) > 0]
                balances: Ints = 2 * np.bincount(true, minlength=self.piece.n) - self.sizes
                if not (broken := {*self._broken_sets(balances), *self._broken_sets(-balances)}):
                    return balances
                for vertices in broken:
                    self._bound(vertices)
        return None

    def _implications(self) -> Iterator[tuple[int, int]]:
        """Order the spins of each vertex, and the balances of vertices with the same neighbours.

        Without the second, refuting a complete graph would take a pigeonhole proof.
        """
        twins = defaultdict(list)
        for vertex, others in enumerate(self.neighbours):
            yield from itertools.pairwise(reversed(self.spins[vertex]))
            for neighbourhood in others, [*others, vertex]:
                twins[tuple(sorted(neighbourhood))].append(self.spins[vertex])
        for spins in twins.values():
            for first, second in itertools.pairwise(spins):
                yield from zip(first, second, strict=True)

    def _bound(self, vertices: Collection[int]) -> None:
        """Add Hoffman's condition on one set."""
        size = sum(other not in vertices for v in vertices for other in self.neighbours[v])
        spins = [spin for v in vertices for spin in self.spins[v]]
        most = (len(spins) + largest_balance(self.k, size)) // 2
        self.solver.add_atmost(spins, most)
        self.solver.add_atmost([-spin for spin in spins], most)

    def _broken_sets(self, balances: Ints) -> Iterator[frozenset[int]]:
        """Sets whose balance is too large. There is at least one, unless a flow exists.

        Small sets rule out the most, so these are grown from single vertices, and then taken from
        maximum flows at larger and larger k, which block fewer and fewer vertices.
        """
        piece, p, q = self.piece, self.k.numerator, self.k.denominator
        grown = np.full((piece.n, _GROWN), -1)
        gains = p * balances - (p - 2 * q) * piece.degrees
        run(_grow, piece.adjacency, balances, gains, p - 2 * q, grown, steps=piece.m * _GROWN**2)
        yield from (frozenset(row) - {-1} for row in grown[grown[:, 0] >= 0].tolist())
        k: Ratio | None = self.k
        while k and (blocked := route(piece, k, balances, self.deadline)[1]).any():
            yield from self._components(set(np.flatnonzero(blocked).tolist()))
            k = least_ratio(piece, balances, blocked)

    def _components(self, vertices: set[int]) -> Iterator[frozenset[int]]:
        while vertices:
            component = [vertices.pop()]
            for vertex in component:
                reached = vertices.intersection(self.neighbours[vertex])
                vertices -= reached
                component.extend(reached)
            yield frozenset(component)


@hot
def _grow(adjacency: Adjacency, balances: Ints, gains: Ints, capacity: int, grown: Ints) -> None:
    """Grow a set greedily from each vertex, and leave it in that vertex's row if it is broken.

    A vertex's gain is what taking it in would add to p·w(X) − capacity·|∂X|.
    """
    first, _, ends = adjacency
    is_inside = np.zeros(len(gains), np.int64)
    for start in range(len(gains)):
        vertex, size, excess = start if balances[start] > 0 else -1, 0, 0
        while vertex >= 0 and size < _GROWN and excess <= 0:
            grown[start, size], is_inside[vertex] = vertex, 1
            size, excess = size + 1, excess + gains[vertex]
            for at in range(first[vertex], first[vertex + 1]):
                gains[ends[at]] += 2 * capacity
            vertex = -1
            for member in grown[start, :size]:
                for other in ends[first[member] : first[member + 1]]:
                    if not is_inside[other] and (vertex < 0 or gains[other] > gains[vertex]):
                        vertex = other
        for member in grown[start, :size]:
            is_inside[member] = 0
            for at in range(first[member], first[member + 1]):
                gains[ends[at]] -= 2 * capacity
        if excess <= 0:
            grown[start, 0] = -1

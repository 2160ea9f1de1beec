"""Exact flow counts and polynomials: split the graph, plan every block, and then add up each."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...arguments import Deadline
from ...errors import TooLargeError
from ...graphs.indexed import IndexedGraph
from ...graphs.structure import depth_first_order, find_bridge, split
from ...pool import Workers
from ...progress import ProgressLine, is_watched
from .planning import Limits, plan
from .polynomial import FlowPolynomial
from .residues import FEWEST_BITS, Question, combine, interpolate
from .running import Gauge, potts_sums

__all__ = ["Counter"]

#: The most edges of a block that is counted: the work grows with at least their square.
_MAX_EDGES = 20_000


@dataclass(frozen=True)
class Counter:
    """Counts within these limits. A long count `is_shown` on a terminal."""

    limits: Limits = field(default_factory=Limits)
    deadline: Deadline = field(default_factory=Deadline)
    workers: Workers | None = None
    is_shown: bool = True

    def count(self, graph: IndexedGraph, k: int) -> int:
        """F(G; k)."""
        if k == 2:
            return int(not (graph.degrees % 2).any())
        if find_bridge(graph) is not None:
            return 0
        pieces, cycles = _pieces(graph)
        answers = self._answers([(piece, Question([k], _most_flows(piece, k))) for piece in pieces])
        return math.prod((combine(*answer) for answer in answers), start=(k - 1) ** cycles)

    def polynomial(self, graph: IndexedGraph) -> FlowPolynomial:
        """F(G; k) as a polynomial in k."""
        if find_bridge(graph) is not None:
            return FlowPolynomial((0,))
        pieces, cycles = _pieces(graph)
        product = [math.comb(cycles, i) * (-1) ** (cycles - i) for i in range(cycles + 1)]
        # The coefficients count sets of edges, with signs.
        questions = [(each, Question(range(1, each.m - each.n + 3), 2**each.m)) for each in pieces]
        for values, moduli in self._answers(questions):
            factor = [combine(remainders, moduli) for remainders in interpolate(values, moduli)]
            product = np.convolve(np.array(product, object), np.array(factor, object)).tolist()
        return FlowPolynomial(tuple(product))

    def _answers(
        self, questions: list[tuple[IndexedGraph, Question]]
    ) -> list[tuple[list[int], list[int]]]:
        """For each piece, F(G; k) in each lane, and the moduli."""
        answers = []
        with ProgressLine() as show:
            gauge = Gauge(self.deadline, show if self.is_shown and is_watched() else None)
            routes = [plan(*each, self.limits, gauge.poll) for each in questions]
            gauge.expect(sum(route.work for route in routes))
            for piece, question in questions:
                route = routes.pop(0)  # and its tables go when it is done
                lanes = question.lanes(moduli := question.moduli(route.bits))
                sums = zip(potts_sums(route, lanes, self.workers, gauge), *lanes, strict=True)
                values = [(-1) ** piece.m * total * pow(k, -piece.n, p) % p for total, k, p in sums]
                answers.append((values, moduli))
        return answers


def _pieces(graph: IndexedGraph) -> tuple[list[IndexedGraph], int]:
    """The pieces of a bridgeless graph that are not cycles, and the number that are."""
    pieces = list(split(graph).graphs())
    for piece in pieces:
        if piece.m > _MAX_EDGES:
            raise TooLargeError(
                f"a block of {piece.n:,} vertices and {piece.m:,} edges is past the limit for "
                f"counting, {_MAX_EDGES:,} edges"
            )
    return [piece for piece in pieces if piece.n > 1], sum(piece.n == 1 for piece in pieces)


def _most_flows(piece: IndexedGraph, k: int) -> int:
    """A bound: from the leaves of a tree to its root, each vertex chooses for its open edges."""
    if (crude := (k - 1) ** (piece.m - piece.n + 1)) < 2 ** (FEWEST_BITS - 2):  # one lane will do
        return int(crude)

    def choices() -> Iterator[int]:
        done = set()
        for vertex in reversed(depth_first_order(piece).tolist()):
            behind = sum(other in done for _, other, _ in piece.incidence[vertex])
            ahead = len(piece.incidence[vertex]) - behind
            # The ways to pass on an inflow that is not 0, as that of a single edge is; and 0.
            ways = ((k - 1) ** ahead - (-1) ** ahead) // k
            yield ways if behind == 1 else max(ways, ways + (-1) ** ahead)
            done.add(vertex)

    return math.prod(choices())

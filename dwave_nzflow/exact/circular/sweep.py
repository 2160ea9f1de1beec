"""Balances for narrow graphs, by a sweep that places one vertex at a time.

The *boundary* is the set of unplaced vertices that have a placed neighbour. All that the rest of
the graph needs to know of the balances chosen so far is a table. For each subset S of the boundary,
it holds the slack in Hoffman's condition of the tightest set that meets the boundary in S::

    the least, over sets X of placed vertices, of 2·(p − 2q)·cut + p·w(placed − X) − p·w(X)

Here cut counts the edges that have a placed end and exactly one end in X or S. Subsets are bit
masks, so reversing a table gives the table of the negated balances.
"""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...arguments import Deadline, Ratio
from ...compiled import hot, run
from ...graphs.adjacency import Ints, integers
from ...graphs.indexed import IndexedGraph
from ...graphs.structure import banded_order, no_flow
from ..counting.ordering import narrow_ordering
from .theory import largest_balance

__all__ = ["Sweep"]

#: The largest boundary that is swept.
_WIDEST = 14
#: The most vertices for which a narrow order is searched for, since that takes quadratic time.
_MOST_SEARCHED = 2_000
#: The most numbers held in the tables of one step, and in the record of all steps.
_MAX_ENTRIES = 2**24
#: The most tables kept. Comparing them all takes about a second, and cannot be interrupted.
_MAX_BEAM = 2**14


class _Step(NamedTuple):
    """How placing one vertex changes the boundary. A bit of 0 stands for "not on the old one"."""

    vertex: int
    bit: int  #: the vertex's bit in the old boundary
    old_bits: tuple[int, ...]  #: that of each vertex of the new boundary
    edges: tuple[int, ...]  #: the number of edges from the placed vertex to each of those


class Sweep:
    """A plan for sweeping one piece at any k.

    Attributes
    ----------
    width : int
        The size of the largest boundary.
    max_beam : int
        The most tables that `run` may be asked to keep, or 0 if the piece is too wide.
    """

    def __init__(self, piece: IndexedGraph, deadline: Deadline) -> None:
        self.degrees, self.deadline = piece.degrees.tolist(), deadline
        self.steps = _plan(piece, _order(piece, deadline))
        self.width = max(len(step.edges) for step in self.steps)
        entries_per_table = max(piece.n, max(self.degrees) << self.width)
        is_planned = len(self.steps) == piece.n
        self.max_beam = min(_MAX_BEAM, _MAX_ENTRIES // entries_per_table) if is_planned else 0

    def run(self, k: Ratio, beam: int) -> Ints | None:
        """Find the balances of a k-flow, keeping the `beam` tables with the most slack.

        If there are none, it raises NoFlowError, or returns None if the beam left a table out.
        """
        p, capacity = k.numerator, k.numerator - 2 * k.denominator
        tables, is_complete = np.zeros((1, 1), np.int64), True
        record = []
        for vertex, bit, old_bits, edges in self.steps:
            self.deadline.check()
            most = largest_balance(k, self.degrees[vertex])
            supply = np.arange(-p * most, p * most + 1, 2 * p)[:, None, None]
            subsets, cut = _subset_sums(old_bits), 2 * capacity * _subset_sums(edges)
            outside = tables.take(subsets, axis=1) + cut
            inside = tables.take(subsets + bit, axis=1) + cut[::-1]
            extended = np.minimum(outside + supply, inside - supply).reshape(-1, len(subsets))
            kept = _best(extended, beam + 1)
            if len(kept) > beam:
                kept, is_complete = kept[:beam], False
            if not len(kept):
                if is_complete:
                    raise no_flow(k, "no orientation meets Hoffman's cut condition")
                return None
            record.append((vertex, most, len(tables), kept))
            tables = extended[kept]

        balances, row = integers(len(self.steps)), 0
        for vertex, most, parents, kept in reversed(record):
            choice, row = divmod(int(kept[row]), parents)
            balances[vertex] = 2 * choice - most
        return balances


def _order(piece: IndexedGraph, deadline: Deadline) -> list[int]:
    """An order with a small boundary. It may stop short if the piece is too wide."""
    if piece.n <= _MOST_SEARCHED:
        return narrow_ordering(piece, _WIDEST + 1, deadline).vertices[::-1]
    return banded_order(piece)[::-1]


def _plan(piece: IndexedGraph, order: list[int]) -> list[_Step]:
    """The steps of a sweep, up to the first that makes the boundary too large."""
    first, _, ends = (array.tolist() for array in piece.adjacency)
    steps, placed = [], set()
    bits: dict[int, int] = {}
    for vertex in order:
        placed.add(vertex)
        ahead = Counter(v for v in ends[first[vertex] : first[vertex + 1]] if v not in placed)
        bit = bits.pop(vertex, 0)
        boundary = dict.fromkeys(ahead, 0) | bits
        edges = tuple(ahead[other] for other in boundary)
        steps.append(_Step(vertex, bit, tuple(boundary.values()), edges))
        if len(boundary) > _WIDEST:
            break
        bits = {other: 1 << i for i, other in enumerate(boundary)}
    return steps


@lru_cache(maxsize=512)
def _subset_sums(weights: tuple[int, ...]) -> Ints:
    """The sum of each subset of the weights, indexed by its bit mask."""
    sums = integers(1)
    for weight in weights:
        sums = np.concatenate([sums, sums + weight])
    return sums


def _best(tables: Ints, most: int) -> Ints:
    """The rows of up to `most` tables that are worth keeping, those with the most slack first."""
    order, kept = np.argsort(-tables.sum(axis=1), kind="stable"), integers(most)
    steps = len(order) * (min(most, len(order)) + tables.shape[1])
    return kept[: run(_keep_uncovered, tables, order, kept, steps=steps)]


@hot
def _keep_uncovered(tables: Ints, order: Ints, kept: Ints) -> int:
    """Fill `kept` with the rows that are feasible and that no earlier row covers, and count them.

    The first and last entries of a table are p·w(placed) and its negative, unless some set of
    placed vertices already breaks Hoffman's condition.
    """
    count, last = 0, tables.shape[1] - 1
    for row in order:
        if count < len(kept) and tables[row, 0] + tables[row, last] == 0:
            is_covered = False
            for i in range(count):
                if _covers(tables, kept[i], row, 0) or _covers(tables, kept[i], row, last):
                    is_covered = True
                    break
            if not is_covered:
                kept[count] = row
                count += 1
    return count


@hot
def _covers(tables: Ints, first: int, second: int, mirror: int) -> bool:
    """Whether one table, reversed if `mirror` has all bits set, is nowhere below another."""
    if tables[first, mirror] != tables[second, 0]:
        return False
    subset, size = 1, len(tables[0])
    while subset < size and tables[first, subset ^ mirror] >= tables[second, subset]:
        subset += 1
    return subset == size

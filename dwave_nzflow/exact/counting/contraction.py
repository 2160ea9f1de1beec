"""Counting by contraction along a path decomposition.

Writing conservation as a Fourier sum turns flows on edges into a Potts model on vertices:

    F(G; k) = k⁻ⁿ · Σ over colourings c of Π over edges uv of (k·[c(u) = c(v)] − 1).

Only the pattern of equal colours matters, so the table for w half-finished vertices has one entry
a partition of them into at most k blocks: about kʷ / k! entries, and never more than Bell's number.
"""

from collections import Counter
from functools import cached_property

import numpy as np
import scipy

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from .ordering import narrow_ordering
from .partitions import CACHED_ENTRIES, Partitions, Ranks, count_partitions
from .residues import Lanes

__all__ = ["Contraction"]

#: Bytes an entry at the widest step, for the index tables and again for each lane.
_BYTES = 24


class Contraction:
    """The plan for a connected loopless graph, with what it costs, at any k up to `largest_k`."""

    def __init__(
        self, graph: IndexedGraph, largest_k: int, lanes: int, max_memory: float, deadline: Deadline
    ) -> None:
        self.graph, self.largest_k, self.deadline = graph, largest_k, deadline
        self.order, self.width, self.cost = narrow_ordering(
            graph, largest_k, lanes, max_memory / (2 * _BYTES), deadline
        )
        entries = count_partitions(self.width, largest_k)
        self.shared_bytes = _BYTES * entries + 8 * self.width * min(entries, CACHED_ENTRIES)
        self.lane_bytes = _BYTES * entries

    @cached_property
    def partitions(self) -> Partitions:
        return Partitions(self.width, self.largest_k)

    def evaluate(self, lanes: Lanes) -> Ints:
        """F(G; k) mod p in each lane."""
        table = np.ones((1, len(lanes.p)), np.int64)
        frontier: list[int] = []
        waiting = self.graph.degrees.tolist()
        for vertex in self.order:
            self.deadline.check()
            edges = Counter(u for _, u, _ in self.graph.incidence[vertex] if u in frontier)
            for u, count in edges.items():
                waiting[u] -= count
                waiting[vertex] -= count
            finished = [u for u in edges if not waiting[u]]
            if finished:  # take that vertex's place, so that the table does not widen
                position = frontier.index(u := finished.pop())
                table = self._replace(table, len(frontier), position, edges.pop(u), lanes)
                frontier[position] = vertex
            else:
                table = np.repeat(table, self.partitions.children[len(frontier)], axis=0)
                frontier.append(vertex)
            for u, count in edges.items():
                ends = (
                    self.partitions.block_of(len(frontier), frontier.index(v)) for v in (u, vertex)
                )
                equal = np.flatnonzero(np.equal(*ends))
                table[equal] = table[equal] * lanes.power(1 - lanes.k, count) % lanes.p
            for u in finished + [vertex] * (not waiting[vertex]):
                table, _ = self._sum_out(table, len(frontier), frontier.index(u), lanes)
                frontier.remove(u)
        # Each edge has weighed 1 − k·[equal], which is minus its true weight.
        total = table[0] * lanes.power(lanes.k, -self.graph.n)
        return np.asarray((-1) ** self.graph.m * total % lanes.p)

    def _sum_out(self, table: Ints, width: int, position: int, lanes: Lanes) -> tuple[Ints, Ranks]:
        """Sum over one vertex's colour: that of some block, or any of the k − blocks unused.

        Returns the narrower table, and the removal table that leads to it.
        """
        blocks = self.partitions.blocks[width - 1]
        rows = self.partitions.removal(width, position)
        gather = scipy.sparse.csc_array(
            (np.ones(len(rows), np.int64), rows, np.arange(len(rows) + 1, dtype=np.int32)),
            shape=(2 * len(blocks), len(rows)),
        )
        sums = gather @ table
        del gather
        return (sums[::2] + sums[1::2] * (lanes.k - blocks[:, None])) % lanes.p, rows

    def _replace(self, table: Ints, width: int, position: int, edges: int, lanes: Lanes) -> Ints:
        """Sum out a vertex whose last `edges` edges go to a new one, which takes its position."""
        others, rows = self._sum_out(table, width, position, lanes)
        table *= lanes.power(1 - lanes.k, edges) - 1
        table += others[rows >> 1]
        table %= lanes.p
        return table

"""Many graphs in four flat arrays, so that one compiled call can work through them all."""

from typing import NamedTuple

import numpy as np

from .adjacency import Ints
from .indexed import IndexedGraph

__all__ = ["Batch"]


class Batch(NamedTuple):
    """Graph g has ``orders[g]`` vertices, and the edges from ``starts[g]`` up to ``starts[g + 1]``.

    Each graph numbers its vertices from 0. All four arrays are contiguous and of 64-bit integers,
    and the edges fill `tails` and `heads` exactly.
    """

    orders: Ints
    starts: Ints
    tails: Ints
    heads: Ints

    @classmethod
    def of(cls, graph: IndexedGraph) -> "Batch":
        """The batch of one graph."""
        ends = (np.ascontiguousarray(end, np.int64) for end in (graph.tails, graph.heads))
        return cls(np.array([graph.n]), np.array([0, graph.m]), *ends)

    def span(self, index: int) -> slice:
        """Where one graph's edges are."""
        return slice(self.starts[index], self.starts[index + 1])

    def graph(self, index: int) -> IndexedGraph:
        """One of the graphs."""
        span = self.span(index)
        return IndexedGraph.from_arrays(int(self.orders[index]), self.tails[span], self.heads[span])

    def union(self, edges: Ints) -> IndexedGraph:
        """The graphs side by side as one graph, with only these of their edges."""
        offsets = np.repeat(np.cumsum(self.orders) - self.orders, np.diff(self.starts))[edges]
        tails, heads = self.tails[edges] + offsets, self.heads[edges] + offsets
        return IndexedGraph.from_arrays(int(self.orders.sum()), tails, heads)

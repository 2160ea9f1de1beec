"""Counting by subset convolution, in O(n²·2ⁿ) however dense the graph is.

A colouring in the Potts sum is a split of the vertices into k sets, each of
which weighs (1 − k) to the number of edges inside it. The sum is thus a k-th power in the algebra
of subsets, which a ranked Möbius transform makes pointwise (Björklund, Husfeldt, Kaski, Koivisto).
"""

import math
from collections.abc import Iterator

import numpy as np

from ...graphs.indexed import IndexedGraph
from .residues import FEWEST_BITS, Lanes, Question
from .slices import Colours, Poll

__all__ = ["SubsetConvolution"]

#: The work in one lane, for each n²·2ⁿ and for each edge.
_WORK, _EDGE_WORK = 8, 2_000
#: Wider batches of lanes than fit in this many bytes are no faster.
_BATCH_BYTES = 2**27
#: The sums over all subsets must stay within 64 bits.
_MOST_VERTICES = 32


class SubsetConvolution:
    """A `Route` in a single slice, for a loopless graph. Its work is endless if it does not fit."""

    bits, num_fixed = FEWEST_BITS, 0

    def __init__(self, graph: IndexedGraph, question: Question, max_memory: float) -> None:
        self.graph = graph
        self.fixed_edges: list[tuple[int, int]] = []
        n, lanes = min(graph.n, _MOST_VERTICES), question.num_lanes(self.bits)
        room, lane_bytes = max_memory - 32 * 2**n, 8 * (2 * n + 6) * 2**n
        self.batch = max(1, int(min(room, _BATCH_BYTES) // lane_bytes))
        fits = lane_bytes <= room and n == graph.n
        self.work = (
            float(lanes * (_WORK * n**2 * 2**n + _EDGE_WORK * graph.m)) if fits else math.inf
        )

    def sums(self, slices: list[Colours], lanes: Lanes, poll: Poll) -> Iterator[list[int]]:
        """As for a `Route`."""
        n, k, p = self.graph.n, lanes.powers(lanes.k, 1), np.array(lanes.p)
        subsets = np.arange(2**n)
        sizes = np.bitwise_count(subsets)
        inside = np.zeros_like(subsets)
        for tail, head in self.graph.pairs:
            inside += subsets >> tail & subsets >> head & 1
        weights = np.array([lanes.clashes(edges) for edges in range(self.graph.m + 1)])

        # g[j, S] is the total weight of the j-element subsets of S.
        g = np.zeros((n + 1, 2**n, len(p)), np.int64)
        g[sizes, subsets] = weights[inside]
        for bit in range(n):
            poll()
            halves = g.reshape(-1, 2, 2**bit * len(p))
            halves[:, 1] += halves[:, 0]
        g %= p

        # h = gᵏ as a power series in j, by the recurrence that g·h' = k·g'·h gives.
        h = [g[0]]
        for j in range(1, n + 1):
            plain = weighted = np.zeros_like(g[0])
            for i in range(j, 0, -1):
                poll()
                plain = plain + g[i] * h[j - i] % p
                weighted = weighted + plain  # term i is added i times
            factor = (k + 1) * lanes.powers([j] * len(p), -1) % p
            h.append((weighted % p * factor - plain) % p)

        yield (np.where((n - sizes) % 2, -1, 1) @ h[n]).tolist()

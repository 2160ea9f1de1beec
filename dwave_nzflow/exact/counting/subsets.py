"""Counting by subset convolution, in O(n²·2ⁿ) however dense the graph is.

A colouring in the Potts sum (see `contraction`) is a split of the vertices into k sets, each of
which weighs (1 − k) to the number of edges inside it. The sum is thus a k-th power in the algebra
of subsets, which a ranked Möbius transform makes pointwise (Björklund, Husfeldt, Kaski, Koivisto).
"""

import numpy as np

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from .residues import Lanes

__all__ = ["SubsetConvolution"]


class SubsetConvolution:
    """The plan for a loopless graph, with what it costs."""

    def __init__(self, graph: IndexedGraph, deadline: Deadline) -> None:
        self.graph, self.deadline = graph, deadline
        self.cost = graph.n**2 * 2**graph.n // 4
        self.shared_bytes = 32 * 2**graph.n
        self.lane_bytes = 8 * (2 * graph.n + 6) * 2**graph.n

    def evaluate(self, lanes: Lanes) -> Ints:
        """F(G; k) mod p in each lane."""
        n, (k, p) = self.graph.n, lanes
        subsets = np.arange(2**n)
        sizes = np.bitwise_count(subsets)
        inside = np.zeros_like(subsets)
        for tail, head in self.graph.pairs:
            inside += subsets >> tail & subsets >> head & 1
        weights = np.array([lanes.power(1 - k, edges) for edges in range(self.graph.m + 1)])

        # g[j, S] is the total weight of the j-element subsets of S.
        g = np.zeros((n + 1, 2**n, len(p)), np.int64)
        g[sizes, subsets] = weights[inside]
        for bit in range(n):
            halves = g.reshape(-1, 2, 2**bit * len(p))
            halves[:, 1] += halves[:, 0]
        g %= p

        # h = gᵏ as a power series in j, by the recurrence that g·h' = k·g'·h gives.
        h = [g[0]]
        for j in range(1, n + 1):
            plain = weighted = np.zeros_like(g[0])
            for i in range(j, 0, -1):
                self.deadline.check()
                plain = plain + g[i] * h[j - i] % p
                weighted = weighted + plain  # term i is added i times
            factor = (k + 1) * lanes.power(np.full_like(p, j), -1) % p
            h.append((weighted % p * factor - plain) % p)

        total = np.where((n - sizes) % 2, -1, 1) @ h[n] % p
        return np.asarray((-1) ** self.graph.m * total * lanes.power(k, -n) % p)

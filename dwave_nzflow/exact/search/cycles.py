"""Contract the short cycles of a graph, which changes nothing about whether it has a k-flow.

Whatever flows into a cycle with fewer than k edges can be passed round it. Adding the same amount
to all of its edges is then still free, and each edge rules out only one of the k amounts. So a
flow on the contracted graph extends to the whole. Contraction makes new short cycles, and a dense
part soon collapses to a point, by way of fewer than two of its edges for each vertex.
"""

from typing import NamedTuple

import numpy as np

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from .group import along, minus, plus

__all__ = ["ShortCycles"]

#: A contraction is used if it leaves at most this share of the edges, which bounds the recursion.
_WORTH_CONTRACTING = 0.9


class _Cycle(NamedTuple):
    """Dart i leads from cluster i to the next. A cluster is named by its root."""

    clusters: list[int]
    darts: list[int]
    root: int  #: the cluster that took in the others


class ShortCycles:
    """The contraction of digons, and from k = 4 on of triangles, until none is left.

    It takes O(m log m) steps besides the look for triangles. `quotient` is what remains, and
    `kept` lists its edges.
    """

    def __init__(self, graph: IndexedGraph, k: int, deadline: Deadline) -> None:
        self.graph, self.k = graph, k
        self._parents = list(range(graph.n))
        self._weights = graph.degrees.tolist()
        self._cycles: list[_Cycle] = []
        #: For each cluster, the dart to each of its neighbours. These form no short cycle.
        self._exits: list[dict[int, int]] = [{} for _ in range(graph.n)]
        waiting = list(range(graph.m))
        while waiting:
            deadline.check()
            waiting += self._insert(waiting.pop())
        darts = (dart for exits in self._exits for dart in exits.values())
        self.kept = sorted(dart >> 1 for dart in darts if not dart & 1)
        self.quotient = IndexedGraph.from_pairs([self._clusters(edge) for edge in self.kept])
        self.is_worthwhile = self.quotient.m <= _WORTH_CONTRACTING * graph.m

    def expand(self, flow: Ints, deadline: Deadline) -> Ints:
        """Extend a flow on the quotient to the whole graph. This uses the contraction up."""
        k, values = self.k, [1] * self.graph.m
        for edge, value in zip(self.kept, flow.tolist(), strict=True):
            values[edge] = value
        for cycle in self._cycles:
            for dart in cycle.darts:
                values[dart >> 1] = 0
        inflow = [0] * self.graph.n  # into each vertex and all that it has taken in
        for edge, value in enumerate(values):
            deadline.check()
            self._carry(inflow, edge, value)
        for clusters, darts, root in reversed(self._cycles):
            deadline.check()
            for cluster in set(clusters) - {root}:
                self._parents[cluster] = cluster
                inflow[root] = plus(k, inflow[root], minus(k, inflow[cluster]))
            amounts = [0]
            for cluster in clusters[1:]:
                amounts.append(plus(k, amounts[-1], inflow[cluster]))
            spare = minus(k, min(set(range(k)) - set(amounts)))
            for dart, amount in zip(darts, amounts, strict=True):
                values[dart >> 1] = along(k, dart, plus(k, amount, spare))
                self._carry(inflow, dart >> 1, values[dart >> 1])
        return np.array(values, np.int64)

    def _insert(self, edge: int) -> list[int]:
        """Add an edge, or contract the cycle that it closes. Returns the edges to add again."""
        (tail, head), exits = self._clusters(edge), self._exits
        if tail == head:
            return []
        if tail in exits[head]:
            return self._contract([tail, head], [2 * edge, exits[head][tail]])
        if self.k > 3 and (common := exits[tail].keys() & exits[head].keys()):
            apex = min(common)
            darts = [2 * edge, exits[head][apex], exits[apex][tail]]
            return self._contract([tail, head, apex], darts)
        exits[tail][head], exits[head][tail] = 2 * edge, 2 * edge + 1
        return []

    def _contract(self, clusters: list[int], darts: list[int]) -> list[int]:
        root = max(clusters, key=self._weights.__getitem__)
        self._cycles.append(_Cycle(clusters, darts, root))
        loose = []
        for cluster in set(clusters) - {root}:
            self._parents[cluster] = root
            self._weights[root] += self._weights[cluster]
            while self._exits[cluster]:
                neighbour, dart = self._exits[cluster].popitem()
                del self._exits[neighbour][cluster]
                loose.append(dart >> 1)
        return loose

    def _clusters(self, edge: int) -> tuple[int, int]:
        tail, head = self.graph.pairs[edge]
        return self._ancestors(tail)[-1], self._ancestors(head)[-1]

    def _ancestors(self, vertex: int) -> list[int]:
        """The vertex, and in turn each that has taken it in. There are at most log m of them."""
        line = [vertex]
        while self._parents[line[-1]] != line[-1]:
            line.append(self._parents[line[-1]])
        return line

    def _carry(self, inflow: list[int], edge: int, value: int) -> None:
        for end, amount in zip(self.graph.pairs[edge], (minus(self.k, value), value), strict=True):
            for vertex in self._ancestors(end):
                inflow[vertex] = plus(self.k, inflow[vertex], amount)

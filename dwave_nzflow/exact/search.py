"""Local search over circulations: fast when flows are plentiful, and no proof when it fails."""

import random
from typing import TypeAlias

import numpy as np

from ..arguments import Deadline
from ..graphs.indexed import IndexedGraph, Ints
from .group import Group

__all__ = ["CirculationSearch"]

#: ``(edge, vertex, σ)``: an edge, the vertex at its far end, and +1 if it is walked forwards.
Step: TypeAlias = tuple[int, int, int]


class CirculationSearch:
    """Repairs the zero edges of a circulation on a bridgeless graph, one cycle at a time.

    Adding the same amount all round a cycle keeps conservation. A short cycle through a zero edge
    that zeroes no other edge nearly always exists; when none does, the zero is moved elsewhere.
    On a cubic graph at k = 4 these cycles are the Kempe chains of a 3-edge-colouring.
    """

    def __init__(self, graph: IndexedGraph, k: int, rng: random.Random) -> None:
        self.graph, self.group, self.rng = graph, Group(k), rng
        self.values = [0] * graph.m
        self.suspects = list(range(graph.m))  # every zero edge is among these
        rng.shuffle(self.suspects)

    def run(self, patience: int, deadline: Deadline) -> Ints | None:
        """Carry on to a flow's residues, or until `patience` repairs fail without progress."""
        amounts = list(range(1, self.group.order))
        fewest, failures = len(self.suspects), 0
        while self.suspects:
            edge = self.suspects[-1]
            if self.values[edge]:
                self.suspects.pop()
                if len(self.suspects) < fewest:
                    fewest, failures = len(self.suspects), 0
                continue
            deadline.check()
            self.rng.shuffle(amounts)
            if not any(self._push(edge, amount, force=False) for amount in amounts):
                if failures == patience:
                    return None
                failures += 1
                self._push(edge, amounts[0], force=True)
        return self.group.residues(self.graph, np.array(self.values, np.int64))

    def _push(self, edge: int, amount: int, force: bool) -> bool:
        """Send `amount` along a zero edge and back by another way, if there is one."""
        path = self._way_back(edge, amount, force)
        if path is None:
            return False
        self.values[edge] = amount
        plus = {sign: self.group.sums[self.group.signed(sign, amount)] for sign in (1, -1)}
        for link, sign in path:
            self.values[link] = plus[sign][self.values[link]]
            if not self.values[link]:
                self.suspects.append(link)
        return True

    def _way_back(self, edge: int, amount: int, force: bool) -> list[tuple[int, int]] | None:
        """A path from the edge's head to its tail, as ``(edge, σ)``, searched from both ends.

        It avoids edges that `amount` would zero, unless `force` is set and it is walled in.
        """
        values, incidence = self.values, self.graph.incidence
        tail, head = self.graph.pairs[edge]
        trees: list[dict[int, Step | None]] = [{head: None}, {tail: None}]
        fronts = [[head], [tail]]
        breached, negative = False, self.group.signed(-1, amount)
        while True:
            if not force and not all(fronts):
                return None
            # Grow the smaller front.
            # Cross walls once when one side is shut in, then only when both are.
            side = len(fronts[1]) < len(fronts[0])
            breach = not fronts[side]
            if breach and breached and fronts[not side]:
                side, breach = not side, False
            tree, opposite = trees[side], trees[not side]
            # Indexed by σ: the value that an edge must not have if this side is to cross it.
            fatal = (0, amount, negative) if side else (0, negative, amount)
            if breach:
                fronts[side] = self.rng.sample(list(tree), len(tree))
                fatal, breached = (-1, -1, -1), True
            front = []
            for vertex in fronts[side]:
                for link, other, sign in incidence[vertex]:
                    if other not in tree and values[link] != fatal[sign] and link != edge:
                        tree[other] = (link, vertex, sign)
                        if other in opposite:
                            return _join(trees, other)
                        front.append(other)
            fronts[side] = front


def _join(trees: list[dict[int, Step | None]], meeting: int) -> list[tuple[int, int]]:
    """The edges from the first tree's root to the second's, by way of a vertex in both."""
    path = []
    for tree, direction in zip(trees, (1, -1), strict=True):
        step = tree[meeting]
        while step:
            link, vertex, sign = step
            path.append((link, direction * sign))
            step = tree[vertex]
    return path

"""Splitting off: pair the edges at each vertex until three or none are left, and make no bridge.

A pair becomes a vertex of degree 2, so a flow of the result is a flow of the graph. By Fleischner's
lemma an edge at a vertex of degree 4 or more always has a partner that makes no bridge.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..arguments import Deadline
from .adjacency import Ints
from .indexed import IndexedGraph
from .structure import spanning_edges

__all__ = ["split_off"]

#: Odd, and near 2³² over the golden ratio: multiplying by it scatters consecutive numbers.
_SCATTER = 2_654_435_761


def split_off(graph: IndexedGraph) -> IndexedGraph:
    """The same edges on more vertices, none of a degree above 3. Each block must lie apart.

    Only the few edges that keep the blocks bridgeless need a search before they are paired.
    """
    darts = np.concatenate([2 * graph.links, 2 * graph.links + 1])
    # Pairing neighbours would leave long rings, round which an annealer's defects travel slowly.
    darts = darts[np.argsort(_scattered(darts), kind="stable")]
    is_needed = spanning_edges(graph)[darts >> 1]
    trails = _Trails(graph)
    for dart in darts[~is_needed].tolist():
        trails.add(dart, pair=True)
    for dart in darts[is_needed].tolist():
        trails.add(dart, pair=False)
    deadline = Deadline.current()
    for vertex in range(graph.n):
        deadline.check()
        trails.reduce(vertex)
    ends = np.array(trails.vertex, np.int64).reshape(-1, 2).T.copy()
    return IndexedGraph.from_arrays(len(trails.darts), *ends)


def _scattered(numbers: Ints) -> Ints:
    mixed = numbers.astype(np.uint32) * np.uint32(_SCATTER)
    return np.asarray((mixed ^ mixed >> 15) * np.uint32(_SCATTER), np.int64)


class _Trails:
    """The graph in which each trail of paired edges is one edge. Darts are as in `Adjacency`."""

    def __init__(self, graph: IndexedGraph) -> None:
        #: The vertex of each dart, and the dart at the other end of its trail.
        self.vertex: list[int] = np.stack([graph.tails, graph.heads], axis=1).ravel().tolist()
        self.far = [dart ^ 1 for dart in range(2 * graph.m)]
        #: The darts at each vertex that are not yet paired.
        self.darts: list[list[int]] = [[] for _ in range(graph.n)]

    def add(self, dart: int, pair: bool) -> None:
        """Put a dart at its vertex, or `pair` it with one that waits there."""
        waiting = self.darts[self.vertex[dart]]
        if pair and waiting:
            self._join(self._detach(waiting.pop(), dart))
        else:
            waiting.append(dart)

    def reduce(self, vertex: int) -> None:
        """Pair the darts at a vertex until three or none are left."""
        darts = self.darts[vertex]
        while len(darts) > 3 or len(darts) == 2:
            pair = self._detach(darts.pop(), darts.pop())
            for other in range(len(darts)):
                if not self._has_bridge(pair, vertex):
                    break
                ours, theirs = self.darts[pair][1], darts[other]
                self.darts[pair][1], darts[other] = theirs, ours
                self.vertex[theirs], self.vertex[ours] = pair, vertex
            self._join(pair)

    def _detach(self, first: int, second: int) -> int:
        """Move two darts to a new vertex."""
        self.vertex[first] = self.vertex[second] = len(self.darts)
        self.darts.append([first, second])
        return self.vertex[first]

    def _join(self, pair: int) -> None:
        """Make one trail of the two at a vertex of degree 2."""
        first, second = (self.far[dart] for dart in self.darts[pair])
        self.far[first], self.far[second] = second, first

    def _has_bridge(self, source: int, sink: int) -> bool:
        """Whether a path joins two vertices, but no second one that shares no edge with it."""
        first = self._path(source, sink, set())
        return first is not None and self._path(source, sink, first) is None

    def _path(self, source: int, sink: int, used: set[int]) -> set[int] | None:
        """The darts of a path that follows no `used` dart. It is searched for from both ends."""
        far, ahead, behind = self.far, {source: -1}, {sink: -1}
        searches = (
            self._search(ahead, lambda dart: dart not in used),
            self._search(behind, lambda dart: far[dart] not in used),
        )
        for reached in zip(*searches, strict=False):
            for middle in reached:
                if middle in ahead and middle in behind:
                    rest = (far[dart] for dart in self._back(behind, middle))
                    return {*self._back(ahead, middle), *rest}
        return None

    def _search(self, entry: dict[int, int], is_open: Callable[[int], bool]) -> Iterator[int]:
        """Breadth first, a dart at a time. `entry` gets the dart that led to each vertex."""
        queue = list(entry)
        for vertex in queue:
            for dart in self.darts[vertex]:
                other = self.vertex[self.far[dart]]
                if other not in entry and is_open(dart):
                    entry[other] = dart
                    queue.append(other)
                yield other

    def _back(self, entry: dict[int, int], vertex: int) -> Iterator[int]:
        while (dart := entry[vertex]) >= 0:
            yield dart
            vertex = self.vertex[dart]

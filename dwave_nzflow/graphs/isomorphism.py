"""Sorting many small multigraphs into isomorphism classes."""

from collections import defaultdict
from typing import TypeAlias

import networkx as nx
import numpy as np

from .indexed import IndexedGraph, Ints

__all__ = ["IsomorphismClasses", "side_by_side"]

_Pairs: TypeAlias = tuple[tuple[int, int], ...]

#: A graph with more edges is a class by itself, unless another lists its edges in the same way.
_MOST_EDGES = 100


def side_by_side(graphs: list[Ints]) -> tuple[IndexedGraph, Ints]:
    """Return the disjoint union of some graphs, each given as rows of tail and head.

    Graph i has the edges from ``starts[i]`` up to ``starts[i + 1]``, and `starts` is returned too.
    """
    n, rows = 0, [np.zeros((0, 2), np.int64)]
    for pairs in graphs:
        rows.append(pairs - pairs.min() + n)
        n = int(rows[-1].max()) + 1
    tails, heads = np.vstack(rows).T.copy()
    return IndexedGraph.from_arrays(n, tails, heads), np.cumsum([0, *map(len, graphs)])


class IsomorphismClasses:
    """The classes of the graphs that have been added. The first of each class represents it."""

    def __init__(self) -> None:
        self._representatives: list[_Pairs] = []
        self._by_invariant: dict[object, list[tuple[int, nx.MultiGraph]]] = defaultdict(list)
        self._answers: dict[_Pairs, tuple[int, Ints]] = {}

    def add(self, edges: list[tuple[int, int]]) -> tuple[int, Ints]:
        """Return a graph's class, and for each of its edges the representative's matching dart."""
        numbers: dict[int, int] = {}
        pairs = tuple(
            (numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers)))
            for u, v in edges
        )
        if pairs not in self._answers:
            self._answers[pairs] = self._classified(pairs)
        return self._answers[pairs]

    def side_by_side(self) -> tuple[IndexedGraph, Ints]:
        """Return the representatives as one graph, as the function of that name does."""
        return side_by_side([np.array(pairs, np.int64) for pairs in self._representatives])

    def _classified(self, pairs: _Pairs) -> tuple[int, Ints]:
        if len(pairs) <= _MOST_EDGES:
            G = nx.MultiGraph(list(pairs))
            profiles = _distance_profiles(G)
            nx.set_node_attributes(G, profiles, "profile")
            alike = self._by_invariant[tuple(sorted(profiles.values()))]
            for number, other in alike:
                if mapping := nx.vf2pp_isomorphism(G, other, node_label="profile"):
                    return number, _matching_darts(pairs, mapping, self._representatives[number])
            alike.append((len(self._representatives), G))
        self._representatives.append(pairs)
        return len(self._representatives) - 1, 2 * np.arange(len(pairs))


def _distance_profiles(G: nx.MultiGraph) -> dict[int, tuple[int, ...]]:
    """Return for each vertex its degree, and the number of vertices at each distance from it."""
    neighbours = {vertex: set(G[vertex]) for vertex in G}
    profiles = {}
    for source, degree in G.degree:
        seen, layer, counts = {source}, {source}, [degree]
        while layer := set().union(*map(neighbours.__getitem__, layer)) - seen:
            seen |= layer
            counts.append(len(layer))
        profiles[source] = tuple(counts)
    return profiles


def _matching_darts(pairs: _Pairs, mapping: dict[int, int], image: _Pairs) -> Ints:
    """Extend an isomorphism of vertices to the edges. Parallel edges are matched in any order."""
    unused = defaultdict(list)
    for edge, pair in enumerate(image):
        unused[frozenset(pair)].append(edge)
    edges = (unused[frozenset((mapping[u], mapping[v]))].pop() for u, v in pairs)
    return np.array(
        [2 * e + (image[e][0] != mapping[u]) for e, (u, _) in zip(edges, pairs, strict=True)]
    )

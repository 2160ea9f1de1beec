"""The one graph representation used inside the package: arrays of tails and heads."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray

__all__ = ["Edge", "IndexedGraph", "Ints", "index_graph"]

#: ``(u, v)``, or ``(u, v, key)`` in a multigraph.
Edge: TypeAlias = tuple[Any, ...]
Ints: TypeAlias = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class IndexedGraph:
    """An oriented multigraph on vertices 0…n−1, whose edge e runs from tails[e] to heads[e].

    `nodes` and `edges` hold the caller's names for the vertices and edges, in the same order.
    """

    nodes: Sequence[Hashable]
    edges: Sequence[Edge]
    tails: Ints
    heads: Ints
    directed: bool = False

    @classmethod
    def from_pairs(cls, pairs: Sequence[tuple[int, int]]) -> "IndexedGraph":
        """The graph on the vertices that `pairs` mention, numbered afresh."""
        nodes, ends = np.unique(pairs, return_inverse=True)
        return cls(nodes.tolist(), pairs, ends[:, 0], ends[:, 1])

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.nodes)

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.edges)

    @cached_property
    def links(self) -> Ints:
        """The edges that are not loops: only these take part in conservation."""
        return np.flatnonzero(self.tails != self.heads)

    @cached_property
    def degrees(self) -> Ints:
        """The degree of each vertex, loops aside."""
        ends = np.concatenate([self.tails[self.links], self.heads[self.links]])
        return np.bincount(ends, minlength=self.n)

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """The tail and head of each edge, as Python ints."""
        return list(zip(self.tails.tolist(), self.heads.tolist(), strict=True))

    @cached_property
    def incidence(self) -> list[list[tuple[int, int, int]]]:
        """For each vertex, ``(edge, other end, σ)`` per link: σ is +1 at a tail, −1 at a head."""
        incidence: list[list[tuple[int, int, int]]] = [[] for _ in self.nodes]
        for edge, (tail, head) in enumerate(self.pairs):
            if tail != head:
                incidence[tail].append((edge, head, 1))
                incidence[head].append((edge, tail, -1))
        return incidence


def index_graph(G: nx.Graph) -> IndexedGraph:
    """Index a NetworkX graph of any of the four classes, in the order that it lists itself."""
    if not isinstance(G, nx.Graph):
        raise TypeError(f"G must be a NetworkX graph, not {type(G).__name__}")
    index = {node: i for i, node in enumerate(G)}
    edges = list(iter(G.edges))  # iter() spares the view a pass to count itself
    tails, heads = (
        np.fromiter([index[edge[end]] for edge in edges], np.int64, len(edges)) for end in (0, 1)
    )
    return IndexedGraph(list(index), edges, tails, heads, G.is_directed())

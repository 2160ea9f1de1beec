"""The one graph representation used inside the package: arrays of tails and heads."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from operator import itemgetter
from typing import Any, TypeAlias, TypeVar

import networkx as nx
import numpy as np

from ..compiled import run
from .adjacency import Adjacency, Ints, fill_adjacency

__all__ = ["Edge", "IndexedGraph", "Ints", "cached_per_graph", "index_graph"]

_T = TypeVar("_T")

#: ``(u, v)``, or ``(u, v, key)`` in a multigraph.
Edge: TypeAlias = tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class _Pairs(Sequence[Edge]):
    """The ends of each edge, as tuples that are made only when they are asked for."""

    tails: Ints
    heads: Ints

    def __len__(self) -> int:
        return len(self.tails)

    def __getitem__(self, edge: Any) -> Any:
        return int(self.tails[edge]), int(self.heads[edge])

    def __iter__(self) -> Iterator[Edge]:
        return zip(self.tails.tolist(), self.heads.tolist(), strict=True)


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
        nodes, ends = np.unique(np.array(pairs, np.int64).reshape(-1, 2).T, return_inverse=True)
        return cls(nodes.tolist(), pairs, ends[0], ends[1])

    @classmethod
    def from_arrays(cls, n: int, tails: Ints, heads: Ints) -> "IndexedGraph":
        """The graph whose vertices are named by their numbers, and its edges by their ends."""
        return cls(range(n), _Pairs(tails, heads), tails, heads)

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
    def adjacency(self) -> Adjacency:
        """The links at each vertex, for hot loops."""
        adjacency = Adjacency.room(self.n, self.m)
        run(fill_adjacency, adjacency, self.n, self.tails, self.heads, steps=3 * self.m + self.n)
        return adjacency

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


def cached_per_graph(function: Callable[[IndexedGraph], _T]) -> Callable[[IndexedGraph], _T]:
    """Keep a function's result with the graph, as `cached_property` would for a method."""

    @wraps(function)
    def cached(graph: IndexedGraph) -> _T:
        if function.__name__ not in vars(graph):
            vars(graph)[function.__name__] = function(graph)
        result: _T = vars(graph)[function.__name__]
        return result

    return cached


def index_graph(G: nx.Graph) -> IndexedGraph:
    """Index a NetworkX graph of any of the four classes, in the order that it lists itself."""
    if not isinstance(G, nx.Graph):
        raise TypeError(f"G must be a NetworkX graph, not {type(G).__name__}")
    nodes = list(G)
    edges = list(iter(G.edges))  # iter() spares the view a pass to count itself
    ends = [map(itemgetter(end), edges) for end in (0, 1)]
    if not all(type(node) is int and node == i for i, node in enumerate(nodes)):
        index = {node: i for i, node in enumerate(nodes)}
        ends = [map(index.__getitem__, end) for end in ends]
    tails, heads = (np.fromiter(end, np.int64, len(edges)) for end in ends)
    return IndexedGraph(nodes, edges, tails, heads, G.is_directed())

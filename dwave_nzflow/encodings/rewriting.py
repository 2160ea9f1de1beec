"""The graph that a model is written on, and the rewritings that lead to it from the caller's.

docs/rewriting.md proves which flows each of them keeps.
"""

from typing import NamedTuple

import numpy as np

from ..graphs.flows import outflow
from ..graphs.indexed import IndexedGraph, Ints, cached_per_graph
from ..graphs.pieces import cut_graph
from ..graphs.splitting import split_off
from ..graphs.structure import split

__all__ = ["RewrittenGraph", "in_series", "split_to_cubic", "split_within_pieces", "with_trees"]


class RewrittenGraph(NamedTuple):
    """Edge e of the caller's graph has ``signs[e]`` times the value of edge ``carriers[e]`` here.

    Earlier releases pickled only the first two fields.
    """

    graph: IndexedGraph
    signs: Ints
    carriers: Ints | slice = slice(None)
    #: So many edges at the end carry none of the caller's. They join the parts of one vertex.
    inner: int = 0

    @classmethod
    def of(cls, graph: IndexedGraph) -> "RewrittenGraph":
        """The graph as it is."""
        return cls(graph, np.ones(graph.m, np.int64))

    def then(self, later: "RewrittenGraph") -> "RewrittenGraph":
        """The result of this rewriting, and of a `later` one of its graph."""
        carriers = np.arange(later.graph.m)[later.carriers][self.carriers]
        signs = self.signs * later.signs[self.carriers]
        return RewrittenGraph(later.graph, signs, carriers, self.inner + later.inner)

    @property
    def loads(self) -> Ints:
        """How many of the caller's edges each edge carries."""
        return np.bincount(np.arange(self.graph.m)[self.carriers], minlength=self.graph.m)

    def first_dart(self, graph: IndexedGraph, vertex: int | None) -> int | None:
        """Return the dart here that stands for the first edge at a vertex of the old `graph`."""
        for edge, _, sigma in graph.incidence[vertex][:1] if vertex is not None else ():
            carrier = np.arange(self.graph.m)[self.carriers][edge]
            return int(2 * carrier + (sigma * self.signs[edge] <= 0))
        return None

    def restrict(self, values: Ints) -> Ints:
        """The caller's edges' values, from rows of values here."""
        return self.signs * values[:, self.carriers]

    def extend(self, flows: Ints, modulus: int) -> Ints:
        """The rows of residues here that `restrict` takes to the caller's `flows`."""
        values = np.zeros((len(flows), self.graph.m), np.int64)
        values[:, self.carriers] = np.where(self.signs, self.signs * flows % modulus, 1)
        surplus, pairs = outflow(self.graph, values), self.graph.pairs
        for edge in range(self.graph.m - self.inner, self.graph.m):  # along each path in turn
            tail, head = pairs[edge]
            due = (-surplus[:, tail] if tail < head else surplus[:, head]) % modulus
            has_twin = pairs[edge + 1 : edge + 2] == [(tail, head)]  # and neither may be zero
            values[:, edge] = value = 1 + (due == 1) if has_twin else due
            surplus[:, tail] += value
            surplus[:, head] -= value
        return values


@cached_per_graph
def in_series(graph: IndexedGraph) -> RewrittenGraph:
    """Pull the blocks apart, and make one edge of each path through vertices of degree 2.

    Each edge takes the place and the direction of the first that it carries, so a graph that is
    one block without such a path stays as it is.
    """
    batch, carriers, signs = split(graph)
    _, firsts = np.unique(carriers, return_index=True)
    order = np.argsort(firsts)
    pieces, turns = batch.union(order), signs[firsts]
    ends = np.array([pieces.tails, pieces.heads])
    ends = np.where(turns[order] > 0, ends, ends[::-1])
    return RewrittenGraph(
        IndexedGraph.from_arrays(pieces.n, *ends),
        signs * turns[carriers],
        np.argsort(order)[carriers],
    )


def split_to_cubic(graph: IndexedGraph) -> RewrittenGraph:
    """Split edges off until only cubic vertices are left. All closed trails share one loop."""
    blocks = in_series(graph)
    return _with_one_loop(blocks.then(in_series(split_off(blocks.graph))))


@cached_per_graph
def split_within_pieces(graph: IndexedGraph) -> RewrittenGraph:
    """As `split_to_cubic`, but choose the pairs of edges within each piece of the graph by itself.

    A graph whose pieces have no bridge has none. So no search has to cross a small cut, and a ring
    of many pieces takes linear time.
    """
    blocks = in_series(graph)
    cut = cut_graph(blocks.graph)
    paired = split_off(cut.graph)
    vertices = np.stack([paired.tails, paired.heads], axis=1).ravel()[cut.darts]
    whole = IndexedGraph.from_arrays(paired.n, *vertices.reshape(-1, 2).T.copy())
    return _with_one_loop(blocks.then(in_series(whole)))


def _with_one_loop(cubic: RewrittenGraph) -> RewrittenGraph:
    """Let all the loops of a rewritten graph share the first of them."""
    links, loops = cubic.graph.links, np.flatnonzero(cubic.graph.tails == cubic.graph.heads)
    kept, carriers = np.append(links, loops[:1]), np.full(cubic.graph.m, len(links))
    carriers[links] = np.arange(len(links))
    pairs = np.array([cubic.graph.tails[kept], cubic.graph.heads[kept]])
    vertices, ends = np.unique(pairs, return_inverse=True)
    fewer = IndexedGraph.from_arrays(len(vertices), *ends.reshape(2, -1))
    return cubic.then(RewrittenGraph(fewer, np.ones_like(carriers), carriers))


def with_trees(graph: IndexedGraph, largest: int = 3, strands: int = 1) -> RewrittenGraph:
    """`in_series`, and then a path of vertices in place of each of a degree above `largest`.

    Neighbours on a path are joined by `strands` parallel inner edges, which count in the degrees.
    """
    series = in_series(graph)
    graph = series.graph
    ends, inner, n = np.array([graph.tails, graph.heads]), [], graph.n
    first, darts, _ = graph.adjacency
    for vertex in np.flatnonzero(graph.degrees > largest).tolist():
        own = darts[first[vertex] : first[vertex + 1]]
        each = largest - 2 * strands
        count = -((2 * strands - len(own)) // each)
        path = np.append(vertex, n + np.arange(count - 1))
        ends[own & 1, own >> 1] = path[((np.arange(len(own)) - strands) // each).clip(0, count - 1)]
        inner.append(np.array([path[:-1], path[1:]]).repeat(strands, axis=1))
        n += count - 1
    trees = IndexedGraph.from_arrays(n, *np.hstack([ends, *inner]))
    return series._replace(graph=trees, inner=trees.m - graph.m)

"""Finding every cut of two or three edges, in near-linear time.

Each edge outside a depth-first forest gets a random label, and each edge of the forest gets the XOR
of the labels of the edges that span it. A set of edges is then a cut exactly when its labels XOR to
zero (Pritchard and Thurimella, 2011). With 63 bits, a false cut is too unlikely ever to be seen,
and it could only make a search miss, since every flow is verified.
"""

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from ..arguments import Deadline
from .indexed import IndexedGraph, Ints
from .structure import depth_first_forest

__all__ = ["components", "rings_of_two_cuts", "three_cuts"]


class _Search(NamedTuple):
    """A depth-first forest of a graph. Each array has an entry for each vertex."""

    graph: IndexedGraph
    order: Ints
    parent: Ints
    entry: Ints  #: the edge from the parent, or −1 at a root
    depth: Ints
    start: Ints  #: the place in `order` at which the vertex's subtree starts
    size: Ints  #: the number of vertices in that subtree

    @classmethod
    def of(cls, graph: IndexedGraph) -> "_Search":
        Deadline.current().check()
        forest, _ = depth_first_forest(graph)
        parents, size = forest.parent.tolist(), [1] * graph.n
        for vertex in forest.order[forest.entry[forest.order] >= 0][::-1].tolist():
            size[parents[vertex]] += size[vertex]
        start, sizes = np.argsort(forest.order), np.array(size, np.int64)
        return cls(graph, forest.order, forest.parent, forest.entry, forest.depth, start, sizes)

    @property
    def children(self) -> Ints:
        """The vertices that are not roots. Each stands for the forest's edge above it."""
        return np.flatnonzero(self.entry >= 0)

    @property
    def back_edges(self) -> Ints:
        """The edges outside the forest, but for loops."""
        return np.setdiff1d(self.graph.links, self.entry)

    def upper_and_lower(self, edges: Ints) -> tuple[Ints, Ints]:
        """Return the end of each edge that is nearer the root, and its other end."""
        tails, heads = self.graph.tails[edges], self.graph.heads[edges]
        is_down = self.depth[tails] < self.depth[heads]
        return np.where(is_down, tails, heads), np.where(is_down, heads, tails)

    def is_below(self, vertices: Ints, tops: Ints) -> Ints:
        """Return 1 where a vertex is in the subtree of its top, and 0 elsewhere."""
        offset = self.start[vertices] - self.start[tops]
        return ((offset >= 0) & (offset < self.size[tops])).astype(np.int64)

    def labels(self) -> Ints:
        """Label the edges as the module describes. A bridge and a loop get 0."""
        back, rng = self.back_edges, random.Random(0)
        labels, at_vertex = np.zeros(self.graph.m, np.int64), np.zeros(self.graph.n, np.int64)
        labels[back] = [rng.getrandbits(63) for _ in back]
        for ends in self.graph.tails, self.graph.heads:
            np.bitwise_xor.at(at_vertex, ends[back], labels[back])
        before = np.append(0, np.bitwise_xor.accumulate(at_vertex[self.order]))
        starts, sizes = self.start[self.children], self.size[self.children]
        labels[self.entry[self.children]] = before[starts] ^ before[starts + sizes]
        return labels

    def first_spanning(self, back_edges: Ints) -> Ints:
        """Return for each vertex the first of these edges that spans the edge above it, or −1."""
        Deadline.current().check()
        # `skip` is a union-find: it leads to the nearest ancestor that has no edge yet.
        first, skip = [-1] * self.graph.n, list(range(self.graph.n))
        parent, depth = self.parent.tolist(), self.depth.tolist()
        uppers, lowers = (ends.tolist() for ends in self.upper_and_lower(back_edges))
        for edge, upper, vertex in zip(back_edges.tolist(), uppers, lowers, strict=True):
            while True:
                while skip[vertex] != vertex:  # past the vertices that have their edge already
                    skip[vertex] = skip[skip[vertex]]
                    vertex = skip[vertex]
                if depth[vertex] <= depth[upper]:
                    break
                first[vertex], skip[vertex] = edge, parent[vertex]
        return np.array(first, np.int64)


def rings_of_two_cuts(graph: IndexedGraph) -> list[Ints]:
    """List the sets of edges of which any two are a cut.

    The edges of such a set join some parts of the graph in a ring. Each is given as its dart (see
    `Adjacency`) that points forwards along the ring, in the order of the ring.
    """
    search = _Search.of(graph)
    labels = search.labels()
    _, groups, counts = np.unique(labels, return_inverse=True, return_counts=True)
    edges = np.flatnonzero((counts[groups] > 1) & (labels != 0))
    # A ring runs down one path of the forest, and may return by one edge outside it.
    upper, lower = search.upper_and_lower(edges)
    is_back = search.entry[lower] != edges
    sources = np.where(is_back, lower, upper)  # down the forest, and up the edge outside it
    darts = 2 * edges + (graph.tails[edges] != sources)
    order = np.lexsort((search.depth[lower], is_back, groups[edges]))
    starts = np.flatnonzero(np.diff(groups[edges][order])) + 1
    return np.split(darts[order], starts) if len(edges) else []


def three_cuts(graph: IndexedGraph) -> Ints:
    """Return the cuts of three edges that have more than one vertex on each side.

    The graph must have no cut of two edges. A cut's *inner* side is the one without the root of the
    depth-first search, and a row has the dart of each edge at that side. Any two inner sides are
    disjoint or nested, and the smaller ones come first.
    """
    search = _Search.of(graph)
    found = np.vstack([np.zeros((0, 3), np.int64), *_three_edge_sets(graph, search.labels())])
    cuts = np.unique(np.sort(found, axis=1), axis=0)

    # A vertex is on the inner side if an odd number of the cut's edges are on its path to the root.
    _, lower = search.upper_and_lower(cuts)
    in_forest = (search.entry[lower] == cuts).astype(np.int64)

    def edges_above(vertices: Ints) -> Ints:
        below = search.is_below(vertices[:, :, None], lower[:, None, :])
        return np.asarray((below * in_forest[:, None, :]).sum(axis=2))

    darts = 2 * cuts + (edges_above(graph.tails[cuts]) % 2 == 0)
    # So going down the forest, the subtrees under the cut's edges are added and removed in turn.
    sizes = (in_forest * search.size[lower] * np.where(edges_above(lower) % 2, 1, -1)).sum(axis=1)
    _, component = components(graph)
    whole = np.bincount(component)[component[lower[:, 0]]]
    is_proper = (sizes > 1) & (sizes < whole - 1)
    return np.asarray(darts[is_proper][np.argsort(sizes[is_proper], kind="stable")])


def components(graph: IndexedGraph) -> tuple[int, Ints]:
    """Return the number of connected components, and the component of each vertex."""
    matrix = scipy.sparse.coo_array((np.ones(graph.m), (graph.tails, graph.heads)), (graph.n,) * 2)
    count, labels = scipy.sparse.csgraph.connected_components(matrix, directed=False)
    return count, labels.astype(np.int64)


def _three_edge_sets(graph: IndexedGraph, labels: Ints) -> Iterator[Ints]:
    """Yield arrays whose rows are each three edges whose labels XOR to zero, some more than once.

    This is the method of Nadara, Radecki, Smulewicz and Sokołowski (2021). If a cut has an edge
    outside the forest, that edge is extreme in one of three orders among those that span one of the
    cut's other edges. To find the other cuts, contract all edges outside the forest, and repeat.
    """
    names = np.flatnonzero(labels)  # for each edge of `rest`, its number in the graph
    by_label = np.argsort(labels)
    rest = IndexedGraph.from_arrays(graph.n, graph.tails[names], graph.heads[names])
    while len(rest.links):
        search = _Search.of(rest)
        back, children = search.back_edges, search.children
        upper, lower = search.upper_and_lower(back)
        in_forest = search.entry[children]
        lowest_top, leftmost, rightmost = (
            -search.depth[upper],
            search.start[lower],
            -search.start[lower],
        )
        for key in lowest_top, leftmost, rightmost:
            # `rest` has no bridge, so some edge spans each edge of the forest.
            extreme = search.first_spanning(back[np.argsort(key, kind="stable")])[children]
            firsts, seconds = names[in_forest], names[extreme]
            missing = labels[firsts] ^ labels[seconds]
            thirds = by_label[np.searchsorted(labels[by_label], missing) % graph.m]
            yield np.stack([firsts, seconds, thirds], axis=1)[labels[thirds] == missing]
        count, merged = components(
            IndexedGraph.from_arrays(rest.n, rest.tails[back], rest.heads[back])
        )
        tails, heads = merged[rest.tails[in_forest]], merged[rest.heads[in_forest]]
        rest, names = IndexedGraph.from_arrays(count, tails, heads), names[in_forest]

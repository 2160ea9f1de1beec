"""Cutting a graph into pieces at its cuts of two and three edges.

At a cut of two edges, each side gets one edge in place of the other side. At a cut of three, it
gets one vertex. docs/pieces.md proves that flows of the pieces glue into a flow of the graph.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ..arguments import Deadline
from .cuts import components, rings_of_two_cuts, three_cuts
from .indexed import IndexedGraph, Ints, cached_per_graph
from .isomorphism import IsomorphismClasses

__all__ = ["CutGraph", "Joint", "Pieces", "cut_graph", "pieces_of"]


class CutGraph(NamedTuple):
    """The pieces of a graph side by side. Darts are as in `Adjacency`."""

    graph: IndexedGraph
    #: For each dart of the whole graph, the dart here that leaves the same vertex in its place.
    darts: Ints
    #: For each cut, some darts on one side and as many on the other. Flows agree across the cut if
    #: what leaves along each dart on one side enters along its partner on the other.
    sides: list[tuple[list[int], list[int]]]


class Joint(NamedTuple):
    """Where a piece meets its parent in the tree of pieces."""

    piece: int
    parent: int
    darts: list[int]
    parent_darts: list[int]


class Pieces(NamedTuple):
    """A graph's pieces, with one representative for all that are isomorphic: their *shape*."""

    cut: CutGraph
    #: The piece that each edge of ``cut.graph`` is in, and the shape that each piece has.
    piece_of_edge: Ints
    shape_of_piece: Ints
    #: The shapes side by side. Shape s has the edges from ``starts[s]`` up to ``starts[s + 1]``.
    shapes: IndexedGraph
    starts: Ints
    #: For each dart of ``cut.graph``, the dart of its piece's shape that corresponds to it.
    shape_darts: Ints
    #: The joints from the largest piece of each block outwards, so a parent comes before its child.
    joints: list[Joint]

    @property
    def shape_of_vertex(self) -> Ints:
        """The shape that each vertex of `shapes` is in."""
        shape_of_edge = np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))
        shapes = np.zeros(self.shapes.n, np.int64)
        shapes[self.shapes.tails] = shapes[self.shapes.heads] = shape_of_edge
        return shapes

    @property
    def largest_order(self) -> int:
        """The number of vertices in the largest piece."""
        return int(np.bincount(self.shape_of_vertex).max(initial=0))


@cached_per_graph
def pieces_of(graph: IndexedGraph) -> Pieces:
    """Cut a graph whose blocks lie apart, and that has no path through vertices of degree 2."""
    cut = cut_graph(graph)
    _, component = components(cut.graph)
    # Pieces are numbered by their first edges, which leaves out any vertex that has no edge.
    _, firsts, numbers = np.unique(
        component[cut.graph.tails], return_index=True, return_inverse=True
    )
    ranks = np.argsort(np.argsort(firsts))
    piece_of_edge = ranks[numbers]
    sizes = np.bincount(piece_of_edge)
    by_piece = np.argsort(piece_of_edge, kind="stable")

    classes, deadline = IsomorphismClasses(), Deadline.current()
    shape_of_piece, shape_darts = [], np.zeros(2 * cut.graph.m, np.int64)
    for edges in np.split(by_piece, np.cumsum(sizes)[:-1]) if graph.m else ():
        deadline.check()
        shape, darts = classes.add([cut.graph.pairs[edge] for edge in edges.tolist()])
        shape_of_piece.append(shape)
        shape_darts[2 * edges], shape_darts[2 * edges + 1] = darts, darts ^ 1
    shapes, starts = classes.side_by_side()
    shape_of_edge = np.array(shape_of_piece, np.int64)[piece_of_edge]
    shape_darts += 2 * starts[shape_of_edge].repeat(2)
    joints = _tree_of_joints(cut, piece_of_edge.tolist(), sizes)
    return Pieces(
        cut, piece_of_edge, np.array(shape_of_piece, np.int64), shapes, starts, shape_darts, joints
    )


def cut_graph(graph: IndexedGraph) -> CutGraph:
    """Cut a graph at every cut of two edges, and then at every cut of three."""
    first = _cut_at_two_edges(graph)
    second = _cut_at_three_edges(first.graph)
    moved = second.darts.tolist()
    earlier = [([moved[ours]], [moved[theirs]]) for (ours,), (theirs,) in first.sides]
    return CutGraph(second.graph, second.darts[first.darts], earlier + second.sides)


def _cut_at_two_edges(graph: IndexedGraph) -> CutGraph:
    """Close each part of a ring on itself: join the edge that enters it to the one that leaves."""
    mates, sides = np.arange(2 * graph.m) ^ 1, []
    for leaving in rings_of_two_cuts(graph):
        entering = np.roll(leaving, 1) ^ 1
        mates[leaving], mates[entering] = entering, leaving
        # If the parts agree across all the other edges of the ring, they do across its last.
        sides += [([dart], [dart ^ 1]) for dart in leaving[:-1].tolist()]
    return _rejoined(graph, _dart_vertices(graph), mates.tolist(), sides)


def _cut_at_three_edges(graph: IndexedGraph) -> CutGraph:
    """Cut off one inner side after another, from the smallest up, and give both sides a vertex.

    An edge from u inside to v outside becomes one from u to the piece's new vertex, and one from
    the rest's new vertex to v. A later, larger cut may use the edge again. It then has the rest's
    new vertex on its inner side in place of u, and v still outside.
    """
    vertices, mates = _dart_vertices(graph), [dart ^ 1 for dart in range(2 * graph.m)]
    # The dart that now stands for each of the graph's own, in the part that is not yet cut off.
    current = list(range(2 * graph.m))
    new_vertices, sides = itertools.count(graph.n), []
    for cut in three_cuts(graph).tolist():
        new_darts = []
        for facing in [current[dart] for dart in cut], [current[dart ^ 1] for dart in cut]:
            darts = list(range(len(mates), len(mates) + 3))
            vertices += [next(new_vertices)] * 3
            mates += facing
            for old, new in zip(facing, darts, strict=True):
                mates[old] = new
            new_darts.append(darts)
        in_piece, in_rest = new_darts
        for dart, new in zip(cut, in_rest, strict=True):
            current[dart] = new
        sides.append((in_piece, in_rest))
    return _rejoined(graph, vertices, mates, sides)


def _dart_vertices(graph: IndexedGraph) -> list[int]:
    """List the vertex that each dart leaves."""
    return list(np.stack([graph.tails, graph.heads], axis=1).ravel().tolist())


def _rejoined(
    graph: IndexedGraph,
    vertices: list[int],
    mates: list[int],
    sides: list[tuple[list[int], list[int]]],
) -> CutGraph:
    """Make the graph in which each dart and its mate are one edge, and number the darts afresh."""
    vertex, mate = np.array(vertices, np.int64), np.array(mates, np.int64)
    forward = np.flatnonzero(np.arange(len(mate)) < mate)
    numbers = np.zeros(len(mate), np.int64)
    numbers[forward] = 2 * np.arange(len(forward))
    numbers[mate[forward]] = numbers[forward] + 1
    n = max(graph.n, vertex.max(initial=-1) + 1)
    rejoined = IndexedGraph.from_arrays(n, vertex[forward], vertex[mate[forward]])
    number = numbers.tolist()
    sides = [([number[d] for d in ours], [number[d] for d in theirs]) for ours, theirs in sides]
    return CutGraph(rejoined, numbers[: 2 * graph.m], sides)


def _tree_of_joints(cut: CutGraph, piece_of_edge: list[int], sizes: Ints) -> list[Joint]:
    """List the joints breadth first, from the largest piece of each tree."""
    neighbours: list[list[Joint]] = [[] for _ in sizes]
    for sides in cut.sides:
        for darts, parent_darts in sides, sides[::-1]:
            piece, parent = piece_of_edge[darts[0] >> 1], piece_of_edge[parent_darts[0] >> 1]
            neighbours[parent].append(Joint(piece, parent, darts, parent_darts))
    joints, is_reached = [], [False] * len(sizes)
    for root in np.argsort(-sizes, kind="stable").tolist():
        queue = [] if is_reached[root] else [root]
        for piece in queue:
            is_reached[piece] = True
            outwards = [joint for joint in neighbours[piece] if not is_reached[joint.piece]]
            joints += outwards
            queue += [joint.piece for joint in outwards]
    return joints

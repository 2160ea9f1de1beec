"""The faces of a planar graph, and the colours on them whose differences are a flow."""

import networkx as nx
import numpy as np

from .indexed import IndexedGraph, Ints

__all__ = ["face_colors", "face_sides", "is_planar"]


def is_planar(graph: IndexedGraph) -> bool:
    """Quicker than `face_sides`, above all on a dense graph."""
    pairs = np.unique(np.sort([graph.tails, graph.heads], axis=0)[:, graph.links], axis=1)
    return pairs.shape[1] <= 3 * graph.n and bool(nx.is_planar(nx.Graph(pairs.T.tolist())))


def face_sides(graph: IndexedGraph) -> Ints | None:
    """The faces on the right and on the left of each edge, or None if the graph is not planar."""
    # Two new vertices on each edge make the graph simple.
    simple = nx.Graph()
    for edge, (tail, head) in enumerate(graph.pairs):
        nx.add_path(simple, [tail, graph.n + 2 * edge, graph.n + 2 * edge + 1, head])
    planar, drawing = nx.check_planarity(simple)
    if not planar:
        return None
    sides = np.zeros((graph.m, 2), np.int64)
    faces = 0
    for component in nx.connected_components(simple):
        walked: set[tuple[int, int]] = set()
        for start in sorted(vertex - graph.n for vertex in component if vertex >= graph.n):
            if (middle := (graph.n + start, graph.n + (start ^ 1))) not in walked:
                face = (faces := faces + 1) if walked else 0
                for u, v in nx.utils.pairwise(drawing.traverse_face(*middle, walked), cyclic=True):
                    if min(u, v) >= graph.n:
                        sides.flat[u - graph.n] = face
    return sides


def face_colors(sides: Ints, flows: Ints) -> Ints:
    """For each row of edge values, integers on the faces that differ by them, 0 on face 0."""
    steps = nx.empty_graph(1, nx.DiGraph)
    for edge, (right, left) in enumerate(sides.tolist()):
        steps.add_edge(left, right, step=(edge, 1))
        steps.add_edge(right, left, step=(edge, -1))
    colors = np.zeros((len(flows), len(steps)), np.int64)
    for known, face in nx.bfs_edges(steps, 0):
        edge, sign = steps[known][face]["step"]
        colors[:, face] = colors[:, known] + sign * flows[:, edge]
    return colors

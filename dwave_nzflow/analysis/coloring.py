"""The two classical dualities: flows and face colourings, and 4-flows and edge colourings."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np

from ..arguments import Ratio, check_circular_k
from ..graphs.flows import Flow, flow_dict, flow_values, klein_to_residues, residues_to_klein
from ..graphs.indexed import Edge, IndexedGraph, Ints, index_graph

__all__ = [
    "edge_coloring_to_flow",
    "face_coloring_to_flow",
    "face_sides",
    "flow_to_edge_coloring",
    "flow_to_face_coloring",
    "is_cubic",
    "planar_dual",
]


def planar_dual(G: nx.Graph) -> nx.MultiGraph:
    """Build the dual of a planar graph. Its k-colourings are k times as many as the k-flows.

    Parameters
    ----------
    G : NetworkX graph
        A planar graph of any class.

    Returns
    -------
    networkx.MultiGraph
        Its nodes are the faces 0, 1, 2… of one drawing of `G`, which is always the same drawing.
        The key of each edge is the edge of `G` that it crosses. The components of `G` lie side by
        side in face 0, so the dual is connected. A bridge becomes a loop, and a loop a bridge.

    Raises
    ------
    ValueError
        If `G` is not planar.

    Examples
    --------
    >>> nx.is_isomorphic(nx.Graph(planar_dual(nx.cubical_graph())), nx.octahedral_graph())
    True
    """
    graph = index_graph(G)
    sides = _planar_sides(graph)
    dual = nx.empty_graph(int(sides.max(initial=0)) + 1, nx.MultiGraph)
    dual.add_edges_from(
        (*faces, edge, {}) for faces, edge in zip(sides.tolist(), graph.edges, strict=True)
    )
    return dual


def flow_to_face_coloring(G: nx.Graph, flow: Mapping[Edge, int], k: Ratio) -> dict[int, int]:
    """Colour the faces of a planar graph so that they differ across each edge by its flow.

    Parameters
    ----------
    G : NetworkX graph
        A planar graph of any class.
    flow : dict
        A nowhere-zero k-flow of `G`.
    k : int or Fraction
        At least 2. A fraction p/q gives a circular colouring: the colours lie in 0…p−1, and those
        of adjacent faces are at least q apart mod p.

    Returns
    -------
    dict
        A colour in 0…k−1 for each node of `planar_dual`. Face 0 has colour 0.

    Raises
    ------
    ValueError
        If `G` is not planar, or `flow` is not a k-flow.

    Examples
    --------
    >>> G = nx.cubical_graph()
    >>> flow = nzf.nowhere_zero_flow(G, 3)
    >>> face_coloring_to_flow(G, flow_to_face_coloring(G, flow, 3), 3) == flow
    True
    """
    graph, k = index_graph(G), check_circular_k(k)
    steps = nx.empty_graph(1, nx.DiGraph)
    for (right, left), value in zip(
        _planar_sides(graph).tolist(), flow_values(graph, k, flow).tolist(), strict=True
    ):
        steps.add_weighted_edges_from([(left, right, value), (right, left, -value)])
    coloring = {0: 0}
    for known, face in nx.bfs_edges(steps, 0):
        coloring[face] = (coloring[known] + steps[known][face]["weight"]) % k.numerator
    return dict(sorted(coloring.items()))


def face_coloring_to_flow(G: nx.Graph, coloring: Mapping[int, int], k: Ratio) -> Flow:
    """Turn a colouring of the faces of a planar graph into a flow.

    Parameters
    ----------
    G : NetworkX graph
        A planar graph of any class.
    coloring : dict
        A proper colouring of `planar_dual` in 0…k−1.
    k : int or Fraction
        At least 2. A fraction takes a circular colouring, as `flow_to_face_coloring` gives.

    Returns
    -------
    dict
        The flow in which each edge carries the colour on its right minus the colour on its left.

    Raises
    ------
    ValueError
        If `G` is not planar, or `coloring` is not such a colouring.

    Examples
    --------
    >>> sorted(face_coloring_to_flow(nx.cycle_graph(3), {0: 0, 1: 1}, 2).values())
    [1, 1, 1]
    """
    graph, k = index_graph(G), check_circular_k(k)
    p, q, sides = k.numerator, k.denominator, _planar_sides(graph)
    right, left = _colors(coloring, range(sides.max(initial=0) + 1), p, "face")[sides.T]
    values = (right - left) % p
    if clashes := np.flatnonzero((values < q) | (values > p - q)).tolist():
        fault = "one colour" if q == 1 else f"colours less than {q} apart"
        raise ValueError(
            f"the faces on both sides of edge {graph.edges[clashes[0]]!r} have {fault}"
        )
    return flow_dict(graph, values)


def flow_to_edge_coloring(G: nx.Graph, flow: Mapping[Edge, int]) -> dict[Edge, int]:
    """Turn a 4-flow on a cubic graph into a proper colouring of its edges.

    Parameters
    ----------
    G : NetworkX graph
        A cubic graph without loops.
    flow : dict
        A nowhere-zero 4-flow of `G`.

    Returns
    -------
    dict
        The colour 0, 1 or 2 for each edge. `edge_coloring_to_flow` turns it back into `flow`.

    Raises
    ------
    ValueError
        If `G` is not such a graph, or `flow` is not a 4-flow.

    Examples
    --------
    >>> G = nx.complete_graph(4)
    >>> coloring = flow_to_edge_coloring(G, nzf.nowhere_zero_flow(G, 4))
    >>> sorted(coloring[0, v] for v in (1, 2, 3))
    [0, 1, 2]
    """
    graph = _cubic(G)
    return flow_dict(graph, residues_to_klein(graph, flow_values(graph, 4, flow)) - 1)


def edge_coloring_to_flow(G: nx.Graph, coloring: Mapping[Edge, int]) -> Flow:
    """Turn a proper colouring of the edges of a cubic graph into a 4-flow.

    Parameters
    ----------
    G : NetworkX graph
        A cubic graph without loops.
    coloring : dict
        The colour 0, 1 or 2 for each edge.

    Returns
    -------
    dict
        A nowhere-zero 4-flow. Each flow comes from exactly one colouring.

    Raises
    ------
    ValueError
        If `G` is not such a graph, or two edges at a node have the same colour.

    Examples
    --------
    >>> G = nzf.theta_graph(3)
    >>> flow = edge_coloring_to_flow(G, dict(zip(G.edges, [0, 1, 2])))
    >>> nzf.is_nowhere_zero_flow(G, flow, 4)
    True
    """
    graph = _cubic(G)
    if not graph.directed:
        coloring = {(v, u, *key): color for (u, v, *key), color in coloring.items()} | dict(
            coloring
        )
    colors = _colors(coloring, graph.edges, 3, "edge")
    for node, incident in zip(graph.nodes, graph.incidence, strict=True):
        if len({colors[edge] for edge, _, _ in incident}) < 3:
            raise ValueError(f"two edges at node {node!r} have one colour")
    return flow_dict(graph, klein_to_residues(graph, colors + 1))


def is_cubic(graph: IndexedGraph) -> bool:
    """Whether every vertex has three edges, none of them a loop."""
    return bool((graph.degrees == 3).all()) and len(graph.links) == graph.m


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


def _planar_sides(graph: IndexedGraph) -> Ints:
    sides = face_sides(graph)
    if sides is None:
        raise ValueError("the graph is not planar, so it has no faces to colour")
    return sides


def _cubic(G: nx.Graph) -> IndexedGraph:
    graph = index_graph(G)
    if not is_cubic(graph):
        raise ValueError("4-flows are edge colourings only on cubic graphs without loops")
    return graph


def _colors(
    coloring: Mapping[Any, object], keys: Iterable[Hashable], count: int, noun: str
) -> Ints:
    colors = []
    for key in keys:
        color = coloring.get(key)
        if not isinstance(color, Integral) or not 0 <= int(color) < count:
            raise ValueError(
                f"coloring gives {noun} {key!r} {color!r}, not a colour in 0…{count - 1}"
            )
        colors.append(int(color))
    return np.array(colors, np.int64)

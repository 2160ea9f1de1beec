"""The two classical dualities: flows and face colourings, and 4-flows and edge colourings."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

import networkx as nx
import numpy as np

from ..arguments import Ratio, check_circular_k, check_k, check_positive
from ..encodings.coloring import COLORINGS, OCEAN, ColoringModel, Items, is_cubic
from ..graphs.faces import face_colors, face_sides
from ..graphs.flows import Flow, flow_dict, flow_values, klein_to_residues, residues_to_klein
from ..graphs.indexed import Edge, IndexedGraph, Ints, index_graph

__all__ = [
    "WHOLE_K",
    "check_coloring",
    "coloring_model",
    "edge_coloring_to_flow",
    "face_coloring_to_flow",
    "flow_to_edge_coloring",
    "flow_to_face_coloring",
    "planar_dual",
]

WHOLE_K = "the colouring models have a whole number of colours"


def coloring_model(
    G: nx.Graph,
    k: int,
    *,
    of: str = "faces",
    encoding: str = "one_hot",
    penalty_ratio: float = 1.0,
) -> ColoringModel:
    """Build a colouring QUBO that asks the same question as a k-flow, as the comparison does.

    Parameters
    ----------
    G : NetworkX graph
    k : int
        That of the flow.
    of : {"faces", "edges"}, default "faces"
        k colours on the nodes of `planar_dual`, or at k = 4 three on the edges of a cubic graph.
    encoding : {"one_hot", "domain_wall", "vertex_color_qubo"}, default "one_hot"
        The last is Ocean's model, which is "one_hot" at a ratio of 1.
    penalty_ratio : float, default 1
        Under "one_hot", a missing colour costs 1 and a clash this much. Under "domain_wall", a
        clash costs 1, and a second wall in an item with d neighbours (1 + d) / `penalty_ratio`.
        Above 1, a ground state of that model need not be a colouring.

    Returns
    -------
    ColoringModel
        With ``.bqm``, ``.decode(sample)`` and ``.stats()``.

    Raises
    ------
    ValueError
        If that colouring is not equivalent to a k-flow of `G`.

    Examples
    --------
    >>> coloring_model(nx.cubical_graph(), 4, of="edges", encoding="domain_wall")
    <ColoringModel 'domain_wall', 3 colours: 24 variables, 108 couplers>
    """
    graph, k = index_graph(G), check_k(k, WHOLE_K)
    ratio = check_positive("penalty_ratio", penalty_ratio)
    if check_coloring(encoding) == OCEAN and ratio != 1:
        raise ValueError(f"{OCEAN} has a penalty_ratio of 1; encoding='one_hot' takes any")
    if of not in ("faces", "edges"):
        raise ValueError(f"of must be 'faces' or 'edges', not {of!r}")
    if of == "faces" and (faces := Items.faces(graph)):
        return ColoringModel(faces, k, encoding, ratio)
    if of == "edges" and k == 4 and (edges := Items.edges(graph)):
        return ColoringModel(edges, 3, encoding, ratio)
    needed = "a planar graph" if of == "faces" else "a cubic graph without loops, at k = 4"
    raise ValueError(f"a flow is a colouring of the {of} only on {needed}")


def check_coloring(name: object) -> str:
    """Return the name of an encoding of colours."""
    if not isinstance(name, str) or name not in COLORINGS:
        raise ValueError(
            f"a colouring's encoding must be one of {', '.join(COLORINGS)}; not {name!r}"
        )
    return name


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
    (colors,) = face_colors(_planar_sides(graph), flow_values(graph, k, flow)[None])
    return dict(enumerate((colors % k.numerator).tolist()))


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

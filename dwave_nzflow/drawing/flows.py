"""A flow on its graph."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
import scipy

from ..encodings.base import Floats
from ..graphs.indexed import Edge, index_graph
from .axes import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["draw_flow"]

_ARROW = {"arrowstyle": "-|>", "mutation_scale": 18, "shrinkA": 0, "shrinkB": 0}
_VALUE: dict[str, Any] = {
    "weight": "bold",
    "ha": "center",
    "va": "center",
    "bbox": {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"},
}


def draw_flow(
    G: nx.Graph,
    flow: Mapping[Edge, int],
    pos: Mapping[Hashable, Sequence[float]] | None = None,
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw each edge as an arrow with its value. Parallel edges fan out, and loops point outwards.

    Parameters
    ----------
    G : NetworkX graph
    flow : mapping
        As `nowhere_zero_flow`, `integer_flow` or `maximum_support_flow` returns it. It is drawn,
        not checked. A zero is a heavy dashed line with no arrow.
    pos : mapping, optional
        A point for each node. By default a force-directed layout.
    ax : matplotlib Axes, optional

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> G = nzf.theta_graph(3)
    >>> draw_flow(G, nzf.nowhere_zero_flow(G, 3)).figure.savefig("theta.png")
    """
    graph, ax = index_graph(G), axes(ax)
    if pos is None:
        simple = nx.Graph(G)
        connected = graph.n and nx.is_connected(simple)
        pos = (
            nx.kamada_kawai_layout(simple, weight=None)
            if connected
            else nx.spring_layout(simple, weight=None, seed=1)
        )
    points = {node: np.array(pos[node], float) for node in graph.nodes}
    cloud = np.array([*points.values()] or [np.zeros(2)])
    centre, size = cloud.mean(axis=0), float(np.ptp(cloud, axis=0).max()) or 1.0

    for edge in flow:
        if not G.has_edge(*edge):
            raise ValueError(f"flow has a value for {edge!r}, which is not an edge of the graph")

    curves = _curves(flow, points, centre, size)
    spots = _label_spots([*curves.values()], cloud, size / 25)
    for (edge, curve), (x, y) in zip(curves.items(), spots, strict=True):
        if flow[edge]:
            colour = f"C{(abs(flow[edge]) - 1) % 10}"
            ax.plot(*curve.T, color=colour, zorder=1)
            arrow = {"color": colour, **_ARROW}
            ax.annotate("", tuple(curve[32]), tuple(curve[31]), arrowprops=arrow)
        else:
            colour = "black"
            ax.plot(*curve.T, "--", color=colour, linewidth=3, zorder=1)
        ax.text(x, y, str(flow[edge]), color=colour, **_VALUE)
    for node, (x, y) in points.items():
        ax.plot(x, y, "o", markersize=20, color="white", markeredgecolor="0.2", zorder=3)
        ax.text(x, y, str(node), size=9, ha="center", va="center", zorder=4, parse_math=False)
    ax.margins(0.08)
    ax.set_aspect("equal", "datalim")
    ax.set_axis_off()
    return ax


def _curves(
    edges: Iterable[Edge], points: Mapping[Hashable, Floats], centre: Floats, size: float
) -> dict[Edge, Floats]:
    """41 points along each edge, from its tail to its head."""
    bundles: dict[frozenset[Hashable], list[Edge]] = defaultdict(list)
    for edge in edges:
        bundles[frozenset(edge[:2])].append(edge)
    curves = {}
    for bundle in bundles.values():
        start, end = (points[node] for node in bundle[0][:2])
        for rank, edge in enumerate(bundle):
            if edge[0] == edge[1]:
                curves[edge] = _loop(start, start - centre, size * (0.25 + 0.15 * rank))
            else:
                bend = (rank - (len(bundle) - 1) / 2) * min(0.3, 1.5 / len(bundle))
                curves[edge] = _arc(start, end, bend)[:: 1 if edge[0] == bundle[0][0] else -1]
    return curves


def _label_spots(curves: list[Floats], nodes: Floats, room: float) -> Iterator[Floats]:
    """The middle of each curve, unless another curve or a node passes within `room` of it."""
    tree = scipy.spatial.KDTree(np.vstack([*curves, nodes]))
    for number, curve in enumerate(curves):
        spots = curve[[20, 15, 25, 10]]
        distances, nearest = tree.query(spots, len(curve) + 1)  # one of these is not its own
        clearance = distances.min(axis=1, initial=room, where=nearest // len(curve) != number)
        yield spots[clearance.argmax()]


def _arc(start: Floats, end: Floats, bend: float) -> Floats:
    """Points on a parabola from `start` to `end`, which strays by `bend` / 2 of their distance."""
    t = np.linspace(0, 1, 41)[:, None]
    dx, dy = end - start
    return np.asarray(start + t * (end - start) + 2 * bend * t * (1 - t) * np.array([-dy, dx]))


def _loop(point: Floats, outwards: Floats, length: float) -> Floats:
    """Points on a petal."""
    turn = np.linspace(-1, 1, 41)
    angle = math.atan2(outwards[1], outwards[0]) + turn * math.pi / 3
    radius = length * np.cos(turn * math.pi / 2)
    return np.asarray(point + radius[:, None] * np.stack([np.cos(angle), np.sin(angle)], axis=1))

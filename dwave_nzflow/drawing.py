"""Pictures, with matplotlib, which is imported on use. Each function returns its axes."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import dwave.graphs
import networkx as nx
import numpy as np
import scipy

from .encodings.base import Floats
from .graphs.indexed import Edge, index_graph
from .hardware.chain_strength import Chains
from .hardware.chip import Target, as_chip

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["draw_chain_strength_sweep", "draw_embedding", "draw_flow", "draw_time_to_solution"]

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
        As `nowhere_zero_flow` or `integer_flow` returns it. It is drawn, not checked.
    pos : mapping, optional
        A point for each node. By default a force-directed layout.
    ax : matplotlib Axes, optional

    Examples
    --------
    >>> G = nzf.theta_graph(3)
    >>> draw_flow(G, nzf.nowhere_zero_flow(G, 3)).figure.savefig("theta.png")
    """
    graph, ax = index_graph(G), _axes(ax)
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
        colour = f"C{(abs(flow[edge]) - 1) % 10}"
        ax.plot(*curve.T, color=colour, zorder=1)
        ax.annotate("", tuple(curve[32]), tuple(curve[31]), arrowprops={"color": colour, **_ARROW})
        ax.text(x, y, str(flow[edge]), color=colour, **_VALUE)
    for node, (x, y) in points.items():
        ax.plot(x, y, "o", markersize=20, color="white", markeredgecolor="0.2", zorder=3)
        ax.text(x, y, str(node), size=9, ha="center", va="center", zorder=4, parse_math=False)
    ax.margins(0.08)
    ax.set_aspect("equal", "datalim")
    ax.set_axis_off()
    return ax


def draw_embedding(
    embedding: Chains, target: Target, *, ax: "Axes | None" = None, **options: Any
) -> "Axes":
    """Draw an embedding's chains on the part of the chip that they use, with Ocean's drawing.

    `target` is as for `find_flow_embedding`, and `options` go to ``dwave.graphs``. Pass
    ``embedded_graph=dimod.to_networkx_graph(bqm)`` to show only the couplers in use.

    Examples
    --------
    >>> embedding = nzf.find_flow_embedding(nx.complete_graph(4), 4, "zephyr")
    >>> draw_embedding(embedding, "zephyr").figure.savefig("embedding.png")
    """
    chip, ax = as_chip(target), _axes(ax)
    draw = getattr(dwave.graphs, f"draw_{chip.graph.graph.get('family')}_embedding", None)
    if draw is None:
        raise ValueError("Ocean draws only Chimera, Pegasus and Zephyr graphs")
    used = {qubit for chain in embedding.values() for qubit in chain}
    if not used or not used <= chip.graph.nodes:
        raise ValueError(f"the embedding must use some qubits, and only those of {chip.name}")
    inside = chip.positions[[qubit in used for qubit in chip.graph]]
    near = (
        (chip.positions >= inside.min(axis=0) - 1) & (chip.positions <= inside.max(axis=0) + 1)
    ).all(axis=1)
    window = chip.graph.subgraph(q for q, shown in zip(chip.graph, near, strict=True) if shown)
    scale = min(1, 15 / math.sqrt(len(window)))
    draw(window, embedding, ax=ax, **{"node_size": 50 * scale**2, "width": scale / 2} | options)
    # Ocean draws the couplers between chains in black, which drowns the chains.
    lines = ax.collections[-1]
    colours = np.array(lines.get_edgecolor()).reshape(-1, 4)
    between = ~colours[:, :3].any(axis=1)
    colours[between, 3] = 0.35
    lines.set(edgecolor=colours, linewidth=scale * np.where(between, 0.7, 3.5))
    ax.set_aspect("equal")
    return ax


def draw_chain_strength_sweep(
    rows: Iterable[Mapping[str, Any]], *, ax: "Axes | None" = None
) -> "Axes":
    """Plot what `ChainStrengthSweep.run` returned: success with its interval, and chain breaks."""
    ax = _axes(ax)
    names = (
        "chain_strength",
        "success_rate",
        "success_low",
        "success_high",
        "chain_break_fraction",
    )
    table = np.array(sorted([row[name] for name in names] for row in rows), float)
    strength, success, low, high, breaks = table.reshape(-1, len(names)).T
    ax.plot(strength, success, "o-", label="reads that are flows (95% interval)")
    ax.fill_between(strength, low, high, alpha=0.2)
    ax.plot(strength, breaks, "s--", label="chains broken")
    ax.set(xlabel="chain strength", ylabel="share", ylim=(0, None))
    ax.legend()
    return ax


def draw_time_to_solution(rows: Iterable[Mapping[str, Any]], *, ax: "Axes | None" = None) -> "Axes":
    """Plot time to solution against size, a line an encoding.

    Each row has an ``"encoding"``, a ``"size"`` in vertices, and the ``"result"`` of
    `time_to_solution`. Where no read succeeded, a triangle marks the lower bound.

    Examples
    --------
    >>> results = {4 * n: nzf.time_to_solution(nzf.flower_snark(n), 5) for n in (3, 5)}
    >>> rows = [{"encoding": "auto", "size": n, "result": results[n]} for n in results]
    >>> draw_time_to_solution(rows).figure.savefig("tts.png")
    """
    ax = _axes(ax)
    series = defaultdict(list)
    for row in rows:
        series[row["encoding"]].append(
            (row["size"], row["result"].tts, *row["result"].tts_interval)
        )
    unsolved = False
    for number, (encoding, points) in enumerate(series.items()):
        size, tts, low, high = np.array(sorted(points)).T
        solved, colour = np.isfinite(tts), f"C{number}"
        errors = [tts[solved] - low[solved], high[solved] - tts[solved]]
        ax.errorbar(
            size[solved], tts[solved], errors, fmt="o-", color=colour, capsize=2, label=encoding
        )
        ax.plot(size[~solved], low[~solved], "^", color=colour, markerfacecolor="none")
        unsolved |= not solved.all()
    if unsolved:
        ax.plot(
            [], [], "^", color="0.3", markerfacecolor="none", label="never solved: at least this"
        )
    ax.set(xlabel="vertices", ylabel="time to solution at 99% (s)", yscale="log")
    ax.legend()
    return ax


def _axes(ax: "Axes | None") -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError(
            "drawing needs matplotlib: install the extra, dwave-nzflow[plot]"
        ) from None
    return ax or pyplot.subplots(layout="constrained")[1]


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

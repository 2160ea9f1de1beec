"""An embedding on its chip."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import dwave.graphs
import networkx as nx
import numpy as np

from ..hardware.chip import Chip, Target, as_chip
from ..hardware.embedding.chain_strength import Chains
from ..hardware.embedding.couplings import Copy
from ..hardware.embedding.flow_embedding import copies_of
from .axes import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["draw_embedding"]


def draw_embedding(
    embedding: Chains, target: Target, *, ax: "Axes | None" = None, **options: Any
) -> "Axes":
    """Draw an embedding on the part of the chip that it uses.

    A routed embedding is drawn as a coloured gadget for each vertex, with dark wires between
    them. If there are several copies, each has one colour. A single copy with chains is left to
    Ocean's drawing, which gives each chain a colour.

    Parameters
    ----------
    embedding : FlowEmbedding or mapping
    target : "pegasus", "zephyr", NetworkX graph or structured sampler
    ax : matplotlib Axes, optional
    **options
        For Ocean's drawing, which then draws the chains of the first copy of any embedding. Pass
        ``embedded_graph=dimod.to_networkx_graph(bqm)`` to show only the couplers in use.

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> embedding = nzf.find_flow_embedding(nx.complete_graph(4), 4, "zephyr")
    >>> draw_embedding(embedding, "zephyr").figure.savefig("embedding.png")
    """
    chip, ax = as_chip(target), axes(ax)
    if chip.family is None:
        raise ValueError("only Chimera, Pegasus and Zephyr graphs can be drawn")
    copies = copies_of(embedding)[: 1 if options else None]
    used = {qubit for copy in copies for qubit in copy.qubits}
    if not used or not used <= chip.graph.nodes:
        raise ValueError(f"the embedding must use some qubits, and only those of {chip.name}")
    inside = chip.positions[[qubit in used for qubit in chip.graph]]
    near = (chip.positions >= inside.min(axis=0) - 1) & (chip.positions <= inside.max(axis=0) + 1)
    window = chip.part(np.flatnonzero(near.all(axis=1)))
    scale = min(1, 15 / math.sqrt(len(window.graph)))
    if options or (len(copies) == 1 and copies[0].couplings is None):
        _draw_chains(ax, window, embedding, scale, options)
    else:
        _draw_copies(ax, window, copies, scale)
    ax.set_aspect("equal")
    return ax


def _draw_copies(ax: "Axes", window: Chip, copies: list[Copy], scale: float) -> None:
    from matplotlib.collections import LineCollection

    points = dict(zip(window.graph, window.positions, strict=True))

    def draw(
        qubits: Iterable[Hashable],
        couplers: Iterable[Iterable[Hashable]],
        colour: str,
        width: float,
    ) -> None:
        lines = [[points[qubit] for qubit in coupler] for coupler in couplers]
        ax.add_collection(LineCollection(lines, colors=colour, linewidths=width * scale))
        dots = np.array([points[qubit] for qubit in qubits]).reshape(-1, 2)
        ax.scatter(dots[:, 0], dots[:, 1], s=60 * scale**2, color=colour, linewidths=0, zorder=3)

    draw(window.graph, [], "0.9", 0)
    for number, (chains, couplings) in enumerate(copies):
        used = nx.Graph(iter(couplings.bqm.quadratic)) if couplings else window.graph
        groups = couplings.gadgets if couplings else list(chains.values())
        if couplings:  # the wires, and any coupler that is routed from one vertex to another
            draw([q for wire in couplings.wires for q in wire[1:-1]], used.edges, "0.25", 0.6)
        for place, group in enumerate(groups):
            colour = f"C{number if len(copies) > 1 else place}"
            draw(group, used.subgraph(group).edges, colour, 2)
    ax.set_axis_off()


def _draw_chains(
    ax: "Axes", window: Chip, chains: Chains, scale: float, options: Mapping[str, Any]
) -> None:
    draw = getattr(dwave.graphs, f"draw_{window.family}_embedding")
    draw(window.graph, chains, ax=ax, **{"node_size": 50 * scale**2, "width": scale / 2, **options})
    # Ocean draws the couplers between chains in black, which drowns the chains.
    lines = ax.collections[-1]
    colours = np.array(lines.get_edgecolor()).reshape(-1, 4)
    between = ~colours[:, :3].any(axis=1)
    colours[between, 3] = 0.35
    lines.set(edgecolor=colours, linewidth=scale * np.where(between, 0.7, 3.5))

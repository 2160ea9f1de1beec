"""The one place that touches dwave-networkx, which is deprecated and warns when imported."""

import sys
import warnings
from collections.abc import Hashable

import dimod
import networkx as nx

__all__ = ["default_sampler", "vertex_color_qubo"]


def default_sampler() -> dimod.Sampler | None:
    """What ``dnx.set_default_sampler`` set. Nobody can have called it without importing it."""
    module = sys.modules.get("dwave_networkx")
    return module.get_default_sampler() if module else None


def vertex_color_qubo(G: nx.Graph, colors: int) -> dict[tuple[Hashable, Hashable], float]:
    """dwave_networkx's QUBO for colouring a loopless graph; its ground energy is −len(G)."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "dwave-networkx is deprecated")
        import dwave_networkx

    return dict(dwave_networkx.vertex_color_qubo(G, colors))

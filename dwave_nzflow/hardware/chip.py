"""Targets: a name, a topology graph or a structured sampler, brought to one form."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeAlias

import dimod
import dwave.graphs
import networkx as nx
import numpy as np
from numpy.typing import NDArray

__all__ = [
    "Chip",
    "Target",
    "as_chip",
    "embeds_itself",
    "nominal_properties",
    "solver_properties",
    "structured_layer",
]

#: "pegasus", "zephyr", a graph of qubits and couplers, or a sampler that has one.
Target: TypeAlias = str | nx.Graph | dimod.Sampler

_LAYOUTS = {
    "chimera": dwave.graphs.chimera_layout,
    "pegasus": dwave.graphs.pegasus_layout,
    "zephyr": dwave.graphs.zephyr_layout,
}


@dataclass(frozen=True, eq=False)
class Chip:
    """A working graph, and the solver properties that go with it."""

    graph: nx.Graph
    properties: Mapping[str, Any]

    @property
    def name(self) -> str:
        """Such as "P16" or "Z12"."""
        family = self.graph.graph.get("family")
        return f"{family[0].upper()}{self.graph.graph['rows']}" if family in _LAYOUTS else "custom"

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """A point for each qubit in the graph's order, scaled to about one qubit per unit area."""
        layout = _LAYOUTS.get(self.graph.graph.get("family"), nx.spectral_layout)(self.graph)
        points = np.array([layout[qubit] for qubit in self.graph], float)
        points -= points.min(axis=0)
        return np.asarray(points / np.maximum(points.max(axis=0), 1e-9) * len(points) ** 0.5)


def nominal_properties(family: str | None) -> dict[str, Any]:
    """The ranges that D-Wave documents for Advantage (Pegasus) and Advantage2 (Zephyr)."""
    ranges = {"h_range": [-4.0, 4.0], "j_range": [-1.0, 1.0], "extended_j_range": [-2.0, 1.0]}
    if family == "pegasus":
        ranges["per_qubit_coupling_range"] = [-18.0, 15.0]
    if family == "zephyr":
        ranges["per_group_coupling_range"] = [-13.0, 10.0]
    return ranges


def as_chip(target: Target) -> Chip:
    """Resolve a target. One that states no ranges gets its family's nominal ones."""
    if isinstance(target, str):
        return _named_chip(target)
    if isinstance(target, nx.Graph):
        graph, properties = target, {}
    elif (qpu := structured_layer(target)) is not None:
        properties = solver_properties(qpu)
        known = properties.get("topology", {}).get("type") in _LAYOUTS
        graph = qpu.to_networkx_graph() if known else dimod.Structured.to_networkx_graph(qpu)
    else:
        raise TypeError(
            "target must be 'pegasus', 'zephyr', a graph or a structured sampler, "
            f"not {type(target).__name__}"
        )
    if "j_range" not in properties:
        properties = nominal_properties(graph.graph.get("family"))
    return Chip(graph, properties)


@cache
def _named_chip(name: str) -> Chip:
    if name not in ("pegasus", "zephyr"):
        raise ValueError(f"the target or topology must be 'pegasus' or 'zephyr', not {name!r}")
    graph = dwave.graphs.pegasus_graph(16) if name == "pegasus" else dwave.graphs.zephyr_graph(12)
    return Chip(nx.freeze(graph), nominal_properties(name))


def _layers(sampler: dimod.Sampler) -> Iterator[dimod.Sampler]:
    """A sampler, then the ones that it is composed over."""
    yield sampler
    for child in getattr(sampler, "children", None) or ():
        yield from _layers(child)


def embeds_itself(sampler: dimod.Sampler) -> bool:
    """Whether some layer is one of Ocean's embedding composites, which take a chain strength."""
    return any(hasattr(layer, "target_structure") for layer in _layers(sampler))


def structured_layer(sampler: dimod.Sampler) -> dimod.Sampler | None:
    """The first layer whose structure is qubits, rather than the variables of an embedding."""
    structured = (layer for layer in _layers(sampler) if isinstance(layer, dimod.Structured))
    return next((layer for layer in structured if not embeds_itself(layer)), None)


def solver_properties(sampler: dimod.Sampler) -> dict[str, Any]:
    """The properties of all layers together, the innermost prevailing."""
    layers = (getattr(layer, "properties", None) or {} for layer in _layers(sampler))
    return {name: value for properties in layers for name, value in properties.items()}

"""Targets: a name, a topology graph or a structured sampler, brought to one form."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, TypeAlias

import dimod
import dwave.graphs
import networkx as nx
import numpy as np
import scipy
from numpy.typing import NDArray

from ..graphs.indexed import Ints
from ..samplers.layers import chip_layer, layers_of
from .schedule import Schedule, reference_for, schedule_of
from .timing import NOMINAL_TIMING

__all__ = ["Chip", "Target", "as_chip", "nominal_properties"]

#: "pegasus", "zephyr", a graph of qubits and couplers, or a sampler that has one.
Target: TypeAlias = str | nx.Graph | dimod.Sampler

_LAYOUTS = {
    "chimera": dwave.graphs.chimera_layout,
    "pegasus": dwave.graphs.pegasus_layout,
    "zephyr": dwave.graphs.zephyr_layout,
}


@dataclass(frozen=True, eq=False)
class Chip:
    """A working graph or a part of one, and the solver properties that go with it."""

    graph: nx.Graph
    properties: Mapping[str, Any]

    @property
    def family(self) -> str | None:
        """Such as "pegasus" or "zephyr"; None for a graph that does not say."""
        family: str | None = self.graph.graph.get("family")
        return family if family in _LAYOUTS else None

    @property
    def name(self) -> str:
        """Such as "P16" or "Z12"."""
        return f"{self.family[0].upper()}{self.graph.graph['rows']}" if self.family else "custom"

    @property
    def schedule(self) -> Schedule:
        """The solver's own if we know it, and otherwise its family's."""
        return schedule_of(self.properties) or reference_for(self.family)

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """A point for each qubit in the graph's order, scaled to about one qubit per unit area."""
        layout = (_LAYOUTS[self.family] if self.family else nx.spectral_layout)(self.graph)
        points = np.array([layout[qubit] for qubit in self.graph], float)
        points -= points.min(axis=0)
        return np.asarray(points / np.maximum(points.max(axis=0), 1e-9) * len(points) ** 0.5)

    @cached_property
    def couplers(self) -> "scipy.sparse.csr_array":
        """The adjacency matrix, with the qubits in the graph's order."""
        return nx.to_scipy_sparse_array(self.graph, weight=None, dtype=np.int32)

    def has_couplers_of(self, other: "Chip") -> bool:
        """Whether the two have the same working graph."""
        ours, theirs = self.graph, other.graph
        return ours.size() == theirs.size() and all(theirs.has_edge(*pair) for pair in ours.edges)

    def part(self, numbers: Ints) -> "Chip":
        """The chip on some of the qubits, given by their places in the graph's order."""
        qubits, graph = list(self.graph), nx.Graph(**self.graph.graph)
        graph.add_nodes_from((qubits[i], self.graph.nodes[qubits[i]]) for i in numbers.tolist())
        graph.add_edges_from((p, q) for p, q in self.graph.edges(list(graph)) if q in graph)
        part = Chip(graph, self.properties)
        vars(part)["positions"] = self.positions[numbers]  # it stays where it lies on the whole
        return part


def nominal_properties(family: str | None) -> dict[str, Any]:
    """The ranges and timing of Advantage (Pegasus) and of Advantage2 (Zephyr)."""
    properties: dict[str, Any] = {
        "h_range": [-4.0, 4.0],
        "j_range": [-1.0, 1.0],
        "extended_j_range": [-2.0, 1.0],
    }
    if family == "pegasus":
        properties.update(per_qubit_coupling_range=[-18.0, 15.0])
    if family == "zephyr":
        properties.update(h_range=[-6.0, 6.0], per_group_coupling_range=[-13.0, 10.0])
    if family in NOMINAL_TIMING:
        properties.update(problem_timing_data=NOMINAL_TIMING[family])
    return properties


def as_chip(target: Target) -> Chip:
    """Resolve a target. One that states no ranges gets its family's nominal ones."""
    if isinstance(target, str):
        return _named_chip(target)
    properties: dict[str, Any] = {}
    if isinstance(target, nx.Graph):
        graph = target
    elif (qpu := chip_layer(target)) is not None:
        for layer in layers_of(qpu):  # a composite may show its child's qubits but not its ranges
            properties |= getattr(layer, "properties", None) or {}
        # Ocean's samplers draw only the topologies that it knows.
        known = "topology" not in properties or properties["topology"].get("type") in _LAYOUTS
        graph = qpu.to_networkx_graph() if known else dimod.Structured.to_networkx_graph(qpu)
    else:
        raise TypeError(
            "target must be 'pegasus', 'zephyr', a graph or a structured sampler, "
            f"not {type(target).__name__}"
        )
    if "j_range" not in properties:
        properties = nominal_properties(graph.graph.get("family")) | properties
    return Chip(graph, properties)


@cache
def _named_chip(name: str) -> Chip:
    if name not in ("pegasus", "zephyr"):
        raise ValueError(f"the target or topology must be 'pegasus' or 'zephyr', not {name!r}")
    graph = dwave.graphs.pegasus_graph(16) if name == "pegasus" else dwave.graphs.zephyr_graph(12)
    return Chip(nx.freeze(graph), nominal_properties(name))

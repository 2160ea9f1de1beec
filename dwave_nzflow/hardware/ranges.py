"""How a problem stands against a solver's ranges, which is what ``auto_scale`` divides by."""

from collections.abc import Collection

import dimod
import networkx as nx

from .chip import Chip

__all__ = ["range_ratios"]


def range_ratios(bqm: dimod.BinaryQuadraticModel, chip: Chip) -> dict[str, float]:
    """For each range that the solver states, the problem's worst ratio to it; over 1 is outside."""
    from dwave.system.coupling_groups import coupling_groups  # loads the cloud client

    ising, properties = bqm.spin, chip.properties
    j_range = "extended_j_range" if "extended_j_range" in properties else "j_range"
    used = _used_graph(ising, chip.graph)
    loads: dict[str, Collection[float]] = {
        "h_range": list(ising.linear.values()),
        j_range: list(ising.quadratic.values()),
        "per_qubit_coupling_range": [sum(ising.adj[qubit].values()) for qubit in ising.variables],
        "per_group_coupling_range": [
            sum(used.edges[coupler]["bias"] for coupler in group) for group in coupling_groups(used)
        ],
    }
    ratios = {}
    for name, values in loads.items():
        if name in properties:
            low, high = properties[name]
            ratios[name] = float(max(min(values, default=0) / low, max(values, default=0) / high))
    return ratios


def _used_graph(ising: dimod.BinaryQuadraticModel, graph: nx.Graph) -> nx.Graph:
    """The couplers in use, as a topology graph with the linear labels that Ocean's groups need."""
    used = nx.Graph(**graph.graph)
    for p, q, bias in ising.iter_quadratic():
        used.add_edge(*(graph.nodes[r].get("linear_index", r) for r in (p, q)), bias=bias)
    return used

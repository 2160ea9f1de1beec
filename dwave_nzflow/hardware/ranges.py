"""How a problem stands against a solver's ranges, which is what ``auto_scale`` divides by."""

from collections import defaultdict
from collections.abc import Collection, Hashable

import dimod
import dwave.graphs

from .chip import Chip

__all__ = ["range_ratios", "safe_ratios"]


def range_ratios(bqm: dimod.BinaryQuadraticModel, chip: Chip) -> dict[str, float]:
    """For each range that the solver states, the problem's worst ratio to it; over 1 is outside."""
    ising = bqm.spin
    j_range = "extended_j_range" if "extended_j_range" in chip.properties else "j_range"
    loads: dict[str, Collection[float]] = {
        "h_range": list(ising.linear.values()),
        j_range: list(ising.quadratic.values()),
        "per_qubit_coupling_range": [sum(ising.adj[qubit].values()) for qubit in ising.variables],
        "per_group_coupling_range": _group_sums(ising, chip) if chip.family == "zephyr" else [],
    }
    return _ratios(loads, chip)


def safe_ratios(field: float, coupler: float, chip: Chip) -> dict[str, float]:
    """The same for a problem of which only the sizes of the largest h and J are known.

    Within the plain ``j_range``, no sum of couplers can pass its limit, whatever their signs.
    """
    return _ratios({"h_range": (-field, field), "j_range": (-coupler, coupler)}, chip)


def _ratios(loads: dict[str, Collection[float]], chip: Chip) -> dict[str, float]:
    ratios = {}
    for name, values in loads.items():
        if name in chip.properties:
            low, high = chip.properties[name]
            ratios[name] = float(max(min(values, default=0) / low, max(values, default=0) / high))
    return ratios


def _group_sums(ising: dimod.BinaryQuadraticModel, chip: Chip) -> list[float]:
    """The couplings on each half of each Zephyr qubit, which are Ocean's ``coupling_groups``.

    That function serves only a tile size of 4.
    """
    graph = chip.graph
    coordinates = dwave.graphs.zephyr_coordinates(graph.graph["rows"], graph.graph["tile"])
    sums: dict[tuple[Hashable, bool], float] = defaultdict(float)
    for p, q, bias in ising.iter_quadratic():
        ends = [coordinates.linear_to_zephyr(graph.nodes[r].get("linear_index", r)) for r in (p, q)]
        for (u, w, k, j, z), (other_u, other_w, _, other_j, other_z) in ends, ends[::-1]:
            # Along its length, a qubit starts at 2z + j and meets the lines there and one further.
            meeting = other_w if other_u != u else 2 * other_z + other_j
            sums[(u, w, k, j, z), meeting > 2 * z + j] += bias
    return list(sums.values())

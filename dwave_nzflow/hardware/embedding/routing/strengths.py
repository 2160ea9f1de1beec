"""From routes to the problem on the chip: a strength for each coupler, a sign for each qubit.

docs/routing.md proves that its ground states are the model's.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable

import dimod

from ....encodings.problem import Problem
from ...chip import Chip
from ...ranges import range_ratios
from ..couplings import Copy, Couplings, best_signs
from .netlist import Netlist
from .search import Routes

__all__ = ["wire_up"]

#: A break in a wire of L couplers costs `_WIRE` + `_LONG_WIRE` · ln L gaps, where the range of its
#: coupler allows, and never under 1. Weaker wires hold on to defects, and stronger ones do not let
#: them pass. A long wire has more places for a break, and so needs more strength to shed it.
_WIRE, _LONG_WIRE = 1.15, 0.18


def wire_up(problem: Problem, netlist: Netlist, routes: Routes, chip: Chip) -> Copy:
    """The chains and the couplings of a routed model."""
    labels = list(chip.graph)
    qubits = [labels[number] for number in routes.qubits.tolist()]
    gadgets, spins = _with_helpers(netlist, routes)
    owners = dict(zip(qubits, spins, strict=True))
    bqm = gadgets.relabel_variables(dict(enumerate(qubits)), inplace=False)

    wires = []
    for link, ((u, v), path) in enumerate(
        zip(netlist.links()[0].tolist(), routes.paths, strict=True)
    ):
        steps = (qubits[u], *(labels[number] for number in path), qubits[v])
        owners |= dict.fromkeys(steps[1:-1], u)
        if link < len(netlist.wires):
            wires.append(steps)
        elif path:  # the last step carries the sign
            bias = gadgets.quadratic[u, v]
            bqm.remove_interaction(steps[0], steps[-1])
            bqm.add_quadratic(steps[-2], steps[-1], bias)
            for p, q in itertools.pairwise(steps[:-1]):
                _tie(bqm, p, q, abs(bias))
    break_costs = {
        pair: _WIRE + _LONG_WIRE * math.log(len(wire) - 1)
        for wire in wires
        for pair in itertools.pairwise(wire)
    }
    signs, gap = _fit_ranges(bqm, break_costs, problem.gap, chip)

    # The spin that is read for a variable has the lowest number, and so leads its chain.
    chains, at_vertex = defaultdict(list), defaultdict(list)
    on_wires = {qubit for wire in wires for qubit in wire[1:-1]}
    for qubit, spin in owners.items():
        chains[problem.bqm.variables[netlist.variables[spin]]].append(qubit)
        if qubit not in on_wires:
            at_vertex[netlist.sites[spin, 0]].append(qubit)
    clusters = [tuple(at_vertex[vertex]) for vertex in sorted(at_vertex)]
    return Copy(dict(chains), Couplings(bqm, signs, gap, clusters, wires))


def _with_helpers(netlist: Netlist, routes: Routes) -> tuple[dimod.BQM, list[int]]:
    """Add the cells' helper spins. Returns the model, and for each spin the one that it copies.

    No chip has the triangle on three ports. A helper m stands in for the lone port c towards the
    other two, and carries half of the coupler between c and its auxiliary spin t.
    """
    gadgets, spins = netlist.gadgets.copy(), list(range(len(netlist.variables)))
    for cell, lones in zip(netlist.cells.tolist(), routes.lone.tolist(), strict=True):
        for bit, lone in enumerate(lones):
            pair, t, m = cell[3 * bit : 3 * bit + 3], cell[6 + bit], gadgets.add_variable()
            c = pair.pop(lone)
            for port in pair:
                gadgets.add_quadratic(m, port, gadgets.quadratic[c, port])
                gadgets.remove_interaction(c, port)
            half = gadgets.quadratic[c, t] / 2
            gadgets.add_quadratic_from([(m, t, half), (c, t, -half)])
            _tie(gadgets, m, c, abs(half))
            spins.append(c)
    return gadgets, spins


def _tie(bqm: dimod.BQM, p: Hashable, q: Hashable, strength: float, sign: int = 1) -> None:
    """Charge twice `strength` when the product of two spins is not `sign`."""
    bqm.add_quadratic(p, q, -sign * strength)
    bqm.offset += strength


def _fit_ranges(
    bqm: dimod.BQM, wires: dict[tuple[Hashable, Hashable], float], gap: float, chip: Chip
) -> tuple[dict[Hashable, int], float]:
    """Add the wires' couplers, flip qubits and scale, in place. Returns the signs and the gap.

    `wires` gives each of those couplers what a break there should cost, in gaps.
    A coupler can be twice as strong if it is negative, so the strongest are made negative.
    """
    couplers = [*bqm.iter_quadratic(), *((p, q, -cost * gap / 2) for (p, q), cost in wires.items())]
    couplers.sort(key=lambda coupler: -abs(coupler[2]))
    for p, q in wires:
        _tie(bqm, p, q, gap / 2)
    signs = best_signs(bqm.variables, ((p, q, 1 if J < 0 else -1) for p, q, J in couplers))
    for qubit, sign in signs.items():
        if sign < 0:
            bqm.flip_variable(qubit)
    gap *= _scale_to_fit(bqm, chip)

    low, high = chip.properties.get("extended_j_range", chip.properties["j_range"])
    for (p, q), cost in wires.items():
        sign = signs[p] * signs[q]
        _tie(bqm, p, q, min(cost * gap / 2, -low if sign > 0 else high) - gap / 2, sign)
    return signs, gap * _scale_to_fit(bqm, chip)


def _scale_to_fit(bqm: dimod.BQM, chip: Chip) -> float:
    factor = 1 / (max(range_ratios(bqm, chip).values()) or 1)
    bqm.scale(factor)
    return factor

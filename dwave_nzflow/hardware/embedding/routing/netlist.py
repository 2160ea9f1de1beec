"""A model as the router sees it: spins to seat on qubits, and links to route between them."""

from dataclasses import dataclass, replace

import dimod
import numpy as np

from ....encodings.base import Floats
from ....encodings.problem import Problem, as_ising
from ....graphs.indexed import Ints

__all__ = ["Netlist", "netlist_of"]

#: A qubit has 15 or 20 couplers, but its neighbours soon run out if it uses more than this.
_MOST_COUPLERS = 9
#: As many as an edge has at k = 3 between vertices of degree 4, and one more than cubic ``klein``.
_FEW_COUPLERS = 6
_MOST_WITHOUT_PORTS = 800


@dataclass(frozen=True)
class Netlist:
    """Spins 0, 1, 2…, each of which stands for a variable of the model.

    Attributes
    ----------
    gadgets : dimod.BinaryQuadraticModel
        The SPIN model on them. It equals the model when the spins of each variable agree.
    variables : array
        The variable of each spin, by number. Spin i stands for variable i, and is read for it.
    sites : array
        Where each spin belongs, as `Problem.sites` says it of variables.
    wires : array
        The pairs of spins that stand for one variable.
    cells : array
        The cubic ``gaussian`` gadgets, a row each: the first bit of each of the three edges, the
        second bit of each, and the two auxiliary spins. Their couplers need no routing.
    """

    gadgets: dimod.BinaryQuadraticModel
    variables: Ints
    sites: Ints
    wires: Ints
    cells: Ints

    def links(self) -> tuple[Ints, Floats]:
        """The pairs of spins to join by paths, the wires first, and the other pairs' couplings."""
        _, (u, v, J), _ = self.gadgets.to_numpy_vectors(sort_labels=False)
        routed = ~np.isin(u, self.cells)
        return np.vstack([self.wires, np.stack([u, v], axis=1)[routed]]), J[routed]


def netlist_of(problem: Problem) -> Netlist:
    """Give each end of an edge its own copy of the edge's spins, where that pays."""
    count = problem.bqm.num_variables
    variables, sites = np.arange(count), problem.sites()
    cells = np.vstack([np.zeros((0, 8), np.int64), *problem.cubic_gadgets()])
    binary = problem.with_ports() if len(cells) or _needs_ports(problem.bqm) else None
    gadgets, _ = as_ising(problem.bqm if binary is None else binary).relabel_variables_as_integers(
        inplace=False
    )
    tails = np.arange(len(gadgets) - count)  # the model's own spins stay at the tails
    if binary is not None:
        sites = np.append(sites[:, 0], sites[tails, 1]).repeat(2).reshape(-1, 2)
    wires = np.stack([tails, count + tails], axis=1)
    return _split_busy_spins(Netlist(gadgets, np.append(variables, tails), sites, wires, cells))


def _needs_ports(bqm: dimod.BinaryQuadraticModel) -> bool:
    """Where a spin has few couplers, one qubit can serve both of its vertices, and does better.

    That ends where edges grow long, since each of the spin's couplers then takes a path.
    """
    most = bqm.degrees(array=True).max(initial=0)
    return bool(most > _FEW_COUPLERS or bqm.num_interactions > _MOST_WITHOUT_PORTS)


def _split_busy_spins(netlist: Netlist) -> Netlist:
    """Hand the weakest couplers of a spin that has too many to a new spin, tied to it.

    The tie is as strong as those couplers together, so it never pays to break it.
    """
    gadgets, parents = netlist.gadgets.copy(), []
    for spin in range(len(netlist.variables)):
        while (excess := gadgets.degree(spin) - _MOST_COUPLERS) > 0:
            couplers = sorted(gadgets.adj[spin].items(), key=lambda item: (abs(item[1]), item[0]))
            moved = couplers[: min(excess + 2, _MOST_COUPLERS - 2)]
            twin = gadgets.add_variable()
            for other, bias in moved:
                gadgets.remove_interaction(spin, other)
                gadgets.add_quadratic(twin, other, bias)
            tie = sum(abs(bias) for _, bias in moved)
            gadgets.add_quadratic(spin, twin, -tie)
            gadgets.offset += tie
            parents.append(spin)
    spins = np.array([*range(len(netlist.variables)), *parents], np.int64)
    return replace(
        netlist, gadgets=gadgets, variables=netlist.variables[spins], sites=netlist.sites[spins]
    )

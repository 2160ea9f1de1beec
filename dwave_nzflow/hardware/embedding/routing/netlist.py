"""A model as the router sees it: spins to seat on qubits, and links to route between them."""

from dataclasses import dataclass, replace

import dimod
import numpy as np

from ....encodings.base import Floats
from ....encodings.builder import Layout, build_bqm
from ....encodings.gaussian import Gaussian
from ....encodings.model import FlowModel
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
    cells = np.zeros((0, 8), np.int64)
    if not (isinstance(problem, FlowModel) and _needs_ports(problem)):
        gadgets, _ = as_ising(problem.bqm).relabel_variables_as_integers(inplace=False)
        return _split_busy_spins(
            Netlist(gadgets, variables, sites, np.zeros((0, 2), np.int64), cells)
        )

    # The model's own edge bits stay at the tails. Half-edge m + e is the head end of edge e.
    edge_bits = problem.layout.edge_bits
    tail_bits = edge_bits[edge_bits >= 0]
    ports = np.vstack([edge_bits, np.where(edge_bits >= 0, count + edge_bits, -1)])
    classes = [
        kind._replace(edges=kind.edges + len(edge_bits) * (kind.sigma < 0))
        for kind in problem.layout.classes
    ]
    layout = Layout(list(map(str, range(count + len(tail_bits)))), ports, classes)
    halves = np.tile(problem.edge_costs / 2, 2)
    binary = build_bqm(problem.scheme, layout, halves, *problem.weights)
    gadgets, _ = as_ising(binary).relabel_variables_as_integers(inplace=False)
    for kind in classes:
        bits = ports[kind.edges].transpose(0, 2, 1).reshape(len(kind.edges), -1)
        bits = bits[:, bits[0] >= 0]
        if isinstance(problem.scheme, Gaussian) and (len(kind.sigma), bits.shape[1]) == (3, 6):
            cells = np.vstack([cells, np.hstack([bits, kind.auxiliaries])])
    vertices = np.concatenate([sites[:, 0], sites[tail_bits, 1]])
    netlist = Netlist(
        gadgets,
        np.concatenate([variables, tail_bits]),
        np.stack([vertices, vertices], axis=1),
        np.stack([tail_bits, count + tail_bits], axis=1),
        cells,
    )
    return _split_busy_spins(netlist)


def _needs_ports(model: FlowModel) -> bool:
    """Where a spin has few couplers, one qubit can serve both of its vertices, and does better.

    That ends where edges grow long, since each of the spin's couplers then takes a path.
    """
    degrees = model.bqm.degrees(array=True)
    is_crowded = model.bqm.num_interactions > _MOST_WITHOUT_PORTS
    has_cells = isinstance(model.scheme, Gaussian)
    return bool(degrees.max(initial=0) > _FEW_COUPLERS or is_crowded or has_cells)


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

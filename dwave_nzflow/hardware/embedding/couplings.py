"""What a routed embedding puts on the chip."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import dimod
import networkx as nx

from ...pickling import PickledByName
from .chain_strength import Chains

__all__ = ["Copy", "Couplings", "best_signs"]


@dataclass(frozen=True)
class Couplings(PickledByName):
    """The physical problem of one routed copy of a model.

    Attributes
    ----------
    bqm : dimod.BinaryQuadraticModel
        The SPIN problem on qubits, inside the solver's ranges. Its ground energy is 0 if there
        is a flow.
    signs : dict
        For each qubit, +1 if it stands for its variable's spin, and −1 if for the opposite.
    gap : float
        A state that does not read as a flow has at least this energy.
    gadgets : list of tuple
        The qubits of each vertex.
    wires : list of tuple
        The paths of qubits from one port to the other.
    """

    bqm: dimod.BinaryQuadraticModel
    signs: Mapping[Hashable, int]
    gap: float
    gadgets: list[tuple[Hashable, ...]]
    wires: list[tuple[Hashable, ...]]

    @property
    def wire_strength(self) -> float:
        """The strongest coupler on a wire, or 0 if there is no wire."""
        couplers = (pair for wire in self.wires for pair in nx.utils.pairwise(wire))
        return float(max((abs(self.bqm.quadratic[pair]) for pair in couplers), default=0))

    def logical(self, chains: Chains) -> dimod.BinaryQuadraticModel:
        """The SPIN model that is left when every qubit agrees with its variable."""
        owner = {qubit: variable for variable, chain in chains.items() for qubit in chain}
        model = dimod.BQM(dimod.SPIN)
        model.add_linear_from((owner[q], self.signs[q] * h) for q, h in self.bqm.iter_linear())
        model.add_quadratic_from(
            (owner[p], owner[q], self.signs[p] * self.signs[q] * J)
            for p, q, J in self.bqm.iter_quadratic()
            if owner[p] != owner[q]
        )
        return model


class Copy(NamedTuple):
    """One copy of a model on a chip. Without couplings, its chains get a chain strength."""

    chains: Chains
    couplings: Couplings | None = None

    @property
    def qubits(self) -> set[Hashable]:
        return {qubit for chain in self.chains.values() for qubit in chain}

    @property
    def num_qubits(self) -> int:
        return sum(map(len, self.chains.values()))


def best_signs(
    spins: Iterable[Hashable], wishes: Iterable[tuple[Hashable, Hashable, int]]
) -> dict[Hashable, int]:
    """Give each spin a sign. A wish (u, v, ±1) asks for that product of two signs.

    The wishes are granted in order, each unless those before it forbid it.
    """
    signs = dict.fromkeys(spins, 1)
    groups = {spin: [spin] for spin in signs}
    for u, v, product in wishes:
        small, large = sorted((groups[u], groups[v]), key=len)
        if small is not large:
            flip = signs[u] * signs[v] * product
            for spin in small:
                signs[spin] *= flip
                groups[spin] = large
            large += small
    return signs

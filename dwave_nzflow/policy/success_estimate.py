"""The one estimate of the chance that a run on a chip finds a flow.

One law gives the chance of a read from the number of qubits in a copy of the model. It was fitted
to routed 5-flows under rotor dynamics, and never to a QPU. Any other model counts as a copy of the
size that is equally hard. The planner, the dry run and the advice after a miss all ask here.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import dimod
import numpy as np

from .. import fitted
from ..encodings.base import Floats
from ..encodings.problem import Part, Problem, as_ising
from ..encodings.registry import TUTTE
from ..hardware.chip import Chip
from ..hardware.embedding.chain_strength import Chains, flow_chain_strength
from ..hardware.embedding.composite import unembed
from ..hardware.embedding.couplings import Copy
from ..hardware.embedding.embedder import choose_method
from ..hardware.embedding.flow_embedding import copies_of
from ..hardware.ranges import range_ratios
from ..hardware.scaling import physical_problem, strength_for
from ..hardware.stand_in.dynamics import DYNAMICS

__all__ = ["HOPELESS", "Footprint", "SuccessEstimate", "percent"]

#: A run with less than this chance is called hopeless.
HOPELESS = 0.1
#: D-Wave promises only this chance that a problem on all the qubits is programmed without error.
_WELL_PROGRAMMED = 0.9
#: Stands for a probability that has rounded to 0.
_NEVER = 1e-200
_NEWTON_STEPS = 4

#: The lengths of a rehearsal's short and long reads, in microseconds of the stand-in's "anneal".
_SHORT, _LONG = 4, 40
#: Its reads of each length have this many qubits in all, within these numbers of reads.
_QUBITS, _FEWEST_READS, _MOST_READS = 6_000, 4, 24
#: More faults than this are all equally hopeless.
_MOST_FAULTS = 30


class Footprint(NamedTuple):
    """The room that a model takes on a chip."""

    #: The qubits of a typical copy.
    qubits: int
    copies: int
    total_qubits: int

    @classmethod
    def of(cls, embedding: Chains) -> "Footprint":
        """Measure an embedding. Its typical copy is the smallest one that is not below the mean."""
        sizes = [copy.num_qubits for copy in copies_of(embedding)]
        typical = min(size for size in sizes if size * len(sizes) >= sum(sizes))
        return cls(typical, len(sizes), sum(sizes))


@dataclass(frozen=True)
class SuccessEstimate:
    """The chances of one model on one chip, given that the graph has a flow.

    Attributes
    ----------
    hardness : float
        How many times its own size a copy counts as. It is at least 1.
    parts : sequence of Part
        The parts of the model, each of which may be solved in another read.
    least_qubits : float
        The size that even the smallest part counts as.
    """

    hardness: float
    chip: Chip
    parts: Sequence[Part] = (Part(),)
    least_qubits: float = 0

    @classmethod
    def of(
        cls, problem: Problem, copy: Copy, chip: Chip, arguments: Mapping[str, Any]
    ) -> "SuccessEstimate":
        """Estimate how hard a model is, as it lies on these qubits."""
        if not problem.bqm.num_interactions:
            return cls(1.0, chip)
        least = fitted.FEW_FLOWS_QUBITS if (problem.sampled_k or TUTTE) < TUTTE else 0
        if copy.couplings is not None and choose_method(problem).method == "routed":
            factor = math.sqrt(max(1, fitted.REFERENCE_GAP / copy.couplings.gap))
            factor *= fitted.THREE_FLOW_FACTOR if problem.sampled_k == 3 else 1
            extra_qubits = copy.num_qubits * (factor - 1)
        else:
            faults = _lasting_faults(problem, copy, chip, arguments)
            extra_qubits = fitted.FAULT_QUBITS * math.expm1(faults / fitted.FAULT_SCALE)
        return cls(1 + (least + extra_qubits) / copy.num_qubits, chip, problem.parts(), least)

    def rates(self, footprint: Footprint, microseconds: float, is_walk: bool) -> Floats:
        """Return a rate r for each part: n reads all miss it with the probability exp(−r·n)."""
        shares, _, useful = np.array(self.parts).T
        whole = self.hardness * footprint.qubits
        sizes = np.maximum(1, shares * whole + (1 - shares) * self.least_qubits)
        if is_walk:
            growth = (sizes / fitted.REFERENCE_QUBITS) ** fitted.WALK_SIZE_EXPONENT
            solved = -np.expm1(-microseconds / (fitted.WALK_MICROSECONDS * growth))
        else:
            brevity = (20 / microseconds) ** fitted.FORWARD_TIME_EXPONENT
            solved = np.exp(-sizes / fitted.FORWARD_DECAY_QUBITS * brevity)
        probabilities = np.maximum(_NEVER, useful * solved / fitted.SAFETY_FACTOR)
        return np.asarray(-footprint.copies * np.log1p(-probabilities))

    def reads_needed(
        self, footprint: Footprint, microseconds: float, is_walk: bool, risk: float
    ) -> int:
        """Return the reads after which the chance that a needed solution is missing is `risk`."""
        rates = self.rates(footprint, microseconds, is_walk)
        needed = np.array([part.solutions for part in self.parts])
        # Start from what the slowest part needs alone, and refine that by Newton's method.
        reads = -math.log(risk) / rates.min()
        for _ in range(_NEWTON_STEPS if needed.sum() > 1 else 0):
            missing = needed * np.exp(-np.minimum(rates * reads, 700))
            reads += math.log(missing.sum() / risk) / np.average(rates, weights=missing)
        return math.ceil(float(reads))

    def chance(self, footprint: Footprint, reads: int, microseconds: float, is_walk: bool) -> float:
        """Return the chance that a run gives a flow, with the risk of a programming error."""
        found = -np.expm1(-reads * self.rates(footprint, microseconds, is_walk))
        all_found = np.prod(found ** [part.solutions for part in self.parts])
        share_of_chip = footprint.total_qubits / len(self.chip.graph)
        return float(all_found * _WELL_PROGRAMMED**share_of_chip)


def percent(chance: float) -> str:
    """Write a chance in words that claim neither certainty nor impossibility."""
    return f"{min(chance, 0.99):.0%}" if chance >= 0.01 else "under 1%"


def _lasting_faults(
    problem: Problem, copy: Copy, chip: Chip, arguments: Mapping[str, Any]
) -> float:
    """Estimate how many defects and broken chains would outlast a very long read.

    It rehearses a short and a long classical anneal of the qubits. If ten times the time divided
    the faults by some factor, we suppose that a hundred times more divides them by its square. None
    of these samples reaches the QPU or the caller.
    """
    ising = as_ising(problem.bqm)
    strength = strength_for(arguments.get("chain_strength", flow_chain_strength), ising, [copy])
    physical = physical_problem(ising, [copy], chip, strength)
    physical.scale(1 / max(range_ratios(physical, chip).values()))
    dynamics, read = DYNAMICS["anneal"]("zephyr"), unembed([copy], ising)
    reads = int(np.clip(_QUBITS // len(physical), _FEWEST_READS, _MOST_READS))
    samples = (
        dynamics.sample(physical, dynamics.plain_anneal(time), num_reads=reads, seed=0)
        for time in (_SHORT, _LONG)
    )
    counts = np.array([_faults(problem, read(each)) for each in samples])
    # Up to two faults that every read has are left out, since the graph may have no flow.
    short, long = counts.mean(axis=1) - min(2, counts.min())
    return float(min(_MOST_FAULTS, long * min(1, (long + 0.5) / (short + 0.5)) ** 2))


def _faults(problem: Problem, samples: dimod.SampleSet) -> Floats:
    """Count the defects and the broken chains of each read."""
    broken = samples.record.chain_break_fraction * len(samples.variables)
    return np.asarray(problem.defects(samples).sum(axis=1) + broken)

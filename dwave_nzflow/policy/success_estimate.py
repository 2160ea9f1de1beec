"""The one estimate of the chance that a run on a chip finds a flow.

One law gives the chance of a read from the number of qubits in a copy of the model. It was fitted
to routed 5-flows under rotor dynamics, and never to a QPU. Any other model counts as a copy of the
size that is equally hard. The planner, the dry run and the advice after a miss all ask here.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import dimod
import numpy as np

from .. import fitted
from ..encodings.base import Floats
from ..encodings.problem import Problem, as_ising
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
_NEVER = 1e-300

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
    """

    hardness: float
    chip: Chip

    @classmethod
    def of(
        cls, problem: Problem, copy: Copy, chip: Chip, arguments: Mapping[str, Any]
    ) -> "SuccessEstimate":
        """Estimate how hard a model is, as it lies on these qubits."""
        if not problem.bqm.num_interactions:
            return cls(1.0, chip)
        extra_qubits: float = fitted.FEW_FLOWS_QUBITS if (problem.k or TUTTE) < TUTTE else 0
        if copy.couplings is not None and choose_method(problem).method == "routed":
            factor = math.sqrt(max(1, fitted.REFERENCE_GAP / copy.couplings.gap))
            factor *= fitted.THREE_FLOW_FACTOR if problem.k == 3 else 1
            extra_qubits += copy.num_qubits * (factor - 1)
        else:
            faults = _lasting_faults(problem, copy, chip, arguments)
            extra_qubits += fitted.FAULT_QUBITS * math.expm1(faults / fitted.FAULT_SCALE)
        return cls(1 + extra_qubits / copy.num_qubits, chip)

    def flows_per_read(self, footprint: Footprint, microseconds: float, is_walk: bool) -> float:
        """Return the rate r for which n reads of all the copies miss with probability exp(−r·n)."""
        size = max(1, self.hardness * footprint.qubits)
        if is_walk:
            growth = (size / fitted.REFERENCE_QUBITS) ** fitted.WALK_SIZE_EXPONENT
            probability = -math.expm1(-microseconds / (fitted.WALK_MICROSECONDS * growth))
        else:
            haste = (20 / microseconds) ** fitted.FORWARD_TIME_EXPONENT
            probability = math.exp(-size / fitted.FORWARD_DECAY_QUBITS * haste)
        return -footprint.copies * math.log1p(-max(_NEVER, probability / fitted.SAFETY_FACTOR))

    def chance(self, footprint: Footprint, reads: int, microseconds: float, is_walk: bool) -> float:
        """Return the chance that a run holds a flow, with the risk of a programming error."""
        some_flow = -math.expm1(-reads * self.flows_per_read(footprint, microseconds, is_walk))
        share_of_chip = footprint.total_qubits / len(self.chip.graph)
        return some_flow * float(_WELL_PROGRAMMED**share_of_chip)


def percent(chance: float) -> str:
    """Write a chance in words that claim neither certainty nor impossibility."""
    return f"{min(chance, 0.99):.0%}" if chance >= 0.01 else "under 1%"


def _lasting_faults(
    problem: Problem, copy: Copy, chip: Chip, arguments: Mapping[str, Any]
) -> float:
    """Estimate how many defects and broken chains would outlast a very long read.

    It rehearses a short and a long classical anneal of the qubits, and extrapolates. None of these
    samples reaches the QPU or the caller.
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

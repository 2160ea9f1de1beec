"""How hard a model is on its qubits: the chance of a flow, and the window for a walk.

One law, fitted to routed 5-flows under rotor dynamics and never to a QPU, gives the chance from a
copy's size. Any other model counts as a copy of the size that is as hard. ``benchmarks.fitting``
checks both, and docs/hardware.md has the reasons.
"""

import math
from collections.abc import Mapping
from typing import Any

import dimod
import numpy as np

from ..encodings.base import Floats
from ..encodings.model import FlowModel
from ..encodings.problem import as_ising
from ..encodings.registry import TUTTE
from ..hardware.chip import Chip
from ..hardware.embedding.chain_strength import flow_chain_strength
from ..hardware.embedding.composite import unembed
from ..hardware.embedding.couplings import Copy
from ..hardware.embedding.embedder import choose_method
from ..hardware.ranges import range_ratios
from ..hardware.schedule import reference_for
from ..hardware.stand_in.dynamics import DYNAMICS
from ..hardware.walk import USUAL_START, Window, window_at
from .scaling import physical_problem, strength_for

__all__ = ["default_window", "hardness", "hazard"]

#: The gap and the size that the law and the usual window are stated for.
_USUAL_GAP, _USUAL_QUBITS = 2.0, 440
#: A forward read of t µs on N qubits succeeds with probability exp(−N / `_DECAY` · (20 / t)^gain).
_DECAY, _GAIN = 60, 0.25
#: A walk takes `_WALK` · (N / `_USUAL_QUBITS`)^`_WALK_POWER` µs to a flow, on average.
_WALK, _WALK_POWER = 1_500, 2.4
#: Both are taken to be this many times worse, for graphs that are harder than those fitted.
_MARGIN = 3
#: Below k = 5 a small graph may have very few flows, so a copy counts as so many more qubits.
_FEW_FLOWS = 100.0
#: Under rotor dynamics, routed gadgets at k = 3 count as so many times their size.
_THREE_FLOWS = 1.7
#: Stands for a probability that has rounded to 0.
_NEVER = 1e-300

#: A rehearsal's short and long reads, in microseconds of the stand-in's ``anneal``.
_SHORT, _LONG = 4, 40
#: Its reads of each length share so many qubits, within these numbers of reads.
_QUBITS, _FEWEST_READS, _MOST_READS = 6_000, 4, 24
#: If d faults would outlast a far longer read, a copy counts as so many more qubits times
#: exp(d / `_FAULTS`) − 1: each fault that stays divides the chance of a read.
_EXTRA_QUBITS, _FAULTS, _MOST_FAULTS = 100, 1.8, 30

#: The window moves to colder s by these times the logarithm of a copy's size, and of its weakness.
_COLDER_WITH_SIZE, _COLDER_WITH_WEAKNESS = 0.02, 0.14
#: And by this much if most spins have a field, since defects are then born at more kinds of place.
_COLDER_WITH_FIELDS = 0.025


def hazard(size: float, time: float, is_walk: bool) -> float:
    """One more read of `time` µs misses with probability exp(−hazard), on a copy of this size."""
    size = max(1, size)
    if is_walk:
        probability = -math.expm1(-time / (_WALK * (size / _USUAL_QUBITS) ** _WALK_POWER))
    else:
        probability = math.exp(-size / _DECAY * (20 / time) ** _GAIN)
    return -math.log1p(-max(_NEVER, probability / _MARGIN))


def hardness(model: FlowModel, copy: Copy, chip: Chip, arguments: Mapping[str, Any]) -> float:
    """How many times its own size a copy counts as. It is at least 1."""
    if not model.bqm.num_interactions:
        return 1.0
    extra = _FEW_FLOWS if model.k < TUTTE else 0.0
    if copy.couplings is not None and choose_method(model).method == "routed":
        factor = math.sqrt(max(1, _USUAL_GAP / copy.couplings.gap))
        extra += copy.num_qubits * (factor * (_THREE_FLOWS if model.k == 3 else 1) - 1)
    else:
        short, long = _rehearse(model, copy, chip, arguments)
        lasting = min(_MOST_FAULTS, long * min(1, (long + 0.5) / (short + 0.5)) ** 2)
        extra += _EXTRA_QUBITS * math.expm1(lasting / _FAULTS)
    return 1 + extra / copy.num_qubits


def default_window(ising: dimod.BQM, qubits: int, gap: float, chip: Chip) -> Window:
    """The window for a model on so many qubits, whose gap on the chip is `gap`.

    A gap above the usual one earns no hotter window: the couplers, which set how fast defects
    move, are at the end of their range already. The window is worked out on the family's
    schedule, and then carried over to the solver's own.
    """
    start = USUAL_START.get(chip.family or "", USUAL_START["pegasus"])
    start += _COLDER_WITH_SIZE * math.log(max(1, qubits / _USUAL_QUBITS))
    start += _COLDER_WITH_WEAKNESS * math.log(max(1, _USUAL_GAP / gap))
    fields = sum(bool(h) for h in ising.linear.values()) / max(1, len(ising))
    start += _COLDER_WITH_FIELDS * min(1, 2 * fields)
    return window_at(float(chip.schedule.like(reference_for(chip.family), start)))


def _rehearse(
    model: FlowModel, copy: Copy, chip: Chip, arguments: Mapping[str, Any]
) -> tuple[float, float]:
    """The mean faults after a short classical anneal of the qubits, and after a long one.

    Up to two that every read has are left out, since the graph may have no flow. None of these
    samples reaches the QPU or the caller.
    """
    ising = as_ising(model.bqm)
    strength = strength_for(arguments.get("chain_strength", flow_chain_strength), ising, [copy])
    physical = physical_problem(ising, [copy], chip, strength)
    physical.scale(1 / max(range_ratios(physical, chip).values()))
    dynamics, read = DYNAMICS["anneal"]("zephyr"), unembed([copy], ising)
    reads = int(np.clip(_QUBITS // len(physical), _FEWEST_READS, _MOST_READS))
    samples = (
        dynamics.sample(physical, dynamics.plain_anneal(time), num_reads=reads, seed=0)
        for time in (_SHORT, _LONG)
    )
    counts = np.array([_faults(model, read(each)) for each in samples])
    short, long = counts.mean(axis=1) - min(2, counts.min())
    return float(short), float(long)


def _faults(model: FlowModel, samples: dimod.SampleSet) -> Floats:
    """The defects and the broken chains of each read."""
    broken = samples.record.chain_break_fraction * len(samples.variables)
    return np.asarray(model.defects(samples).sum(axis=1) + broken)

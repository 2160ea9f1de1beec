"""The protocol, copies, annealing time and reads that find a flow for the least QPU time.

The chance of a read is estimated from the size of its copy. The estimates are fitted to rotor
dynamics, the gloomiest of the stand-ins, and never to a QPU. ``benchmarks.fitting`` fits them, and
docs/hardware.md has the reasons.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..encodings.model import FlowModel
from ..encodings.problem import Problem
from ..hardware.chip import Chip
from ..hardware.embedding.chain_strength import Chains
from ..hardware.embedding.couplings import Copy
from ..hardware.embedding.flow_embedding import copies_of
from ..hardware.rules import anneal_length
from ..hardware.timing import access_time, affordable_reads
from ..hardware.walk import READ, USUAL_START, Window, walk_arguments, window_at

__all__ = ["USUAL_READS", "Plan", "Planner", "default_window", "read_probability"]

#: The reads of a whole call, where we have no estimate of how many it needs.
USUAL_READS = 1_000
_CONFIDENCE = 0.99
#: Stands for a probability that has rounded to 0.
_HOPELESS = 1e-300
#: Microseconds. Below 20 a read costs hardly less, as its readout then takes most of the time.
_ANNEALING_TIMES = (20.0, 50.0, 100.0, 200.0, 500.0, 1_000.0, 2_000.0)
#: Copies take seconds to place, so a plan with fewer is preferred if it costs under 10% more.
_TOLERANCE = 1.1
#: Forward reads need no window, so they are kept where they are sure within these microseconds.
_CHEAP = 100_000
#: With any of these the anneal is not the plain one that the estimate describes.
_OTHER_ANNEALS = ("anneal_schedule", "anneal_schedules", "initial_state", "h_gain_schedule")
#: D-Wave promises only this chance that a problem on all the qubits is programmed without error.
_WELL_PROGRAMMED = 0.9


class _Law(NamedTuple):
    """How hard one kind of model is, on a copy of N qubits."""

    #: A forward read of t µs succeeds with probability exp(−N / `qubits` · (20 / t)^`gain`).
    qubits: float
    gain: float
    #: A walk takes `walk` · (N / `_USUAL_QUBITS`)^`_WALK_POWER` µs to a flow, on average.
    walk: float
    #: Both are taken to be this many times worse, for graphs that are harder than those fitted.
    margin: float
    #: Its window lies so much colder than the usual one, at the same gap and size.
    shift: float


#: By encoding, and whether it is routed. Graphs differ far more at k = 3 and 4 than at 5.
_LAWS = {
    ("gaussian", True): _Law(qubits=60, gain=0.25, walk=1_500, margin=3, shift=0),
    ("gaussian", False): _Law(qubits=18, gain=0.15, walk=100_000, margin=3, shift=-0.02),
    ("klein", True): _Law(qubits=55, gain=0.2, walk=3_000, margin=15, shift=0.045),
    ("klein", False): _Law(qubits=40, gain=0.2, walk=1_000, margin=15, shift=0),
    ("domain_wall", True): _Law(qubits=100, gain=0.1, walk=500, margin=15, shift=0.12),
    ("domain_wall", False): _Law(qubits=60, gain=0.1, walk=500, margin=15, shift=0.02),
}
#: The gap and the size that the laws are stated for. A smaller gap makes a copy count as larger.
_USUAL_GAP, _USUAL_QUBITS = 2.0, 440
_WALK_POWER = 2.4
#: The window moves to colder s by these times the logarithm of a copy's size, and of its weakness.
_COLDER_WITH_SIZE, _COLDER_WITH_WEAKNESS = 0.02, 0.14


class Plan(NamedTuple):
    """One submission. `chance` is the estimate that it holds a flow, if the graph has one."""

    is_walk: bool
    copies: int
    annealing_time: float
    num_reads: int
    microseconds: float
    chance: float

    @property
    def arguments(self) -> dict[str, Any]:
        """What the plan asks of the sampler."""
        return {"annealing_time": self.annealing_time, "num_reads": self.num_reads}

    def overall_chance(self, share_of_chip: float) -> float:
        """`chance`, less the risk that so much of the chip is programmed wrongly."""
        return float(self.chance * _WELL_PROGRAMMED**share_of_chip)


def read_probability(
    model: Problem, copy: Copy, time: float, is_walk: bool = False
) -> float | None:
    """A cautious estimate that one more read of a copy brings a flow; None if we have none.

    Chains were fitted on cubic graphs only, and ``domain_wall`` at k = 3 only.
    """
    routed = copy.couplings is not None
    law = _LAWS.get((model.encoding, routed))
    if law is None or not isinstance(model, FlowModel):
        return None
    if model.encoding == "domain_wall" and model.k != 3:
        return None
    if not routed and model.graph.degrees.max(initial=0) > 3:
        return None
    weakness = math.sqrt(_USUAL_GAP / copy.couplings.gap) if copy.couplings else 1
    size = max(1, copy.num_qubits) * max(1, weakness)
    if is_walk:
        return -math.expm1(-time / (law.walk * (size / _USUAL_QUBITS) ** _WALK_POWER)) / law.margin
    return math.exp(-size / law.qubits * (20 / time) ** law.gain) / law.margin


def default_window(
    model: Problem, routed: bool, qubits: int, gap: float, family: str | None
) -> Window:
    """The window for a copy of so many qubits, whose gap on the chip is `gap`."""
    law = _LAWS.get((model.encoding, routed))
    start = USUAL_START.get(family or "", USUAL_START["pegasus"]) + (law.shift if law else 0)
    start += _COLDER_WITH_SIZE * math.log(max(1, qubits / _USUAL_QUBITS))
    return window_at(start + _COLDER_WITH_WEAKNESS * math.log(_USUAL_GAP / gap))


@dataclass(frozen=True)
class Planner:
    """Plans for one model on one chip. They keep the arguments that the caller has `given`."""

    model: Problem
    chip: Chip
    protocol: str
    given: Mapping[str, Any]

    def best(self, copy: Copy, counts: Iterable[int]) -> Plan | None:
        """The best plan with one of `counts` copies; None if we cannot tell its time or chance."""
        given = self.given
        unusual = given.get("fast_anneal") or any(given.get(n) is not None for n in _OTHER_ANNEALS)
        is_timed = access_time(self.chip.properties, 1) is not None
        if not is_timed or read_probability(self.model, copy, 20) is None:
            return None
        if self.protocol == "walk":
            return self._best(copy, counts, is_walk=True)
        if unusual:
            return None
        forward = self._best(copy, counts, is_walk=False)
        is_sure = forward.chance >= _CONFIDENCE
        if self.protocol == "forward" or (is_sure and forward.microseconds <= _CHEAP):
            return forward
        walk = self._best(copy, counts, is_walk=True, budget=forward.microseconds)
        return walk if walk.chance >= min(forward.chance, _CONFIDENCE) else forward

    def for_embedding(self, embedding: Chains) -> Plan | None:
        """The best plan with all the copies of an embedding."""
        copies = sorted(copies_of(embedding), key=lambda copy: copy.num_qubits)
        mean = sum(copy.num_qubits for copy in copies) / len(copies)
        typical = next(copy for copy in copies if copy.num_qubits >= mean)  # never too few qubits
        return self.best(typical, [len(copies)])

    def _best(
        self, copy: Copy, counts: Iterable[int], is_walk: bool, budget: float = math.inf
    ) -> Plan:
        """The cheapest of the plans that are sure enough, or else the surest."""
        pairs = itertools.product(counts, self._times(is_walk))
        options = [self._plan(copy, copies, time, is_walk, budget) for copies, time in pairs]
        # If the caller's reads fit no plan, the shortest goes on to be refused with advice.
        plans = [plan for plan, fits in options if fits] or [options[0][0]]
        if not (sure := [plan for plan in plans if plan.chance >= _CONFIDENCE]):
            return max(plans, key=lambda plan: plan.chance)
        least = min(plan.microseconds for plan in sure)
        cheap = [plan for plan in sure if plan.microseconds <= _TOLERANCE * least]
        return min(cheap, key=lambda plan: (plan.copies, plan.microseconds))

    def _times(self, is_walk: bool) -> list[float]:
        """The lengths of a read to choose from."""
        properties, time = self.chip.properties, self.given.get("annealing_time")
        if time is not None:
            return [time]
        if "annealing_time" in self.given and not is_walk:  # None asks for the solver's own
            return [anneal_length(properties, {})]
        low, high = properties.get("annealing_time_range", (0, math.inf))
        return sorted({min(max(t, low), high) for t in ([READ] if is_walk else _ANNEALING_TIMES)})

    def _plan(
        self, copy: Copy, copies: int, time: float, is_walk: bool, budget: float
    ) -> tuple[Plan, bool]:
        """The plan with the reads that are needed, within the budget; and whether it fits a run."""
        properties, qubits = self.chip.properties, copies * copy.num_qubits
        run = {**self.given, "annealing_time": time}
        if is_walk:  # its window and its start do not bear on the cost
            run |= walk_arguments(properties, window_at(0), run.pop("annealing_time"), {0: 1})
        # All the copies miss in one read with the probability exp(−hazard).
        probability = read_probability(self.model, copy, time, is_walk) or _HOPELESS
        hazard = -copies * math.log1p(-probability)
        needed = math.ceil(-math.log1p(-_CONFIDENCE) / hazard)
        affordable = affordable_reads(properties, qubits, budget, **run)
        reads = run["num_reads"] = self.given.get("num_reads", min(needed, affordable)) or 1
        microseconds = access_time(properties, qubits, **run) or 0.0
        chance = -math.expm1(-reads * hazard)
        return Plan(is_walk, copies, time, reads, microseconds, chance), reads <= affordable

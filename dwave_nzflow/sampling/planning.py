"""The copies, annealing time and reads that find a flow 99 times in 100 for the least QPU time.

The chance of a read is estimated from the size of its copy. The estimate is fitted to rotor
dynamics, the gloomier of the two stand-ins, and never to a QPU. docs/hardware.md has the reasons.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..encodings.model import FlowModel
from ..encodings.problem import Problem
from ..hardware.chip import Chip
from ..hardware.embedding.chain_strength import Chains
from ..hardware.embedding.couplings import Copy
from ..hardware.embedding.flow_embedding import copies_of
from ..hardware.timing import access_time, affordable_reads

__all__ = ["USUAL_READS", "Plan", "plan_for", "plan_run", "read_probability"]

#: The reads of a whole call, where we have no estimate of how many it needs.
USUAL_READS = 1_000
_CONFIDENCE = 0.99
#: Stands for a probability that has rounded to 0.
_HOPELESS = 1e-300
#: Microseconds. Below 20 a read costs hardly less, as its readout then takes most of the time.
_ANNEALING_TIMES = (20.0, 50.0, 100.0, 200.0, 500.0, 1_000.0, 2_000.0)
#: Copies take seconds to place, so a plan with fewer is preferred if it costs under 10% more.
_TOLERANCE = 1.1
#: With any of these the anneal is not the plain one that the estimate describes.
_OTHER_ANNEALS = ("anneal_schedule", "anneal_schedules", "initial_state", "h_gain_schedule")


class _Law(NamedTuple):
    """A read of t µs on N qubits succeeds with probability exp(−N / `qubits` · (20 / t)^`gain`)."""

    qubits: float
    gain: float
    #: The probability is divided by this, for graphs that are harder than those fitted.
    margin: float


#: By encoding, and whether it is routed. Graphs differ far more at k = 3 and 4 than at 5.
_LAWS = {
    ("gaussian", True): _Law(qubits=55, gain=0.25, margin=3),
    ("gaussian", False): _Law(qubits=18, gain=0.15, margin=3),
    ("klein", True): _Law(qubits=55, gain=0.2, margin=15),
    ("klein", False): _Law(qubits=40, gain=0.2, margin=15),
    ("domain_wall", True): _Law(qubits=100, gain=0.1, margin=15),
    ("domain_wall", False): _Law(qubits=60, gain=0.1, margin=15),
}
#: The gap at which the routed laws were fitted. A smaller one makes a copy count as larger.
_FITTED_GAP = 2.0


class Plan(NamedTuple):
    """One submission. `chance` is the estimate that it holds a flow, if the graph has one."""

    copies: int
    annealing_time: float
    num_reads: int
    microseconds: float
    chance: float

    @property
    def arguments(self) -> dict[str, Any]:
        """What the plan asks of the sampler."""
        return {"annealing_time": self.annealing_time, "num_reads": self.num_reads}


def read_probability(model: Problem, copy: Copy, annealing_time: float) -> float | None:
    """A cautious estimate that one read of a copy is a flow; None for a model that has none.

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
    weakness = math.sqrt(_FITTED_GAP / copy.couplings.gap) if copy.couplings else 1
    size = copy.num_qubits * max(1, weakness)
    return math.exp(-size / law.qubits * (20 / annealing_time) ** law.gain) / law.margin


def plan_run(
    model: Problem, copy: Copy, chip: Chip, counts: Iterable[int], given: Mapping[str, Any]
) -> Plan | None:
    """The best plan with one of `counts` copies; None if we cannot estimate its time or chance.

    `given` holds the caller's own arguments for the QPU, which the plan keeps.
    """
    properties = chip.properties
    unusual = given.get("fast_anneal") or any(
        given.get(name) is not None for name in _OTHER_ANNEALS
    )
    if unusual or access_time(properties, 1) is None or read_probability(model, copy, 20) is None:
        return None
    low, high = properties.get("annealing_time_range", (0, math.inf))
    times = sorted({min(max(time, low), high) for time in _ANNEALING_TIMES})
    if "annealing_time" in given:
        times = [given["annealing_time"] or properties.get("default_annealing_time", 20.0)]

    plans, affordable_plans = [], []
    for copies, time in itertools.product(counts, times):
        qubits, run = copies * copy.num_qubits, {**given, "annealing_time": time}
        # All the copies miss in one read with the probability exp(−hazard).
        hazard = -copies * math.log1p(-(read_probability(model, copy, time) or _HOPELESS))
        needed = math.ceil(-math.log1p(-_CONFIDENCE) / hazard)
        affordable = affordable_reads(properties, qubits, **run)
        reads = run["num_reads"] = given.get("num_reads", min(needed, affordable)) or 1
        microseconds = access_time(properties, qubits, **run) or 0.0
        plans.append(Plan(copies, time, reads, microseconds, -math.expm1(-reads * hazard)))
        if reads <= affordable:
            affordable_plans.append(plans[-1])
    # If the caller's reads fit no plan, the shortest goes on to be refused with advice.
    return _best(affordable_plans or plans[:1])


def plan_for(
    problem: Problem, embedding: Chains, chip: Chip, given: Mapping[str, Any]
) -> Plan | None:
    """The best plan with all the copies of an embedding."""
    copies = sorted(copies_of(embedding), key=lambda copy: copy.num_qubits)
    mean = sum(copy.num_qubits for copy in copies) / len(copies)
    typical = next(copy for copy in copies if copy.num_qubits >= mean)  # never too few qubits
    return plan_run(problem, typical, chip, [len(copies)], given)


def _best(plans: list[Plan]) -> Plan:
    """The cheapest of the plans that are sure enough, or else the surest."""
    if not (sure := [plan for plan in plans if plan.chance >= _CONFIDENCE]):
        return max(plans, key=lambda plan: plan.chance)
    least = min(plan.microseconds for plan in sure)
    cheap = [plan for plan in sure if plan.microseconds <= _TOLERANCE * least]
    return min(cheap, key=lambda plan: (plan.copies, plan.microseconds))

"""The protocol, copies, annealing time and reads that find a flow for the least QPU time."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .. import fitted
from ..hardware.rules import anneal_length
from ..hardware.timing import access_time, affordable_reads
from ..hardware.walk import walk_arguments, window_at
from .success_estimate import HOPELESS, Footprint, SuccessEstimate

__all__ = ["Plan", "Planner"]

#: A plan is reliable if it has the reads to find a flow this often on a well-programmed chip.
_CONFIDENCE = 0.99
#: The annealing times to choose from, in microseconds. Below 20, the readout takes most of a read.
_ANNEALING_TIMES = (20.0, 50.0, 100.0, 200.0, 500.0, 1_000.0, 2_000.0)
#: Copies take seconds to place, so a plan with fewer is preferred up to this multiple of the cost.
_TOLERANCE = 1.1
#: A run of this many microseconds is cheap. If reliable forward reads cost no more, we take them
#: even where a walk would cost less, because a walk depends on a well-placed window. A hopeless run
#: is also held to this price.
_CHEAP = 100_000
#: With any of these arguments, the anneal is not the plain one that the estimate describes.
_OTHER_ANNEALS = ("anneal_schedule", "anneal_schedules", "initial_state", "h_gain_schedule")


class Plan(NamedTuple):
    """One submission, with its QPU access time and its `SuccessEstimate.chance`."""

    is_walk: bool
    copies: int
    annealing_time: float
    num_reads: int
    microseconds: float
    chance: float
    is_reliable: bool

    @property
    def arguments(self) -> dict[str, Any]:
        """The arguments that the plan gives the sampler."""
        return {"annealing_time": self.annealing_time, "num_reads": self.num_reads}


@dataclass(frozen=True)
class Planner:
    """Makes plans for one model on one chip, which keep the arguments that were `given`."""

    estimate: SuccessEstimate
    #: "forward", "walk", or "auto" for the better of the two.
    protocol: str
    given: Mapping[str, Any]

    def best(self, footprints: Sequence[Footprint]) -> Plan | None:
        """Return the best plan with one of these numbers of copies, which must start at the least.

        There is none if the solver has no timing data, or the caller has shaped the anneal.
        """
        given = self.given
        is_shaped = any(given.get(name) is not None for name in _OTHER_ANNEALS)
        if (is_shaped or given.get("fast_anneal")) and self.protocol != "walk":
            return None
        if access_time(self.estimate.chip.properties, 1) is None:
            return None
        plan = self._best_protocol(footprints, math.inf)
        return plan if plan.chance >= HOPELESS else self._best_protocol(footprints[:1], _CHEAP)

    def _best_protocol(self, footprints: Sequence[Footprint], budget: float) -> Plan:
        """Return the better of the best walk and the best forward reads, within `budget` µs."""
        if self.protocol == "walk":
            return self._best_plan(footprints, budget, is_walk=True)
        forward = self._best_plan(footprints, budget, is_walk=False)
        if self.protocol == "forward" or (forward.is_reliable and forward.microseconds <= _CHEAP):
            return forward
        if forward.is_reliable:
            walk = self._best_plan(footprints, forward.microseconds, is_walk=True)
            return walk if walk.is_reliable else forward
        walk = self._best_plan(footprints, budget, is_walk=True)
        return walk if walk.is_reliable or walk.chance >= forward.chance else forward

    def _best_plan(self, footprints: Sequence[Footprint], budget: float, is_walk: bool) -> Plan:
        """Return the cheapest reliable plan for one protocol, or else the likeliest to succeed."""
        pairs = itertools.product(footprints, self._annealing_times(is_walk))
        options = [self._plan(footprint, time, is_walk, budget) for footprint, time in pairs]
        # The caller may have asked for more reads than fit in a submission. We then keep the plan
        # with the shortest anneals, so that the check of the solver's limits can explain that.
        plans = [plan for plan, fits in options if fits] or [options[0][0]]
        if not (reliable := [plan for plan in plans if plan.is_reliable]):
            return max(plans, key=lambda plan: plan.chance)
        least = min(plan.microseconds for plan in reliable)
        cheap = [plan for plan in reliable if plan.microseconds <= _TOLERANCE * least]
        return min(cheap, key=lambda plan: (plan.copies, plan.microseconds))

    def _annealing_times(self, is_walk: bool) -> list[float]:
        """List the lengths of a read to choose from."""
        properties, time = self.estimate.chip.properties, self.given.get("annealing_time")
        if time is not None:
            return [time]
        if "annealing_time" in self.given and not is_walk:  # None asks for the solver's own
            return [anneal_length(properties, {})]
        low, high = properties.get("annealing_time_range", (0, math.inf))
        times = [fitted.WALK_READ_MICROSECONDS] if is_walk else _ANNEALING_TIMES
        return sorted({min(max(time, low), high) for time in times})

    def _plan(
        self, footprint: Footprint, time: float, is_walk: bool, budget: float
    ) -> tuple[Plan, bool]:
        """Return the plan with the reads that are needed or affordable, and whether it fits."""
        properties = self.estimate.chip.properties
        qubits = footprint.copies * footprint.qubits
        arguments = {**self.given, "annealing_time": time}
        if is_walk:  # its window and its start do not bear on the cost
            del arguments["annealing_time"]
            arguments |= walk_arguments(properties, window_at(0), time, {0: 1})
        needed = self.estimate.reads_needed(footprint, time, is_walk, risk=1 - _CONFIDENCE)
        affordable = affordable_reads(properties, qubits, budget, **arguments)
        reads = arguments["num_reads"] = self.given.get("num_reads", min(needed, affordable)) or 1
        microseconds = access_time(properties, qubits, **arguments) or 0.0
        chance = self.estimate.chance(footprint, reads, time, is_walk)
        plan = Plan(is_walk, footprint.copies, time, reads, microseconds, chance, reads >= needed)
        return plan, reads <= affordable

"""The protocol, copies, annealing time and reads that find a flow for the least QPU time.

`difficulty` estimates the chance of each read.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..hardware.chip import Chip
from ..hardware.embedding.chain_strength import Chains
from ..hardware.embedding.flow_embedding import copies_of
from ..hardware.rules import anneal_length
from ..hardware.timing import access_time, affordable_reads
from ..hardware.walk import READ, walk_arguments, window_at
from .difficulty import hazard

__all__ = ["HOPELESS", "USUAL_READS", "Plan", "Planner", "typical_qubits"]

#: Below this chance a run is called hopeless, and no plan spends more than a little on it.
HOPELESS = 0.1
#: The reads of a whole call, where we cannot plan them.
USUAL_READS = 1_000
_CONFIDENCE = 0.99
#: Microseconds. Below 20 a read costs hardly less, as its readout then takes most of the time.
_ANNEALING_TIMES = (20.0, 50.0, 100.0, 200.0, 500.0, 1_000.0, 2_000.0)
#: Copies take seconds to place, so a plan with fewer is preferred if it costs under 10% more.
_TOLERANCE = 1.1
#: Forward reads need no window, so they are kept where they are reliable within so many µs.
_CHEAP = 100_000
#: With any of these the anneal is not the plain one that the estimate describes.
_OTHER_ANNEALS = ("anneal_schedule", "anneal_schedules", "initial_state", "h_gain_schedule")


class Plan(NamedTuple):
    """One submission. `chance` is the estimate that it holds a flow, if the graph has one."""

    is_walk: bool
    copies: int
    annealing_time: float
    num_reads: int
    microseconds: float
    chance: float
    hardness: float

    @property
    def arguments(self) -> dict[str, Any]:
        """What the plan asks of the sampler."""
        return {"annealing_time": self.annealing_time, "num_reads": self.num_reads}


def typical_qubits(embedding: Chains) -> int:
    """The size of the smallest copy that is not below the mean."""
    sizes = [copy.num_qubits for copy in copies_of(embedding)]
    return min(size for size in sizes if size * len(sizes) >= sum(sizes))


@dataclass(frozen=True)
class Planner:
    """Plans for a model of some `difficulty.hardness` on one chip.

    They keep the arguments that the caller has `given`.
    """

    hardness: float
    chip: Chip
    protocol: str
    given: Mapping[str, Any]

    def best(self, qubits: int, counts: Iterable[int]) -> Plan | None:
        """The best plan with one of `counts` copies of this size; None if we cannot time it."""
        given = self.given
        unusual = given.get("fast_anneal") or any(given.get(n) is not None for n in _OTHER_ANNEALS)
        if access_time(self.chip.properties, 1) is None or (unusual and self.protocol != "walk"):
            return None
        plan = self._within(math.inf, qubits, counts)
        return plan if plan.chance >= HOPELESS else self._within(_CHEAP, qubits, [min(counts)])

    def for_embedding(self, embedding: Chains) -> Plan | None:
        """The best plan with all the copies of an embedding."""
        return self.best(typical_qubits(embedding), [len(copies_of(embedding))])

    def _within(self, budget: float, qubits: int, counts: Iterable[int]) -> Plan:
        """The better of the protocols that are open."""
        if self.protocol == "walk":
            return self._best(qubits, counts, True, budget)
        forward = self._best(qubits, counts, False, budget)
        is_sure = forward.chance >= _CONFIDENCE
        if self.protocol == "forward" or (is_sure and forward.microseconds <= _CHEAP):
            return forward
        walk = self._best(qubits, counts, True, forward.microseconds if is_sure else budget)
        return walk if walk.chance >= min(forward.chance, _CONFIDENCE) else forward

    def _best(self, qubits: int, counts: Iterable[int], is_walk: bool, budget: float) -> Plan:
        """The cheapest of the plans that are reliable enough, or else the most reliable."""
        pairs = itertools.product(counts, self._times(is_walk))
        options = [self._plan(qubits, copies, time, is_walk, budget) for copies, time in pairs]
        # If the caller's reads fit no plan, the shortest goes on to be refused with advice.
        plans = [plan for plan, fits in options if fits] or [options[0][0]]
        if not (reliable := [plan for plan in plans if plan.chance >= _CONFIDENCE]):
            return max(plans, key=lambda plan: plan.chance)
        least = min(plan.microseconds for plan in reliable)
        cheap = [plan for plan in reliable if plan.microseconds <= _TOLERANCE * least]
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
        self, size: int, copies: int, time: float, is_walk: bool, budget: float
    ) -> tuple[Plan, bool]:
        """The plan with the reads that are needed, within the budget; and whether it fits a run."""
        properties, qubits = self.chip.properties, copies * size
        run = {**self.given, "annealing_time": time}
        if is_walk:  # its window and its start do not bear on the cost
            run |= walk_arguments(properties, window_at(0), run.pop("annealing_time"), {0: 1})
        each_read = copies * hazard(self.hardness * size, time, is_walk)
        needed = math.ceil(-math.log1p(-_CONFIDENCE) / each_read)
        affordable = affordable_reads(properties, qubits, budget, **run)
        reads = run["num_reads"] = self.given.get("num_reads", min(needed, affordable)) or 1
        microseconds = access_time(properties, qubits, **run) or 0.0
        chance = -math.expm1(-reads * each_read)
        plan = Plan(is_walk, copies, time, reads, microseconds, chance, self.hardness)
        return plan, reads <= affordable

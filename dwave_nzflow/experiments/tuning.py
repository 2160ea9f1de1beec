"""The same search for every model's best setting on the local annealer, and a fresh measurement.

It is an evolution strategy on the logarithms of the sweeps, both temperatures and the penalty
ratio. A trial is too short to rank settings well, so the result is a mean of the better ones.

The search never looks at a clock. It estimates the seconds of each read from the model's size, so
that a seed repeats it on any machine. Only the final measurement is timed.
"""

import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import dimod
import numpy as np

from .. import fitted
from ..encodings.base import Floats
from ..encodings.problem import Problem
from ..policy.annealing import acceptance_rule
from .contenders import Contender
from .success import TimeToSolution

__all__ = ["SCHEDULE", "TRIALS", "TUNING_TIME", "Setting", "Tuned", "Tuner", "read_seconds"]

#: With any of these the caller has chosen a schedule, and nothing is tuned.
SCHEDULE = frozenset(
    {
        "beta_range",
        "beta_schedule",
        "beta_schedule_type",
        "initial_states",
        "num_sweeps",
        "num_sweeps_per_beta",
    }
)
#: CPU seconds for each model. Its fresh measurement takes a share of that on top.
TUNING_TIME, _MEASURING = 3.0, 1 / 3
_GENERATIONS, _POPULATION, _PARENTS = 8, 12, 4
TRIALS = _GENERATIONS * _POPULATION
#: A trial, and a measurement, has no use for more solutions than these.
_TRIAL_SOLUTIONS, _MEASURED_SOLUTIONS = 100, 1_000
_FEWEST_READS, _MOST_READS = 10, 5_000
#: No read takes more than this share of the time for tuning.
_LONGEST_READ = 1 / 25
#: Ratios are rounded to powers of this, so that few models have to be built.
_RATIO_STEP = 2**0.25


class Setting(NamedTuple):
    """A linear anneal from β = `hot` to `cold`, at so many times the default penalty ratio."""

    sweeps: int
    hot: float
    cold: float
    ratio: float

    @classmethod
    def at(cls, point: Floats) -> "Setting":
        """Return the setting with about these logarithms."""
        sweeps, hot, cold, ratio = np.exp(point).tolist()
        ratio = _RATIO_STEP ** round(math.log(ratio, _RATIO_STEP))
        return cls(round(sweeps), round(min(hot, cold), 2), round(cold, 2), round(ratio, 2))

    @classmethod
    def between(cls, settings: Iterable["Setting"]) -> "Setting":
        """Return the geometric mean of some settings."""
        return cls.at(np.log(list(settings)).mean(axis=0))


#: The bounds of the search, its start, and the first and the least spread of the logarithms.
_LOWEST, _HIGHEST = Setting(1, 0.05, 1.0, 1 / 8), Setting(10**6, 16.0, 32.0, 8.0)
_START = Setting(100, 2.0, 8.0, 1.0)
_SPREAD, _NARROWEST = np.array([1.5, 0.8, 0.4, 0.6]), np.array([0.5, 0.25, 0.15, 0.2])


class Tuned(NamedTuple):
    """The best setting, the CPU seconds spent, and the fields that lie at the search's edge."""

    setting: Setting
    seconds: float
    at_edge: list[str]


class _Trial(NamedTuple):
    """What a few reads at one setting showed, and what they cost. Both times are estimates."""

    tts: float
    #: This ranks the settings at which no read succeeded.
    mean_defects: float
    seconds: float


def read_seconds(model: Problem, sweeps: int) -> float:
    """Estimate the CPU seconds that Ocean's simulated annealer takes for one read."""
    variables, couplers = model.bqm.shape
    each_variable = sweeps * fitted.SECONDS_PER_UPDATE + fitted.READ_SECONDS_PER_VARIABLE
    return float(max(1, variables) * each_variable + couplers * fitted.READ_SECONDS_PER_COUPLER)


@dataclass(frozen=True)
class Tuner:
    """Tunes and measures models on the bare local annealer, with a `budget` of seconds for each."""

    sampler: dimod.Sampler
    arguments: Mapping[str, Any]
    budget: float
    rng: np.random.Generator

    def tune(self, contender: Contender) -> Tuned:
        """Search for the setting with the least time to solution."""
        start, model, left = time.thread_time(), contender.model, self.budget
        sweep = max(1, model.bqm.num_variables) * fitted.SECONDS_PER_UPDATE
        longest = max(1, min(_HIGHEST.sweeps, int(_LONGEST_READ * self.budget / sweep)))
        low, high = np.log(_LOWEST), np.log(_HIGHEST._replace(sweeps=longest))
        if not contender.has_ratio:
            low[-1] = high[-1] = 0
        mean, spread = np.log(_START), _SPREAD
        for generation in range(_GENERATIONS):
            if left <= 0:
                break
            steps = spread * self.rng.standard_normal((_POPULATION // 2, len(mean)))
            points = (mean + np.vstack([steps, -steps])).clip(low, high)
            if not generation:  # a quench and a slow anneal can both be local optima
                points[:, 0] = np.linspace(0.1, 0.9, _POPULATION) * high[0]
            share = left / (_GENERATIONS - generation) / _POPULATION
            trials = [self._trial(contender, Setting.at(point), share) for point in points]
            left -= sum(trial.seconds for trial in trials)
            costs = [(trial.tts, trial.mean_defects) for trial in trials]
            solved = sum(math.isfinite(tts) for tts, _ in costs)
            ranked = sorted(range(_POPULATION), key=costs.__getitem__)
            parents = points[ranked[: min(_PARENTS, solved or _PARENTS)]]
            weights = np.log(len(parents) + 0.5) - np.log(np.arange(1, len(parents) + 1))
            moved = np.sqrt(np.average((parents - mean) ** 2, axis=0, weights=weights))
            mean = np.average(parents, axis=0, weights=weights)
            spread = np.maximum(_NARROWEST, (spread + np.minimum(moved, spread)) / 2)
        is_near = (np.minimum(mean - low, high - mean) < _NARROWEST) & (low < high)
        # Sweeps are whole, so under a small budget a single sweep is a wide step.
        is_near[0] |= Setting.at(mean).sweeps + 1 >= longest
        at_edge = [name for name, near in zip(Setting._fields, is_near, strict=True) if near]
        return Tuned(Setting.at(mean), time.thread_time() - start, at_edge)

    def measure(self, contender: Contender, setting: Setting) -> TimeToSolution:
        """Time fresh reads, whose number is fixed beforehand: by the caller, or by a pilot."""
        reads = self.arguments.get("num_reads")
        if reads is None:
            affordable = _MEASURING * self.budget / read_seconds(contender.model, setting.sweeps)
            pilot, _ = self._anneal(contender, setting, 20 if affordable > 200 else 1)
            enough = _MEASURED_SOLUTIONS * pilot.reads / max(pilot.successes, 1e-3)
            reads = int(np.clip(min(affordable, enough), _FEWEST_READS, _MOST_READS))
        return self._anneal(contender, setting, reads)[0]

    def _trial(self, contender: Contender, setting: Setting, seconds: float) -> _Trial:
        """Make the reads that about this many seconds buy, and at least one."""
        each_read = read_seconds(contender.model, setting.sweeps)
        reads = int(np.clip(seconds / each_read, 1, 2 * _TRIAL_SOLUTIONS))
        result, mean_defects = self._anneal(contender, setting, reads)
        # Half a miss is added, or a few reads that all succeed would look certain.
        missed = (result.reads - result.successes + 0.5) / (result.reads + 0.5)
        repeats = max(1, math.log(0.01) / math.log(missed)) if result.successes else math.inf
        call = fitted.CALL_SECONDS + len(contender.model.bqm) * fitted.CALL_SECONDS_PER_VARIABLE
        return _Trial(repeats * each_read, mean_defects, call + reads * each_read)

    def _anneal(
        self, contender: Contender, setting: Setting, reads: int
    ) -> tuple[TimeToSolution, float]:
        """Return the figures of some reads, and their mean number of defects.

        Only the annealing is timed, since the fixed cost of a call would hide the shortest reads.
        """
        model = contender.at_ratio(setting.ratio if contender.has_ratio else 1.0)
        if not model.bqm.variables:  # it has one state, which the annealer would not return
            is_solved = not model.defects(([[]], [])).any()
            return TimeToSolution(reads * is_solved, reads, 1e-7, "cpu"), 0.0
        schedule = {
            "num_reads": reads,
            "num_sweeps": setting.sweeps,
            "beta_range": (setting.hot, setting.cold),
            "beta_schedule_type": "linear",
            "seed": int(self.rng.integers(2**31)),
        }
        rule = acceptance_rule(model, self.arguments)
        start = time.thread_time()
        samples = self.sampler.sample(model.bqm, **rule | dict(self.arguments) | schedule)
        # The sampler's own figure is wall time, which counts any wait for a core.
        seconds = min(samples.info["timing"]["sampling_ns"] / 1e9, time.thread_time() - start)
        faults = model.defects(samples).sum(axis=1)
        result = TimeToSolution(
            int(np.count_nonzero(faults == 0)), len(faults), max(seconds, 1e-7), "cpu"
        )
        return result, float(faults.mean())

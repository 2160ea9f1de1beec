"""How often a sampler succeeds, and so how long it takes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import dimod
import networkx as nx
import numpy as np
import scipy

from ..algorithms.sampling import sample_flows
from ..arguments import Ratio
from ..pickling import PickledByName
from ..runs.request import adapter_for
from ..runs.run import Run
from ..runs.samples import FlowSamples, no_success_rate
from ..samplers.stack import Stack
from ..samplers.traits import Trait

__all__ = ["TimeToSolution", "check_countable", "time_to_solution"]


@dataclass(frozen=True)
class TimeToSolution(PickledByName):
    """A success probability and the time to succeed 99 times in 100, with 95% intervals.

    Attributes
    ----------
    successes, reads : int
    seconds : float
        The time that all the reads took.
    clock : {"qpu", "charged", "estimated qpu", "wall", "cpu"}
        QPU access time or a hybrid solver's charge time, as the sample set reports it; or else wall
        time. In a comparison, a stand-in gets Ocean's estimate of its QPU time, and a tuned
        annealer its CPU time.
    encoding : str or None
        The name of the model that was sampled.

    Examples
    --------
    >>> print(TimeToSolution(successes=0, reads=1000, seconds=2.0))
    0 of 1,000 reads: p = 0 (0 to 0.00368), TTS = inf s (2.5 to inf) of wall time
    """

    successes: int
    reads: int
    seconds: float
    clock: str = "wall"
    encoding: str | None = field(default=None, compare=False)

    @classmethod
    def of(cls, outcome: FlowSamples) -> "TimeToSolution":
        """The figures for a result of `sample_flows`. Raises ValueError if it dropped reads."""
        outcome.check_complete()
        return cls._timed(outcome)

    @classmethod
    def _timed(cls, samples: FlowSamples) -> "TimeToSolution":
        """Return the figures on the clock that the solver charges by, if there is one."""
        seconds, clock = samples.seconds, "wall"
        if samples.charge_time:
            seconds, clock = samples.charge_time / 1e6, "charged"
        elif of_last_submission := samples.timing.get("qpu_access_time"):
            seconds, clock = (samples.qpu_access_time or of_last_submission) / 1e6, "qpu"
        return cls(samples.successes, samples.reads, seconds, clock, samples.encoding)

    @classmethod
    def of_run(cls, run: Run, outcome: FlowSamples) -> "TimeToSolution":
        """Return the figures for a row of a comparison.

        A walk counts the reads of each copy up to its first solution.

        :meta private:
        """
        if outcome.dropped_by:
            raise no_success_rate(outcome.dropped_by)
        result = cls._timed(outcome)
        if result.clock == "wall" and (estimate := run.access_time()):
            result = replace(result, seconds=estimate / 1e6, clock="estimated qpu")
        if run.window is None:
            return result
        solved = run.problem.solved(outcome.sampleset).reshape(run.stack.copies, -1)
        found = solved.any(axis=1)
        reads = int(np.where(found, solved.argmax(axis=1) + 1, solved.shape[1]).sum())
        seconds = result.seconds * reads / solved.size
        return replace(result, successes=int(found.sum()), reads=reads, seconds=seconds)

    @property
    def probability(self) -> float:
        """The share of reads that succeeded."""
        return self.successes / max(1, self.reads)

    @property
    def probability_interval(self) -> tuple[float, float]:
        """Clopper and Pearson's interval, which holds at no successes and at all."""
        hits, misses = self.successes, self.reads - self.successes
        low = scipy.special.betaincinv(hits, misses + 1, 0.025) if hits else 0.0
        high = scipy.special.betaincinv(hits + 1, misses, 0.975) if misses else 1.0
        return float(low), float(high)

    @property
    def tts(self) -> float:
        """Seconds: at least one read's, and infinite if none succeeded."""
        return self._tts(self.probability)

    @property
    def tts_interval(self) -> tuple[float, float]:
        """`tts` at the two ends of `probability_interval`."""
        low, high = self.probability_interval
        return self._tts(high), self._tts(low)

    def _tts(self, probability: float) -> float:
        if not probability:
            return math.inf
        repeats = math.log(0.01) / math.log1p(-probability) if probability < 0.99 else 1
        return repeats * self.seconds / max(1, self.reads)

    def __str__(self) -> str:
        p, t = (
            "({:.3g} to {:.3g})".format(*ends)
            for ends in (self.probability_interval, self.tts_interval)
        )
        return (
            f"{self.successes:,} of {self.reads:,} reads: p = {self.probability:.3g} {p}, "
            f"TTS = {self.tts:.3g} s {t} of {self.clock} time"
        ) + (f", with {self.encoding}" if self.encoding else "")


def check_countable(stack: Stack, options: Mapping[str, Any]) -> None:
    """Refuse to pay for a measurement whose reads will be dropped, or will not be independent."""
    if options.get("protocol") == "walk" or options.get("walk_window") is not None:
        raise ValueError(
            "each read of a walk starts from the one before, so they have no success rate. "
            "sample_flows reports a walk's QPU time to its first flow"
        )
    if stack.qpu is not None and (name := stack.name_of(Trait.KEEPS_BEST)):
        raise no_success_rate(name)


def time_to_solution(
    G: nx.Graph, k: Ratio, sampler: dimod.Sampler | None = None, **options: Any
) -> TimeToSolution:
    """Call a sampler once, and estimate how long it needs to find a flow 99 times in 100.

    TTS = t·ln(0.01) / ln(1 − p), for a time t a read and a success probability p. The time is what
    the solver charged if the sample set reports that, and otherwise the wall time of the call.
    Building and embedding the model are left out.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    sampler, **options
        As for `sample_flows`.

    Returns
    -------
    TimeToSolution
        With ``.probability``, ``.probability_interval``, ``.tts``, ``.tts_interval`` and the
        ``.encoding`` that was sampled.

    Raises
    ------
    NoFlowError
        If a linear-time argument rules out a flow.
    ValueError
        If the sampler drops reads, as ``TruncateComposite`` does, so that p cannot be known,
        or if a walk is asked for, whose reads are not independent.

    Examples
    --------
    >>> result = time_to_solution(nx.petersen_graph(), 5, num_reads=100, seed=1)
    >>> low, high = result.probability_interval
    >>> 0.7 < low < result.probability <= high
    True
    """
    check_countable(adapter_for(sampler).stack, options)
    return TimeToSolution.of(sample_flows(G, k, sampler, **options))

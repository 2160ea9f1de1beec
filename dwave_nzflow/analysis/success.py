"""How often a sampler succeeds, and so how long it takes."""

import math
from dataclasses import dataclass, replace
from typing import Any

import dimod
import networkx as nx
import numpy as np
import scipy

from ..algorithms.sampling import sample_flows
from ..arguments import Ratio
from ..encodings.problem import Problem
from ..sampling.outcome import Outcome, check_countable
from ..sampling.request import read_sampler
from ..sampling.run import Run

__all__ = ["TimeToSolution", "time_to_solution"]


@dataclass(frozen=True)
class TimeToSolution:
    """A success probability and the time to succeed 99 times in 100, with 95% intervals.

    Attributes
    ----------
    successes, reads : int
    seconds : float
        The time that all the reads took.
    clock : {"qpu", "estimated qpu", "wall", "cpu"}
        QPU access time, as the sample set reports it; or else wall time. In a comparison, a
        stand-in gets Ocean's estimate of the former, and a tuned annealer its CPU time.

    Examples
    --------
    >>> print(TimeToSolution(successes=0, reads=1000, seconds=2.0))
    0 of 1,000 reads: p = 0 (0 to 0.00368), TTS = inf s (2.5 to inf) of wall time
    """

    successes: int
    reads: int
    seconds: float
    clock: str = "wall"

    @classmethod
    def of(cls, outcome: Outcome) -> "TimeToSolution":
        """The figures for a result of `sample_flows`. Raises ValueError if it dropped reads."""
        outcome.check_complete()
        return cls._timed(outcome)

    @classmethod
    def _timed(cls, outcome: Outcome) -> "TimeToSolution":
        if access_time := outcome.timing.get("qpu_access_time"):
            access_time = outcome.qpu_access_time or access_time  # of all its submissions
            return cls(outcome.successes, outcome.reads, access_time / 1e6, "qpu")
        return cls(outcome.successes, outcome.reads, outcome.seconds)

    @classmethod
    def of_run(cls, run: Run[Problem], outcome: Outcome) -> "TimeToSolution":
        """The figures for a row of a comparison. A walk counts each copy up to its first solution.

        :meta private:
        """
        Outcome.check_complete(outcome)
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
        )


def time_to_solution(
    G: nx.Graph, k: Ratio, sampler: dimod.Sampler | None = None, **options: Any
) -> TimeToSolution:
    """Call a sampler once, and estimate how long it needs to find a flow 99 times in 100.

    TTS = t·ln(0.01) / ln(1 − p), for a time t a read and a success probability p. The time is QPU
    access time if the sample set reports it, and otherwise the wall time of the call; building
    and embedding the model are left out.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    sampler, **options
        As for `sample_flows`.

    Returns
    -------
    TimeToSolution
        With ``.probability``, ``.probability_interval``, ``.tts`` and ``.tts_interval``.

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
    check_countable(read_sampler(sampler), options)
    return TimeToSolution.of(sample_flows(G, k, sampler, **options))

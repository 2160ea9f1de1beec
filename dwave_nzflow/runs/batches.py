"""Calling the local annealer again and again, a few reads at a time, so that it can stop early.

No other sampler is ever called more than once for one answer, since its calls may cost money.
"""

import contextlib
import heapq
import itertools
import random
import time
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

from .. import fitted
from ..arguments import GRACE_SECONDS, Deadline
from ..policy.annealing import loading_seconds, num_sweeps
from .request import Request
from .run import Run
from .samples import FlowSamples

__all__ = [
    "SweepTimer",
    "anneal_by_turns",
    "batch_of",
    "budget_for",
    "is_batched",
    "within_time_limit",
]

#: Seconds for which the local annealer is run in batches, unless the caller sets a time limit.
ANNEALING_BUDGET = 20.0
#: With no time limit, a search also ends after this many batches, and more for each vertex.
_FEWEST_BATCHES, _BATCHES_PER_VERTEX = 100, 6
#: The sweeps of all the reads in a batch: enough that the call itself costs little beside them.
_SWEEPS_IN_BATCH = 4_000
#: Before a model's first batch, its sweeps are taken to be this many times slower than is typical.
_CAUTION = 3
#: The lengths of reads, as multiples of the usual one: at first, and then again and again.
_SHORT_READS, _LONG_READS = (0.125, 0.25, 0.5), (1, 2, 4)


def is_batched(run: Run) -> bool:
    """Return whether the sampler is the bare local annealer, and its reads are left to us."""
    has_reads = run.request.arguments.keys() & {"num_reads", "initial_states"}
    return run.stack.is_bare_annealer and not has_reads


def batch_of(run: Run, factor: float, rng: random.Random, timer: "SweepTimer") -> Run:
    """Return a run of a few reads, of `factor` times the usual length unless that was given."""
    most_sweeps = timer.most_sweeps(run)
    sweeps = min(num_sweeps(run.problem, factor), most_sweeps)
    reads = max(1, min(int(_SWEEPS_IN_BATCH * min(1, factor)), most_sweeps) // sweeps)
    ours = run.arguments.keys() - run.request.arguments.keys()
    lengths = {n: x for n, x in {"num_reads": reads, "num_sweeps": sweeps}.items() if n in ours}
    return replace(run, arguments={**run.arguments, **lengths, "seed": rng.getrandbits(31)})


def budget_for(request: Request) -> Deadline:
    """Return the caller's time limit, or else the usual budget from now on."""
    return request.deadline if request.deadline.is_set else Deadline(ANNEALING_BUDGET)


def anneal_by_turns(first: Run, others: Iterator[Run]) -> Iterator[FlowSamples]:
    """Yield the samples of short reads, which often suffice, and then of longer ones.

    After the short reads of the `first` model, the `others` take turns with it. With no time limit,
    the number of batches grows with the graph, so that a small one is given up early.
    """
    request = first.request
    budget, rng = budget_for(request), random.Random(request.arguments.get("seed"))

    def lengths(run: Run, price: float) -> Iterator[tuple[float, Run, float]]:
        """For each batch of a run, yield its total work so far, the run, and the read's length.

        The model that has done the least work goes next. Work is counted, and not timed, so that a
        seed repeats. A `price` above 1 gives a model fewer turns.
        """
        work, per_sweep = 0.0, _work_per_sweep(run)
        for factor in itertools.chain(_SHORT_READS, itertools.cycle(_LONG_READS)):
            work += price * factor * per_sweep
            yield work, run, factor

    def turns() -> Iterator[tuple[float, Run, float]]:
        of_first, of_others = lengths(first, 1), []
        yield from itertools.islice(of_first, len(_SHORT_READS))
        with contextlib.suppress(TimeoutError), request.deadline.applied():
            for run in others:
                of_others.append(lengths(run, fitted.SECOND_MODEL_PRICE))
        yield from heapq.merge(of_first, *of_others, key=itemgetter(0))

    timer = SweepTimer()
    most = (
        None
        if request.deadline.is_set
        else _FEWEST_BATCHES + _BATCHES_PER_VERTEX * first.problem.order
    )
    for number, (_, run, factor) in enumerate(itertools.islice(turns(), most)):
        is_late = request.deadline.remaining + GRACE_SECONDS < loading_seconds(run.bqm)
        if number and (is_late or not budget.remaining):
            return
        yield timer.call_sampler(batch_of(run, factor, rng, timer))


def _work_per_sweep(run: Run) -> float:
    """Return the cost of one sweep, counted in updates of a variable that has no couplers."""
    variables, couplers = run.bqm.shape
    return float(variables + couplers / fitted.COUPLERS_PER_VARIABLE)


class SweepTimer:
    """Says how many sweeps fit in the rest of a time limit, since a read cannot be cut short."""

    def __init__(self) -> None:
        #: The wall time that a sweep of each model took in its last batch.
        self._seconds: dict[str, float] = {}

    def call_sampler(self, batch: Run) -> FlowSamples:
        """Call the annealer, and note how fast it was."""
        samples = batch.call_sampler()
        if sweeps := samples.reads * (batch.arguments.get("num_sweeps") or 0):
            self._seconds[batch.problem.encoding] = samples.seconds / sweeps
        return samples

    def most_sweeps(self, run: Run) -> int:
        """Return the sweeps that should end by the deadline. It is huge if there is none."""
        guess = _CAUTION * fitted.SECONDS_PER_UPDATE * (1 + _work_per_sweep(run))
        seconds = max(0, run.request.deadline.remaining + GRACE_SECONDS - loading_seconds(run.bqm))
        return max(1, int(min(seconds / (self._seconds.get(run.problem.encoding) or guess), 2**62)))


def within_time_limit(run: Run) -> Run:
    """Return a run that is not batched as one call that ends by the request's deadline."""
    deadline, given = run.request.deadline, run.request.arguments
    if not deadline.is_set:
        return run
    if "time_limit" in given:
        # A paid solver gets the whole limit, since it refuses less than its own minimum.
        left = max(deadline.remaining, min(deadline.seconds, GRACE_SECONDS))
        return (
            replace(run, arguments={**run.arguments, "time_limit": left})
            if run.stack.is_free
            else run
        )

    theirs, last_read_ended = given.get("interrupt_function"), time.monotonic()

    def should_stop() -> bool:
        """Stop after this read if another as long would not end in time."""
        nonlocal last_read_ended
        started, last_read_ended = last_read_ended, time.monotonic()
        return deadline.remaining < last_read_ended - started or bool(theirs and theirs())

    arguments = {**run.arguments, "interrupt_function": should_stop}
    if "num_sweeps" in arguments.keys() - given.keys():
        arguments["num_sweeps"] = min(arguments["num_sweeps"], SweepTimer().most_sweeps(run))
    return replace(run, arguments=arguments)

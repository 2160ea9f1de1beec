"""Calling the local annealer again and again, a few reads at a time, so that it can stop early.

No other sampler is ever called more than once for one answer, since its calls may cost money.
"""

import heapq
import itertools
import random
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

from .. import fitted
from ..arguments import Deadline
from ..policy.annealing import num_sweeps
from .run import Run

__all__ = ["ANNEALING_BUDGET", "batch_of", "batches_by_turns", "is_batched", "with_deadline"]

#: Seconds for which the local annealer is run in batches, unless the caller sets a time limit.
ANNEALING_BUDGET = 20.0
#: The sweeps of all the reads in a batch: enough that the call itself costs little beside them.
_SWEEPS_IN_BATCH = 4_000
#: Below this time limit in seconds, the longest read shrinks in proportion.
_AMPLE_TIME = 10
#: The lengths of reads, as multiples of the usual one: at first, and then again and again.
_SHORT_READS, _LONG_READS = (0.125, 0.25, 0.5), (1, 2, 4)


def is_batched(run: Run) -> bool:
    """Return whether the sampler is the bare local annealer, and its reads are left to us."""
    has_reads = run.request.arguments.keys() & {"num_reads", "initial_states"}
    return run.stack.is_bare_annealer and not has_reads


def batch_of(run: Run, factor: float, time_limit: float | None, rng: random.Random) -> Run:
    """Return a run of a few reads, of `factor` times the usual length unless that was given."""
    sweeps = num_sweeps(run.problem, factor, min(1, time_limit / _AMPLE_TIME) if time_limit else 1)
    reads = max(1, int(_SWEEPS_IN_BATCH * min(1, factor)) // sweeps)
    ours = run.arguments.keys() - run.request.arguments.keys()
    lengths = {n: x for n, x in {"num_reads": reads, "num_sweeps": sweeps}.items() if n in ours}
    return replace(run, arguments={**run.arguments, **lengths, "seed": rng.getrandbits(31)})


def batches_by_turns(first: Run, others: Iterator[Run], time_limit: float | None) -> Iterator[Run]:
    """Yield batches of short reads, which often suffice, and then of longer ones, until time is up.

    After the short reads of the `first` model, the `others` take turns with it. With no time limit,
    the number of batches grows with the graph, so that a small one is given up early.
    """
    deadline = Deadline(time_limit or ANNEALING_BUDGET)
    rng = random.Random(first.request.arguments.get("seed"))

    def batches(run: Run, price: float) -> Iterator[tuple[float, Run]]:
        """Yield one model's batches, each with the work up to its end.

        Turns go by this count and not by the clock, so that a seed repeats.
        """
        work, (variables, couplers) = 0.0, run.bqm.shape
        for factor in itertools.chain(_SHORT_READS, itertools.cycle(_LONG_READS)):
            batch = batch_of(run, factor, time_limit, rng)
            work += price * factor * (variables + couplers / fitted.COUPLERS_PER_VARIABLE)
            yield work, batch

    def turns() -> Iterator[tuple[float, Run]]:
        of_first = batches(first, 1)
        yield from itertools.islice(of_first, len(_SHORT_READS))
        of_others = (batches(run, fitted.SECOND_MODEL_PRICE) for run in others)
        yield from heapq.merge(of_first, *of_others, key=itemgetter(0))

    most = None if time_limit else 100 + 6 * first.problem.order
    for _, batch in itertools.islice(turns(), most):
        yield batch
        if not deadline.remaining:
            return


def with_deadline(run: Run, time_limit: float | None) -> Run:
    """Return a run that is not batched as one call that heeds the time limit.

    Raises ValueError if the sampler neither takes a time limit nor can be interrupted.
    """
    given = run.request.arguments
    if time_limit is None or "time_limit" in given:
        return run
    if not run.stack.takes("interrupt_function"):
        raise ValueError(
            f"this {run.request.stack.name} has no time_limit; "
            "limit it by an argument of its own, such as num_reads"
        )
    deadline, theirs = Deadline(time_limit), given.get("interrupt_function")
    stop = {"interrupt_function": lambda: not deadline.remaining or bool(theirs and theirs())}
    return replace(run, arguments={**run.arguments, **stop})

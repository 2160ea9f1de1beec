"""One flow from a sampler, or an error that says what to try."""

import contextlib
import heapq
import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

from dwave.samplers import SimulatedAnnealingSampler

from ..arguments import Deadline, Ratio
from ..encodings.choice import Goal
from ..encodings.model import FlowModel
from ..encodings.problem import sample_bits
from ..errors import FlowNotFoundError, NoFlowError
from ..exact.circular.theory import check_circular_obstructions
from ..exact.search.decide import SEYMOUR
from ..graphs.indexed import IndexedGraph
from .bias import is_biased
from .defaults import num_sweeps
from .outlook import outlook_of, percent
from .request import Request
from .run import Run, flow_run, flow_runs
from .samples import FlowSamples
from .send import send

__all__ = [
    "ANNEALING_BUDGET",
    "batch_of",
    "find_flow",
    "is_batched",
    "least_sampled_k",
    "lowest_energy",
    "within",
    "worthwhile_run",
]

#: Seconds for which the local annealer is run in batches, unless the caller sets a time limit.
ANNEALING_BUDGET = 20.0
#: The sweeps of all the reads in a batch: enough that the call itself costs little beside them.
_SWEEPS_IN_BATCH = 4_000
#: Below this time limit in seconds, the longest read shrinks in proportion.
_AMPLE_TIME = 10
#: The lengths of anneals, as multiples of the usual one: at first, and then again and again.
_SHORT_ANNEALS, _LONG_ANNEALS = (0.125, 0.25, 0.5), (1, 2, 4)
#: A rival model's work counts so many times, which gives it the smaller share.
_RIVALS_PRICE = 2
#: A sweep spends as long on so many couplers as on one variable.
_COUPLERS_A_VARIABLE = 20


def worthwhile_run(graph: IndexedGraph, k: Ratio, request: Request) -> Run[FlowModel]:
    """`flow_run`, unless a linear-time argument rules a flow out, which is a NoFlowError."""
    _check_worth(graph, k, request)
    return flow_run(graph, k, request)


def find_flow(
    graph: IndexedGraph, k: Ratio, request: Request, time_limit: float | None
) -> FlowSamples:
    """Samples that hold a flow, from one run or from the local annealer's batches."""
    request = request.with_goal(Goal.ONE_FLOW).with_time_limit(time_limit)
    _check_worth(graph, k, request)
    runs = flow_runs(graph, k, request, frugal=True)
    run, nearest, best, reads = next(runs), None, math.inf, 0
    for call in _batches(run, runs, time_limit) if is_batched(run) else [within(run, time_limit)]:
        samples = send(call, one_is_enough=True)
        if samples.flows:
            return samples
        reads += samples.reads
        if (energy := lowest_energy(samples)) < best or nearest is None:
            nearest, best = samples, energy
    assert nearest is not None
    raise _miss(run, nearest, best, reads)


def least_sampled_k(graph: IndexedGraph, request: Request, time_limit: float | None) -> int:
    """The least k at which the sampler finds a flow on a bridgeless graph.

    An error has the attribute ``finished``, with the `FlowSamples` of each k that was paid for.
    """
    miss = FlowNotFoundError(
        f"the sampler witnessed no flow for any k up to {SEYMOUR}, although one exists; "
        "try a larger num_reads, or no sampler for the exact flow number"
    )
    try:
        for k in range(2, SEYMOUR + 1):
            try:
                with contextlib.suppress(NoFlowError):
                    find_flow(graph, k, request, time_limit)
                    return k
            except FlowNotFoundError as error:
                miss.samples = error.samples
        raise miss
    except BaseException as error:
        request.hand_over(error, request.finished)
        raise


def is_batched(run: Run[FlowModel]) -> bool:
    """Whether the sampler may be called again and again. Only the local annealer may."""
    is_annealer = isinstance(run.stack.sampler, SimulatedAnnealingSampler)
    return is_annealer and not run.request.arguments.keys() & {"num_reads", "initial_states"}


def batch_of(
    run: Run[FlowModel], factor: float, time_limit: float | None, rng: random.Random
) -> Run[FlowModel]:
    """A few reads of `factor` times the usual length, unless the caller set that."""
    sweeps = num_sweeps(run.problem, factor, min(1, time_limit / _AMPLE_TIME) if time_limit else 1)
    reads = max(1, int(_SWEEPS_IN_BATCH * min(1, factor)) // sweeps)
    ours = run.arguments.keys() - run.request.arguments.keys()
    lengths = {n: v for n, v in {"num_reads": reads, "num_sweeps": sweeps}.items() if n in ours}
    return replace(run, arguments={**run.arguments, **lengths, "seed": rng.getrandbits(31)})


def within(run: Run[FlowModel], time_limit: float | None) -> Run[FlowModel]:
    """The run as one call that heeds the time limit."""
    given = run.request.arguments
    if time_limit is None or "time_limit" in given:
        return run
    if not run.stack.takes("interrupt_function"):
        raise ValueError(
            f"this {type(run.request.stack.sampler).__name__} has no time_limit; "
            "limit it by an argument of its own, such as num_reads"
        )
    deadline, theirs = Deadline(time_limit), given.get("interrupt_function")
    stop = {"interrupt_function": lambda: not deadline.remaining or bool(theirs and theirs())}
    return replace(run, arguments={**run.arguments, **stop})


def _check_worth(graph: IndexedGraph, k: Ratio, request: Request) -> None:
    request.model.check(graph, k)  # a wrong option is an error whatever the graph
    check_circular_obstructions(graph, k)


def _miss(run: Run[FlowModel], samples: FlowSamples, best: float, reads: int) -> FlowNotFoundError:
    model, sampled = run.problem, best < math.inf
    result = (
        f"the best energy in {reads:,} reads was {best:g}, and flows have 0"
        if sampled
        else "it returned no samples"
    )
    outlook = outlook_of(run, samples.embedding) if run.stack.qpu and samples.embedding else None
    advice = []
    if outlook and outlook.advice:
        advice += [f"The run was hopeless, with a chance of {percent(outlook.chance)}"]
        advice += [outlook.advice]
    if run.stack.qpu and is_biased(samples):
        advice += ["The reads lean to one side, so the chip is biased"]
        advice += ["Calibrate the embedding with a FluxBiasShim, or 'nzflow calibrate'"]
    if samples.walk is not None:
        advice += [samples.walk.advice()]
    if not advice:
        remedies = ["Try a larger num_reads or longer anneals"]
        remedies += ["encoding='auto'"] if model.encoding == "modular" else []
        remedies += ["copies='fill'"] if run.embedding and run.stack.copies == 1 else []
        advice = [", ".join(remedies)]
    paid = f". {samples.submitted_as()}" if samples.problem_ids else ""
    error = FlowNotFoundError(
        f"the sampler found no nowhere-zero {model.k}-flow: {result}. That proves nothing. "
        f"{'. '.join(advice)}, or no sampler for an exact answer{paid}",
        best if sampled else None,
    )
    error.samples = samples
    return error


def _batches(
    first: Run[FlowModel], rivals: Iterator[Run[FlowModel]], time_limit: float | None
) -> Iterator[Run[FlowModel]]:
    """Short anneals, which often suffice, and then longer ones, by turns with any rival model's.

    With no time limit, their number grows with the graph, so that a small one is given up early.
    """
    deadline = Deadline(time_limit or ANNEALING_BUDGET)
    rng = random.Random(first.request.arguments.get("seed"))

    def anneals(run: Run[FlowModel], price: float) -> Iterator[tuple[float, Run[FlowModel]]]:
        """Each batch, with the work up to its end. Work is counted, so that a seed repeats."""
        work, (variables, couplers) = 0.0, run.bqm.shape
        for factor in itertools.chain(_SHORT_ANNEALS, itertools.cycle(_LONG_ANNEALS)):
            batch = batch_of(run, factor, time_limit, rng)
            work += price * factor * (variables + couplers / _COUPLERS_A_VARIABLE)
            yield work, batch

    def turns() -> Iterator[tuple[float, Run[FlowModel]]]:
        ours = anneals(first, 1)
        yield from itertools.islice(ours, len(_SHORT_ANNEALS))
        theirs = (anneals(run, _RIVALS_PRICE) for run in rivals)
        yield from heapq.merge(ours, *theirs, key=itemgetter(0))

    most = None if time_limit else 100 + 6 * first.problem.order
    for _, batch in itertools.islice(turns(), most):
        yield batch
        if not deadline.remaining:
            return


def lowest_energy(samples: FlowSamples) -> float:
    """Computed afresh, since samplers have been known to drop the offset. inf for no sample."""
    bqm = samples.model.bqm
    variables = list(bqm.variables)
    energies = bqm.energies((sample_bits(samples.sampleset, variables), variables))
    return float(energies.min(initial=math.inf))

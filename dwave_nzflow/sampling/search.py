"""One flow from a sampler, or an error that says what to try."""

import contextlib
import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import replace

from dwave.samplers import SimulatedAnnealingSampler

from ..arguments import Deadline, Ratio
from ..encodings.model import FlowModel
from ..encodings.problem import Problem, sample_bits
from ..errors import FlowNotFoundError, NoFlowError
from ..exact.circular.theory import check_circular_obstructions
from ..exact.search.decide import SEYMOUR
from ..graphs.indexed import IndexedGraph
from .defaults import num_sweeps
from .request import Request
from .run import Run, flow_run
from .samples import FlowSamples
from .send import send

__all__ = ["find_flow", "least_sampled_k", "worthwhile_run"]

#: Seconds for which the local annealer is run in batches, unless the caller sets a time limit.
_ANNEALING_BUDGET = 20.0
#: The sweeps of all the reads in a batch: enough that the call itself costs little beside them.
_SWEEPS_IN_BATCH = 4_000
#: Below this time limit in seconds, the longest read shrinks in proportion.
_AMPLE_TIME = 10


def worthwhile_run(
    graph: IndexedGraph, k: Ratio, request: Request, frugal: bool = False
) -> Run[FlowModel]:
    """`flow_run`, unless a linear-time argument rules a flow out, which is a NoFlowError."""
    request.model.resolve(graph, k)  # a wrong option is an error whatever the graph
    check_circular_obstructions(graph, k)
    return flow_run(graph, k, request, frugal)


def find_flow(
    graph: IndexedGraph, k: Ratio, request: Request, time_limit: float | None
) -> FlowSamples:
    """Samples that hold a flow, from one run or from the local annealer's batches."""
    if time_limit is not None and request.stack.takes("time_limit"):
        request = request.with_arguments(time_limit=time_limit)
    run, best, reads = worthwhile_run(graph, k, request, frugal=True), math.inf, 0
    for call in _calls(run, time_limit):
        samples = send(call, one_is_enough=True)
        if samples.flows:
            return samples
        best, reads = min(best, _lowest_energy(samples)), reads + samples.reads
    raise _miss(run, samples, best, reads)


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


def _calls(run: Run[FlowModel], time_limit: float | None) -> Iterator[Run[FlowModel]]:
    """The run within its time limit. Only the local annealer is called twice."""
    stack, given = run.stack, run.request.arguments
    is_annealer = isinstance(stack.sampler, SimulatedAnnealingSampler)
    if is_annealer and not given.keys() & {"num_reads", "initial_states"}:
        deadline = Deadline(time_limit or _ANNEALING_BUDGET)
        rng = random.Random(given.get("seed"))
        ours = run.arguments.keys() - given.keys()
        for batch in _batches(run.problem, time_limit):
            lengths = {name: value for name, value in batch.items() if name in ours}
            yield replace(run, arguments={**run.arguments, **lengths, "seed": rng.getrandbits(31)})
            if not deadline.remaining:
                return
    elif time_limit is None or "time_limit" in given:
        yield run
    elif stack.takes("interrupt_function"):
        deadline, theirs = Deadline(time_limit), given.get("interrupt_function")
        stop = {"interrupt_function": lambda: not deadline.remaining or bool(theirs and theirs())}
        yield replace(run, arguments={**run.arguments, **stop})
    else:
        raise ValueError(
            f"this {type(run.request.stack.sampler).__name__} has no time_limit; "
            "limit it by an argument of its own, such as num_reads"
        )


def _miss(run: Run[FlowModel], samples: FlowSamples, best: float, reads: int) -> FlowNotFoundError:
    model, sampled = run.problem, best < math.inf
    result = (
        f"the best energy in {reads:,} reads was {best:g}, and flows have 0"
        if sampled
        else "it returned no samples"
    )
    if samples.walk is not None:
        advice = f"{samples.walk.advice()}, "
    else:
        advice = "Try a larger num_reads or longer anneals, "
        advice += "encoding='auto', " if model.encoding == "modular" else ""
        advice += "copies='fill', " if run.embedding and run.stack.copies == 1 else ""
    paid = f". {samples.submitted_as()}" if samples.problem_ids else ""
    error = FlowNotFoundError(
        f"the sampler found no nowhere-zero {model.k}-flow: {result}. That proves nothing. "
        f"{advice}or no sampler for an exact answer{paid}",
        best if sampled else None,
    )
    error.samples = samples
    return error


def _batches(problem: Problem, time_limit: float | None) -> Iterator[dict[str, int]]:
    """Reads and sweeps for each batch: short anneals, which often suffice, then longer ones.

    With no time limit, their number grows with the graph, so that a small one is given up early.
    """
    factors = itertools.chain((0.125, 0.25, 0.5), itertools.cycle((1, 2, 4)))
    share = min(1, time_limit / _AMPLE_TIME) if time_limit else 1
    for factor in itertools.islice(factors, None if time_limit else 100 + 6 * problem.order):
        sweeps = num_sweeps(problem, factor, share)
        reads = max(1, int(_SWEEPS_IN_BATCH * min(1, factor)) // sweeps)
        yield {"num_reads": reads, "num_sweeps": sweeps}


def _lowest_energy(samples: FlowSamples) -> float:
    """Computed afresh, since samplers have been known to drop the offset. inf for no sample."""
    bqm = samples.model.bqm
    variables = list(bqm.variables)
    energies = bqm.energies((sample_bits(samples.sampleset, variables), variables))
    return float(energies.min(initial=math.inf))

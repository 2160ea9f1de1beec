"""One flow from a sampler, or an error that says what to try."""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import dimod

from ..arguments import Deadline, Ratio
from ..encodings.choice import Goal
from ..encodings.problem import Problem
from ..encodings.registry import ModelName
from ..errors import FlowNotFoundError, NoFlowError
from ..exact.search.decide import SEYMOUR
from ..graphs.flows import Flow
from ..graphs.indexed import IndexedGraph
from ..table import plural
from .batches import anneal_by_turns, is_batched, within_time_limit
from .prepare import check_worth_sampling, first_run, prepare_runs
from .request import Request
from .run import Run
from .samples import FlowSamples

__all__ = ["find_flow", "least_sampled_k"]


def find_flow(graph: IndexedGraph, k: Ratio, request: Request, deadline: Deadline) -> FlowSamples:
    """Return samples that hold a flow, from one run or from one of the local annealer's batches."""
    request = request.with_goal(Goal.ONE_FLOW).with_deadline(deadline)
    check_worth_sampling(graph, k, request)
    runs = prepare_runs(graph, k, request, minimize_qpu_time=True)
    run = first_run(runs, request)
    results: Iterable[FlowSamples]
    if is_batched(run):
        results = _pooled(anneal_by_turns(run, runs))
    else:
        results = [request.ledger.submit(within_time_limit(run), stop_at_flow=True)]

    best, lowest_energy, reads = None, math.inf, 0
    for samples in results:
        if samples.flows:
            return samples
        reads += samples.reads
        if (energy := samples.lowest_energy()) < lowest_energy or best is None:
            best, lowest_energy = samples, energy
    assert best is not None
    raise _not_found(run, best, lowest_energy, reads)


def least_sampled_k(graph: IndexedGraph, request: Request, deadline: Deadline) -> int:
    """Return the least k at which the sampler finds a flow on a bridgeless graph.

    An error has the attribute ``finished``, with the `FlowSamples` of each k that was paid for.
    """
    miss = FlowNotFoundError(
        f"the sampler witnessed no flow for any k up to {SEYMOUR}, although one exists; "
        f"try {request.adapter.more_effort}, or no sampler for the exact flow number"
    )
    try:
        for k in range(2, SEYMOUR + 1):
            try:
                with contextlib.suppress(NoFlowError):
                    find_flow(graph, k, request, _share_of(deadline, SEYMOUR + 1 - k, request))
                    return k
            except FlowNotFoundError as error:
                miss.samples = error.samples
        raise miss
    except BaseException as error:
        request.ledger.attach_to(error, finished=request.ledger.history)
        raise


def _share_of(deadline: Deadline, searches: int, request: Request) -> Deadline:
    """Return the limit for the next of several searches. A paid solver gets the whole for each."""
    if not deadline.is_set:
        return deadline
    is_shared = request.stack.is_free
    return Deadline(max(deadline.remaining / searches, 1e-6) if is_shared else deadline.seconds)


def _pooled(batches: Iterable[FlowSamples]) -> Iterator[FlowSamples]:
    """Yield each batch. If it has no flow, try to glue one from the reads of all batches so far."""
    collectors: dict[Problem, Callable[[dimod.SampleSet], list[Flow]]] = {}
    for samples in batches:
        model = samples.model
        if not samples.flows and model.piece_counts():
            collect = collectors.setdefault(model, model.flow_collector())
            samples = replace(samples, flows=collect(samples.sampleset))
        yield samples


def _not_found(run: Run, best: FlowSamples, energy: float, reads: int) -> FlowNotFoundError:
    """Make the error for a search that missed. `best` are its samples of the lowest `energy`."""
    model, ground = best.model, best.model.ground_energy
    finding = "it returned no samples"
    if energy < math.inf:
        among = f"{plural(reads, 'read')} of the {best.encoding!r} model"
        finding = f"the best energy in {among} was {energy:g}"
        finding += "" if ground is None else f", and flows have {ground:g}"
    advice = run.adapter.advice(run, best)
    if model.piece_counts() and ground is not None and energy < ground + model.gap / 2:
        advice.insert(0, "Each piece had a flow, but their patterns did not match at some cut")
    elif smaller_k := ModelName.parse(run.request.model.encoding).smaller_k:  # it was named
        advice.insert(0, f"That model holds only {smaller_k}-flows, and the graph may have none")
    return best.not_found(
        f"the sampler found no nowhere-zero {model.k}-flow: {finding}", advice=". ".join(advice)
    )

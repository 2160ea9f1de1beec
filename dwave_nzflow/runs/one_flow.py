"""One flow from a sampler, or an error that says what to try."""

import contextlib
import math
from collections.abc import Iterable

from ..arguments import Ratio
from ..encodings.choice import Goal
from ..errors import FlowNotFoundError, NoFlowError
from ..exact.search.decide import SEYMOUR
from ..graphs.indexed import IndexedGraph
from .batches import batches_by_turns, is_batched, with_deadline
from .prepare import check_worth_sampling, prepare_runs
from .request import Request
from .run import Run
from .samples import FlowSamples

__all__ = ["find_flow", "least_sampled_k"]


def find_flow(
    graph: IndexedGraph, k: Ratio, request: Request, time_limit: float | None
) -> FlowSamples:
    """Return samples that hold a flow, from one run or from one of the local annealer's batches."""
    request = request.with_goal(Goal.ONE_FLOW).with_time_limit(time_limit)
    check_worth_sampling(graph, k, request)
    runs = prepare_runs(graph, k, request, minimize_qpu_time=True)
    run = next(runs)
    results: Iterable[FlowSamples]
    if is_batched(run):
        results = (batch.call_sampler() for batch in batches_by_turns(run, runs, time_limit))
    else:
        results = [request.ledger.submit(with_deadline(run, time_limit), stop_at_flow=True)]

    best, lowest_energy, reads = None, math.inf, 0
    for samples in results:
        if samples.flows:
            return samples
        reads += samples.reads
        if (energy := samples.lowest_energy()) < lowest_energy or best is None:
            best, lowest_energy = samples, energy
    assert best is not None
    raise _not_found(run, best, reads)


def least_sampled_k(graph: IndexedGraph, request: Request, time_limit: float | None) -> int:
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
                    find_flow(graph, k, request, time_limit)
                    return k
            except FlowNotFoundError as error:
                miss.samples = error.samples
        raise miss
    except BaseException as error:
        request.ledger.attach_to(error, finished=request.ledger.history)
        raise


def _not_found(run: Run, best: FlowSamples, reads: int) -> FlowNotFoundError:
    """Make the error for a search that missed. `best` are its samples of the lowest energy."""
    energy, ground = best.lowest_energy(), best.model.ground_energy
    finding = "it returned no samples"
    if energy < math.inf:
        finding = (
            f"the best energy in {reads:,} reads of the {best.encoding!r} model was {energy:g}"
        )
        finding += "" if ground is None else f", and flows have {ground:g}"
    return best.not_found(
        f"the sampler found no nowhere-zero {run.problem.k}-flow: {finding}",
        advice=". ".join(run.adapter.advice(run, best)),
    )

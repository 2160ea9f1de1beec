"""The flow with the fewest zeros among a sampler's reads."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import fitted
from ..arguments import Deadline
from ..encodings.choice import Goal
from ..encodings.model import FlowModel
from ..graphs.flows import are_conserved
from ..graphs.indexed import IndexedGraph, Ints
from .batches import SweepTimer, batch_of, budget_for, is_batched, within_time_limit
from .prepare import prepare_run
from .request import Request
from .run import Run
from .samples import FlowSamples

__all__ = ["SampledFlow", "sample_fewest_zeros"]

#: The batches end once this many reads have equalled the best, or after this many reads in all.
_AGREEING_READS, _MOST_READS = 12, 1_000


class SampledFlow(NamedTuple):
    """The residues of a flow, and the samples that it is one of."""

    residues: Ints
    samples: FlowSamples

    @property
    def zeros(self) -> int:
        """The number of edges that are zero, which is an upper bound on the resistance."""
        return int(np.count_nonzero(self.residues == 0))


def sample_fewest_zeros(
    graph: IndexedGraph, k: int, request: Request, deadline: Deadline
) -> SampledFlow:
    """Return the best flow of one run, or of the local annealer's batches. Nothing is repaired."""
    request = request.with_goal(Goal.FEWEST_ZEROS).with_deadline(deadline)
    run = prepare_run(graph, k, request)
    results: Iterable[FlowSamples]
    if is_batched(run):
        results = _anneal_in_batches(run)
    else:
        results = [request.ledger.submit(within_time_limit(run))]

    best, agreeing, reads = None, 0, 0
    for samples in results:
        reads += samples.reads
        for flow in _conserved_reads(samples):
            if best is None or flow.zeros < best.zeros:
                best, agreeing = flow, 0
            agreeing += flow.zeros == best.zeros
        if best and (not best.zeros or agreeing >= _AGREEING_READS):
            break
    if best is None:
        raise samples.not_found(
            f"none of the sampler's {reads:,} reads conserved flow at every node",
            advice=f"Try a larger vertex_penalty, {run.adapter.more_effort}",
        )
    return best


def _conserved_reads(samples: FlowSamples) -> list[SampledFlow]:
    """List the reads that conserve flow at every vertex, whether or not they have zeros."""
    model = samples.model
    values, _ = model.decode_rows(samples.sampleset)
    conserved = values[are_conserved(model.graph, model.k, values)]
    return [SampledFlow(row, samples) for row in conserved]


def _anneal_in_batches(run: Run) -> Iterator[FlowSamples]:
    """Yield the samples of batch after batch, at a vertex penalty as low as still gives flows.

    At the penalty that is proved large enough, defects freeze out while there are still too many
    zeros. A penalty that the caller has set stays as it is.
    """
    model, request = run.problem, run.request
    assert isinstance(model, FlowModel)
    budget, rng, timer = budget_for(request), random.Random(request.seed), SweepTimer()
    cost_of_zero, proved_penalty = model.weights
    penalty, reads, flows = fitted.FIRST_VERTEX_PENALTY * cost_of_zero, 0, 0
    while True:
        if request.model.vertex_penalty is None:
            penalty = min(penalty, proved_penalty)
            options = replace(request.model, encoding=model.encoding, vertex_penalty=penalty)
            run = request.adapter.prepare(options.build(model.graph, model.k), request)
        samples = timer.call_sampler(batch_of(run, 1, rng, timer))
        yield samples
        found = len(_conserved_reads(samples))
        reads, flows = reads + samples.reads, flows + found
        after_miss = fitted.PENALTY_AFTER_MISS if flows else fitted.PENALTY_BEFORE_ANY_FLOW
        penalty *= fitted.PENALTY_AFTER_FLOW**found * after_miss ** (samples.reads - found)
        if reads >= _MOST_READS or not budget.remaining:
            return

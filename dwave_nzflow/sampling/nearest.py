"""The flow with the fewest zeros among a sampler's reads."""

import random
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arguments import Deadline
from ..encodings.choice import Goal
from ..encodings.model import FlowModel
from ..errors import FlowNotFoundError
from ..graphs.flows import are_conserved
from ..graphs.indexed import IndexedGraph, Ints
from .request import Request
from .run import Run, flow_run, make_run
from .samples import FlowSamples
from .search import ANNEALING_BUDGET, batch_of, is_batched, lowest_energy, within
from .send import send

__all__ = ["SampledFlow", "sample_nearest"]

#: The local annealer's vertex weight starts here, and moves by these factors after a read that is
#: a flow, and after one that is not. That keeps about two reads in five flows.
_FIRST_WEIGHT, _SOFTER, _HARDER = 1.25, 0.97, 1.02
#: While no read at all has been a flow, it rises by this factor.
_MUCH_HARDER = 1.1
#: The batches end once so many reads have equalled the best, or after so many reads in all.
_AGREEING_READS, _MOST_READS = 12, 1_000


class SampledFlow(NamedTuple):
    """The residues of a flow, and the samples that it is one of."""

    residues: Ints
    samples: FlowSamples

    @property
    def zeros(self) -> int:
        """An upper bound on the resistance."""
        return int(np.count_nonzero(self.residues == 0))


def sample_nearest(
    graph: IndexedGraph, k: int, request: Request, time_limit: float | None
) -> SampledFlow:
    """The best flow of one run, or of the local annealer's batches. Nothing is repaired."""
    request = request.with_goal(Goal.FEWEST_ZEROS).with_time_limit(time_limit)
    run = flow_run(graph, k, request)
    calls = _batches(run, time_limit) if is_batched(run) else [send(within(run, time_limit))]
    best, agreeing, reads = None, 0, 0
    for samples in calls:
        reads += samples.reads
        for flow in _flows(samples):
            if best is None or flow.zeros < best.zeros:
                best, agreeing = flow, 0
            agreeing += flow.zeros == best.zeros
        if best and (not best.zeros or agreeing >= _AGREEING_READS):
            break
    if best is None:
        raise _miss(samples, reads)
    return best


def _flows(samples: FlowSamples) -> list[SampledFlow]:
    model = samples.model
    values, _ = model.decode_rows(samples.sampleset)
    return [
        SampledFlow(row, samples) for row in values[are_conserved(model.graph, model.k, values)]
    ]


def _batches(run: Run[FlowModel], time_limit: float | None) -> Iterator[FlowSamples]:
    """Unless the caller set the vertex weight, it is kept as low as still gives flows.

    The weight that is proved exact freezes the defects out while there are too many zeros.
    """
    graph, k, request = run.problem.graph, run.problem.k, run.request
    deadline, rng = Deadline(time_limit or ANNEALING_BUDGET), random.Random(request.placing.seed)
    unit, exact = run.problem.weights
    weight, reads, flows = _FIRST_WEIGHT * unit, 0, 0
    while True:
        if request.model.vertex_penalty is None:
            weight = min(weight, exact)
            options = replace(request.model, encoding=run.problem.encoding, vertex_penalty=weight)
            run = make_run(options.build(graph, k), request)
        samples = send(batch_of(run, 1, time_limit, rng))
        yield samples
        found = len(_flows(samples))
        reads, flows = reads + samples.reads, flows + found
        weight *= _SOFTER**found * (_HARDER if flows else _MUCH_HARDER) ** (samples.reads - found)
        if reads >= _MOST_READS or not deadline.remaining:
            return


def _miss(samples: FlowSamples, reads: int) -> FlowNotFoundError:
    paid = f". {samples.submitted_as()}" if samples.problem_ids else ""
    error = FlowNotFoundError(
        f"none of the sampler's {reads:,} reads conserved flow at every node. That proves nothing. "
        "Try a larger num_reads or vertex_penalty, longer anneals, or no sampler for an exact "
        f"answer{paid}",
        lowest_energy(samples) if len(samples.sampleset) else None,
    )
    error.samples = samples
    return error

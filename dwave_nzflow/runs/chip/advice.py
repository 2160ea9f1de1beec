"""The chance of a run on a QPU, and what to try if it is hopeless or has missed."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ... import fitted
from ...hardware.embedding.embedder import choose_method
from ...hardware.embedding.flow_embedding import FlowEmbedding, copies_of
from ...hardware.rules import anneal_length
from ...policy.success_estimate import HOPELESS, Footprint, SuccessEstimate, percent

if TYPE_CHECKING:
    from ...hardware.stack import ChipStack
    from ..run import Run
    from ..samples import FlowSamples

__all__ = ["Forecast", "advice_after_miss", "forecast"]

#: About the most reads of a walk that one submission holds.
_LONGEST_WALK = 1_800
#: A bias must be this many standard errors away from none, in at least this many reads.
_SIGNIFICANCE, _FEWEST_READS = 4, 4
_MOCK = "MockDWaveSampler only descends to a local minimum. Try SimulatedQPU, which anneals"


class Forecast(NamedTuple):
    """The chance of a flow if the graph has one."""

    chance: float | None
    #: What would help, if the run is hopeless.
    advice: str | None = None
    #: Why the chance is unknown, if it is.
    unknown_because: str | None = None


def forecast(run: Run, stack: ChipStack, embedding: FlowEmbedding) -> Forecast:
    """Apply the `SuccessEstimate` to a run on the copies of an embedding."""
    if not run.problem.bqm:
        return Forecast(1.0)
    if stack.only_descends:
        return Forecast(None, unknown_because=_MOCK)
    chip, footprint = stack.hardware, Footprint.of(embedding)
    estimate = run.estimate or SuccessEstimate.of(
        run.problem, copies_of(embedding)[0], chip, run.arguments
    )
    reads = run.arguments.get("num_reads", 1) * run.submissions
    length = anneal_length(chip.properties, run.arguments)
    chance = estimate.chance(footprint, reads, length, is_walk=run.window is not None)
    if chance >= HOPELESS:
        reason = run.problem.unmeasured_reason()
        return Forecast(None, unknown_because=reason) if reason else Forecast(chance)

    one_copy = footprint._replace(copies=1)
    walk_rate = estimate.rates(one_copy, fitted.WALK_READ_MICROSECONDS, is_walk=True).min()
    if _LONGEST_WALK * walk_rate >= 1:
        advice = "Try a long walk: protocol='walk' on the bare QPU, with its reads left to us"
    elif better := run.problem.better_model():
        advice = f"Try another model: {better}"
    elif embedding.couplings is None and choose_method(run.problem).method == "routed":
        advice = "Try method='routed' on the bare QPU, if the model is small enough for that"
    else:
        advice = "Try a smaller graph, a larger k, or the local annealer"
    return Forecast(chance, advice)


def advice_after_miss(run: Run, stack: ChipStack, samples: FlowSamples) -> list[str]:
    """List what the estimate and the reads say about a miss. It is empty if they say nothing."""
    if stack.only_descends:
        return [_MOCK]
    sentences = []
    expected = forecast(run, stack, samples.embedding) if samples.embedding else None
    if expected and expected.chance is not None and expected.advice:
        sentences += [f"The run was hopeless, with a chance of {percent(expected.chance)}"]
        sentences += [expected.advice]
    if expected and expected.unknown_because and (better := run.problem.better_model()):
        sentences += [f"Its chance was unknown, since {expected.unknown_because}"]
        sentences += [f"Try another model: {better}"]
    # A model that is unlike those we measured can lean on a chip that has no bias at all.
    if not run.problem.unmeasured_reason() and shows_bias(samples):
        sentences += ["The reads lean to one side, so the chip may be biased"]
        sentences += ["Calibrate the embedding with a FluxBiasShim, or 'nzflow calibrate'"]
    if samples.walk is not None:
        sentences += [samples.walk.advice()]
    return sentences


def shows_bias(samples: FlowSamples) -> bool:
    """Return whether the edges are magnetized the same way in both halves of a run.

    By a symmetry of the model, neither way is better. A walk that is too cold keeps its start, and
    would only seem biased.
    """
    sampleset, walk = samples.sampleset, samples.walk
    copies = len(samples.embedding.copies) if samples.embedding else 1
    values = samples.model.magnetizations(sampleset)
    if values is None or samples.dropped_by or (walk and walk.diagnosis == "too cold"):
        return False
    values = values.repeat(sampleset.record.num_occurrences, axis=0)
    if not values.any() or len(values) % copies or len(values) < copies * _FEWEST_READS:
        return False
    halves = np.array_split(values.reshape(copies, -1, values.shape[1]), 2, axis=1)
    products = halves[0].mean(axis=1) * halves[1].mean(axis=1) / np.mean(values**2)
    error = products.std() / np.sqrt(products.size)
    return bool(products.mean() > max(fitted.UNBIASED_EDGE_MAGNETIZATION**2, _SIGNIFICANCE * error))

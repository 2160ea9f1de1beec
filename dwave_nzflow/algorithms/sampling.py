"""Verified flows from a sampler: all of those in one call, or the first in several batches."""

import math
import random
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import dimod
import networkx as nx
from dwave.samplers import SimulatedAnnealingSampler

from ..arguments import Deadline, check_k, check_seed
from ..encodings.model import FlowModel
from ..errors import FlowNotFoundError
from ..graphs.flows import Flow, flow_dict
from ..graphs.indexed import IndexedGraph, index_graph
from ..graphs.structure import check_obstructions
from ..hardware.chain_strength import Chains, ChainStrength
from ..hardware.embedding import recorded_encoding
from .schedule import ANNEALING_BUDGET, accepts, batches
from .submission import Outcome, Submission, sampler_or_annealer

__all__ = ["FlowSamples", "first_flow", "model_to_sample", "sample_flows"]


@dataclass(frozen=True)
class FlowSamples(Outcome):
    """The outcome of `sample_flows`.

    Attributes
    ----------
    flows : list of dict
        The distinct verified flows, in order of appearance.
    success_rate : float
        `successes` over `reads`.
    chain_break_fraction : float or None
    timing : dict
    seconds : float
    sampleset : dimod.SampleSet
    model : FlowModel
    """

    flows: list[Flow] = field(repr=False)
    model: FlowModel


def sample_flows(
    G: nx.Graph,
    k: int,
    sampler: dimod.Sampler | None = None,
    *,
    encoding: str = "auto",
    root: Hashable | None = None,
    edge_penalty: float | None = None,
    vertex_penalty: float | None = None,
    embedding: Chains | None = None,
    chain_strength: ChainStrength | None = None,
    seed: int | None = None,
    **sampler_args: Any,
) -> FlowSamples:
    """Call a sampler once, and collect every flow among its samples.

    The parameters are those of `nowhere_zero_flow`, except that with no sampler (and no default
    one) the local annealer is used. Finding no flow is not an error here.

    Returns
    -------
    FlowSamples
        With ``.flows``, ``.success_rate``, ``.sampleset``, ``.chain_break_fraction``, ``.timing``.

    Raises
    ------
    NoFlowError
        If a linear-time argument rules out a flow, so that sampling would be a waste.

    Examples
    --------
    >>> samples = sample_flows(nx.complete_graph(4), 4, num_reads=200, seed=1)
    >>> len(samples.flows), samples.success_rate > 0.9
    (6, True)
    """
    model = model_to_sample(
        index_graph(G), k, embedding, encoding, root, edge_penalty, vertex_penalty
    )
    sampler, seed = sampler_or_annealer(sampler), check_seed(seed)
    outcome = Submission(model, sampler, sampler_args, seed, embedding, chain_strength).run()
    return FlowSamples(**vars(outcome), flows=_distinct_flows(model, outcome), model=model)


def model_to_sample(
    graph: IndexedGraph, k: int, embedding: Chains | None, encoding: str, *options: Any
) -> FlowModel:
    """The model, unless a linear-time argument shows that sampling it would be in vain."""
    model = FlowModel(graph, k, recorded_encoding(encoding, check_k(k), embedding), *options)
    check_obstructions(graph, model.k)
    return model


def first_flow(model: FlowModel, submission: Submission, time_limit: float | None) -> Flow:
    """A flow from the submission's samples, or a FlowNotFoundError that says what to try."""
    best, reads = math.inf, 0
    for overrides in _calls(submission, time_limit):
        outcome = submission.run(**overrides)
        if outcome.successes:
            return _distinct_flows(model, outcome)[0]
        best, reads = min(best, submission.lowest_energy(outcome.sampleset)), reads + outcome.reads
    result = (
        f"the best energy in {reads:,} reads was {best:g}, and flows have 0"
        if reads
        else "it returned no samples"
    )
    advice = "encoding='auto', " if model.encoding == "modular" else ""
    raise FlowNotFoundError(
        f"the sampler found no nowhere-zero {model.k}-flow: {result}. That proves nothing. "
        f"Try more reads or longer anneals, {advice}or no sampler for an exact answer",
        best if reads else None,
    )


def _calls(submission: Submission, time_limit: float | None) -> Iterator[dict[str, Any]]:
    """The arguments that differ from call to call. Only the local annealer is called twice."""
    sampler, given = submission.sampler, submission.given
    if not isinstance(sampler, SimulatedAnnealingSampler):
        if time_limit is not None and not accepts(sampler, "time_limit"):
            raise ValueError(
                f"this {type(sampler).__name__} has no time_limit; set num_reads instead"
            )
        yield {} if time_limit is None else {"time_limit": time_limit}
    elif given.keys() & {"num_reads", "initial_states"}:
        deadline = Deadline(time_limit)
        yield {"interrupt_function": lambda: not deadline.remaining} | given
    else:
        deadline = Deadline(time_limit or ANNEALING_BUDGET)
        rng = random.Random(submission.arguments.get("seed"))
        for batch in batches(submission.problem, time_limit):
            open_to_us = {name: batch[name] for name in batch if name in submission.arguments}
            yield open_to_us | given | {"seed": rng.getrandbits(31)}
            if not deadline.remaining:
                return


def _distinct_flows(model: FlowModel, outcome: Outcome) -> list[Flow]:
    values, is_flow = model.decode_rows(outcome.sampleset)
    distinct = {row.tobytes(): row for row in values[is_flow]}
    return [flow_dict(model.graph, row) for row in distinct.values()]

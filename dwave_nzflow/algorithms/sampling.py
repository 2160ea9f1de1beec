"""Every verified flow from one call to a sampler."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import dimod
import networkx as nx

from ..arguments import Ratio, check_circular_k
from ..encodings.model import FlowModel, ModelOptions
from ..graphs.flows import Flow
from ..graphs.indexed import index_graph
from ..hardware.embedding.chain_strength import Chains, ChainStrength
from ..hardware.embedding.copies import Copies
from ..sampling.outcome import Outcome
from ..sampling.search import distinct_flows, flow_submission
from ..sampling.submission import Request

__all__ = ["FlowSamples", "sample_flows"]


@dataclass(frozen=True)
class FlowSamples(Outcome):
    """The outcome of `sample_flows`.

    Attributes
    ----------
    flows : list of dict
        The distinct verified flows, in order of appearance.
    successes, reads : int
        How many reads were flows, and how many there were.
    success_rate : float
        `successes` over `reads`. It raises ValueError if reads were dropped.
    dropped_by : str or None
        The sampler or composite that dropped reads, such as ``TruncateComposite``, if one did.
    chain_break_fraction : float or None
        The mean share of chains broken in a read, if the sampler reports it.
    timing : dict
        The sampler's own timing information. A QPU's is in microseconds.
    seconds : float
        The wall time of the sampler's call.
    sampleset : dimod.SampleSet
        BINARY, on the variables of `model`.
    model : FlowModel
    """

    flows: list[Flow] = field(repr=False)
    model: FlowModel


def sample_flows(
    G: nx.Graph,
    k: Ratio,
    sampler: dimod.Sampler | None = None,
    *,
    encoding: str = "auto",
    root: Hashable | None = None,
    edge_penalty: float | None = None,
    vertex_penalty: float | None = None,
    method: str = "auto",
    copies: Copies | None = None,
    embedding: Chains | None = None,
    chain_strength: ChainStrength | None = None,
    seed: int | None = None,
    **sampler_args: Any,
) -> FlowSamples:
    """Call a sampler once, and collect every flow among its samples.

    Finding no flow is not an error here.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    sampler : dimod sampler, optional
        By default, dwave_networkx's default sampler if one is set, else the local annealer.
    copies : int or "fill", optional
        Disjoint copies on a structured sampler. Each read then gives a sample for each copy,
        and each of those counts as a read. By default there is one, or those of `embedding`.
    encoding, root, edge_penalty, vertex_penalty, method, embedding, chain_strength, seed
        As for `nowhere_zero_flow`.
    **sampler_args
        As for `nowhere_zero_flow`.

    Returns
    -------
    FlowSamples
        With ``.flows``, ``.success_rate``, ``.sampleset``, ``.chain_break_fraction``, ``.timing``.

    Raises
    ------
    NoFlowError
        If a linear-time argument rules out a flow, so that sampling would be a waste.
    TooLargeError
        If the run is past the QPU's limit. Nothing is sent.

    Examples
    --------
    >>> samples = sample_flows(nx.complete_graph(4), 4, num_reads=200, seed=1)
    >>> len(samples.flows), samples.success_rate > 0.9
    (6, True)
    """
    graph, k = index_graph(G), check_circular_k(k)
    options = ModelOptions(encoding, root, edge_penalty, vertex_penalty)
    request = Request(
        sampler,
        sampler_args,
        seed=seed,
        method=method,
        copies=copies,
        embedding=embedding,
        chain_strength=chain_strength,
    )
    submission = flow_submission(graph, k, options, request)
    model, outcome = submission.problem, submission.run()
    return FlowSamples(**vars(outcome), flows=distinct_flows(model, outcome), model=model)

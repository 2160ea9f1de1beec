"""Every verified flow from one call to a sampler."""

from collections.abc import Hashable
from typing import Any

import dimod
import networkx as nx

from ..arguments import Ratio, check_circular_k
from ..graphs.indexed import index_graph
from ..hardware.embedding.chain_strength import Chains, ChainStrength
from ..hardware.embedding.copies import Copies
from ..hardware.walk import Window
from ..sampling.request import Request, read_sampler
from ..sampling.samples import FlowSamples
from ..sampling.search import worthwhile_run
from ..sampling.send import send

__all__ = ["FlowSamples", "sample_flows"]  # earlier releases' pickles look for the class here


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
    protocol: str = "auto",
    walk_window: Window | None = None,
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
    protocol : {"auto", "forward", "walk"}, default "auto"
        Here "auto" means forward reads, unless `walk_window` is given.
    encoding, root, edge_penalty, vertex_penalty
        As for `flow_model`, but "auto" also heeds the sampler, so decode with the result's
        ``.model``. It takes only models that keep all flows.
    method, walk_window, embedding, chain_strength, seed
        As for `nowhere_zero_flow`.
    **sampler_args
        As for `nowhere_zero_flow`.

    Returns
    -------
    FlowSamples
        With ``.flows``, ``.success_rate``, ``.sampleset``, ``.walk``, and the record of a paid
        run, such as ``.problem_id``.

    Raises
    ------
    NoFlowError
        If a linear-time argument rules out a flow, so that sampling would be a waste.
    TooLargeError
        If the run is past the QPU's limit. Nothing is sent.

    Examples
    --------
    >>> samples = sample_flows(nx.complete_graph(4), 4, num_reads=200, seed=1)
    >>> len(samples.flows), samples.success_rate > 0.8
    (6, True)
    """
    graph, k = index_graph(G), check_circular_k(k)
    options = {
        "encoding": encoding,
        "root": root,
        "edge_penalty": edge_penalty,
        "vertex_penalty": vertex_penalty,
        "method": method,
        "copies": copies,
        "protocol": protocol,
        "walk_window": walk_window,
        "embedding": embedding,
        "chain_strength": chain_strength,
        "seed": seed,
    }
    request = Request.of(read_sampler(sampler), options | sampler_args)
    return send(worthwhile_run(graph, k, request))

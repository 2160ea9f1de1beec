"""Every verified flow from one call to a sampler."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import dimod
import networkx as nx
import numpy as np

from ..arguments import Ratio, check_circular_k
from ..encodings.model import FlowModel
from ..graphs.indexed import index_graph
from ..hardware.embedding.chain_strength import Chains, ChainStrength
from ..hardware.embedding.copies import Copies
from ..hardware.walk import Window
from ..runs.prepare import check_worth_sampling, prepare_run
from ..runs.request import Request
from ..runs.samples import FlowSamples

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
        As for `flow_model`, whose model "auto" takes. The exception is a chip that cannot hold
        that model or solve its gadgets, which gets a sparser one with the same flows. The result's
        ``.model`` is always the one that was sampled.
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
    request = Request.of(sampler, options | sampler_args)
    check_worth_sampling(graph, k, request)
    samples = request.ledger.submit(prepare_run(graph, k, request))
    has_our_root = root is None and samples.model.options.root is not None
    return _with_bits_of_root(samples) if has_our_root else samples


def _with_bits_of_root(samples: FlowSamples) -> FlowSamples:
    """Add the auxiliary bits of a vertex that we left unconstrained, so that `flow_bqm` has all.

    The local annealer does that to a hub. In a flow, these bits follow from those of the edges. In
    any other read they are 0.
    """
    model, sampleset = samples.model, samples.sampleset
    whole = FlowModel(model.graph, model.k, model.encoding)
    lacking = [
        i for i, variable in enumerate(whole.bqm.variables) if variable not in model.bqm.variables
    ]
    values, is_flow = model.decode_rows(sampleset)
    bits = np.zeros((len(sampleset), len(lacking)), np.int8)
    bits[is_flow] = whole.encode_rows(values[is_flow])[:, lacking]
    labels = [whole.bqm.variables[i] for i in lacking]
    return replace(samples, sampleset=dimod.append_variables(sampleset, (bits, labels)))

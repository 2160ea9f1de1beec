"""Fitting a flow model to a chip, and seeing the outcome before paying for it."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from ..arguments import Deadline, check_k, check_positive, check_seed
from ..encodings.model import FlowModel
from ..graphs.indexed import index_graph
from ..hardware.chain_strength import Chains, ChainStrength, check_chain_strength
from ..hardware.chip import Chip, Target, as_chip
from ..hardware.dry_run import DryRun, plan_run
from ..hardware.embedder import DEFAULT_TIMEOUT, embed
from ..hardware.embedding import (
    FlowEmbedding,
    check_embedding,
    describe_chip,
    describe_model,
    recorded_encoding,
)
from .qubo import flow_model

__all__ = ["dry_run", "find_flow_embedding"]


def find_flow_embedding(
    G: nx.Graph,
    k: int,
    target: Target,
    *,
    encoding: str = "auto",
    root: Hashable | None = None,
    edge_penalty: float | None = None,
    vertex_penalty: float | None = None,
    random_seed: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> FlowEmbedding:
    """Minor-embed ``flow_bqm(G, k)`` on a chip, with few qubits and short chains.

    Parameters
    ----------
    G, k, encoding, root, edge_penalty, vertex_penalty
        As for `flow_model`.
    target : "pegasus", "zephyr", NetworkX graph or structured sampler
        The names mean a perfect P16 and Z12. A sampler gives its working graph.
    random_seed : int, optional
        Repeats the result, unless `timeout` cuts the search short.
    timeout : float, default 60
        Seconds, after which the best embedding so far is returned. Most searches end sooner.

    Returns
    -------
    FlowEmbedding
        A validated dict from every variable to its chain, which can be saved and loaded.

    Raises
    ------
    EmbeddingError
        If none was found.

    Examples
    --------
    >>> embedding = find_flow_embedding(nx.complete_graph(4), 4, "zephyr", random_seed=1)
    >>> len(embedding), embedding.longest_chain <= 2
    (12, True)
    """
    model = FlowModel(index_graph(G), k, encoding, root, edge_penalty, vertex_penalty)
    return _embed_model(model, as_chip(target), random_seed, timeout)


def dry_run(
    G: nx.Graph,
    k: int,
    target: Target,
    *,
    embedding: Chains | None = None,
    chain_strength: ChainStrength | None = None,
    control_error: float = 0.01,
    random_seed: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    encoding: str = "auto",
    **model_options: Any,
) -> DryRun:
    """Report what `nowhere_zero_flow` would put on a chip. Nothing is submitted.

    A sampler is scaled by its own ranges; a name or a graph by the documented ranges of its
    family. `control_error` is the standard deviation to compare the scaled gap with. The other
    parameters are those of `find_flow_embedding` and `nowhere_zero_flow`.

    Examples
    --------
    >>> report = dry_run(nx.complete_graph(4), 4, "zephyr", random_seed=1)
    >>> report.variables, report.gap_to_error > 100
    (12, True)
    """
    model = flow_model(
        G, k, encoding=recorded_encoding(encoding, check_k(k), embedding), **model_options
    )
    chip, strength = as_chip(target), check_chain_strength(chain_strength)
    control_error = check_positive("control_error", control_error)
    if embedding is None:
        embedding = _embed_model(model, chip, random_seed, timeout)
    else:
        check_embedding(embedding, model.bqm, chip)
    return plan_run(model, chip, embedding, strength, control_error)


def _embed_model(model: FlowModel, chip: Chip, seed: int | None, timeout: float) -> FlowEmbedding:
    chains = embed(model, chip, check_seed(seed, "random_seed"), Deadline(timeout, "timeout"))
    return FlowEmbedding(chains, describe_model(model), describe_chip(chip))

"""Fitting a flow model to a chip, and seeing the outcome before paying for it."""

from collections.abc import Hashable
from typing import Any

import dimod
import networkx as nx

from ..arguments import Ratio, check_circular_k, check_positive, check_seed
from ..encodings.choice import Chooser, Goal
from ..encodings.model import ModelOptions
from ..graphs.indexed import index_graph
from ..hardware.blueprint import Blueprint
from ..hardware.chip import Target, as_chip
from ..hardware.embedding.chain_strength import Chains, ChainStrength
from ..hardware.embedding.copies import Copies
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT, Embedder, EmbeddingOptions
from ..hardware.embedding.fitting import Venue, fit_model
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..hardware.walk import Window
from ..sampling.dry_run import DryRun, describe_run
from ..sampling.request import Request
from ..sampling.run import flow_run
from ..sampling.stack import Stack

__all__ = ["dry_run", "find_flow_embedding"]


def find_flow_embedding(
    G: nx.Graph,
    k: Ratio,
    target: Target,
    *,
    method: str = "chains",
    copies: Copies | None = None,
    encoding: str = "auto",
    root: Hashable | None = None,
    edge_penalty: float | None = None,
    vertex_penalty: float | None = None,
    random_seed: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> FlowEmbedding:
    """Embed the model of `flow_bqm` on a chip.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    target : "pegasus", "zephyr", NetworkX graph or structured sampler
        The names mean a perfect P16 and Z12. A sampler gives its working graph and its ranges.
    method : {"chains", "routed", "auto"}, default "chains"
        "chains" uses minorminer, and serves any model on any graph. "routed" seats a gadget for
        each vertex and routes the couplers between them, on Pegasus or Zephyr. It finds 5-flows
        far more often than chains do. "auto" chooses the method **and the model** as
        `nowhere_zero_flow` does, so the embedding is the best one for that call.
    copies : int or "fill", optional
        The number of disjoint copies, or as many as fit, up to 100. By default there is one.
    encoding, root, edge_penalty, vertex_penalty
        As for `flow_model`. If the usual model does not fit the chip, or is too dense for
        ``method="routed"``, "auto" takes the one that best suits a chip.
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
        If none was found, or fewer copies than were asked for.

    Examples
    --------
    >>> embedding = find_flow_embedding(nx.complete_graph(4), 4, "zephyr", random_seed=1)
    >>> len(embedding), embedding.longest_chain <= 2
    (12, True)
    >>> options = {"method": "routed", "copies": 2, "random_seed": 1}
    >>> routed = find_flow_embedding(nx.complete_graph(4), 5, "zephyr", **options)
    >>> len(routed.copies), routed.couplings.gap
    (2, 2.0)
    """
    graph, k, chip = index_graph(G), check_circular_k(k), as_chip(target)
    model = ModelOptions(encoding, root, edge_penalty, vertex_penalty)
    options = EmbeddingOptions(
        method, copies, None, check_seed(random_seed, "random_seed"), timeout
    )
    is_drop_in = method == "auto"
    chooser = Chooser(graph, k, Goal.ONE_FLOW if is_drop_in else Goal.ALL_FLOWS)
    venue = Venue(chip.graph.size(), options.may_route(chip), keep_usual=not is_drop_in)
    embedder = fit_model(chooser, model, options, venue, lambda m, _: Embedder(m, chip, options))
    return embedder.embedding()


def dry_run(
    G: nx.Graph,
    k: Ratio,
    target: Target,
    *,
    method: str = "auto",
    copies: Copies | None = None,
    protocol: str = "auto",
    walk_window: Window | None = None,
    annealing_time: float | None = None,
    num_reads: int | None = None,
    embedding: Chains | None = None,
    chain_strength: ChainStrength | None = None,
    control_error: float = 0.01,
    random_seed: int | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    encoding: str = "auto",
    **model_options: Any,
) -> DryRun:
    """Report what `nowhere_zero_flow` would put on a chip, and its cost. Nothing is submitted.

    It does not ask whether a flow exists, so it reports on a graph with a bridge too.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    target : "pegasus", "zephyr", NetworkX graph or structured sampler
        A sampler gives its own ranges and timing. A name or a graph gets those of its family.
    method, copies, protocol, walk_window, annealing_time, num_reads, embedding, chain_strength
        As for `nowhere_zero_flow`, which chooses those that are left out.
    control_error : float, default 0.01
        The standard deviation to compare the scaled gap with.
    random_seed, timeout, encoding, **model_options
        As for `find_flow_embedding`.

    Returns
    -------
    DryRun

    Raises
    ------
    EmbeddingError
        If the model does not fit.
    TooLargeError
        If the solver would refuse so long a run.

    Examples
    --------
    >>> report = dry_run(nx.complete_graph(4), 5, "zephyr", random_seed=1)
    >>> report.method, report.scaled_gap, report.qpu_access_time < 50_000
    ('routed', 2.0, True)
    """
    graph, k = index_graph(G), check_circular_k(k)
    control_error = check_positive("control_error", control_error)
    choices: dict[str, Any] = {
        "copies": copies,
        "walk_window": walk_window,
        "annealing_time": annealing_time,
        "num_reads": num_reads,
        "embedding": embedding,
        "chain_strength": chain_strength,
        "seed": check_seed(random_seed, "random_seed"),
    }
    options = {name: value for name, value in choices.items() if value is not None}
    options |= {
        "method": method,
        "protocol": protocol,
        **vars(ModelOptions(encoding, **model_options)),
    }
    stack = _stack(target, we_embed=(method, copies, embedding) != ("auto", None, None))
    request = Request.of(stack, options, timeout).with_goal(Goal.ONE_FLOW)
    return describe_run(flow_run(graph, k, request, frugal=True), control_error)


def _stack(target: Target, we_embed: bool) -> Stack:
    """The target itself if it is a QPU that would take the call, and otherwise just its chip."""
    if isinstance(target, dimod.Sampler):
        stack = Stack(target)
        if stack.qpu is not None and not (we_embed and stack.embedder):
            return stack
    return Stack(Blueprint(as_chip(target)))

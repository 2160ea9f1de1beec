"""Fitting a flow model to a chip, and seeing the outcome before paying for it."""

from collections.abc import Hashable
from typing import Any

import dimod
import networkx as nx

from ..arguments import Deadline, Ratio, check_circular_k, check_positive, check_seed
from ..encodings.choice import Goal, candidate_models
from ..encodings.model import ModelOptions
from ..graphs.indexed import index_graph
from ..hardware.blueprint import Blueprint
from ..hardware.chip import Target, as_chip
from ..hardware.embedding.chain_strength import Chains, ChainStrength
from ..hardware.embedding.copies import Copies
from ..hardware.embedding.embedder import (
    DEFAULT_TIMEOUT,
    Embedder,
    EmbeddingOptions,
    chip_limits,
    within_timeout,
)
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..hardware.walk import Window
from ..runs.chip.dry_run import DryRun, describe_run
from ..runs.prepare import each_that_fits, prepare_run
from ..runs.request import Request
from ..samplers.stack import Stack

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
        Seconds for the whole call, after which the best embedding so far is returned. Most searches
        end sooner.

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
    goal = Goal.ONE_FLOW if is_drop_in else Goal.ALL_FLOWS
    limits = chip_limits(chip.graph.size(), options.may_route(chip), method, None, k)
    with within_timeout(timeout):
        candidates = candidate_models(
            graph, k, goal, limits, encoding=encoding, prefer_usual=not is_drop_in
        )
        fitting = each_that_fits(graph, k, model, candidates, lambda m: Embedder(m, chip, options))
        _, embedder = next(fitting)
    return embedder.embedding()


def dry_run(
    G: nx.Graph,
    k: Ratio,
    target: Target | None = None,
    *,
    sampler: dimod.Sampler | None = None,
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
    time_limit: float | None = None,
    seed: int | None = None,
    **options: Any,
) -> DryRun:
    """Report what `nowhere_zero_flow` would put on a chip, and its cost. Nothing is submitted.

    It takes every argument of that call, and refuses what that call would refuse. But it does not
    ask whether a flow exists, so it reports on a graph with a bridge too.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    target : "pegasus", "zephyr", NetworkX graph or structured sampler
        A sampler gives its own ranges and timing. A name or a graph gets those of its family.
    sampler : dimod sampler, optional
        Another name for `target`.
    method, copies, protocol, walk_window, annealing_time, num_reads, embedding, chain_strength
        As for `nowhere_zero_flow`, which chooses those that are left out.
    control_error : float, default 0.01
        The standard deviation to compare the scaled gap with.
    timeout : float, default 60
        As for `find_flow_embedding`.
    encoding, time_limit, seed, **options
        As for `nowhere_zero_flow`. With the same seed, that call makes the run that is reported.
    random_seed : int, optional
        Another name for `seed`.

    Returns
    -------
    DryRun

    Raises
    ------
    EmbeddingError
        If the model does not fit.
    TooLargeError
        If the solver would refuse so long a run.
    TypeError
        If the QPU does not take one of the keywords.

    Examples
    --------
    >>> report = dry_run(nx.complete_graph(4), 5, "zephyr", seed=1)
    >>> report.method, report.scaled_gap, report.qpu_access_time < 50_000
    ('routed', 2.0, True)
    """
    graph, k = index_graph(G), check_circular_k(k)
    control_error = check_positive("control_error", control_error)
    target = _one_of(target=target, sampler=sampler)
    seed = _one_of(seed=check_seed(seed), random_seed=check_seed(random_seed, "random_seed"))
    for_sampler = {"annealing_time": annealing_time, "num_reads": num_reads}
    options |= {name: value for name, value in for_sampler.items() if value is not None}
    options |= {
        "encoding": encoding,
        "method": method,
        "copies": copies,
        "protocol": protocol,
        "walk_window": walk_window,
        "embedding": embedding,
        "chain_strength": chain_strength,
        "seed": seed,
    }
    qpu = _qpu_for(target, we_embed=(method, copies, embedding) != ("auto", None, None))
    request = Request.of(qpu, options, check_positive("timeout", timeout), strict=True)
    request = request.with_goal(Goal.ONE_FLOW).with_deadline(Deadline(time_limit))
    return describe_run(prepare_run(graph, k, request, minimize_qpu_time=True), control_error)


def _one_of(**synonyms: Any) -> Any:
    """Return the value of whichever of two names for one argument was given."""
    given = [value for value in synonyms.values() if value is not None]
    if len(given) > 1:
        raise TypeError(f"give {' or '.join(synonyms)}, not both")
    return given[0] if given else None


def _qpu_for(target: Target, we_embed: bool) -> dimod.Sampler:
    """Return the target if it is a QPU that would take the call, and else a QPU with its chip."""
    if isinstance(target, dimod.Sampler):
        stack = Stack(target)
        if stack.qpu is not None and not (we_embed and stack.embedder):
            return target
    return Blueprint(as_chip(target))

"""Finding, checking and lifting nowhere-zero flows.

Ocean takes long to load, so it is imported only once a call needs a model.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import networkx as nx

from ..arguments import Deadline, Ratio, check_circular_k, check_seed
from ..errors import warn_caller
from ..exact.circular.decide import find_circular_flow
from ..exact.search.decide import least_k
from ..graphs.flows import Flow, flow_dict, flow_values, lift
from ..graphs.indexed import Edge, index_graph
from ..graphs.structure import find_bridge
from ..samplers.default import default_sampler

if TYPE_CHECKING:
    import dimod

    from ..hardware.embedding.chain_strength import Chains, ChainStrength
    from ..hardware.embedding.copies import Copies
    from ..hardware.walk import Window

__all__ = [
    "flow_number",
    "integer_flow",
    "is_flow",
    "is_nowhere_zero_flow",
    "nowhere_zero_flow",
    "refuse_without_sampler",
]


def nowhere_zero_flow(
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
    time_limit: float | None = None,
    seed: int | None = None,
    **sampler_args: Any,
) -> Flow:
    """Find a nowhere-zero k-flow: a value in 1…k−1 on each edge, conserved mod k at each node.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. It may have loops and parallel edges.
    k : int or Fraction
        At least 2. A fraction p/q asks for a circular flow: values in q…p−q, conserved mod p.
    sampler : dimod sampler, optional
        The flow comes from its samples alone. It is called once; only the local annealer, when
        `num_reads` is not given, runs in batches until the first flow, for at most about 20 s.
        By default, dwave_networkx's default sampler if one is set, else the exact solver.
    encoding, root, edge_penalty, vertex_penalty
        As for `flow_model`, but "auto" also heeds the sampler. It may cut the graph into pieces,
        or take a smaller k, which `dry_run` shows. The exact solver has no use for them.
    method : {"auto", "routed", "chains"}, default "auto"
        How to embed on a structured sampler. "auto" takes the method that measures better on
        such a model, and chains if `chain_strength` or an embedding with only chains is given.
        Chains that you ask for are of the model of `flow_bqm`, if that fits.
    copies : int or "fill", optional
        The disjoint copies to place on a structured sampler. On a QPU, whichever of `copies`,
        `annealing_time` and `num_reads` are left out are chosen to find a flow 99 times in 100
        for the least QPU time, in one submission. `dry_run` shows that choice.
    protocol : {"auto", "forward", "walk"}, default "auto"
        On a QPU: independent forward anneals, or one walk of reverse anneals, each of which goes
        on from the last. "auto" stays with forward reads where they are cheap and reliable, and if
        `annealing_time` or a schedule is given.
    walk_window : (float, float), optional
        The values of s that each read of a walk crosses, from hot to cold. It implies a walk. By
        default it follows from the chip and the model.
    embedding : mapping, optional
        For a structured sampler, with the copies that it holds. By default we find one.
    chain_strength : float, mapping or callable, optional
        By default `flow_chain_strength`, wherever the model is embedded with chains.
    time_limit : float, optional
        Seconds for the whole call, with the exact solver, or with a sampler that takes a time limit
        or can be interrupted. A hybrid solver at D-Wave gets all of them for its own work.
    seed : int, optional
        For our own random choices, and for the sampler if it takes one.
    **sampler_args
        Passed to the sampler. The reads and the annealing schedule get defaults where we know
        what they cost; any other sampler keeps its own. A `label` for Leap gets one too. If we know
        the sampler's parameters, any other keyword earns a warning.

    Returns
    -------
    dict
        A verified flow, keyed as ``G.edges`` lists the edges; the key ``(u, v)`` means u → v.

    Raises
    ------
    NoFlowError
        If it is proved that there is none.
    FlowNotFoundError
        If the sampler missed or time ran out, which proves nothing. Its ``samples`` hold what the
        sampler returned. Any other error after a submission has a note with the problem id.
    TooLargeError
        If the run is past the QPU's limit. Nothing is sent.

    Examples
    --------
    >>> import neal
    >>> G = nx.petersen_graph()
    >>> flow = nowhere_zero_flow(G, 5, neal.SimulatedAnnealingSampler())
    >>> is_nowhere_zero_flow(G, flow, 5)
    True
    >>> from fractions import Fraction
    >>> flow = nowhere_zero_flow(nzf.flower_snark(5), Fraction(9, 2))
    >>> min(flow.values()), max(flow.values())
    (2, 7)
    >>> nowhere_zero_flow(G, 4)
    Traceback (most recent call last):
    dwave_nzflow.errors.NoFlowError: the graph has no nowhere-zero 4-flow: ...

    References
    ----------
    William T. Tutte, "A contribution to the theory of chromatic polynomials", 1954.
    """
    deadline = Deadline(time_limit)
    graph, k, seed = index_graph(G), check_circular_k(k), check_seed(seed)
    sampler = default_sampler() if sampler is None else sampler
    model = {
        "encoding": encoding,
        "root": root,
        "edge_penalty": edge_penalty,
        "vertex_penalty": vertex_penalty,
    }
    sampling = {
        "method": method,
        "copies": copies,
        "protocol": protocol,
        "walk_window": walk_window,
        "embedding": embedding,
        "chain_strength": chain_strength,
        **sampler_args,
    }
    if sampler is not None:
        from ..runs.one_flow import find_flow
        from ..runs.request import Request

        request = Request.of(sampler, model | sampling | {"seed": seed})
        return find_flow(graph, k, request, deadline).flows[0]

    if names := _chosen(model):  # a wrong option is an error even where it has no use
        from ..encodings.model import ModelOptions

        ModelOptions(encoding, root, edge_penalty, vertex_penalty).check(graph, k)
        warn_caller(
            f"{names[0]}= has no effect without a sampler: the exact solver builds no model"
        )
    refuse_without_sampler(sampling)
    return flow_dict(graph, find_circular_flow(graph, k, deadline, seed))


def flow_number(
    G: nx.Graph,
    sampler: dimod.Sampler | None = None,
    *,
    time_limit: float | None = None,
    **options: Any,
) -> int | float:
    """The least k for which `G` has a nowhere-zero k-flow; ``math.inf`` if it has a bridge.

    Parameters
    ----------
    G : NetworkX graph
    sampler : dimod sampler, optional
        With none the answer is exact, whatever default sampler is set. With one it is only an
        **upper bound**: the least k at which the sampler found a flow. Each k from 2 to 6 that no
        linear-time argument excludes costs one `nowhere_zero_flow` call.
    time_limit : float, optional
        Seconds for the whole call, which a local sampler shares out among the k that it tries. A
        hybrid solver at D-Wave gets all of them for each k.
    **options
        As for `nowhere_zero_flow`.

    Returns
    -------
    int or float
        The empty graph has flow number 2.

    Raises
    ------
    FlowNotFoundError
        If time ran out, or if the sampler witnessed no flow at all.
    EmbeddingError
        If a composite keeps one embedding, and a second k has to be tried.

    Notes
    -----
    With a sampler, any error has the attribute ``finished``: the `FlowSamples` of each run on a
    chip that came before it.

    Examples
    --------
    >>> flow_number(nx.petersen_graph()), flow_number(nx.path_graph(2))
    (5, inf)
    """
    graph, deadline = index_graph(G), Deadline(time_limit)
    if sampler is None:
        check_seed(options.pop("seed", None))  # the answer does not depend on it
        refuse_without_sampler(options)
    if find_bridge(graph) is not None:
        return math.inf
    if sampler is None:
        return least_k(graph, deadline)

    from ..runs.one_flow import least_sampled_k
    from ..runs.request import Request

    return least_sampled_k(graph, Request.of(sampler, options), deadline)


def is_nowhere_zero_flow(G: nx.Graph, flow: Mapping[Edge, int], k: Ratio) -> bool:
    """Whether `flow` gives every edge an integer in ±1…±(k−1), conserved mod k at every node.

    Parameters
    ----------
    G : NetworkX graph
    flow : mapping
        Residues or signed integers. An undirected edge may be keyed either way round, which
        chooses its orientation.
    k : int or Fraction
        At a fraction p/q, the values must be in ±q…±(p−q), and conserved mod p.

    Returns
    -------
    bool

    Examples
    --------
    >>> G = nx.cycle_graph(3)
    >>> is_nowhere_zero_flow(G, {(0, 1): 1, (1, 2): 1, (2, 0): 1}, 3)
    True
    >>> is_nowhere_zero_flow(G, {(0, 1): 1, (1, 2): 1, (0, 2): 1}, 3)
    False
    """
    return is_flow(G, flow, k) and all(flow.values())


def is_flow(G: nx.Graph, flow: Mapping[Edge, int], k: Ratio) -> bool:
    """Whether `flow` is a k-flow in which edges may also be 0.

    Parameters
    ----------
    G, flow, k
        As for `is_nowhere_zero_flow`.

    Returns
    -------
    bool

    Examples
    --------
    >>> is_flow(nx.path_graph(2), {(0, 1): 0}, 4), is_flow(nx.path_graph(2), {(0, 1): 1}, 4)
    (True, False)
    """
    graph, k = index_graph(G), check_circular_k(k)
    try:
        flow_values(graph, k, flow, zeros=True)
    except (TypeError, ValueError):
        return False
    return True


def integer_flow(G: nx.Graph, flow: Mapping[Edge, int], k: Ratio) -> Flow:
    """Tutte's lift: integers with 0 < abs(f) < k, congruent to `flow` and conserved exactly.

    It takes one maximum flow.

    Parameters
    ----------
    G : NetworkX graph
    flow : mapping
        A nowhere-zero k-flow.
    k : int or Fraction
        At a fraction p/q, the integers have q ≤ abs(f) ≤ p − q, and are congruent mod p.

    Returns
    -------
    dict
        Keyed as ``G.edges`` lists the edges.

    Raises
    ------
    ValueError
        If `flow` is not a k-flow. The message gives the reason.

    Examples
    --------
    >>> integer_flow(nx.cycle_graph(3), {(0, 1): 1, (0, 2): 4, (1, 2): 1}, 5)
    {(0, 1): 1, (0, 2): -1, (1, 2): 1}
    """
    graph, k = index_graph(G), check_circular_k(k)
    return flow_dict(graph, lift(graph, k, flow_values(graph, k, flow)))


def _chosen(arguments: Mapping[str, Any]) -> list[str]:
    """The names of the arguments that are not left to us."""
    given = {name: value for name, value in arguments.items() if value is not None}
    return [
        name for name, value in given.items() if not (isinstance(value, str) and value == "auto")
    ]


def refuse_without_sampler(arguments: Mapping[str, Any]) -> None:
    """Raise TypeError if any of these arguments for a sampler was given."""
    if names := _chosen(arguments):
        raise TypeError(
            f"{', '.join(names)}: only a sampler takes that, and none was given. "
            "The exact solver takes time_limit and seed"
        )

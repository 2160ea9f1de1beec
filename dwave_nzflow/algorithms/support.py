"""The nearest thing to a nowhere-zero flow: one with as few zeros as possible."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import networkx as nx

from ..arguments import Deadline, Ratio, check_circular_k, check_k, check_seed
from ..exact.support.lone import is_critical
from ..exact.support.resistance import nearest_flow
from ..graphs.flows import Flow, flow_dict
from ..graphs.indexed import index_graph
from ..samplers.default import default_sampler
from .flows import refuse_without_sampler

if TYPE_CHECKING:
    import dimod

__all__ = [
    "FlowResistanceBounds",
    "flow_resistance",
    "flow_resistance_bounds",
    "is_flow_critical",
    "maximum_support_flow",
]

_WHOLE_K = "circular flows with zeros are not implemented"


@dataclass(frozen=True)
class FlowResistanceBounds:
    """Proved bounds on a flow resistance, from `flow_resistance_bounds`.

    Attributes
    ----------
    lower, upper : int
    flow : dict
        A verified flow with `upper` zeros.
    """

    lower: int
    upper: int
    flow: Flow = field(repr=False)


def maximum_support_flow(
    G: nx.Graph,
    k: int,
    sampler: dimod.Sampler | None = None,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    **options: Any,
) -> Flow:
    """Find a k-flow with the fewest zeros: a value in 0…k−1 on each edge, conserved mod k.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. It may have bridges, loops and parallel edges.
    k : int
        At least 2.
    sampler : dimod sampler, optional
        With one, the flow is the best among its samples of `maximum_support_flow_qubo`, or of that
        model with edges in series merged and, on a chip, with large vertices as trees. Its
        zeros are only an **upper bound** on the fewest. It is called once. Only the local annealer,
        when `num_reads` is not given, runs in batches, for at most about 20 s, and under a lighter
        `vertex_penalty` that it adjusts. By default, dwave_networkx's default sampler if one is
        set, else the exact solver.
    time_limit, seed, **options
        As for `nowhere_zero_flow`, but there is no `encoding` to choose.

    Returns
    -------
    dict
        A verified flow, keyed as ``G.edges`` lists the edges.

    Raises
    ------
    FlowNotFoundError
        If no sample conserved flow, or if the exact solver ran out of time. The message then gives
        the bounds reached.

    See Also
    --------
    flow_resistance_bounds : Returns the best flow that the exact solver has at a time limit.

    Examples
    --------
    >>> G = nx.petersen_graph()
    >>> flow = maximum_support_flow(G, 4)
    >>> nzf.is_flow(G, flow, 4), sum(value == 0 for value in flow.values())
    (True, 1)
    """
    graph, k, seed = index_graph(G), check_k(k, _WHOLE_K), check_seed(seed)
    deadline = Deadline(time_limit)
    if "encoding" in options:
        raise TypeError("maximum_support_flow takes no encoding; its model is 'support'")
    sampler = default_sampler() if sampler is None else sampler
    if sampler is not None:
        from ..runs.fewest_zeros import sample_fewest_zeros
        from ..runs.request import Request

        request = Request.of(sampler, options | {"seed": seed})
        return flow_dict(graph, sample_fewest_zeros(graph, k, request, deadline).residues)
    refuse_without_sampler(options)
    return flow_dict(graph, nearest_flow(graph, k, deadline, seed).settled(deadline).residues)


def flow_resistance(G: nx.Graph, k: int = 4, *, time_limit: float | None = None) -> int:
    """The fewest edges that must be zero in a k-flow of `G`. It is exact.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Every bridge counts, since it is zero in every flow.
    k : int, default 4
    time_limit : float, optional
        Seconds. By default there is no limit.

    Returns
    -------
    int
        0 exactly if `G` has a nowhere-zero k-flow.

    Raises
    ------
    FlowNotFoundError
        If time runs out. The message gives the bounds reached.

    Notes
    -----
    The problem is NP-hard at k = 3 and 4. On a long, thin graph the time is exponential only in the
    width.

    Examples
    --------
    >>> G = nx.petersen_graph()
    >>> [flow_resistance(G, k) for k in (2, 3, 4, 5)]
    [5, 2, 1, 0]

    References
    ----------
    M. A. Fiol, G. Mazzuoccolo and E. Steffen, "Measures of edge-uncolorability of cubic graphs".
    """
    graph, k, deadline = index_graph(G), check_k(k, _WHOLE_K), Deadline(time_limit)
    return nearest_flow(graph, k, deadline).settled(deadline).upper


def flow_resistance_bounds(
    G: nx.Graph, k: int = 4, *, time_limit: float | None = None
) -> FlowResistanceBounds:
    """Bound the flow resistance of `G` as tightly as time allows, and give the best flow.

    Parameters
    ----------
    G, k, time_limit
        As for `flow_resistance`.

    Returns
    -------
    FlowResistanceBounds
        With ``.lower``, ``.upper`` and ``.flow``. Running out of time is not an error.

    Examples
    --------
    >>> flow_resistance_bounds(nx.petersen_graph(), 3, time_limit=60)
    FlowResistanceBounds(lower=2, upper=2)
    """
    graph, k = index_graph(G), check_k(k, _WHOLE_K)
    nearest = nearest_flow(graph, k, Deadline(time_limit))
    return FlowResistanceBounds(nearest.lower, nearest.upper, flow_dict(graph, nearest.residues))


def is_flow_critical(G: nx.Graph, k: Ratio, *, time_limit: float | None = None) -> bool:
    """Whether `G` has no nowhere-zero k-flow, but gets one when any one edge is contracted.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. One with a loop is never critical, and isolated nodes do not matter.
    k : int or Fraction
    time_limit : float, optional
        Seconds. By default there is no limit.

    Returns
    -------
    bool

    Raises
    ------
    FlowNotFoundError
        If time runs out.

    Examples
    --------
    >>> is_flow_critical(nx.petersen_graph(), 4), is_flow_critical(nzf.named_graph("tietze"), 4)
    (True, False)
    """
    return is_critical(index_graph(G), check_circular_k(k), Deadline(time_limit))

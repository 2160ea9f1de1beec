"""The circular flow number: the least fraction k for which a graph has a k-flow."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

import networkx as nx

from ..arguments import Deadline
from ..errors import FlowNotFoundError
from ..exact.circular.number import circular_bounds
from ..graphs.flows import Flow, flow_dict
from ..graphs.indexed import index_graph
from ..graphs.structure import find_bridge

__all__ = ["CircularFlowBounds", "circular_flow_bounds", "circular_flow_number"]


@dataclass(frozen=True)
class CircularFlowBounds:
    """Proved bounds on a circular flow number, from `circular_flow_bounds`.

    Attributes
    ----------
    lower, upper : Fraction or float
        The number is at least `lower` and at most `upper`. Both are ``math.inf`` if the graph has
        a bridge.
    flow : dict or None
        A verified flow at k = `upper`. It is None if the graph has a bridge, or if time ran out
        before any flow was found. In that case `upper` is 6, by Seymour's theorem.
    """

    lower: Fraction | float
    upper: Fraction | float
    flow: Flow | None = field(repr=False)


def circular_flow_number(G: nx.Graph, *, time_limit: float | None = None) -> Fraction | float:
    """Find the least k = p/q for which `G` has a flow with values in q…p−q, conserved mod p.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    time_limit : float, optional
        Seconds. By default there is no limit.

    Returns
    -------
    Fraction or float
        The exact number, or ``math.inf`` if `G` has a bridge. Its ceiling is the flow number. A
        graph with no edges has the number 2.

    Raises
    ------
    FlowNotFoundError
        If time runs out. The message gives the bounds reached.

    See Also
    --------
    circular_flow_bounds : Returns the bounds as numbers, with a flow that attains the upper one.

    Notes
    -----
    The problem is NP-hard. On a long, thin graph the time is exponential only in the width.

    Examples
    --------
    >>> circular_flow_number(nzf.flower_snark(7))
    Fraction(13, 3)
    >>> circular_flow_number(nx.path_graph(2))
    inf

    References
    ----------
    J. Goedgebeur, D. Mattiolo and G. Mazzuoccolo, arXiv:1909.09870.
    """
    bounds = circular_flow_bounds(G, time_limit=time_limit)
    if bounds.lower < bounds.upper:
        raise FlowNotFoundError(
            f"the time limit of {time_limit} s ran out: the circular flow number is at least "
            f"{bounds.lower} and at most {bounds.upper}; raise time_limit"
        )
    return bounds.upper


def circular_flow_bounds(G: nx.Graph, *, time_limit: float | None = None) -> CircularFlowBounds:
    """Bound the circular flow number of `G` as tightly as time allows, and give the best flow.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    time_limit : float, optional
        Seconds. By default the search goes on until the bounds meet.

    Returns
    -------
    CircularFlowBounds
        With ``.lower``, ``.upper`` and ``.flow``. Running out of time is not an error.

    Examples
    --------
    >>> G = nzf.flower_snark(5)
    >>> bounds = circular_flow_bounds(G, time_limit=60)
    >>> bounds
    CircularFlowBounds(lower=Fraction(9, 2), upper=Fraction(9, 2))
    >>> nzf.is_nowhere_zero_flow(G, bounds.flow, bounds.upper)
    True
    """
    graph, deadline = index_graph(G), Deadline(time_limit)
    if find_bridge(graph) is not None:
        return CircularFlowBounds(math.inf, math.inf, None)
    lower, upper, flow = circular_bounds(graph, deadline)
    return CircularFlowBounds(lower, upper, None if flow is None else flow_dict(graph, flow))

"""Counting and listing nowhere-zero flows, exactly."""

from collections.abc import Iterator

import networkx as nx

from ..arguments import Deadline, check_k, check_positive
from ..exact.counting import MAX_MEMORY, count, polynomial
from ..exact.enumeration import enumerate_flows
from ..exact.polynomial import FlowPolynomial
from ..graphs.flows import Flow
from ..graphs.indexed import index_graph

__all__ = ["all_flows", "count_flows", "flow_polynomial"]


def count_flows(
    G: nx.Graph, k: int, *, max_memory: float = MAX_MEMORY, time_limit: float | None = None
) -> int:
    """The number F(G; k) of nowhere-zero Zₖ-flows.

    Parameters
    ----------
    G : NetworkX graph
    k : int
    max_memory : float, default 3e9
        Bytes for the tables. The need is estimated first, and the work is sliced to fit.
    time_limit : float, optional
        Seconds.

    Raises
    ------
    TooLargeError
        If even one slice would not fit.
    TimeoutError
        If time runs out.

    Notes
    -----
    The cost is about kʷ / k! for path-width w, or n²·2ⁿ on n vertices if that is less.

    Examples
    --------
    >>> count_flows(nx.petersen_graph(), 5)
    240
    """
    return count(
        index_graph(G), check_k(k), check_positive("max_memory", max_memory), Deadline(time_limit)
    )


def flow_polynomial(
    G: nx.Graph, *, max_memory: float = MAX_MEMORY, time_limit: float | None = None
) -> FlowPolynomial:
    """The flow polynomial F(G; k), with exact integer coefficients.

    The limits and errors are those of `count_flows`; the cost grows as Bell's number of the width.

    Examples
    --------
    >>> F = flow_polynomial(nx.complete_graph(4))
    >>> print(F)
    k^3 - 6*k^2 + 11*k - 6
    >>> F(4)
    6
    """
    return polynomial(
        index_graph(G), check_positive("max_memory", max_memory), Deadline(time_limit)
    )


def all_flows(G: nx.Graph, k: int) -> Iterator[Flow]:
    """Iterate lazily over the nowhere-zero Zₖ-flows, each once, in memory linear in the graph.

    Examples
    --------
    >>> list(all_flows(nx.cycle_graph(3), 3))
    [{(0, 1): 1, (0, 2): 2, (1, 2): 1}, {(0, 1): 2, (0, 2): 1, (1, 2): 2}]
    """
    graph = index_graph(G)
    return (
        dict(zip(graph.edges, values, strict=True)) for values in enumerate_flows(graph, check_k(k))
    )

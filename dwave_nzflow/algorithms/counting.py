"""Counting and listing nowhere-zero flows, exactly."""

from collections.abc import Iterator

import networkx as nx

from ..arguments import Deadline, check_k, check_positive
from ..exact.counting.count import MAX_MEMORY, count, polynomial
from ..exact.counting.polynomial import FlowPolynomial
from ..exact.search.enumeration import enumerate_flows
from ..graphs.flows import Flow
from ..graphs.indexed import index_graph

__all__ = ["all_flows", "count_flows", "flow_polynomial"]


def count_flows(
    G: nx.Graph, k: int, *, max_memory: float = MAX_MEMORY, time_limit: float | None = None
) -> int:
    """Count the nowhere-zero k-flows of a graph. The result is written F(G; k).

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    k : int
        The modulus, at least 2. Counting circular flows is not implemented.
    max_memory : float, default 3e9
        The bytes that the tables may use. If they need more, the work is cut into slices that fit.
    time_limit : float, optional
        Seconds. By default there is no limit.

    Returns
    -------
    int
        The exact number of ways to give each edge a value in 1…k−1 that is conserved mod k.

    Raises
    ------
    TooLargeError
        If even one slice would not fit in `max_memory`.
    TimeoutError
        If time runs out.

    Notes
    -----
    On a graph of path-width w, the time grows about as kʷ / k!. On n vertices it is never much
    more than n²·2ⁿ.

    Examples
    --------
    >>> count_flows(nx.petersen_graph(), 5)
    240
    """
    graph, k = index_graph(G), check_k(k, "counting circular flows is not implemented")
    return count(graph, k, check_positive("max_memory", max_memory), Deadline(time_limit))


def flow_polynomial(
    G: nx.Graph, *, max_memory: float = MAX_MEMORY, time_limit: float | None = None
) -> FlowPolynomial:
    """Compute the flow polynomial, whose value at each integer k is F(G; k).

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    max_memory, time_limit : float, optional
        As for `count_flows`.

    Returns
    -------
    FlowPolynomial
        With exact integer coefficients. Its value at a fraction does not count circular flows.

    Raises
    ------
    TooLargeError
        If the tables cannot be made to fit in `max_memory`.
    TimeoutError
        If time runs out.

    Notes
    -----
    On a graph of path-width w, the time grows as the Bell number of w.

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
    """Iterate over the nowhere-zero k-flows of a graph.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    k : int
        The modulus, at least 2. Listing circular flows is not implemented.

    Returns
    -------
    iterator of dict
        Each flow once, keyed as ``G.edges`` lists the edges. A flow is found only when it is asked
        for, and the memory used is linear in the size of the graph.

    Examples
    --------
    >>> list(all_flows(nx.cycle_graph(3), 3))
    [{(0, 1): 1, (0, 2): 2, (1, 2): 1}, {(0, 1): 2, (0, 2): 1, (1, 2): 2}]
    """
    graph, k = index_graph(G), check_k(k, "listing circular flows is not implemented")
    return (dict(zip(graph.edges, values, strict=True)) for values in enumerate_flows(graph, k))

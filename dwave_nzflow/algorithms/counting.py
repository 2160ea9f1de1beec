"""Counting and listing nowhere-zero flows, exactly."""

from collections.abc import Iterator
from concurrent.futures import Executor

import networkx as nx

from ..arguments import Deadline, check_k, check_positive
from ..exact.counting.count import Counter
from ..exact.counting.planning import MAX_MEMORY, MAX_WORK, Limits
from ..exact.counting.polynomial import FlowPolynomial
from ..exact.search.enumeration import enumerate_flows
from ..graphs.flows import Flow
from ..graphs.indexed import index_graph
from ..pool import Workers

__all__ = ["all_flows", "count_flows", "flow_polynomial"]


def count_flows(
    G: nx.Graph,
    k: int,
    *,
    max_memory: float = MAX_MEMORY,
    max_work: float = MAX_WORK,
    time_limit: float | None = None,
    executor: Executor | None = None,
) -> int:
    """Count the nowhere-zero k-flows of a graph. The result is written F(G; k).

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    k : int
        The modulus, at least 2. Counting circular flows is not implemented.
    max_memory : float, default 3e9
        The bytes that the tables may use, in each worker. The work is cut into slices that fit.
    max_work : float, default 1e13
        The most work for one block of the graph, as estimated beforehand. One core does about 1e9
        units a second, so the default is some three hours.
    time_limit : float, optional
        Seconds. By default there is no limit.
    executor : concurrent.futures.Executor, optional
        Its threads, processes or cluster share the slices. The result is the same.

    Returns
    -------
    int
        The exact number of ways to give each edge a value in 1…k−1 that is conserved mod k.

    Raises
    ------
    TooLargeError
        If the estimate is past `max_work`. The message gives it.
    TimeoutError
        If time runs out.

    Notes
    -----
    On a graph of path-width w, the time grows about as kʷ / k!. On n vertices it is never much
    more than n²·2ⁿ. A long count shows its progress on a terminal.

    Examples
    --------
    >>> count_flows(nx.petersen_graph(), 5)
    240
    """
    graph, k = index_graph(G), check_k(k, "counting circular flows is not implemented")
    return _counter(max_memory, max_work, time_limit, executor).count(graph, k)


def flow_polynomial(
    G: nx.Graph,
    *,
    max_memory: float = MAX_MEMORY,
    max_work: float = MAX_WORK,
    time_limit: float | None = None,
    executor: Executor | None = None,
) -> FlowPolynomial:
    """Compute the flow polynomial, whose value at each integer k is F(G; k).

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    max_memory, max_work, time_limit, executor
        As for `count_flows`.

    Returns
    -------
    FlowPolynomial
        With exact integer coefficients. Its value at a fraction does not count circular flows.

    Raises
    ------
    TooLargeError
        If the estimate is past `max_work`.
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
    graph = index_graph(G)
    return _counter(max_memory, max_work, time_limit, executor).polynomial(graph)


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


def _counter(
    max_memory: float, max_work: float, time_limit: float | None, executor: Executor | None
) -> Counter:
    if executor is not None and not isinstance(executor, Executor):
        advice = "; a Dask client has get_executor()" * hasattr(executor, "get_executor")
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}{advice}"
        )
    limits = Limits(check_positive("max_memory", max_memory), check_positive("max_work", max_work))
    return Counter(limits, Deadline(time_limit), Workers(executor) if executor else None)

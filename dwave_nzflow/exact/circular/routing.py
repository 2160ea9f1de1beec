"""From balances to a flow, or to the sets of vertices that forbid one, by a maximum flow."""

from fractions import Fraction

import numpy as np

from ...arguments import Deadline, Ratio
from ...graphs.flows import outflow
from ...graphs.indexed import IndexedGraph, Ints
from ...graphs.transport import transport

__all__ = ["balances_of", "least_ratio", "route", "tighten"]


def balances_of(graph: IndexedGraph, k: Ratio, residues: Ints) -> Ints:
    """The balances of a k-flow."""
    return outflow(graph, 2 * residues - k.numerator) // k.numerator


def route(graph: IndexedGraph, k: Ratio, balances: Ints, deadline: Deadline) -> tuple[Ints, Ints]:
    """Look for a k-flow with these balances, which must sum to 0.

    Returns a value for each edge, and a mark for each vertex. The marked vertices are a set whose
    balance is too large. If none is marked, the values are the residues of a flow.
    """
    p, q = k.numerator, k.denominator
    values = np.full(graph.m, p // 2)
    surplus = (p * balances - outflow(graph, 2 * values - p)) // 2
    room = np.stack([p - q - values, values - q], axis=1).ravel()  # for each dart
    blocked = transport(graph, room, surplus, deadline)
    return room[1::2] + q, blocked


def least_ratio(graph: IndexedGraph, balances: Ints, marks: Ints) -> Fraction | None:
    """The least k at which the marked set meets Hoffman's condition, or None if it never does."""
    size = int(np.count_nonzero(marks[graph.tails] - marks[graph.heads]))
    entering = (size - int(balances @ marks)) // 2
    return Fraction(size, entering) if entering > 0 else None


def tighten(
    graph: IndexedGraph, lower: Fraction, upper: Fraction, balances: Ints, deadline: Deadline
) -> Fraction:
    """The least k from `lower` up at which a flow has these balances, as one does at `upper`.

    This is Dinkelbach's method: k rises to the least value that the blocked set allows.
    """
    k = lower
    while k < upper and (blocked := route(graph, k, balances, deadline)[1]).any():
        k = least_ratio(graph, balances, blocked) or upper
    return k

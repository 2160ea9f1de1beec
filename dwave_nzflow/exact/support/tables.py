"""The cheapest zeros on a narrow graph, by dynamic programming along the backtracker's plan.

The table has an axis for each vertex that has some of its edges behind it and some ahead. It holds
the least weight of zeros so far that leaves those inflows.
"""

import numpy as np

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from ..search.group import minus, plus
from ..search.slices import edge_order

__all__ = ["cheapest_by_tables"]

#: The most entries in one table, and in all. A byte of each is kept, for the way back.
_WIDEST, _MOST_ENTRIES = 2**20, 2**28
_IMPOSSIBLE = 2**30


def cheapest_by_tables(
    piece: IndexedGraph, k: int, weights: Ints, deadline: Deadline
) -> Ints | None:
    """The values of a best flow, or None if the piece is too wide."""
    order = edge_order(piece)
    steps = [] if order is None else _steps(piece, order.tolist())
    sizes = [k ** len(axes) for _, axes, _ in steps]
    if not sizes or max(sizes) > _WIDEST or sum(sizes) > _MOST_ENTRIES:
        return None
    plus_amount = [[plus(k, inflow, amount) for inflow in range(k)] for amount in range(k)]
    table, choices = np.zeros((), np.int32), []
    for edge, axes, finished in steps:
        deadline.check()
        before = np.full((k,) * len(axes), _IMPOSSIBLE, np.int32)
        before[(0,) * (len(axes) - table.ndim)] = table
        tail, head = map(axes.index, piece.pairs[edge])
        table, choice = before + np.int32(weights[edge]), np.zeros(before.shape, np.uint8)
        for amount in range(1, k):
            moved = before.take(plus_amount[amount], tail).take(plus_amount[minus(k, amount)], head)
            np.putmask(choice, moved < table, amount)
            np.minimum(table, moved, out=table)
        table = table[tuple(0 if vertex in finished else slice(None) for vertex in axes)]
        choices.append(choice)

    values, inflow = np.zeros(piece.m, np.int64), [0] * piece.n
    for (edge, axes, _), choice in zip(reversed(steps), reversed(choices), strict=True):
        values[edge] = amount = int(choice[tuple(inflow[vertex] for vertex in axes)])
        tail, head = piece.pairs[edge]
        inflow[tail] = plus(k, inflow[tail], amount)
        inflow[head] = plus(k, inflow[head], minus(k, amount))
    return values


def _steps(piece: IndexedGraph, order: list[int]) -> list[tuple[int, list[int], list[int]]]:
    """Each edge, with the vertices of its table, the newest first, and those that it finishes."""
    steps, ahead = [], piece.degrees.tolist()
    axes: list[int] = []
    for edge in order:
        ends = piece.pairs[edge]
        axes = [end for end in ends if end not in axes] + [v for v in axes if ahead[v]]
        for end in ends:
            ahead[end] -= 1
        steps.append((edge, axes, [end for end in ends if not ahead[end]]))
    return steps

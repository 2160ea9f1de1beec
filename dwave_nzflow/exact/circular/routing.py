"""From balances to a flow, or to the sets of vertices that forbid one, by a maximum flow."""

from fractions import Fraction

import numpy as np

from ...arguments import Deadline, Ratio
from ...compiled import finish, hot
from ...graphs.adjacency import Adjacency, Ints, integers
from ...graphs.flows import outflow
from ...graphs.indexed import IndexedGraph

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
    level = integers(graph.n)
    finish(_push, graph.adjacency, room, surplus, level, steps=16 * graph.m, poll=deadline.check)
    return room[1::2] + q, np.sign(level)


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


@hot
def _push(adjacency: Adjacency, room: Ints, surplus: Ints, level: Ints, budget: int) -> bool:
    """Move surplus to the vertices with a deficit, by Dinic's method, until no more can move.

    The vertices that still have a level at the end are those that the remaining surplus reaches.
    """
    n = len(surplus)
    queue, cursor, path = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    while budget > 0:
        reached = _find_levels(adjacency, room, surplus, level, queue)
        budget -= n + len(room)
        for vertex in range(n):
            cursor[vertex] = adjacency.first[vertex]
        is_stuck = True
        for sink in queue[:reached]:
            if surplus[sink] < 0:
                budget -= _fill(adjacency, room, surplus, level, cursor, path, sink)
                is_stuck = False
        if is_stuck:
            return True
    return False


@hot
def _find_levels(adjacency: Adjacency, room: Ints, surplus: Ints, level: Ints, queue: Ints) -> int:
    """Give each vertex 1 plus its distance from a surplus, or 0, and count those reached."""
    first, darts, ends = adjacency
    done = reached = 0
    for vertex in range(len(surplus)):
        level[vertex] = surplus[vertex] > 0
        if level[vertex]:
            queue[reached] = vertex
            reached += 1
    while done < reached:
        vertex = queue[done]
        done += 1
        for at in range(first[vertex], first[vertex + 1]):
            if room[darts[at]] and not level[ends[at]]:
                level[ends[at]], queue[reached] = level[vertex] + 1, ends[at]
                reached += 1
    return reached


@hot
def _fill(
    adjacency: Adjacency,
    room: Ints,
    surplus: Ints,
    level: Ints,
    cursor: Ints,
    path: Ints,
    sink: int,
) -> int:
    """Draw surplus to `sink` along paths that go down a level at each step. Counts the steps.

    ``cursor[v]`` is the first dart at v that may still lead to a surplus.
    """
    first, darts, ends = adjacency
    path[0], depth, steps = sink, 0, 0
    while depth >= 0 and surplus[sink] < 0:
        vertex, steps = path[depth], steps + 1
        at = cursor[vertex]
        if surplus[vertex] > 0:
            amount = min(surplus[vertex], -surplus[sink])
            for other in path[:depth]:
                amount = min(amount, room[darts[cursor[other]] ^ 1])
            for other in path[:depth]:
                room[darts[cursor[other]] ^ 1] -= amount
                room[darts[cursor[other]]] += amount
            surplus[vertex] -= amount
            surplus[sink] += amount
            depth = 0
        elif at == first[vertex + 1] or level[vertex] == 1:
            depth -= 1
            if depth >= 0:
                cursor[path[depth]] += 1
        elif level[ends[at]] == level[vertex] - 1 and room[darts[at] ^ 1]:
            depth += 1
            path[depth] = ends[at]
        else:
            cursor[vertex] += 1
    return steps

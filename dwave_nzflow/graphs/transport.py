"""A maximum flow from the vertices with a surplus to those with a deficit."""

import numpy as np

from ..arguments import Deadline
from ..compiled import finish, hot
from .adjacency import Adjacency, Ints, integers
from .indexed import IndexedGraph

__all__ = ["transport"]


def transport(graph: IndexedGraph, room: Ints, surplus: Ints, deadline: Deadline) -> Ints:
    """Move as much surplus as the room of each dart allows, and update both arrays.

    Returns 1 for each vertex that the remaining surplus can reach, and 0 for the others.
    """
    level = integers(graph.n)
    finish(_push, graph.adjacency, room, surplus, level, steps=16 * graph.m, poll=deadline.check)
    return np.sign(level)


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

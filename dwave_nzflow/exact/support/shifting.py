"""Local search for a flow with few zeros, which gives an upper bound and proves nothing.

The values are conserved throughout, and start as all 0. A move sends an amount along an edge, and
back by the path on which the fewest edges become zero. It is kept unless the zeros then weigh more.
So a zero either vanishes or shifts, and the moves that start from other edges stir the rest.
"""

from typing import NamedTuple

import numpy as np

from ...arguments import Deadline
from ...compiled import finish, hot
from ...graphs.adjacency import Adjacency, Ints, integers
from ...graphs.indexed import IndexedGraph
from ..search.group import along, minus, plus
from ..search.repair import random_below

__all__ = ["shift_zeros"]

#: The search ends after this many moves for each edge without a gain, and at most after so many.
_PATIENCE, _MOST_PATIENCE = 20, 3_000
# The counters, of which `random_below` takes the first.
_RANDOM, _TREE, _COST, _MOVES_LEFT, _SPENT = range(5)


class _Search(NamedTuple):
    ends: Ints  #: the vertex from which each dart leaves
    weights: Ints
    values: Ints
    marks: Ints  #: for each vertex, the last tree that reached it
    entries: Ints  #: and the dart by which it did
    queue: Ints  #: darts to follow
    walls: Ints  #: darts that would become zero, to follow when there are no others
    counters: Ints


def shift_zeros(
    graph: IndexedGraph, k: int, weights: Ints, values: Ints, seed: int, deadline: Deadline
) -> None:
    """Improve the values in place. The graph has no bridge and no loop."""
    ends = np.stack([graph.tails, graph.heads], axis=1).ravel()
    arrays = map(integers, (graph.n, graph.n, 2 * graph.m + 1, 2 * graph.m + 1, 5))
    search = _Search(ends, weights, values, *arrays)
    patience = min(_PATIENCE * graph.m, _MOST_PATIENCE)
    search.counters[[_RANDOM, _COST, _MOVES_LEFT]] = seed + 1, weights @ (values == 0), patience
    finish(_shift, search, graph.adjacency, k, patience, steps=10 * graph.m, poll=deadline.check)


@hot
def _shift(search: _Search, adjacency: Adjacency, k: int, patience: int, budget: int) -> bool:
    values, counters = search.values, search.counters
    counters[_SPENT] = 0
    while counters[_COST] and counters[_MOVES_LEFT] and counters[_SPENT] < budget:
        edge = random_below(counters, len(values))
        if random_below(counters, 2):
            while values[edge]:
                edge = edge + 1 if edge + 1 < len(values) else 0
        dart, amount = 2 * edge + random_below(counters, 2), 1 + random_below(counters, k - 1)
        _close_cycle(search, adjacency, k, dart, amount)
        change = _send(search, k, dart, amount)
        if change > 0:
            _send(search, k, dart, minus(k, amount))
        counters[_COST] += min(change, 0)
        counters[_MOVES_LEFT] = patience if change < 0 else counters[_MOVES_LEFT] - 1
    return not (counters[_COST] and counters[_MOVES_LEFT])


@hot
def _close_cycle(search: _Search, adjacency: Adjacency, k: int, start: int, amount: int) -> None:
    """Search breadth first from a dart's end to its start, across as few walls as possible."""
    first, darts, ends = adjacency
    marks, queue, walls, counters = search.marks, search.queue, search.walls, search.counters
    counters[_TREE] += 1
    tree, goal = counters[_TREE], search.ends[start]
    queue[0], done, queued, walled = start, 0, 1, 0
    while marks[goal] != tree:
        if done == queued:  # cross all the walls that have been met, in random order
            for left in range(walled, 0, -1):
                chosen = random_below(counters, left)
                queue[queued], walls[chosen] = walls[chosen], walls[left - 1]
                queued += 1
            walled = 0
        dart = queue[done]
        vertex, done = search.ends[dart ^ 1], done + 1
        if marks[vertex] == tree:
            continue
        marks[vertex], search.entries[vertex] = tree, dart
        counters[_SPENT] += first[vertex + 1] - first[vertex]
        for at in range(first[vertex], first[vertex + 1]):
            dart = darts[at]
            if marks[ends[at]] == tree or dart == start ^ 1:
                continue
            if plus(k, search.values[dart >> 1], along(k, dart, amount)):
                queue[queued], queued = dart, queued + 1
            else:
                walls[walled], walled = dart, walled + 1


@hot
def _send(search: _Search, k: int, start: int, amount: int) -> int:
    """Send the amount round the cycle. Returns the change in the weight of the zeros."""
    values, change, dart = search.values, 0, start
    while True:
        dart = search.entries[search.ends[dart]]
        edge = dart >> 1
        after = plus(k, values[edge], along(k, dart, amount))
        change += search.weights[edge] * (int(after == 0) - int(values[edge] == 0))
        values[edge] = after
        if dart == start:
            return int(change)

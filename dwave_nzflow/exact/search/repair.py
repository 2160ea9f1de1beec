"""Local search for flows: near linear when they are plentiful, and no proof when it fails.

Every edge starts with a random value that is not zero, and none ever becomes zero. A vertex at
which flow is not conserved sends its excess to the nearest other such vertex, along edges that can
take it. When i of them are left, the nearest is about n / i vertices away, so the work adds up to
n log n. In a dense graph nearly all edges keep their first value. On a cubic graph at k = 4 the
paths are the Kempe chains of a 3-edge-colouring.

An edge that an excess would make zero is a wall to it. An excess that is shut in crosses one.
"""

from typing import NamedTuple

from ...compiled import hot
from ...graphs.adjacency import Adjacency, Ints, integers
from .group import along, fill_excess, minus, plus

__all__ = ["Repair", "random_below", "repair", "scatter"]

# The counters.
_RANDOM, _FRONT, _WAITING, _TREE, _SPENT = range(5)
#: A vertex of larger degree than this is a hub.
_HUB = 8


class Repair(NamedTuple):
    """How far a search has come."""

    excess: Ints
    ring: Ints  #: the vertices that wait for their turn, among them all that have an excess
    is_waiting: Ints
    marks: Ints  #: for each vertex, the last tree that reached it
    vertices: Ints  #: the present tree, in the order in which it grew
    darts: Ints  #: the way into each of those
    parents: Ints  #: the place of each one's parent
    walls: Ints  #: 2³² × the place of a vertex + where the adjacency has its dart
    counters: Ints

    @classmethod
    def room(cls, n: int, m: int) -> "Repair":
        """Room for a graph with up to n vertices and m edges."""
        return cls(*map(integers, [n] * 7 + [m, 5]))


@hot
def random_below(counters: Ints, bound: int) -> int:
    """A number from 0 up to `bound`, by Park and Miller. The first counter is their state."""
    counters[_RANDOM] = counters[_RANDOM] * 48_271 % (2**31 - 1)
    return int(counters[_RANDOM] * bound >> 31)


@hot
def scatter(
    search: Repair, k: int, n: int, tails: Ints, heads: Ints, values: Ints, seed: int
) -> None:
    """Start afresh from random values. The seed is below 2³⁰."""
    search.counters[_FRONT], search.counters[_WAITING], search.counters[_RANDOM] = 0, n, seed + 1
    for edge in range(len(values)):
        values[edge] = 1 + random_below(search.counters, k - 1)
    fill_excess(k, n, tails, heads, values, search.excess)
    for vertex in range(n):
        search.ring[vertex], search.is_waiting[vertex] = vertex, 1


@hot
def repair(search: Repair, adjacency: Adjacency, k: int, n: int, values: Ints, budget: int) -> bool:
    """Carry on for about `budget` steps. Returns whether the values are a flow."""
    counters, excess = search.counters, search.excess
    counters[_SPENT] = 0
    while counters[_WAITING] and counters[_SPENT] < budget:
        root = search.ring[counters[_FRONT]]
        counters[_FRONT] = (counters[_FRONT] + 1) % n
        counters[_WAITING] -= 1
        search.is_waiting[root] = 0
        amount = excess[root]
        if not amount:
            continue
        place = _grow_tree(search, adjacency, k, values, root)
        goal = search.vertices[place]
        excess[root], excess[goal] = 0, plus(k, excess[goal], amount)
        while place:
            dart, parent = search.darts[place], search.parents[place]
            values[dart >> 1] = plus(k, values[dart >> 1], along(k, dart, amount))
            if not values[dart >> 1]:  # a wall: it takes any other value, and its ends will mend it
                other = 1 + random_below(counters, k - 1)
                values[dart >> 1] = along(k, dart, other)
                _charge(search, k, n, search.vertices[place], other)
                _charge(search, k, n, search.vertices[parent], minus(k, other))
            place = parent
    return bool(counters[_WAITING] == 0)


@hot
def _charge(search: Repair, k: int, n: int, vertex: int, amount: int) -> None:
    """Add to a vertex's excess, and see that it gets a turn."""
    search.excess[vertex] = plus(k, search.excess[vertex], amount)
    if not search.is_waiting[vertex]:
        search.is_waiting[vertex] = 1
        search.ring[(search.counters[_FRONT] + search.counters[_WAITING]) % n] = vertex
        search.counters[_WAITING] += 1


@hot
def _grow_tree(search: Repair, adjacency: Adjacency, k: int, values: Ints, root: int) -> int:
    """Search breadth first for another vertex with an excess, and return its place in the tree.

    When the walls close all round, it crosses one at random. So it always arrives, since the
    excesses of a component add up to zero.
    """
    first, darts, ends = adjacency
    counters, marks, vertices, walls = search.counters, search.marks, search.vertices, search.walls
    counters[_TREE] += 1
    tree, fatal = counters[_TREE], minus(k, search.excess[root])
    vertices[0], marks[root] = root, tree
    done, reached, walled = 0, 1, 0
    while True:
        is_shut_in = done == reached
        if is_shut_in:
            chosen, walled = random_below(counters, walled), walled - 1
            wall, walls[chosen] = walls[chosen], walls[walled]
            parent, start, degree = wall >> 32, wall & 0xFFFF_FFFF, 1
        else:
            parent, start = done, first[vertices[done]]
            degree = first[vertices[done] + 1] - start
            done += 1
        # A hub is entered at random, or else each search would pass the same mended neighbours.
        turn = random_below(counters, degree) if degree > _HUB else 0
        for _ in range(degree):
            at, turn = start + turn, turn + 1 if turn + 1 < degree else 0
            dart, other = darts[at], ends[at]
            counters[_SPENT] += 1
            if marks[other] == tree:
                continue
            if values[dart >> 1] == along(k, dart, fatal) and not is_shut_in:
                walls[walled] = parent << 32 | at
                walled += 1
                continue
            marks[other], vertices[reached] = tree, other
            search.darts[reached], search.parents[reached] = dart, parent
            if search.excess[other]:
                return reached
            reached += 1

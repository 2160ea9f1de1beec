"""Which vertices to fix, together with the order of the others: greedily, and then by annealing.

Fixing a vertex multiplies the slices, and narrows the table only while that vertex would be in it.
So the order has to bend, until the fixed vertices are a cut that lasts through all the wide steps.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...compiled import finish, hot, run
from ...graphs.adjacency import Adjacency, Ints, integers
from ...graphs.indexed import IndexedGraph
from ..search.repair import random_below
from .slices import Poll

__all__ = ["SweepOrder", "lay_out"]

#: A move that multiplies the work by x has the chance x^(−1/T). T falls between these.
_HOT, _COLD = 0.12, 0.01
# A move's kind is a random number, and each of these holds up to the next. It frees a vertex; fixes
# one; does both; or moves one to a neighbour's neighbour, to a neighbour, or by up to 6 places.
_FREE, _FIX, _SWAP, _TWO_AWAY, _NEIGHBOUR, _NUDGE, _KINDS = 0, 1, 2, 5, 20, 40, 50
# The counters, of which `random_below` takes the first.
_RANDOM, _MOVES, _LAST_MOVE, _FIXED = range(4)


class SweepOrder(NamedTuple):
    """The fixed vertices, the order of the others, and the table's width as each is placed."""

    fixed: list[int]
    order: list[int]
    widths: list[int]


class _State(NamedTuple):
    order: Ints  #: with the fixed vertices, wherever they happen to be
    is_fixed: Ints
    places: Ints  #: of each vertex in the order, or −1 if it is fixed
    ends: Ints  #: for each place, that of its vertex's last neighbour, unless that came before
    finishing: Ints  #: for each place, how many vertices end there
    widths: Ints
    counters: Ints


def lay_out(
    graph: IndexedGraph,
    order: list[int],
    num_fixed: int,
    prices: NDArray[np.float64],
    widest: list[int],
    moves: int,
    poll: Poll,
) -> SweepOrder | None:
    """Start from an order and so many fixed vertices. A step costs ``prices[fixed, width]``.

    With so many fixed vertices, no width may pass ``widest[fixed]``. None if that takes too many.
    """
    state = _State(np.array(order), *map(integers, [graph.n] * 5 + [4]))
    state.counters[[_RANDOM, _LAST_MOVE]] = 1, moves

    def price() -> float:
        return run(_price, state, graph.adjacency, prices, steps=5 * graph.n)

    def fix_one() -> None:
        """The vertex whose stay in the table costs the most."""
        spent = np.append(0, np.cumsum(prices[state.counters[_FIXED], state.widths]))
        stays = np.where(state.is_fixed[state.order], -1, spent[state.ends + 1] - spent[:-1])
        state.is_fixed[state.order[stays.argmax()]] = 1
        state.counters[_FIXED] += 1

    def make_fit() -> bool:
        while price() and state.widths.max() > widest[state.counters[_FIXED]]:
            if state.counters[_FIXED] + 1 == len(widest):
                return False
            fix_one()
        return True

    price()
    for _ in range(num_fixed):
        fix_one()
        price()
    make_fit()
    best = state._replace(order=state.order.copy(), is_fixed=state.is_fixed.copy())
    totals = np.full(2, price())  # of the present state, and of the best
    arguments = state, best, graph.adjacency, prices, totals
    finish(_anneal, *arguments, steps=5 * graph.n * moves, poll=poll)
    state = best
    state.counters[_FIXED] = state.is_fixed.sum()
    if not make_fit():
        return None
    is_free = state.is_fixed[state.order] == 0
    parts = state.order[~is_free], state.order[is_free], state.widths[is_free]
    return SweepOrder(*(part.tolist() for part in parts))


@hot
def _price(state: _State, adjacency: Adjacency, prices: NDArray[np.float64]) -> float:
    """Work out the widths, and add up their prices."""
    first, _, neighbours = adjacency
    order, is_fixed, places, ends, finishing, widths, counters = state
    row = prices[counters[_FIXED]]
    for place in range(len(order)):
        places[order[place]] = -1 if is_fixed[order[place]] else place
        finishing[place] = widths[place] = 0
    total, held = row[0], 0
    for place in range(len(order)):
        vertex = order[place]
        if is_fixed[vertex]:
            continue
        end = place
        for at in range(first[vertex], first[vertex + 1]):
            end = max(end, places[neighbours[at]])
        # A vertex takes the position of one that it finishes, if there is one.
        widths[place] = min(held + (finishing[place] == 0), len(row) - 1)
        total += row[widths[place]]
        held += (end > place) - finishing[place]
        ends[place] = end
        finishing[end] += 1
    return float(total)


@hot
def _anneal(
    state: _State,
    best: _State,
    adjacency: Adjacency,
    prices: NDArray[np.float64],
    totals: NDArray[np.float64],
    budget: int,
) -> bool:
    order, counters, n = state.order, state.counters, len(state.order)
    stop = min(counters[_LAST_MOVE], counters[_MOVES] + 1 + budget // (5 * n))
    for move in range(counters[_MOVES], stop):
        source, target, fixed, freed = _propose(state, adjacency, len(prices) - 1)
        _move(state, source, target, fixed, freed)
        total = _price(state, adjacency, prices)
        temperature = _HOT * (_COLD / _HOT) ** (move / counters[_LAST_MOVE])
        chance = (1 + random_below(counters, 2**20)) / 2**20
        if total > totals[0] * math.pow(chance, -temperature):
            _move(state, target, source, freed, fixed)
            continue
        totals[0] = total
        if total < totals[1]:
            totals[1] = total
            for i in range(n):
                best.order[i], best.is_fixed[i] = order[i], state.is_fixed[i]
    counters[_MOVES] = stop
    return bool(stop == counters[_LAST_MOVE])


@hot
def _propose(state: _State, adjacency: Adjacency, most_fixed: int) -> tuple[int, int, int, int]:
    """The places between which to move a vertex, one to fix and one to free. Those may be −1."""
    first, _, neighbours = adjacency
    order, is_fixed, counters, n = state.order, state.is_fixed, state.counters, len(state.order)
    source, kind = random_below(counters, n), random_below(counters, _KINDS)
    vertex = order[source]
    if kind >= _NUDGE:
        return source, max(0, min(n - 1, source + random_below(counters, 13) - 6)), -1, -1
    if kind >= _TWO_AWAY:
        for _ in range(1 + (kind < _NEIGHBOUR)):
            degree = first[vertex + 1] - first[vertex]
            vertex = neighbours[first[vertex] + random_below(counters, degree)]
        return source, _place_of(order, vertex), -1, -1
    fixed = -1 if kind == _FREE or is_fixed[vertex] else vertex
    if _FIX <= kind < _SWAP or not counters[_FIXED]:
        return source, source, fixed if counters[_FIXED] < most_fixed else -1, -1
    freed = random_below(counters, n)
    while not is_fixed[freed]:
        freed = (freed + 1) % n
    target = n - 1  # it enters the order at its first neighbour
    for other in neighbours[first[freed] : first[freed + 1]]:
        target = target if is_fixed[other] else min(target, _place_of(order, other))
    return _place_of(order, freed), target, fixed, freed


@hot
def _place_of(order: Ints, vertex: int) -> int:
    place = 0
    while order[place] != vertex:
        place += 1
    return place


@hot
def _move(state: _State, source: int, target: int, fixed: int, freed: int) -> None:
    order, vertex, way = state.order, state.order[source], 1 if target > source else -1
    for place in range(source, target, way):
        order[place] = order[place + way]
    order[target] = vertex
    for changed, is_fixed in (fixed, 1), (freed, 0):
        if changed >= 0:
            state.is_fixed[changed] = is_fixed
            state.counters[_FIXED] += 2 * is_fixed - 1

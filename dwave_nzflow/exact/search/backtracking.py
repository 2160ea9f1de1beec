"""A complete search for flows on narrow graphs, at k from 3 to 6.

The vertices are taken in an order that keeps the frontier small: that is, the vertices still to
come that have a neighbour among those taken. All but one of a vertex's open edges are free, and
conservation forces the last. What the choices so far mean for the rest of the graph is just the
inflow at each vertex of the frontier. That state is one machine word, with four bits a vertex, so
nothing has to be undone, and a state that was met before is not searched again.

The search is depth first, but moves a block of states at a time. That gives the processor a loop
without branches, and the blocks start small, so that a graph with many flows is done soon.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as unsigned  # as an index, it spares Numba a test for negative ones

from ...compiled import hot
from ...graphs.adjacency import Adjacency, Ints, integers
from .group import KLEIN, along, minus

__all__ = ["PLANS", "Backtracking", "backtrack", "plan", "planned_edges", "read_flow", "tried"]

#: The plans that are worth comparing before a long search.
PLANS = 12

#: A state has room for this many vertices, and this is the lowest bit of each.
_SLOTS = 15
_ONES = 0x111_1111_1111_1111

# The columns of a step. It takes flow from the slot at bit _SOURCE: any amount along the dart
# _FREE, and then all that is left along the dart _FORCED. Either dart may be −1, for none.
_SOURCE, _FREE, _FREE_TARGET, _FORCED, _FORCED_TARGET = range(5)
# The states that wait for a step lie on the stack from _NEXT up to _END.
_NEXT, _END = 5, 6
# The counters.
_LENGTH, _DEPTH, _SPENT, _SEARCH = range(4)

# The next vertex is the one with the lowest score. An open edge counts more than one that would
# widen the frontier, and equals go by the time at which they joined it.
_OPEN, _WIDENING, _AGE = 2**34, 2**33, 2**4
_NOBODY = _TOO_WIDE = 2**62
#: What stands for the slot of a vertex outside the frontier. Their scores are never read.
_UNSEEN, _TAKEN = _SLOTS, _SLOTS + 1

_FIRST_BLOCK, _LARGEST_BLOCK = 4, 128
#: On a long graph the blocks are smaller, so that together they hold no more states than this.
_STACKED = 2**21
#: The block grows by one state for this many that have been tried.
_GROWTH = 64
#: A search is too short to gain from the memo until it has tried this many states.
_MEMO_AFTER = 1024


class Backtracking(NamedTuple):
    """The plan of a search, and how far it has come."""

    steps: Ints
    slots: Ints  #: for each vertex, its place in the frontier
    frontier: Ints  #: the vertex in each slot
    scores: Ints  #: for each slot, with the slot in the lowest four bits
    states: Ints  #: the stack
    origins: Ints  #: for each state, 8 × the place of the one before it + the free amount
    memo: Ints  #: rows of a state and the step at which it was met; a new row overwrites an old one
    counters: Ints

    @classmethod
    def room(cls, n: int, m: int, memo_bits: int) -> "Backtracking":
        """Room for a graph with up to n vertices and m edges."""
        length = m + n + 1
        stack = 5 * max(length, min(length * _LARGEST_BLOCK, _STACKED))  # a state has ≤ 5 children
        return cls(
            np.empty((length, 8), np.int64),
            integers(n),
            integers(_SLOTS),
            integers(_SLOTS + 2),
            np.empty(stack, np.int64),
            np.empty(stack, np.int64),
            np.zeros((2**memo_bits, 2), np.int64),
            integers(4),
        )


@hot
def plan(search: Backtracking, adjacency: Adjacency, n: int, seed: int, plans: int) -> bool:
    """Stand at the start of the cheapest of some plans. Returns False if all are too wide."""
    search.states[0], search.steps[0, _NEXT], search.steps[0, _END] = 0, 0, 1
    search.counters[_DEPTH] = search.counters[_SPENT] = 0
    search.counters[_SEARCH] += 1
    best, least = seed, _TOO_WIDE
    for attempt in range(plans if plans > 1 else 0):  # a single plan needs no trial
        variant = seed + attempt * n // plans * 2 + attempt % 2
        cost = _write_steps(search, adjacency, n, variant)
        if cost < least:
            best, least = variant, cost
    return _write_steps(search, adjacency, n, best) < _TOO_WIDE


@hot
def _write_steps(search: Backtracking, adjacency: Adjacency, n: int, variant: int) -> int:
    """Order the vertices greedily. The variant picks the first, and the way to break ties.

    Returns a guess at the cost of the search, or _TOO_WIDE if the frontier outgrows a state.
    """
    first, darts, ends = adjacency
    steps, slots, frontier, scores = search.steps, search.slots, search.frontier, search.scores
    for vertex in range(n):
        slots[vertex] = _UNSEEN
    for slot in range(len(scores)):
        scores[slot] = _NOBODY
    vacant, vacancies = 0xEDC_BA98_7654_3210, _SLOTS  # a stack of slots, four bits each
    start, age = variant // 2 % n, _AGE if variant % 2 else -_AGE
    length = cost = 0
    for _ in range(n):
        best = _NOBODY
        for slot in range(_SLOTS):
            best = min(best, scores[slot])
        if best == _NOBODY:  # a new component
            while slots[start] != _UNSEEN:
                start = start + 1 if start + 1 < n else 0
            vertex, source = start, vacant & 15
            vacant, vacancies = vacant >> 4, vacancies - 1
        else:
            source = best & 15
            vertex = frontier[source]
        slots[vertex], scores[source] = _TAKEN, _NOBODY

        # Each open dart is written once the next is found, as only then is it known to be free.
        before, dart, target = length, -1, 0
        for at in range(first[unsigned(vertex)], first[unsigned(vertex + 1)]):
            other = ends[unsigned(at)]
            if slots[unsigned(other)] == _TAKEN:
                continue
            if slots[other] == _UNSEEN:  # it joins the frontier
                if not vacancies:
                    return _TOO_WIDE
                slot = vacant & 15
                vacant, vacancies = vacant >> 4, vacancies - 1
                score = slot + age * length
                for beyond in range(first[unsigned(other)], first[unsigned(other + 1)]):
                    place = slots[unsigned(ends[unsigned(beyond)])]
                    score += _OPEN + _WIDENING * (place == _UNSEEN)
                    scores[unsigned(place)] -= _WIDENING
                slots[other], frontier[slot], scores[slot] = slot, other, score
            scores[slots[other]] -= _OPEN
            if dart >= 0:
                steps[length, _SOURCE], steps[length, _FORCED] = 4 * source, -1
                steps[length, _FREE], steps[length, _FREE_TARGET] = dart, target
                length += 1
            dart, target = darts[at], 4 * slots[other]
        if length == before:  # there is no free dart with which the forced one could share a step
            steps[length, _SOURCE], steps[length, _FREE] = 4 * source, -1
            steps[length, _FREE_TARGET] = 0
            length += 1
        steps[length - 1, _FORCED], steps[length - 1, _FORCED_TARGET] = dart, target
        vacant, vacancies = vacant << 4 | source, vacancies + 1
        cost += 1 << 2 * (_SLOTS - vacancies)
    search.counters[_LENGTH] = length
    return cost


def planned_edges(search: Backtracking) -> Ints:
    """The links in the order in which the plan gives them values."""
    darts = search.steps[: search.counters[_LENGTH], [_FREE, _FORCED]].ravel()
    return np.asarray(darts[darts >= 0] >> 1)


@hot
def tried(search: Backtracking) -> int:
    """The number of states tried since the plan was made."""
    return int(search.counters[_SPENT])


@hot
def _add(k: int, state: int, amounts: int) -> int:
    """Add in every slot at once."""
    if k == KLEIN:
        return state ^ amounts
    total = state + amounts
    return total - k * ((total + (8 - k) * _ONES) >> 3 & _ONES)


@hot
def _largest_amount(k: int, depth: int) -> int:
    """The last amount to try on a free edge. At first, most are alike up to an automorphism."""
    if k == KLEIN:
        return min(depth + 1, 3)
    if depth == 0:  # the largest proper divisor
        return 3 if k == 6 else 1
    return k - 1


@hot
def backtrack(search: Backtracking, k: int, budget: int) -> int:
    """Try about `budget` more states. Returns 1 at a flow, −1 if there is none, and else 0."""
    steps, states, origins, counters = search.steps, search.states, search.origins, search.counters
    length, depth, spent = counters[_LENGTH], counters[_DEPTH], counters[_SPENT]
    stop, largest = spent + budget, max(1, min(_LARGEST_BLOCK, _STACKED // length))
    while 0 <= depth < length and spent < stop:
        begin, base = steps[depth, _NEXT], steps[depth, _END]
        if begin == base:
            depth -= 1
            continue
        end = min(base, begin + min(_FIRST_BLOCK + spent // _GROWTH, largest))
        steps[depth, _NEXT] = end
        source, target = steps[depth, _SOURCE], steps[depth, _FORCED_TARGET]
        is_free, is_forced = steps[depth, _FREE] >= 0, steps[depth, _FORCED] >= 0
        # A forced edge must not be zero, and a vertex with no open edge must have nothing left.
        mask = 15 if is_forced or not is_free else 0
        most = _largest_amount(k, depth) if is_free else 0
        top = base
        for amount in range(int(is_free), most + 1):
            moved = minus(k, amount) << source | amount << steps[depth, _FREE_TARGET]
            for at in range(begin, end):
                state = _add(k, states[unsigned(at)], moved)
                rest = state >> source & mask
                states[unsigned(top)] = _add(k, state ^ rest << source, rest << target)
                origins[unsigned(top)] = 8 * at + amount
                top += (rest != 0) == is_forced
            spent += end - begin
        if spent > _MEMO_AFTER and not is_free:
            top = _drop_repeats(search, depth, base, top)
        if top > base:
            depth += 1
            steps[depth, _NEXT], steps[depth, _END] = base, top
    counters[_DEPTH], counters[_SPENT] = depth, spent
    return -1 if depth < 0 else 1 if depth == length else 0


@hot
def _drop_repeats(search: Backtracking, depth: int, base: int, end: int) -> int:
    """Keep those of the states from `base` up to `end` that are new. Returns where they end."""
    states, origins, memo = search.states, search.origins, search.memo
    label = search.counters[_SEARCH] << 32 | depth
    top = base
    for at in range(base, end):
        state = states[unsigned(at)]
        # Fibonacci hashing, on 30 bits so that the product cannot overflow.
        folded = (state ^ state >> 30) & 0x3FFF_FFFF
        row = unsigned(((folded * 0x9E37_79B1 >> 24 ^ folded) + 0x9E37 * depth) & len(memo) - 1)
        states[unsigned(top)], origins[unsigned(top)] = state, origins[unsigned(at)]
        top += (memo[row, 0] != state) | (memo[row, 1] != label)
        memo[row, 0], memo[row, 1] = state, label
    return top


@hot
def read_flow(search: Backtracking, k: int, values: Ints) -> None:
    """Write the flow at which `backtrack` stopped. Loops are left as they are."""
    steps, length = search.steps, search.counters[_LENGTH]
    at = steps[length, _NEXT]
    for depth in range(length - 1, -1, -1):
        at, amount = search.origins[at] >> 3, search.origins[at] & 7
        free, forced = steps[depth, _FREE], steps[depth, _FORCED]
        if free >= 0:
            values[free >> 1] = along(k, free, amount)
        if forced >= 0:
            rest = _add(k, search.states[at] >> steps[depth, _SOURCE] & 15, minus(k, amount))
            values[forced >> 1] = along(k, forced, rest)

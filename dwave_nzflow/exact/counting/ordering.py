"""Narrow path decompositions: vertex orders that keep few vertices half-finished at a time."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph
from .partitions import count_partitions

__all__ = ["Ordering", "narrow_ordering"]

#: Any width past this is hopeless, so all of them cost the same.
_WIDEST = 32
#: Each wider beam, and by how much at most it tends to narrow the best order so far.
_BEAMS = (8, 4), (32, 3), (128, 2), (512, 1), (2048, 0)
#: Extending one prefix by a vertex takes about as long as this many table entries in one lane.
_ENTRIES_A_PREFIX = 2_000
#: The index tables of a count take about as long as this many lanes.
_INDEX_LANES = 4


class Ordering(NamedTuple):
    """An order of the vertices, the most that are held at once, and the table entries visited."""

    vertices: list[int]
    width: int
    cost: int


class _Prefix(NamedTuple):
    """The start of an order. Sets of vertices are bit masks."""

    promise: int  #: the cost so far, plus that of a few more steps at the present width
    cut: int
    cost: int
    width: int
    placed: int
    frontier: int  #: placed vertices with a neighbour to come
    vertex: int
    before: "_Prefix | None"


def narrow_ordering(
    graph: IndexedGraph, most_blocks: int, lanes: int, max_entries: float, deadline: Deadline
) -> Ordering:
    """Order a connected graph by beam search, widening the beam while that is likely to pay.

    An order of width `_WIDEST` is left unfinished, since no table that wide fits in memory.
    """
    neighbours = [sum({1 << other for _, other, _ in incident}) for incident in graph.incidence]
    sizes = [count_partitions(min(w, _WIDEST), most_blocks) for w in range(graph.n + 2)]
    best = _beam_search(neighbours, sizes, 2, deadline)
    for beam, likely_gain in _BEAMS:
        cheap = best.cost * (lanes + _INDEX_LANES) < _ENTRIES_A_PREFIX * beam * graph.n
        hopeless = sizes[max(0, best.width - likely_gain)] > max_entries
        if hopeless or (cheap and sizes[best.width] <= max_entries):
            break
        best = min(best, _beam_search(neighbours, sizes, beam, deadline), key=lambda o: o.cost)
    return best


def _beam_search(
    neighbours: list[int], sizes: list[int], beam: int, deadline: Deadline
) -> Ordering:
    everything = (1 << len(neighbours)) - 1
    prefixes = [_Prefix(0, 0, 0, 0, 0, 0, -1, None)]
    for _ in neighbours:
        deadline.check()
        longer: dict[int, _Prefix] = {}
        for prefix in prefixes:
            _, cut, cost, width, placed, frontier, _, _ = prefix
            waiting, candidates = everything ^ placed, 0
            finishes: dict[int, int] = {}  # the frontier vertices that wait for just this one
            for vertex in _members(frontier):
                missing = neighbours[vertex] & waiting
                candidates |= missing
                if not missing & (missing - 1):
                    finishes[missing] = finishes.get(missing, 0) | 1 << vertex
            for vertex in _members(candidates or waiting):
                bit, ahead = 1 << vertex, neighbours[vertex] & waiting
                held = frontier.bit_count() + (bit not in finishes)
                spent = cost + sizes[held]
                rival = longer.get(placed | bit)
                if rival is None or spent < rival.cost:
                    left = frontier ^ finishes.get(bit, 0) | (bit if ahead else 0)
                    longer[placed | bit] = _Prefix(
                        spent + 8 * sizes[left.bit_count()],
                        cut + 2 * ahead.bit_count() - neighbours[vertex].bit_count(),
                        spent,
                        max(width, held),
                        placed | bit,
                        left,
                        vertex,
                        prefix,
                    )
        prefixes = heapq.nsmallest(beam, longer.values(), key=lambda prefix: prefix[:2])
        if prefixes[0].width >= _WIDEST:
            break
    step = best = prefixes[0]
    vertices = []
    while step.before:
        vertices.append(step.vertex)
        step = step.before
    return Ordering(vertices[::-1], best.width, best.cost)


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest

"""Narrow path decompositions: vertex orders that keep few vertices half-finished at a time."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph
from .partitions import count_partitions
from .slices import Poll

__all__ = ["WIDEST", "Ordering", "beam_search", "narrow_ordering"]

#: Any width past this is hopeless, so all of them cost the same.
WIDEST = 32
#: Each wider beam, and by how much at most it tends to narrow the best order so far.
_BEAMS = (8, 4), (32, 3), (128, 2), (512, 1), (2048, 0)
#: Extending one prefix by a vertex takes about as long as sweeping this many entries.
_ENTRIES_A_PREFIX = 400


class Ordering(NamedTuple):
    """An order of the vertices, how many are held as each is placed, and the entries visited."""

    vertices: list[int]
    widths: list[int]
    cost: int

    @property
    def width(self) -> int:
        """The most that are held at once."""
        return max(self.widths)


class _Prefix(NamedTuple):
    """The start of an order. Sets of vertices are bit masks."""

    promise: int  #: the cost so far, plus that of a few more steps at the present width
    cut: int
    cost: int
    held: int  #: as its last vertex was placed
    placed: int
    frontier: int  #: placed vertices with a neighbour to come
    vertex: int
    before: "_Prefix | None"


def narrow_ordering(graph: IndexedGraph, widest: int, deadline: Deadline) -> Ordering:
    """An order for tables of 2ʷ entries. The beam widens while that is likely to pay."""
    best = beam_search(graph, 2, 2, deadline.check)
    for beam, likely_gain in _BEAMS:
        is_cheap = best.cost < _ENTRIES_A_PREFIX * beam * graph.n
        if best.width - likely_gain > widest or (is_cheap and best.width <= widest):
            break
        best = min(best, beam_search(graph, 2, beam, deadline.check), key=lambda each: each.cost)
    return best


def beam_search(graph: IndexedGraph, most_blocks: int, beam: int, poll: Poll) -> Ordering:
    """Order a connected graph, for tables of partitions. It stops short at width `WIDEST`."""
    neighbours = [sum({1 << other for _, other, _ in incident}) for incident in graph.incidence]
    sizes = [count_partitions(min(w, WIDEST), most_blocks) for w in range(graph.n + 2)]
    everything = (1 << len(neighbours)) - 1
    # Hubs go first and are held to the end. The search would put them off, and be slow beside them.
    hubs = [v for v, near in enumerate(neighbours) if near.bit_count() > max(WIDEST, graph.n / 4)]
    prefixes = [_Prefix(0, 0, 0, len(hubs), sum(1 << hub for hub in hubs), 0, -1, None)]
    for _ in range(graph.n - len(hubs)):
        poll()
        longer: dict[int, _Prefix] = {}
        for prefix in prefixes:
            _, cut, cost, _, placed, frontier, _, _ = prefix
            waiting, candidates = everything ^ placed, 0
            finishes: dict[int, int] = {}  # the frontier vertices that wait for just this one
            for vertex in _members(frontier):
                missing = neighbours[vertex] & waiting
                candidates |= missing
                if not missing & (missing - 1):
                    finishes[missing] = finishes.get(missing, 0) | 1 << vertex
            for vertex in _members(
                candidates or (waiting & -waiting if prefix.before else waiting)
            ):
                bit, ahead = 1 << vertex, neighbours[vertex] & waiting
                held = len(hubs) + frontier.bit_count() + (bit not in finishes)
                spent = cost + sizes[held]
                rival = longer.get(placed | bit)
                if rival is None or spent < rival.cost:
                    left = frontier ^ finishes.get(bit, 0) | (bit if ahead else 0)
                    longer[placed | bit] = _Prefix(
                        spent + 8 * sizes[len(hubs) + left.bit_count()],
                        cut + 2 * ahead.bit_count() - neighbours[vertex].bit_count(),
                        spent,
                        held,
                        placed | bit,
                        left,
                        vertex,
                        prefix,
                    )
        prefixes = heapq.nsmallest(beam, longer.values(), key=lambda prefix: prefix[:2])
        if prefixes[0].held >= WIDEST:
            break
    step = best = prefixes[0]
    vertices, widths = [], []
    while step.before:
        vertices.append(step.vertex)
        widths.append(step.held)
        step = step.before
    return Ordering(hubs + vertices[::-1], [*range(1, len(hubs) + 1), *widths[::-1]], best.cost)


def _members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest

"""A sweep through the vertices that are not fixed, as the steps that change its table.

The table has a position for each vertex that is half finished: placed, with a neighbour to come.
`contraction.py` and `dense.py` are two ways to hold it.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ...graphs.indexed import IndexedGraph, Ints
from .partitions import count_partitions
from .residues import FEWEST_BITS, Lanes, Question
from .slices import Colours, Poll

__all__ = ["EDGE", "FIELD", "PLACE", "REDUCE", "REPLACE", "SUM", "Model", "Step", "Sweep"]

#: Add a last position, for a new vertex.
PLACE = 0
#: Sum over the vertex at a position, whose last edges go to a new one, which takes its place.
REPLACE = 1
#: Weigh the edges between a position and the `other`, which comes later.
EDGE = 2
#: Weigh the edges between a position and the fixed vertex whose place is `other`.
FIELD = 3
#: Sum over the vertex at a position.
SUM = 4
#: Take remainders, since the next step could overflow.
REDUCE = 5

#: The moduli leave room for this many steps between two reductions, where they can.
_STEPS_A_REDUCTION = 3


class Step(NamedTuple):
    """One change to a table that has `width` positions."""

    kind: int
    width: int
    position: int = 0
    other: int = 0
    edges: int = 0


class Model(ABC):
    """What the sweeps of one kind cost, for one question on one graph."""

    def __init__(self, graph: IndexedGraph, question: Question, max_memory: float) -> None:
        self.graph, self.question, self.max_memory = graph, question, max_memory
        self.largest_k = max(question.points)
        parallel = max(Counter(map(frozenset, graph.pairs)).values())
        room = _STEPS_A_REDUCTION * math.log2(self.growth(REPLACE, parallel))
        self.bits = max(FEWEST_BITS, math.floor(62 - room))
        self.num_lanes = question.num_lanes(self.bits)

    def growth(self, kind: int, edges: int) -> int:
        """By how much a step can multiply the largest entry. Large factors come as residues."""
        k = self.largest_k
        weight = min((k - 1) ** min(edges, FEWEST_BITS), 2**FEWEST_BITS)
        # At a smaller k, a pattern may have more blocks than there are colours.
        colours = min(k * min(len(self.question.points), 2), 2**FEWEST_BITS)
        return int({PLACE: 1, REPLACE: colours + weight + 1, SUM: colours}.get(kind, weight))

    def num_slices(self, fixed: int) -> int:
        """How many there are with so many fixed vertices."""
        return count_partitions(fixed, self.largest_k)

    @abstractmethod
    def memory(self, fixed: int, width: int) -> float:
        """The fewest bytes that a sweep of this width can do with."""

    @abstractmethod
    def step_work(self, fixed: int, width: int, widest: int) -> float:
        """The work of placing one vertex at this width, in all slices and lanes."""

    @abstractmethod
    def sweep(self, fixed: Sequence[int], order: Sequence[int], widths: Sequence[int]) -> "Sweep":
        """The route for this order of the other vertices, which has these widths."""

    @property
    def start_work(self) -> float:
        """What it takes to begin."""
        return 0


class Sweep(ABC):
    """A `Route` along one order."""

    batch = 1

    def __init__(
        self, model: Model, fixed: Sequence[int], order: Sequence[int], widths: Sequence[int]
    ) -> None:
        self.bits, self.largest_k, self.num_fixed = model.bits, model.largest_k, len(fixed)
        self.width = max(widths, default=0)
        self.work = model.start_work + sum(
            count * model.step_work(len(fixed), width, self.width)
            for width, count in Counter([0, *widths]).items()
        )
        places = {vertex: place for place, vertex in enumerate(fixed)}
        pairs = model.graph.pairs
        self.fixed_edges = [(places[u], places[v]) for u, v in pairs if u in places and v in places]
        modulus = model.question.moduli(self.bits)[0]
        self.steps = list(_reduced(_steps(model.graph, places, order), modulus, model))

    @abstractmethod
    def sums(self, slices: list[Colours], lanes: Lanes, poll: Poll) -> Iterator[list[int]]:
        """As for a `Route`."""

    def _weights(self, lanes: Lanes) -> dict[int, Ints]:
        """`Lanes.clashes`, for each number of edges that a step has."""
        return {edges: lanes.clashes(edges) for edges in {step.edges for step in self.steps}}


def _steps(graph: IndexedGraph, fixed: dict[int, int], order: Sequence[int]) -> Iterator[Step]:
    frontier: list[int] = []
    waiting = [sum(u not in fixed for _, u, _ in incident) for incident in graph.incidence]
    for vertex in order:
        neighbours = Counter(u for _, u, _ in graph.incidence[vertex])
        behind = {u: neighbours[u] for u in frontier if u in neighbours}
        for u, edges in behind.items():
            waiting[u] -= edges
            waiting[vertex] -= edges
        finished = [u for u in behind if not waiting[u]]
        if finished:
            position = frontier.index(u := finished.pop())
            yield Step(REPLACE, len(frontier), position, edges=behind.pop(u))
            frontier[position] = vertex
        else:
            position = len(frontier)
            yield Step(PLACE, len(frontier), position)
            frontier.append(vertex)
        for u, edges in behind.items():
            first, second = sorted((position, frontier.index(u)))
            yield Step(EDGE, len(frontier), first, second, edges)
        for u in reversed(finished):
            yield Step(SUM, len(frontier), frontier.index(u))
            frontier.remove(u)
        for u in neighbours.keys() & fixed.keys():
            yield Step(FIELD, len(frontier), frontier.index(vertex), fixed[u], neighbours[u])
        if not waiting[vertex]:
            yield Step(SUM, len(frontier), frontier.index(vertex))
            frontier.remove(vertex)


def _reduced(steps: Iterator[Step], modulus: int, model: Model) -> Iterator[Step]:
    """The steps, with a reduction before each that needs one."""
    largest, growth = 1, cache(model.growth)
    for step in steps:
        factor = growth(step.kind, step.edges)
        if largest * factor >= 2**63:
            yield Step(REDUCE, step.width)
            largest = 2 * modulus
        largest *= factor
        yield step

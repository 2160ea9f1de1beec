"""A compiled sweep for small k, whose table has an entry for every colouring and needs no index.

It gains from the symmetry of the colours only through its slices. So it fixes more vertices than
memory demands, until a table fits in the processor's cache. Position i has the stride kⁱ.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy import uint64 as unsigned  # as an index, it spares Numba a test for negative ones

from ...compiled import finish, hot
from ...graphs.adjacency import Ints, integers
from .residues import Lanes
from .slices import Colours, Poll
from .sweep import EDGE, FIELD, PLACE, REDUCE, REPLACE, Model, Sweep

__all__ = ["LARGEST_K", "DenseModel"]

#: Beyond this, patterns are so much fewer than colourings that a dense table never wins.
LARGEST_K = 8
#: The work of placing a vertex, for an entry of a table of up to so many bytes: as in the caches of
#: the second and third level, and then in memory.
_ENTRY_WORK = (2**20, 0.35), (2**22, 0.45), (2**24, 0.8), (float("inf"), 1.3)
#: The work of the interpreter on each slice, of beginning a step, and of loading the compiled loop.
_SLICE_WORK, _STEP_WORK, _LOADING_WORK = 20_000, 30, 5e8

#: A tuple of length k. To Numba its length is a constant, so the loops over colours are unrolled.
_Palette = tuple[int, ...]


class DenseModel(Model):
    """The cost of a `Dense` sweep, for a question with one value of k."""

    @property
    def start_work(self) -> float:
        return _LOADING_WORK

    def memory(self, fixed: int, width: int) -> float:
        return float(8 * self.largest_k**width)

    def step_work(self, fixed: int, width: int, widest: int) -> float:
        each = next(work for size, work in _ENTRY_WORK if self.memory(fixed, width) <= size)
        overhead = _STEP_WORK + _SLICE_WORK / self.graph.n
        one = each * float(self.largest_k**width) + overhead
        return self.num_slices(fixed) * self.num_lanes * one

    def sweep(self, fixed: Sequence[int], order: Sequence[int], widths: Sequence[int]) -> Sweep:
        return Dense(self, fixed, order, widths)


class Dense(Sweep):
    """The table is one lane of one slice, and every step changes it in place."""

    def sums(self, slices: list[Colours], lanes: Lanes, poll: Poll) -> Iterator[list[int]]:
        (k,), (p,) = lanes
        weights = {edges: lanes.clashes(edges)[0] for edges in {step.edges for step in self.steps}}
        program = np.array(
            [
                (kind, k**width, k**position, k**other if kind == EDGE else other, weights[edges])
                for kind, width, position, other, edges in self.steps
            ],
            np.int64,
        ).reshape(-1, 5)
        table, place, steps = integers(k**self.width), integers(1), int(program[:, 1].sum())
        for colours in slices:
            table[0], place[0] = 1, 0
            arguments = (0,) * k, table, program, np.array(colours, np.int64), p, place
            finish(_sweep, *arguments, steps=steps, poll=poll)
            poll()
            yield [int(table[0])]


@hot
def _sweep(
    palette: _Palette, table: Ints, program: Ints, colours: Ints, p: int, place: Ints, budget: int
) -> bool:
    k = len(palette)
    while place[0] < len(program) and budget > 0:
        step = program[place[0]]
        kind, size, stride, other, weight = step[0], step[1], step[2], step[3], step[4]
        if kind == PLACE:
            for start in range(size, k * size, size):
                _copy(table[start:], table, size)
        elif kind == REDUCE:
            _reduce(table, size, p)
        elif kind == FIELD:
            _scale(table[colours[other] * stride :], size, stride, k * stride, weight)
        elif kind == EDGE:
            for start in range(0, size, other):
                first = start + start // other % k * stride
                _scale(table[first:], other, stride, k * stride, weight)
        elif kind == REPLACE and stride == 1:  # as a constant, it makes a loop twice as fast
            _replace(palette, table, size, 1, weight - 1)
        elif kind == REPLACE:
            _replace(palette, table, size, stride, weight - 1)
        else:
            _sum(palette, table, size, stride)
        place[0] += 1
        budget -= size
    return bool(place[0] == len(program))


@hot
def _copy(target: Ints, source: Ints, size: int) -> None:
    for i in range(size):
        target[unsigned(i)] = source[unsigned(i)]


@hot
def _reduce(table: Ints, size: int, p: int) -> None:
    """The quotient is rounded, which leaves each entry within 2p of 0."""
    inverse = 1 / p
    for i in range(size):
        table[unsigned(i)] -= int(table[unsigned(i)] * inverse) * p


@hot
def _scale(table: Ints, size: int, run: int, period: int, weight: int) -> None:
    """Multiply the first `run` entries of each period."""
    for start in range(0, size, period):
        for i in range(start, start + run):
            table[unsigned(i)] *= weight


@hot
def _replace(palette: _Palette, table: Ints, size: int, stride: int, weight: int) -> None:
    k = len(palette)
    for start in range(0, size, k * stride):
        block = table[start : start + k * stride]  # without this view, LLVM does not vectorise
        for i in range(stride):
            total = 0
            for colour in range(k):
                total += block[unsigned(i + colour * stride)]
            for colour in range(k):
                at = unsigned(i + colour * stride)
                block[at] = total + weight * block[at]


@hot
def _sum(palette: _Palette, table: Ints, size: int, stride: int) -> None:
    k = len(palette)
    for start in range(0, size // k, stride):
        target, block = table[start : start + stride], table[k * start : k * (start + stride)]
        for i in range(stride):
            total = 0
            for colour in range(k):
                total += block[unsigned(i + colour * stride)]
            target[unsigned(i)] = total

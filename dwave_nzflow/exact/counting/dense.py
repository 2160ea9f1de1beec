"""A compiled sweep for small k, whose table has an entry for every colouring and needs no index.

It gains from the symmetry of the colours only through its slices. So it fixes more vertices than
memory demands, until a table fits in the processor's cache. Position i has the stride kⁱ.
"""

import bisect
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy import uint64 as unsigned  # as an index, it spares Numba a test for negative ones

from ...compiled import finish, hot
from ...graphs.adjacency import Ints, integers
from .residues import Lanes
from .slices import Colours, Poll
from .sweep import EDGE, FIELD, PLACE, REDUCE, REPLACE, SUM, Model, Step, Sweep

__all__ = ["LARGEST_K", "DenseModel"]

#: Beyond this, patterns are so much fewer than colourings that a dense table never wins.
LARGEST_K = 8
#: The work of placing a vertex, for an entry of a table of up to so many bytes: as in the caches of
#: the second and third level, and then in memory.
_ENTRY_WORK = (2**20, 0.5), (2**22, 0.7), (2**24, 1.2), (math.inf, 2.0)
#: The work of the interpreter on each slice, of beginning a step, and of loading the compiled loop.
_SLICE_WORK, _STEP_WORK, _LOADING_WORK = 20_000, 30, 5e8

#: A run of adjacent entries is worth vectorising from this length on.
_SHORTEST_RUN = 16
_COLUMNS = 13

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
        weights = self._weights(lanes)
        rearranged = _rearranged(self.steps, k)
        rows = [_instruction(step, k, weights[step.edges][0]) for step in rearranged]
        program = np.array(rows, np.int64).reshape(-1, _COLUMNS)
        table, place, steps = integers(k**self.width), integers(1), int(program[:, 1].sum())
        for colours in slices:
            table[0], place[0] = 1, 0
            arguments = (0,) * k, table, program, np.array(colours, np.int64), p, place
            finish(_sweep, *arguments, steps=steps, poll=poll)
            poll()
            yield [int(table[0])]


def _rearranged(steps: list[Step], k: int) -> Iterator[Step]:
    """The steps for a table whose busiest positions come last, since short strides are slow.

    A *track* is a position from its making to its sum, and is named by the step that makes it.
    """
    load: Counter[int] = Counter()
    tracks: list[int] = []
    touched = []
    for index, step in enumerate(steps):
        tracks += [index] * (step.kind == PLACE)
        places = {REDUCE: [], EDGE: [step.position, step.other]}.get(step.kind, [step.position])
        touched.append([tracks[place] for place in places])
        load.update(dict.fromkeys(touched[-1], k ** len(tracks)))
        if step.kind == SUM:
            del tracks[step.position]
    for step, own in zip(steps, touched, strict=True):
        if step.kind == PLACE:
            bisect.insort(tracks, own[0], key=load.__getitem__)
        places = sorted(map(tracks.index, own))
        yield step._replace(**dict(zip(("position", "other"), places, strict=False)))
        if step.kind == SUM:
            tracks.remove(own[0])


def _instruction(step: Step, k: int, weight: int) -> list[int]:
    """A step with the four nested loops that reach its entries, each as a count and a spacing."""
    size, stride, other = k**step.width, k**step.position, k**step.other
    loops = [(size // (k * stride), k * stride), (stride, 1)]
    if step.kind == EDGE:
        above, between = (size // (k * other), k * other), (other // (k * stride), k * stride)
        loops = [(k, other + stride), above, between, (stride, 1)]
    if stride < _SHORTEST_RUN:
        loops.sort()  # the longest goes innermost
    loops = [(1, 0)] * (4 - len(loops)) + loops
    return [step.kind, size, stride, step.other, weight, *itertools.chain(*loops)]


@hot
def _sweep(
    palette: _Palette, table: Ints, program: Ints, colours: Ints, p: int, place: Ints, budget: int
) -> bool:
    while place[0] < len(program) and budget > 0:
        row = program[place[0]]
        kind, size = row[0], row[1]
        if kind == PLACE:
            _spread(palette, table, size, row[2])
        elif kind == REDUCE:
            _reduce(table, size, p)
        else:
            _visit(palette, table, row, colours[row[3]] * row[2] if kind == FIELD else 0)
        place[0] += 1
        budget -= size
    return bool(place[0] == len(program))


@hot
def _visit(palette: _Palette, table: Ints, row: Ints, offset: int) -> None:
    """Run the three outer loops. The inner one gets a view, or LLVM would not vectorise it."""
    kind, stride, weight, count, spacing = row[0], row[2], row[4], row[11], row[12]
    for a in range(row[5]):
        for b in range(row[7]):
            for c in range(row[9]):
                start = offset + a * row[6] + b * row[8] + c * row[10]
                if kind == REPLACE:
                    _replace(palette, table[start:], count, spacing, stride, weight - 1)
                elif kind == SUM:  # which closes the gaps that it leaves
                    low = start % stride
                    target = table[(start - low) // len(palette) + low :]
                    _sum(palette, target, table[start:], count, spacing, stride)
                else:
                    _scale(table[start:], count, spacing, weight)


@hot
def _spread(palette: _Palette, table: Ints, size: int, stride: int) -> None:
    """Repeat each run of `stride` entries for every colour, from the end so that none is lost."""
    for start in range(size - stride, -1, -stride):
        source, target = table[start:], table[len(palette) * start :]
        for i in range(stride):
            entry = source[unsigned(i)]
            for colour in range(len(palette)):
                target[unsigned(i + colour * stride)] = entry


@hot
def _reduce(table: Ints, size: int, p: int) -> None:
    """The quotient is rounded, which leaves each entry within 2p of 0."""
    inverse = 1 / p
    for i in range(size):
        table[unsigned(i)] -= int(table[unsigned(i)] * inverse) * p


@hot
def _scale(table: Ints, count: int, spacing: int, weight: int) -> None:
    for i in range(count):
        table[unsigned(i * spacing)] *= weight


@hot
def _replace(
    palette: _Palette, table: Ints, count: int, spacing: int, stride: int, weight: int
) -> None:
    for i in range(count):
        total = 0
        for colour in range(len(palette)):
            total += table[unsigned(i * spacing + colour * stride)]
        for colour in range(len(palette)):
            at = unsigned(i * spacing + colour * stride)
            table[at] = total + weight * table[at]


@hot
def _sum(
    palette: _Palette, target: Ints, table: Ints, count: int, spacing: int, stride: int
) -> None:
    closed = max(1, spacing // len(palette))
    for i in range(count):
        total = 0
        for colour in range(len(palette)):
            total += table[unsigned(i * spacing + colour * stride)]
        target[unsigned(i * closed)] = total

"""A sweep whose table has an entry for each pattern of colours, and so serves any k.

With no fixed vertex, w positions have about kʷ / k! patterns, and at most Bell's number. Those of a
slice are more, since its colours are named, but over all slices they add up to the same count.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import scipy

from ...graphs.indexed import Ints
from .partitions import CACHED_ENTRIES, MOST_ENTRIES, Partitions, Ranks, count_partitions
from .residues import Lanes
from .slices import Colours, Poll
from .sweep import EDGE, FIELD, PLACE, REDUCE, REPLACE, Model, Step, Sweep

__all__ = ["ContractionModel"]

#: Bytes an entry at the widest step, for the index tables and again for each lane.
_BYTES = 24
#: A batch of lanes is fastest if it fits in the cache, but it needs some to pay for its indexes.
_BATCH_BYTES, _FEWEST_LANES = 2**23, 48
#: The work of placing a vertex: for an entry in a lane; for an entry in a batch, and more if its
#: index tables are not kept; and for NumPy's calls.
_LANE_WORK, _ENTRY_WORK, _INDEX_WORK, _CALL_WORK = 7, 8, 25, 60_000
_SPARSE_ENTRIES = 4_096


class ContractionModel(Model):
    """The cost of a `Contraction`."""

    def memory(self, fixed: int, width: int) -> float:
        entries = self._entries(fixed, width)
        return self._shared(fixed, width) + _BYTES * entries if entries < MOST_ENTRIES else math.inf

    def step_work(self, fixed: int, width: int, widest: int) -> float:
        batches = math.ceil(self.num_lanes / self._batch(fixed, widest))
        is_kept = fixed > 0 and self._entries(fixed, width) <= CACHED_ENTRIES
        each = self.num_lanes * _LANE_WORK + batches * (_ENTRY_WORK + _INDEX_WORK * (not is_kept))
        entries = count_partitions(fixed + width, self.largest_k)
        return float(entries * each + self.num_slices(fixed) * batches * _CALL_WORK)

    def sweep(self, fixed: Sequence[int], order: Sequence[int], widths: Sequence[int]) -> Sweep:
        sweep = Contraction(self, fixed, order, widths)
        sweep.batch = self._batch(len(fixed), sweep.width)
        return sweep

    def _entries(self, fixed: int, width: int) -> int:
        return count_partitions(width, self.largest_k, min(fixed, self.largest_k))

    def _shared(self, fixed: int, width: int) -> int:
        entries = self._entries(fixed, width)
        return _BYTES * entries + 8 * width * min(entries, CACHED_ENTRIES)

    def _batch(self, fixed: int, width: int) -> int:
        lane = _BYTES * self._entries(fixed, width)
        fitting = int((self.max_memory - self._shared(fixed, width)) // lane)
        return max(1, min(self.num_lanes, fitting, max(_FEWEST_LANES, _BATCH_BYTES // lane)))


class Contraction(Sweep):
    """The table has a row for each partition, and a column for each lane."""

    #: The index tables of the last slices, which the next are likely to share.
    _kept: Partitions | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kept": None}

    def sums(self, slices: list[Colours], lanes: Lanes, poll: Poll) -> Iterator[list[int]]:
        named, partitions = len(set(slices[0])), self._kept
        if partitions is None or partitions.named != named:
            self._kept = partitions = None  # to free them first
            self._kept = partitions = Partitions(self.width, self.largest_k, named)
        weights = self._weights(lanes)
        k, p = lanes.powers(lanes.k, 1), np.array(lanes.p)
        for colours in slices:
            table = np.ones((1, len(p)), np.int64)
            for step in self.steps:
                poll()
                if step.kind == PLACE:
                    table = np.repeat(table, partitions.children[step.width], axis=0)
                elif step.kind == REDUCE:
                    np.fmod(table, p, out=table)
                elif step.kind in (EDGE, FIELD):
                    table[_equal(partitions, step, colours)] *= weights[step.edges]
                elif step.kind == REPLACE:
                    others, rows = _sum_out(partitions, table, step, k)
                    table *= weights[step.edges] - 1
                    table += others.take(rows >> 1, axis=0)
                    del others, rows
                else:
                    table = _sum_out(partitions, table, step, k)[0]
            yield table[0].tolist()


def _equal(partitions: Partitions, step: Step, colours: Colours) -> Ints:
    """The rows in which the ends of the step's edges have the same colour."""
    first = partitions.block_of(step.width, step.position)
    if step.kind == FIELD:
        return np.flatnonzero(first == colours[step.other])
    return np.flatnonzero(first == partitions.block_of(step.width, step.other))


def _sum_out(partitions: Partitions, table: Ints, step: Step, k: Ints) -> tuple[Ints, Ranks]:
    """Sum over one vertex's colour: that of some block, or any of the k − blocks unused.

    Returns the narrower table, and the removal table that leads to it.
    """
    blocks = partitions.blocks[step.width - 1]
    rows = partitions.removal(step.width, step.position)
    sums = _add_rows(table, rows, 2 * len(blocks))
    unused = k - blocks[:, None]
    unused *= sums[1::2]
    unused += sums[::2]
    return unused, rows


def _add_rows(table: Ints, targets: Ranks, size: int) -> Ints:
    """Add each row to its target. SciPy is faster at that, but slow to load and to set up."""
    if table.size < _SPARSE_ENTRIES:
        sums = np.zeros((size, table.shape[1]), np.int64)
        np.add.at(sums, targets, table)
        return sums
    columns = np.ones(len(table), np.int64), targets, np.arange(len(table) + 1, dtype=np.int32)
    return np.asarray(scipy.sparse.csc_array(columns, shape=(size, len(table))) @ table)

"""Filling a chip: cut it into regions with equally many working qubits, and embed a copy in each.

Each copy is found afresh, so it goes round whatever is broken in its own region.
"""

import contextlib
from collections.abc import Callable, Iterator
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ... import fitted
from ...arguments import check_integer
from ...encodings.base import Floats
from ...errors import EmbeddingError
from ...graphs.indexed import Ints
from ..chip import Chip
from .couplings import Copy

__all__ = ["Copies", "capacity", "check_copies", "place_copies"]

#: A number of copies, or as many as fit.
Copies: TypeAlias = int | Literal["fill"]

#: About the length of a qubit, in the units of `Chip.positions`.
_BORDER = 5
#: More copies than this would save under a millisecond of QPU time, and take long to place.
_MOST_COPIES = 100


def check_copies(copies: object) -> Copies | None:
    """Return `copies` as an int, "fill" or None."""
    if isinstance(copies, str):
        if copies != "fill":
            raise ValueError(f"copies must be a number or 'fill', not {copies!r}")
        return "fill"
    return None if copies is None else check_integer("copies", copies, 1)


def capacity(copy: Copy, chip: Chip) -> int:
    """About how many copies of this size the chip holds."""
    region = copy.num_qubits / fitted.COPY_PACKING + fitted.COPY_RIM_QUBITS
    return int(np.clip(len(chip.graph) / region, 1, _MOST_COPIES))


def place_copies(
    embed: Callable[[Chip, float], Copy], chip: Chip, kept: list[Copy], count: int
) -> list[Copy]:
    """Up to `count` copies, with those `kept` first.

    `embed` is given a region, and the share of the usual effort that it may spend there.
    """
    placed, positions = list(kept), chip.positions
    free = _unused(chip, kept)
    spare = np.zeros(len(free), bool)
    for region in _regions(positions, np.flatnonzero(free), count - len(kept)):
        # What earlier copies left along its border completes the cells that the border cuts.
        spare[region] = True
        low, high = positions[region].min(axis=0) - _BORDER, positions[region].max(axis=0) + _BORDER
        near = ((low <= positions) & (positions <= high)).all(axis=1)
        with contextlib.suppress(EmbeddingError):
            placed.append(embed(chip.part(np.flatnonzero(spare & near)), 1 / count))
            spare &= _unused(chip, placed[-1:])
    return placed


def _unused(chip: Chip, copies: list[Copy]) -> NDArray[np.bool_]:
    taken = {qubit for copy in copies for qubit in copy.qubits}
    return np.array([qubit not in taken for qubit in chip.graph])


def _regions(positions: Floats, qubits: Ints, count: int) -> Iterator[Ints]:
    """Cut into strips, and each strip into rectangles that are nearly square."""
    sizes = [len(strip) for strip in np.array_split(np.arange(count), round(count**0.5))]
    by_column = qubits[np.argsort(positions[qubits, 0], kind="stable")]
    cuts = (np.cumsum(sizes)[:-1] * len(qubits) / count).astype(int)
    for strip, size in zip(np.split(by_column, cuts), sizes, strict=True):
        by_row = strip[np.argsort(positions[strip, 1], kind="stable")]
        yield from map(np.sort, np.array_split(by_row, size))

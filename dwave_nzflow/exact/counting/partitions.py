"""The partitions of a few positions into a bounded number of blocks, as NumPy tables.

A partition is a restricted growth string: position i holds the number of its block, and blocks
are numbered in order of appearance. It is referred to by its rank in lexicographic order, so the
partitions of all widths form a tree of prefixes, in which every subtree is a range of ranks.

The first blocks may be *named*: they are there from the start, and keep their numbers.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

__all__ = ["CACHED_ENTRIES", "MOST_ENTRIES", "Partitions", "Ranks", "count_partitions"]

_Bytes = NDArray[np.uint8]
Ranks = NDArray[np.int32]

#: Removal tables up to this size are kept; larger ones are made again when needed.
CACHED_ENTRIES = 2**22
#: Twice a rank must fit in 32 bits.
MOST_ENTRIES = 2**30
#: Subtrees are walked this many at a time, which keeps the work in the processor's cache.
_CHUNK = 2**13


@lru_cache(maxsize=2**14)
def count_partitions(width: int, most_blocks: int, named: int = 0) -> int:
    """The number of partitions of `width` positions into at most `most_blocks` blocks."""
    if not width:
        return 1
    opening = count_partitions(width - 1, most_blocks, named + 1) if named < most_blocks else 0
    return named * count_partitions(width - 1, most_blocks, named) + opening


class Partitions:
    """Tables for every width up to `width`."""

    def __init__(self, width: int, most_blocks: int, named: int) -> None:
        self.named = named
        #: blocks[w][r] is the number of blocks in partition r of width w.
        self.blocks: list[_Bytes] = [np.full(1, named, np.uint8)]
        #: children[w][r] partitions of width w + 1 extend it; their ranks start at first[w][r].
        self.children: list[_Bytes] = []
        self._first: list[Ranks] = []
        #: digits[w][r] is the block of position w in partition r of width w + 1.
        self._digits: list[_Bytes] = []
        self._removals: dict[tuple[int, int], Ranks] = {}
        for w in range(width):
            children = np.minimum(self.blocks[w] + 1, min(named + width, most_blocks))
            first = np.cumsum(children, dtype=np.int32) - children
            digits = np.arange(children.sum(), dtype=np.int32) - np.repeat(first, children)
            self.children.append(children)
            self._first.append(first)
            self._digits.append(digits.astype(np.uint8))
            self.blocks.append(np.maximum(np.repeat(self.blocks[w], children), self._digits[w] + 1))

    def block_of(self, width: int, position: int) -> _Bytes:
        """For each partition, the block that holds `position`."""
        digits = self._digits[position]
        for children in self.children[position + 1 : width]:
            digits = np.repeat(digits, children)
        return digits

    def removal(self, width: int, position: int) -> Ranks:
        """For each partition, twice its rank without `position`, plus 1 if that loses a block."""
        if (width, position) in self._removals:
            return self._removals[width, position]
        table = np.empty(len(self.blocks[width]), np.int32)
        # Walk down from `position`. For the prefixes of width w from rank `start` on, carry the
        # rank and the number of unnamed blocks without it, and the new number of each of those
        # from 1, in 4 bits (0 until the block is met again).
        count = self.blocks[position].astype(np.int64) - self.named
        unchanged = 0x0FED_CBA9_8765_4321 & ((1 << 4 * count) - 1)
        stack = [(position, 0, np.arange(len(count)), count, unchanged)]
        while stack:
            w, start, rank, count, names = stack.pop()
            span = slice(start, start + len(rank))
            if w == width:
                table[span] = 2 * rank + (count + self.named < self.blocks[w][span])
            elif len(rank) > _CHUNK:
                for i in range(0, len(rank), _CHUNK):
                    part = slice(i, i + _CHUNK)
                    stack.append((w, start + i, rank[part], count[part], names[part]))
            else:
                parents = np.repeat(np.arange(len(rank)), self.children[w][span])
                start = int(self._first[w][start])
                rank, count, names = rank[parents], count[parents], names[parents]
                if w > position:
                    digits = self._digits[w][start : start + len(parents)]
                    shift = 4 * (digits - self.named) & 63
                    is_new = names >> shift & 15 == 0
                    if self.named:
                        is_new &= digits >= self.named
                    count += is_new
                    names |= is_new * count << shift
                    renamed = (names >> shift & 15) + (self.named - 1)
                    if self.named:
                        np.putmask(renamed, digits < self.named, digits)
                    rank = self._first[w - 1][rank] + renamed
                stack.append((w + 1, start, rank, count, names))
        if len(table) <= CACHED_ENTRIES:
            self._removals[width, position] = table
        return table

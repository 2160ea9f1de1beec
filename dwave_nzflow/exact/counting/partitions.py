"""The partitions of a few positions into a bounded number of blocks, as NumPy tables.

A partition is a restricted growth string: position i holds the number of its block, and blocks
are numbered in order of appearance. It is referred to by its rank in lexicographic order, so the
partitions of all widths form a tree of prefixes, in which every subtree is a range of ranks.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

__all__ = ["CACHED_ENTRIES", "Partitions", "Ranks", "count_partitions"]

_Bytes = NDArray[np.uint8]
Ranks = NDArray[np.int32]

#: Removal tables up to this size are kept; larger ones are made again when needed.
CACHED_ENTRIES = 2**22
#: Subtrees are walked this many at a time, which keeps the work in the processor's cache.
_CHUNK = 2**13


@cache
def count_partitions(width: int, most_blocks: int) -> int:
    """The number of partitions of `width` positions into at most `most_blocks` blocks."""
    stirling = [1] + [0] * min(width, most_blocks)
    for _ in range(width):
        stirling = [0, *(b * stirling[b] + stirling[b - 1] for b in range(1, len(stirling)))]
    return sum(stirling)


class Partitions:
    """Tables for every width up to `width`. There must be fewer than 2³⁰ partitions."""

    def __init__(self, width: int, most_blocks: int) -> None:
        #: blocks[w][r] is the number of blocks in partition r of width w.
        self.blocks: list[_Bytes] = [np.zeros(1, np.uint8)]
        #: children[w][r] partitions of width w + 1 extend it; their ranks start at first[w][r].
        self.children: list[_Bytes] = []
        self._first: list[Ranks] = []
        #: digits[w][r] is the block of position w in partition r of width w + 1.
        self._digits: list[_Bytes] = []
        self._removals: dict[tuple[int, int], Ranks] = {}
        for w in range(width):
            children = np.minimum(self.blocks[w] + 1, min(width, most_blocks))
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
        # rank and the number of blocks without it, and each block's new number from 1, in 4 bits
        # (0 until the block is met again).
        count = self.blocks[position].astype(np.int64)
        unchanged = 0x0FED_CBA9_8765_4321 & ((1 << 4 * count) - 1)
        stack = [(position, 0, np.arange(len(count)), count, unchanged)]
        while stack:
            w, start, rank, count, names = stack.pop()
            span = slice(start, start + len(rank))
            if w == width:
                table[span] = 2 * rank + (count < self.blocks[w][span])
            elif len(rank) > _CHUNK:
                for i in range(0, len(rank), _CHUNK):
                    part = slice(i, i + _CHUNK)
                    stack.append((w, start + i, rank[part], count[part], names[part]))
            else:
                parents = np.repeat(np.arange(len(rank)), self.children[w][span])
                start = int(self._first[w][start])
                rank, count, names = rank[parents], count[parents], names[parents]
                if w > position:
                    shift = 4 * self._digits[w][start : start + len(parents)]
                    unnamed = (names >> shift & 15) == 0
                    count += unnamed
                    names |= unnamed * count << shift
                    rank = self._first[w - 1][rank] + (names >> shift & 15) - 1
                stack.append((w + 1, start, rank, count, names))
        if len(table) <= CACHED_ENTRIES:
            self._removals[width, position] = table
        return table

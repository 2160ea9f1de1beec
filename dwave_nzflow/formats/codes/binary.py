"""The binary codes of plantri, snarkhunter and their kin: planar_code and multi_code.

A record is the number of vertices, then lists of neighbours from 1, each ended by a zero.
planar_code has a list for every vertex, with each edge at both ends. multi_code lists an edge only
at its lower end, so the last vertex has no list. An entry is a byte, or two bytes in a record that
opens with an extra zero.

A record is handed on as a `Line`, with its place in the file and a character for each entry. In a
page, small records are lines of bytes: `SWAP` frees the line feed, which replaces the last zero.
"""

import functools
import re
import struct
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...graphs.generators import MAX_EDGES
from ..base import Listing, check_size
from ..stream import StreamError
from ..symmetric import join_rows
from ..text import Line, LineError

__all__ = ["CODES", "SWAP", "announced_code", "page_records"]

_HEADER = re.compile(rb">>(multi_code|planar_code)(?: (le|be))?<<")
_LONGEST_HEADER = len(">>planar_code le<<")
#: Two bytes at each end of each edge, and for each of 65,535 lists.
_MAX_RECORD = 4 * MAX_EDGES + 2**17
#: So many records come one by one, which is enough to tell the format.
_UNPAGED = 20
SWAP = bytes.maketrans(b"\n\xff", b"\xff\n")


def announced_code(head: bytes) -> str | None:
    """The format that the header names, if the file has one."""
    return header[1].decode() if (header := _HEADER.match(head)) else None


def page_records(first: int, data: bytes) -> Iterator[list[Line]]:
    """A block for each record in a page."""
    for number, line in enumerate(data.removesuffix(b"\n").split(b"\n"), first):
        yield [Line(number, line.translate(SWAP).decode("latin-1") + "\0")]


class _Buffer:
    """The bytes that have arrived, and how far they have been used."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self.data, self.at = chunks, b"", 0

    def extend(self) -> bool:
        """Wait for more, unless the file has ended or the record in hand is too long."""
        if len(self.data) - self.at > _MAX_RECORD or not (chunk := next(self._chunks, b"")):
            return False
        self.data, self.at = self.data[self.at :] + chunk, 0
        return True

    def peek(self, size: int) -> bytes:
        while len(self.data) - self.at < size and self.extend():
            pass
        return self.data[self.at : self.at + size]

    def through(self, pattern: re.Pattern[bytes], skip: int) -> bytes | None:
        """The bytes up to the end of `pattern`, which starts `skip` bytes on."""
        while not (match := pattern.match(self.data, self.at + skip)):
            if not self.extend():
                return None
        return self.data[self.at : match.end()]


@functools.lru_cache(1024)
def _lists(count: int, wide: bool) -> re.Pattern[bytes]:
    one = rb"(?:(?!\0\0)..)*+\0\0" if wide else rb"[^\0]*+\0"
    return re.compile(rb"(?:%b){%d}" % (one, count), re.DOTALL)


class _Code(NamedTuple):
    """A binary format. It is split from bytes, where a `Format` is split from lines."""

    described: str
    unlisted: int  #: how many vertices have no list
    parse: Callable[[list[Line]], list[Listing]]

    def split(self, chunks: Iterator[bytes]) -> Iterator[list[Line] | tuple[int, bytes]]:
        """A block for a record, or the number of a page's first record and its data.

        Damage ends the file, as it hides where the next record starts.
        """
        buffer, number, orders = _Buffer(chunks), 1, "<>"
        try:
            while start := buffer.peek(2 if buffer.peek(1) > b"\1" else 1):
                if start == b">>" and (header := _HEADER.match(buffer.peek(_LONGEST_HEADER))):
                    orders = {b"le": "<", b"be": ">"}.get(header[2], "<>")
                    buffer.at += header.end()
                    continue
                if number > _UNPAGED and (page := self._page(buffer)):
                    yield number, page
                    number += page.count(b"\n")
                    continue
                may_be_wide = start[0] == 0 or (self.unlisted and start[1:] == b"\1")
                wide = self._wide(buffer, orders) if may_be_wide else None
                yield [Line(number, wide or self._narrow(buffer, number))]
                number += 1
        except StreamError as error:
            raise LineError(number, str(error)) from None

    def _page(self, buffer: _Buffer) -> bytes:
        """Take the whole records that have arrived, for as long as they are plainly narrow."""
        if not 1 < buffer.data[buffer.at] < 255:
            return b""
        data = np.frombuffer(bytearray(buffer.data[buffer.at :]), np.uint8)
        zeros, start = np.flatnonzero(data == 0), 0
        while start < len(data) and 1 < (n := int(data[start])) < 255:
            lists = n - self.unlisted
            ends = zeros[lists - 1 :: lists]
            starts = np.append(start, ends[:-1] + 1)[: len(ends)]
            # A second byte of 1 may open a wide record, and ">>" a header.
            is_plain = (data[starts] == n) & (data[starts + 1] != 1)
            is_plain &= (n != ord(">")) | (data[starts + 1] != n)
            ends = ends[: np.append(is_plain, False).argmin()]
            if len(ends) and (strays := np.flatnonzero(data[start : ends[-1]] > n)).size:
                ends = ends[ends < start + strays[0]]
            if not len(ends):
                break
            data[ends], zeros, start = 255, zeros[len(ends) * lists :], ends[-1] + 1
        buffer.at += int(start)
        return data[:start].tobytes().translate(SWAP)

    def _narrow(self, buffer: _Buffer, number: int) -> str:
        n = buffer.data[buffer.at]
        record = buffer.through(_lists(n - self.unlisted, False), 1) if n else None
        if record is None:
            raise LineError(number, f"the {self.described} is damaged or cut short")
        if max(record) > n:
            raise LineError(
                number, f"the {self.described} lists vertex {max(record)}, but has only {n}"
            )
        buffer.at += len(record)
        return record.decode("latin-1")

    def _wide(self, buffer: _Buffer, orders: str) -> str | None:
        """Take a record of two-byte entries, in whichever byte order it is valid.

        Writers disagree on the order, and most headers do not give it. House of Graphs leaves out
        the opening zero.
        """
        head = buffer.peek(13)
        layouts = [(1, order) for order in orders if head[0] == 0]
        layouts += [(0, "<")] if self.unlisted and head[1:2] == b"\1" else []
        tries = []
        for skip, order in layouts:
            n, *first = _entries(head[skip:], order) or [0]
            # A short record may end within the head, so only a long one is vetted by it.
            if n and (n < len(head) or max(first, default=0) <= n):
                tries.append((n == 1, n, skip, order))
        # The least n is the quickest to rule out. 256 in the wrong order is 1, which always fits.
        for _, n, skip, order in sorted(tries):
            if record := buffer.through(_lists(n - self.unlisted, True), skip + 2):
                text = "".join(map(chr, _entries(record[skip:], order)))
                try:
                    self.parse([Line(0, text)])
                except LineError:
                    continue
                buffer.at += len(record)
                return text
        return None


def _entries(data: bytes, order: str) -> tuple[int, ...]:
    return struct.unpack_from(f"{order}{len(data) // 2}H", data)


def _parse_multi(block: list[Line]) -> list[Listing]:
    (line,) = block
    n = ord(line.text[0])
    check_size(line, edges=len(line.text) - n)
    rows = enumerate(line.text[1:].split("\0"), 1)
    edges = [(u, v) for u, row in rows for v in sorted(map(ord, row))]
    for u, v in edges:
        if not u <= v <= n:
            raise line.error(f"vertex {u} lists {v}, but multi_code allows it only {u} to {n}")
    return [Listing(range(1, n + 1), edges, signs={"a declared shape": 1})]


def _parse_planar(block: list[Line]) -> list[Listing]:
    (line,) = block
    rows = enumerate(line.text[1:].split("\0")[:-1], 1)
    listing = join_rows({u: (line, sorted(map(ord, row))) for u, row in rows})
    return [listing.with_signs({"a declared shape": 1})]


#: In the order in which they are tried, since a record of planar_code can start like multi_code.
CODES = {
    "planar_code": _Code("planar_code", 0, _parse_planar),
    "multi_code": _Code("multi_code", 1, _parse_multi),
}

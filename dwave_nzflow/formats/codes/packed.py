"""Decode a page of graph6 or sparse6 straight into flat arrays, in a compiled loop.

The loop takes only lines that are written exactly as nauty writes them. It leaves every other
line to the ordinary reader, which skips it, reads it, or says what is wrong with it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...compiled import hot, run
from ...graphs.batch import Batch
from ...graphs.generators import MAX_EDGES, MAX_VERTICES
from ...graphs.indexed import Ints

__all__ = ["STEPS_A_BYTE", "ZERO", "Bytes", "Packed", "pack", "sort_edges"]

Bytes = NDArray[np.uint8]

#: A character holds six bits, as its code less that of "?".
ZERO = ord("?")
_ALL_ONES = 63
_COLON = ord(":")
_GRAPH6_HEADER = np.frombuffer(b">>graph6<<", np.uint8)
_SPARSE6_HEADER = np.frombuffer(b">>sparse6<<", np.uint8)
#: Each group of six bits, back to front.
_REVERSED = np.array([int(f"{bits:06b}"[::-1], 2) for bits in range(64)])
#: The powers of 2 below 2⁶⁶ differ mod this prime, so a table can give each one's exponent.
_PRIME = 67
_EXPONENTS = np.argsort([0, *(pow(2, exponent, _PRIME) for exponent in range(_PRIME - 1))]) - 1
#: Counts the search that follows too: a page that is worth compiling for is decoded compiled.
STEPS_A_BYTE = 32
_REJECTED = -1


class Packed(NamedTuple):
    """The lines of a page. Line i is ``text[bounds[i]:bounds[i + 1]]``, with its line feed."""

    text: Bytes
    bounds: Ints
    #: Where each line's graph starts in `text`, after any header; −1 if the line was not decoded.
    codes: Ints
    #: A graph for each line, which is empty if the line was not decoded. The edges are in the
    #: order in which NetworkX lists them.
    batch: Batch


def pack(data: bytes) -> Packed:
    """Decode whole lines, each of which ends in a line feed."""
    text = np.frombuffer(bytearray(data), np.uint8)
    bounds = np.append(0, np.flatnonzero(text == ord("\n")) + 1)
    lines, longest = len(bounds) - 1, int(np.diff(bounds).max(initial=0))
    orders, starts = np.zeros(lines, np.int64), np.zeros(lines + 1, np.int64)
    codes = np.full(lines, _REJECTED)
    tails, heads = np.empty((2, min(6 * len(data), MAX_EDGES)), np.int64)
    lows, highs = np.empty((2, min(6 * longest, MAX_EDGES)), np.int64)
    places = np.empty(_most_vertices(longest) + 1, np.int64)
    page = Packed(text, bounds, codes, Batch(orders, starts, tails, heads))
    run(_decode, *page, lows, highs, places, steps=STEPS_A_BYTE * len(data))
    return page._replace(batch=Batch(orders, starts, tails[: starts[-1]], heads[: starts[-1]]))


@hot
def _decode(
    text: Bytes, bounds: Ints, codes: Ints, batch: Batch, lows: Ints, highs: Ints, places: Ints
) -> None:
    """Fill in `codes` and `batch`. The other three arrays are room to work on one graph."""
    filled = 0
    for line in range(len(codes)):
        start, end = int(bounds[line]), int(bounds[line + 1]) - 1
        code = _after(_SPARSE6_HEADER, text, _after(_GRAPH6_HEADER, text, start))
        sparse = text[code] == _COLON
        n, body = _order(text, code + 1 if sparse else code, end)
        m, room = _REJECTED, min(len(lows), len(batch.tails) - filled)
        if code - start <= len(_SPARSE6_HEADER) and 2 <= n <= _most_vertices(end - start):
            if sparse:
                m = _sparse6_edges(text, body, end, n, lows, highs, room)
            else:
                m = _graph6_edges(text, body, end, n, lows, highs, room)
        if m != _REJECTED:
            sort_edges(n, m, lows, highs, places, batch, filled)
            codes[line], batch.orders[line] = code, n
            filled += m
        batch.starts[line + 1] = filled


@hot
def _most_vertices(length: int) -> int:
    """A short line may claim millions of vertices, and a page of those would be a long call."""
    return min(64 + 6 * length, MAX_VERTICES)


@hot
def _after(header: Bytes, text: Bytes, start: int) -> int:
    """Where the line goes on after the header, if it has that header at `start`."""
    for offset in range(len(header)):
        if text[start + offset] != header[offset]:  # at the latest, at the line feed
            return start
    return start + len(header)


@hot
def _order(text: Bytes, start: int, end: int) -> tuple[int, int]:
    """The number of vertices, and where the edges start. Rejects a line with a stray character."""
    seen = 0
    for place in range(start, end):
        seen |= int(text[place]) - ZERO
    if start == end or not 0 <= seen <= _ALL_ONES:
        return _REJECTED, end
    # The number takes one character, or three after "~", or six after "~~".
    marks, width, least = 0, 1, 0
    if text[start] == ZERO + _ALL_ONES:
        marks, width, least = 1, 3, 63
        if text[start + 1] == ZERO + _ALL_ONES:
            marks, width, least = 2, 6, 63 << 12
    body = start + marks + width
    if body > end:
        return _REJECTED, end
    n = 0
    for place in range(start + marks, body):
        n = (n << 6) | (int(text[place]) - ZERO)
    return (n if n >= least else _REJECTED), body


@hot
def _graph6_edges(
    text: Bytes, body: int, end: int, n: int, lows: Ints, highs: Ints, room: int
) -> int:
    """Read a bit for each pair low < high, in order of `high`. Returns the number of edges."""
    pairs = n * (n - 1) // 2
    if end - body != (pairs + 5) // 6:
        return _REJECTED
    # Tests of single bits are branches that a processor cannot predict. So we gather ten characters
    # in a word, with the first pair as its lowest bit, and go from each 1 straight to the next.
    m = 0
    for start in range(body, end, 10):
        word = 0
        for place in range(start, min(start + 10, end)):
            word |= int(_REVERSED[text[place] - ZERO]) << (6 * (place - start))
        while word:
            lowest = word & -word
            word ^= lowest
            pair = 6 * (start - body) + int(_EXPONENTS[lowest % _PRIME])
            if pair >= pairs or m == room:
                return _REJECTED
            high = int(0.5 + math.sqrt(2 * pair + 1))
            lows[m], highs[m] = pair - high * (high - 1) // 2, high
            m += 1
    return m


@hot
def _sparse6_edges(
    text: Bytes, body: int, end: int, n: int, lows: Ints, highs: Ints, room: int
) -> int:
    """Read pairs of a bit that advances `high`, and a vertex. Returns the number of edges."""
    width = 1
    while 1 << width < n:
        width += 1
    m, high, place = 0, 0, body
    bits, held = 0, 0  # the bits that have been read and not yet used, and how many they are
    padding = 6 * (end - body)  # how many bits follow the last edge
    while held + 6 * (end - place) > width:
        while held <= width:
            bits = (bits << 6) | (int(text[place]) - ZERO)
            held += 6
            place += 1
        held -= width + 1
        high += bits >> (held + width)
        vertex = (bits >> held) & ((1 << width) - 1)
        bits &= (1 << held) - 1
        if vertex >= n or high >= n:
            break
        if vertex > high:
            high = vertex
        elif m == room:
            return _REJECTED
        else:
            lows[m], highs[m] = vertex, high
            m += 1
            padding = held + 6 * (end - place)
    if padding >= 6:
        return _REJECTED
    ones = ((1 << padding) - 1) >> 1  # the first bit of the padding may be 0
    return m if (int(text[end - 1]) - ZERO) & ones == ones else _REJECTED


@hot
def sort_edges(
    n: int, m: int, lows: Ints, highs: Ints, places: Ints, batch: Batch, first: int
) -> None:
    """Put the edges into the batch from `first` on, by a stable counting sort on the low end."""
    for vertex in range(n + 1):
        places[vertex] = 0
    for edge in range(m):
        places[lows[edge] + 1] += 1
    places[0] = first
    for vertex in range(n):
        places[vertex + 1] += places[vertex]
    for edge in range(m):
        low = lows[edge]
        batch.tails[places[low]], batch.heads[places[low]] = low, highs[edge]
        places[low] += 1

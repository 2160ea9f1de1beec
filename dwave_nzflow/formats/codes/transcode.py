"""Rewrite a page of multi_code or planar_code as sparse6, in a compiled loop.

A record that is not plainly valid becomes a blank line, and is left to the ordinary reader.
"""

import numpy as np

from ...compiled import hot, run
from ...graphs.batch import Batch
from ...graphs.indexed import Ints
from .binary import CODES, SWAP
from .packed import STEPS_A_BYTE, ZERO, Bytes, sort_edges

__all__ = ["as_sparse6"]

_COLON, _LINE_FEED = ord(":"), ord("\n")
_ORDERS = 256
_REJECTED = -1


def as_sparse6(data: bytes, format: str) -> bytes:
    """A line for each of the page's, as NetworkX would write the graph."""
    bounds = np.append(0, np.flatnonzero(np.frombuffer(data, np.uint8) == _LINE_FEED) + 1)
    entries = np.frombuffer(bytearray(data.translate(SWAP)), np.uint8)
    lows, highs, tails, heads = np.empty((4, int(np.diff(bounds).max(initial=0))), np.int64)
    edges = Batch(bounds, bounds, tails, heads)
    balance = np.zeros(0 if CODES[format].unlisted else _ORDERS**2, np.int64)
    places, text = np.empty(_ORDERS, np.int64), np.empty(4 * len(data), np.uint8)
    arrays = entries, bounds, lows, highs, balance, places, edges, text
    return text[: run(_transcode, *arrays, steps=STEPS_A_BYTE * len(data))].tobytes()


@hot
def _transcode(
    entries: Bytes,
    bounds: Ints,
    lows: Ints,
    highs: Ints,
    balance: Ints,
    places: Ints,
    edges: Batch,
    text: Bytes,
) -> int:
    """Fill in `text`, and return its length. The arrays before it are room to work on a graph."""
    end = 0
    for line in range(len(bounds) - 1):
        start = int(bounds[line])
        n = int(entries[start])
        m = _edges(entries, start + 1, int(bounds[line + 1]) - 1, lows, highs, balance)
        if m != _REJECTED:
            sort_edges(n, m, highs, lows, places, edges, 0)
            end = _write(n, m, edges.heads, edges.tails, text, end)
        text[end] = _LINE_FEED
        end += 1
    return end


@hot
def _edges(entries: Bytes, start: int, end: int, lows: Ints, highs: Ints, balance: Ints) -> int:
    """List each edge at its lower end, and return their number.

    If they are listed at both ends, `balance` has a cell for each pair, and is 0 before and after.
    """
    m, u, unmatched, is_valid = 0, 0, 0, True
    for place in range(start, end):
        v = int(entries[place]) - 1
        if v < 0:
            u += 1
        elif v > u or (v == u and not len(balance)):
            lows[m], highs[m] = u, v
            m += 1
            if len(balance):
                balance[u * _ORDERS + v] += 1
                unmatched += 1
        elif len(balance) and balance[v * _ORDERS + u] > 0:
            balance[v * _ORDERS + u] -= 1
            unmatched -= 1
        else:
            is_valid = False
    for edge in range(m if unmatched else 0):
        balance[lows[edge] * _ORDERS + highs[edge]] = 0
    return m if is_valid and not unmatched else _REJECTED


@hot
def _write(n: int, m: int, lows: Ints, highs: Ints, text: Bytes, end: int) -> int:
    """Append the sparse6 of edges that are sorted by their higher ends. Returns the new length."""
    text[end], text[end + 1] = _COLON, ZERO + min(n, 63)
    end += 2
    for digit in range(3 if n >= 63 else 0):
        text[end] = ZERO + ((n >> (12 - 6 * digit)) & 63)
        end += 1
    width = 1
    while 1 << width < n:
        width += 1
    bits, held, current = 0, 0, 0
    for edge in range(m):
        low, high = int(lows[edge]), int(highs[edge])
        if high > current + 1:
            bits, held, current = (((bits << 1) | 1) << width) | high, held + width + 1, high
        bits, held = (((bits << 1) | (high - current)) << width) | low, held + width + 1
        current = high
        while held >= 6:
            held -= 6
            text[end] = ZERO + (bits >> held)
            bits &= (1 << held) - 1
            end += 1
    if held:
        padding = 6 - held
        may_be_loop = n == 1 << width and padding >= width and current < n - 1
        text[end] = ZERO + ((bits << padding) | (((1 << padding) - 1) >> may_be_loop))
        end += 1
    return end

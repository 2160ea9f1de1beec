"""nauty's graph6 and sparse6: a graph a line. NetworkX parses them, once we have checked them."""

import re
from collections.abc import Iterator

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from .base import Format, Listing, check_size, content, quote
from .text import Line, LineError

__all__ = ["GRAPH6", "split_codes"]

_HEADER = re.compile(r"^\s*(>>(graph|sparse|digraph)6<<)?")


def _recognise(sample: list[Line]) -> bool:
    lines = list(content(sample))
    words = sum(bool(re.fullmatch(r"\s*(>>\w+6<<.*|[:;&]?[?-~]+)", text)) for _, text in lines)
    # At a tie, a word such as "Edge" is the title of a one-line edge list.
    return 2 * words > len(lines) or (
        2 * words == len(lines) and not any(re.search(r"\d\W+\d", text) for _, text in lines)
    )


def split_codes(lines: Iterator[Line]) -> Iterator[list[Line]]:
    for number, text in content(lines):
        if code := _HEADER.sub("", text):
            yield [Line(number, code)]


def _parse(block: list[Line]) -> Listing:
    (line,) = block
    if kind := {"&": "digraph6", ";": "incremental sparse6"}.get(line.text[0]):
        raise LineError(line.number, f"{kind} is not read; convert it to graph6 or sparse6")
    sparse, code = line.text.startswith(":"), line.text.removeprefix(":")
    if stray := re.search("[^?-~]", code):
        raise LineError(line.number, f"{quote(stray[0])} cannot occur in graph6 or sparse6")
    try:
        n, rest = data_to_n([ord(c) - 63 for c in code[:8]])
    except IndexError:
        raise LineError(line.number, "the line ends before its number of vertices does") from None
    check_size(line, n)
    length = len(code[8:]) + len(rest)
    if sparse:  # an edge takes 1 + log n bits, and so at most does each step to a vertex
        check_size(line, edges=6 * length // (1 + max(1, (n - 1).bit_length())) - n)
        return Listing.of(nx.from_sparse6_bytes(line.text.encode()))
    if length != (due := (n * (n - 1) // 2 + 5) // 6):
        raise LineError(
            line.number, f"graph6 on {n} vertices has {due} characters after the size, not {length}"
        )
    check_size(line, edges=sum((ord(c) - 63).bit_count() for c in code[-length:]))
    return Listing.of(nx.from_graph6_bytes(line.text.encode()))


GRAPH6 = Format(_recognise, split_codes, _parse)

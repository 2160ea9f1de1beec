"""What a format is, and the rules on size and on repeated edges that all formats share."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

import networkx as nx

from ..graphs.generators import MAX_EDGES, MAX_VERTICES
from .text import Line, LineError

__all__ = [
    "Format",
    "Listing",
    "check_size",
    "content",
    "integers",
    "quote",
    "whole_file",
    "whole_number",
]

_DECIMAL = re.compile(r"[-+]?\d{1,30}([.,]\d{1,30})?([eE][-+]\d\d)?")


class Listing(NamedTuple):
    """Nodes, and edges each of which is listed once, unless the file lists all both ways round."""

    nodes: Iterable[Hashable]
    edges: Sequence[tuple[Hashable, Hashable]]

    def is_mirrored(self) -> bool:
        arcs = Counter((u, v) for u, v in self.edges if u != v)
        return bool(arcs) and all(count == arcs[v, u] for (u, v), count in arcs.items())

    def merged(self) -> "Listing":
        """With each mirrored pair as one edge, the way round that comes first."""
        first: dict[frozenset[Hashable], Hashable] = {}
        edges = [(u, v) for u, v in self.edges if first.setdefault(frozenset((u, v)), u) == u]
        return Listing(self.nodes, edges)

    def graph(self) -> nx.Graph:
        """A MultiGraph if some edge is repeated, and otherwise a Graph."""
        simple = len(set(map(frozenset, self.edges))) == len(self.edges)
        G = nx.empty_graph(list(self.nodes), nx.Graph if simple else nx.MultiGraph)
        G.add_edges_from(self.edges)
        return G


class Format(NamedTuple):
    """Splitting is cheap and done in order. Parsing may be done elsewhere, and fails alone."""

    recognise: Callable[[list[Line]], bool]  #: from the first lines of a file
    split: Callable[[Iterator[Line]], Iterator[list[Line]]]  #: into the lines of each graph
    parse: Callable[[list[Line]], nx.Graph | Listing]


def content(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines that are not comments."""
    return (line for line in lines if not line.is_comment)


def whole_file(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Split a format that holds one graph."""
    block: list[Line] = []
    for line in lines:
        if len(block) > MAX_VERTICES + MAX_EDGES:
            raise LineError(line.number, f"a graph is past the limit of {len(block) - 1:,} lines")
        block.append(line)
    if block:
        yield block


def check_size(line: Line, vertices: int = 0, edges: int = 0) -> None:
    """Refuse a graph that a line claims to be too large."""
    for count, limit, noun in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise LineError(line.number, f"{count:,} {noun} are past the limit of {limit:,}")


def whole_number(word: str) -> int | None:
    """The integer that a word spells, also as spreadsheets and NumPy write one; else None."""
    if not _DECIMAL.fullmatch(word):
        return None
    value, denominator = Decimal(word.replace(",", ".")).as_integer_ratio()
    return value if denominator == 1 else None


def integers(line: Line, words: Iterable[str]) -> list[int]:
    """The words of a line as non-negative integers."""
    numbers = []
    for word in words:
        number = int(word) if word.isdecimal() and len(word) < 30 else whole_number(word)
        if number is None or number < 0:
            raise LineError(line.number, f"{quote(word)} is not a whole number in range")
        numbers.append(number)
    return numbers


def quote(text: str) -> str:
    """A file's text, short and safe enough for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")

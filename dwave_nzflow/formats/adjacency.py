"""Adjacency lists: a row for each vertex, with or without the vertex's own name in front."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator

from .base import Format, Listing, check_size, content, integers, quote, sections, whole_file, words
from .cells import node, rows_of
from .symmetric import Rows, join_rows
from .text import Line, LineError

__all__ = [
    "ADJACENCY_LIST",
    "NEIGHBOURS",
    "NX_ADJLIST",
    "is_adjacency_list",
    "is_invariant",
    "is_named_list",
    "list_rows",
]

_ROW = re.compile(r"\s*\d+\s*:")
_NAMED_ROW = re.compile(r"\s*([^\W\d]\w*)\s*:(?!\w*:)(.*)")
_INVARIANT = re.compile(r"\s*(\d+-)?[^\W\d][^:]*:\s*\S")
_TITLE = re.compile(r"\s*[^\W\d]")


def is_invariant(line: Line) -> bool:
    """Whether it is such as "Girth: 5", which House of Graphs puts under a graph."""
    return bool(_INVARIANT.match(line.text))


def is_adjacency_list(sample: list[Line]) -> bool:
    """Most of its lines, invariants aside, start with a number and a colon."""
    rows = [bool(_ROW.match(line.text)) for line in content(sample) if not is_invariant(line)]
    return 2 * sum(rows) > len(rows)


def is_named_list(sample: list[Line]) -> bool:
    """Each line is such as ``a: b c``, for a node of its own that is some line's neighbour."""
    rows = [_NAMED_ROW.fullmatch(line.text) for line in content(sample)]
    heads = {row[1] for row in rows if row}
    return len(heads) == len(rows) and any(row and heads & {*words(row[2])} for row in rows)


def list_rows(block: list[Line]) -> Rows:
    """Parse rows such as ``1: 5 9 13``."""
    rows = {}
    for line in block:
        vertex, colon, rest = line.text.partition(":")
        if not colon:
            raise LineError(line.number, f"expected 'VERTEX: NEIGHBOURS', not {quote(line.text)}")
        u, *neighbours = integers(line, [vertex.strip(), *words(rest)])
        if u in rows:
            raise LineError(line.number, f"vertex {u} has a second row")
        rows[u] = line, Counter(neighbours)
    return rows


def _split_lists(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A graph ends where a vertex comes round again, so blank lines and titles do not matter.

    No row is lost as a title, unless it is an isolated vertex's: its neighbours would miss it.
    """
    seen: set[str] = set()

    def starts(line: Line) -> bool:
        vertex = line.text.partition(":")[0].strip()
        if again := vertex in seen:
            seen.clear()
        seen.add(vertex)
        return again

    rows = (line for line in content(lines) if not _TITLE.match(line.text))
    return sections((line for line in rows if not is_invariant(line)), starts)


def _split_rows(lines: Iterator[Line]) -> Iterator[list[Line]]:
    return whole_file(content(lines))


def _parse_neighbours(block: list[Line]) -> Listing:
    """Row i lists the neighbours of vertex i, from 0 or 1. As in METIS, a size may come first."""
    table = [(line, integers(line, words(line.text))) for line in block]
    listed = {v for _, row in table[1:] for v in row}
    base = 0 if 0 in listed else 1
    size = table[0][1]
    has_size = 0 < len(size) <= 2 and size[0] == len(table) - 1 == len(listed) > 1
    has_size = has_size and listed == set(range(base, base + size[0]))
    rows = {u: (line, Counter(row)) for u, (line, row) in enumerate(table[has_size:], base)}
    listing = join_rows(rows)
    if has_size and size[1:] not in ([], [len(listing.edges)]):
        raise LineError(
            block[0].number, f"{size[1]} edges are announced, but {len(listing.edges)} are listed"
        )
    return listing


def _parse_networkx(block: list[Line]) -> Listing:
    """Each row is a node, and the other ends of those of its edges that are not yet listed.

    As people type it, a colon follows the node, and each edge may be listed at both ends.
    """
    if has_colons := all(_NAMED_ROW.fullmatch(text) for _, text in block):
        block = [Line(number, " ".join(words(text.replace(":", " ", 1)))) for number, text in block]
    nodes: dict[Hashable, None] = {}
    edges: list[tuple[Hashable, Hashable]] = []
    for line, cells in rows_of(block):
        u, *neighbours = (node(line, cell) for cell in cells)
        if u in nodes:
            raise LineError(line.number, f"node {quote(str(u))} has a second row")
        nodes[u] = None
        edges += [(u, v) for v in neighbours]
        check_size(line, len(nodes), len(edges))
    return Listing(
        list(nodes | dict.fromkeys(v for _, v in edges)),
        edges,
        if_mirrored="merge" if has_colons else "refuse",
    )


ADJACENCY_LIST = Format(
    _split_lists, lambda block: join_rows(list_rows(block)), "an adjacency list"
)
NEIGHBOURS = Format(_split_rows, _parse_neighbours, "rows of neighbours, one for each vertex")
NX_ADJLIST = Format(_split_rows, _parse_networkx, "a NetworkX adjlist")

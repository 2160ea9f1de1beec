"""What may stand above the rows of a table: titles, its size, and a header."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ..base import Listing, check_size, whole_number, words
from ..evidence import shape
from ..text import Line, quote
from .cells import Row, Sheet, cut, delimiter_of, is_number

__all__ = ["GRAPH_TITLE", "Frame", "counts_up", "frames", "named_ends", "sized"]

GRAPH_TITLE = re.compile(r"\W*graph\W*\d+\W*", re.IGNORECASE)
_PAIR = re.compile(r"\s*\d+\W+\d")
#: The most rows above a table.
_PREAMBLE = 10
#: The names for the two ends that go together, the least ambiguous first.
_ENDS = [
    [re.compile(rf"({name})([ _]?(node|vertex|id))*", re.IGNORECASE) for name in pair]
    for pair in (
        ("source|src", "target|dst|dest|destination"),
        ("from", "to"),
        ("tail", "head"),
        ("origin", "dest|destination"),
        tuple(rf"(node|vertex|end|endpoint|v|n)[ _]?[{marks}]" for marks in ("1au", "2bv")),
        ("u", "v"),
        ("i", "j"),
        ("start", "end"),
    )
]


class Frame(NamedTuple):
    """One way to tell the rows of a table from what stands above them."""

    body: list[Row]
    header: list[str]  #: the cells of the last row above, unless that is a size
    sizes: list[Line]
    signs: Counter[str]


def frames(sheet: Sheet) -> Iterator[Frame]:
    """The table from its first row on, and then from each further one that it can start at."""
    rows, header, sizes = sheet.rows, list[str](), list[Line]()
    signs: Counter[str] = Counter()
    for start, row in enumerate(rows[: _PREAMBLE + 1]):
        cells = row.cells
        is_printed = row.line.text[0] == " " and len(rows[-1].cells) == len(cells) + 1
        if not (named_ends(cells, sheet) or (is_printed and _is_range(cells))):
            titles = start - len(sizes) - bool(named_ends(header))
            noted = Counter({"many lines were passed over as titles": 2 * titles > len(rows) > 2})
            yield Frame(rows[start:], header, sizes, signs + noted)
        if len(cells) == 1:  # a header may have another delimiter than the rows
            cells = cut(row.line, delimiter_of(row.line.text) or " ") or cells
        unnamed = [""] * (len(row.line.text) - len(row.line.text.rstrip(",;")))
        if "{" in row.line.text and "{" not in "".join(cells):  # NetworkX's data follows an edge
            return
        has_corner = cells[0] != "0" and shape(cells[0]) != shape(rows[-1].cells[0])
        is_plain = not has_corner and row.line.text[0] not in " \t"
        may_be_range = cells != header and not (is_plain and (sheet.delimiter == " " or header[1:]))
        if may_be_range and _is_range(cells[has_corner:]):
            is_second = not is_plain and len(header) == len(cells) == len(rows[-1].cells)
            odd = {"a header of numbers": is_plain, "a heading that could be an edge": is_second}
            header, signs = cells, signs + Counter(odd)
        elif all(map(str.isdecimal, row.cells)):
            is_headed = named_ends(header) or (header[1:] and sheet.delimiter != " ")
            if is_headed or len(row.cells) + sum(len(words(size.text)) for size in sizes) > 3:
                return
            header, sizes = [], [*sizes, row.line]
        elif (sign := _heading(row.line, cells, sheet)) is not None:
            if sign and named_ends(header) and len(header) == len(rows[-1].cells):
                return
            header, signs = cells + unnamed, signs + Counter(filter(None, [sign]))
        else:
            return


def _heading(line: Line, cells: list[str], sheet: Sheet) -> str | None:
    """The sign of taking a row for a title or a header; None if it can only be data."""
    names = [cell.removesuffix(":") for cell in cells]
    known = [
        not c or is_number(c) or sheet.times(n) > (c == n)
        for c, n in zip(cells, names, strict=True)
    ]
    last, numbers = sheet.rows[-1].cells, sum(map(is_number, cells))
    if GRAPH_TITLE.fullmatch(line.text) or named_ends(cells, sheet):
        return ""
    is_alike = len(cells) == len(last) and [*map(shape, cells[:99])] == [*map(shape, last[:99])]
    is_pair = all(known[:2]) and cells[0] and cells[1:]
    if is_pair or (numbers and is_alike) or 2 * numbers > len(cells) > 2 or _PAIR.match(line.text):
        return None
    if len(cells) != 2 and not (len(cells) == 3 and is_number(cells[2])):
        is_data = all(known) and (cells[0] or all(map(is_number, filter(None, cells))))
        return None if is_data else ""
    if any(map(is_number, cells[:2])):
        return "a heading with a number"
    if any(known[:2]) and cells[0]:
        return None
    return "a heading like an edge" if is_alike else "a heading that could be an edge"


def _is_range(cells: list[str]) -> bool:
    """pandas heads columns that have no names with 0, 1, 2…"""
    return len(cells) > 1 and cells == [str(i) for i in range(len(cells))]


def named_ends(header: list[str], sheet: Sheet | None = None) -> list[tuple[int, int]]:
    """The pairs of columns whose names say that they are the ends, the likeliest first."""
    if max(Counter(name.rstrip("0123456789") for name in header if name).values(), default=0) > 2:
        return []  # such as V1, V2, V3
    words = [(i, name) for i, name in enumerate(header[:100]) if not name.isdecimal()]
    free = [(i, name) for i, name in words if sheet is None or sheet.times(name) <= 1]
    found = [[[i for i, name in free if end.fullmatch(name)] for end in pair] for pair in _ENDS]
    pairs = [pair for tails, heads in found for pair in itertools.product(tails, heads)]
    if not pairs:  # such as "source" and "to"
        tails, heads = (sorted({i for pair in found for i in pair[end]}) for end in (0, 1))
        pairs = list(itertools.product(tails, heads))
    return pairs[:1] if all(found[0]) else list(dict.fromkeys(pairs))


def counts_up(cells: list[str]) -> bool:
    """Whether they number the rows, from 0 or 1."""
    first = whole_number(cells[0])
    return first in (0, 1) and all(cell == str(i) for i, cell in enumerate(cells, first or 0))


def sized(listing: Listing, sizes: list[Line]) -> Listing:
    """The graph, if these lines give its numbers of vertices or of edges, or both, rightly.

    Vertices that are numbered may be more than the rows mention.
    """
    if not sizes:
        return listing
    line = sizes[0]
    given = [whole_number(word) for _, text in sizes for word in words(text)]
    n, m = given[0] or 0, given[-1]
    merged = listing._replace(if_mirrored="merge")
    if len(given) > 1 and m != len(listing.edges) and m == len(merged.meant().edges):
        listing = merged
    nodes, edges = list(listing.nodes), len(listing.meant().edges)
    numbers = range(int(0 not in nodes), int(0 not in nodes) + n)
    if n > len(nodes) and given != [edges] and all(type(v) is int and v in numbers for v in nodes):
        check_size(line, n)
        nodes = list(numbers)
    order = len(nodes)
    if given not in ([order], [edges], [order, edges], [order, order, edges]):
        found = f"{order} vertices and {edges} edges"
        raise line.error(f"the size line says {quote(line.text)}, but there are {found}")
    checks = 1 + (len(given) > 1 and listing is not merged)
    is_numbered = all(type(v) is not int or v in numbers for v in nodes) or given == [edges]
    listing = listing.with_signs({"a size that is right": checks * is_numbered})
    return listing._replace(nodes=nodes, layout=f"{listing.layout} under its size")

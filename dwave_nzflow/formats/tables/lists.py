"""Adjacency lists: a row for each vertex, with or without the vertex's own name in front."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import partial

from ..base import LONG, Format, Listing, check_size, content, integers, readings, whole_file, words
from ..signs import EVEN_ROWS, GUESS
from ..symmetric import Rows, join_rows, once_or_twice
from ..text import Line, quote
from .cells import Sheet, is_number, node, one_sheet
from .frame import Frame, frames, named_ends, sized

__all__ = [
    "ADJLIST",
    "LGL",
    "NEIGHBOURS",
    "NX_ADJLIST",
    "NX_MULTILINE",
    "is_invariant",
    "list_rows",
    "may_list_neighbours",
]

_ROW = re.compile(r"\s*\d+\s*:")
_PAIR = re.compile(r"\s*\d+ ?: ?\d+")
_NAMED_ROW = re.compile(r"\s*([^\W\d]\w*)\s*:(?!\w*:)(.*)")
_BRACKETED = re.compile(r"\s*[\[({](.*)[\])}],?")
_INVARIANT = re.compile(r"\s*(\d+-)?[^\W\d][^:]*:\s*\S")
_NOTE = re.compile(r"\s*[^\W\d]{3,}: *\S+")
_TITLE = re.compile(r"\s*[^\W\d]")
_SIZE = re.compile(r"\s*\d+( \d+)?")
#: What fills a table's row where a vertex has fewer neighbours than others.
_NO_NEIGHBOUR = re.compile(r"|NA|NaN|nan|None")
_LGL_ROW = re.compile(r"# \S+|[^#]\S*( \S+)?")
_DATA = re.compile(r"[ ,\t]\{('.*)?\}$")


def is_invariant(line: Line) -> bool:
    """Whether it is such as "Girth: 5", which House of Graphs puts under a graph."""
    return bool(_INVARIANT.match(line.text))


def list_rows(block: list[Line]) -> Rows:
    """Parse rows such as ``1: 5 9 13``, whose neighbours may stand in brackets."""
    rows = []
    for line in block:
        vertex, colon, rest = line.text.partition(":")
        if not colon:
            raise line.expected("'VERTEX: NEIGHBOURS'")
        neighbours = words(inner[1] if (inner := _BRACKETED.fullmatch(rest)) else rest)
        rows.append((line, integers(line, [vertex.strip(), *neighbours])))
    return _keyed(rows)


def _keyed(rows: list[tuple[Line, list[int]]] | list[tuple[Line, list[Hashable]]]) -> Rows:
    keyed: dict[Hashable, tuple[Line, Sequence[Hashable]]] = {}
    for line, (u, *neighbours) in rows:
        if u in keyed:
            raise line.error(f"vertex {quote(u)} has a second row")
        keyed[u] = line, neighbours
    return keyed


def _has_colons(sample: list[Line]) -> bool:
    rows = [bool(_ROW.match(line.text)) for line in content(sample) if not is_invariant(line)]
    return 3 * sum(rows) > len(rows)


def _split_lists(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A graph ends at a size line, or where a vertex comes round again; in a paragraph, before it.

    No row is lost as a title, unless it is an isolated vertex's: its neighbours would miss it.
    """
    block: list[Line] = []
    seen: set[str] = set()
    paragraph = 0
    for line in content(lines):
        if not _ROW.match(line.text) and (_TITLE.match(line.text) or is_invariant(line)):
            continue
        vertex, is_size = line.text.partition(":")[0].strip(), _SIZE.fullmatch(line.text)
        if is_size or (block and line.number > block[-1].number + 1):
            paragraph = len(block)
        if seen and (is_size or vertex in seen):
            yield block[: paragraph or None]
            block, paragraph = block[paragraph:] if paragraph else [], 0
            seen = {text.partition(":")[0].strip() for _, text in block}
        block.append(line)
        seen.update(() if is_size else [vertex])
        check_size(line, len(seen))
    yield from filter(None, [block])


def _parse_lists(block: list[Line]) -> list[Listing]:
    """Each edge is at both ends, or else only at its lower end. A 0 may end every row."""
    sizes = [line for line in block[:1] if _SIZE.fullmatch(line.text)]
    rows = list_rows(block[len(sizes) :])
    if 0 not in rows and all(re.search(r"\b0\W*$", line.text) for line, _ in rows.values()):
        rows = {u: (line, [v for v in row if v]) for u, (line, row) in rows.items()}
    is_upper = all(u <= v and v in rows for u, (_, row) in rows.items() for v in row)
    is_upper = is_upper and any(u < v for u, (_, row) in rows.items() for v in row)
    listing = sized(once_or_twice(rows) if is_upper else join_rows(rows), sizes)
    shape = EVEN_ROWS if all(_PAIR.fullmatch(text) for _, text in block) else "a declared shape"
    return [listing.with_signs({"a mark of the format": len(rows), shape: 1})]


def _parse_keyed(block: list[Line]) -> list[Listing]:
    if all(_NAMED_ROW.fullmatch(text) for _, text in block):
        named = [(x, [node(x, name) for name in words(x.text.replace(":", " ", 1))]) for x in block]
        listing = once_or_twice(rows := _keyed(named), may_mix=True)
        linked = any(v in rows for _, v in listing.edges)
        are_notes = not linked and all(_NOTE.fullmatch(text) for _, text in block)
        sign = "a mark of the format" if linked else GUESS if are_notes else "a rare format"
        return [listing._replace(signs={sign: 1})]
    sheet = Sheet.of(block)
    return readings([partial(_keyed_table, sheet, frame) for frame in frames(sheet)])


def _keyed_table(sheet: Sheet, frame: Frame) -> list[Listing]:
    """Each row is a node and all its neighbours, or as in NetworkX those not yet listed."""
    rows = _keyed([(line, [node(line, c) for c in _filled(cells)]) for line, cells in frame.body])
    listing = once_or_twice(rows, may_mix=True)
    signs = Counter({**frame.signs, **listing.signs, "rows of a node and its neighbours": 1})
    is_headed = len(frame.header) == 2 or frame.header[-2:] == ["source", "target"]
    signs[GUESS] = is_headed and bool(named_ends(frame.header))
    signs[GUESS] += any(isinstance(u, int) and u < 0 for u in rows)  # as in a Laplacian
    if not listing.signs:  # no edge is listed twice, so only NetworkX's habits can vouch for it
        place = {u: i for i, u in enumerate(rows)}
        is_whole = len(listing.nodes) == len(rows) and listing.edges
        is_upper = all(place[u] <= place.get(v, len(rows)) for u, v in listing.edges)
        is_even = len({len(row.cells) for row in frame.body}) == 1
        is_narrow = max(len(row.cells) for row in frame.body) < 3
        is_bare = len(frame.body) == len(sheet.rows)
        habits = is_bare, is_whole, listing.edges, is_upper or not (is_even or is_narrow)
        sign = "a row for every node" if is_upper else "edges that point both up and down"
        signs.update({sign: len(rows), GUESS: sum(not habit for habit in habits)})
    return [sized(listing._replace(signs=signs), frame.sizes)]


def may_list_neighbours(sheets: Iterator[list[Line]]) -> bool:
    """Whether a long table's last rows could be symmetric lists, by how often their cells occur."""
    if len(sheet := Sheet.of(next(sheets, []))) <= LONG:
        return False
    last = [_filled(cells) for _, cells in sheet.rows[-5:]]
    if not any(cells[2:] for cells in last) or any(re.search(r"\.\d*[1-9]", x[-1]) for x in last):
        return False
    width = max(len(cells) for _, cells in sheet.rows)
    return all(sheet.times(cell) <= width + 2 for cells in last for cell in cells)


def _filled(cells: list[str]) -> list[str]:
    while cells[1:] and _NO_NEIGHBOUR.fullmatch(cells[-1]):
        cells = cells[:-1]
    return cells


def _parse_neighbours(block: list[Line]) -> list[Listing]:
    return readings([partial(_neighbour_table, frame) for frame in frames(Sheet.of(block))])


def _neighbour_table(frame: Frame) -> list[Listing]:
    """Row i lists the neighbours of vertex i, from 0 or 1. As in METIS, a size may come first."""
    base = 0 if any("0" in row.cells for row in frame.body) else 1
    rows = enumerate(frame.body, base)
    listing = join_rows({u: (line, integers(line, _filled(c))) for u, (line, c) in rows})
    # Two columns are so much likelier to be edges that their symmetry does not count.
    is_narrow = all(len(row.cells) == 2 for row in frame.body) and not frame.sizes
    signs = {**frame.signs, **({} if is_narrow else listing.signs), "rows of neighbours alone": 1}
    own = [(str(u), row.cells) for u, row in enumerate(frame.body, base)]
    signs[GUESS] = any(all(row[i] == u for u, row in own) for i in (0, -bool(frame.header)))
    return [sized(listing._replace(signs=signs), frame.sizes)]


def _parse_multiline(block: list[Line]) -> list[Listing]:
    """A node and a number, and then so many lines of a neighbour and the edge's data."""
    rows: list[tuple[Line, list[Hashable]]] = []
    lines = iter(block)
    for line in lines:
        name, _, count = re.sub(r"[,\t](?=\d+$)", " ", line.text).rpartition(" ")
        rows.append((line, [node(line, name)]))
        for _ in range(*integers(line, [count])):
            if not _DATA.search((below := next(lines, line)).text):
                raise below.error(f"expected {count} neighbours of {quote(name)}")
            rows[-1][1].append(node(below, _DATA.sub("", below.text)))
    listing = once_or_twice(_keyed(rows), may_mix=True)
    return [listing._replace(signs={"a mark of the format": 3}, if_mirrored="refuse")]


def _is_multiline(sample: list[Line]) -> bool:
    data = [bool(_DATA.search(text)) for _, text in content(sample)]
    return any(data) and not data[0] and bool(re.search(r"\W\d+$", next(content(sample)).text))


def _is_lgl(sample: list[Line]) -> bool:
    return sample[0].is_comment and all(_LGL_ROW.fullmatch(text) for _, text in sample)


def _parse_lgl(block: list[Line]) -> list[Listing]:
    """igraph's LGL: ``# node``, and then a neighbour a line, perhaps with a weight."""
    rows: list[tuple[Line, list[Hashable]]] = []
    for line in block:
        first, *rest = line.text.split()
        if len(rest) > 1 or not (rest if first == "#" else rows and all(map(is_number, rest))):
            raise line.expected("'# NODE' or a neighbour")
        rows += [(line, [])] * (first == "#")
        rows[-1][1].append(node(line, rest[0] if first == "#" else first))
    listing = once_or_twice(keyed := _keyed(rows), may_mix=True)
    is_weighted = any(" " in text for _, text in content(block))
    is_clear = not is_weighted or any(v in keyed for _, v in listing.edges)
    sign = "a mark of the format" if is_clear else GUESS
    return [listing._replace(signs={"a rare format": 1, sign: 1})]


def _is_from_networkx(sample: list[Line]) -> bool:
    """``write_adjlist`` puts the time in a comment. With two columns, this is an edge list too."""
    dated = any(re.match(r"# GMT \w{3} \w{3} ", text) for _, text in sample[:3])
    widths = {len(words(text)) for _, text in content(sample)}
    return dated and widths != {2} and not _is_multiline(sample)


def _has_distinct_rows(sample: list[Line]) -> bool:
    firsts = [first for _, text in content(sample) for first in words(text)[:1]][2:]
    return len(set(firsts)) == len(firsts)


ADJLIST = Format(_split_lists, _parse_lists, "an adjacency list", _has_colons, _has_colons)
NX_ADJLIST = Format(
    one_sheet,
    _parse_keyed,
    "rows of a node and its neighbours",
    _has_distinct_rows,
    is_signed=_is_from_networkx,
)
NEIGHBOURS = Format(one_sheet, _parse_neighbours, "rows of neighbours, one for each vertex")
NX_MULTILINE = Format(
    lambda lines: whole_file(content(lines)),
    _parse_multiline,
    "a multiline adjlist",
    _is_multiline,
    _is_multiline,
)
LGL = Format(whole_file, _parse_lgl, "igraph's LGL", _is_lgl)

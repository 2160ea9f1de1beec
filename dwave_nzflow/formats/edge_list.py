"""Edge lists as people type them and spreadsheets save them: a row an edge, or ``a--b,``."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from .base import Format, Listing, check_size, content, quote, whole_file, whole_number
from .text import Line, LineError

__all__ = ["EDGE_LIST"]

#: The most lines of title and header.
_PREAMBLE = 10
_MISSING = re.compile(r"#.*[!?]|#?n/a|nan|-?inf", re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?(\d[\d.,' ]*|[.,]\d+)([eE][-+]?\d+)?|nan|inf|n/?a", re.IGNORECASE)
_DASHED = re.compile(r"(?<![\w.])([\w.]+)\s*--\s*([\w.]+)(?![\w.])")
_ENDS = [
    re.compile(
        rf"({names}|(node|vertex|end|endpoint|v|n)[ _]?[{marks}])([ _]?(node|vertex|id))*",
        re.IGNORECASE,
    )
    for names, marks in (
        ("source|src|from|tail|start|origin|u|i", "1au"),
        ("target|dst|dest|destination|to|head|end|v|j", "2bv"),
    )
]
_ADD_HEADER = (
    "if it is an edge, put the header 'source,target' above it, and if not, a '#' before it"
)


class _Row(NamedTuple):
    line: Line
    cells: list[str]


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    return whole_file(content(lines))


def _parse(block: list[Line]) -> Listing:
    block = [Line(number, re.sub(r"\s(#\s.*|\{[^{]*\})$", "", text)) for number, text in block]
    dashed = any(_DASHED.match(text.lstrip(' \t"')) for _, text in block[-2:])
    rows = _dashed_rows(block) if dashed else _table_rows(block)
    if not rows:
        raise LineError(block[-1].number, "no edges were found, and no other format fits")
    names: dict[str, Hashable] = {}
    for line, cells in rows:
        for name in cells:
            if name not in names:
                names[name] = _node(line, name)
    check_size(rows[-1].line, len(names), len(rows))
    nodes = list(dict.fromkeys(names.values()))
    numbers = [node for node in nodes if isinstance(node, int)]
    if 2 * len(numbers) >= len(nodes) > len(numbers):
        for line, cells in rows:
            for gap in filter(_MISSING.fullmatch, cells):
                raise LineError(line.number, f"{quote(gap)} marks a missing value, not a node")
    edges = [(names[u], names[v]) for _, (u, v) in rows]
    return Listing(sorted(numbers) if len(numbers) == len(nodes) else nodes, edges)


def _node(line: Line, name: str) -> Hashable:
    if (number := whole_number(name)) is not None:
        return number
    lopsided = any(name.count(left) != name.count(right) for left, right in ("()", "[]", "{}"))
    if lopsided or not name.strip("-–<>=:|.,; "):
        raise LineError(line.number, f"{quote(name)} is not the name of a node")
    return unicodedata.normalize("NFC", name)


def _dashed_rows(block: list[Line]) -> list[_Row]:
    rows: list[_Row] = []
    for line in block:
        pairs = _DASHED.findall(line.text)
        is_title = not rows and not pairs and "--" not in line.text.strip("- ")
        if not is_title and (rest := _DASHED.sub("", line.text).strip(' \t,;"')):
            raise LineError(line.number, f"expected edges such as 'a--b,', not {quote(rest)}")
        rows += (_Row(line, list(pair)) for pair in pairs)
    return rows


def _table_rows(block: list[Line]) -> list[_Row]:
    """The two ends from each row of data."""
    delimiter = Counter(_delimiter(text) for _, text in block[::-1][:100]).most_common(1)[0][0]
    rows = [row for line in block if (row := _Row(line, _cells(line, delimiter))).cells]
    uses = Counter(cell for row in rows for cell in row.cells)
    for start, (_, cells) in enumerate(rows[:_PREAMBLE]):
        columns = [
            next((i for i, cell in enumerate(cells) if end.fullmatch(cell) and uses[cell] == 1), -1)
            for end in _ENDS
        ]
        if min(columns) >= 0 and not any(_is_data(row, uses) for row in rows[:start]):
            return [_ends(row, columns, len(cells)) for row in rows[start + 1 :]]

    # A table that starts in a later column.
    margin = min(
        (next(i for i, cell in enumerate(row.cells) if cell) for row in rows[-_PREAMBLE:]),
        default=0,
    )
    rows = _without_preamble([_Row(line, cells[margin:] or cells) for line, cells in rows], uses)
    for line, cells in rows:
        if len(cells) not in (2, 3) or (cells[2:] and not _NUMBER.fullmatch(cells[2])):
            raise LineError(
                line.number,
                f"expected two nodes and perhaps a weight, not {quote(line.text)}; "
                "other columns need a header that names 'source' and 'target'",
            )
    if len(rows) > 1:
        _refuse_size_line(rows)
    return [_ends(row, [0, 1], 3) for row in rows]


def _delimiter(text: str) -> str:
    if re.match(r"\s*\d+\s+\d+(\s|$)", text):  # any comma after that is a decimal one
        return "\t" if "\t" in text and " " not in text.strip() else " "
    bare = re.sub(r'"[^"]*"', "", text.strip())
    return next((mark for mark in "\t;," if mark in bare), " ")


def _cells(line: Line, delimiter: str) -> list[str]:
    text = line.text
    if delimiter == " " or (delimiter == "\t" and re.fullmatch(r"[\d\s]+", text) and " " in text):
        text, delimiter = " ".join(text.split()), " "
    try:
        cells = [
            cell.strip()
            for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error as error:
        raise LineError(line.number, str(error)) from None
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_data(row: _Row, uses: Counter[str]) -> bool:
    """Whether a row starts with a number or with a node of some other row, and is short."""
    return len(row.cells) <= 3 and (bool(_NUMBER.fullmatch(row.cells[0])) or uses[row.cells[0]] > 1)


def _without_preamble(rows: list[_Row], uses: Counter[str]) -> list[_Row]:
    """Drop a title, and a header in words that we do not know. Refuse what could be an edge."""
    start = next((i for i, row in enumerate(rows[:_PREAMBLE]) if _is_data(row, uses)), 0)
    numbered = all(_NUMBER.fullmatch(cell) for row in rows[start + 1 :] for cell in row.cells)
    if numbered and rows[start + 1 :] and not all(map(_NUMBER.fullmatch, rows[start].cells[:2])):
        start += 1  # such as "2 triangles"
    for i, (line, cells) in enumerate(rows[:start]):
        if len(cells) != 2 and not (len(cells) == 3 and _NUMBER.fullmatch(cells[2])):
            continue
        if not numbered and uses[cells[1]] > 1:  # an edge from a leaf
            return rows[i:]
        if not numbered or any(map(_NUMBER.fullmatch, cells)):
            raise LineError(
                line.number, f"{quote(line.text)} could be a heading or an edge; {_ADD_HEADER}"
            )
    return rows[start:]


def _refuse_size_line(rows: list[_Row]) -> None:
    """Some edge lists open with their numbers of vertices and edges, which looks like an edge."""
    line, cells = rows[0]
    if whole_number(cells[-1]) == len(rows) - 1 and len(set(cells[:-1])) == 1:
        nodes = {cell for row in rows[1:] for cell in row.cells[:2]}
        if (whole_number(cells[0]) or 0) >= len(nodes):
            raise LineError(
                line.number,
                f"{quote(line.text)} could be the size of the graph or an edge; {_ADD_HEADER}",
            )


def _ends(row: _Row, columns: list[int], width: int) -> _Row:
    line, cells = row
    if len(cells) > width:
        raise LineError(line.number, f"the row has {len(cells)} cells, but the header has {width}")
    if len(cells) <= max(columns) or not all(cells[column] for column in columns):
        raise LineError(line.number, f"an end of the edge is missing in {quote(line.text)}")
    return _Row(line, [cells[column] for column in columns])


EDGE_LIST = Format(lambda _: True, _split, _parse, "an edge list")

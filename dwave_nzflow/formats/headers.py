"""Tables whose header names the ends of the edges, and which may then have any other columns."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from .base import Doubt, check_size, integers, quote, whole_number, words
from .cells import Row, cells_of, delimiter_of, is_number
from .text import Line, LineError

__all__ = [
    "MULTIPLICITY",
    "PREAMBLE",
    "Ends",
    "counts_up",
    "end_cells",
    "is_data",
    "may_be_multiplicities",
    "names_the_ends",
    "repeated",
    "under_header",
]

#: The most lines of title and header.
PREAMBLE = 10
MULTIPLICITY = re.compile(r"mult(iplicity)?", re.IGNORECASE)
_COUNT = re.compile(r"[nm#]|count|times|copies|edges|freq\w*|(num|mult|parallel).*", re.IGNORECASE)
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


class Ends(NamedTuple):
    """A row of two cells for each edge, and what to know of that reading, as in `Listing`."""

    rows: list[Row]
    columns: Sequence[int] = ()  #: where the ends stood, from 0
    doubts: Sequence[Doubt] = ()
    if_mirrored: Literal["refuse", "merge"] = "refuse"


def names_the_ends(line: Line) -> bool:
    """Whether it is a header such as ``source,target``, and not the alphabet above a matrix."""
    cells = words(line.text)
    is_alphabet = len(cells) > 4 and all(len(cell) == 1 for cell in cells[1:])
    return not is_alphabet and all(any(map(end.fullmatch, cells)) for end in _ENDS)


def is_data(cells: list[str], uses: Counter[str]) -> bool:
    """Whether a row starts with a number or with a node of some other row, and is short."""
    return len(cells) <= 3 and (is_number(cells[0]) or uses[cells[0]] > 1)


def under_header(rows: list[Row], uses: Counter[str]) -> Ends | None:
    """The edges, if there is such a header. `uses` counts the cells of all the rows."""
    for start, (line, cells) in enumerate(rows[:PREAMBLE]):
        if len(cells) == 1:  # the header may have another delimiter than the rows
            cells = cells_of(line, delimiter_of([line])) or cells
        found = [
            [i for i, cell in enumerate(cells) if end.fullmatch(cell) and uses[cell] <= 1]
            for end in _ENDS
        ]
        if all(found):
            unnamed = [""] * (len(line.text) - len(line.text.rstrip(",;")))
            header = Row(line, cells + unnamed)
            return _from_columns(header, rows[start + 1 :], [columns[0] for columns in found])
        if is_data(cells, uses):
            break
    return None


def _from_columns(header: Row, rows: list[Row], columns: list[int]) -> Ends:
    line, names = header
    # R's write.table and a printed DataFrame number the rows in a column that has no heading.
    is_numbered = bool(rows) and line.text[0] in '" ' and counts_up(rows)
    if is_numbered and all(len(row.cells) == len(names) + 1 for row in rows):
        names, columns = ["", *names], [column + 1 for column in columns]
    ends = [end_cells(row, columns, len(names)) for row in rows]
    doubts = []
    for i, name in enumerate(names):
        if i in columns or not _COUNT.fullmatch(name):
            continue
        cells = ["".join(row.cells[i : i + 1]) for row in rows]
        if MULTIPLICITY.fullmatch(name):
            return Ends(repeated(ends, cells), columns)
        if may_be_multiplicities(ends, cells):
            cause = (
                f"the column {quote(name)} was ignored; if it is a multiplicity, head it "
                "'multiplicity', and if not, 'weight'"
            )
            doubts.append(Doubt(line.number, cause))
    return Ends(ends, columns, doubts)


def counts_up(rows: list[Row]) -> bool:
    """Whether the first column numbers the rows, from 0 or 1."""
    first = whole_number(rows[0].cells[0])
    return first in (0, 1) and all(row.cells[0] == str(i) for i, row in enumerate(rows, first or 0))


def may_be_multiplicities(ends: list[Row], cells: list[str]) -> bool:
    """They are counts, and not all 1, and no edge is repeated already."""
    counts = set(map(whole_number, set(cells)))
    return (
        all(count is not None and count >= 0 for count in counts)
        and counts not in ({0}, {1})
        and len({tuple(row.cells) for row in ends}) == len(ends)
    )


def repeated(ends: list[Row], multiplicities: list[str]) -> list[Row]:
    """Each edge as often as its multiplicity says, or once if that is empty."""
    rows: list[Row] = []
    for row, cell in zip(ends, multiplicities, strict=True):
        (count,) = integers(row.line, [cell or "1"])
        check_size(row.line, edges=len(rows) + count)
        rows += [row] * count
    return rows


def end_cells(row: Row, columns: list[int], width: int) -> Row:
    """The two ends alone, from a row of at most `width` cells."""
    line, cells = row
    if len(cells) > width:
        raise LineError(line.number, f"the row has {len(cells)} cells, but the header has {width}")
    if len(cells) <= max(columns) or not (cells[columns[0]] and cells[columns[1]]):
        raise LineError(line.number, f"an end of the edge is missing in {quote(line.text)}")
    return Row(line, [cells[columns[0]], cells[columns[1]]])

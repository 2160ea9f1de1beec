"""Tables whose header names the ends of the edges, and which may then have any other columns."""

import itertools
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
_TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.IGNORECASE)
_GRAPH = re.compile(r"graph([ _]?(id|name|no|number|index))?", re.IGNORECASE)
#: The names for the two ends that go together, the least ambiguous first.
_PAIRS = [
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
_ENDS = [
    re.compile("|".join(name.pattern for name in names), re.IGNORECASE)
    for names in zip(*_PAIRS, strict=True)
]


class Ends(NamedTuple):
    """A row of two cells for each edge, and what to know of that reading, as in `Listing`."""

    rows: list[Row]
    columns: Sequence[int] = ()  #: where the ends stood, from 0
    doubts: Sequence[Doubt] = ()
    if_mirrored: Literal["refuse", "merge"] = "refuse"


def names_the_ends(line: Line) -> bool:
    """Whether it is a header such as ``source,target``, and not the labels above a matrix."""
    cells = words(line.text)
    is_alphabet = len(cells) > 4 and all(len(cell) == 1 for cell in cells[1:])
    is_numbered = len(cells) > 3 and len({cell.rstrip("0123456789") for cell in cells}) == 1
    return not (is_alphabet or is_numbered) and all(any(map(end.fullmatch, cells)) for end in _ENDS)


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
            columns, doubts = _choose_ends(header, found)
            ends = _from_columns(header, rows[start + 1 :], columns)
            return ends._replace(doubts=[*doubts, *ends.doubts])
        if is_data(cells, uses):
            break
    return None


def _choose_ends(header: Row, found: list[list[int]]) -> tuple[list[int], list[Doubt]]:
    """Of the columns that may be each end, the two whose names go together."""
    line, names = header
    pairs = [
        columns
        for first, second in _PAIRS
        for columns in itertools.product(*found)
        if first.fullmatch(names[columns[0]]) and second.fullmatch(names[columns[1]])
    ]
    u, v = (pairs := list(dict.fromkeys(pairs or itertools.product(*found))))[0]
    if len(pairs) == 1 or (names[u].lower(), names[v].lower()) == ("source", "target"):
        return [u, v], []
    cause = (
        f"the ends were read from the columns {quote(names[u])} and {quote(names[v])}, but others "
        "could hold them; head the right ones 'source' and 'target'"
    )
    return [u, v], [Doubt(line.number, cause)]


def _several_graphs(name: str, rows: list[Row], column: int) -> list[Doubt]:
    """Refuse a column that sorts the edges into graphs, and doubt an index that starts again."""
    cells = ["".join(row.cells[column : column + 1]) for row in rows]
    if _GRAPH.fullmatch(name) and len(set(cells) - {""}) > 1:
        line = next(
            row.line for row, cell in zip(rows, cells, strict=True) if cell not in ("", cells[0])
        )
        raise LineError(
            line.number,
            f"the column {quote(name)} names several graphs; save each in a file of its own, or "
            "rename the column if they are one",
        )
    if name or cells[:2] != ["0", "1"] or "0" not in cells[2:]:
        return []
    cause = (
        "one graph was read, but the index starts again here, as in tables that were joined; if "
        "they are several graphs, save each in a file of its own, and if not, name the index column"
    )
    return [Doubt(rows[cells.index("0", 2)].line.number, cause)]


def _from_columns(header: Row, rows: list[Row], columns: list[int]) -> Ends:
    line, names = header
    # R's write.table and a printed DataFrame number the rows in a column that has no heading.
    is_numbered = bool(rows) and line.text[0] in '" ' and counts_up(rows)
    if is_numbered and all(len(row.cells) == len(names) + 1 for row in rows):
        names, columns = ["", *names], [column + 1 for column in columns]
    if rows and 0 not in columns and _TOTAL.fullmatch((last := rows[-1]).cells[0]):
        raise LineError(
            last.line.number,
            f"{quote(last.line.text)} could be a row of totals or an edge; put a '#' before it if "
            "it is totals, and change its first cell if not",
        )
    ends = [end_cells(row, columns, len(names)) for row in rows]
    others = ((name, i) for i, name in enumerate(names) if i not in columns)
    doubts = [doubt for name, i in others for doubt in _several_graphs(name, rows, i)]
    for i, name in enumerate(names):
        if i in columns or not _COUNT.fullmatch(name):
            continue
        cells = ["".join(row.cells[i : i + 1]) for row in rows]
        if MULTIPLICITY.fullmatch(name):
            return Ends(repeated(ends, cells), columns, doubts)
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

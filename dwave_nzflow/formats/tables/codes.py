"""graph6 and its kin as one column of a table, whose other columns are passed over."""

import copy
import itertools
import re
from collections.abc import Iterator

from ..base import Format, content, words
from ..codes.graph6 import GRAPH6, is_certain_code
from ..stream import rewindable
from ..text import Line, LineError
from .cells import Sheet, cut

__all__ = ["GRAPH6_COLUMN"]

#: The column is told from so many rows.
_SAMPLE = 20
_NAME = re.compile(r"(graph|sparse)[ _]?6([ _]?(string|code))?", re.IGNORECASE)


def _column(sheet: Sheet) -> int | None:
    """The one headed graph6, or in which most rows have a code. Two such are an edge list."""
    header, *rows = [row.cells for row in sheet.rows] or [[]]
    if rows and (named := [i for i, name in enumerate(header) if _NAME.fullmatch(name)]):
        return named[0]
    rows = rows or [header]
    columns = [
        column
        for column in range(min(100, max(map(len, rows), default=0)))
        if 2 * sum(any(map(is_certain_code, row[column : column + 1])) for row in rows) >= len(rows)
    ]
    return columns[0] if len(columns) == 1 else None


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """The first row is a header, unless it has a code too."""
    lines = rewindable(content(lines))
    sheet = Sheet(itertools.islice(copy.copy(lines), _SAMPLE))
    if (column := _column(sheet)) is None and sheet:
        raise LineError(sheet[0].number, "no one column holds graph6 or sparse6")
    for line in lines:
        code = "".join(cut(line, sheet.delimiter)[column:][:1])
        if line != sheet[0] or GRAPH6.admits([Line(0, code)]):
            yield [Line(line.number, code or line.text)]


def _has_column(sample: list[Line]) -> bool:
    sheet = Sheet(itertools.islice(content(sample), _SAMPLE))
    return _column(sheet) is not None


def _is_headed(sample: list[Line]) -> bool:
    header = words(next(content(sample)).text)
    return (
        len(header) > 1
        and sum(bool(_NAME.fullmatch(name)) for name in header) == 1
        and _has_column(sample)
    )


GRAPH6_COLUMN = Format(_split, GRAPH6.parse, "a table of graph6", _has_column, is_signed=_is_headed)

"""graph6 and its kin as one column of a table, whose other columns are passed over."""

import copy
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ..base import Format, content, words
from ..codes.graph6 import GRAPH6, is_certain_code, is_code
from ..stream import rewindable
from ..text import Line
from .cells import Sheet, cut

__all__ = ["GRAPH6_COLUMN"]

#: The column is told from so many rows.
_SAMPLE = 20
_NAME = re.compile(r"(graph|sparse)[ _]?6([ _]?(string|code))?", re.IGNORECASE)


def _column(lines: Iterable[Line]) -> tuple[int, int, str] | None:
    """The one headed graph6, or in which most rows have a code. Two such are an edge list.

    Also the line after the header, and the delimiter.
    """
    sheet = Sheet(itertools.islice(content(lines), _SAMPLE))
    for line, cells in sheet.rows[:-1]:
        if named := [i for i, name in enumerate(cells) if _NAME.fullmatch(name)]:
            return named[0], line.number + 1, sheet.delimiter
    rows = sheet.rows[1:] or sheet.rows
    codes = Counter(i for _, row in rows for i, x in enumerate(row[:100]) if is_certain_code(x))
    columns = [column for column, count in codes.items() if 2 * count >= len(rows)]
    if len(columns) != 1 or len(sheet) == 1 == len(rows[0].cells):
        return None
    line, cells = next(row for row in sheet.rows if row.cells[columns[0] :])  # past any title
    is_header = not any(map(is_code, cells[columns[0] :][:1]))
    return columns[0], line.number + is_header, sheet.delimiter


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    lines = rewindable(content(lines))
    found = _column(copy.copy(lines))
    for line in lines:
        if found is None:
            raise line.error("no one column holds graph6 or sparse6")
        column, start, delimiter = found
        if line.number >= start and (cells := cut(line, delimiter)):
            yield [Line(line.number, "".join(cells[column:][:1]) or line.text)]


def _is_headed(sample: list[Line]) -> bool:
    """Some row of several cells names just one such column."""
    if not any(_NAME.search(text[:10_000]) for _, text in sample):
        return False
    rows = Sheet(itertools.islice(content(sample), _SAMPLE)).rows[:-1]
    names = (sum(bool(_NAME.fullmatch(name)) for name in row) for _, row in rows if row[1:])
    return 1 in names and any(is_code(word) for line in sample[1:] for word in words(line.text))


GRAPH6_COLUMN = Format(_split, GRAPH6.parse, "a table of graph6", _column, is_signed=_is_headed)

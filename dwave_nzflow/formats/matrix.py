"""Adjacency matrices: bare, or under a title, a size line or labels."""

import copy
import itertools
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from .adjacency import is_invariant
from .base import Doubt, Format, Listing, check_size, content, integers, quote, whole_number, words
from .cells import Row, cells_of, delimiter_of, is_number, node
from .stream import rewindable
from .symmetric import join_rows
from .text import Line, LineError

__all__ = ["MATRIX", "resembles_matrix"]

_MAX_HEADINGS = 10
_DIAGONAL = (
    "the diagonal is ambiguous: an entry of 2 was read as one loop, which has two ends, but "
    "NetworkX writes 2 for two loops; if it wrote this matrix, double the diagonal"
)


class _Shape(NamedTuple):
    """Where a matrix lies in the rows from its title on."""

    start: int
    order: int
    labelled: bool = False  #: whether each row starts with its vertex
    size_line: int | None = None

    def body(self, rows: Iterable[Row]) -> Iterator[Row]:
        return _ahead(rows, self.start, self.start + self.order)


def resembles_matrix(block: list[Line]) -> bool:
    """Whether lines that are no valid matrix were probably meant as one."""
    rows = list(_rows(block[:100]))
    if (
        rows
        and _has_blanks(rows[-1].line)
        and len(re.split("[,;]", rows[-1].line.text)) == len(rows) > 3
    ):
        return all(cell == "1" for row in rows for cell in row.cells)
    shape = _shape(rows)
    body = [row.cells[shape.labelled :] for row in shape.body(rows)]
    entries = [whole_number(cell) for cells in body for cell in cells]
    bits = sum(entry in (0, 1) for entry in entries)
    square = len(rows) == shape.start + shape.order and len(entries) == shape.order**2
    square = square and None not in entries
    if shape.order == 3:  # as many columns as an edge list with weights
        labels = [row.cells[0] for row in shape.body(rows)]
        return square and (rows[0].cells[-3:] == labels if shape.labelled else bits == 9)
    return shape.order > 3 and (square or 3 * bits > 2 * len(entries))


def _has_blanks(line: Line) -> bool:
    """Whether a row has empty cells and no zero, as when a spreadsheet hides its zeros."""
    cells = [cell.strip() for cell in re.split("[,;\t]", line.text)]
    return "" in cells and "0" not in cells and all(cell.isdecimal() for cell in cells if cell)


def _rows(lines: Iterable[Line]) -> Iterator[Row]:
    for line in content(lines):
        if not is_invariant(line) and (cells := _cells(line)):
            yield Row(line, cells)


def _cells(line: Line) -> list[str]:
    if re.search(r'[^-+\d\s,;".eE]', line.text):  # a label, which may have spaces in it
        return [cell for cell in cells_of(line, delimiter_of([line])) if cell]
    if re.search(r"\d(;|\s+)\d+,\d", line.text):  # beside another separator a comma is decimal
        return re.findall(r"[^\s;]+", line.text)
    cells = words(line.text)
    return list(cells[0]) if len(cells) == 1 and not cells[0].strip("01") else cells


def _ahead(rows: Iterable[Row], start: int, stop: int) -> Iterator[Row]:
    """Look into a list or a `rewindable`, without using it up."""
    return itertools.islice(rows if isinstance(rows, list) else copy.copy(rows), start, stop)


def _is_heading(rows: Iterable[Row], index: int) -> bool:
    """It is at least half text, or has some text and is not as wide as the row below."""
    for _, cells in _ahead(rows, index, index + 1):
        if text := sum(not is_number(cell) for cell in cells):
            widths = [len(row.cells) for row in _ahead(rows, index + 1, index + 2)]
            return 2 * text >= len(cells) or widths != [len(cells)]
    return False


def _shape(rows: Iterable[Row], start: int = 0, may_have_size: bool = True) -> _Shape:
    """The shape that fits the next matrix or, if none does, the one that gives the best error."""
    while start < _MAX_HEADINGS and _is_heading(rows, start):
        start += 1
    first = next(_ahead(rows, start, start + 1), None)
    if first is None:
        return _Shape(start, 0)
    width = len(first.cells)
    check_size(first.line, width)
    bare = _Shape(start, width)
    if first.cells == ["0"] or (width > 1 and _fits(rows, bare)):
        return bare
    size = words(first.line.text)
    if may_have_size and len(size) <= 2 and re.match(r'[ "]*[1-9]', first.line.text):
        below = _shape(rows, start + 1, may_have_size=False)
        if below.order == whole_number(size[0]) or below.order > width:
            return below._replace(size_line=start)
    shapes = [bare, _Shape(start, width - 1, True)] if width + bool(start) > 3 else [bare]
    if len(set(first.cells)) == width > 1:  # a header of numbers, perhaps with a corner cell
        start += 1
        shapes += _Shape(start, width, True), _Shape(start, width)
        if width > 3 or not is_number(first.cells[0]):
            shapes.append(_Shape(start, width - 1, True))
    square = [shape for shape in shapes if shape.order > 1 and _is_square(rows, shape)]
    return next((shape for shape in square if _fits(rows, shape)), [*square, bare][0])


def _is_square(rows: Iterable[Row], shape: _Shape) -> bool:
    width = shape.order + shape.labelled
    body = list(itertools.takewhile(lambda row: len(row.cells) == width, shape.body(rows)))
    return len(body) == shape.order and (
        not shape.labelled or len({row.cells[0] for row in body}) == shape.order
    )


def _fits(rows: Iterable[Row], shape: _Shape) -> bool:
    """It is square, and its first row is its first column. The parser checks the others."""
    if not _is_square(rows, shape):
        return False
    row = [whole_number(cell) for cell in next(shape.body(rows)).cells[shape.labelled :]]
    column = [whole_number(cells[shape.labelled]) for _, cells in shape.body(rows)]
    return row == column and None not in row


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    rows = rewindable(_rows(lines))
    while True:
        shape = _shape(rows)
        if not (block := [row.line for row in itertools.islice(rows, shape.start + shape.order)]):
            return
        yield block


def _parse(block: list[Line]) -> Listing:
    rows = list(_rows(block))
    shape = _shape(rows)
    n, body = shape.order, list(shape.body(rows))
    if not body:
        raise LineError(block[0].number, f"expected a matrix, not {quote(block[0].text)}")
    if all(_has_blanks(line) for line, _ in body):
        raise LineError(body[0].line.number, "the matrix has empty cells; fill them with 0")
    counts = {}
    for u, (line, cells) in enumerate(body):
        entries = integers(line, cells[shape.labelled :])
        if len(entries) != n:
            raise LineError(
                line.number, f"the row has {len(entries)} entries, but the matrix has {n} columns"
            )
        counts[u] = line, Counter({v: count for v, count in enumerate(entries) if count})
    if len(body) < n:
        raise LineError(
            block[-1].number, f"the matrix has {n} columns, but ends after {len(body)} rows"
        )
    doubts = _settle_diagonal(counts)
    listing = join_rows(counts)
    if shape.size_line is not None:
        _check_size_line(rows[shape.size_line].line, n, len(listing.edges))
    names: dict[Hashable, Hashable] = dict(enumerate(_names(rows, shape)))
    edges = [(names[u], names[v]) for u, v in listing.edges]
    return Listing(list(names.values()), edges, doubts=doubts)


def _settle_diagonal(counts: dict[int, tuple[Line, Counter[int]]]) -> list[Doubt]:
    """The diagonal counts the ends of loops. An odd entry above 1 shows that it counts loops."""
    several = {line: row[u] for u, (line, row) in counts.items() if row[u] > 1}
    if not any(count % 2 for count in several.values()):
        return [Doubt(line.number, _DIAGONAL) for line in list(several)[:1]]
    for u, (_, row) in counts.items():
        if u in row:
            row[u] *= 2
    return []


def _check_size_line(line: Line, n: int, m: int) -> None:
    if integers(line, words(line.text)) not in ([n], [n, n], [n, m]):
        raise LineError(
            line.number,
            f"the size line says {quote(line.text)}, but the matrix has {n} rows and {m} edges",
        )


def _names(rows: list[Row], shape: _Shape) -> list[Hashable]:
    """The labels of the rows, or else of the columns, or else the numbers from 0."""
    n, names = shape.order, []
    if shape.start and shape.start - 1 != shape.size_line:
        line, header = rows[shape.start - 1]
        is_title = delimiter_of([line]) == " " and not all(map(is_number, header))
        if len(header) in (n, n + shape.labelled) and (shape.labelled or not is_title):
            names = [node(line, cell) for cell in header[-n:]]
    if shape.labelled:
        columns, names = names, [node(line, cells[0]) for line, cells in shape.body(rows)]
        if columns != names and set(columns) == set(names):
            raise LineError(line.number, "the columns are not in the same order as the rows")
    return names if len(set(names)) == n else list(range(n))


MATRIX = Format(_split, _parse, "an adjacency matrix")

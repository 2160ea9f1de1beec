"""Adjacency matrices: bare, or under a title, a size line or labels."""

import contextlib
import copy
import itertools
import re
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from ..base import Format, Listing, check_size, content, integers, words
from ..stream import rewindable
from ..symmetric import join_matrix
from ..text import Line, LineError, quote
from .cells import Row, cut, delimiter_of, is_number, node
from .frame import counts_up, sized
from .lists import is_invariant

__all__ = ["MATRIX"]

_MAX_HEADINGS = 10
_BLANK = re.compile(r"^[,;\t]|[,;\t]{2}1")


class _Shape(NamedTuple):
    """Where a matrix lies in the rows from its title on."""

    start: int
    order: int
    size: int | None  #: the row that gives its size
    header: int | None  #: the row that labels its columns
    labelled: bool  #: whether each row starts with its vertex

    @property
    def end(self) -> int:
        return self.start + self.order


def _rows(lines: Iterable[Line]) -> Iterator[Row]:
    for line in content(lines):
        if not is_invariant(line) and (cells := _cells(line)):
            yield Row(line, cells)


def _cells(line: Line) -> list[str]:
    if re.search(r'[^-+\d\s,;".eE]', line.text):  # a label, which may have spaces in it
        return [cell for cell in cut(line, delimiter_of(line.text) or " ") if cell]
    if re.search(r"\d(;|\s+)\d+,\d", line.text):  # beside another separator a comma is decimal
        return re.findall(r"[^\s;]+", line.text)
    cells = words(line.text)
    return list(cells[0]) if len(cells) == 1 and not cells[0].strip("01") else cells


def _shapes(rows: list[Row]) -> list[_Shape]:
    """Those that the first rows allow, the largest and plainest first."""
    top, shapes = 0, []
    for row, below in itertools.pairwise(rows[:_MAX_HEADINGS]):
        text = sum(not is_number(cell) for cell in row.cells)
        if not text or (2 * text < len(row.cells) == len(below.cells)):
            break
        top += 1
    for labelled, has_size, has_header in itertools.product((False, True), repeat=3):
        start = top + has_size + has_header
        if start < len(rows) and not (has_size and len(words(rows[top].line.text)) > 2):
            n = len(rows[start].cells) - labelled
            header = start - 1 if has_header or (top and not has_size) else None
            is_lone = n == 1 and rows[start].line.text.strip() != "0" and (rows[start + 1 :] or top)
            if (
                n > labelled
                and not is_lone
                and (labelled or is_number(rows[start].cells[0]))
                and (not has_header or len(rows[start - 1].cells) in (n, n + labelled))
            ):
                shapes.append(_Shape(start, n, top if has_size else None, header, labelled))
    return sorted(shapes, key=lambda shape: -shape.order)


def _read(rows: list[Row], shape: _Shape) -> Listing:
    n, body = shape.order, rows[shape.start : shape.end]
    check_size(body[0].line, n)
    if all("0" not in cells and _BLANK.search(line.text) for line, cells in body):
        raise body[0].line.error("the matrix has empty cells; fill them with 0")
    counts = []
    for u, (line, cells) in enumerate(body):
        entries = integers(line, cells[shape.labelled :])
        if len(entries) != n:
            raise line.error(f"the row has {len(entries)} entries, but the matrix has {n} columns")
        counts += [(u, v, count) for v, count in enumerate(entries) if count]
    if len(body) < n:
        cause = f"the matrix has {n} columns, but ends after {len(body)} rows"
        raise rows[-1].line.error(cause)
    names, signs = _names(rows, shape)
    spellings = {cell.isdecimal() for row in body[:9] for cell in row.cells[shape.labelled :]}
    signs["entries spelt in two ways"] = len(spellings) > 1
    listing = join_matrix([row.line for row in body], counts, names)
    if shape.size is not None:
        size = rows[shape.size].line
        is_square = words(size.text) == [str(n)] * 2
        listing = sized(listing, [size._replace(text=str(n)) if is_square else size])
        signs["a size that is right"] = 2  # of the rows and of the columns
        if words(size.text)[0] != str(n):
            raise size.error(f"the size line says {quote(size.text)}, but the matrix has {n} rows")
    return listing.with_signs(signs)


def _names(rows: list[Row], shape: _Shape) -> tuple[list[Hashable] | None, dict[str, int]]:
    """The labels of the rows, or else of the columns, and what they show."""
    n, line, columns = shape.order, rows[shape.start].line, []
    if shape.header is not None:
        line, cells = rows[shape.header]
        is_text = not all(map(is_number, cells))
        is_title = is_text and delimiter_of(line.text) == " " and not shape.labelled
        if len(cells) in (n, n + shape.labelled) and not is_title:
            columns = cells[-n:]
        if not is_text and len(set(columns)) < n:
            raise line.error(f"{quote(line.text)} is no header of a matrix")
    labels = [cells[0] for _, cells in rows[shape.start : shape.end]] if shape.labelled else columns
    names = [node(line, label) for label in labels]
    if len(set(names)) < n:
        if shape.labelled:
            raise line.error("two rows of the matrix have the same label")
        return None, {}
    agree = shape.labelled and labels in (columns, [name.removeprefix("V") for name in columns])
    if columns != labels and set(columns) == set(labels):
        raise line.error("the columns are not in the same order as the rows")
    loose = [part for part in {tuple(columns), tuple(labels)} if part and is_number(part[0])]
    are_counted = all(counts_up(sorted(part, key=lambda c: (len(c), c))) for part in loose)
    return names, {
        "labels that agree": agree,
        "an index with no heading": bool(loose) and not agree,
        "a header of numbers": not (agree or are_counted),
    }


def _fit(rows: Iterator[Row]) -> tuple[int, _Shape | None]:
    """How many rows the next graph takes, and its shape: the first valid one, else a square one."""
    first = list(itertools.islice(copy.copy(rows), _MAX_HEADINGS + 3))
    shapes, square = _shapes(first), []
    for shape in shapes:
        ahead = itertools.islice(copy.copy(rows), shape.start, shape.end)
        width = shape.order + shape.labelled
        body = list(itertools.takewhile(lambda row, w=width: len(row.cells) == w, ahead))  # type: ignore[misc]
        if len(body) == shape.order:
            square.append(shape)
            with contextlib.suppress(LineError):
                _read(first[: shape.start] + body, shape)
                return shape.end, shape
    # To say what is wrong, take the largest shape that is square or has nothing to explain.
    bare = [shape for shape in shapes if not shape.labelled and not shape.start]
    likeliest = sorted(square + bare, key=lambda shape: -shape.order) + shapes
    return (likeliest[0].end, likeliest[0]) if shapes else (len(first), None)


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    rows = rewindable(_rows(lines))
    while block := [row.line for row in itertools.islice(rows, _fit(rows)[0])]:
        yield block


def _parse(block: list[Line]) -> list[Listing]:
    rows = list(_rows(block))
    end, shape = _fit(iter(rows))
    if shape is None:
        raise block[0].expected("a matrix")
    if end < len(rows):
        raise rows[end].line.error("the matrix has a row too many")
    return [_read(rows, shape)]


def _resembles(sample: list[Line]) -> bool:
    """Most of its rows are wide, and mostly bits."""
    lines = list(content(sample))
    cells = [re.split("[,;]", x.text) if ",," in x.text else _cells(x) for x in lines]
    wide = [row for row in cells if len(row) > 3]
    bits = sum(cell in ("0", "1", "") for row in wide for cell in row)
    return 2 * len(wide) > len(lines) and 2 * bits > sum(map(len, wide))


def _is_no_path(sample: list[Line]) -> bool:
    """Any two edges of a path, ``a b`` and ``b c``, are a symmetric matrix too."""
    rows = [words(text) for _, text in content(sample)]
    is_unbroken = sample[-1].number - sample[0].number < len(sample) > _MAX_HEADINGS
    return not is_unbroken or any(len(row) != 2 or row[:1] == ["0"] for row in rows[2:])


MATRIX = Format(_split, _parse, "an adjacency matrix", _is_no_path, _resembles)

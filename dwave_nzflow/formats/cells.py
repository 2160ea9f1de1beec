"""Lines as rows of cells, in the way that spreadsheets save tables and people type them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from .base import quote, whole_number
from .text import Line, LineError

__all__ = [
    "Row",
    "cells_of",
    "delimiter_of",
    "is_number",
    "join_quoted",
    "node",
    "rows_of",
]

_NUMBER = re.compile(r"[-+−]?(\d[\d.,' ]*|[.,]\d+)([eE][-+]?\d+)?|nan|-?inf|n/?a", re.IGNORECASE)
_SPACED = re.compile(r'\s*\d+\s+\d+(\s|[,;]*$)|"\d+( \d+)+"[,;]*$')
#: A quoted cell. The second group is empty if the line ends before the cell does.
_QUOTED = re.compile(r'(^|[,;\t ])"(?:[^"]|"")*+("?)')
#: The most lines that one row may take. Past that, its opening quote was a stray one.
_MAX_BREAKS = 1000


class Row(NamedTuple):
    line: Line
    cells: list[str]


def join_quoted(lines: Iterator[Line]) -> Iterator[Line]:
    """Make one line of a row that has a line break within quotes."""
    held: list[Line] = []
    for line in lines:
        if not held and ('"' not in line.text or line.is_comment):
            yield line
            continue
        held.append(line)
        text = "\n".join(text for _, text in held)
        if all(closed for _, closed in _QUOTED.findall(text)):
            yield Line(held[0].number, text)
            held = []
        elif len(held) > _MAX_BREAKS:
            yield from held
            held = []
    yield from held


def rows_of(block: list[Line]) -> list[Row]:
    """The rows that are not empty."""
    delimiter = delimiter_of(block)
    return [row for line in block if (row := Row(line, cells_of(line, delimiter))).cells]


def delimiter_of(block: list[Line]) -> str:
    """The commonest delimiter in the last lines, which are past any title."""
    votes = Counter(_delimiter(text) for _, text in block[:-101:-1])
    return next((mark for mark, _ in votes.most_common() if mark), " ")


def _delimiter(text: str) -> str | None:
    if _SPACED.match(text):  # any comma after that is a decimal one
        return "\t" if "\t" in text and " " not in text.strip() else " "
    bare = re.sub(r'"[^"]*"', "", text.strip())
    return next((mark for mark in "\t;, " if mark in bare), None)


def cells_of(line: Line, delimiter: str) -> list[str]:
    """The cells of a line, without the empty ones at its end."""
    text = line.text
    if delimiter == " " or (delimiter == "\t" and " " in text and re.fullmatch(r"[\d\s]+", text)):
        # A spreadsheet saves such a line as one cell, perhaps in quotes or beside empty ones.
        text, delimiter = " ".join(text.rstrip(",;").split()), " "
        if text.startswith('"') and re.fullmatch(r'"[\d ]+"', text):
            text = text[1:-1].strip()
    if '"' in text:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise LineError(line.number, f"bad CSV: {error}") from None
    else:
        cells = text.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    """Whether it is a number of any kind, in any country's spelling."""
    return cell.isdecimal() or bool(_NUMBER.fullmatch(cell))


def node(line: Line, name: str) -> Hashable:
    """The node that a cell names: an integer if it spells one, and otherwise its text."""
    if (number := whole_number(name)) is not None:
        return number
    if any(name.count(left) != name.count(right) for left, right in ("()", "[]", "{}")):
        raise LineError(
            line.number,
            f"{quote(name)} is not the name of a node; put names with spaces or commas in quotes",
        )
    if not name.strip("-–<>=:|.,; "):
        raise LineError(line.number, f"{quote(name)} is not the name of a node")
    return unicodedata.normalize("NFC", name)

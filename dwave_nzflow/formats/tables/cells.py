"""Lines as rows of cells, each of which is a number, a name or a mark."""

import csv
import functools
import itertools
import operator
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from ..base import LONG, whole_file, whole_number
from ..evidence import TUPLE
from ..text import Line, quote

__all__ = [
    "Row",
    "Sheet",
    "cut",
    "delimiter_of",
    "is_mark",
    "is_number",
    "node",
    "one_sheet",
    "plain_node",
    "table_lines",
]

_NUMBER = re.compile(r"[-+−]?(\d[\d.,' ]*|[.,]\d+)([eE][-+]?\d+)?|nan|-?inf|n/?a", re.IGNORECASE)
_SPACED = re.compile(r'\s*\d+\s+\d+(\s|[,;]*$)|"\d+( \d+)+"[,;]*$')
#: A quoted cell. The second group is empty if the line ends before the cell does.
_QUOTED = re.compile(r'(^|[,;\t ])"(?:[^"]|"")*+("?)')
#: The most lines that one row may take. Past that, its opening quote was a stray one.
_MAX_BREAKS = 1000
#: A comment, or the dict of an edge's data that NetworkX writes.
_TRAILER = re.compile(r"""\s(#\s.*|\{[^{]*\})$|[\s,;]\{('.*)?\}$""")
#: Nodes that are tuples, as NetworkX writes them, and perhaps a weight.
_TUPLES = re.compile(r"(\([^()]*\)(?:[ ,;\t] ?\([^()]*\))+)[ ,;\t]{0,2}([-\d.e]*)")
_WORD = r'(?:[\w.+-]++|"[\w.+-]++")'
#: Most lines are words with one delimiter between them, and need none of the rules.
_PLAIN = {
    mark: re.compile(rf"({_WORD}(?:{mark}{_WORD})*+)(?:{mark}\{{(?:'.*)?\}})?").fullmatch
    for mark in " ,;\t"
}
#: R prints [1,] before a row and [,1] above a column.
_R_ROW, _R_COLUMN = re.compile(r"^\s*\[(\d+),\]"), re.compile(r"\[,(\d+)\]")
_MARK = re.compile(r"[-–—<>=:|.,;→↔ ]*|\S+ ?:( .*)?|.* (<?--?>|--)( .*)?|.*\w--\w.*|.*,")


class Row(NamedTuple):
    line: Line
    cells: list[str]


class Sheet(list[Line]):
    """The lines of one table, which are cut into cells once for all the layouts that try them."""

    @functools.cached_property
    def delimiter(self) -> str:
        """The commonest in the last lines, which are past any title."""
        votes = Counter(delimiter_of(text) for _, text in self[:-101:-1])
        return next((mark for mark, _ in votes.most_common() if mark), " ")

    @functools.cached_property
    def rows(self) -> list[Row]:
        """Those that are not empty."""
        mark = self.delimiter
        whole = mark.join(text for _, text in self)  # one match for all lines is much faster
        is_bare = '"' not in whole and "{" not in whole and _PLAIN[mark](whole)
        cells = (line.text.split(mark) if is_bare else cut(line, mark) for line in self)
        rows = zip(self, cells, strict=True)
        return [*map(functools.partial(tuple.__new__, Row), filter(operator.itemgetter(1), rows))]

    @functools.cached_property
    def uses(self) -> Counter[str]:
        """How often each cell occurs."""
        return Counter(itertools.chain.from_iterable(cells for _, cells in self.rows))

    @functools.cached_property
    def times(self) -> Callable[[str], int]:
        """As `uses`. A long and narrow table is asked about few cells, and counts just those."""
        if len(self) <= LONG or len(self.rows[-1].cells) > 3:
            return self.uses.__getitem__
        return functools.cache([cell for _, cells in self.rows for cell in cells].count)

    @classmethod
    def of(cls, block: list[Line]) -> "Sheet":
        return block if isinstance(block, cls) else cls(block)


def one_sheet(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """Split a file that holds one table."""
    return map(Sheet, whole_file(table_lines(lines)))


def table_lines(lines: Iterator[Line]) -> Iterator[Line]:
    """The rows that are not comments. A '#' that heads a column of row numbers is not one."""
    heading = None
    for line in _join_quoted(lines):
        if line.is_comment:
            heading = line if re.match(r"\s*#\s*[,;\t]", line.text) else None
            continue
        if heading and re.match(r"[01][,;\t]", line.text):
            delimiter = delimiter_of(line.text) or " "
            if len(cut(heading, delimiter)) == len(cut(line, delimiter)) > 2:
                yield heading
        heading = None
        yield line


def _join_quoted(lines: Iterator[Line]) -> Iterator[Line]:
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


def _bare(text: str) -> str:
    if "#" in text or ("{" in text and not re.fullmatch(r"\W*\w+\W*\{[^:{]+\}", text)):
        text = _TRAILER.sub("", text)
    return _R_COLUMN.sub(r"V\1", _R_ROW.sub(r"\1", text)) if "[" in text else text


def delimiter_of(text: str) -> str | None:
    """What seems to separate the cells of one line."""
    text = _bare(text)
    if _SPACED.match(text):  # any comma after that is a decimal one
        return "\t" if "\t" in text and " " not in text.strip() else " "
    unquoted = re.sub(r'"[^"]*"', "", text.strip())
    return next((mark for mark in "\t;, " if mark in unquoted), None)


def cut(line: Line, delimiter: str) -> list[str]:
    """The cells of a line, without the empty ones at its end."""
    if plain := _PLAIN[delimiter](line.text):
        return plain[1].replace('"', "").split(delimiter)
    text = _bare(line.text)
    if text[:1] == "(" and (tuples := _TUPLES.fullmatch(text)):
        return [*TUPLE.findall(tuples[1]), *filter(None, [tuples[2]])]
    if delimiter == " " or (delimiter == "\t" and " " in text and re.fullmatch(r"[\d\s]+", text)):
        # A spreadsheet saves such a line as one cell, perhaps in quotes or beside empty ones.
        text, delimiter = " ".join(text.rstrip(",;").split()), " "
        if text.startswith('"') and re.fullmatch(r'"[\d ]+"', text):
            text = text[1:-1].strip()
    if '"' in text:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise line.error(f"bad CSV: {error}") from None
    else:
        cells = text.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    """Whether it is a number of any kind, in any country's spelling."""
    return cell.isdecimal() or bool(_NUMBER.fullmatch(cell))


def is_mark(cell: str) -> bool:
    """Whether it is empty or punctuation, or holds a colon or an arrow that stands apart."""
    return bool(_MARK.fullmatch(cell))


def plain_node(name: str) -> Hashable:
    """The node that a whole number or a plain word names, and otherwise None."""
    return name if name.isidentifier() and name.isascii() else whole_number(name)


def node(line: Line, name: str) -> Hashable:
    """The node that a cell names: an integer if it spells one, and otherwise its text."""
    if name.isdecimal() and len(name) < 19:
        return int(name)
    if (plain := plain_node(name)) is not None:
        return plain
    if any(name.count(left) != name.count(right) for left, right in ("()", "[]", "{}")):
        raise line.error(
            f"{quote(name)} is not the name of a node; put names with spaces or commas in quotes"
        )
    if is_mark(name) and not (name and f'"{name}"' in line.text):
        cause = f"{quote(name)} is not the name of a node" if name else "a node is missing"
        raise line.error(f"{cause} in {quote(line.text)}")
    return unicodedata.normalize("NFC", name)

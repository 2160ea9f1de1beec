"""Which rows of a table are edges, and which of its columns are their ends."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from .base import Doubt, Listing, check_size, integers, quote, whole_number, words
from .cells import Row, cells_of, delimiter_of, is_number, rows_of
from .text import Line, LineError

__all__ = ["GRAPH_TITLE", "PREAMBLE", "Ends", "has_leaf", "names_the_ends", "table_ends"]

#: The most lines of title and header.
PREAMBLE = 10
GRAPH_TITLE = re.compile(r"\W*graph\W*\d+\W*", re.IGNORECASE)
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
_INDEX = re.compile(r"|#|index|idx|row|no\.?|nr\.?|edge([ _]?id)?|unnamed: 0", re.IGNORECASE)
_MULTIPLICITY = re.compile(r"mult(iplicity)?", re.IGNORECASE)
_COUNT = re.compile(r"[nm#]|count|times|copies|edges|freq\w*|(num|mult|parallel).*", re.IGNORECASE)
_WEIGHT = re.compile(r"w|weights?|cost|length|dist(ance)?|cap(acity)?|flow|key", re.IGNORECASE)


class Ends(NamedTuple):
    """A row of two cells for each edge, and what to know of that reading, as in `Listing`."""

    rows: list[Row]
    layout: str = ""
    doubts: Sequence[Doubt] = ()
    if_mirrored: Literal["refuse", "merge"] = "refuse"


def names_the_ends(line: Line) -> bool:
    """Whether it is a header such as ``source,target``, and not the alphabet above a matrix."""
    cells = words(line.text)
    is_alphabet = len(cells) > 4 and all(len(cell) == 1 for cell in cells[1:])
    return not is_alphabet and all(any(map(end.fullmatch, cells)) for end in _ENDS)


def has_leaf(edges: Iterable[Sequence[str]]) -> bool:
    """Whether some node is the end of only one edge."""
    return 1 in Counter(end for edge in edges for end in edge[:2]).values()


def table_ends(block: list[Line]) -> Ends:
    """The ends of the edges in a table, with or without a title and a header."""
    table = _Table(block)
    if not table.rows:
        return Ends([])
    return table.under_header() or table.without_header()


class _Table:
    """Rows that are whittled down to edges. Whatever is dropped on the way must be explained."""

    def __init__(self, block: list[Line]) -> None:
        self.delimiter = delimiter_of(block)
        self.rows = rows_of(block)
        self.uses = Counter(cell for row in self.rows for cell in row.cells)
        self.doubts: list[Doubt] = []
        self.heading: list[str] = []  # the cells of the last row that was dropped
        self.column = 0  # how many columns were dropped

    def under_header(self) -> Ends | None:
        """The edges, if a header names their ends. Any other columns are then allowed."""
        for start, (line, header) in enumerate(self.rows[:PREAMBLE]):
            if len(header) == 1:  # it may have another delimiter than the rows
                header = cells_of(line, delimiter_of([line])) or header
            if columns := self._end_columns(header):
                header = header + [""] * (len(line.text) - len(line.text.rstrip(",;")))
                return self._from_columns(self.rows[start + 1 :], Row(line, header), columns)
            if self._is_data(header):
                break
        return None

    def _end_columns(self, header: list[str]) -> list[int]:
        found = [
            [i for i, cell in enumerate(header) if end.fullmatch(cell) and self.uses[cell] <= 1]
            for end in _ENDS
        ]
        return [columns[0] for columns in found] if all(found) else []

    def _from_columns(self, rows: list[Row], header: Row, columns: list[int]) -> Ends:
        names = header.cells
        if rows and all(len(row.cells) == len(names) + 1 for row in rows) and _count_up(rows):
            names, columns = ["", *names], [c + 1 for c in columns]  # as R writes row names
        ends = [_ends(row, columns, len(names)) for row in rows]
        others = [(i, name) for i, name in enumerate(names) if i not in columns]
        for i, name in others:
            cells = [row.cells[i] if i < len(row.cells) else "" for row in rows]
            if _MULTIPLICITY.fullmatch(name):
                return Ends(_repeated(ends, cells), _layout(*columns))
            if _COUNT.fullmatch(name) and _may_be_multiplicities(ends, cells):
                self._doubt(
                    header.line,
                    f"the column {quote(name)} was ignored; if it is a multiplicity, head it "
                    "'multiplicity', and if not, 'weight'",
                )
        return Ends(ends, _layout(*columns), self.doubts)

    def without_header(self) -> Ends:
        """The edges of two columns and perhaps a weight, and perhaps an index before them."""
        self._drop_columns(
            min(
                next(i for i, cell in enumerate(row.cells) if cell) for row in self.rows[-PREAMBLE:]
            )
        )
        self._drop_headed_index()
        self._drop_preamble()
        self._drop_counts()
        self._drop_index_of_names()
        for line, cells in self.rows:
            if len(cells) not in (2, 3) or (cells[2:] and not is_number(cells[2])):
                raise LineError(
                    line.number,
                    f"expected two nodes and perhaps a weight, not {quote(line.text)}; other "
                    "columns need a header that names 'source' and 'target', and rows of a node "
                    "and its neighbours need --format nx_adjlist",
                )
        ends = [_ends(row, [0, 1], 3) for row in self.rows]
        layout = _layout(self.column, self.column + 1)
        if len(ends) > 1 and self._opens_with_size(ends):
            return Ends(ends[1:], layout, self.doubts, "merge")
        if len(ends) > 1 and self._opens_with_numbered_header(ends):
            del ends[0], self.rows[0]
        self._weigh_third_column(ends)
        return Ends(ends, layout, self.doubts)

    def _drop_columns(self, count: int) -> None:
        if count:
            self.rows = [Row(line, cells[count:] or cells) for line, cells in self.rows]
            self.column += count

    def _drop_headed_index(self) -> None:
        """pandas heads its index with an empty cell, and columns without names with 0, 1, …"""
        for start, (_, cells) in enumerate(self.rows[:PREAMBLE]):
            below, names = self.rows[start + 1 :], cells[1:]
            if len(cells) > 2 and _INDEX.fullmatch(cells[0]) and self.uses[cells[0]] == 1:
                is_header = _is_range(names) or not any(map(is_number, names))
            else:  # between spaces, an empty cell does not show
                is_header, names = (
                    cells == ["0", "1"] and len(below) > 2 and _count_up(below),
                    cells,
                )
                is_header = is_header and below[0].cells[0] == "0"
            if is_header and below and _is_index(below):
                self.rows, self.heading = below, names
                self._drop_columns(1)
                return
            if self._is_data(cells):
                return

    def _drop_index_of_names(self) -> None:
        """Names cannot be weights, so before two columns of them the first is an index."""
        if _is_index(self.rows) and _count_up(self.rows):
            tails, heads = ({row.cells[i] for row in self.rows} for i in (1, 2))
            if tails & heads and not any(map(is_number, tails | heads)):
                self._drop_columns(1)

    def _is_data(self, cells: list[str]) -> bool:
        """Whether a row starts with a number or with a node of some other row, and is short."""
        return len(cells) <= 3 and (is_number(cells[0]) or self.uses[cells[0]] > 1)

    def _drop_preamble(self) -> None:
        """Drop a title, and a header in words that we do not know. Refuse what could be an edge."""
        rows, uses = self.rows, self.uses
        start = next((i for i, row in enumerate(rows[:PREAMBLE]) if self._is_data(row.cells)), 0)
        numbered = all(
            is_number(cell) for row in rows[start + 1 :] or rows[start:] for cell in row.cells
        )
        if numbered and rows[start + 1 :] and not all(map(is_number, rows[start].cells[:2])):
            start += 1  # such as "2 triangles"
        for i, (line, cells) in enumerate(rows[:start]):
            if GRAPH_TITLE.fullmatch(line.text) and uses[cells[0]] == 1:
                continue
            if len(cells) == 2 or (len(cells) == 3 and is_number(cells[2])):
                if not numbered and uses[cells[1]] > 1:  # an edge from a leaf
                    start = i
                    break
                if not numbered or any(map(is_number, cells)):
                    raise self._either(line, "a heading")
            elif len(cells) > 1 and all(is_number(cell) or uses[cell] > 1 for cell in cells):
                start = i  # it is refused with the rows that are too wide
                break
            elif len(opening := re.findall(r"\w+", line.text)[:2]) == 2 and all(
                uses[word] > (word in cells) for word in opening
            ):
                self._doubt(
                    line,
                    f"{quote(line.text)} was read as a title, but starts with two nodes; write it "
                    "like the other edges, or put a '#' before it",
                )
        if start:
            self.rows, self.heading = rows[start:], rows[start - 1].cells

    def _drop_counts(self) -> None:
        """Drop the numbers of nodes and edges from lines of their own, if they are right."""
        start = next((i for i, row in enumerate(self.rows[:3]) if len(row.cells) > 1), 0)
        if start and len(rows := self.rows[start:]) > 2:
            n, m = len({cell for row in rows for cell in row.cells[:2]}), len(rows)
            if [whole_number(row.cells[0]) for row in self.rows[:start]] in ([n], [m], [n, m]):
                self.rows = rows

    def _opens_with_size(self, ends: list[Row]) -> bool:
        """Some lists open with their numbers of nodes and edges, which looks like an edge.

        That is taken as certain only above a list that has each of those edges both ways round.
        """
        line, cells = self.rows[0]
        n, m = whole_number(cells[0]), whole_number(cells[-1])
        if n is None or m is None or len(set(cells[:-1])) > 1:
            return False
        rest = Listing([], [(u, v) for _, (u, v) in ends[1:]])
        nodes = {end for edge in rest.edges for end in edge}
        if n >= len(nodes) and m == len(rest.edges):
            raise self._either(line, "the size of the graph")
        if n == len(nodes) and rest.is_mirrored() and m == len(rest.merged().edges):
            return True
        stands_apart = not nodes.issuperset(cells) and (len(nodes) in (n, m) or n == len(ends) - 1)
        if stands_apart and not has_leaf(row.cells for row in ends[1:]):
            self._doubt(line, self._may_be(line, "a size line that does not match the graph"))
        return False

    def _opens_with_numbered_header(self, ends: list[Row]) -> bool:
        """pandas heads columns without names ``0,1``, which is also the commonest first edge."""
        line, cells = self.rows[0]
        if self.heading or not _is_range(cells):
            return False
        rest = [row.cells for row in ends[1:]]
        degrees = Counter(end for edge in rest for end in edge)
        if self.delimiter != " " and not any(map(is_number, degrees)):
            return True
        is_regular = len(set(degrees.values())) == 1 and len(rest) > 2
        adds_a_leaf = not degrees.keys() >= {"0", "1"} and not has_leaf(rest)
        recurs = ["0", "1"] in rest or ["1", "0"] in rest
        is_mirrored = recurs and Listing([], [(u, v) for _, (u, v) in ends]).is_mirrored()
        if (recurs or is_regular or adds_a_leaf) and not is_mirrored:
            self._doubt(line, self._may_be(line, "the header that pandas gives by default"))
        return False

    def _weigh_third_column(self, ends: list[Row]) -> None:
        """It is ignored as a weight, but may be a multiplicity, or an end after an index."""
        line = self.rows[0].line
        third = [row.cells[2] for row in self.rows if row.cells[2:]]
        name = self.heading[2] if len(self.heading) == 3 else ""
        if _MULTIPLICITY.fullmatch(name):
            ends[:] = _repeated(ends, ["".join(row.cells[2:]) for row in self.rows])
            return
        if not third or _WEIGHT.fullmatch(name):
            return
        fixes = {}
        if _may_be_multiplicities(ends, third):
            fixes["the third column is a multiplicity"] = "source,target,multiplicity"
        has_loop = any(u == v for _, (u, v) in ends)
        may_be_ends = all(map(str.isdecimal, third)) and (has_loop or len(set(third)) > 1)
        if may_be_ends and _is_index(self.rows):
            fixes["the first column is an index that counts the rows"] = "index,source,target"
            is_odd = has_loop or has_leaf(row.cells for row in ends)
            if is_odd and len(ends) > 2 and not has_leaf(row.cells[1:] for row in self.rows):
                raise LineError(
                    line.number, f"three columns can be read two ways; {self._fix(fixes)}"
                )
        if fixes:
            self._doubt(line, f"the third column was ignored as a weight; {self._fix(fixes)}")

    def _fix(self, headers: dict[str, str]) -> str:
        headers["the third is a weight"] = "source,target,weight"
        cases = (f"{self._header(header)} if {case}" for case, header in headers.items())
        return f"put above this line the header {', or '.join(cases)}"

    def _header(self, names: str) -> str:
        """A header that fits the table. One with commas fits any, if it starts at the margin."""
        return (
            repr("," * self.column + names)
            if self.delimiter != ";"
            else repr(("," * self.column + names).replace(",", ";"))
        )

    def _edge_or_not(self, line: Line) -> str:
        names = (
            "source,target,weight" if any(row.cells[2:] for row in self.rows) else "source,target"
        )
        return (
            f"if it is an edge, put the header {self._header(names)} above it, "
            "and if not, a '#' before it"
        )

    def _either(self, line: Line, other: str) -> LineError:
        cause = f"{quote(line.text)} could be {other} or an edge; {self._edge_or_not(line)}"
        return LineError(line.number, cause)

    def _may_be(self, line: Line, other: str) -> str:
        return (
            f"the first row, {quote(line.text)}, was read as an edge, but may be {other}; "
            f"{self._edge_or_not(line)}"
        )

    def _doubt(self, line: Line, cause: str) -> None:
        self.doubts.append(Doubt(line.number, cause))


def _layout(tail: int, head: int) -> str:
    return f", with the ends in columns {tail + 1} and {head + 1}"


def _is_range(cells: list[str]) -> bool:
    return cells == [str(i) for i in range(len(cells))]


def _is_index(rows: list[Row]) -> bool:
    """Whether each row has a first cell of its own, and two more."""
    return all(row.cells[2:] and row.cells[0] for row in rows) and (
        len({row.cells[0] for row in rows}) == len(rows)
    )


def _count_up(rows: list[Row]) -> bool:
    first = whole_number(rows[0].cells[0])
    return first in (0, 1) and all(row.cells[0] == str(i) for i, row in enumerate(rows, first or 0))


def _may_be_multiplicities(ends: list[Row], cells: list[str]) -> bool:
    """They are counts, and not all 1, and no edge is repeated already."""
    counts = set(map(whole_number, set(cells)))
    return (
        all(count is not None and count >= 0 for count in counts)
        and counts not in ({0}, {1})
        and len({tuple(row.cells) for row in ends}) == len(ends)
    )


def _repeated(ends: list[Row], multiplicities: list[str]) -> list[Row]:
    rows: list[Row] = []
    for row, cell in zip(ends, multiplicities, strict=True):
        (count,) = integers(row.line, [cell or "1"])
        check_size(row.line, edges=len(rows) + count)
        rows += [row] * count
    return rows


def _ends(row: Row, columns: list[int], width: int) -> Row:
    line, cells = row
    if len(cells) > width:
        raise LineError(line.number, f"the row has {len(cells)} cells, but the header has {width}")
    if len(cells) <= max(columns) or not (cells[columns[0]] and cells[columns[1]]):
        raise LineError(line.number, f"an end of the edge is missing in {quote(line.text)}")
    return Row(line, [cells[columns[0]], cells[columns[1]]])

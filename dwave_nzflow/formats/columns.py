"""Which rows of a table are edges and which columns their ends, where no header says so."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from .base import Doubt, Listing, quote, whole_number
from .cells import Row, delimiter_of, is_number, rows_of
from .headers import (
    MULTIPLICITY,
    PREAMBLE,
    Ends,
    counts_up,
    end_cells,
    is_data,
    may_be_multiplicities,
    repeated,
    under_header,
)
from .text import Line, LineError

__all__ = ["GRAPH_TITLE", "has_leaf", "table_ends"]

GRAPH_TITLE = re.compile(r"\W*graph\W*\d+\W*", re.IGNORECASE)
_INDEX = re.compile(r"|#|index|idx|no\.?|nr\.?|edge([ _]?id)?|unnamed: 0", re.IGNORECASE)
_WEIGHT = re.compile(r"w|weights?|cost|length|dist(ance)?|cap(acity)?|flow|key", re.IGNORECASE)


def has_leaf(edges: Iterable[Sequence[str]]) -> bool:
    """Whether some node is the end of only one edge."""
    return 1 in Counter(end for edge in edges for end in edge[:2]).values()


def table_ends(block: list[Line]) -> Ends:
    """The ends of the edges in a table, with or without a title and a header."""
    if not (rows := rows_of(block)):
        return Ends([])
    uses = Counter(cell for row in rows for cell in row.cells)
    return under_header(rows, uses) or _Table(rows, uses, delimiter_of(block)).ends()


class _Table:
    """Rows that are whittled down to edges. Whatever is dropped on the way must be explained."""

    def __init__(self, rows: list[Row], uses: Counter[str], delimiter: str) -> None:
        self.rows, self.uses, self.delimiter = rows, uses, delimiter
        self.doubts: list[Doubt] = []
        self.heading: list[str] = []  # the cells of the last row that was dropped
        self.column = 0  # how many columns were dropped

    def ends(self) -> Ends:
        """The edges of two columns and perhaps a weight, and perhaps an index before them."""
        last = self.rows[-PREAMBLE:]
        self._drop_columns(min(next(i for i, c in enumerate(row.cells) if c) for row in last))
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
        ends = [end_cells(row, [0, 1], 3) for row in self.rows]
        columns = self.column, self.column + 1
        if len(ends) > 1 and self._opens_with_size(ends):
            return Ends(ends[1:], columns, self.doubts, "merge")
        if len(ends) > 1 and self._opens_with_numbered_header(ends):
            del ends[0], self.rows[0]
        self._weigh_third_column(ends)
        return Ends(ends, columns, self.doubts)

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
            else:  # in a printed DataFrame, the empty cell does not show
                names = cells
                is_header = cells == ["0", "1"] and len(below) > 2 and below[0].cells[0] == "0"
                is_header = is_header and counts_up(below)
            if is_header and below and _is_index(below):
                self.rows, self.heading = below, names
                self._drop_columns(1)
                return
            if is_data(cells, self.uses):
                return

    def _drop_index_of_names(self) -> None:
        """Names cannot be weights, so before two columns of them the first is an index."""
        if _is_index(self.rows) and counts_up(self.rows):
            tails, heads = ({row.cells[i] for row in self.rows} for i in (1, 2))
            if tails & heads and not any(map(is_number, tails | heads)):
                self._drop_columns(1)

    def _drop_preamble(self) -> None:
        """Drop a title, and a header in words that we do not know. Refuse what could be an edge."""
        rows, uses = self.rows, self.uses
        start = next((i for i, row in enumerate(rows[:PREAMBLE]) if is_data(row.cells, uses)), 0)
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
        if MULTIPLICITY.fullmatch(name):
            ends[:] = repeated(ends, ["".join(row.cells[2:]) for row in self.rows])
            return
        if not third or _WEIGHT.fullmatch(name):
            return
        fixes = {}
        if may_be_multiplicities(ends, third):
            fixes["the third column is a multiplicity"] = "source,target,multiplicity"
        has_loop = any(u == v for _, (u, v) in ends)
        may_be_ends = all(map(str.isdecimal, third)) and (has_loop or len(set(third)) > 1)
        if may_be_ends and _is_index(self.rows):
            fixes["the first column is an index that counts the rows"] = "index,source,target"
            if self._is_index_likelier(has_loop):
                raise LineError(
                    line.number, f"three columns can be read two ways; {self._fix(fixes)}"
                )
        if fixes:
            self._doubt(line, f"the third column was ignored as a weight; {self._fix(fixes)}")

    def _is_index_likelier(self, has_loop: bool) -> bool:
        """It counts from 0, and only the other two columns make a graph without loose ends."""
        rows = [row.cells for row in self.rows]
        if len(rows) < 3 or rows[0][0] != "0" or not counts_up(self.rows):
            return False
        is_path = all(v == str(u + 1) for u, (_, v, _) in enumerate(rows))
        is_odd = has_loop or (has_leaf(rows) and not is_path)
        return is_odd and not has_leaf(cells[1:] for cells in rows)

    def _fix(self, headers: dict[str, str]) -> str:
        headers["the third is a weight"] = "source,target,weight"
        cases = (f"{self._header(header)} if {case}" for case, header in headers.items())
        return f"put above this line the header {', or '.join(cases)}"

    def _header(self, names: str) -> str:
        """A header for the columns that are left. One with commas fits any table."""
        return repr("," * self.column + names)

    def _edge_or_not(self) -> str:
        names = "source,target" + ",weight" * any(row.cells[2:] for row in self.rows)
        return (
            f"if it is an edge, put the header {self._header(names)} above it, "
            "and if not, a '#' before it"
        )

    def _either(self, line: Line, other: str) -> LineError:
        cause = f"{quote(line.text)} could be {other} or an edge; {self._edge_or_not()}"
        return LineError(line.number, cause)

    def _may_be(self, line: Line, other: str) -> str:
        return (
            f"the first row, {quote(line.text)}, was read as an edge, but may be {other}; "
            f"{self._edge_or_not()}"
        )

    def _doubt(self, line: Line, cause: str) -> None:
        self.doubts.append(Doubt(line.number, cause))


def _is_range(cells: list[str]) -> bool:
    return cells == [str(i) for i in range(len(cells))]


def _is_index(rows: list[Row]) -> bool:
    """Whether each row has a first cell of its own, and two more."""
    return all(row.cells[2:] and row.cells[0] for row in rows) and (
        len({row.cells[0] for row in rows}) == len(rows)
    )

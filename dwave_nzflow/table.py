"""Results as rows: for the terminal, for a notebook, and as plain records."""

import html
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from .pickling import PickledByName

__all__ = [
    "COMPARISON_DETAILS",
    "RECEIPT_COLUMNS",
    "Table",
    "describe_pieces",
    "format_cell",
    "plural",
    "printable",
]

#: What a row holds of a paid run, which no terminal has room for.
RECEIPT_COLUMNS = (
    "problem_id",
    "problem_ids",
    "solver",
    "graph_id",
    "qpu_access_time",
    "charge_time",
    "arguments",
)
#: And what else a row of a comparison holds.
COMPARISON_DETAILS = (*RECEIPT_COLUMNS, "model", "successes", "reads", "clock", "at_edge")


def printable(text: str) -> str:
    """`text` with its control characters spelt out, so that a terminal cannot act on them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def plural(count: int, noun: str) -> str:
    """Return such as "1 read" or "3 reads"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def describe_pieces(counts: Mapping[str, Any]) -> str:
    """Say how a graph was cut, from the fields that a dry run and a record share."""
    return (
        f"{counts['pieces']:,}, of which {counts['distinct_pieces']:,} distinct; "
        f"the largest has {counts['largest_piece']:,} vertices"
    )


def format_cell(value: object) -> str:
    """A value as people read it: three significant digits, yes or no, and a dash for none."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.3g}"
    return printable(str(value))


class Table(PickledByName, Sequence[Mapping[str, Any]]):
    """A sequence of rows that prints as a table, and shows as one in a notebook.

    Parameters
    ----------
    rows : iterable of mappings
        Each maps column names to values. A row that lacks a column has None there.
    note : str, optional
        What a reader should know about the rows. It is printed below them.
    unprinted : iterable of str, optional
        Columns that the rows hold, but that are too wide to show.

    Attributes
    ----------
    columns : list of str
        The column names, in the order in which they first appear.
    note : str
        As given.

    Examples
    --------
    >>> table = Table([{"graph": "K4", "flows": 6}, {"graph": "Petersen"}])
    >>> print(table)
    graph     flows
    K4            6
    Petersen      -
    >>> table.to_records()[1]
    {'graph': 'Petersen', 'flows': None}
    """

    _unprinted: frozenset[str] = frozenset()  # a table that an earlier release pickled has none

    def __init__(
        self, rows: Iterable[Mapping[str, Any]], note: str = "", unprinted: Iterable[str] = ()
    ) -> None:
        rows = list(rows)
        self.columns = list(dict.fromkeys(column for row in rows for column in row))
        self.note, self._unprinted = note, frozenset(unprinted)
        self._rows = [{column: row.get(column) for column in self.columns} for row in rows]

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        return self._rows[index]

    def to_records(self) -> list[dict[str, Any]]:
        """Copy the rows into the form that ``pandas.DataFrame`` takes.

        Returns
        -------
        list of dict
            A dict for each row, with a value for every column.
        """
        return [dict(row) for row in self._rows]

    @property
    def _printed(self) -> list[str]:
        return [column for column in self.columns if column not in self._unprinted]

    def _cells(self) -> Iterator[list[str]]:
        yield [format_cell(column) for column in self._printed]
        for row in self._rows:
            yield [format_cell(row[column]) for column in self._printed]

    def __repr__(self) -> str:
        padded = []
        for name, cells in zip(self._printed, zip(*self._cells(), strict=True), strict=True):
            pad = str.ljust if any(isinstance(row[name], str) for row in self) else str.rjust
            width = max(map(len, cells))
            padded.append([pad(cell, width) for cell in cells])
        lines = ["  ".join(cells).rstrip() for cells in zip(*padded, strict=True)]
        return "\n".join(lines + self.note.splitlines())

    def _repr_html_(self) -> str:
        lines = []
        for number, cells in enumerate(self._cells()):
            tag = "td" if number else "th"
            lines.append("".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells))
        notes = "".join(f"<p>{html.escape(line)}</p>" for line in self.note.splitlines())
        return f"<table><tr>{'</tr><tr>'.join(lines)}</tr></table>{notes}"

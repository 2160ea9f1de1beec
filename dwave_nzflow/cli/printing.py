"""Records as a table."""

import sys
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..catalogue.records import Record
from ..table import describe_pieces, format_cell

__all__ = ["RecordPrinter", "TableStyle"]

_WIDTHS = {"k": 4, "encoding": 14}
_ANSWER_WIDTH = 60


class TableStyle(NamedTuple):
    """How a verb's records are printed."""

    columns: Sequence[str]  #: between the graph's size and the result
    #: The field that holds the answer, and how to say it. Other records show their status.
    answer: str | None = None
    say: Callable[[Any], str] = str
    has_flows: bool = False
    below: Callable[[Record], str | None] = lambda _: None  #: any lines to go under the row


class RecordPrinter:
    """Prints a table a row at a time, so its widths are settled before the rows are known.

    With `in_full`, a whole flow is printed below its row. Otherwise only its start is shown.
    """

    def __init__(self, style: TableStyle, sources: Iterable[str], in_full: bool) -> None:
        self._width = max(len(format_cell(source)) for source in [*sources, "<stdin>"]) + 6
        self._style, self._fields = style, ["nodes", "edges", *style.columns]
        self._in_full, self._started = in_full, False

    def __call__(self, records: Iterable[Record]) -> None:
        for record in records:
            self._print_record(record)
        sys.stdout.flush()

    def _print_record(self, record: Record) -> None:
        if not self._started:
            self._print("graph", {field: field for field in self._fields}, "result")
            self._started = True
        name = record["source"] + (f":{record['line']}" if record["line"] else "")
        answer = self._answer(record)
        flow = format_cell(" ".join(f"{u}>{v}={value}" for u, v, value in record.get("flow", ())))
        if flow and not self._in_full and answer == "found":
            answer = f"found: {flow[: 2 * _ANSWER_WIDTH]}"
            answer = textwrap.shorten(answer, _ANSWER_WIDTH, placeholder=" ...")
        self._print(name, record, answer)
        if flow and self._in_full:
            print(textwrap.fill(flow, 88, initial_indent="  ", subsequent_indent="  "))
        for run in record, *record.get("runs", ()), *record.get("rows", ()):
            if run.get("problem_id") and run["problem_id"] not in record.get("reason", ""):
                print(format_cell(f"  problem id {run['problem_id']} on {run['solver']}"))
        if record.get("keeps_all_flows") is False:
            print(f"  the {record['encoding']} model keeps only some flows")
        if record.get("pieces"):
            print(f"  pieces: {describe_pieces(record)}")
        if below := self._style.below(record):
            print(textwrap.indent(below, "  "))

    def _print(self, name: str, record: Mapping[str, Any], answer: str) -> None:
        cells = (format_cell(record.get(f)).rjust(_WIDTHS.get(f, len(f))) for f in self._fields)
        print(format_cell(name).ljust(self._width), *cells, format_cell(answer), sep="  ")

    def _answer(self, record: Record) -> str:
        status: str = record["status"].replace("_", " ")
        if status == "error":
            return status  # the reason is on standard error
        if (field := self._style.answer) and field in record:
            return self._style.say(record[field])
        return f"{status}: {record['reason']}" if "reason" in record else status

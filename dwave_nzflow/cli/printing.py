"""Records as text."""

import sys
import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from ..catalogue.records import Record
from ..exact.counting.polynomial import FlowPolynomial
from ..table import COMPARISON_DETAILS, Table, format_cell

__all__ = ["RecordPrinter", "filter_summary"]

#: The fields that each question shows, between the graph's size and its status.
_FIELDS = {
    "find": ["k"],
    "prove": ["k"],
    "number": [],
    "circular": [],
    "resistance": ["k"],
    "cnf": ["k", "variables", "clauses"],
    "count": ["k"],
    "model": ["k", "encoding", "variables", "couplers", "max_coefficient", "dynamic_range", "gap"],
    "embed": [
        "k",
        "encoding",
        "target",
        "method",
        "qubits",
        "longest_chain",
        "scaled_gap",
        "copies",
        "protocol",
        "num_reads",
        "annealing_time",
        "qpu_access_time",
        "chance",
    ],
    "calibrate": [
        "k",
        "encoding",
        "copies",
        "submissions",
        "qpu_access_time",
        "bias_before",
        "bias_after",
    ],
    "compare": ["k"],
}
_WIDTHS = {"k": 4, "encoding": 14}
_ANSWER_WIDTH = 60


class RecordPrinter:
    """Prints a table a row at a time, so its widths are settled before the rows are known.

    With `in_full`, a whole flow is printed below its row. Otherwise only its start is shown.
    """

    def __init__(self, question: str, sources: Iterable[str], in_full: bool) -> None:
        self._width = max(len(format_cell(source)) for source in [*sources, "<stdin>"]) + 6
        self._fields = ["nodes", "edges", *_FIELDS[question]]
        self._in_full = in_full
        self._started = False

    def __call__(self, records: Iterable[Record]) -> None:
        for record in records:
            self._print_record(record)
        sys.stdout.flush()

    def _print_record(self, record: Record) -> None:
        if not self._started:
            self._print("graph", {field: field for field in self._fields}, "result")
            self._started = True
        name = record["source"] + (f":{record['line']}" if record["line"] else "")
        answer = _answer(record)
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
        if record.get("advice"):
            print(f"  hopeless. {record['advice']}")
        if "rows" in record:
            print(
                textwrap.indent(
                    str(Table(record["rows"], record["note"], COMPARISON_DETAILS)), "  "
                )
            )

    def _print(self, name: str, record: Mapping[str, Any], answer: str) -> None:
        cells = (format_cell(record.get(f)).rjust(_WIDTHS.get(f, len(f))) for f in self._fields)
        print(format_cell(name).ljust(self._width), *cells, answer, sep="  ")


def _answer(record: Record) -> str:
    match record:
        case {"status": "error"}:
            return "error"  # the reason is on standard error
        case {"cnf": cnf, "drat": drat}:
            return format_cell(f"no flow: wrote {cnf} and {drat}")
        case {"status": status, "reason": reason}:
            return format_cell(f"{status.replace('_', ' ')}: {reason}")
        case {"circular_flow_number": number}:
            return f"circular flow number {number}"
        case {"flow_number": number}:
            return f"flow number {number}"
        case {"resistance": number}:
            return f"flow resistance {number}"
        case {"upper_bound": number, "k": _}:
            return f"flow resistance at most {number}"
        case {"upper_bound": number}:
            return f"flow number at most {number}"
        case {"count": count}:
            return f"{count} flows"
        case {"coefficients": coefficients}:
            return str(FlowPolynomial(tuple(coefficients)))
    return str(record["status"])


def filter_summary(tally: Counter[str], options: Mapping[str, Any]) -> str:
    """The line with which a filter ends."""
    k = options["k"]
    yes, no = (
        (f"critical at k = {k}", "not")
        if "critical" in options
        else (f"with a {k}-flow", "without")
    )
    counts = {
        yes: tally["found"],
        no: tally["impossible"],
        "undecided": tally["not_found"],
        "in error": tally["error"],
    }
    parts = [f"{n:,} {kind}" for i, (kind, n) in enumerate(counts.items()) if n or i < 2]
    written = tally["impossible" if "without" in options else "found"]
    return f"{tally.total():,} read, {written:,} written: {', '.join(parts)}"

"""pass on the graphs that have a k-flow, as graph6 or sparse6"""

import contextlib
from collections import Counter
from collections.abc import Mapping
from typing import Any

import networkx as nx

from ...arguments import Deadline, Ratio
from ...catalogue.inputs import read_inputs
from ...catalogue.lines import Lines
from ...catalogue.output.passed import PassedFile
from ...catalogue.records import Examined, Record, Report, error_message
from ...catalogue.tasks import Exact
from ...exact.circular.decide import find_circular_flow
from ...exact.search.batch import FLOW, Decisions, decide
from ...exact.support.lone import decide_critical, is_critical
from ...graphs.batch import Batch
from ...graphs.indexed import IndexedGraph
from ..call import Call, exit_code
from ..flags import INPUT, TIME_LIMIT, WORKERS, K, either, flag, output

FLAGS = [
    K,
    either(
        flag("--without", "pass on those that are proved to have none instead"),
        flag("--critical", "those that have none, but get one when any edge is contracted"),
    ),
    flag("-q --quiet", "show no progress and no counts"),
    TIME_LIMIT,
    WORKERS,
    INPUT,
    output("write the graphs to FILE, and how far the run has got to FILE.progress"),
]
#: An undecided graph is spelt out in its message if it takes no more characters than this.
_QUOTED_LENGTH = 2_000


def run(call: Call) -> int:
    call.inputs = read_inputs(call.graphs or ["-"], call.format, call.mirrored, allow_empty=True)
    task = call.task(CriticalSieve if "critical" in call.options else Sieve)
    tally, passed = Counter[str](), None
    try:
        with call.reports(task) as reports, contextlib.ExitStack() as stack:
            if call.output:
                passed = PassedFile(call.output, call.describe(task))
                stack.callback(passed.close)
                passed.start(call.inputs, call.resume)
                stack.callback(passed.save)
            for report in reports:
                with call.terminal.showing(report):
                    if passed:
                        passed.append(report)
                    else:
                        print(*report.lines, sep="", end="", flush=True)
                        tally.update(report.tally)
    except KeyboardInterrupt as interrupt:
        advice = f"; --resume finishes {call.output}" * bool(passed)
        interrupt.add_note(_summary(passed.tally if passed else tally, call.options) + advice)
        raise
    tally = passed.tally if passed else tally
    if not call.quiet:
        call.terminal.say(_summary(tally, call.options))
    return exit_code(tally - Counter(impossible=tally["impossible"]))  # a proof is no failure


def _summary(tally: Counter[str], options: Mapping[str, Any]) -> str:
    k, is_critical = options["k"], "critical" in options
    yes, no = (f"critical at k = {k}", "not") if is_critical else (f"with a {k}-flow", "without")
    kinds = {"found": yes, "impossible": no, "not_found": "undecided", "error": "in error"}
    parts = [f"{tally[s]:,} {kind}" for s, kind in kinds.items() if tally[s] or kind in (yes, no)]
    written = tally["impossible" if "without" in options else "found"]
    return f"{tally.total():,} read, {written:,} written: {', '.join(parts)}"


class Sieve(Exact):
    """A task whose reports hold the lines to pass on, and a complaint for each doubtful graph."""

    k: Ratio

    def solve(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        find_circular_flow(graph, self.k, deadline)
        return {"status": "found"}

    def report_on(self, outcome: Examined, code: str | None) -> Report:
        record, status = outcome.record, outcome.record["status"]
        report = Report(
            tally=Counter([status]), warnings=outcome.all_warnings(), last=record["digest"]
        )
        if status == ("impossible" if "without" in self.choices else "found"):
            report.lines.append(_text(outcome.graph, code) + "\n")
        elif status == "not_found":
            text = _text(outcome.graph, code) if record["edges"] < _QUOTED_LENGTH else ""
            quoted = f"; the graph is {text}" if 0 < len(text) <= _QUOTED_LENGTH else ""
            report.complaints.append(error_message(record) + quoted)
        elif status == "error":
            report.complaints.append(error_message(record))
        return report

    def decide(self, batch: Batch) -> Decisions | None:
        return decide(batch, self.k) if isinstance(self.k, int) else None

    def report_settled(self, lines: Lines, span: slice, decisions: Decisions) -> Report:
        has_flow = decisions.verdicts[span] == FLOW
        found = int(has_flow.sum())
        tally = Counter(found=found, impossible=len(has_flow) - found)
        text = lines.select(span, has_flow != ("without" in self.choices))
        return Report([text], tally, last=lines.digest(span.stop - 1))


class CriticalSieve(Sieve):
    """To this task a graph is found if it is flow-critical, and otherwise impossible."""

    def solve(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        return {"status": "found" if is_critical(graph, self.k, deadline) else "impossible"}

    def decide(self, batch: Batch) -> Decisions | None:
        return decide_critical(batch, self.k) if isinstance(self.k, int) else None


def _text(G: nx.Graph | None, code: str | None) -> str:
    """A graph in graph6 or sparse6 as it came. Any other graph as sparse6, without directions."""
    if code and not code.startswith("&"):  # the mark of digraph6
        return code
    assert G is not None
    order = sorted(G) if all(isinstance(node, int) for node in G) else G
    number = {node: index for index, node in enumerate(order)}
    plain = nx.empty_graph(len(G), nx.MultiGraph)
    plain.add_edges_from((number[u], number[v]) for u, v in G.edges())
    return str(nx.to_sparse6_bytes(plain, header=False).decode().rstrip())

"""The filter: pass on the graphs that have a k-flow, that have none, or that are critical."""

import dataclasses
from collections import Counter

import networkx as nx

from ..arguments import Deadline, Ratio
from ..exact.circular.decide import find_circular_flow
from ..exact.search.batch import FLOW, Decisions, decide
from ..exact.support.lone import decide_critical, is_critical
from ..graphs.batch import Batch
from ..graphs.indexed import IndexedGraph
from .exact import Exact
from .lines import Lines
from .records import Outcome, Record, Report, error_message

__all__ = ["CriticalSieve", "Sieve"]

#: An undecided graph is spelt out in its message if it takes no more characters than this.
_QUOTED_LENGTH = 2_000


@dataclasses.dataclass(frozen=True)
class Sieve(Exact):
    """A task whose reports hold the lines to pass on, and a complaint for each doubtful graph."""

    k: Ratio = 5
    without: bool = False

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        find_circular_flow(graph, self.k, deadline)
        return {"status": "found"}

    def report(self, outcome: Outcome, code: str | None) -> Report:
        record, status = outcome.record, outcome.record["status"]
        report = Report(
            tally=Counter([status]), warnings=outcome.all_warnings(), last=record["digest"]
        )
        if status == ("impossible" if self.without else "found"):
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
        return Report(
            [lines.select(span, has_flow != self.without)], tally, last=lines.digest(span.stop - 1)
        )


class CriticalSieve(Sieve):
    """To this task a graph is found if it is flow-critical, and otherwise impossible."""

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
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

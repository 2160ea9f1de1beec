"""The commands that need no QUBO, and so no part of Ocean: find, number and count."""

import abc
import dataclasses
from collections.abc import Iterator
from typing import Any, ClassVar, Self

import networkx as nx
import numpy as np

from ..arguments import Deadline, Ratio
from ..errors import NoFlowError
from ..exact.circular.decide import find_circular_flow
from ..exact.circular.number import circular_bounds
from ..exact.counting.count import Counter
from ..exact.counting.planning import MAX_MEMORY, MAX_WORK, Limits
from ..exact.search.batch import FLOW, UNDECIDED, Decisions, decide, flow_numbers, refutation
from ..exact.search.decide import least_k
from ..exact.support.lone import few_zeros
from ..exact.support.resistance import nearest_flow
from ..formats.entry import Page
from ..graphs.batch import Batch
from ..graphs.indexed import IndexedGraph, index_graph
from ..graphs.structure import find_bridge
from ..pool import Workers
from .inputs import Item
from .lines import Lines
from .records import BRIDGE, Outcome, Record, Report, examine, failure_recorded, listed

__all__ = ["CircularNumber", "Count", "Exact", "Find", "Number", "Resistance"]

#: A graph with more edges is solved by itself, under the user's time limit.
_MOST_EDGES_IN_BATCH = 10_000


@dataclasses.dataclass(frozen=True)
class Exact(abc.ABC):
    """A task that answers most graphs of a page in one compiled call, and the rest one by one."""

    k: Ratio | None = None
    time_limit: float | None = None
    seed: int | None = None

    paid_solver: ClassVar[None] = None

    @classmethod
    def of(cls, options: dict[str, Any]) -> Self:
        """The task with these options. Those that describe a QUBO have no bearing on it."""
        names = {field.name for field in dataclasses.fields(cls)} & options.keys()
        return cls(**{name: options[name] for name in names})

    def __call__(self, item: Item) -> Iterator[Report]:
        if not isinstance(item, Page):
            yield self.report(examine(item, self.k, self._answer_networkx), item.code)
            return
        lines = Lines(item)
        small = np.diff(lines.batch.starts).max(initial=0) <= _MOST_EDGES_IN_BATCH
        decisions = self.decide(lines.batch) if small else None
        settled = decisions.verdicts != UNDECIDED if decisions else np.zeros_like(lines.decoded)
        for part in lines.parts(settled):
            if isinstance(part, slice):
                assert decisions
                yield self.report_settled(lines, part, decisions)
            elif lines.decoded[part]:
                yield self.report(self._examine_decoded(lines, part), lines.code(part))
            elif entry := lines.entry(part):
                outcome = examine(entry, self.k, self._answer_networkx)
                yield self.report(outcome, entry.code)

    @abc.abstractmethod
    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        """The fields that answer the question for one graph."""

    def report(self, outcome: Outcome, code: str | None) -> Report:
        """The report on one graph. `code` is its graph6 or sparse6, if that is at hand."""
        return outcome.report()

    def decide(self, batch: Batch) -> Decisions | None:
        """What a bounded effort on each graph settles, if this question has such a method."""
        return None

    def report_settled(self, lines: Lines, span: slice, decisions: Decisions) -> Report:
        """The report on a stretch of graphs that `decide` has settled."""
        raise NotImplementedError

    def _answer_networkx(self, G: nx.Graph) -> Record:
        return self.answer(index_graph(G), Deadline(self.time_limit))

    def _examine_decoded(self, lines: Lines, line: int) -> Outcome:
        (record,) = lines.records(slice(line, line + 1), self.k)
        with failure_recorded(record):
            record.update(self.answer(lines.graph(line), Deadline(self.time_limit)))
        return Outcome(record, {})


class Find(Exact):
    """A k-flow, or the proof that there is none."""

    k: Ratio

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        values = find_circular_flow(graph, self.k, deadline, self.seed)
        return {"status": "found", "flow": listed(graph.edges, values.tolist())}

    def decide(self, batch: Batch) -> Decisions | None:
        return decide(batch, self.k, self.seed, flows=True) if isinstance(self.k, int) else None

    def report_settled(self, lines: Lines, span: slice, decisions: Decisions) -> Report:
        records = lines.records(span, self.k)
        for line, record in enumerate(records, span.start):
            if (verdict := decisions.verdicts[line]) == FLOW:
                record.update(status="found", flow=lines.flow(line, decisions.values))
            else:
                graph, culprit = lines.graph(line), decisions.culprits[line]
                proof = refutation(int(self.k), verdict, culprit, graph.nodes, graph.edges)
                record.update(status="impossible", reason=str(proof))
        return Report.of(records)


class Number(Exact):
    """The flow number."""

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        if find_bridge(graph) is not None:
            raise NoFlowError(BRIDGE)
        return {"status": "found", "flow_number": least_k(graph, deadline)}

    def decide(self, batch: Batch) -> Decisions:
        return flow_numbers(batch)

    def report_settled(self, lines: Lines, span: slice, decisions: Decisions) -> Report:
        records = lines.records(span, None)
        verdicts, numbers = decisions.verdicts[span].tolist(), decisions.numbers[span].tolist()
        for record, verdict, number in zip(records, verdicts, numbers, strict=True):
            if verdict == FLOW:
                record.update(status="found", flow_number=number)
            else:
                record.update(status="impossible", reason=BRIDGE)
        return Report.of(records)


class CircularNumber(Exact):
    """The circular flow number and a flow that attains it, or else the bounds reached in time."""

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        if find_bridge(graph) is not None:
            raise NoFlowError(BRIDGE)
        bounds = circular_bounds(graph, deadline)
        record: Record = {"status": "found", "circular_flow_number": bounds.upper}
        if not bounds.settled:
            record = {
                "status": "not_found",
                "reason": f"the time limit of {deadline.seconds:g} s ran out with the circular "
                f"flow number between {bounds.lower} and {bounds.upper}",
                "lower_bound": bounds.lower,
                "upper_bound": bounds.upper,
            }
        if bounds.flow is not None:
            record["flow"] = listed(graph.edges, bounds.flow.tolist())
        return record


class Resistance(Exact):
    """The flow resistance and a flow that attains it, or else the bounds reached in time."""

    k: int

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        nearest = nearest_flow(graph, self.k, deadline, self.seed)
        record: Record = {"status": "found", "resistance": nearest.upper}
        if nearest.lower < nearest.upper:
            bounds = {"lower_bound": nearest.lower, "upper_bound": nearest.upper}
            record = {"status": "not_found", "reason": nearest.shortfall(deadline), **bounds}
        return record | {"flow": listed(graph.edges, nearest.residues.tolist())}

    def decide(self, batch: Batch) -> Decisions:
        return few_zeros(batch, self.k, self.seed)

    def report_settled(self, lines: Lines, span: slice, decisions: Decisions) -> Report:
        records = lines.records(span, self.k)
        for line, record in enumerate(records, span.start):
            zeros = int(np.count_nonzero(decisions.values[lines.batch.span(line)] == 0))
            record.update(status="found", resistance=zeros, flow=lines.flow(line, decisions.values))
        return Report.of(records)


@dataclasses.dataclass(frozen=True)
class Count(Exact):
    """The number of k-flows, or with no k the flow polynomial. Any workers share its slices."""

    k: int | None = None
    max_memory: float = MAX_MEMORY
    max_work: float = MAX_WORK
    workers: Workers | None = None

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        counter = Counter(Limits(self.max_memory, self.max_work), deadline, self.workers)
        if self.k is None:
            return {"coefficients": counter.polynomial(graph).coefficients}
        return {"count": counter.count(graph, self.k)}

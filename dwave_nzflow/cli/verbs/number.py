"""the flow number, circular or not, or the flow resistance"""

import networkx as nx
import numpy as np

from ... import runs
from ...arguments import Deadline
from ...catalogue.lines import Lines
from ...catalogue.records import Record, Report, listed
from ...catalogue.run_fields import failed_run_recorded, run_fields
from ...catalogue.sampled import Sampled
from ...catalogue.tasks import Exact, Task
from ...errors import NoFlowError
from ...exact.circular.number import circular_bounds
from ...exact.search.batch import FLOW, Decisions, flow_numbers
from ...exact.search.decide import least_k
from ...exact.support.lone import few_zeros
from ...exact.support.resistance import nearest_flow
from ...graphs.batch import Batch
from ...graphs.indexed import IndexedGraph, index_graph
from ...graphs.structure import find_bridge
from ..call import Call, exit_code
from ..flags import RECORDS, TIME_LIMIT, either, flag, positive, sampler, whole_k
from ..printing import TableStyle

FLAGS = [
    either(
        flag("--circular", "the circular flow number, and a flow that attains it"),
        flag("--resistance", "the fewest zero edges in a k-flow, and such a flow"),
    ),
    flag("-k K", "the modulus for --resistance; default: 4", whole_k),
    flag("--vertex-penalty B", "of the QUBO that a sampler gets", positive),
    TIME_LIMIT,
    *RECORDS,
    *sampler("exact"),
]
_BRIDGE = "the graph has a bridge, so it has no nowhere-zero flow at any k"


def run(call: Call) -> int:
    options, is_exact = call.options, call.options["sampler"] == "exact"
    kind: type[Task]
    if "resistance" in options:
        options.setdefault("k", 4)
        kind = Resistance if is_exact else SampledResistance
    elif "k" in options:
        raise ValueError("-k is for --resistance; the flow number is the least k that serves")
    elif "circular" in options and not is_exact:
        raise ValueError(f"--circular needs --sampler exact, not {options['sampler']}")
    else:
        kind = CircularNumber if "circular" in options else Number if is_exact else SampledNumber
    return exit_code(call.record(call.task(kind, resistance=None), _STYLES[kind]))


def _bridgeless(graph: IndexedGraph) -> IndexedGraph:
    if find_bridge(graph) is not None:
        raise NoFlowError(_BRIDGE)
    return graph


def _undecided(reason: str, lower: object, upper: object) -> Record:
    return {"status": "not_found", "reason": reason, "lower_bound": lower, "upper_bound": upper}


class Number(Exact):
    """The flow number."""

    def solve(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        return {"status": "found", "flow_number": least_k(_bridgeless(graph), deadline)}

    def decide(self, batch: Batch) -> Decisions:
        return flow_numbers(batch)

    def report_settled(self, lines: Lines, span: slice, decisions: Decisions) -> Report:
        records = lines.records(span, None)
        verdicts, numbers = decisions.verdicts[span].tolist(), decisions.numbers[span].tolist()
        for record, verdict, number in zip(records, verdicts, numbers, strict=True):
            if verdict == FLOW:
                record.update(status="found", flow_number=number)
            else:
                record.update(status="impossible", reason=_BRIDGE)
        return Report.of(records)


class SampledNumber(Sampled):
    """An upper bound on the flow number, and the run at each k that was tried on a chip."""

    def sample(self, G: nx.Graph, request: "runs.Request", record: Record) -> None:
        graph = _bridgeless(index_graph(G))
        try:
            record["upper_bound"] = runs.least_sampled_k(graph, request, Deadline(self.time_limit))
        finally:
            if history := request.ledger.history:
                record["runs"] = [{"k": run.model.k, **run_fields(run)} for run in history]


class CircularNumber(Exact):
    """The circular flow number and a flow that attains it, or else the bounds reached in time."""

    def solve(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        bounds = circular_bounds(_bridgeless(graph), deadline)
        record: Record = {"status": "found", "circular_flow_number": bounds.upper}
        if not bounds.settled:
            reason = (
                f"the time limit of {deadline.seconds:g} s ran out with the circular flow number "
                f"between {bounds.lower} and {bounds.upper}"
            )
            record = _undecided(reason, bounds.lower, bounds.upper)
        if bounds.flow is not None:
            record["flow"] = listed(graph.edges, bounds.flow.tolist())
        return record


class Resistance(Exact):
    """The flow resistance and a flow that attains it, or else the bounds reached in time."""

    k: int

    def solve(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        nearest = nearest_flow(graph, self.k, deadline, self.seed)
        record: Record = {"status": "found", "resistance": nearest.upper}
        if nearest.lower < nearest.upper:
            record = _undecided(nearest.shortfall(deadline), nearest.lower, nearest.upper)
        return record | {"flow": listed(graph.edges, nearest.residues.tolist())}

    def decide(self, batch: Batch) -> Decisions:
        return few_zeros(batch, self.k, self.seed)

    def report_settled(self, lines: Lines, span: slice, decisions: Decisions) -> Report:
        records = lines.records(span, self.k)
        for line, record in enumerate(records, span.start):
            zeros = int(np.count_nonzero(decisions.values[lines.batch.span(line)] == 0))
            record.update(status="found", resistance=zeros, flow=lines.flow(line, decisions.values))
        return Report.of(records)


class SampledResistance(Sampled):
    """An upper bound on the flow resistance, the flow that shows it, and the run."""

    k: int

    def sample(self, G: nx.Graph, request: "runs.Request", record: Record) -> None:
        graph = index_graph(G)
        with failed_run_recorded(record):
            best = runs.sample_fewest_zeros(graph, self.k, request, Deadline(self.time_limit))
        flow = listed(graph.edges, best.residues.tolist())
        record.update(run_fields(best.samples), upper_bound=best.zeros, flow=flow)


_STYLES = {
    Number: TableStyle([], "flow_number", "flow number {}".format),
    SampledNumber: TableStyle([], "upper_bound", "flow number at most {}".format),
    CircularNumber: TableStyle([], "circular_flow_number", "circular flow number {}".format, True),
    Resistance: TableStyle(["k"], "resistance", "flow resistance {}".format, True),
    SampledResistance: TableStyle(["k"], "upper_bound", "flow resistance at most {}".format, True),
}

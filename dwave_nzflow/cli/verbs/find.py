"""find a nowhere-zero k-flow, or prove that there is none"""

import warnings

import networkx as nx

from ... import runs
from ...arguments import Deadline, Ratio
from ...catalogue.lines import Lines
from ...catalogue.records import Record, Report, listed
from ...catalogue.run_fields import failed_run_recorded, run_fields
from ...catalogue.sampled import Sampled
from ...catalogue.tasks import Exact
from ...errors import EmbeddingError
from ...exact.circular.decide import find_circular_flow
from ...exact.search.batch import FLOW, Decisions, decide, refutation
from ...graphs.batch import Batch
from ...graphs.indexed import IndexedGraph, index_graph
from ..call import Call, exit_code
from ..flags import MODEL, RECORDS, TIME_LIMIT, K, flag, sampler
from ..printing import TableStyle

_EMBEDDING = flag("--embedding FILE", "use one saved by 'embed --export'")
FLAGS = [K, *MODEL, TIME_LIMIT, *RECORDS, *sampler("exact"), _EMBEDDING]


def run(call: Call) -> int:
    is_exact = call.options["sampler"] == "exact"
    task = call.task(Find if is_exact else SampledFind)
    for name in (
        call.options.keys() & {"encoding", "edge_penalty", "vertex_penalty"} if is_exact else ()
    ):
        warnings.warn(f"--{name.replace('_', '-')} has no effect without a --sampler", stacklevel=1)
    return exit_code(call.record(task, TableStyle(["k"], has_flows=True)))


class Find(Exact):
    """A k-flow, or the proof that there is none."""

    k: Ratio

    def solve(self, graph: IndexedGraph, deadline: Deadline) -> Record:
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


class SampledFind(Sampled):
    """A k-flow, and the run that was made to find it."""

    k: Ratio

    def sample(self, G: nx.Graph, request: "runs.Request", record: Record) -> None:
        try:
            with failed_run_recorded(record):
                samples = runs.find_flow(index_graph(G), self.k, request, Deadline(self.time_limit))
        except EmbeddingError as error:
            if self.embedding_path:  # the user's own embedding is bad input, whereas ours is a miss
                raise ValueError(f"{self.embedding_path}: {error}") from None
            raise
        flow = samples.flows[0]
        record.update(run_fields(samples), flow=listed(flow, flow.values()))

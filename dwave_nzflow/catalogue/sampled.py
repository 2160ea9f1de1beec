"""The commands that call a sampler: find, number and compare. Each records what it paid for."""

import abc
import dataclasses
import math
import traceback
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor

import networkx as nx

from ..analysis.coloring import check_coloring
from ..analysis.rows import Comparison, Rules
from ..analysis.tuning import TUNING_TIME
from ..arguments import Ratio
from ..errors import EmbeddingError, NoFlowError, explain, is_from_leap
from ..graphs.indexed import IndexedGraph, index_graph
from ..graphs.structure import find_bridge
from ..hardware.chip import Target
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT
from ..hardware.rules import anneal_length
from ..sampling.nearest import sample_nearest
from ..sampling.outcome import Outcome
from ..sampling.request import Request
from ..sampling.samples import FlowSamples
from ..sampling.samples_file import samples_bytes
from ..sampling.search import find_flow, least_sampled_k
from ..sampling.stack import Stack
from ..sampling.vouchers import Voucher
from ..table import Table
from .inputs import Single
from .models import ModelTask, check_encodings
from .records import BRIDGE, Record, Report, examine, failure_recorded, listed, unfinished
from .samplers import SamplerName

__all__ = ["Compare", "Find", "Number", "Resistance", "Sampled", "halt_for"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Sampled(ModelTask):
    """A task that calls a sampler. If Leap fails, the graph still gets its record."""

    sampler: SamplerName
    time_limit: float | None = None
    timeout: float = DEFAULT_TIMEOUT
    save_samples: str | None = None

    @property
    def paid_solver(self) -> Record | None:
        return self.sampler.paid_solver()

    def request(self) -> Request:
        """A fresh request, with nothing finished. Raises ValueError if the choices are bad."""
        return Request.of(Stack(self.sampler.sampler()), self.choices, self.timeout)

    def check(self) -> None:
        """Raise now what would otherwise be every graph's error."""
        self.request()

    def report(self, single: Single) -> Report:
        vouchers = [Voucher.from_plain(each) for each in getattr(single, "paid", ())]
        request, halts = dataclasses.replace(self.request(), vouchers=vouchers), []

        def answer(G: nx.Graph) -> Record:
            record: Record = {"status": "found"}
            try:
                with failure_recorded(record):
                    self.answer(index_graph(G), request, record)
            except (Exception, KeyboardInterrupt) as error:
                if not self.paid_solver:
                    raise
                record.update(unfinished(explain(error)))
                fresh = [run.voucher for run in request.finished if run.voucher]
                if paid := {voucher.key: voucher for voucher in (*vouchers, *fresh)}:
                    record["paid"] = [voucher.to_plain() for voucher in paid.values()]
                halts.append(halt_for(error))
            return record

        report = examine(single, self.k, answer).report()
        report.halt = next(iter(halts), None)
        if self.save_samples:
            report.samples = [(run.problem_id, _file(run)) for run in request.finished]
        return report

    @abc.abstractmethod
    def answer(self, graph: IndexedGraph, request: Request, record: Record) -> None:
        """Fill in the record, as far as that is possible before any error."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class Find(Sampled):
    """A k-flow, and the run that was made to find it."""

    k: Ratio
    embedding_path: str | None = None

    def answer(self, graph: IndexedGraph, request: Request, record: Record) -> None:
        try:
            samples = find_flow(graph, self.k, request, self.time_limit)
        except EmbeddingError as error:
            if self.embedding_path:  # the user's own embedding is bad input, whereas ours is a miss
                raise ValueError(f"{self.embedding_path}: {error}") from None
            raise
        except BaseException as error:
            record.update(_describe(getattr(error, "samples", None)))
            raise
        flow = samples.flows[0]
        record.update(_describe(samples), flow=listed(flow, flow.values()))


class Number(Sampled):
    """An upper bound on the flow number, and the run at each k that was tried on a chip."""

    def answer(self, graph: IndexedGraph, request: Request, record: Record) -> None:
        if find_bridge(graph) is not None:
            raise NoFlowError(BRIDGE)
        try:
            record["upper_bound"] = least_sampled_k(graph, request, self.time_limit)
        finally:
            runs = [run for run in request.finished if isinstance(run, FlowSamples)]
            if runs:
                record["runs"] = [{"k": run.model.k, **_describe(run)} for run in runs]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Resistance(Sampled):
    """An upper bound on the flow resistance, the flow that shows it, and the run."""

    k: int

    def answer(self, graph: IndexedGraph, request: Request, record: Record) -> None:
        try:
            best = sample_nearest(graph, self.k, request, self.time_limit)
        except BaseException as error:
            record.update(_describe(getattr(error, "samples", None)))
            raise
        flow = listed(graph.edges, best.residues.tolist())
        record.update(_describe(best.samples), upper_bound=best.zeros, flow=flow)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Compare(Sampled):
    """The rows of `compare_with_coloring`."""

    k: int
    encodings: Sequence[str] | None = None
    colorings: Sequence[str] | None = None
    targets: Sequence[Target] = ()
    method: str | None = None
    tune: bool = True
    tuning_time: float = TUNING_TIME

    @property
    def rules(self) -> Rules:
        return Rules(
            **{field.name: getattr(self, field.name) for field in dataclasses.fields(Rules)}
        )

    def check(self) -> None:
        super().check()
        check_encodings(self.encodings or (), self.k)
        for name in self.colorings or ():
            check_coloring(name)

    def table(self, comparison: Comparison, size: int) -> Table:
        """The rows for a graph with so many vertices."""
        return comparison.table({})

    def answer(self, graph: IndexedGraph, request: Request, record: Record) -> None:
        table: Table | None = None
        try:
            table = self.table(Comparison(graph, self.k, request, self.rules), graph.n)
            record["status"] = "ok"
        except BaseException as error:
            table = getattr(error, "finished", None)
            raise
        finally:
            if table is not None:
                # JSON has no infinity. A success rate of 0 tells this null from "not sampled".
                rows = [{n: None if v == math.inf else v for n, v in row.items()} for row in table]
                record.update(rows=rows, note=table.note)


def _describe(samples: FlowSamples | None) -> Record:
    """What was sent to a sampler, and what that cost."""
    if samples is None:
        return {}
    record: Record = {"encoding": samples.model.encoding}
    if not samples.model.keeps_all_flows:
        record["keeps_all_flows"] = False
    if samples.embedding:
        sent = samples.arguments or {}
        record.update(method=samples.embedding.method, copies=len(samples.embedding.copies))
        if sent.keys() & {"annealing_time", "anneal_schedule"}:
            record["annealing_time"] = anneal_length({}, sent)
        protocol = "walk" if "anneal_schedule" in sent else "forward"
        record.update(num_reads=sent.get("num_reads"), protocol=protocol)
    if walk := samples.walk:
        names = "diagnosis", "next_window", "reads_to_flow", "time_to_flow"
        record.update(walk_window=walk.window, **{name: getattr(walk, name) for name in names})
        record["defects"] = walk.defects.min(axis=1).tolist()
    return record | samples.receipt()


def _file(run: Outcome) -> bytes:
    return run.to_bytes() if isinstance(run, FlowSamples) else samples_bytes(run)


def halt_for(error: BaseException) -> BaseException:
    """What ends the run in the user's process, to which Leap's own errors may not travel."""
    if isinstance(error, KeyboardInterrupt):
        return type(error)(*error.args)
    if is_from_leap(error) or isinstance(error, OSError):
        return BrokenExecutor("stopped, since Leap failed")
    return RuntimeError(traceback.format_exc())

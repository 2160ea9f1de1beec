"""What is asked of each graph. A task opens no file, and can be pickled for a worker."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

import networkx as nx
import numpy as np

from ..arguments import Deadline, Ratio, check_circular_k
from ..exact.search.batch import UNDECIDED, Decisions
from ..formats.entry import Page, singles
from ..graphs.batch import Batch
from ..graphs.indexed import IndexedGraph, index_graph
from ..pool import Workers
from .inputs import Item, Single
from .lines import Lines
from .records import Examined, Record, Report, examine, failure_recorded

if TYPE_CHECKING:
    from .samplers import SamplerName

__all__ = ["Exact", "Task", "sort_out"]

#: A graph with more edges is solved by itself, under the user's time limit.
_MOST_EDGES_IN_BATCH = 10_000


def sort_out(kind: type, options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options that are fields of a dataclass, and the others."""
    names = {field.name for field in dataclasses.fields(kind)} & options.keys()
    return {n: options[n] for n in names}, {n: x for n, x in options.items() if n not in names}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Task:
    """Its fields are the options that it acts on. The others are `choices`, for the library."""

    choices: Mapping[str, Any]
    k: Ratio | None = None
    time_limit: float | None = None
    sampler: "SamplerName | None" = None
    export: str | None = None
    save_samples: str | None = None
    #: If it can divide one graph among workers, it is given them when there is just one.
    divides_one_graph: ClassVar[bool] = False
    workers: Workers | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        """The task with those options that are not None. Raises ValueError if they are bad."""
        options = {name: value for name, value in options.items() if value is not None}
        if "k" in options:
            check_circular_k(options["k"])
        if "encoding" in options:
            from ..encodings.model import check_encoding_name

            check_encoding_name(options["encoding"], options["k"])
        if (kind := options.pop("sampler", "exact")) != "exact":
            from .samplers import connected

            options = connected(kind, options)
        own, choices = sort_out(cls, options)
        return cls(choices=choices, **own)

    @property
    def paid_solver(self) -> Record | None:
        """The solver that each graph costs time on, if there is one."""
        return None

    def describe(self, verb: str, options: Record, inputs: list[str | None]) -> Record:
        """The header of a file of its results."""
        solver = {"solver": self.paid_solver} if self.paid_solver else {}
        return {"command": verb, "options": options, "inputs": inputs, **solver}

    def __call__(self, item: Item) -> Iterator[Report]:
        """The reports on an item's graphs, in order. It never fails on account of one graph."""
        graphs: Iterator[Single] = singles([item])
        return map(self.report, graphs)

    def report(self, single: Single) -> Report:
        """The report on one graph."""
        return self.report_on(examine(single, self.k, self.answer), single.code)

    def report_on(self, outcome: Examined, code: str | None) -> Report:
        """`code` is the graph's graph6 or sparse6, if that is at hand."""
        return outcome.report()

    def answer(self, G: nx.Graph) -> Record:
        """The fields that answer the question for one graph."""
        raise NotImplementedError


@dataclasses.dataclass(frozen=True, kw_only=True)
class Exact(Task):
    """A task that answers most graphs of a page in one compiled call, and the rest one by one."""

    seed: int | None = None

    def __call__(self, item: Item) -> Iterator[Report]:
        if not isinstance(item, Page):
            yield self.report(item)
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
                (record,) = lines.records(slice(part, part + 1), self.k)
                with failure_recorded(record):
                    record.update(self.solve(lines.graph(part), Deadline(self.time_limit)))
                yield self.report_on(Examined(record, {}), lines.code(part))
            elif entry := lines.entry(part):
                yield self.report(entry)

    def answer(self, G: nx.Graph) -> Record:
        return self.solve(index_graph(G), Deadline(self.time_limit))

    def solve(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        """As `answer`."""
        raise NotImplementedError

    def decide(self, batch: Batch) -> Decisions | None:
        """What a bounded effort on each graph settles, if this question has such a method."""
        return None

    def report_settled(self, lines: Lines, span: slice, decisions: Decisions) -> Report:
        """The report on a stretch of graphs that `decide` has settled."""
        raise NotImplementedError

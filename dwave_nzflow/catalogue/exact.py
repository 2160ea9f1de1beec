"""The commands that need no QUBO, and so no part of Ocean: find, number and count."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from ..arguments import Deadline, Ratio
from ..errors import NoFlowError
from ..exact.counting import MAX_MEMORY, count, polynomial
from ..exact.decide import find_flow, least_k
from ..graphs.indexed import IndexedGraph, index_graph
from ..graphs.structure import find_bridge
from .inputs import Item
from .records import BRIDGE, Record, Report, listed, report_on

__all__ = ["exact_task"]


@dataclasses.dataclass(frozen=True)
class Exact:
    """A task. A subclass says what the answer is for one graph."""

    k: Ratio | None = None
    time_limit: float | None = None
    seed: int | None = None
    max_memory: float = MAX_MEMORY

    def __call__(self, item: Item) -> Iterator[Report]:
        yield report_on(
            item, self.k, lambda G: self.answer(index_graph(G), Deadline(self.time_limit))
        )

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        raise NotImplementedError


class Find(Exact):
    k: Ratio

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        values = find_flow(graph, self.k, deadline, self.seed)
        return {"status": "found", "flow": listed(graph.edges, values.tolist())}


class Number(Exact):
    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        if find_bridge(graph) is not None:
            raise NoFlowError(BRIDGE)
        return {"status": "found", "flow_number": least_k(graph, deadline)}


class Count(Exact):
    k: int | None

    def answer(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        if self.k is None:
            return {"coefficients": polynomial(graph, self.max_memory, deadline).coefficients}
        return {"count": count(graph, self.k, self.max_memory, deadline)}


def exact_task(command: str, options: dict[str, Any]) -> Exact:
    """The task for a command. Options that describe a QUBO have no bearing on it."""
    kind = {"find": Find, "number": Number, "count": Count}[command]
    return kind(**{f.name: options[f.name] for f in dataclasses.fields(kind) if f.name in options})

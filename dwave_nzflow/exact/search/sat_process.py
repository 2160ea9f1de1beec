"""CaDiCaL in a process of its own, for formulas that it is slow to let go of.

CaDiCaL returns only after a given number of conflicts. On a large formula it may simplify for many
seconds between two of them, and would hold up a time limit or Ctrl-C for as long.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from ..child import hosted
from .sat import SLICE, FlowFormula

__all__ = ["open_formula"]

#: Up to this many edges a slice takes a few tenths of a second, as does starting a process.
_MOST_EDGES_IN_PROCESS = 1_000


@contextlib.contextmanager
def open_formula(
    graph: IndexedGraph, k: int, deadline: Deadline
) -> Iterator["FlowFormula | _DistantFormula"]:
    """A `FlowFormula`, or for a large graph one that works alike in a child process."""
    if graph.m <= _MOST_EDGES_IN_PROCESS:
        yield FlowFormula(graph, k, deadline)
        return
    nameless = IndexedGraph.from_arrays(graph.n, graph.tails, graph.heads)
    make = functools.partial(FlowFormula, nameless, k, Deadline())
    with hosted(make, deadline, apart=True) as call:
        yield _DistantFormula(call)


class _DistantFormula:
    def __init__(self, call: Callable[..., Any]) -> None:
        self._call = call

    def solve(self, conflicts: int) -> bool | None:
        for _ in range(0, conflicts, SLICE):
            if (verdict := self._call("solve", SLICE)) is not None:
                return bool(verdict)
        return None

    def flow(self) -> Ints:
        values: Ints = self._call("flow")
        return values

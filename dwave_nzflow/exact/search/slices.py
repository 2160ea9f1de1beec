"""The two compiled searches on one graph of any size, in slices that heed the clock and Ctrl-C."""

from collections.abc import Iterator

from ...arguments import Deadline
from ...compiled import budgets, run
from ...graphs.adjacency import Ints, integers
from ...graphs.indexed import IndexedGraph
from ...graphs.structure import no_flow
from .backtracking import PLANS, Backtracking, backtrack, plan, planned_edges, read_flow
from .batch import REFUTED_REASON, short_seed
from .repair import Repair, repair, scatter

__all__ = ["LOCAL_STEPS", "CompleteSearch", "LocalSearch", "edge_order"]

#: The steps an edge that the local search gets first. Random cubic graphs take 10 to 60.
LOCAL_STEPS = 200
_MEMO_BITS = 20


class LocalSearch:
    """The search of `repair.py`."""

    def __init__(self, graph: IndexedGraph, k: int, seed: int | None, deadline: Deadline) -> None:
        self.graph, self.k, self.deadline = graph, k, deadline
        self._state, self._values = Repair.room(graph.n, graph.m), integers(graph.m)
        arguments = k, graph.n, graph.tails, graph.heads, self._values, short_seed(seed)
        run(scatter, self._state, *arguments, steps=5 * graph.m)

    def run(self, steps: int) -> bool:
        """Carry on for about this many steps. Returns whether a flow was found."""
        arguments = self._state, self.graph.adjacency, self.k, self.graph.n, self._values
        slices = _slices(self.graph, steps, self.deadline)
        return any(run(repair, *arguments, budget, steps=budget) for budget in slices)

    def flow(self) -> Ints:
        """The flow, once `run` has returned True."""
        return self._values


class CompleteSearch:
    """The search of `backtracking.py`, on a loopless graph. On a wide one it does nothing."""

    def __init__(self, graph: IndexedGraph, k: int, deadline: Deadline) -> None:
        self.graph, self.k, self.deadline = graph, k, deadline
        self._state = Backtracking.room(graph.n, graph.m, _MEMO_BITS)
        self._is_narrow = _plan(self._state, graph)

    def run(self, states: int) -> bool:
        """Try about this many more states. Returns whether a flow was found, or raises a proof."""
        for budget in _slices(self.graph, states * self._is_narrow, self.deadline):
            if (outcome := run(backtrack, self._state, self.k, budget, steps=budget)) < 0:
                raise no_flow(self.k, REFUTED_REASON)
            if outcome:
                return True
        return False

    def flow(self) -> Ints:
        """The flow, once `run` has returned True."""
        values = integers(self.graph.m)
        run(read_flow, self._state, self.k, values, steps=4 * self.graph.m)
        return values


def edge_order(graph: IndexedGraph) -> Ints | None:
    """The order in which the complete search would take the links; None if the graph is wide."""
    search = Backtracking.room(graph.n, graph.m, memo_bits=0)
    return planned_edges(search) if _plan(search, graph) else None


def _plan(search: Backtracking, graph: IndexedGraph) -> bool:
    return run(plan, search, graph.adjacency, graph.n, 0, PLANS, steps=15 * PLANS * graph.m)


def _slices(graph: IndexedGraph, steps: int, deadline: Deadline) -> Iterator[int]:
    """Budgets that add up to `steps`, with a look at the clock before each."""
    for budget in budgets(4 * graph.m):
        if steps <= 0:
            return
        deadline.check()
        yield min(budget, steps)
        steps -= budget

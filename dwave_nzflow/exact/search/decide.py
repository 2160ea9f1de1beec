"""Find a flow or prove that there is none: theory, local search, reductions, complete search."""

import contextlib
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...arguments import Deadline
from ...errors import FlowNotFoundError, NoFlowError, TooLargeError
from ...graphs.batch import Batch
from ...graphs.indexed import IndexedGraph, Ints
from ...graphs.structure import no_flow, split
from ..counting.count import Counter
from ..counting.planning import Limits
from .batch import FLOW, SEYMOUR, UNDECIDED, decide, flow_numbers, refutation, residues
from .cycles import ShortCycles
from .group import KLEIN
from .sat import open_formula
from .slices import LOCAL_STEPS, CompleteSearch, LocalSearch

__all__ = ["SEYMOUR", "attempts", "find_flow", "in_time", "least_k"]

#: Pauses after each round, and returns a flow in the group of `group.py` or raises NoFlowError.
_Rounds: TypeAlias = Generator[None, None, Ints]

#: What the searches get in the first round: some tens of milliseconds, like a slice of SAT.
_ROUND_STATES = 2**23
_ROUND_STEPS = 2**21
#: The bytes that a count may use when it serves only as a proof, and its work for each vertex.
_COUNT_MEMORY, _COUNT_WORK = 10**7, 3 * 10**6


def find_flow(graph: IndexedGraph, k: int, deadline: Deadline, seed: int | None = None) -> Ints:
    """The residues of a k-flow. Raises NoFlowError, or FlowNotFoundError at the deadline."""
    with in_time(f"k = {k}"):
        return next(flow for flow in attempts(graph, k, deadline, seed) if flow is not None)


def attempts(
    graph: IndexedGraph, k: int, deadline: Deadline, seed: int | None = None
) -> Iterator[Ints | None]:
    """Yield None after each round of growing effort, and at last the residues of a k-flow.

    Raises NoFlowError at a proof, and TimeoutError at the deadline.
    """
    flow = yield from _Solver(k, deadline, seed).solve(graph, Batch.of(graph))
    yield residues(graph, k, flow, deadline)


def least_k(graph: IndexedGraph, deadline: Deadline) -> int:
    """The flow number of a bridgeless graph."""
    with in_time("the flow number"):
        decisions = flow_numbers(Batch.of(graph), deadline)
    least = int(decisions.numbers[0])
    if decisions.verdicts[0] == FLOW:
        return least
    for k in range(least, SEYMOUR):
        with contextlib.suppress(NoFlowError):
            find_flow(graph, k, deadline)
            return k
    return SEYMOUR


@contextlib.contextmanager
def in_time(question: str) -> Iterator[None]:
    """Turn a TimeoutError into the FlowNotFoundError that says what was left open."""
    try:
        yield
    except TimeoutError as error:
        raise FlowNotFoundError(
            f"{error} before {question} was decided, which proves nothing; raise time_limit"
        ) from None


@dataclass
class _Solver:
    k: int
    deadline: Deadline
    seed: int | None

    @property
    def order(self) -> int:
        """The order of the group in which to search."""
        return min(self.k, SEYMOUR)

    def solve(self, graph: IndexedGraph, parts: Batch) -> _Rounds:
        """Solve a graph whole, or its pieces: all the easy ones first, then the smallest."""
        verdicts, _, culprits, values = decide(parts, self.k, self.seed, deadline=self.deadline)
        if len(refuted := np.flatnonzero(verdicts > FLOW)):
            first = refuted[0]
            raise refutation(self.k, verdicts[first], culprits[first], graph.nodes, graph.edges)
        undecided = np.flatnonzero(verdicts == UNDECIDED).tolist()
        for index in sorted(undecided, key=lambda index: parts.orders[index]):
            values[parts.span(index)] = yield from self._search(parts.graph(index))
        return values

    def _search(self, graph: IndexedGraph) -> _Rounds:
        """Solve a bridgeless graph that theory has left open."""
        local = LocalSearch(graph, self.order, self.seed, self.deadline)
        if local.run(LOCAL_STEPS * graph.m):
            return local.flow()

        pieces = split(graph)
        if pieces.batch.orders.tolist() != [graph.n]:
            values = (yield from self.solve(graph, pieces.batch))[pieces.carriers]
            return values if self.k == KLEIN else values * pieces.signs % self.order

        cycles = ShortCycles(graph, self.order, self.deadline)
        if cycles.is_worthwhile:
            values = yield from self.solve(graph, Batch.of(cycles.quotient))
            return cycles.expand(values, self.deadline)

        return (yield from self._take_turns(graph, local))

    def _take_turns(self, piece: IndexedGraph, local: LocalSearch) -> _Rounds:
        """Give each method a turn, and then four times as long a one."""
        complete = CompleteSearch(piece, self.order, self.deadline)
        formula = None
        effort = 1
        with contextlib.ExitStack() as stack:
            while True:
                if complete.run(effort * _ROUND_STATES):
                    return complete.flow()
                if local.run(effort * max(_ROUND_STEPS, LOCAL_STEPS * piece.m)):
                    return local.flow()
                if formula is None:
                    formula = stack.enter_context(open_formula(piece, self.order, self.deadline))
                for _ in range(effort):
                    if satisfiable := formula("solve"):
                        return np.asarray(formula("flow"))
                    if satisfiable is False:
                        raise no_flow(self.k, "a SAT solver refuted it")
                if effort == 1 and self._counts_none(piece):
                    raise no_flow(self.k, "an exact count found none")
                yield
                effort *= 4

    def _counts_none(self, piece: IndexedGraph) -> bool:
        """Whether a cheap count is 0. Long, thin graphs defeat SAT but not counting."""
        limits = Limits(_COUNT_MEMORY, _COUNT_WORK * piece.n)
        try:
            return not Counter(limits, self.deadline, is_shown=False).count(piece, self.order)
        except TooLargeError:
            return False

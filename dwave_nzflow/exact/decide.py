"""Find a flow or prove that there is none: theory, local search, reductions, complete search."""

import contextlib
import itertools
from collections.abc import Iterator

import numpy as np

from ..arguments import Deadline
from ..errors import FlowNotFoundError, NoFlowError, TooLargeError
from ..graphs.batch import Batch
from ..graphs.indexed import IndexedGraph, Ints
from ..graphs.structure import Pieces, no_flow, split
from .batch import FLOW, SEYMOUR, UNDECIDED, Decisions, decide, flow_numbers, refutation, residues
from .counting import count
from .group import KLEIN
from .sat import FlowFormula
from .searches import CompleteSearch, LocalSearch

__all__ = ["SEYMOUR", "find_flow", "least_k"]

#: The steps an edge that the local search gets first. Random cubic graphs take 10 to 60.
_LOCAL_STEPS = 200
#: What each method gets in the first round, which takes each of them some 30 ms.
_ROUND_STEPS = 2**22
_ROUND_STATES = 2**23
_ROUND_CONFLICTS = 2**12
#: The bytes that a count may use when it serves only as a proof.
_COUNT_MEMORY = 10**7


def find_flow(graph: IndexedGraph, k: int, deadline: Deadline, seed: int | None = None) -> Ints:
    """The residues of a k-flow. Raises NoFlowError, or FlowNotFoundError at the deadline."""
    with _out_of_time(k):
        return residues(graph, k, _Solver(k, deadline, seed).solve(graph))


def least_k(graph: IndexedGraph, deadline: Deadline) -> int:
    """The flow number of a bridgeless graph."""
    with _out_of_time("the flow number"):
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
def _out_of_time(question: int | str) -> Iterator[None]:
    try:
        yield
    except TimeoutError as error:
        question = f"k = {question}" if isinstance(question, int) else question
        raise FlowNotFoundError(
            f"{error} before {question} was decided, which proves nothing; raise time_limit"
        ) from None


class _Solver:
    """Each method returns a flow in the group of `exact.group`, or raises NoFlowError."""

    def __init__(self, k: int, deadline: Deadline, seed: int | None) -> None:
        self.k, self.order, self.deadline, self.seed = k, min(k, SEYMOUR), deadline, seed

    def solve(self, graph: IndexedGraph) -> Ints:
        return self._solve_batch(Batch.of(graph), graph)

    def _solve_batch(self, batch: Batch, named: IndexedGraph) -> Ints:
        decisions: Decisions = decide(batch, self.k, self.seed, deadline=self.deadline)
        if len(refuted := np.flatnonzero(decisions.verdicts > FLOW)):
            verdict, culprit = decisions.verdicts[refuted[0]], decisions.culprits[refuted[0]]
            raise refutation(self.k, verdict, culprit, named.nodes, named.edges)
        undecided = np.flatnonzero(decisions.verdicts == UNDECIDED).tolist()
        for index in sorted(undecided, key=lambda index: batch.orders[index]):
            decisions.values[batch.span(index)] = self._search(batch.graph(index))
        return decisions.values

    def _search(self, graph: IndexedGraph) -> Ints:
        """Solve a bridgeless graph that theory has left open."""
        local = LocalSearch(graph, self.order, self.seed, self.deadline)
        if local.run(_LOCAL_STEPS * graph.m):
            return local.flow()
        pieces = split(graph)
        if len(pieces.batch.orders) > 1 or len(pieces.batch.tails) < graph.m:
            return self._join(pieces, self._solve_batch(pieces.batch, graph))
        return self._take_turns(pieces.batch.graph(0), local, pieces)

    def _join(self, pieces: Pieces, values: Ints) -> Ints:
        values = values[pieces.carriers]
        return values if self.k == KLEIN else values * pieces.signs % self.order

    def _take_turns(self, piece: IndexedGraph, local: LocalSearch, pieces: Pieces) -> Ints:
        complete = CompleteSearch(piece, self.order, self.deadline)
        formula = None
        for effort in (4**round for round in itertools.count()):
            if complete.run(effort * _ROUND_STATES):
                return self._join(pieces, complete.flow())
            if local.run(effort * max(_ROUND_STEPS, _LOCAL_STEPS * piece.m)):
                return local.flow()
            formula = formula or FlowFormula(piece, self.order, self.deadline)
            satisfiable = formula.solve(effort * _ROUND_CONFLICTS)
            if satisfiable:
                return self._join(pieces, formula.flow())
            if satisfiable is False:
                raise no_flow(self.k, "a SAT solver refuted it")
            if effort == 1 and self._counts_none(piece):
                raise no_flow(self.k, "an exact count found none")
        raise AssertionError

    def _counts_none(self, piece: IndexedGraph) -> bool:
        """Whether a count in little memory is 0. Long, thin graphs defeat SAT but not counting."""
        try:
            return not count(piece, self.order, _COUNT_MEMORY, self.deadline)
        except TooLargeError:
            return False

"""A flow with the fewest zeros: reduce the graph, guess for every piece, then settle each."""

import contextlib
from typing import NamedTuple

import numpy as np

from ...arguments import Deadline
from ...errors import FlowNotFoundError, NoFlowError
from ...graphs.adjacency import integers
from ...graphs.batch import Batch
from ...graphs.flows import are_conserved, residues_to_klein
from ...graphs.indexed import IndexedGraph, Ints
from ...graphs.structure import split
from ..search.batch import FLOW, SEYMOUR, as_residues, short_seed
from ..search.cycles import ShortCycles
from ..search.decide import attempts
from ..search.group import KLEIN
from ..search.slices import LOCAL_STEPS, LocalSearch
from .joins import cheapest_join
from .lone import few_zeros
from .maxsat import rising_bounds
from .shifting import shift_zeros
from .tables import cheapest_by_tables

__all__ = ["Nearest", "nearest_flow", "resistance_guess"]


class Nearest(NamedTuple):
    """A lower bound on the resistance, and the residues of the best flow found."""

    lower: int
    residues: Ints

    @property
    def upper(self) -> int:
        """Its zeros."""
        return int(np.count_nonzero(self.residues == 0))

    def shortfall(self, deadline: Deadline) -> str:
        """What to say if the bounds have not met."""
        return (
            f"the time limit of {deadline.seconds:g} s ran out with the flow resistance between "
            f"{self.lower} and {self.upper}"
        )

    def settled(self, deadline: Deadline) -> "Nearest":
        """Itself, or else a FlowNotFoundError."""
        if self.lower < self.upper:
            raise FlowNotFoundError(f"{self.shortfall(deadline)}; raise time_limit")
        return self


def nearest_flow(
    graph: IndexedGraph, k: int, deadline: Deadline, seed: int | None = None
) -> Nearest:
    """The bounds meet unless time runs out, which is no error."""
    with contextlib.suppress(TimeoutError):
        quick = few_zeros(Batch.of(graph), k, seed, deadline)
        if quick.verdicts[0] == FLOW:
            return _checked(graph, k, Nearest(int((quick.values == 0).sum()), quick.values))
    whole = _whole(graph, k, deadline, seed)
    with contextlib.suppress(TimeoutError):
        whole.guess()
        whole.settle()
    return _checked(graph, k, Nearest(whole.lower, as_residues(graph, k, whole.flow())))


def resistance_guess(graph: IndexedGraph, k: int) -> int:
    """An upper bound, from local search alone. It depends on nothing but the graph and k."""
    whole = _whole(graph, k, Deadline(), None)
    whole.guess()
    return int(np.count_nonzero(whole.flow() == 0))


def _checked(graph: IndexedGraph, k: int, nearest: Nearest) -> Nearest:
    if not are_conserved(graph, k, nearest.residues) or nearest.lower > nearest.upper:
        raise AssertionError("the exact solver's answer failed its check; please report this graph")
    return nearest


class _Setting(NamedTuple):
    k: int  #: the order of the group
    deadline: Deadline
    seed: int | None


def _whole(graph: IndexedGraph, k: int, deadline: Deadline, seed: int | None) -> "_Whole":
    return _Whole(graph, np.ones(graph.m, np.int64), _Setting(min(k, SEYMOUR), deadline, seed))


class _Whole:
    """A graph as its pieces, whose resistances add up."""

    def __init__(self, graph: IndexedGraph, weights: Ints, setting: _Setting) -> None:
        self._k, self._split = setting.k, split(graph)
        totals = np.bincount(self._split.carriers, weights).astype(np.int64)
        self._pieces = [
            _Piece(piece, totals[self._split.batch.span(index)], setting)
            for index, piece in enumerate(self._split.graphs())
        ]

    @property
    def lower(self) -> int:
        return sum(piece.lower for piece in self._pieces)

    def guess(self) -> None:
        for piece in self._pieces:
            piece.guess()

    def settle(self) -> None:
        for piece in sorted(self._pieces, key=lambda piece: piece.graph.m):
            piece.settle()

    def flow(self) -> Ints:
        values = np.concatenate([integers(0), *(piece.flow() for piece in self._pieces)])
        values = values[self._split.carriers]
        return values if self._k == KLEIN else values * self._split.signs % self._k


class _Piece:
    """A loop, a bridge, or a block of minimum degree 3, with its bound and its best values."""

    def __init__(self, graph: IndexedGraph, weights: Ints, setting: _Setting) -> None:
        self.graph, self._weights, self._setting = graph, weights, setting
        self._values = integers(graph.m) + (graph.n == 1)
        self._lower = self._cost() if graph.m == 1 else 0
        #: What is left without the short cycles, which need no zero, and the way back.
        self._quotient: tuple[_Whole, ShortCycles] | None = None

    @property
    def lower(self) -> int:
        return self._quotient[0].lower if self._quotient else self._lower

    def guess(self) -> None:
        """Find good values, in near-linear time."""
        graph, (k, deadline, seed) = self.graph, self._setting
        if self._is_settled():
            return
        if k > 2:
            local = LocalSearch(graph, k, seed, deadline)
            if local.run(LOCAL_STEPS * graph.m):
                self._values = local.flow()
                return
            cycles = ShortCycles(graph, k, deadline)
            if cycles.is_worthwhile:
                whole = _Whole(cycles.quotient, self._weights[cycles.kept], self._setting)
                self._quotient = whole, cycles
                whole.guess()
                return
        shift_zeros(graph, k, self._weights, self._values, short_seed(seed), deadline)

    def settle(self) -> None:
        """Make the bounds meet."""
        graph, (k, deadline, seed) = self.graph, self._setting
        if self._quotient:
            self._quotient[0].settle()
        if self._quotient or self._is_settled():
            return
        with contextlib.suppress(NoFlowError):
            flow = next(flow for flow in attempts(graph, k, deadline, seed) if flow is not None)
            self._values = residues_to_klein(graph, flow) if k == KLEIN else flow
            return
        self._lower = int(self._weights.min())
        if not self._is_settled():
            self._values = self._cheapest()
            self._lower = self._cost()

    def flow(self) -> Ints:
        if self._quotient:
            whole, cycles = self._quotient
            return cycles.expand(whole.flow(), Deadline())
        return self._values

    def _cheapest(self) -> Ints:
        graph, weights, (k, deadline, _) = self.graph, self._weights, self._setting
        if (values := cheapest_by_tables(graph, k, weights, deadline)) is not None:
            return values
        if k == 2:
            return cheapest_join(graph, weights, deadline)
        with contextlib.closing(rising_bounds(graph, k, weights, deadline)) as bounds:
            while values is None and not self._is_settled():
                lower, values = next(bounds)
                self._lower = max(self._lower, lower)
        return self._values if values is None or self._is_settled() else values

    def _cost(self) -> int:
        return int(self._weights @ (self._values == 0))

    def _is_settled(self) -> bool:
        return self._lower == self._cost()

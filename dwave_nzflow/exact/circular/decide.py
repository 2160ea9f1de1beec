"""Find a circular flow or prove that there is none: theory first, then several searches in turn."""

import contextlib
import itertools
import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...arguments import Deadline, Ratio
from ...errors import NoFlowError
from ...graphs.adjacency import integers
from ...graphs.flows import are_flows
from ...graphs.indexed import IndexedGraph, Ints
from ...graphs.structure import Blocks, no_flow, split
from ..search.decide import SEYMOUR, attempts, find_flow, in_time
from .cuts import CutFormula
from .routing import balances_of, route
from .sweep import Sweep
from .theory import candidates_around, check_circular_obstructions, degree_bound

__all__ = ["PieceSearch", "find_circular_flow", "join"]

#: The tables that the sweep keeps in its first round, if its boundary has at most `_NARROW`
#: vertices. Each further vertex doubles the size of a table, and so halves their number.
_FIRST_BEAM = 32
_NARROW = 7
#: The SAT solver joins in once a round is this long, as it takes a while to start.
_FEWEST_GUESSES = 64


def find_circular_flow(
    graph: IndexedGraph, k: Ratio, deadline: Deadline, seed: int | None = None
) -> Ints:
    """The residues of a k-flow, where k may be whole.

    Raises NoFlowError if there is none, and FlowNotFoundError at the deadline.
    """
    if k.denominator == 1:
        return find_flow(graph, k.numerator, deadline, seed)
    check_circular_obstructions(graph, k)
    pieces = split(graph)
    with in_time(f"k = {k}"):
        flows = [PieceSearch(piece, deadline, seed).flow(k) for piece in pieces.graphs()]
    return join(graph, k, pieces, flows)


def join(graph: IndexedGraph, k: Ratio, pieces: Blocks, flows: list[Ints]) -> Ints:
    """Put a k-flow of each piece together, and verify the result."""
    values = np.concatenate([integers(0), *flows])[pieces.carriers] * pieces.signs
    if not are_flows(graph, k, values):
        raise AssertionError("the exact solver's answer failed its check; please report this graph")
    return values % k.numerator


class PieceSearch:
    """Searches one piece for balances, at any number of values of k."""

    def __init__(self, piece: IndexedGraph, deadline: Deadline, seed: int | None = None) -> None:
        self.piece, self.deadline, self.seed = piece, deadline, seed
        #: The balances of the best flow that the caller knows, near which guessing starts.
        self.balances = integers(piece.n)

    def flow(self, k: Ratio) -> Ints:
        """The residues of a k-flow. Raises NoFlowError or TimeoutError."""
        least = degree_bound(self.piece)[0]
        nearest = candidates_around(self.piece, min(k, SEYMOUR))[0]
        if nearest < least:
            raise no_flow(k, f"one of its blocks needs k to be at least {least}")
        try:
            balances = self._balances(nearest, least)
        except NoFlowError:  # its message names the candidate, not k
            raise no_flow(k, "no orientation meets Hoffman's cut condition") from None
        return route(self.piece, k, balances, self.deadline)[0]

    def rounds(self, k: Ratio) -> Iterator[Ints | None]:
        """Yield None after each round of growing length, and at last the balances of a k-flow.

        Raises NoFlowError if there is none. The degrees of the piece must allow a k-flow.
        """
        if k.denominator > 1:
            return self._fraction_rounds(k)
        flows = attempts(self.piece, k.numerator, self.deadline, self.seed)
        return (None if flow is None else balances_of(self.piece, k, flow) for flow in flows)

    def _balances(self, k: Ratio, least: Ratio) -> Ints:
        """Search at k, in turn with the whole number below it, where a flow is found sooner."""
        shortcut = self.rounds(math.floor(k)) if least <= math.floor(k) < k else iter(())
        decisive, balances = self.rounds(k), None
        while balances is None:
            with contextlib.suppress(NoFlowError):
                balances = next(shortcut, None)
            if balances is None:
                balances = next(decisive)
        return balances

    @cached_property
    def _sweep(self) -> Sweep:
        return Sweep(self.piece, self.deadline)

    def _fraction_rounds(self, k: Ratio) -> Iterator[Ints | None]:
        sweep, formula = self._sweep, None
        widening = 2 ** max(0, sweep.width - _NARROW)
        swept = 0
        for effort in (4**i for i in itertools.count()):
            balances = None
            if swept < (beam := min(effort * _FIRST_BEAM // widening, sweep.max_beam)):
                balances, swept = sweep.run(k, beam), beam
            if balances is None and effort * widening >= _FEWEST_GUESSES:
                formula = formula or CutFormula(self.piece, k, self.balances, self.deadline)
                balances = formula.run(max(effort, _FEWEST_GUESSES))
            yield balances

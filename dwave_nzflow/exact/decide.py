"""Find a flow or prove that there is none: theory first, then local search and SAT in turn."""

import contextlib
import math
import random

import numpy as np

from ..arguments import Deadline
from ..errors import FlowNotFoundError, NoFlowError, TooLargeError
from ..graphs.flows import are_flows, lift, orient_trails
from ..graphs.indexed import IndexedGraph, Ints
from ..graphs.structure import check_degrees, check_obstructions, cubic_sides, no_flow, pieces
from .counting import count
from .sat import FlowFormula
from .search import CirculationSearch

__all__ = ["SEYMOUR", "find_flow", "least_k"]

#: Every bridgeless graph has a 6-flow (Seymour, 1981).
SEYMOUR = 6


def find_flow(graph: IndexedGraph, k: int, deadline: Deadline, seed: int | None = None) -> Ints:
    """The residues of a k-flow. Raises NoFlowError, or FlowNotFoundError at the deadline."""
    check_obstructions(graph, k)
    if k > SEYMOUR:  # an integer 6-flow serves every larger k
        return lift(graph, SEYMOUR, find_flow(graph, SEYMOUR, deadline, seed)) % k
    rng = random.Random(seed or 0)
    values = np.zeros(graph.m, np.int64)
    for piece in pieces(graph):
        values[piece.edges] = _solve(piece.graph, k, rng, deadline)[piece.carriers] * piece.signs
    return _verified(graph, k, values)


def least_k(graph: IndexedGraph, deadline: Deadline) -> int:
    """The flow number of a bridgeless graph, which is the largest of its pieces'."""
    k, rng = _lower_bound(graph), random.Random(0)
    for piece in pieces(graph):
        while k < SEYMOUR:
            try:
                _verified(piece.graph, k, _solve(piece.graph, k, rng, deadline))
                break
            except NoFlowError:
                k += 1
    return k


def _lower_bound(graph: IndexedGraph) -> int:
    """The least k that the degrees allow, below which no piece need be searched."""
    for k in 2, 3:
        with contextlib.suppress(NoFlowError):
            check_degrees(graph, k)
            return k
    return 4


def _verified(graph: IndexedGraph, k: int, values: Ints) -> Ints:
    if not are_flows(graph, k, values):
        raise AssertionError("the exact solver's answer failed its check; please report this graph")
    return values % k


def _solve(piece: IndexedGraph, k: int, rng: random.Random, deadline: Deadline) -> Ints:
    if not (piece.degrees % 2).any():
        return orient_trails(piece, range(piece.m))
    if k == 3 and (sides := cubic_sides(piece)).all():
        return sides[piece.tails]
    try:
        return _search_and_refute(piece, k, rng, deadline)
    except TimeoutError as error:
        raise FlowNotFoundError(
            f"{error} before k = {k} was decided, which proves nothing; raise time_limit"
        ) from None


def _search_and_refute(piece: IndexedGraph, k: int, rng: random.Random, deadline: Deadline) -> Ints:
    search = CirculationSearch(piece, k, rng)
    formula = None
    effort = 1
    while True:
        if (values := search.run(effort * math.isqrt(piece.m), deadline)) is not None:
            return values
        formula = formula or FlowFormula(piece, k, deadline)
        satisfiable = formula.solve(effort * 4_000)
        if satisfiable:
            return formula.flow()
        if satisfiable is False:
            raise no_flow(k, "a SAT solver refuted it")
        if effort == 1 and _counts_none(piece, k, deadline):
            raise no_flow(k, "an exact count found none")
        effort *= 4


def _counts_none(piece: IndexedGraph, k: int, deadline: Deadline) -> bool:
    """Whether a count in little memory is 0. Long, thin graphs defeat SAT but not counting."""
    try:
        return not count(piece, k, 10**7, deadline)
    except TooLargeError:
        return False

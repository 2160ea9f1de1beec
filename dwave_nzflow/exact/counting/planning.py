"""The route with the least work that fits in memory. Planning goes on while it is likely to pay."""

import math
from collections import Counter
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...errors import TooLargeError
from ...graphs.indexed import IndexedGraph
from ...progress import duration
from .contraction import ContractionModel
from .dense import LARGEST_K, DenseModel
from .fixing import lay_out
from .ordering import WIDEST, Ordering, beam_search
from .residues import Question
from .slices import WORK_A_SECOND, Poll, Route
from .subsets import SubsetConvolution
from .sweep import Model

__all__ = ["MAX_MEMORY", "MAX_WORK", "Limits", "plan"]

MAX_MEMORY, MAX_WORK = 3e9, 1e13

#: Each round searches with a wider beam, and then anneals for so many moves for each prefix in it.
_BEAMS, _MOVES_A_PREFIX = (2, 8, 32, 128, 512, 2048), 4_000
#: The work of a round, for each vertex and each prefix of its beam.
_ROUND_WORK = 130_000
#: A round may take this share of the best route's work, or the second if the last gained little.
_SHARE, _SMALL_SHARE, _GAIN = 1 / 2, 1 / 12, 0.8
#: While no route is within the limit, a round may take this much work, and so a refusal is quick.
_MOST_ROUND_WORK = 2.5e9
#: Annealing seldom beats the hope for an order by this factor.
_MOST_GAIN = 10
#: It has to load its compiled loop, which a count of less work than this does not repay.
_ANNEALING_WORK = 3e8
#: A step that does not fit in memory is priced this many times higher for each position too many.
_PENALTY = 5.0

_by_work = attrgetter("work")


class Limits(NamedTuple):
    """The bytes of one worker's tables, and the work of one block."""

    max_memory: float = MAX_MEMORY
    max_work: float = MAX_WORK


def plan(piece: IndexedGraph, question: Question, limits: Limits, poll: Poll) -> Route:
    """For a connected loopless graph. Raises TooLargeError, with the estimate."""
    kinds = [ContractionModel, DenseModel] if _is_dense_possible(question) else [ContractionModel]
    models = [kind(piece, question, limits.max_memory) for kind in kinds]
    best: Route = SubsetConvolution(piece, question, limits.max_memory)
    ordering, estimate, affordable = None, best.work, math.inf
    for beam in _BEAMS:
        if _ROUND_WORK * beam * piece.n > affordable:
            break
        found = beam_search(piece, max(question.points), beam, poll)
        if found.width >= WIDEST:
            break
        ordering, before = min(ordering or found, found, key=lambda each: each.cost), best.work
        for hope in _hopes(models, ordering):
            if hope.work > _MOST_GAIN * limits.max_work:
                estimate = min(estimate, hope.work)
            elif hope.work < best.work:
                best = min(best, _route(hope, ordering, beam, poll) or best, key=_by_work)
        if best.work > limits.max_work:
            affordable = min(_MOST_ROUND_WORK, _SHARE * limits.max_work)
        else:
            is_gaining = best.work < _GAIN * before or beam < _BEAMS[2]
            affordable = best.work * (_SHARE if is_gaining else _SMALL_SHARE)
    if best.work > limits.max_work:
        raise _refusal(piece, min(estimate, best.work), limits)
    return best


def _is_dense_possible(question: Question) -> bool:
    return len(question.points) == 1 and question.points[0] <= LARGEST_K


class _Hope(NamedTuple):
    """The work with the best number of fixed vertices, if each of them narrowed every step."""

    work: float
    fixed: int
    model: Model


def _hopes(models: list[Model], ordering: Ordering) -> list[_Hope]:
    """The best first. A model is left out if an earlier one would be done before it began."""
    hopes: list[_Hope] = []
    for model in models:
        if all(hope.work > model.start_work for hope in hopes):
            hopes.append(_hope(model, ordering))
    return sorted(hopes, key=_by_work)


def _hope(model: Model, ordering: Ordering) -> _Hope:
    counts, best = Counter(ordering.widths).items(), _Hope(math.inf, 0, model)
    for fixed in range(ordering.width + 1):
        widest, start = ordering.width - fixed, max(model.start_work, _ANNEALING_WORK * bool(fixed))
        if start < best.work and (model.memory(fixed, widest) <= model.max_memory or not widest):
            work = sum(n * model.step_work(fixed, max(0, w - fixed), widest) for w, n in counts)
            best = min(best, _Hope(start + work, fixed, model), key=_by_work)
    return best


def _route(hope: _Hope, ordering: Ordering, beam: int, poll: Poll) -> Route | None:
    model = hope.model
    if not hope.fixed:
        return model.sweep([], ordering.vertices, ordering.widths)
    sizes = range(WIDEST + 1)
    widest = [sum(model.memory(s, w) <= model.max_memory for w in sizes[1:]) for s in sizes]
    prices = [
        [model.step_work(s, w, w) * _PENALTY ** max(0, w - widest[s]) for w in sizes] for s in sizes
    ]
    start, moves = (ordering.vertices, hope.fixed), _MOVES_A_PREFIX * beam
    layout = lay_out(model.graph, *start, np.array(prices), widest, moves, poll)
    return model.sweep(*layout) if layout else None


def _refusal(piece: IndexedGraph, work: float, limits: Limits) -> TooLargeError:
    what = f"counting on a block of {piece.n:,} vertices and {piece.m:,} edges"
    is_tight = limits.max_memory < MAX_MEMORY
    if work == math.inf:
        advice = "; more max_memory may give one" if is_tight else ""
        return TooLargeError(
            f"{what} is out of reach: no plan was found with fewer than {WIDEST} vertices in a "
            f"table or a slice{advice}"
        )
    advice = ", and more max_memory may lessen the work" if is_tight else ""
    return TooLargeError(
        f"{what} would take some {work:.2g} units of work, or {duration(work / WORK_A_SECOND)} on "
        f"one core, and the limit is {limits.max_work:.2g}; max_work raises the limit{advice}"
    )

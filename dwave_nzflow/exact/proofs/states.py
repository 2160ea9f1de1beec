"""A refutation from the dead states of a backtracking search, for narrow graphs.

The search gives a value to one edge after another, and follows what the sums then force. Its state
is the values of the terms that still have a sum to meet. If there is no flow, every state that it
reaches is dead, and "not this state" is a clause that follows from those of the next edge. So the
states are listed forwards, and written backwards.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arguments import Deadline
from ...graphs.adjacency import Ints, integers
from .formula import Sum, Term
from .text import END, NOTHING, Speller, denial

__all__ = ["DeadStates"]

#: The most lines for one edge, which bounds the memory, and in all, which is some 10 GB of proof.
_WIDEST, _MOST_LINES = 2**21, 2**28
_LINES_A_WRITE = 2**15


class _Level(NamedTuple):
    """The states in which the search comes to an edge. Each has a digit for each held term."""

    held: list[int]
    states: Ints
    edge: Term


class DeadStates:
    """The search through these sums, which takes the edges in the order given."""

    def __init__(self, sums: Sequence[Sum], edges: Sequence[Term], deadline: Deadline) -> None:
        self._p, self._deadline = edges[0].p, deadline
        self._levels: list[_Level] = []
        self._search = self._reach(sums, edges)
        self._lines, self._is_complete = 0, False

    def run(self, lines: int) -> bool:
        """Carry on until the proof would have more lines than this. Returns whether it is whole."""
        while not self._is_complete and self._lines <= min(lines, _MOST_LINES):
            self._deadline.check()
            if (level := next(self._search, None)) is None:
                break
            self._levels.append(level)
            self._lines += len(level.states) * len(level.edge.values)
            self._is_complete = not len(level.states)
        return self._is_complete

    def proof(self, spell: Speller) -> Iterator[bytes]:
        """For each state, a clause for each value of the edge but the last, and one without it."""
        for held, states, edge in reversed(self._levels):
            cases = [*denial(np.array([*map(edge.equals, edge.values[:-1])], np.int64)), NOTHING]
            firsts = self._p * np.array(held, np.int64) + 1
            for some in np.array_split(states, 1 + len(states) * len(cases) // _LINES_A_WRITE):
                digits = self._digits(some, len(held))
                lines = np.full((len(digits), len(cases), len(held) + 2), END)
                lines[..., :-2], lines[..., -2] = denial(firsts + digits)[:, None], cases
                yield spell(lines)

    def _reach(self, sums: Sequence[Sum], edges: Sequence[Term]) -> Iterator[_Level]:
        """Each level in turn, and at last one with no states. It stops short if one is too wide."""
        p, states = self._p, integers(1)
        held: list[int] = []
        waiting = defaultdict(list)  # the sums that each term has yet to meet
        for terms in sums:
            for term in terms:
                waiting[term.number].append(terms)
        for edge in edges:
            if edge.number in held or not waiting[edge.number]:
                continue
            if len(states) * len(edge.values) > _WIDEST:
                return
            yield _Level(held, states, edge)
            rows = np.repeat(self._digits(states, len(held)), len(edge.values), axis=0)
            values = dict(zip(held, rows.T, strict=True))
            values[edge.number] = np.tile(edge.values, len(states))
            is_alive = _propagate(edge, values, waiting)
            held = [number for number in values if waiting[number]]
            if p ** len(held) >= 2**63:
                return
            packed = sum((values[t] * p**i for i, t in enumerate(held)), integers(len(rows)))
            states = np.unique(packed[is_alive])
            if not len(states):
                yield _Level(held, states, edge)
        raise AssertionError("the search for a proof found a flow; please report this graph")

    def _digits(self, states: Ints, width: int) -> Ints:
        return np.asarray(states[:, None] // self._p ** np.arange(width) % self._p)


def _propagate(edge: Term, values: dict[int, Ints], waiting: dict[int, list[Sum]]) -> Ints:
    """Meet each sum that lacks at most one value. Returns which rows have met them all."""
    is_alive = np.ones(len(values[edge.number]), bool)
    fresh = [edge.number]
    for number in fresh:
        for terms in list(waiting[number]):
            *known, last = sorted(terms, key=lambda term: term.number not in values)
            if any(term.number not in values for term in known):
                continue
            total = sum((term.sign * values[term.number] for term in known), 0 * values[number])
            forced = -last.sign * total % last.p
            if last.number not in values:
                values[last.number] = forced
                fresh.append(last.number)
            is_alive &= (values[last.number] == forced) & (forced >= last.least)
            is_alive &= forced <= last.p - last.least
            for term in terms:
                waiting[term.number].remove(terms)
    return np.asarray(is_alive)

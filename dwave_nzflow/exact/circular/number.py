"""The circular flow number, by narrowing an interval between a refuted k and a flow."""

import contextlib
import heapq
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ...arguments import Deadline
from ...errors import NoFlowError
from ...graphs.indexed import IndexedGraph, Ints
from ...graphs.structure import split
from ..search.decide import SEYMOUR
from .decide import PieceSearch, join
from .routing import route, tighten
from .theory import candidates_around, degree_bound

__all__ = ["Bounds", "circular_bounds"]

#: Where to look between the bounds, and how many rounds later than the first search. The middle
#: halves the interval. If it proves hard, the ends may still move before the time runs out.
_PROBES = (Fraction(1, 2), 0), (Fraction(7, 8), 5), (Fraction(1, 8), 5)


class Bounds(NamedTuple):
    """Proved bounds on a circular flow number, both inclusive."""

    lower: Fraction
    upper: Fraction
    #: The residues of a flow at k = `upper`. If none was found in time, `upper` is Seymour's 6.
    flow: Ints | None

    @property
    def settled(self) -> bool:
        """Whether the bounds meet."""
        return self.lower == self.upper


def circular_bounds(graph: IndexedGraph, deadline: Deadline) -> Bounds:
    """The circular flow number of a bridgeless graph, or the bounds reached at the deadline.

    It is the largest of the pieces' numbers, so work always goes to the piece whose best flow is
    the worst.
    """
    pieces = split(graph)
    intervals = [_Interval(piece, deadline) for piece in pieces.graphs()]
    lower = max((degree_bound(each.piece)[0] for each in intervals), default=Fraction(2))
    queue = [(-each.upper, i) for i, each in enumerate(intervals)]
    with contextlib.suppress(TimeoutError):
        while queue and lower < (worst := intervals[index := queue[0][1]]).upper:
            lower = worst.narrow(lower)
            heapq.heapreplace(queue, (-worst.upper, index))
    upper = max((each.upper for each in intervals), default=lower)
    if upper > SEYMOUR:
        return Bounds(lower, Fraction(SEYMOUR), None)
    return Bounds(lower, upper, join(graph, upper, pieces, [i.flow_at(upper) for i in intervals]))


class _Interval:
    """The best flow known on one piece, and the searches under way for a better one."""

    def __init__(self, piece: IndexedGraph, deadline: Deadline) -> None:
        self.piece, self.deadline, self.search = piece, deadline, PieceSearch(piece, deadline)
        self.upper = Fraction(SEYMOUR + 1)  # until there is a flow
        self.searches: dict[Fraction, Iterator[Ints | None]] = {}
        self.rounds: Counter[Fraction] = Counter()

    def narrow(self, lower: Fraction) -> Fraction:
        """Run one round of one search. Returns the lower bound, raised if that refuted a k."""
        delays = self._probes(lower)
        self.searches = {k: self.searches.get(k) or self.search.rounds(k) for k in delays}
        k = min(delays, key=lambda k: self.rounds[k] + delays[k])
        self.rounds[k] += 1
        try:
            balances = next(self.searches[k])
        except NoFlowError:
            return candidates_around(self.piece, k)[1]
        if balances is not None:
            self.upper, self.search.balances = k, balances  # first, as time may run out below
            self.upper = tighten(self.piece, lower, k, balances, self.deadline)
        return lower

    def flow_at(self, k: Fraction) -> Ints:
        """A flow at any k from `upper` up."""
        return route(self.piece, k, self.search.balances, Deadline())[0]

    def _probes(self, lower: Fraction) -> dict[Fraction, int]:
        """The values of k to try, whole ones first, each with its delay in rounds."""
        wholes = range(math.ceil(lower), math.ceil(self.upper))
        delays = {Fraction(k): delay for delay, k in enumerate(wholes)}
        for share, delay in _PROBES if self.upper <= SEYMOUR else ():
            k = candidates_around(self.piece, lower + share * (self.upper - lower))[0]
            delays.setdefault(max(k, lower), len(wholes) + delay)
        return delays

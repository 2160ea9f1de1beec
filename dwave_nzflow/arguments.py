"""Checks of the scalar arguments that many calls share. Each error names the argument."""

import contextlib
import copy
import math
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TypeAlias

from .errors import TooLargeError

__all__ = [
    "GRACE_SECONDS",
    "MAX_K",
    "Deadline",
    "Ratio",
    "check_circular_k",
    "check_integer",
    "check_k",
    "check_positive",
    "check_seed",
]

#: Keeps the sum of the values at a vertex within 64 bits.
MAX_K = 10**12
#: No graph within our limits on size has a circular flow number with a larger denominator.
MAX_DENOMINATOR = 5 * 10**6

#: Building a model may overrun a time limit by this much, so that even a short one gives a read.
GRACE_SECONDS = 0.3

#: k = p/q in lowest terms, as an int if q is 1. Either way ``k.numerator`` is the modulus, and
#: ``k.denominator`` is the least value that an edge may carry.
Ratio: TypeAlias = int | Fraction


_current: "ContextVar[Deadline]" = ContextVar("deadline")


def check_integer(name: str, value: object, minimum: int) -> int:
    """Return `value` as an int of at least `minimum`. NumPy integers pass; booleans do not."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if int(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {value}")
    return int(value)


def check_k(k: object, reason: str) -> int:
    """Return the modulus as an int, for a call that takes no fraction and gives this reason."""
    if isinstance(k, float | bool):
        return check_integer("k", k, 2)
    ratio = check_circular_k(k)
    if not isinstance(ratio, int):
        raise TypeError(f"k must be an integer here, not {ratio}: {reason}")
    return ratio


def check_circular_k(k: object) -> Ratio:
    """Return k as an int if it is whole, and otherwise as a Fraction."""
    if isinstance(k, bool) or not isinstance(k, Rational):
        raise TypeError(f"k must be an integer or a Fraction, not {k!r}{_exact_spelling(k)}")
    p, q = int(k.numerator), int(k.denominator)
    if q > MAX_DENOMINATOR:
        raise TooLargeError(f"the denominator of k must be at most {MAX_DENOMINATOR:,}")
    if p > MAX_K:
        raise TooLargeError(f"{'k' if q == 1 else 'the numerator of k'} must be at most {MAX_K:,}")
    if p < 2 * q:
        raise ValueError(f"k must be at least 2, not {k}")
    return p if q == 1 else Fraction(p, q)


def _exact_spelling(k: object) -> str:
    """Advice on what to write in place of a float."""
    if isinstance(k, bool) or not isinstance(k, Real | Decimal) or not math.isfinite(k):
        return ""
    near = Fraction(float(k)).limit_denominator(100)
    return f"; use {near.numerator if near.denominator == 1 else repr(near)}"


def check_seed(seed: object, name: str = "seed") -> int | None:
    """Return a seed as a non-negative int, or None for none."""
    return None if seed is None else check_integer(name, seed, 0)


def check_positive(name: str, value: object) -> float:
    """Return `value` as a positive, finite float."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")
    return float(value)


class Deadline:
    """A limit of `seconds` from now, which long computations poll. None means no limit."""

    #: The pauses so far, the number under way, and since when there has been one.
    _paused_seconds, _pauses, _paused_since = 0.0, 0, 0.0
    _lock = threading.Lock()

    def __init__(self, seconds: float | None = None, name: str = "time_limit") -> None:
        self.seconds = math.inf if seconds is None else check_positive(name, seconds)
        self._end = self._clock() + self.seconds

    @property
    def is_set(self) -> bool:
        """Whether there is a limit at all."""
        return self.seconds < math.inf

    @property
    def remaining(self) -> float:
        """Seconds left, or 0."""
        return max(0.0, self._end - self._clock())

    def check(self, *, needed: float = 0) -> None:
        """Raise TimeoutError if the time is up, or if no more than `needed` seconds are left."""
        if self.remaining <= needed:
            raise TimeoutError(f"the time limit of {self.seconds:g} s ran out")

    def extended(self, seconds: float) -> "Deadline":
        """Return a limit that ends this many seconds later, but still states this one's length."""
        later = copy.copy(self)
        later._end += seconds
        return later

    def or_current(self) -> "Deadline":
        """Return this limit or the `current` one, whichever ends sooner."""
        return min(self, self.current(), key=lambda each: each.remaining)

    @contextlib.contextmanager
    def applied(self) -> Iterator[None]:
        """Make this the `current` limit while the block runs, unless that one ends sooner."""
        token = _current.set(self.or_current())
        try:
            yield
        finally:
            _current.reset(token)

    @staticmethod
    def current() -> "Deadline":
        """Return the limit of the public call in progress.

        Rewriting a graph and building a model poll this, so that it need not be passed to them.
        """
        return _current.get(None) or Deadline()

    @classmethod
    @contextlib.contextmanager
    def paused(cls) -> Iterator[None]:
        """Stop the clock of every limit, for work that is done once and belongs to no one graph.

        Pauses that overlap, as those of several threads do, count once.
        """
        with cls._lock:
            if not cls._pauses:
                cls._paused_since = time.monotonic()
            cls._pauses += 1
        try:
            yield
        finally:
            with cls._lock:
                cls._pauses -= 1
                if not cls._pauses:
                    cls._paused_seconds += time.monotonic() - cls._paused_since

    def _clock(self) -> float:
        with self._lock:
            return (self._paused_since if self._pauses else time.monotonic()) - self._paused_seconds

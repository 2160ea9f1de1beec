"""Checks of the scalar arguments that many calls share. Each error names the argument."""

import math
import time
from numbers import Integral, Real

from .errors import TooLargeError

__all__ = ["MAX_K", "Deadline", "check_integer", "check_k", "check_positive", "check_seed"]

#: Keeps the sum of the values at a vertex within 64 bits.
MAX_K = 10**12


def check_integer(name: str, value: object, minimum: int) -> int:
    """Return `value` as an int of at least `minimum`. NumPy integers pass; booleans do not."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if int(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {value}")
    return int(value)


def check_k(k: object) -> int:
    """Return the modulus as an int."""
    modulus = check_integer("k", k, 2)
    if modulus > MAX_K:
        raise TooLargeError(f"k must be at most {MAX_K:,}")
    return modulus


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

    def __init__(self, seconds: float | None = None, name: str = "time_limit") -> None:
        self.seconds = math.inf if seconds is None else check_positive(name, seconds)
        self._end = time.monotonic() + self.seconds

    @property
    def remaining(self) -> float:
        """Seconds left, or 0."""
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        """Raise TimeoutError if the time is up."""
        if not self.remaining:
            raise TimeoutError(f"the time limit of {self.seconds:g} s ran out")

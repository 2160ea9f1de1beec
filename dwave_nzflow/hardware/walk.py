"""The schedule of a walk: reverse anneals, each of which starts where the last one ended.

docs/walk.md gives the reasons.
"""

import math
from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

from .. import fitted
from ..arguments import check_positive

__all__ = [
    "Window",
    "check_window",
    "shifted",
    "walk_arguments",
    "window_at",
    "window_of",
]

#: The values of s between which defects move, and few are born. A smaller s is hotter.
Window: TypeAlias = tuple[float, float]

#: The microseconds in which a read drops from s = 1 to its window, and in which it returns.
_DROP, _RETURN = 1.0, 10.0
#: Beyond these every dynamics has long since melted or frozen.
_HOTTEST, _COLDEST = 0.1, 0.8


def check_window(window: object) -> Window:
    """Return a caller's window as two floats."""
    try:
        first, last = window  # type: ignore[misc]
    except (TypeError, ValueError):
        raise TypeError(f"walk_window must be a pair (s0, s1), not {window!r}") from None
    s0, s1 = (check_positive("each end of walk_window", s) for s in (first, last))  # type: ignore[has-type]
    if not s0 <= s1 < 1:
        raise ValueError(f"walk_window must have 0 < s0 ≤ s1 < 1, not ({s0:g}, {s1:g})")
    return s0, s1


def window_at(start: float) -> Window:
    """A window of the usual width."""
    return shifted((0, fitted.WINDOW_WIDTH), start)


def shifted(window: Window, shift: float) -> Window:
    """The window so much colder, as far as that makes sense."""
    s0, s1 = window
    start = min(max(s0 + shift, _HOTTEST), _COLDEST)
    return round(start, 3), round(min(start + s1 - s0, 0.99), 3)


def window_of(arguments: Mapping[str, Any]) -> Window | None:
    """The window in what `walk_arguments` gave; None for the arguments of another kind of run."""
    schedule = arguments.get("anneal_schedule", ())
    if arguments.get("reinitialize_state") is not False or len(schedule) != 4:
        return None
    return schedule[1][1], schedule[2][1]


def walk_arguments(
    properties: Mapping[str, Any], window: Window, length: float, start: Mapping[Hashable, int]
) -> dict[str, Any]:
    """The QPU's arguments for a walk whose reads take `length` µs, within its steepest slope."""
    length = check_positive("annealing_time", length)
    drop = float(max(_DROP, math.ceil(properties.get("annealing_time_range", [0])[0])))
    back = max(drop, min(_RETURN, length // 10))
    if length < drop + back + 1:
        raise ValueError(
            f"annealing_time must be at least {drop + back + 1:g} µs for a walk, not {length:g}"
        )
    return {
        "anneal_schedule": [
            [0.0, 1.0],
            [drop, window[0]],
            [length - back, window[1]],
            [length, 1.0],
        ],
        "initial_state": start,
        "reinitialize_state": False,
        "answer_mode": "raw",  # keeps the reads in order
    }

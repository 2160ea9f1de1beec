"""A line on the terminal that says how a long job is going."""

import contextlib
import math
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterator

__all__ = ["duration", "is_watched", "progress_line"]

#: A job that is shorter than this many seconds shows nothing.
_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


def is_watched() -> bool:
    """Whether this is the user's own process, and its standard error is a terminal."""
    is_worker = multiprocessing.parent_process() is not None
    return sys.stderr is not None and sys.stderr.isatty() and not is_worker


@contextlib.contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Gives the function that redraws the line, if a person is watching. The end erases it."""
    due = time.monotonic() + (_QUIET_SECONDS if is_watched() else math.inf)
    visible = False

    def show(text: str) -> None:
        nonlocal due, visible
        if (now := time.monotonic()) >= due:
            due, visible = now + _REDRAW_SECONDS, True
            _draw(text)

    try:
        yield show
    finally:
        if visible:
            _draw("")


def duration(seconds: float) -> str:
    """In the largest unit of which there are at least two."""
    for unit, length in ("years", 31_557_600), ("days", 86_400), ("hours", 3_600), ("min", 60):
        if seconds >= 2 * length:
            return f"{round(seconds / length):.3g} {unit}"
    return f"{seconds:.3g} s" if seconds < 1 else f"{seconds:.0f} s"


def _draw(text: str) -> None:
    print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)

"""A line on the terminal that says how a long job is going."""

import contextlib
import math
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterator

__all__ = ["progress_line"]

#: A job that is shorter than this many seconds shows nothing.
_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


@contextlib.contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """Gives the function that redraws the line, if a person is watching. The end erases it."""
    is_watched = sys.stderr is not None and sys.stderr.isatty()
    is_worker = multiprocessing.parent_process() is not None
    due = time.monotonic() + (_QUIET_SECONDS if is_watched and not is_worker else math.inf)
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


def _draw(text: str) -> None:
    print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)

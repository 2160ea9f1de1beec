"""A line on the terminal that says how a long job is going."""

import math
import sys
import time
from collections.abc import Callable

__all__ = ["ProgressLine", "duration", "is_watched"]

#: A job that is shorter than this many seconds shows nothing.
_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


def is_watched() -> bool:
    """Whether this is the user's own process, and its standard error is a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        return False
    import multiprocessing  # which a command in a pipe need not wait for

    return multiprocessing.parent_process() is None


class ProgressLine:
    """A line that is redrawn in place, if a person is watching. A block's end erases it."""

    def __init__(self, is_wanted: bool = True) -> None:
        self._due = time.monotonic() + (_QUIET_SECONDS if is_wanted and is_watched() else math.inf)
        self._visible = False

    def __enter__(self) -> Callable[[str], None]:
        return self.show

    def __exit__(self, *_: object) -> None:
        self.clear()

    def show(self, text: str) -> None:
        """Draw the line, unless it is too soon."""
        if (now := time.monotonic()) >= self._due:
            self._due = now + _REDRAW_SECONDS
            self._draw(text)

    def clear(self) -> None:
        """Make way for other text."""
        if self._visible:
            self._draw("")

    def _draw(self, text: str) -> None:
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
        self._visible = bool(text)


def duration(seconds: float) -> str:
    """In the largest unit of which there are at least two."""
    for unit, length in ("years", 31_557_600), ("days", 86_400), ("hours", 3_600), ("min", 60):
        if seconds >= 2 * length:
            return f"{round(seconds / length):.3g} {unit}"
    return f"{seconds:.3g} s" if seconds < 1 else f"{seconds:.0f} s"

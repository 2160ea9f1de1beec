"""What goes to standard error: complaints, warnings, and progress if a person is watching."""

import contextlib
import sys
import time
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from ..catalogue.wording import with_flags
from ..table import printable

if TYPE_CHECKING:
    from ..catalogue.records import Report

__all__ = ["Terminal", "complain"]

_REDRAW_SECONDS = 0.2
#: Past this many different warnings, one more line says that the rest are left out.
_MOST_WARNINGS = 20


def complain(message: str) -> None:
    print(f"nzflow: {printable(message)}", file=sys.stderr)


class Terminal:
    """Standard error during a run. While it is open, Python's warnings go through it too.

    If a person is watching, a last line counts the graphs, and is redrawn in place.
    """

    def __init__(self, quiet: bool) -> None:
        self._watched = sys.stderr.isatty() and not quiet
        self._start = self._drawn = time.monotonic()
        self._done = 0
        self._visible = False
        self._warned: set[str] = set()
        self._exit = contextlib.ExitStack()

    def __enter__(self) -> Self:
        self._exit.enter_context(warnings.catch_warnings())
        warnings.showwarning = lambda message, *_: self._warn(str(message), str(message))
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()
        self._exit.close()

    @contextlib.contextmanager
    def showing(self, report: "Report") -> Iterator[None]:
        """Show a report's messages, make way for the block to print the rest, and count it."""
        for key, warning in report.warnings.items():
            self._warn(key, warning)
        for complaint in report.complaints:
            self.say(complaint)
        if self._visible and sys.stdout.isatty():
            self.clear()
        yield
        self._done += report.tally.total()
        if self._watched and (now := time.monotonic()) > self._drawn + _REDRAW_SECONDS:
            self._draw(f"{self._done:,} graphs, {self._done / (now - self._start):,.1f} a second")
            self._drawn = now

    def say(self, message: str) -> None:
        """Print one line, in the place of the count."""
        self.clear()
        complain(message)

    def _warn(self, key: str, message: str) -> None:
        if key in self._warned or len(self._warned) > _MOST_WARNINGS:
            return
        self._warned.add(key)
        too_many = len(self._warned) > _MOST_WARNINGS
        self.say("further warnings are left out" if too_many else f"warning: {with_flags(message)}")

    def clear(self) -> None:
        """Erase the count."""
        if self._visible:
            self._draw("")

    def _draw(self, text: str) -> None:
        print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
        self._visible = bool(text)

"""What goes to standard error: complaints, warnings, and progress if a person is watching."""

import contextlib
import sys
import time
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from ..catalogue.wording import with_flags
from ..progress import ProgressLine
from ..table import printable

if TYPE_CHECKING:
    from ..catalogue.records import Report

__all__ = ["Terminal", "complain"]

#: Past this many different warnings, one more line says that the rest are left out.
_MOST_WARNINGS = 20


def complain(message: str) -> None:
    print(f"nzflow: {printable(message)}", file=sys.stderr)


class Terminal:
    """Standard error during a run. If a person is watching, a last line counts the graphs."""

    def __init__(self, quiet: bool) -> None:
        self.count, self._shares_screen = ProgressLine(not quiet), sys.stdout.isatty()
        self._start, self._done = time.perf_counter(), 0
        self._warned: set[str] = set()

    @contextlib.contextmanager
    def opened(self) -> Iterator[Self]:
        """Python's warnings go through it too."""
        with self.count, warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: self._warn(str(message), str(message))
            yield self

    @contextlib.contextmanager
    def showing(self, report: "Report") -> Iterator[None]:
        """Show a report's messages, make way for the block to print the rest, and count it."""
        for key, warning in report.warnings.items():
            self._warn(key, warning)
        for complaint in report.complaints:
            self.say(complaint)
        if self._shares_screen:
            self.count.clear()
        yield
        self._done += report.tally.total()
        rate = self._done / (time.perf_counter() - self._start)
        self.count.show(f"{self._done:,} graphs, {rate:,.1f} a second")

    def say(self, message: str) -> None:
        """Print one line, in the place of the count."""
        self.count.clear()
        complain(message)

    def _warn(self, key: str, message: str) -> None:
        if key in self._warned or len(self._warned) > _MOST_WARNINGS:
            return
        self._warned.add(key)
        too_many = len(self._warned) > _MOST_WARNINGS
        self.say("further warnings are left out" if too_many else f"warning: {with_flags(message)}")

"""What goes to standard error: complaints, and progress if a person is watching."""

import sys
import time

from ..table import printable

__all__ = ["Progress", "complain"]


def complain(message: str) -> None:
    print(f"nzflow: {printable(message)}", file=sys.stderr)


class Progress:
    """A line that counts graphs, redrawn in place. Silent unless standard error is a terminal."""

    def __init__(self) -> None:
        self._watched = sys.stderr.isatty()
        self._start = self._drawn = time.monotonic()
        self._done = 0
        self._visible = False

    def advance(self) -> None:
        self._done += 1
        if self._watched and (now := time.monotonic()) > self._drawn + 0.2:
            rate = self._done / (now - self._start)
            print(
                f"\r\x1b[K{self._done:,} graphs, {rate:,.1f} a second",
                end="",
                file=sys.stderr,
                flush=True,
            )
            self._drawn, self._visible = now, True

    def clear(self) -> None:
        """Make way for other output on the terminal."""
        if self._visible:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._visible = False

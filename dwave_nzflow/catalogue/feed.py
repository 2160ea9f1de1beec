"""Input read ahead in a thread of its own, so that a slow pipe never holds up finished results."""

import threading
from collections.abc import Iterable
from typing import NamedTuple, Self

from .inputs import Item

__all__ = ["Batch", "Feed"]

#: However quick the graphs are, a batch has no more than this many, which bounds the memory.
_MOST_GRAPHS = 20_000


class Batch(NamedTuple):
    """Consecutive items, and about how many graphs they hold."""

    items: list[Item]
    graphs: int


class Feed:
    """Gathers items into one batch at a time, while it is open as a context manager.

    Attributes
    ----------
    size : int
        The most graphs in a batch. It starts at 1, since nothing is known yet of their cost.
    """

    def __init__(self, items: Iterable[Item]) -> None:
        self.size = 1
        self._source = items
        self._items: list[Item] = []
        self._graphs = 0
        self._reading = True
        self._error: BaseException | None = None
        self._changed = threading.Condition()

    def __enter__(self) -> Self:
        threading.Thread(target=self._read, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    @property
    def ended(self) -> bool:
        """Whether the last item has been taken."""
        return not self._reading and not self._items

    def aim_at(self, size: int) -> None:
        """Make later batches hold this many graphs, within limits."""
        with self._changed:
            self.size = max(1, min(size, _MOST_GRAPHS))
            self._changed.notify_all()

    def take(self, timeout: float) -> Batch | None:
        """The items read so far, or None if there are none within `timeout` seconds."""
        with self._changed:
            self._changed.wait_for(lambda: self._items or not self._reading, timeout)
            batch = Batch(self._items, self._graphs) if self._items else None
            self._items, self._graphs = [], 0
            self._changed.notify_all()
        return batch

    def check(self) -> None:
        """Raise the error that ended the reading, if one did."""
        if self._error:
            raise self._error

    def _read(self) -> None:
        try:
            for item in self._source:
                with self._changed:
                    self._changed.wait_for(lambda: self._graphs < self.size or not self._reading)
                    if not self._reading:
                        return
                    self._items.append(item)
                    self._graphs += 1
                    self._changed.notify_all()
        except BaseException as error:
            self._error = error
        finally:
            self._stop()

    def _stop(self) -> None:
        with self._changed:
            self._reading = False
            self._changed.notify_all()

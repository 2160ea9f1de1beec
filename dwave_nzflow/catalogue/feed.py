"""Input read ahead in a thread of its own, so that a slow pipe never holds up finished results."""

import contextlib
import queue
import threading
from collections.abc import Iterable
from typing import Self

from ..formats.entry import Page
from .inputs import Item, cut

__all__ = ["Feed"]

#: However quick the graphs are, a batch has no more than this many, which bounds the memory.
_MOST_GRAPHS = 20_000


class Feed:
    """A context that gathers items a batch at a time. On exit it raises any error in reading."""

    def __init__(self, items: Iterable[Item]) -> None:
        self.size = 1  #: the most graphs in a batch; nothing is known yet of their cost
        # We wait on this alone: Ctrl-C can leave a Condition or a Future with its lock in disorder.
        self._source, self._events = items, queue.SimpleQueue[None]()
        self._items: list[Item] = []
        self._graphs = 0
        self._reading = True
        self._error: BaseException | None = None
        self._changed = threading.Condition()

    def __enter__(self) -> Self:
        threading.Thread(target=self._read, daemon=True).start()
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self._stop()
        if self._error and kind is None:
            raise self._error

    @property
    def ended(self) -> bool:
        """Whether the last item has been taken."""
        return not self._reading and not self._items

    def wait(self) -> None:
        """Until there is a new batch, the input ends, `wake` is called, or half a second passes."""
        with contextlib.suppress(queue.Empty):
            self._events.get(timeout=0.5)

    def wake(self, *_: object) -> None:
        self._events.put(None)

    def aim_at(self, size: int) -> None:
        """Make later batches hold this many graphs, within limits."""
        with self._changed:
            self.size = max(1, min(size, _MOST_GRAPHS))
            self._changed.notify_all()

    def take(self) -> tuple[list[Item], int] | None:
        """The items read so far and about how many graphs they hold, or None if there are none."""
        with self._changed:
            batch = (self._items, self._graphs) if self._items else None
            self._items, self._graphs = [], 0
            self._changed.notify_all()
        return batch

    def _read(self) -> None:
        try:
            for item in self._source:
                rest: Item | None = item
                while rest:
                    with self._changed:
                        self._changed.wait_for(
                            lambda: self._graphs < self.size or not self._reading
                        )
                        if not self._reading:
                            return
                        rest = self._add(rest)
        except BaseException as error:
            self._error = error
        finally:
            self._stop()
            self.wake()

    def _add(self, item: Item) -> Page | None:
        """Put as much of an item into the batch as fits, and return the rest."""
        rest, graphs = None, 1
        if isinstance(item, Page):
            item, rest = cut(item, self.size - self._graphs)
            graphs = item.data.count(b"\n")
        if not self._items:
            self.wake()
        self._items.append(item)
        self._graphs += graphs
        return rest

    def _stop(self) -> None:
        with self._changed:
            self._reading = False
            self._changed.notify_all()

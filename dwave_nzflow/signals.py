"""SIGTERM and SIGHUP, heard as Ctrl-C is while something that was paid for could be lost."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator

__all__ = ["ENDINGS", "Terminated", "handled", "interruption", "raise_interruption"]

#: What a batch scheduler sends, and a terminal that closes. Windows has no SIGHUP.
ENDINGS = tuple(getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))


class Terminated(KeyboardInterrupt):
    """One of `ENDINGS` came. Its argument is the signal's number."""

    def __str__(self) -> str:
        return f"ended by {signal.Signals(self.args[0]).name}"


def interruption(number: int) -> KeyboardInterrupt:
    """The exception that stands for a signal."""
    return KeyboardInterrupt() if number == signal.SIGINT else Terminated(number)


def raise_interruption(number: int, _: object) -> None:
    """A handler. A second ending is ignored, since a terminal and its shell each send one."""
    for each in ENDINGS:
        if signal.getsignal(each) is raise_interruption:
            signal.signal(each, _ignore)
    raise interruption(number)


def _ignore(*_: object) -> None:
    pass


@contextlib.contextmanager
def handled(
    numbers: tuple[int, ...],
    handler: Callable[..., None] | signal.Handlers,
    only_default: bool = False,
) -> Iterator[None]:
    """Give these signals a handler, or with `only_default` those that would end the process.

    Only the main thread can have one, and Dask's workers use others.
    """
    if threading.current_thread() is not threading.main_thread():
        numbers = ()
    chosen = (n for n in numbers if not only_default or signal.getsignal(n) is signal.SIG_DFL)
    previous = {number: signal.signal(number, handler) for number in chosen}
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)

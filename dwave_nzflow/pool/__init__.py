"""Workers that run calls, as both a catalogue and a single count see them."""

from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any

__all__ = ["Workers"]


class Workers:
    """Any executor. Each method raises `BrokenExecutor` if it can no longer run calls."""

    size = 1  #: how many calls run at once, if that is known

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """Start a call."""
        return self._executor.submit(function, *arguments)

    def result(self, future: Future[Any]) -> Any:
        """What a finished call returned."""
        return future.result()

    def interrupt(self) -> None:
        """Pass Ctrl-C on to the calls in hand, where that is possible."""

    def check(self) -> None:
        """Make sure that the calls in hand can still finish. Most executors fail them if not."""

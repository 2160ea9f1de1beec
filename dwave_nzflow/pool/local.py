"""Worker processes on this machine."""

import concurrent.futures
import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from multiprocessing.process import BaseProcess

from ..signals import ENDINGS, handled
from . import Workers

__all__ = ["local_workers"]


class _Processes(Workers):
    """`Workers` on this machine."""

    def __init__(
        self, executor: concurrent.futures.Executor, size: int, others: set[BaseProcess]
    ) -> None:
        super().__init__(executor)
        self.size, self._others = size, others

    @property
    def workers(self) -> set[BaseProcess]:
        return set(multiprocessing.active_children()) - self._others

    def interrupt(self) -> None:
        for worker in self.workers if sys.platform != "win32" else ():  # its console tells them
            os.kill(worker.pid or 0, signal.SIGINT)


@contextlib.contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Processes that leave signals to this one, and end with it however it ends."""
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with concurrent.futures.ProcessPoolExecutor(count, context, _follow_parent) as executor:
        # Start them all now, while they inherit that these signals are ignored. A scheduler sends
        # its own to every process, and a worker that it killed would lose what it had paid for.
        with handled((signal.SIGINT, *ENDINGS), signal.SIG_IGN):
            for _ in range(count):
                executor.submit(int)
        pool = _Processes(executor, count, others)
        try:
            yield pool
        except BaseException as error:
            # Or the exit may wait for ever to send a call to workers that are gone.
            executor._call_queue.cancel_join_thread()  # type: ignore[attr-defined]
            for worker in pool.workers:
                worker.kill()
            if isinstance(error, BrokenExecutor):
                raise BrokenExecutor("a worker died, perhaps for want of memory") from None
            raise


def _follow_parent() -> None:
    def wait_and_exit() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait_and_exit, daemon=True).start()

"""An ordered, lazy map over any `concurrent.futures.Executor`: local processes, or Dask."""

import contextlib
import itertools
import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from typing import NamedTuple, TypeVar

__all__ = ["Workers", "dask_workers", "local_workers"]

_In = TypeVar("_In")
_Out = TypeVar("_Out")

#: Items travel in batches of about this many seconds' work, and at most this many.
_BATCH_SECONDS = 0.2
_BATCH_ITEMS = 200


class Workers(NamedTuple):
    """An executor, and how many calls it runs at once."""

    executor: Executor
    size: int

    def map(self, function: Callable[[_In], _Out], items: Iterable[_In]) -> Iterator[_Out]:
        """Like the built-in, with only a few batches a worker in memory at a time."""
        waiting = iter(items)
        running: deque[Future[tuple[list[_Out], float]]] = deque()
        size = 1
        while True:
            if batch := list(itertools.islice(waiting, size)):
                running.append(self.executor.submit(_run_batch, function, batch))
            elif not running:
                return
            if not batch or len(running) >= 4 * self.size or running[0].done():
                results, seconds = running.popleft().result()
                fitting = int(_BATCH_SECONDS * len(results) / max(seconds, 1e-6))
                size = max(1, min(fitting, 2 * size, _BATCH_ITEMS))
                yield from results


def _run_batch(function: Callable[[_In], _Out], batch: list[_In]) -> tuple[list[_Out], float]:
    start = time.perf_counter()
    return [function(item) for item in batch], time.perf_counter() - start


@contextlib.contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Processes that leave Ctrl-C to this one, and end with it however it ends."""
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent) as pool:
        # Start them all now, while they inherit that Ctrl-C is ignored.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            for _ in range(count):
                pool.submit(int)
        finally:
            signal.signal(signal.SIGINT, handler)
        try:
            yield Workers(pool, count)
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def _follow_parent() -> None:
    def wait_and_exit() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait_and_exit, daemon=True).start()


@contextlib.contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    """The workers of a running Dask scheduler, which must have this package installed."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs Dask: install the extra, dwave-nzflow[dask]") from None
    with Client(address, timeout=10, set_as_default=False) as client:
        yield Workers(client.get_executor(pure=False), max(1, sum(client.nthreads().values())))

"""Share a stream of items among workers, and get the results back in order."""

import concurrent.futures
import contextlib
import multiprocessing
import os
import queue
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from multiprocessing.process import BaseProcess
from typing import Any

from ..pool import Workers
from ..signals import ENDINGS, handled
from .feed import Feed
from .inputs import Item
from .records import Report
from .tasks import Task

__all__ = ["POLL_SECONDS", "Pool", "local_workers", "run_batch", "share"]

#: Graphs travel in batches of about this many seconds' work.
_BATCH_SECONDS = 0.2
#: So many batches wait for each worker, so that one slow batch does not idle the others.
_BATCHES_A_WORKER = 4
#: While nothing happens, the workers are checked this often, in seconds.
POLL_SECONDS = 0.5


class Pool(Workers):
    """Workers whose number is known."""

    #: How many calls run at once.
    size: int

    def interrupt(self) -> None:
        """Pass Ctrl-C on to the calls in hand, where that is possible."""


def share(pool: Pool, task: Task, items: Iterable[Item]) -> Generator[Report, None, None]:
    """The task's reports on the items, in order, with only a few batches a worker in memory."""
    running: deque[tuple[Future[Any], int]] = deque()
    # We wait on this alone: Ctrl-C can leave a Condition or a Future with its lock in disorder.
    events: queue.SimpleQueue[None] = queue.SimpleQueue()

    def wake(*_: object) -> None:
        events.put(None)

    with Feed(items, wake) as feed:
        while running or not feed.ended:
            pool.check()
            if running and running[0][0].done():
                future, graphs = running.popleft()
                reports, seconds = pool.result(future)
                feed.aim_at(min(int(graphs * _BATCH_SECONDS / seconds), 2 * feed.size))
                yield from reports
            elif len(running) < _BATCHES_A_WORKER * pool.size and (batch := feed.take()):
                taken, graphs = batch
                future = pool.submit(run_batch, task, taken)
                future.add_done_callback(wake)
                running.append((future, graphs))
            else:
                with contextlib.suppress(queue.Empty):
                    events.get(timeout=POLL_SECONDS)
        feed.check()


def run_batch(task: Task, items: list[Item]) -> tuple[list[Report], float]:
    """What a worker does. Returns the reports and the seconds taken."""
    sys.set_int_max_str_digits(0)  # counts run to thousands of digits
    start = time.perf_counter()
    with _caught_warnings() as caught:
        reports = [report for item in items for report in task(item)]
    reports.append(Report(warnings={str(each.message): str(each.message) for each in caught}))
    return reports, max(time.perf_counter() - start, 1e-6)


def _caught_warnings() -> contextlib.AbstractContextManager[list[warnings.WarningMessage]]:
    """Python can catch warnings safely in one thread only. Dask's threads log theirs instead."""
    if threading.current_thread() is threading.main_thread():
        return warnings.catch_warnings(record=True)
    return contextlib.nullcontext([])


class _Processes(Pool):
    """A `Pool` on this machine."""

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
def local_workers(count: int) -> Iterator[Pool]:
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

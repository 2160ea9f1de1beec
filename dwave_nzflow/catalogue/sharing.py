"""Share a stream of items among workers, and get the results back in order."""

import contextlib
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import BrokenExecutor, Future
from typing import Any

from ..formats.entry import singles
from ..pool import Workers
from ..signals import ENDINGS, handled, interruption
from .feed import Feed
from .inputs import Item, Retried, Single
from .records import Examined, Report, place, unfinished
from .tasks import Task

__all__ = ["share", "share_paid"]

#: Graphs travel in batches of about this many seconds' work.
_BATCH_SECONDS = 0.2
#: So many batches wait for each worker, so that one slow batch does not idle the others.
_BATCHES_A_WORKER = 4


def share(pool: Workers, task: Task, items: Iterable[Item]) -> Generator[Report, None, None]:
    """The task's reports on the items, in order, with only a few batches a worker in memory."""
    running: deque[tuple[Future[Any], int]] = deque()
    with Feed(items) as feed:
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
                future.add_done_callback(feed.wake)
                running.append((future, graphs))
            else:
                feed.wait()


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


def share_paid(pool: Workers, task: Task, items: Iterable[Item]) -> Generator[Report, None, None]:
    """As `share`, for workers who pay: each has one graph at a time, and none waits in a queue.

    After an error or a signal no more are started, and every graph in hand still gets its record.
    """
    running: deque[tuple[Future[Any], Item]] = deque()
    interrupts: list[int] = []

    def on_interrupt(number: int, _: object) -> None:
        if interrupts and number == signal.SIGINT:  # the second time, the user has had enough
            raise KeyboardInterrupt
        interrupts.append(number)
        pool.interrupt()
        feed.wake()

    with Feed(singles(items)) as feed, handled(_heeded(), on_interrupt):
        halted = False
        while running or not (feed.ended or halted or interrupts):
            done = [_reports(pool, *call) for call in running if call[0].done()]
            halted |= any(report.halt for reports in done for report in reports)
            if running and running[0][0].done():
                yield from _reports(pool, *running.popleft())
                continue
            try:
                is_free = not (halted or interrupts) and len(running) < pool.size
                if is_free and (batch := feed.take()):
                    (graph,), _ = batch
                    running.append((pool.submit(_run_graph, task, graph), graph))
                    running[-1][0].add_done_callback(feed.wake)
                else:
                    feed.wait()
                    pool.check()
            except BrokenExecutor:
                yield from (report for call in running for report in _reports(pool, *call))
                raise
    if interrupts:
        raise interruption(interrupts[0])


def _heeded() -> tuple[int, ...]:
    """Ctrl-C, and the endings that we were not told to ignore, as by ``nohup``."""
    return signal.SIGINT, *(n for n in ENDINGS if signal.getsignal(n) is not signal.SIG_IGN)


def _reports(pool: Workers, future: Future[Any], graph: Any) -> list[Report]:
    """The reports of a call that has finished, or else a record that says how it was lost."""
    reason = "its worker was lost"
    try:
        if future.done():
            return list(pool.result(future))
    except Exception as error:
        reason = str(error) or reason
    return [_cut_off(graph, reason, BrokenExecutor("stopped, since a worker failed"))]


def _run_graph(task: Task, graph: Single) -> list[Report]:
    """What a worker does. Only here does it heed Ctrl-C, and only once."""

    def on_interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        raise KeyboardInterrupt

    try:
        with handled((signal.SIGINT,), on_interrupt):
            return run_batch(task, [graph])[0]
    except KeyboardInterrupt:
        return [_cut_off(graph, "interrupted", KeyboardInterrupt())]


def _cut_off(graph: Single, reason: str, halt: BaseException) -> Report:
    paid = {"paid": graph.paid} if isinstance(graph, Retried) else {}
    return Examined(place(graph) | unfinished(reason, halt) | paid, {}).report()

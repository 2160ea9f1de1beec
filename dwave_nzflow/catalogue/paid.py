"""Share graphs among workers who pay for each, so that an error loses nothing that was paid for.

A worker has one graph at a time, and none waits in a queue. After an error or Ctrl-C no more are
started, and every graph in hand still gets its record.
"""

import contextlib
import queue
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from typing import Any

from .feed import Feed
from .inputs import Item, Single, singles
from .records import Report, place, unfinished
from .tasks import Task
from .workers import POLL_SECONDS, Pool, run_batch

__all__ = ["share_paid"]


def share_paid(pool: Pool, task: Task, items: Iterable[Item]) -> Generator[Report, None, None]:
    """The task's reports in order. The first that has a `halt` is among the last."""
    running: deque[tuple[Future[Any], Item]] = deque()
    events: queue.SimpleQueue[None] = queue.SimpleQueue()
    interrupts: list[None] = []

    def wake(*_: object) -> None:
        events.put(None)

    def on_interrupt(*_: object) -> None:
        if interrupts:  # the second time, the user has had enough
            raise KeyboardInterrupt
        interrupts.append(None)
        pool.interrupt()
        wake()

    graphs = (single for item in items for single in singles(item))
    with Feed(graphs, wake) as feed, _on_ctrl_c(on_interrupt):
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
                    running[-1][0].add_done_callback(wake)
                else:
                    with contextlib.suppress(queue.Empty):
                        events.get(timeout=POLL_SECONDS)
                    pool.check()
            except BrokenExecutor:
                yield from (report for call in running for report in _reports(pool, *call))
                raise
        feed.check()
    if interrupts:
        raise KeyboardInterrupt


def _reports(pool: Pool, future: Future[Any], graph: Any) -> list[Report]:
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
        with _on_ctrl_c(on_interrupt):
            return run_batch(task, [graph])[0]
    except KeyboardInterrupt:
        return [_cut_off(graph, "interrupted", KeyboardInterrupt())]


def _cut_off(graph: Single, reason: str, halt: BaseException) -> Report:
    report = Report.of([place(graph) | unfinished(reason)])
    report.halt = halt
    return report


@contextlib.contextmanager
def _on_ctrl_c(handler: Callable[..., None]) -> Iterator[None]:
    """Only the main thread can have a handler, and Dask's workers use others."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)

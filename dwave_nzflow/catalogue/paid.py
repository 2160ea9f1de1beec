"""Share graphs among workers who pay for each, so that an error loses nothing that was paid for.

A worker has one graph at a time, and none waits in a queue. After an error or a signal no more are
started, and every graph in hand still gets its record.
"""

import contextlib
import queue
import signal
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import BrokenExecutor, Future
from typing import Any

from ..signals import ENDINGS, handled, interruption
from .feed import Feed
from .inputs import Item, Retried, Single, singles
from .records import Report, place, unfinished
from .tasks import Task
from .workers import POLL_SECONDS, Pool, run_batch

__all__ = ["share_paid"]


def share_paid(pool: Pool, task: Task, items: Iterable[Item]) -> Generator[Report, None, None]:
    """The task's reports in order. The first that has a `halt` is among the last."""
    running: deque[tuple[Future[Any], Item]] = deque()
    events: queue.SimpleQueue[None] = queue.SimpleQueue()
    interrupts: list[int] = []

    def wake(*_: object) -> None:
        events.put(None)

    def on_interrupt(number: int, _: object) -> None:
        if interrupts and number == signal.SIGINT:  # the second time, the user has had enough
            raise KeyboardInterrupt
        interrupts.append(number)
        pool.interrupt()
        wake()

    graphs = (single for item in items for single in singles(item))
    with Feed(graphs, wake) as feed, handled(_heeded(), on_interrupt):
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
        raise interruption(interrupts[0])


def _heeded() -> tuple[int, ...]:
    """Ctrl-C, and the endings that we were not told to ignore, as by ``nohup``."""
    return signal.SIGINT, *(n for n in ENDINGS if signal.getsignal(n) is not signal.SIG_IGN)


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
        with handled((signal.SIGINT,), on_interrupt):
            return run_batch(task, [graph])[0]
    except KeyboardInterrupt:
        return [_cut_off(graph, "interrupted", KeyboardInterrupt())]


def _cut_off(graph: Single, reason: str, halt: BaseException) -> Report:
    paid = {"paid": graph.paid} if isinstance(graph, Retried) else {}
    report = Report.of([place(graph) | unfinished(reason) | paid])
    report.halt = halt
    return report

"""The jobs of one route, done here or by workers, with a line that says how far they have got."""

import contextlib
import itertools
import math
import queue
import time
from collections.abc import Callable, Generator
from concurrent.futures import Future
from typing import Any

from ...arguments import Deadline
from ...pool import Workers
from ...progress import duration
from .residues import Lanes
from .slices import JOB_WORK, WORK_A_SECOND, Job, Route, do_job, jobs

__all__ = ["Gauge", "potts_sums"]

#: An executor does not say how many workers it has, so this many jobs wait for them.
_JOBS_IN_HAND = 1_024
_POLL_SECONDS = 0.05


class Gauge:
    """How much of a count is done."""

    def __init__(self, deadline: Deadline, show: Callable[[str], None] | None) -> None:
        self.deadline, self._show = deadline, show
        self.expect(0)

    def expect(self, work: float) -> None:
        """Start the clock. Until some of this work is done, the time left is the estimate's."""
        self._work, self._done = work, 0.0
        self._start, self._seconds = time.monotonic(), work / WORK_A_SECOND

    def add(self, work: float) -> None:
        """Note that this much more is done."""
        self._done += work
        self._seconds = (time.monotonic() - self._start) * self._work / self._done

    def poll(self) -> None:
        """Redraw the line, or raise TimeoutError."""
        self.deadline.check()
        if self._show and self._work:
            left = duration(max(1, self._start + self._seconds - time.monotonic()))
            self._show(f"counting: {self._done / self._work:.1%}, about {left} left")
        elif self._show:
            self._show("planning the count")


def potts_sums(route: Route, lanes: Lanes, workers: Workers | None, gauge: Gauge) -> list[int]:
    """The sum over all slices, in each lane."""
    if workers is None or route.work < 2 * JOB_WORK:
        parts = ((job, do_job(route, lanes, job, gauge.poll)) for job in jobs(route, lanes))
    else:
        parts = _share(route, lanes, workers, gauge)
    totals = [0] * len(lanes.p)
    with contextlib.closing(parts):
        for job, part in parts:
            totals[job.lanes] = map(sum, zip(totals[job.lanes], part, strict=True))
            gauge.add(job.share * route.work)
    return totals


def _share(
    route: Route, lanes: Lanes, workers: Workers, gauge: Gauge
) -> Generator[tuple[Job, list[int]], None, None]:
    """Each job with its result, as they come. However it ends, no job is left waiting."""
    waiting = jobs(route, lanes)
    running: dict[Future[Any], Job] = {}
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    try:
        while True:
            for job in itertools.islice(waiting, _JOBS_IN_HAND - len(running)):
                gauge.poll()
                future = workers.submit(_do_in_time, route, lanes, job, gauge.deadline.remaining)
                running[future] = job
                future.add_done_callback(finished.put)
            if not running:
                return
            gauge.poll()
            workers.check()
            with contextlib.suppress(queue.Empty):
                future = finished.get(timeout=_POLL_SECONDS)
                yield running.pop(future), workers.result(future)
    finally:
        for future in running:
            future.cancel()


def _do_in_time(route: Route, lanes: Lanes, job: Job, seconds: float) -> list[int]:
    """A job that has begun cannot be cancelled. It gives up just after the count does."""
    return do_job(route, lanes, job, Deadline(seconds + 1 if seconds < math.inf else None).check)

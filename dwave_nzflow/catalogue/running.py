"""A task's reports on some inputs, from this process or from workers."""

import contextlib
import dataclasses
import itertools
from collections.abc import Iterator

from ..signals import ENDINGS, handled, raise_interruption
from .exact import Count
from .inputs import Inputs
from .records import Report
from .tasks import Task

__all__ = ["reports_of"]


@contextlib.contextmanager
def reports_of(
    task: Task, inputs: Inputs, jobs: int, scheduler: str | None
) -> Iterator[Iterator[Report]]:
    """Start the workers, if any. No graph is taken until the first report is asked for."""
    if not scheduler and (
        jobs == 1
        or (not isinstance(task, Count) and "-" not in inputs.sources and inputs.holds_one())
    ):
        with handled(ENDINGS if task.paid_solver else (), raise_interruption, only_default=True):
            yield _alone(task, inputs)
        return
    from .paid import share_paid
    from .workers import local_workers, share

    if scheduler:
        from .cluster import dask_workers

        workers = dask_workers(scheduler)
    else:
        workers = local_workers(jobs)
    sharing = share_paid if task.paid_solver else share
    with workers as pool:
        if isinstance(task, Count) and inputs.holds_one():  # they share its slices instead
            yield _alone(dataclasses.replace(task, workers=pool), inputs)
            return
        with contextlib.closing(sharing(pool, task, inputs)) as reports:
            yield reports


def _alone(task: Task, inputs: Inputs) -> Iterator[Report]:
    for report in itertools.chain.from_iterable(map(task, inputs)):
        yield report
        if report.halt:
            return

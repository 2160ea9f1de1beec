"""A task's reports on some inputs, from this process or from workers, and on to their files."""

import contextlib
import dataclasses
import itertools
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator

from ..signals import ENDINGS, handled, raise_interruption
from ..storage import write_atomically
from .inputs import Inputs
from .output.results import ResultFile
from .records import Report, json_line
from .tasks import Task

__all__ = ["reports_of", "stored"]


@contextlib.contextmanager
def reports_of(
    task: Task, inputs: Inputs, jobs: int, scheduler: str | None
) -> Iterator[Iterator[Report]]:
    """Start the workers, if any. No graph is taken until the first report is asked for."""
    may_look = not task.divides_one_graph and "-" not in inputs.sources
    if not scheduler and (jobs == 1 or (may_look and inputs.holds_one())):
        with handled(ENDINGS if task.paid_solver else (), raise_interruption, only_default=True):
            yield _alone(task, inputs)
        return
    from ..pool.local import local_workers
    from .sharing import share, share_paid

    if scheduler:
        from ..pool.cluster import dask_workers
    with dask_workers(scheduler) if scheduler else local_workers(jobs) as pool:
        if task.divides_one_graph and inputs.holds_one():
            yield _alone(dataclasses.replace(task, workers=pool), inputs)
            return
        sharing = share_paid if task.paid_solver else share
        with contextlib.closing(sharing(pool, task, inputs)) as reports:
            yield reports


def _alone(task: Task, inputs: Inputs) -> Iterator[Report]:
    for report in itertools.chain.from_iterable(map(task, inputs)):
        yield report
        if report.halt:
            return


def stored(
    reports: Iterable[Report], task: Task, indexes: Iterator[int], results: ResultFile | None
) -> Iterator[Report]:
    """Each report, once its records are numbered and its files written. Then any halt is raised."""
    halt: BaseException | None = None
    for report in reports:
        if task.export and report.export is not None:
            halt = _export(report, task.export) or halt
        numbered = zip(report.lines, indexes, strict=False)
        report.lines = [f'{{"index":{index},{line[1:]}\n' for line, index in numbered]
        if task.save_samples and report.samples:
            _save_samples(task.save_samples, report)
        if results:
            results.append(report.lines)
        yield report
        halt = halt or report.halt
    if halt:
        raise halt


def _export(report: Report, path: str) -> ValueError | None:
    """Write a report's export. If that fails, return the error to raise once its record is safe.

    An export may have been paid for, so it is then saved in the folder for temporary files.
    """

    def write(to: str) -> None:
        if isinstance(report.export, bytes):
            write_atomically(to, report.export)
        else:
            report.export.save(to)

    try:
        write(path)
    except OSError as error:
        message = f"{path} could not be written: {error.strerror}"
        with contextlib.suppress(OSError):
            spare = os.path.join(tempfile.mkdtemp(prefix="nzflow-"), os.path.basename(path))
            write(spare)
            message += f". It was saved as {spare}"
        return ValueError(message)
    return None


def _save_samples(folder: str, report: Report) -> None:
    """Over no other file. One that cannot be written does not hold up the record with its id."""
    record, paths = json.loads(report.lines[0]), []
    for problem_id, content in report.samples:
        stem = "-".join([str(record["index"]), *re.findall(r"\w+", problem_id or "")])
        names = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        choices = (os.path.join(folder, f"{name}.json") for name in names)
        path = next(choice for choice in choices if not os.path.lexists(choice))
        try:
            write_atomically(path, content)
            paths.append(path)
        except OSError as error:
            report.complaints.append(f"{path} could not be saved: {error.strerror}")
    report.lines = [json_line(record | {"samples": paths}) + "\n"]

"""A task that calls a sampler, and records what it paid for."""

import dataclasses
import os
import tempfile
import traceback
from collections.abc import Mapping, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, ClassVar, Self

import networkx as nx

from .. import runs
from ..errors import explain, is_from_leap
from .inputs import Single
from .records import Record, Report, examine, failure_recorded, unfinished
from .tasks import Task

__all__ = ["Sampled", "cut_off"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Sampled(Task):
    """A task with a ledger for each graph. If Leap fails, the graph's record keeps that ledger."""

    timeout: float | None = None
    embedding_path: str | None = None
    #: The keywords of the task's own, to suggest in place of one that is misspelt.
    other_keywords: ClassVar[Sequence[str]] = ()

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        if folder := options.get("save_samples"):  # fail now, before anything is paid for
            os.makedirs(folder, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        task = super().of(options)
        task.request()
        return task

    @property
    def paid_solver(self) -> Record | None:
        return self.sampler.paid_solver() if self.sampler else None

    def request(self) -> "runs.Request":
        """Return a request with an empty ledger. Raises ValueError if the choices are bad."""
        assert self.sampler
        sampler = self.sampler.sampler()
        return runs.Request.of(sampler, self.choices, self.timeout, self.other_keywords)

    def report(self, single: Single) -> Report:
        ledger = runs.Ledger.from_plain(getattr(single, "paid", ()))
        request = dataclasses.replace(self.request(), ledger=ledger)

        def answer(G: nx.Graph) -> Record:
            record: Record = {"status": "found"}
            try:
                with failure_recorded(record):
                    self.sample(G, request, record)
            except (Exception, KeyboardInterrupt) as error:
                if not self.paid_solver:
                    raise
                record.update(cut_off(error))
            if record.get("unfinished") and (paid := ledger.to_plain()):
                record["paid"] = paid
            return record

        report = examine(single, self.k, answer).report()
        saved = ledger.history if self.save_samples else []
        report.samples = [(run.problem_id, run.to_bytes()) for run in saved]
        return report

    def sample(self, G: nx.Graph, request: "runs.Request", record: Record) -> None:
        """Fill in the record, as far as that is possible before any error."""
        raise NotImplementedError


def cut_off(error: BaseException) -> Record:
    """Fields that also end the run in the user's process, where Leap's errors may not travel."""
    halt: BaseException = RuntimeError(traceback.format_exc())
    if isinstance(error, KeyboardInterrupt):
        halt = type(error)(*error.args)
    elif is_from_leap(error) or isinstance(error, OSError):
        halt = BrokenExecutor("stopped, since Leap failed")
    return unfinished(explain(error), halt)

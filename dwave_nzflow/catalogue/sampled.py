"""A task that calls a sampler, and records what it paid for."""

import dataclasses
import os
import tempfile
import traceback
from collections.abc import Mapping
from concurrent.futures import BrokenExecutor
from typing import Any, Self

import networkx as nx

from .. import sampling
from ..errors import explain, is_from_leap
from .inputs import Single
from .records import Record, Report, examine, failure_recorded, unfinished
from .tasks import Task

__all__ = ["Sampled", "cut_off"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Sampled(Task):
    """If Leap fails, the graph still gets its record."""

    timeout: float | None = None
    embedding_path: str | None = None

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

    def request(self) -> "sampling.Request":
        """A fresh request, with nothing finished. Raises ValueError if the choices are bad."""
        assert self.sampler
        limit = {} if self.timeout is None else {"timeout": self.timeout}
        return sampling.Request.of(sampling.Stack(self.sampler.sampler()), self.choices, **limit)

    def report(self, single: Single) -> Report:
        vouchers = [sampling.Voucher.from_plain(each) for each in getattr(single, "paid", ())]
        request = dataclasses.replace(self.request(), vouchers=vouchers)

        def answer(G: nx.Graph) -> Record:
            record: Record = {"status": "found"}
            try:
                with failure_recorded(record):
                    self.sample(G, request, record)
            except (Exception, KeyboardInterrupt) as error:
                if not self.paid_solver:
                    raise
                record.update(cut_off(error))
                fresh = [run.voucher for run in request.finished if run.voucher]
                if paid := {voucher.key: voucher for voucher in (*vouchers, *fresh)}:
                    record["paid"] = [voucher.to_plain() for voucher in paid.values()]
            return record

        report = examine(single, self.k, answer).report()
        saved = request.finished if self.save_samples else []
        report.samples = [(run.problem_id, sampling.samples_bytes(run)) for run in saved]
        return report

    def sample(self, G: nx.Graph, request: "sampling.Request", record: Record) -> None:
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

"""What the sweeps and the shim share: they state their cost before they submit anything."""

import abc
from collections.abc import Iterable

from ..runs.ledger import Ledger
from ..runs.run import Run
from ..table import plural

__all__ = ["Experiment"]


class Experiment(abc.ABC):
    """Several runs that wait to be submitted.

    An experiment submits every run through its ledger, which pays for each of them only once. So
    calling its ``run`` method again after an error costs only what is missing.
    """

    _ledger: Ledger

    @abc.abstractmethod
    def _planned_runs(self) -> Iterable[Run]:
        """List the runs that the experiment may still need, whether or not they are paid for.

        If it may stop early, all are listed, so that the stated cost is the most that it can be.
        """

    def _unpaid_runs(self) -> list[Run]:
        return [run for run in self._planned_runs() if not self._ledger.is_paid(run)]

    @property
    def submissions(self) -> int:
        return sum(run.submissions for run in self._unpaid_runs())

    @property
    def qpu_access_time(self) -> float | None:
        times = [run.access_time() for run in self._unpaid_runs()]
        return None if None in times else sum(filter(None, times))

    def _workload(self, reads: int | None) -> str:
        """Return the middle of the experiment's ``repr``: what it has still to submit."""
        each = f" of {plural(reads, 'read')}" if reads else ""
        return f"{plural(self.submissions, 'submission')}{each} to make"

    def _price(self, qualifier: str = "") -> str:
        """Return the end of the experiment's ``repr``, which is empty without timing data."""
        time = self.qpu_access_time
        return f", for {qualifier}{time / 1e3:,.0f} ms of QPU time" if time else ""

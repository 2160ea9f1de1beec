"""What the sweeps and the shim share: they state their cost before they submit anything."""

import abc
from collections.abc import Iterable

from ..runs.ledger import Ledger
from ..runs.run import Run

__all__ = ["Experiment"]


class Experiment(abc.ABC):
    """Several runs that wait to be submitted.

    An experiment keeps no account of its own of what has been paid for. Its ``run`` method submits
    every run through the ledger each time, and the ledger pays for each of them only once.
    """

    _ledger: Ledger

    @abc.abstractmethod
    def _planned_runs(self) -> Iterable[Run]:
        """List the runs. One that depends on earlier answers stands at its most expensive."""

    def _unpaid_runs(self) -> list[Run]:
        return [run for run in self._planned_runs() if not self._ledger.is_paid(run)]

    @property
    def submissions(self) -> int:
        return sum(run.submissions for run in self._unpaid_runs())

    @property
    def qpu_access_time(self) -> float | None:
        times = [run.access_time() for run in self._unpaid_runs()]
        return None if None in times else sum(filter(None, times))

    def _price(self, qualifier: str = "") -> str:
        """Return the end of the experiment's ``repr``, which is empty without timing data."""
        time = self.qpu_access_time
        return f", for {qualifier}{time / 1e3:,.0f} ms of QPU time" if time else ""

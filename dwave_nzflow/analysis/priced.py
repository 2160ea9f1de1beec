"""What the sweeps share: they state their cost before they submit anything."""

import abc
from collections.abc import Sequence
from typing import Any

from ..sampling.run import Run

__all__ = ["Priced"]


class Priced(abc.ABC):
    """Some runs that wait to be sent."""

    @abc.abstractmethod
    def _unsent(self) -> Sequence[Run[Any]]:
        """Those that are still to be paid for."""

    @property
    def submissions(self) -> int:
        return sum(run.stack.repeats(run.arguments) for run in self._unsent())

    @property
    def qpu_access_time(self) -> float | None:
        times = [run.access_time() for run in self._unsent()]
        return None if None in times else sum(filter(None, times))

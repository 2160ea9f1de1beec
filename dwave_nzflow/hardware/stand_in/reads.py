"""The reads of one submission to the stand-in, made a few at a time so that it can stop early."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass

import dimod
import numpy as np

from ...encodings.base import Floats
from ...progress import ProgressLine
from .dynamics import Dynamics

__all__ = ["Reads"]

#: A batch has about this many spin updates, so that its setting up costs little beside them.
_UPDATES_IN_BATCH = 5 * 10**6


@dataclass(frozen=True)
class Reads:
    """So many anneals of a problem. They start from `state`, or else from random spins.

    In a walk, each read after the first starts from the one before it.
    """

    dynamics: Dynamics
    ising: dimod.BQM
    fields: tuple[Floats, Floats]
    count: int
    state: Mapping[Hashable, int] | None
    is_walk: bool

    def make(
        self, rng: np.random.Generator, until: Callable[[dimod.SampleSet], bool] | None
    ) -> dimod.SampleSet:
        """All the reads in order, or those up to the first batch that satisfies `until`."""
        size = self.count
        if self.is_walk:
            size = 1
        elif until is not None:
            size = 1 + _UPDATES_IN_BATCH // (1 + len(self.ising) * len(self.fields[0]))
        batches, made = [], 0
        with ProgressLine() as show:
            for batch in self._batches(size, rng):
                batches.append(batch)
                if until is not None and until(batch):
                    break
                made += len(batch)
                show(f"simulated {made:,} of {self.count:,} reads")
        return dimod.concatenate(batches)

    def _batches(self, size: int, rng: np.random.Generator) -> Iterator[dimod.SampleSet]:
        state = self.state
        for made in range(0, self.count, size):
            start = {"initial_states": state, "initial_states_generator": "tile"} if state else {}
            batch = self.dynamics.sample(
                self.ising,
                self.fields,
                num_reads=min(size, self.count - made),
                seed=int(rng.integers(2**31)),
                **start,
            )
            yield batch
            if self.is_walk:
                state = dict(zip(batch.variables, batch.record.sample[0].tolist(), strict=True))

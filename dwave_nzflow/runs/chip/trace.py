"""What the reads of a walk say: when it reached a flow, or else why it did not."""

import bisect
from dataclasses import dataclass, field, replace

import dimod
import numpy as np
from numpy.typing import NDArray

from ... import fitted
from ...encodings.problem import Problem
from ...graphs.indexed import Ints
from ...hardware.walk import Window, shifted
from ...pickling import PickledByName

__all__ = ["Walk", "movement", "trace_walk"]


@dataclass(frozen=True, eq=False)
class Walk(PickledByName):
    """The course of a walk, which is ``FlowSamples.walk``.

    Attributes
    ----------
    window : (float, float)
    defects : array of int, [read, copy]
        How many vertices do not conserve flow, and edges have no valid value. A flow has none.
    movement : float
        How freely defects move from read to read, in the walk's second half: 0 if they stay put,
        and 1 if they are placed anew. One that only rattles between a few vertices gives about 0.6.
    vertices : int
        Those of the graph.
    time_to_flow : float or None
        The QPU access time in microseconds up to the first flow, programming included. It is from
        the QPU's timing, or else from Ocean's estimator. A QPU charges for the later reads too.
    """

    window: Window
    defects: Ints = field(repr=False)
    movement: float
    vertices: int = field(repr=False)
    time_to_flow: float | None = None
    #: If the graph is cut into pieces: the reads that it took to glue a flow, or 0 if none did.
    reads_to_glue: int | None = field(default=None, repr=False)

    @property
    def reads_to_flow(self) -> int | None:
        """The number of reads up to and including the first flow; None if there was none."""
        if self.reads_to_glue is not None:
            return self.reads_to_glue or None
        found = np.flatnonzero((self.defects == 0).any(axis=1))
        return int(found[0]) + 1 if len(found) else None

    @property
    def mean_defects(self) -> float:
        """The mean of `defects` in the walk's second half."""
        return float(self.defects[len(self.defects) // 2 :].mean())

    @property
    def _excess_defects(self) -> float:
        return self.mean_defects - self.vertices / fitted.VERTICES_PER_DEFECT

    @property
    def diagnosis(self) -> str:
        """``"found"``, ``"too cold"``, ``"too hot"``, or else ``"too short"``."""
        if self.reads_to_flow is not None:
            return "found"
        if len(self.defects) > 1 and self.movement < fitted.COLD_MOVEMENT:
            return "too cold"
        is_hot = len(self.defects) > 1 and self._excess_defects > fitted.HOT_EXCESS_DEFECTS
        return "too hot" if is_hot else "too short"

    @property
    def next_window(self) -> Window:
        """The window to try next, which is the same unless this one was too cold or too hot."""
        steps = {
            "too cold": -1 - (self.movement < fitted.FROZEN_MOVEMENT),
            "too hot": 1 + (self._excess_defects > fitted.MOLTEN_EXCESS_DEFECTS),
        }
        step = steps.get(self.diagnosis)
        return shifted(self.window, step * fitted.WINDOW_STEP) if step else self.window

    def advice(self) -> str:
        """Say what a miss showed, and what to try.

        :meta private:
        """
        seen = f"it kept {self.mean_defects:.1f} defects, with a movement of {self.movement:.2f}"
        if self.next_window == self.window:
            return (
                f"The window {self.window} looks right: {seen}. Try a longer walk, or another seed"
            )
        return (
            f"The walk ran {self.diagnosis} in the window {self.window}: {seen}. "
            f"Try walk_window={self.next_window}, or a WalkWindowSweep"
        )


def trace_walk(model: Problem, samples: dimod.SampleSet, window: Window, copies: int) -> Walk:
    """Read a walk from its samples, which hold each copy's reads in order, copy after copy."""
    where = model.defects(samples).repeat(samples.record.num_occurrences, axis=0)
    # If a composite has lost rows, the copies cannot be told apart.
    where = where.reshape(1 if len(where) % copies else copies, -1, where.shape[1])
    walk = Walk(window, where.sum(axis=2).T, movement(where, model.order), model.order)
    if model.piece_counts():
        walk = replace(walk, reads_to_glue=_reads_to_glue(model, samples, len(walk.defects)))
    timing = samples.info.get("timing", {})
    if walk.reads_to_flow and timing.get("qpu_access_time") and timing.get("qpu_sampling_time"):
        spare = timing["qpu_sampling_time"] * (1 - walk.reads_to_flow / len(walk.defects))
        return replace(walk, time_to_flow=float(timing["qpu_access_time"] - spare))
    return walk


def _reads_to_glue(model: Problem, samples: dimod.SampleSet, length: int) -> int:
    """Return how many of a walk's `length` reads it takes to glue a flow, or 0 if none is glued."""
    rows = samples.record.sample.repeat(samples.record.num_occurrences, axis=0)

    def gives_flow(reads: int) -> bool:
        early = rows[np.arange(len(rows)) % length < reads]
        return bool(model.flow_collector()((early, samples.variables)))

    return bisect.bisect_left(range(length + 1), True, lo=1, key=gives_flow) % (length + 1)


def movement(where: NDArray[np.bool_], vertices: int) -> float:
    """Compute `Walk.movement` from the defects ``where[copy, read, site]``, vertices first."""
    late = where[:, max(0, where.shape[1] // 2 - 1) :]
    moved = (late[:, :-1] != late[:, 1:]).sum()
    # Of sites that are defects with the probability p, independent reads change a share 2p(1 − p).
    kinds = [kind for kind in np.split(late, [vertices], axis=2) if kind.size]
    free = sum(2 * kind.mean() * (1 - kind.mean()) * kind[:, 1:].size for kind in kinds)
    return float(min(1, moved / free)) if free else 0.0

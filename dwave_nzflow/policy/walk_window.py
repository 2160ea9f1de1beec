"""The window that a walk gets when the caller gives none."""

import math

import dimod

from .. import fitted
from ..hardware.chip import Chip
from ..hardware.schedule import reference_for
from ..hardware.walk import Window, window_at

__all__ = ["default_window"]


def default_window(ising: dimod.BQM, qubits: int, gap: float, chip: Chip) -> Window:
    """Return the window for a model on this many qubits, whose gap on the chip is `gap`.

    The window is worked out on the schedule of the chip's family, and then carried over to the
    solver's own. A gap above the reference gap does not make it hotter: the couplers, which set how
    fast defects move, are at the end of their range already.
    """
    start = fitted.WINDOW_START.get(chip.family or "", fitted.WINDOW_START["pegasus"])
    start += fitted.WINDOW_SHIFT_FOR_SIZE * math.log(max(1, qubits / fitted.REFERENCE_QUBITS))
    start += fitted.WINDOW_SHIFT_FOR_GAP * math.log(max(1, fitted.REFERENCE_GAP / gap))
    share_with_field = sum(bool(h) for h in ising.linear.values()) / max(1, len(ising))
    start += fitted.WINDOW_SHIFT_FOR_FIELDS * min(1, 2 * share_with_field)
    return window_at(float(chip.schedule.like(reference_for(chip.family), start)))

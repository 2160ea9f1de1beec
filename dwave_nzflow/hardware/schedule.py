"""A solver's own A(s), B(s) and temperature, and where on its s another's anneal is alike."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval

from ..encodings.base import Floats

__all__ = ["PROPERTY", "Schedule", "reference_for", "schedule_of"]

#: The solver property under which `use_schedule` keeps one, as plain data.
PROPERTY = "dwave_nzflow_schedule"
_GHZ_A_MILLIKELVIN = 0.0208366
#: Below this A in GHz every dynamics has frozen, so a fit need not follow it there.
_FROZEN = 0.01
_GRID = np.linspace(0, 1, 1_001)


class Schedule(NamedTuple):
    """H = −A/2·ΣX + B/2·(the problem), in GHz. Polynomials in s have their lowest power first."""

    name: str
    log_A: tuple[float, ...]
    B: tuple[float, ...]
    millikelvin: float

    @classmethod
    def fit(cls, name: str, s: Floats, A: Floats, B: Floats, millikelvin: float) -> "Schedule":
        """The curves through a table."""
        moves = A > _FROZEN
        curves = polyfit(s[moves], np.log(A[moves]), 5), polyfit(s, B, 4, w=1 / B)
        log_A, B_terms = (tuple(curve.tolist()) for curve in curves)
        return cls(name, log_A, B_terms, millikelvin)

    def fields(self, s: Floats) -> tuple[Floats, Floats]:
        """B / 2kT and A / 2kT. Past its last value in the table, a fit of A may not rise again."""
        twice_kT = 2 * _GHZ_A_MILLIKELVIN * self.millikelvin
        log_A = np.interp(s, _GRID, np.minimum.accumulate(polyval(_GRID, self.log_A)))
        return np.asarray(polyval(s, self.B) / twice_kT), np.exp(log_A) / twice_kT

    def like(self, other: "Schedule", s: Any) -> Any:
        """Where this anneal is most like the `other` at s.

        That is midway between the point with the same A / B, which sets how freely defects move,
        and the one with the same B / kT, which sets how many are born.
        """
        if self == other:
            return s
        (B, A), (our_B, our_A) = other.fields(np.asarray(s)), self.fields(_GRID)
        as_free = np.interp(np.log(B / np.maximum(A, 1e-300)), np.log(our_B / our_A), _GRID)
        return (as_free + np.interp(B, our_B, _GRID)) / 2


#: Fitted to D-Wave's published tables, to within 1% for B and 3% for A, with D-Wave's temperatures.
_PUBLISHED = {
    schedule.name: schedule
    for schedule in (
        Schedule(
            "Advantage_system4",
            (2.268, -8.379, 6.626, 7.937, -56.028, 27.232),
            (0.259, 2.446, 5.772),
            15.4,
        ),
        Schedule(
            "Advantage_system6",
            (2.253, -8.714, 10.623, -9.307, -25.118, 7.907),
            (0.232, 2.185, 5.15),
            16.0,
        ),
        Schedule(
            "Advantage2_system1",
            (2.41, -7.274, 6.093, 5.722, -42.367, 20.566),
            (0.555, 4.818, 4.132, 11.389, -6.247),
            20.0,
        ),
        Schedule(
            "Advantage2_system2",
            (2.291, -8.884, 11.418, -12.999, -20.303, 3.273),
            (0.412, 3.938, 9.415),
            16.7,
        ),
        Schedule(
            "Advantage2_system4",
            (2.292, -7.51, 7.007, -2.895, -23.365, 8.856),
            (0.545, 4.417, 8.953),
            18.0,
        ),
    )
}
#: The solvers that D-Wave documents as having the chip of another.
_SAME_CHIP = {"Advantage2_research2": "Advantage2_system4"}


def reference_for(family: str | None) -> Schedule:
    """The schedule on which a family's window was fitted."""
    return _PUBLISHED["Advantage2_system1" if family == "zephyr" else "Advantage_system4"]


def schedule_of(properties: Mapping[str, Any]) -> Schedule | None:
    """The one that the user gave this solver, or else the one published under its name."""
    if given := properties.get(PROPERTY):
        name, log_A, B, millikelvin = given
        return Schedule(name, tuple(log_A), tuple(B), millikelvin)
    name = re.search(r"Advantage2?_[a-z]+\d+", str(properties.get("chip_id")))
    return _PUBLISHED.get(_SAME_CHIP.get(name[0], name[0])) if name else None

"""What many graphs' comparisons add up to: medians, their growth with size, and intervals."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy

from ..encodings.base import Floats
from ..pickling import PickledByName
from ..table import Table

__all__ = ["Study"]

_RESAMPLES = 2_000
#: Seconds for a model with no variables, so that its time has a logarithm.
_INSTANT = 1e-9
_Row = Mapping[str, Any]


class _Times(NamedTuple):
    """One model's times on the graphs of one size. They differ where no read succeeded."""

    least: Floats  #: that run's lower bound
    most: Floats  #: infinity

    @classmethod
    def of(cls, rows: Sequence[_Row]) -> "_Times":
        least = [row["tts"] if row["successes"] else row["tts_low"] for row in rows]
        most = [row["tts"] if row["successes"] else math.inf for row in rows]
        return cls(np.maximum(least, _INSTANT), np.array(most))

    @property
    def is_bound(self) -> bool:
        """Whether the median rests on a run without success."""
        return bool(np.isinf(np.median(self.most)))


class Study(PickledByName):
    """Flows beside colourings, over many graphs. Make one with `study_coloring`, and print it.

    A run in which no read succeeded counts with its lower bound. Intervals are at 95%, from a
    percentile bootstrap over the graphs of each size, or from the reads if there is only one.

    Attributes
    ----------
    times : Table
        For each model and number of vertices: the ``graphs`` measured and how many were
        ``solved``; the median time to solution ``tts`` in seconds, between ``low`` and ``high``;
        whether it is only a lower ``bound``; and the median variables, and qubits on each target.
    growth : Table
        For each model, the ``power`` b of a fit tts ∝ nᵇ to the medians, and the ``rate`` r of a
        fit tts ∝ exp(r·n), each with its interval. If ``bound``, some medians were lower bounds.
    records : list of dict
        For each graph, the rows of its comparison, and whether it served for ``"tuning"`` or
        ``"measuring"``. ``Study(records)`` takes those, or the parsed lines of a results file.
    """

    def __init__(self, records: Iterable[Mapping[str, Any]]) -> None:
        self.records = [dict(record) for record in records if "status" in record]
        self._cells: dict[str, dict[int, list[_Row]]] = defaultdict(lambda: defaultdict(list))
        for record in self.records:
            for row in record.get("rows", ()) if record.get("role") == "measuring" else ():
                self._cells[row["model"]][record["nodes"]].append(row)
        self._cells = {model: dict(sorted(sizes.items())) for model, sizes in self._cells.items()}
        cells = [(m, n, rows) for m, sizes in self._cells.items() for n, rows in sizes.items()]
        self.times = Table((_median_row(*cell) for cell in cells), self._note())
        self.growth = Table(filter(None, (_growth_row(*each) for each in self._cells.items())))

    def __repr__(self) -> str:
        return f"{self.times}\n\n{self.growth}".strip()

    def _repr_html_(self) -> str:
        return self.times._repr_html_() + self.growth._repr_html_()

    @property
    def clock(self) -> str:
        """What the times are: ``"cpu"``, ``"wall"``, ``"qpu"`` or ``"estimated qpu"``."""
        clocks = (row.get("clock") for record in self.records for row in record.get("rows", ()))
        return next(filter(None, clocks), "cpu")

    def _note(self) -> str:
        rows = [(r, row) for r in self.records for row in r.get("rows", ()) if row.get("tuning_s")]
        notes = [f"Times are seconds of {self.clock} time. A bound means: at least this."]
        if tuned := sum(record.get("role") == "tuning" for record in self.records):
            seconds = sum(row["tuning_s"] for record, row in rows if record["role"] == "tuning")
            notes.append(f"{tuned} other graphs served for tuning, which took {seconds:,.0f} s.")
        if own := sorted({record["nodes"] for record, _ in rows if record["role"] == "measuring"}):
            sizes = ", ".join(map(str, own))
            notes.append(
                f"On {sizes} vertices, for want of others, graphs were tuned on themselves."
            )
        edges = {f"{row['model']} ({name})" for _, row in rows for name in row.get("at_edge") or ()}
        if edges:
            notes.append(f"At the edge of a search: {'; '.join(sorted(edges))}.")
        if skipped := sum(not _is_usable(record) for record in self.records):
            notes.append(f"{skipped} graphs have no times; their records say why.")
        return "\n".join(notes)


def _is_usable(record: Mapping[str, Any]) -> bool:
    return bool(_measured(record.get("rows", ())))


def _measured(rows: Iterable[_Row]) -> list[_Row]:
    return [row for row in rows if row.get("reads")]


def _median_row(model: str, size: int, rows: Sequence[_Row]) -> dict[str, Any]:
    measured = _measured(rows)
    row: dict[str, Any] = {"model": model, "vertices": size, "graphs": len(measured)}
    row["solved"] = sum(bool(each["successes"]) for each in measured)
    row |= dict.fromkeys(("tts", "low", "high", "bound"))
    if measured:
        times = _Times.of(measured)
        if len(measured) == 1:
            low, high = measured[0]["tts_low"], measured[0]["tts_high"] or math.inf
        else:
            low, high = _median_interval(times.least)[0], _median_interval(times.most)[1]
        row |= {"tts": float(np.median(times.least)), "low": low, "high": high}
        row["bound"] = times.is_bound
    for name in "variables", *(name for name in rows[0] if name.endswith("_qubits")):
        median = statistics.median_low(each.get(name) or math.inf for each in rows)
        row[name] = median if median < math.inf else None  # most did not fit
    return row


def _median_interval(times: Floats) -> tuple[float, float]:
    huge = 1e100  # stands for infinity, of which a quantile is not a number
    ends = _interval(np.median, [np.minimum(times, huge)])
    low, high = (math.inf if end > huge / 1e6 else end for end in ends)
    return low, high


def _interval(statistic: Callable[..., Any], samples: Sequence[Floats]) -> tuple[float, float]:
    """The statistic takes each sample, and an `axis`."""
    result = scipy.stats.bootstrap(
        samples, statistic, n_resamples=_RESAMPLES, method="percentile", random_state=0
    )
    return float(result.confidence_interval.low), float(result.confidence_interval.high)


def _growth_row(model: str, sizes: Mapping[int, Sequence[_Row]]) -> dict[str, Any] | None:
    cells = {n: _measured(rows) for n, rows in sizes.items() if n and _measured(rows)}
    if len(cells) < 2:
        return None
    times = [_Times.of(rows) for rows in cells.values()]
    row: dict[str, Any] = {"model": model}
    for name, x in ("power", np.log(list(cells))), ("rate", np.array(list(cells), float)):

        def slope(*samples: Floats, axis: int = -1, x: Floats = x) -> Any:
            y = np.log([np.median(sample, axis=axis) for sample in samples])
            return np.polyfit(x, y, 1)[0]

        spreads = [_spread(each, rows) for each, rows in zip(times, cells.values(), strict=True)]
        low, high = _interval(slope, spreads)
        row |= {name: float(slope(*(each.least for each in times))), f"{name}_low": low}
        row[f"{name}_high"] = high
    return row | {"bound": any(each.is_bound for each in times)}


def _spread(times: _Times, rows: Sequence[_Row]) -> Floats:
    """The times to resample. A lone graph stands for the two ends of its own interval."""
    if len(rows) > 1:
        return times.least
    high = rows[0]["tts_high"]
    return np.maximum(
        [rows[0]["tts_low"], high if high and high < math.inf else times.least[0]], _INSTANT
    )

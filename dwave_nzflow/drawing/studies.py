"""A study of flows beside colourings, plotted."""

import itertools
from operator import itemgetter
from typing import TYPE_CHECKING

import numpy as np

from .axes import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..experiments.study import Study

__all__ = ["draw_study"]

#: Okabe and Ito's colours, which readers with any colour vision can tell apart, and a marker each.
_STYLES = (
    "#0072B2 o",
    "#D55E00 s",
    "#009E73 D",
    "#CC79A7 P",
    "#E69F00 v",
    "#56B4E9 X",
    "#000000 *",
)
_LINES = {"flow": "-", "face colouring": "--", "edge colouring": ":"}
_CLOCKS = {"cpu": "CPU", "qpu": "QPU", "estimated qpu": "QPU, simulated"}


def draw_study(study: "Study", *, ax: "Axes | None" = None) -> "Axes":
    """Plot each model's median time to solution against size, with its 95% interval.

    An open triangle marks a median that is only a lower bound. The legend gives the fitted power.

    Parameters
    ----------
    study : Study
    ax : matplotlib Axes, optional

    Returns
    -------
    matplotlib Axes
    """
    ax = axes(ax)
    rows = [row for row in study.times if row["tts"] is not None]
    fits = {row["model"]: row for row in study.growth}
    series = itertools.groupby(rows, itemgetter("model"))
    for (model, points), style in zip(series, itertools.cycle(_STYLES)):
        names, (colour, marker) = ("vertices", "tts", "low", "high", "bound"), style.split()
        size, tts, low, high, bound = np.array([[p[n] for n in names] for p in points], float).T
        label, is_bound = model, bound > 0
        if (fit := fits.get(model)) and not fit["bound"]:
            label += ": $n^{{{power:.1f}}}$ ({power_low:.1f} to {power_high:.1f})".format(**fit)
        line = _LINES.get(model.partition(",")[0], "-")
        ax.plot(
            size, np.where(is_bound, np.nan, tts), line, marker=marker, color=colour, label=label
        )
        ax.vlines(size, low, np.where(np.isinf(high), tts, high), colour, linewidth=1)
        ax.plot(size[is_bound], tts[is_bound], "^", color=colour, markerfacecolor="none")
    if any(row["bound"] for row in rows):
        ax.plot([], [], "^", color="0.3", markerfacecolor="none", label="at least this")
    clock = _CLOCKS.get(study.clock, study.clock)
    ax.set(xlabel="vertices, $n$", ylabel=f"median time to solution (s, {clock})")
    if rows:
        ax.set(xscale="log", yscale="log")
        sizes = sorted({row["vertices"] for row in rows})
        shown = sizes[:: 1 + len(sizes) // 9]
        ax.set_xticks(shown, map(str, shown))
        ax.set_xticks([], minor=True)
        ax.legend(fontsize="small", frameon=False)
    return ax

"""Measurements, plotted."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .axes import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..experiments.shim import FluxBiasShim
    from ..runs.chip.trace import Walk
    from ..runs.samples import FlowSamples

__all__ = ["draw_bias", "draw_chain_strength_sweep", "draw_time_to_solution", "draw_walk"]


def draw_bias(shim: "FluxBiasShim", *, ax: "Axes | None" = None) -> "Axes":
    """Plot the qubits' mean spins before and after a calibration. Without bias they are near 0.

    Parameters
    ----------
    shim : FluxBiasShim
        One that has run.
    ax : matplotlib Axes, optional

    Returns
    -------
    matplotlib Axes
    """
    if shim.before is None or shim.after is None:
        raise ValueError("there is no bias to draw before the shim has run")
    ax, bins = axes(ax), np.linspace(-1, 1, 41).tolist()
    stages = ("before", shim.before, shim.bias_before), ("after", shim.after, shim.bias_after)
    for name, means, bias in stages:
        ax.hist(list(means.values()), bins, alpha=0.6, label=f"{name}: a bias of {bias:.2f}")
    ax.set(xlabel="mean spin without fields", ylabel="qubits", xlim=(-1, 1))
    ax.legend()
    return ax


def draw_chain_strength_sweep(
    rows: Iterable[Mapping[str, Any]], *, ax: "Axes | None" = None
) -> "Axes":
    """Plot what `ChainStrengthSweep.run` returned: success with its interval, and chain breaks.

    Parameters
    ----------
    rows : Table
    ax : matplotlib Axes, optional

    Returns
    -------
    matplotlib Axes
    """
    ax = axes(ax)
    names = (
        "chain_strength",
        "success_rate",
        "success_low",
        "success_high",
        "chain_break_fraction",
    )
    table = np.array(sorted([row[name] for name in names] for row in rows), float)
    strength, success, low, high, breaks = table.reshape(-1, len(names)).T
    ax.plot(strength, success, "o-", label="reads that are flows (95% interval)")
    ax.fill_between(strength, low, high, alpha=0.2)
    ax.plot(strength, breaks, "s--", label="chains broken")
    ax.set(xlabel="chain strength", ylabel="share", ylim=(0, None))
    ax.legend()
    return ax


def draw_time_to_solution(rows: Iterable[Mapping[str, Any]], *, ax: "Axes | None" = None) -> "Axes":
    """Plot time to solution against size, a line an encoding.

    Where no read succeeded, a triangle marks the lower bound.

    Parameters
    ----------
    rows : iterable of mappings
        Each has an ``"encoding"``, a ``"size"`` in vertices, and the ``"result"`` of
        `time_to_solution`.
    ax : matplotlib Axes, optional

    Returns
    -------
    matplotlib Axes

    Examples
    --------
    >>> results = {4 * n: nzf.time_to_solution(nzf.flower_snark(n), 5) for n in (3, 5)}
    >>> rows = [{"encoding": "auto", "size": n, "result": results[n]} for n in results]
    >>> draw_time_to_solution(rows).figure.savefig("tts.png")
    """
    ax = axes(ax)
    series = defaultdict(list)
    for row in rows:
        series[row["encoding"]].append(
            (row["size"], row["result"].tts, *row["result"].tts_interval)
        )
    unsolved = False
    for number, (encoding, points) in enumerate(series.items()):
        size, tts, low, high = np.array(sorted(points)).T
        solved, colour = np.isfinite(tts), f"C{number}"
        errors = [tts[solved] - low[solved], high[solved] - tts[solved]]
        ax.errorbar(
            size[solved], tts[solved], errors, fmt="o-", color=colour, capsize=2, label=encoding
        )
        ax.plot(size[~solved], low[~solved], "^", color=colour, markerfacecolor="none")
        unsolved |= not solved.all()
    if unsolved:
        ax.plot(
            [], [], "^", color="0.3", markerfacecolor="none", label="never solved: at least this"
        )
    ax.set(xlabel="vertices", ylabel="time to solution at 99% (s)", yscale="log")
    ax.legend()
    return ax


def draw_walk(walk: "Walk | FlowSamples", *, ax: "Axes | None" = None) -> "Axes":
    """Plot the defects of each read of a walk, a line a copy, and mark its first flow.

    Parameters
    ----------
    walk : Walk, or the FlowSamples that hold one
    ax : matplotlib Axes, optional
        Several walks may share it. Each is labelled with its window and its diagnosis.

    Returns
    -------
    matplotlib Axes
    """
    trace: Any = getattr(walk, "walk", walk)
    if not hasattr(trace, "defects"):
        raise ValueError("there is no walk to draw; pass protocol='walk' to sample_flows")
    ax = axes(ax)
    reads = np.arange(1, len(trace.defects) + 1)
    label = "s = {:g} to {:g}: {}".format(*trace.window, trace.diagnosis)
    (line,) = ax.plot(reads, trace.defects[:, 0], drawstyle="steps-mid", label=label)
    for copy in trace.defects.T[1:]:
        ax.plot(reads, copy, drawstyle="steps-mid", color=line.get_color(), alpha=0.4)
    if trace.reads_to_flow is not None:
        ax.plot(trace.reads_to_flow, 0, "*", color=line.get_color(), markersize=14, clip_on=False)
    ax.set(xlabel="read", ylabel="defects")
    ax.set_ylim(0, 1.05 * max(1, ax.dataLim.ymax))
    for axis in ax.xaxis, ax.yaxis:
        axis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.legend()
    return ax

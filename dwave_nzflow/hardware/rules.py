"""What D-Wave's solvers accept, checked before anything is sent.

Each rule is from D-Wave's page on QPU solver parameters. It takes its limits from the solver's
properties, and is passed over if the solver states none.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arguments import check_integer, check_positive
from ..encodings.base import Floats
from ..errors import TooLargeError

__all__ = [
    "DEFAULT_ANNEALING_TIME",
    "anneal_length",
    "check_label",
    "check_parameters",
    "is_reverse",
]

DEFAULT_ANNEALING_TIME = 20.0
#: A solver rounds the times of a schedule to this many decimals of a microsecond.
_DECIMALS = 2
_LONGEST_LABEL = 1_024
_NOT_WITH_FAST_ANNEAL = ("h_gain_schedule", "initial_state", "reinitialize_state")
_ANY = (0, math.inf)


def check_parameters(properties: Mapping[str, Any], parameters: Mapping[str, Any]) -> None:
    """Raise ValueError if the solver would refuse these arguments, whatever the problem."""
    reads = check_integer("num_reads", parameters.get("num_reads", 1), 1)
    if reads > (most := properties.get("num_reads_range", _ANY)[1]):
        raise TooLargeError(f"num_reads must be at most {most:,} on this solver, not {reads:,}")
    if (mode := parameters.get("answer_mode", "raw")) not in ("histogram", "raw"):
        raise ValueError(f"answer_mode must be 'histogram' or 'raw', not {mode!r}")
    for name in "programming_thermalization", "readout_thermalization":
        if name in parameters:
            _check_time(name, parameters[name], properties.get(f"{name}_range", _ANY))
    _check_anneal(properties, parameters)
    if "h_gain_schedule" in parameters:
        _check_gain(properties, parameters)
    _check_offsets(properties, parameters)


def check_label(label: object) -> str:
    """Return a label that Leap accepts."""
    if not isinstance(label, str):
        raise TypeError(f"label must be a string, not {label!r}")
    if not 0 < len(label) <= _LONGEST_LABEL:
        raise ValueError(f"label must have 1 to {_LONGEST_LABEL:,} characters, not {len(label):,}")
    try:
        label.encode("cp1252")
    except UnicodeEncodeError as error:
        raise ValueError(
            f"Leap takes a label in Windows-1252, which has no {label[error.start]!r}"
        ) from None
    return label


def anneal_length(properties: Mapping[str, Any], parameters: Mapping[str, Any]) -> float:
    """The microseconds that one anneal takes."""
    if "anneal_schedule" in parameters:
        return float(parameters["anneal_schedule"][-1][0])
    default = properties.get("default_annealing_time", DEFAULT_ANNEALING_TIME)
    return float(parameters.get("annealing_time", default))


def is_reverse(schedule: object) -> bool:
    """Whether an ``anneal_schedule`` starts at s = 1."""
    return bool(_points("anneal_schedule", schedule, rounded=False)[1][0] == 1)


def _check_anneal(properties: Mapping[str, Any], parameters: Mapping[str, Any]) -> None:
    fast = bool(parameters.get("fast_anneal"))
    limits = properties.get("fast_anneal_time_range" if fast else "annealing_time_range", _ANY)
    if fast and (clashes := [name for name in _NOT_WITH_FAST_ANNEAL if name in parameters]):
        raise ValueError(f"{clashes[0]} cannot be used with fast_anneal")
    reverse = False
    if "anneal_schedule" in parameters:
        if "annealing_time" in parameters:
            raise ValueError("give annealing_time or anneal_schedule, not both")
        most = 2 if fast else properties.get("max_anneal_schedule_points", math.inf)
        reverse = _check_schedule(parameters["anneal_schedule"], limits, most, fast)
    elif "annealing_time" in parameters:
        time = check_positive("annealing_time", parameters["annealing_time"])
        _check_time("annealing_time", time, limits)
    if reverse and "initial_state" not in parameters:
        raise ValueError("a reverse anneal_schedule, which starts at s = 1, needs an initial_state")
    if "initial_state" in parameters and not reverse:
        raise ValueError("initial_state needs a reverse anneal_schedule, which starts at s = 1")


def _check_schedule(schedule: object, limits: Any, most_points: float, fast: bool) -> bool:
    """Returns whether it is a reverse anneal."""
    times, s = _points("anneal_schedule", schedule, rounded=not fast)
    reverse = bool(s[0] == 1) and not fast
    if not (reverse or s[0] == 0) or s[-1] != 1:
        starts = "s = 0" if fast else "s = 0, or at s = 1 for a reverse anneal,"
        raise ValueError(f"anneal_schedule must start at {starts} and end at s = 1")
    if not 0 <= s.min() <= s.max() <= 1:
        raise ValueError("anneal_schedule must keep s between 0 and 1")
    if not reverse and (np.diff(s) < 0).any():
        raise ValueError("s must never fall in an anneal_schedule that starts at s = 0")
    if len(s) > most_points + reverse:
        raise ValueError(
            f"anneal_schedule may have {most_points + reverse} points here, and has {len(s)}"
        )
    _check_time("the length of anneal_schedule", times[-1], (0, limits[1]))
    if (slope := abs(np.diff(s) / np.diff(times)).max()) * limits[0] > 1 + 1e-9:
        raise ValueError(
            f"anneal_schedule may move s by {1 / limits[0]:g} a µs on this solver, not {slope:g}"
        )
    return reverse


def _check_gain(properties: Mapping[str, Any], parameters: Mapping[str, Any]) -> None:
    times, gains = _points("h_gain_schedule", parameters["h_gain_schedule"], rounded=True)
    if len(times) > (most := properties.get("max_h_gain_schedule_points", math.inf)):
        raise ValueError(f"h_gain_schedule may have {most} points here, and has {len(times)}")
    low, high = properties.get("h_gain_schedule_range", (-math.inf, math.inf))
    if not low <= gains.min() <= gains.max() <= high:
        raise ValueError(f"h_gain_schedule must keep its gain from {low:g} to {high:g}")
    if times[-1] != (end := np.round(anneal_length(properties, parameters), _DECIMALS)):
        raise ValueError(f"h_gain_schedule must end with the anneal, at {end:g} µs")


def _check_offsets(properties: Mapping[str, Any], parameters: Mapping[str, Any]) -> None:
    if parameters.get("auto_scale") and "flux_biases" in parameters:
        raise ValueError("auto_scale cannot be used with flux_biases; leave it out, and we scale")
    for name in parameters.keys() & {"anneal_offsets", "flux_biases"}:
        if (count := len(parameters[name])) != properties.get("num_qubits", count):
            raise ValueError(
                f"{name} must have a value for each of the {properties['num_qubits']:,} qubits, "
                f"working or not, and has {count:,}"
            )
    ranges = properties.get("anneal_offset_ranges", ())
    offsets = zip(parameters.get("anneal_offsets", ()), ranges, strict=False)
    for qubit, (offset, (low, high)) in enumerate(offsets):
        if offset and (offset < low or offset > high):
            raise ValueError(f"anneal_offsets[{qubit}] must be from {low:g} to {high:g}")


def _points(name: str, schedule: object, rounded: bool) -> tuple[Floats, Floats]:
    """The times and the values of a schedule that starts at time 0 and moves forward."""
    try:
        times, values = np.array(schedule, float).T
        if len(times) < 2 or not np.isfinite([times, values]).all():
            raise ValueError
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a list of two or more [time, value] pairs") from None
    times = times.round(_DECIMALS) if rounded else times
    if times[0] != 0 or (np.diff(times) <= 0).any():
        step = ", by at least 0.01 µs" if rounded else ""
        raise ValueError(f"the times in {name} must start at 0 and rise{step}")
    return times, values


def _check_time(name: str, time: float, limits: Any) -> None:
    low, high = limits
    if not low <= time <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g} µs on this solver, not {time:g}")

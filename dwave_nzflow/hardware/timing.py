"""What a submission costs, by Ocean's own estimator."""

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

from ..errors import TooLargeError
from .rules import anneal_length

__all__ = ["NOMINAL_TIMING", "access_time", "affordable_reads", "check_duration"]

#: D-Wave's limit on a run in microseconds. No default of ours is longer, whatever a solver allows.
_LONGEST_RUN = 1e6
#: Microseconds to allow for the readout and the delay after each anneal, on a solver that has
#: no timing data. Advantage takes up to about 260.
_READOUT_ALLOWANCE = 400
#: The arguments, besides the reads, that lengthen a run.
_COSTLY = (
    "annealing_time",
    "anneal_schedule",
    "readout_thermalization",
    "programming_thermalization",
)

_COMMON = {
    "version": "1.0.0",
    "default_annealing_time": 20.0,
    "default_programming_thermalization": 1000.0,
    "default_readout_thermalization": 0.0,
    "readout_time_model": "pwl_log_log",
    "decorrelation_max_nominal_anneal_time": 2000.0,
    "reverse_annealing_with_reinit_prog_time_delta": 0.0,
    "reverse_annealing_without_reinit_prog_time_delta": 0.0,
    "reverse_annealing_with_reinit_delay_time_delta": 0.0,
    "reverse_annealing_without_reinit_delay_time_delta": 0.0,
}
#: For a chip known only by its family: the timing of D-Wave's Advantage_system4.1 and
#: Advantage2_system1 in spring 2026, rounded. The readout is log qubits, then log microseconds.
NOMINAL_TIMING = {
    "pegasus": _COMMON
    | {
        "typical_programming_time": 14_800.0,
        "qpu_delay_time_per_sample": 21.0,
        "readout_time_model_parameters": [0.0, 1.6, 2.8, 3.2, 1.6, 2.13, 2.35, 2.37],
        "decorrelation_time_range": [500.0, 10_000.0],
    },
    "zephyr": _COMMON
    | {
        "typical_programming_time": 33_600.0,
        "qpu_delay_time_per_sample": 61.0,
        "readout_time_model_parameters": [0.0, 0.7, 1.6, 2.5, 1.36, 1.63, 1.79, 1.99],
        "decorrelation_time_range": [0.0, 0.0],
    },
}


def access_time(properties: Mapping[str, Any], num_qubits: int, **parameters: Any) -> float | None:
    """The QPU access time of one submission, in microseconds; None without timing data.

    `parameters` are those of ``DWaveSampler.sample``. Any that cost no time are ignored.
    """
    timing = properties.get("problem_timing_data") or {}
    if not timing.get("version", "").startswith("1.0."):  # the only model that Ocean knows
        return None
    from dwave.cloud.solver import StructuredSolver  # the cloud client is slow to load

    # The estimator reads only the solver's properties, and a dry run may have nothing more.
    solver = SimpleNamespace(properties=properties)
    return float(
        StructuredSolver.estimate_qpu_access_time(solver, max(1, num_qubits), **parameters)
    )


def affordable_reads(
    properties: Mapping[str, Any], num_qubits: int, budget: float = math.inf, /, **parameters: Any
) -> int:
    """The most reads with these `parameters` that fit in one run and in `budget` µs; at least 1."""
    none, one = (
        access_time(properties, num_qubits, **parameters | {"num_reads": n}) for n in (0, 1)
    )
    if none is None or one is None:
        none, one = (
            0,
            _shortest_run(properties, **parameters | {"num_reads": 1}) + _READOUT_ALLOWANCE,
        )
    limit = min(
        budget, _LONGEST_RUN, properties.get("problem_run_duration_range", (0, _LONGEST_RUN))[1]
    )
    _, most = properties.get("num_reads_range", (1, math.inf))
    return int(max(1, min(most, (limit - none) // (one - none))))


def check_duration(properties: Mapping[str, Any], num_qubits: int, **parameters: Any) -> None:
    """Refuse a run that is too long for the solver, given that it uses at least `num_qubits`."""
    duration = access_time(properties, num_qubits, **parameters) or _shortest_run(
        properties, **parameters
    )
    if duration > (limit := properties.get("problem_run_duration_range", (0, math.inf))[1]):
        fit = affordable_reads(
            properties, len(properties.get("qubits", ())) or num_qubits, **parameters
        )
        remedies = [f"num_reads to {fit:,}"] if fit < parameters.get("num_reads", 1) else []
        remedies += [name for name in _COSTLY if name in parameters]
        if "anneal_schedules" in parameters:  # a composite's, of which anneal_schedule is one
            remedies = [remedy.replace("schedule", "schedules") for remedy in remedies]
        advice = f"Lower {', or '.join(remedies)}"
        if parameters.get("reduce_intersample_correlation"):
            advice += ", or turn off reduce_intersample_correlation"
        raise TooLargeError(
            f"this run would take {duration / 1e6:.3g} s of QPU time, and the solver allows "
            f"{limit / 1e6:.3g} s, so it was not sent. {advice}"
        )


def _shortest_run(properties: Mapping[str, Any], **parameters: Any) -> float:
    """The microseconds that a run takes at the least, for a solver that has no timing data."""
    each_read = anneal_length(properties, parameters) + parameters.get("readout_thermalization", 0)
    waiting = parameters.get("programming_thermalization", 0)
    return float(parameters.get("num_reads", 1) * each_read + waiting)

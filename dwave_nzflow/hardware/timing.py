"""What a submission costs, by Ocean's own estimator."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

__all__ = ["access_time"]


def access_time(properties: Mapping[str, Any], num_qubits: int, **parameters: Any) -> float | None:
    """The QPU access time of one submission, in microseconds; None without timing data.

    `parameters` are those of ``DWaveSampler.sample``. Any that cost no time are ignored.
    """
    if not properties.get("problem_timing_data"):
        return None
    from dwave.cloud.solver import StructuredSolver  # the cloud client is slow to load

    # The estimator reads only the solver's properties, and a dry run may have nothing more.
    solver = SimpleNamespace(properties=properties)
    return float(
        StructuredSolver.estimate_qpu_access_time(solver, max(1, num_qubits), **parameters)
    )

"""Connecting to the right QPU."""

from collections.abc import Mapping
from typing import Any

from dwave.cloud.config import load_config
from dwave.cloud.config.models import validate_config_v1
from dwave.cloud.exceptions import SolverNotFoundError
from dwave.system import DWaveSampler

__all__ = ["connect_qpu"]


def connect_qpu(
    topology: str | None = None, solver: str | Mapping[str, Any] | None = None, **config: Any
) -> DWaveSampler:
    """The largest QPU of a family, among those that your Ocean configuration allows.

    ``DWaveSampler(solver={"topology__type": "zephyr"})`` takes the least busy one instead, which
    may be a quarter of the size, and ignores a solver that you have configured. Nothing is
    submitted here.

    Parameters
    ----------
    topology : {"pegasus", "zephyr"}, optional
        By default any.
    solver : str or mapping, optional
        A solver's name, or Ocean's features of one. By default that of ``DWAVE_API_SOLVER`` or of
        your configuration file, if there is one.
    **config
        For ``DWaveSampler``, such as ``profile`` or ``region``.

    Returns
    -------
    dwave.system.DWaveSampler

    Raises
    ------
    dwave.cloud.exceptions.SolverNotFoundError
        If none is online, or the solver that was named is of another family.
    """
    if topology not in (None, "pegasus", "zephyr"):
        raise ValueError(f"topology must be 'pegasus' or 'zephyr', not {topology!r}")
    if solver is None:
        solver = load_config(**config).get("solver")
    named = validate_config_v1({"solver": solver}).solver or {}
    features = {"order_by": "-num_active_qubits", **named}
    if topology is not None:
        features["topology__type__regex"] = topology  # under a name that the user's cannot have
    try:
        return DWaveSampler(solver=features, **config)
    except SolverNotFoundError:
        wanted = f" and matches the solver {solver!r}" if named else ""
        raise SolverNotFoundError(f"no {topology or 'D-Wave'} QPU is online{wanted}") from None

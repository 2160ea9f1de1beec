"""The samplers that the command knows by name."""

from functools import cache

import dimod
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

__all__ = ["make_sampler"]


@cache
def make_sampler(name: str, topology: str | None = None) -> dimod.Sampler:
    """A sampler by name, made once in each process."""
    if name in ("anneal", "tabu"):
        return SimulatedAnnealingSampler() if name == "anneal" else TabuSampler()
    # These imports load the cloud client, which takes a while.
    from dwave.cloud.exceptions import SolverError
    from dwave.system import DWaveSampler, LeapHybridSampler

    from ..hardware.stand_in.sampler import SimulatedQPU

    if name == "simulated":
        return SimulatedQPU(topology or "zephyr", control_error=0.01)
    try:
        if name == "hybrid":
            return LeapHybridSampler()
        return DWaveSampler(**({"solver": {"topology__type": topology}} if topology else {}))
    except (ValueError, SolverError) as error:
        if "token" in str(error).lower():
            raise ValueError(
                "D-Wave's solvers need a valid Leap API token: set DWAVE_API_TOKEN or run "
                "'dwave config create'"
            ) from None
        raise ValueError(f"no {name} solver is available: {error}") from None

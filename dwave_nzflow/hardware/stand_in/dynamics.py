"""The two classical dynamics that stand in for a quantum anneal."""

from collections.abc import Callable
from typing import NamedTuple

import dimod
import numpy as np
from dwave.samplers import RotorModelAnnealingSampler, SimulatedAnnealingSampler
from numpy.polynomial.polynomial import polyval

__all__ = ["DYNAMICS"]

#: A chip's temperature does not adapt to the problem, so the schedule is fixed in units of J.
_BETA_RANGE = (0.1, 10.0)
#: Sweeps a microsecond, at which each dynamics best matches published runs on a QPU.
_ANNEAL_SWEEPS = 50
_ROTOR_SWEEPS = 500
_GHZ_A_MILLIKELVIN = 0.0208366


class _Schedule(NamedTuple):
    """H = −A/2·ΣX + B/2·(the problem), in GHz. Polynomials in s have their lowest power first."""

    log_A: tuple[float, ...]
    B: tuple[float, ...]
    millikelvin: float


#: Fitted to D-Wave's published schedules of Advantage_system4.1 and Advantage2_system1. B is
#: within 1%, and A is within 3% wherever it is above 10 MHz.
_SCHEDULES = {
    "pegasus": _Schedule(
        (2.268, -8.379, 6.626, 7.937, -56.028, 27.232), (0.259, 2.446, 5.772), 15.4
    ),
    "zephyr": _Schedule(
        (2.41, -7.274, 6.093, 5.722, -42.367, 20.566), (0.555, 4.818, 4.132, 11.389, -6.247), 20.0
    ),
}


def _anneal(
    ising: dimod.BQM, family: str, microseconds: float, reads: int, seed: int
) -> dimod.SampleSet:
    """Simulated annealing, which is the same on every chip."""
    return SimulatedAnnealingSampler().sample(
        ising,
        num_reads=reads,
        num_sweeps=round(_ANNEAL_SWEEPS * microseconds),
        beta_range=_BETA_RANGE,
        beta_schedule_type="geometric",
        seed=seed,
    )


def _rotor(
    ising: dimod.BQM, family: str, microseconds: float, reads: int, seed: int
) -> dimod.SampleSet:
    """Spin-vector Monte Carlo, on the chip's schedule and at its temperature.

    Each rotor is read as its nearer pole. Ocean would draw the spin from the angle, which turns the
    rotor's last thermal tilt into errors that published runs on a QPU do not show.
    """
    schedule = _SCHEDULES[family]
    s = np.linspace(0, 1, round(_ROTOR_SWEEPS * microseconds))
    twice_kT = 2 * _GHZ_A_MILLIKELVIN * schedule.millikelvin
    rotors = RotorModelAnnealingSampler().sample(
        ising,
        num_reads=reads,
        beta_schedule_type="custom",
        Hp_field=polyval(s, schedule.B) / twice_kT,
        Hd_field=np.exp(polyval(s, schedule.log_A)) / twice_kT,
        proposal_acceptance_criteria="MetropolisTF",
        project_states=(False, False),
        seed=seed,
    )
    angles = rotors.info["rotor_states"] * (np.pi / 128)  # a byte is a whole turn
    spins = np.where(np.cos(angles) > 0, 1, -1).astype(np.int8)
    return dimod.SampleSet.from_samples_bqm((spins, rotors.variables), ising)


DYNAMICS: dict[str, Callable[[dimod.BQM, str, float, int, int], dimod.SampleSet]] = {
    "anneal": _anneal,
    "rotor": _rotor,
}

"""The three classical dynamics that stand in for a quantum anneal."""

from dataclasses import dataclass
from typing import Any, ClassVar

import dimod
import numpy as np
from dwave import samplers

from ... import fitted
from ...encodings.base import Floats
from ..schedule import Schedule, reference_for

__all__ = ["DYNAMICS", "Dynamics"]


@dataclass(frozen=True)
class Dynamics:
    """A chip of some family, at its own temperature or at a multiple of it."""

    family: str
    relative_temperature: float = 1.0
    #: The solver's own, if it is not that of its family.
    schedule: Schedule | None = None

    #: Sweeps a microsecond, at which it best matches published runs on a QPU.
    rate: ClassVar[int]

    def fields(self, s: Floats) -> tuple[Floats, Floats]:
        """The weights of the problem and of the transverse field, in units of the temperature."""
        B, A = (self.schedule or reference_for(self.family)).fields(s)
        return B / self.relative_temperature, A / self.relative_temperature

    def plain_anneal(self, microseconds: float) -> tuple[Floats, Floats]:
        """The fields at each sweep of a forward anneal that has no schedule of its own."""
        return self.fields(np.linspace(0, 1, round(self.rate * microseconds)))

    def scheduled_anneal(self, schedule: Any) -> tuple[Floats, Floats]:
        """The fields at each sweep of an ``anneal_schedule``."""
        times, s = np.array(schedule, float).T
        sweeps = np.linspace(0, times[-1], round(self.rate * times[-1]))
        return self.fields(np.interp(sweeps, times, s))

    def sample(
        self, ising: dimod.BQM, fields: tuple[Floats, Floats], **options: Any
    ) -> dimod.SampleSet:
        """Run Ocean's sampler through the fields. It takes the `options`."""
        raise NotImplementedError


class _Anneal(Dynamics):
    """Simulated annealing. A chip's temperature does not adapt to the problem, and nor does β."""

    rate = 50
    _BETAS = (0.1, 10.0)
    #: It has no s of its own. This β, at which a walk does best, is put where the usual window
    #: starts, and ln β grows with s as fast as the other dynamics freeze.
    _WALKING_BETA, _SLOPE = 2.3, 5.0

    def fields(self, s: Floats) -> tuple[Floats, Floats]:
        usual = reference_for(self.family)
        start = (self.schedule or usual).like(usual, fitted.WINDOW_START[self.family])
        beta = self._WALKING_BETA * np.exp(self._SLOPE * (s - start))
        return beta.clip(*self._BETAS) / self.relative_temperature, np.zeros_like(s)

    def plain_anneal(self, microseconds: float) -> tuple[Floats, Floats]:
        beta = np.geomspace(*self._BETAS, round(self.rate * microseconds))
        return beta / self.relative_temperature, np.zeros_like(beta)

    def sample(
        self, ising: dimod.BQM, fields: tuple[Floats, Floats], **options: Any
    ) -> dimod.SampleSet:
        return samplers.SimulatedAnnealingSampler().sample(
            ising, beta_schedule_type="custom", beta_schedule=fields[0], **options
        )


class _Rotor(Dynamics):
    """Spin-vector Monte Carlo.

    Each rotor is read as its nearer pole. Ocean would draw the spin from the angle, which turns the
    rotor's last thermal tilt into errors that published runs on a QPU do not show.
    """

    rate = 500

    def sample(
        self, ising: dimod.BQM, fields: tuple[Floats, Floats], **options: Any
    ) -> dimod.SampleSet:
        rotors = samplers.RotorModelAnnealingSampler().sample(
            ising,
            beta_schedule_type="custom",
            Hp_field=fields[0],
            Hd_field=fields[1],
            proposal_acceptance_criteria="MetropolisTF",
            project_states=(False, False),
            **options,
        )
        angles = rotors.info["rotor_states"] * (np.pi / 128)  # a byte is a whole turn
        spins = np.where(np.cos(angles) > 0, 1, -1).astype(np.int8)
        return dimod.SampleSet.from_samples_bqm((spins, rotors.variables), ising)


class _PathIntegral(Dynamics):
    """Quantum Monte Carlo in continuous imaginary time."""

    rate = 300

    def sample(
        self, ising: dimod.BQM, fields: tuple[Floats, Floats], **options: Any
    ) -> dimod.SampleSet:
        return samplers.PathIntegralAnnealingSampler().sample(
            ising, beta_schedule_type="custom", Hp_field=fields[0], Hd_field=fields[1], **options
        )


DYNAMICS: dict[str, type[Dynamics]] = {
    "anneal": _Anneal,
    "rotor": _Rotor,
    "path_integral": _PathIntegral,
}

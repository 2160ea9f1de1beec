"""A classical stand-in for a QPU."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any, Self

import dimod
import numpy as np
from dwave.system.testing import MockDWaveSampler

from ...arguments import check_positive, check_seed
from ..chip import Chip, as_chip, nominal_properties
from ..embedding.flux import FLUX_A_FIELD
from ..ranges import range_ratios
from ..rules import DEFAULT_ANNEALING_TIME, check_parameters
from .dynamics import DYNAMICS
from .reads import Reads

__all__ = ["SimulatedQPU"]

#: These settings cure drift and heating, which the stand-in does not have. It checks and accepts
#: them, so that a script for a real QPU can be rehearsed.
_CURES = (
    "flux_drift_compensation",
    "programming_thermalization",
    "readout_thermalization",
    "reduce_intersample_correlation",
)
#: Any other setting that is not simulated is refused, and not left silently without effect.
_PARAMETERS = (
    *_CURES,
    "anneal_schedule",
    "annealing_time",
    "answer_mode",
    "auto_scale",
    "flux_biases",
    "initial_state",
    "label",
    "num_reads",
    "reinitialize_state",
    "seed",
    "until",
)


class SimulatedQPU(MockDWaveSampler):  # type: ignore[misc]
    """A structured sampler with a QPU's graph, ranges, scaling and control error.

    It is **classical**. It shows what an embedding, scaling and noise do to a model, and is no
    prediction of quantum dynamics. Its samples report no QPU time.

    Parameters
    ----------
    topology : {"pegasus", "zephyr"}, optional
        A perfect P16 with Advantage's ranges, which is the default, or a Z12 with Advantage2's.
    dynamics : {"anneal", "rotor", "path_integral"}, default "anneal"
        Simulated annealing, or Ocean's rotor or path-integral model on the schedule and at the
        temperature of that solver if we know them, or else of its family. Those take some 25 and
        200 times as long.
        "anneal" has no physical s, and is given one under which our default walk is right for it.
    properties : mapping, optional
        A real solver's ``properties``, in place of `topology`. They give the working graph, the
        ranges and the timing.
    control_error : float, default 0
        The standard deviation of the error added to each programmed h and J, after scaling. It is
        drawn afresh for each submission. D-Wave documents about 0.01.
    qubit_bias : float, default 0
        The standard deviation of a bias that each qubit keeps, which adds to its h after scaling.
    coupler_bias : float, default 0
        Each qubit's h also gains so many times the sum of its couplers, after scaling.
    relative_temperature : float, default 1
        The temperature, as a multiple of the usual one.
    broken_qubits, broken_couplers : collection, optional
        Left out of the working graph.
    seed : int, optional
        Makes the sequence of submissions repeatable.

    Examples
    --------
    >>> qpu = SimulatedQPU("zephyr", control_error=0.01, broken_qubits=[0, 1], seed=1)
    >>> len(qpu.nodelist)
    4798
    >>> twin = SimulatedQPU(properties=qpu.properties, dynamics="rotor")
    >>> twin.nodelist == qpu.nodelist
    True
    """

    # For a stand-in that an earlier release pickled.
    relative_temperature, qubit_bias, coupler_bias = 1.0, 0.0, 0.0

    def __init__(
        self,
        topology: str | None = None,
        *,
        dynamics: str = "anneal",
        properties: Mapping[str, Any] | None = None,
        control_error: float = 0.0,
        qubit_bias: float = 0.0,
        coupler_bias: float = 0.0,
        relative_temperature: float = 1.0,
        broken_qubits: Collection[int] = (),
        broken_couplers: Collection[tuple[int, int]] = (),
        seed: int | None = None,
    ) -> None:
        if dynamics not in DYNAMICS:
            raise ValueError(
                f"dynamics must be 'anneal', 'rotor' or 'path_integral', not {dynamics!r}"
            )
        self.dynamics = dynamics
        self.control_error = control_error and check_positive("control_error", control_error)
        self.relative_temperature = check_positive("relative_temperature", relative_temperature)
        self.qubit_bias = qubit_bias and check_positive("qubit_bias", qubit_bias)
        self.coupler_bias = coupler_bias and check_positive("coupler_bias", coupler_bias)
        self._rng = np.random.default_rng(check_seed(seed))
        solver = _solver_properties(topology, properties)
        working = {*solver["qubits"], *map(frozenset, solver["couplers"])}
        qubits, couplers = set(broken_qubits), {(p, q) for p, q in broken_couplers}
        unknown = [*qubits - working, *(c for c in couplers if frozenset(c) not in working)]
        if unknown:
            raise ValueError(f"this chip has no qubit or coupler {unknown[0]!r} to break")
        super().__init__(
            nodelist=solver.pop("qubits"),
            edgelist=[(p, q) for p, q in solver.pop("couplers")],
            properties={"topology": solver["topology"]},
            broken_nodes=qubits,
            broken_edges=couplers,
        )
        del self.properties["per_qubit_coupling_range"]  # the mock gives Zephyr Advantage's
        self.properties.update(solver, chip_id=f"SimulatedQPU-{solver['chip_id']}")
        self.parameters: dict[str, list[str]] = {name: [] for name in _PARAMETERS}
        self.properties["num_qubits"] = solver.get("num_qubits", self.properties["num_qubits"])
        self._chip = Chip(self.to_networkx_graph(), self.properties)
        if self.qubit_bias:
            self._biases = self._rng.normal(0, self.qubit_bias, self.properties["num_qubits"])

    @classmethod
    def from_qpu_sampler(cls, sampler: dimod.Sampler, **options: Any) -> Self:
        """The stand-in for a ``DWaveSampler``. `options` are those of the constructor."""
        return cls(properties=sampler.properties, **options)

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int = 1,
        annealing_time: float | None = None,
        anneal_schedule: Any = None,
        initial_state: Mapping[Hashable, int] | None = None,
        reinitialize_state: bool = True,
        auto_scale: bool | None = None,
        flux_biases: Sequence[float] | None = None,
        answer_mode: str | None = None,
        label: str | None = None,
        seed: int | None = None,
        until: Callable[[dimod.SampleSet], bool] | None = None,
        **cures: Any,
    ) -> dimod.SampleSet:
        """Anneal a problem on the working graph.

        Parameters
        ----------
        bqm : dimod.BinaryQuadraticModel
            On qubits and couplers that work.
        num_reads, annealing_time, auto_scale, answer_mode, label
            As for ``DWaveSampler``.
        flux_biases : sequence of float, optional
            In Φ₀, for every qubit. Each acts as the h of Ocean's ``fluxbias_to_h``, and as on a QPU
            they turn `auto_scale` off.
        anneal_schedule, initial_state, reinitialize_state
            As for ``DWaveSampler``, and under its rules.
        seed : int, optional
            Overrides the sampler's own for this call.
        until : callable, optional
            Is shown the SPIN samples a few reads at a time, and ends the simulation by returning
            True. A QPU has no such thing: it makes, and charges for, all of `num_reads`.
        **cures
            ``flux_drift_compensation``, ``programming_thermalization``, ``readout_thermalization``
            and ``reduce_intersample_correlation``. They are checked, but change no sample, since
            the stand-in has neither drift nor heating.

        Returns
        -------
        dimod.SampleSet
            With the energies of `bqm` as given. ``info["scale"]`` is what it was divided by.
        """
        if unknown := sorted(cures.keys() - _CURES):
            raise TypeError(f"SimulatedQPU does not simulate the argument {unknown[0]!r}")
        if not self.valid_bqm_graph(bqm):
            raise dimod.exceptions.BinaryQuadraticModelStructureError(
                "the problem uses a qubit or coupler outside the working graph; embed it first"
            )
        given = {
            "num_reads": num_reads,
            "annealing_time": annealing_time,
            "anneal_schedule": anneal_schedule,
            "initial_state": initial_state,
            "answer_mode": answer_mode,
            "auto_scale": auto_scale,
            "flux_biases": flux_biases,
            **cures,
        }
        if anneal_schedule is None and annealing_time is None:
            annealing_time = given["annealing_time"] = DEFAULT_ANNEALING_TIME
        check_parameters(self.properties, {n: v for n, v in given.items() if v is not None})
        state = None if initial_state is None else _spins(initial_state, bqm)
        scale = self._scale(bqm, flux_biases is None if auto_scale is None else auto_scale)

        rng = self._rng if seed is None else np.random.default_rng(check_seed(seed))
        dynamics = DYNAMICS[self.dynamics](
            self.properties["topology"]["type"], self.relative_temperature, self._chip.schedule
        )
        fields = (
            dynamics.scheduled_anneal(anneal_schedule)
            if annealing_time is None
            else dynamics.plain_anneal(annealing_time)
        )
        is_walk = state is not None and not reinitialize_state
        programmed = self._programmed(bqm, scale, flux_biases, rng)
        reads = Reads(dynamics, programmed, fields, num_reads, state, is_walk)
        info: dict[str, Any] = {"scale": scale, **({"problem_label": label} if label else {})}
        samples = dimod.SampleSet.from_samples_bqm(
            reads.make(rng, until).change_vartype(bqm.vartype), bqm, info=info
        )
        is_raw = answer_mode == "raw" or (answer_mode is None and state is not None)
        return samples if is_raw else samples.aggregate()

    def _scale(self, bqm: dimod.BQM, auto_scale: bool) -> float:
        """What the problem is divided by."""
        ratios = range_ratios(bqm, self._chip)
        worst = max(ratios, key=ratios.__getitem__)
        if not auto_scale and ratios[worst] > 1 + 1e-9:
            raise ValueError(
                f"the problem exceeds {worst} {self.properties[worst]}; use auto_scale"
            )
        return (auto_scale and ratios[worst]) or 1.0

    def _programmed(
        self, bqm: dimod.BQM, scale: float, flux: Sequence[float] | None, rng: np.random.Generator
    ) -> dimod.BQM:
        """The problem as the chip has it: scaled, with errors, and with its bias."""
        qubits = sorted(bqm.variables)
        h, (p, q, J), _ = bqm.spin.to_numpy_vectors(qubits, sort_indices=True)
        h, J = (rng.normal(biases / scale, self.control_error) for biases in (h, J))
        loads = np.bincount(np.append(p, q), np.tile(J, 2), len(h))
        h += self._bias(qubits, loads, flux)
        return dimod.BQM.from_numpy_vectors(h, (p, q, J), 0, dimod.SPIN, variable_order=qubits)

    def _bias(self, qubits: list[int], loads: Any, flux: Sequence[float] | None) -> Any:
        """What is added to the h of qubits whose couplers have these sums."""
        own = self._biases[qubits] if self.qubit_bias else 0
        offsets = 0 if flux is None else np.asarray(flux, float)[qubits] / FLUX_A_FIELD
        return self.coupler_bias * loads + own + offsets


def _spins(state: Any, bqm: dimod.BQM) -> dict[Hashable, int]:
    """An initial state, from a mapping or from Ocean's list, in which 3 marks an unused qubit."""
    values = state if isinstance(state, Mapping) else dict(enumerate(state))
    for qubit in bqm.variables:
        if values.get(qubit) not in (-1, 0, 1):
            raise ValueError(f"initial_state must give qubit {qubit!r} a spin or a bit")
    return {qubit: 1 if values[qubit] > 0 else -1 for qubit in bqm.variables}


def _solver_properties(topology: str | None, given: Mapping[str, Any] | None) -> dict[str, Any]:
    """A perfect chip's properties, or else the given ones, with the nominal ones for any gaps."""
    if given is None:
        if not isinstance(topology, str | None):
            raise TypeError(f"topology must be 'pegasus' or 'zephyr', not {topology!r}")
        chip = as_chip("pegasus" if topology is None else topology)
        shape = [chip.graph.graph["rows"], *([4] if chip.family == "zephyr" else [])]
        given = {
            "chip_id": chip.name,
            "topology": {"type": chip.family, "shape": shape},
            "qubits": chip.graph.nodes,
            "couplers": chip.graph.edges,
        }
    if not isinstance(given, Mapping):
        raise TypeError(f"properties must be a solver's properties, not {type(given).__name__}")
    if missing := {"topology", "qubits", "couplers"} - given.keys():
        raise ValueError(f"properties must be a QPU solver's, and these have no {min(missing)!r}")
    family = given["topology"]["type"]
    if family not in ("pegasus", "zephyr") or topology not in (None, family):
        wanted = repr(topology) if topology else "'pegasus' or 'zephyr'"
        raise ValueError(f"these properties are of a {family!r} chip, not {wanted}")
    working = {"qubits": list(given["qubits"]), "couplers": list(given["couplers"])}
    return {"chip_id": family, **nominal_properties(family), **given, **working}

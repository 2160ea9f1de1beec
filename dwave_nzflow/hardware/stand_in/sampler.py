"""A classical stand-in for a QPU."""

from collections.abc import Collection, Mapping
from typing import Any, Self

import dimod
import numpy as np
from dwave.system.testing import MockDWaveSampler

from ...arguments import check_integer, check_positive, check_seed
from ..chip import Chip, as_chip, nominal_properties
from ..ranges import range_ratios
from .dynamics import DYNAMICS

__all__ = ["SimulatedQPU"]


class SimulatedQPU(MockDWaveSampler):  # type: ignore[misc]
    """A structured sampler with a QPU's graph, ranges, scaling and control error.

    It is **classical**. It shows what an embedding, scaling and noise do to a model, and is no
    prediction of quantum dynamics. Its samples report no QPU time.

    Parameters
    ----------
    topology : {"pegasus", "zephyr"}, optional
        A perfect P16 with Advantage's ranges, which is the default, or a Z12 with Advantage2's.
    dynamics : {"anneal", "rotor"}, default "anneal"
        Simulated annealing, or Ocean's rotor model on the schedule and at the temperature of a
        real chip of the same family. The rotor model takes some 25 times as long.
    properties : mapping, optional
        A real solver's ``properties``, in place of `topology`. They give the working graph, the
        ranges and the timing.
    control_error : float, default 0
        The standard deviation of the error added to each programmed h and J, after scaling. It is
        drawn afresh for each submission. D-Wave documents about 0.01.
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

    def __init__(
        self,
        topology: str | None = None,
        *,
        dynamics: str = "anneal",
        properties: Mapping[str, Any] | None = None,
        control_error: float = 0.0,
        broken_qubits: Collection[int] = (),
        broken_couplers: Collection[tuple[int, int]] = (),
        seed: int | None = None,
    ) -> None:
        if dynamics not in DYNAMICS:
            raise ValueError(f"dynamics must be 'anneal' or 'rotor', not {dynamics!r}")
        self.dynamics = dynamics
        self.control_error = control_error and check_positive("control_error", control_error)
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
        # List only what is simulated, so that no setting is silently without effect.
        self.parameters: dict[str, list[str]] = {
            name: []
            for name in (
                "annealing_time",
                "answer_mode",
                "auto_scale",
                "label",
                "num_reads",
                "seed",
            )
        }
        self._chip = Chip(self.to_networkx_graph(), self.properties)

    @classmethod
    def from_qpu_sampler(cls, sampler: dimod.Sampler, **options: Any) -> Self:
        """The stand-in for a ``DWaveSampler``. `options` are those of the constructor."""
        return cls(properties=sampler.properties, **options)

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int = 1,
        annealing_time: float = 20.0,
        auto_scale: bool = True,
        answer_mode: str = "histogram",
        label: str | None = None,
        seed: int | None = None,
    ) -> dimod.SampleSet:
        """Anneal a problem on the working graph.

        Parameters
        ----------
        bqm : dimod.BinaryQuadraticModel
            On qubits and couplers that work.
        num_reads, annealing_time, auto_scale, answer_mode, label
            As for ``DWaveSampler``.
        seed : int, optional
            Overrides the sampler's own for this call.

        Returns
        -------
        dimod.SampleSet
            With the energies of `bqm` as given. ``info["scale"]`` is what it was divided by.
        """
        if not self.valid_bqm_graph(bqm):
            raise dimod.exceptions.BinaryQuadraticModelStructureError(
                "the problem uses a qubit or coupler outside the working graph; embed it first"
            )
        self._check_range("num_reads", check_integer("num_reads", num_reads, 1))
        self._check_range("annealing_time", check_positive("annealing_time", annealing_time))
        if answer_mode not in ("histogram", "raw"):
            raise ValueError(f"answer_mode must be 'histogram' or 'raw', not {answer_mode!r}")
        ratios = range_ratios(bqm, self._chip)
        worst = max(ratios, key=ratios.__getitem__)
        if not auto_scale and ratios[worst] > 1 + 1e-9:
            raise ValueError(
                f"the problem exceeds {worst} {self.properties[worst]}; use auto_scale"
            )
        scale = (auto_scale and ratios[worst]) or 1.0

        rng = self._rng if seed is None else np.random.default_rng(check_seed(seed))
        qubits = sorted(bqm.variables)
        h, (p, q, J), _ = bqm.spin.to_numpy_vectors(qubits, sort_indices=True)
        h, J = (rng.normal(biases / scale, self.control_error) for biases in (h, J))
        ising = dimod.BQM.from_numpy_vectors(h, (p, q, J), 0, dimod.SPIN, variable_order=qubits)
        family = self.properties["topology"]["type"]
        spins = DYNAMICS[self.dynamics](
            ising, family, annealing_time, num_reads, int(rng.integers(2**31))
        )
        info: dict[str, Any] = {"scale": scale, **({"problem_label": label} if label else {})}
        samples = dimod.SampleSet.from_samples_bqm(
            spins.change_vartype(bqm.vartype), bqm, info=info
        )
        return samples.aggregate() if answer_mode == "histogram" else samples

    def _check_range(self, name: str, value: float) -> None:
        low, high = self.properties[f"{name}_range"]
        if not low <= value <= high:
            raise ValueError(f"{name} must be between {low} and {high}, not {value}")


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

"""A classical stand-in for a QPU."""

from collections.abc import Collection
from typing import Any

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler
from dwave.system.testing import MockDWaveSampler

from ..arguments import check_integer, check_positive, check_seed
from .chip import Chip, as_chip
from .limits import range_ratios

__all__ = ["SimulatedQPU"]

#: A chip's temperature does not adapt to the problem, so the schedule is fixed in units of J.
_BETA_RANGE = (0.1, 10.0)
_SWEEPS_PER_MICROSECOND = 50


class SimulatedQPU(MockDWaveSampler):  # type: ignore[misc]
    """A structured sampler with a QPU's graph, ranges, scaling and control error.

    It runs *classical* simulated annealing on the physical problem. It shows what chains, scaling
    and noise do to a model, and is no prediction of quantum dynamics. It reports no QPU timing.

    Parameters
    ----------
    topology : {"pegasus", "zephyr"}
        P16 with Advantage's ranges, or Z12 with Advantage2's.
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
    """

    def __init__(
        self,
        topology: str = "pegasus",
        *,
        control_error: float = 0.0,
        broken_qubits: Collection[int] = (),
        broken_couplers: Collection[tuple[int, int]] = (),
        seed: int | None = None,
    ) -> None:
        if not isinstance(topology, str):
            raise TypeError(f"topology must be 'pegasus' or 'zephyr', not {topology!r}")
        perfect = as_chip(topology)
        self.control_error = control_error and check_positive("control_error", control_error)
        self._rng = np.random.default_rng(check_seed(seed))
        qubits, couplers = set(broken_qubits), {(p, q) for p, q in broken_couplers}
        for part in qubits - perfect.graph.nodes or {
            c for c in couplers if c not in perfect.graph.edges
        }:
            raise ValueError(f"{perfect.name} has no qubit or coupler {part!r} to break")
        shape = [perfect.graph.graph["rows"], *([4] if topology == "zephyr" else [])]
        super().__init__(
            topology_type=topology, topology_shape=shape, broken_nodes=qubits, broken_edges=couplers
        )
        del self.properties["per_qubit_coupling_range"]  # the mock gives Zephyr Advantage's
        self.properties.update(perfect.properties, chip_id=f"SimulatedQPU-{perfect.name}")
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
        self._chip = Chip(perfect.graph, self.properties)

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
        """Anneal a problem on the working graph, at 50 sweeps a microsecond of `annealing_time`.

        The parameters mean what they do to ``DWaveSampler``, and `seed` overrides the sampler's.
        Energies are those of `bqm` as given; ``info["scale"]`` is what it was divided by.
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
        spins = SimulatedAnnealingSampler().sample(
            dimod.BQM.from_numpy_vectors(h, (p, q, J), 0, dimod.SPIN, variable_order=qubits),
            num_reads=num_reads,
            num_sweeps=round(_SWEEPS_PER_MICROSECOND * annealing_time),
            beta_range=_BETA_RANGE,
            beta_schedule_type="geometric",
            seed=int(rng.integers(2**31)),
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

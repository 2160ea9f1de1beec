"""The samplers that the command knows by name."""

from dataclasses import dataclass, field, replace
from typing import Any

import dimod
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..hardware.schedule import PROPERTY, Schedule
from ..hardware.schedule_table import read_schedule
from ..samplers.stack import Stack
from .records import Record

__all__ = ["SamplerName", "connected"]

_made: dict["SamplerName", dimod.Sampler] = {}


def connected(kind: "str | dimod.Sampler", options: dict[str, Any]) -> dict[str, Any]:
    """The options with their solver chosen and their files read, so that these reach any worker."""
    if not isinstance(kind, str):
        return options | {"sampler": SamplerName("given", given=kind)}
    if path := options.get("embedding"):
        options.update(embedding=FlowEmbedding.load(path), embedding_path=path)
    names = "topology", "solver", "schedule", "millikelvin"
    topology, solver, table, millikelvin = (options.pop(name, None) for name in names)
    if (table is None) != (millikelvin is None):
        raise ValueError("--schedule and --millikelvin go together")
    schedule = None if table is None else read_schedule(table, millikelvin)
    return options | {"sampler": SamplerName(kind, topology, solver, schedule).pinned()}


@dataclass(frozen=True)
class SamplerName:
    """What a worker needs to make a sampler of its own."""

    kind: str
    topology: str | None = None
    solver: str | None = None
    schedule: Schedule | None = None
    #: A caller's own, which travels as a pickle.
    given: Any = field(default=None, compare=False)

    def pinned(self) -> "SamplerName":
        """Choose the solver now, down to its working graph, so that every worker gets that one."""
        sampler = self._make()
        solver = getattr(sampler, "solver", None)
        name = replace(self, solver=str(solver.identity)) if solver else self
        _made[name] = sampler
        return name

    def sampler(self) -> dimod.Sampler:
        """The sampler, made once in each process."""
        if self.given is not None:
            return self.given
        if self not in _made:
            _made[self] = self._make()
        return _made[self]

    def paid_solver(self) -> Record | None:
        """The name and the working graph of D-Wave's solver, if it is one."""
        solver = Stack(self.sampler()).solver
        return solver and {"name": solver.name, "graph_id": getattr(solver, "graph_id", None)}

    def _make(self) -> dimod.Sampler:
        sampler = self._connect()
        if self.schedule is not None:
            sampler.properties[PROPERTY] = list(self.schedule)
        return sampler

    def _connect(self) -> dimod.Sampler:
        if self.kind in ("anneal", "tabu"):
            return SimulatedAnnealingSampler() if self.kind == "anneal" else TabuSampler()
        # These imports load the cloud client, which takes a while.
        from dwave.cloud.exceptions import SolverError
        from dwave.system import LeapHybridSampler

        from ..hardware.leap import connect_qpu
        from ..hardware.stand_in.sampler import SimulatedQPU

        if self.kind == "simulated":
            return SimulatedQPU(self.topology or "zephyr", control_error=0.01)
        try:
            if self.kind == "hybrid":
                return LeapHybridSampler(**({"solver": self.solver} if self.solver else {}))
            return connect_qpu(self.topology, self.solver)
        except (ValueError, SolverError) as error:
            if "token" in str(error).lower():
                raise ValueError(
                    "D-Wave's solvers need a valid Leap API token: set DWAVE_API_TOKEN or run "
                    "'dwave config create'"
                ) from None
            raise ValueError(f"no {self.kind} solver is available: {error}") from None

"""A chip as a sampler that can be asked about but not run, for the dry run of a name or a graph."""

import math
from typing import Any, NoReturn

import dimod
import networkx as nx

from .chip import Chip

__all__ = ["Blueprint"]

#: The parameters of ``DWaveSampler.sample`` on D-Wave's QPUs.
_PARAMETERS = (
    "anneal_offsets",
    "anneal_schedule",
    "annealing_time",
    "answer_mode",
    "auto_scale",
    "fast_anneal",
    "flux_biases",
    "flux_drift_compensation",
    "h_gain_schedule",
    "initial_state",
    "label",
    "max_answers",
    "num_reads",
    "programming_thermalization",
    "readout_thermalization",
    "reduce_intersample_correlation",
    "reinitialize_state",
)


class Blueprint(dimod.Sampler, dimod.Structured):  # type: ignore[misc]
    """A QPU with this chip's qubits, ranges and timing, and no limits beyond those."""

    nodelist: list[Any] = None  # type: ignore[assignment]
    edgelist: list[Any] = None  # type: ignore[assignment]
    parameters: dict[str, Any] = None  # type: ignore[assignment]
    properties: dict[str, Any] = None  # type: ignore[assignment]

    def __init__(self, chip: Chip) -> None:
        self._graph = chip.graph
        self.nodelist, self.edgelist = list(chip.graph), list(chip.graph.edges)
        self.parameters = {name: [] for name in _PARAMETERS}
        self.properties = {"num_reads_range": [1, math.inf], **chip.properties}

    def to_networkx_graph(self) -> nx.Graph:
        return self._graph

    def sample(self, bqm: dimod.BinaryQuadraticModel, **parameters: Any) -> NoReturn:
        raise NotImplementedError("a dry run submits nothing")

"""Samplers that record what they are asked to do."""

from typing import NamedTuple
from unittest import mock

import dimod
import dwave.graphs
import neal
from dwave.cloud.testing.mocks import qpu_problem_timing_data
from dwave.system import DWaveCliqueSampler
from dwave.system.testing import MockDWaveSampler

import dwave_nzflow as nzf
from dwave_nzflow.hardware.chip import as_chip
from dwave_nzflow.policy.qpu_plan import Planner
from dwave_nzflow.policy.success_estimate import Footprint, SuccessEstimate


class Call(NamedTuple):
    bqm: dimod.BQM
    arguments: dict


class Qpu(MockDWaveSampler):
    """A small chip with Advantage's timing data and run limit. Short anneals answer for it."""

    def __init__(self, topology="pegasus", shape=(3,), sweeps=30, **properties):
        timing = {
            "problem_timing_data": qpu_problem_timing_data("advantage"),
            "problem_run_duration_range": [0, 1e6],
        }
        super().__init__(
            topology_type=topology, topology_shape=list(shape), properties=timing | properties
        )
        self.calls, self.sweeps = [], sweeps

    @dimod.bqm_structured
    def sample(self, bqm, **arguments):
        assert arguments.keys() <= self.parameters.keys()
        self.calls.append(Call(bqm.copy(), arguments))
        reads = arguments.get("num_reads", 1)
        samples = neal.Neal().sample(
            bqm, num_reads=reads, num_sweeps=max(self.sweeps, 3000 // reads), seed=len(self.calls)
        )
        return samples if arguments.get("answer_mode") == "raw" else samples.aggregate()

    @property
    def reads(self):
        return [call.arguments.get("num_reads", 1) for call in self.calls]


def small_qpu(rows=4, family="zephyr", **options):
    """A stand-in with its family's timing, which remembers its calls."""
    graph = getattr(dwave.graphs, f"{family}_graph")(rows)
    properties = {
        "topology": {"type": family, "shape": [rows, 4] if family == "zephyr" else [rows]},
        "qubits": list(graph),
        "couplers": list(graph.edges),
        "problem_run_duration_range": [0, 1e6],
    }
    qpu = nzf.SimulatedQPU(properties=properties, control_error=0.01, seed=1, **options)
    return dimod.TrackingComposite(qpu)


def plan_for(family, qubits, counts, protocol, **given):
    """The plan for a model of the reference hardness, in any of these numbers of copies."""
    planner = Planner(SuccessEstimate(1, as_chip(family)), protocol, given)
    return planner.best([Footprint(qubits, count, count * qubits) for count in counts])


def clique_sampler(qpu):
    with mock.patch("dwave.system.samplers.clique.DWaveSampler", return_value=qpu):
        return DWaveCliqueSampler()


class Relay(dimod.ComposedSampler):
    """A composite that we do not know. It calls its child once."""

    children = parameters = properties = None

    def __init__(self, child):
        self.children, self.parameters, self.properties = [child], child.parameters, {}

    def sample(self, bqm, **arguments):
        return self.child.sample(bqm, **arguments)

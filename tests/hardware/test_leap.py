"""Ocean's real sampler classes, on its mock solvers. The client is replaced, so nothing is sent."""

from unittest import mock

import dimod
import neal
import networkx as nx
import pytest
from dwave.cloud.solver import StructuredSolver
from dwave.cloud.testing import mocks
from dwave.system import DWaveSampler, EmbeddingComposite, LeapHybridSampler
from dwave.system.testing import MockLeapHybridSolver

import dwave_nzflow as nzf
from tests import oracle

K4 = nx.complete_graph(4)
CLIENT = mock.Mock()  # a solver holds its client only weakly


def on_mock(sampler_class, solver):
    with mock.patch("dwave.cloud.Client.from_config") as from_config:
        client = from_config.return_value
        client.config.solver = {}
        client.get_solvers.return_value, client.get_solver.return_value = [solver], solver
        return sampler_class()


@pytest.fixture(params=[mocks.qpu_pegasus_solver_data, mocks.qpu_zephyr_solver_data])
def qpu(request):
    """The solver checks and encodes each problem as it does in earnest; an annealer answers."""
    data = request.param(
        3, parameters={"num_reads": "", "annealing_time": ""}, num_reads_range=[1, 10000]
    )
    solver = StructuredSolver(client=CLIENT, data=data)
    submit = solver.sample_bqm

    def answer(bqm, **parameters):
        submit(bqm, **parameters)
        samples = neal.SimulatedAnnealingSampler().sample(bqm, num_reads=20, seed=1)
        samples.info["timing"] = {"qpu_access_time": 40_000}
        return mock.Mock(sampleset=samples)

    solver.sample_bqm = mock.Mock(side_effect=answer)
    return on_mock(DWaveSampler, solver)


@pytest.mark.parametrize("wrap", [lambda qpu: qpu, EmbeddingComposite, dimod.TrackingComposite])
def test_a_qpu_is_called_once_with_what_it_accepts(qpu, wrap):
    assert oracle.is_flow(K4, nzf.nowhere_zero_flow(K4, 4, wrap(qpu), seed=1), 4)
    (call,) = qpu.solver.sample_bqm.call_args_list
    assert call.kwargs.keys() <= {"num_reads", "annealing_time", "label"}
    assert 10 < call.kwargs["num_reads"] <= 1000


def test_long_anneals_get_fewer_reads(qpu):
    nzf.sample_flows(K4, 4, qpu, annealing_time=2000)
    assert 100 < qpu.solver.sample_bqm.call_args.kwargs["num_reads"] < 500


def test_time_to_solution_uses_qpu_access_time(qpu):
    result = nzf.time_to_solution(K4, 4, qpu, seed=1)
    assert (result.clock, result.seconds) == ("qpu", 0.04)


def test_a_dry_run_and_a_proof_submit_nothing(qpu):
    assert nzf.dry_run(K4, 4, qpu).target in ("P3", "Z3")
    with pytest.raises(nzf.NoFlowError):
        nzf.nowhere_zero_flow(K4, 3, qpu)
    qpu.solver.sample_bqm.assert_not_called()


def test_the_hybrid_solver():
    """Its mock takes a time limit and nothing else."""
    sampler = on_mock(LeapHybridSampler, MockLeapHybridSolver())
    G = nx.Graph([(0, 0)])  # the mock's answer is one random anneal, and here any will do
    for options in {}, {"time_limit": 5}:
        assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, 5, sampler, **options), 5)

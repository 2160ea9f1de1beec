"""What is sent to a QPU, and what is refused first."""

import random
from types import SimpleNamespace

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave import preprocessing, system
from dwave.cloud.solver import StructuredSolver

import dwave_nzflow as nzf
from tests import oracle
from tests.runs.mocks import Qpu, clique_sampler

PETERSEN, K4 = nx.petersen_graph(), nx.complete_graph(4)
SHORT, LONG = ([[0, 1], [end / 2, 0.5], [end, 1]] for end in (10, 2000))


def estimate(qpu, qubits, arguments):
    solver = SimpleNamespace(properties=qpu.properties)
    return StructuredSolver.estimate_qpu_access_time(solver, qubits, **arguments)


@pytest.mark.parametrize("seed", range(6))
def test_our_reads_fill_a_long_run_without_passing_the_limit(seed):
    rng, qpu = random.Random(seed), Qpu(sweeps=1)
    nzf.sample_flows(
        K4,
        4,
        rng.choice([qpu, system.EmbeddingComposite(qpu), clique_sampler(qpu)]),
        annealing_time=rng.choice([1000, 2000]),
        readout_thermalization=rng.choice([0, 5000]),
        programming_thermalization=rng.choice([0, 10_000]),
        reduce_intersample_correlation=bool(seed % 2),
    )
    ((bqm, arguments),) = qpu.calls
    assert 0.9e6 < estimate(qpu, len(bqm), arguments) <= 1e6


def test_the_longest_of_several_schedules_sizes_the_run():
    qpu = Qpu(sweeps=1)
    nzf.sample_flows(K4, 4, system.ReverseAdvanceComposite(qpu), anneal_schedules=[SHORT, LONG])
    assert 0.9e6 < max(estimate(qpu, len(bqm), arguments) for bqm, arguments in qpu.calls) <= 1e6


@pytest.mark.parametrize("timing", [{}, {"problem_timing_data": None}])
@pytest.mark.parametrize(
    ("wrap", "arguments", "advice"),
    [
        (dimod.TrackingComposite, {"annealing_time": 2000}, r"num_reads to 4\d\d, or annealing_t"),
        (clique_sampler, {"anneal_schedule": np.array([[0, 0], [2000, 1]])}, "anneal_schedule"),
        (system.ReverseAdvanceComposite, {"anneal_schedules": [SHORT, LONG]}, "anneal_schedules"),
        (system.EmbeddingComposite, {"num_reads": 10_001}, "at most 10,000"),
    ],
)
def test_a_run_past_the_limit_is_not_sent(wrap, arguments, advice, timing):
    qpu = Qpu(**timing)
    with pytest.raises(nzf.TooLargeError, match=advice):
        nzf.nowhere_zero_flow(K4, 4, wrap(qpu), **{"num_reads": 1000} | arguments)
    assert not qpu.calls


def test_the_refusal_names_the_delay_between_reads():
    with pytest.raises(nzf.TooLargeError, match="turn off reduce_intersample_correlation"):
        nzf.sample_flows(K4, 4, Qpu(), num_reads=5000, reduce_intersample_correlation=True)


@pytest.mark.parametrize("penalty", [None, 0.1, 1 / 3])
def test_a_fast_anneal_goes_out_with_no_linear_bias(penalty):
    qpu = Qpu(shape=[6])
    options = {"encoding": "gaussian", "vertex_penalty": penalty, "num_reads": 10}
    nzf.sample_flows(nzf.theta_graph(), 5, qpu, fast_anneal=True, **options)
    assert not any(qpu.calls[0].bqm.linear.values())


def test_a_fast_anneal_with_linear_biases_needs_ancillas():
    qpu = Qpu(shape=[6])
    with pytest.raises(ValueError, match=r"fast_anneal.*LinearAncillaComposite"):
        nzf.sample_flows(K4, 4, qpu, fast_anneal=True)
    nzf.sample_flows(K4, 4, system.LinearAncillaComposite(qpu), fast_anneal=True, num_reads=10)
    ((bqm, _),) = qpu.calls
    assert not any(bqm.linear.values())


def test_biases_too_large_for_ancillas():
    with pytest.raises(ValueError, match="larger than the strongest coupling"):
        nzf.sample_flows(K4, 4, system.LinearAncillaComposite(Qpu(shape=[6])), vertex_penalty=100)


def test_states_may_be_given_in_bits_and_samples_return_in_bits():
    model, qpu = nzf.flow_model(K4, 4), Qpu()
    flow = oracle.flows(K4, 4)[0]
    bits = model.encode(flow)
    samples = nzf.sample_flows(K4, 4, qpu, initial_state=bits, anneal_schedule=SHORT, num_reads=20)
    assert set(qpu.calls[0].arguments["initial_state"].values()) == {-1, 1}
    assert samples.sampleset.vartype is dimod.BINARY
    assert samples.sampleset.record.energy == pytest.approx(model.bqm.energies(samples.sampleset))

    fixing = preprocessing.FixVariablesComposite(system.EmbeddingComposite(qpu))
    most = dict(list(bits.items())[1:])
    assert nzf.sample_flows(K4, 4, fixing, fixed_variables=most, num_reads=5).flows == [flow]


def test_an_embedding_that_is_fixed_serves_one_k():
    qpu = Qpu(shape=[6])
    assert nzf.flow_number(K4, system.LazyFixedEmbeddingComposite(qpu), num_reads=100) == 4
    with pytest.raises(nzf.EmbeddingError, match=r"LazyFixedEmbeddingComposite is fixed.*beneath"):
        nzf.flow_number(PETERSEN, system.LazyFixedEmbeddingComposite(qpu), num_reads=1)
    assert len(qpu.calls) == 2


def test_a_comparison_is_refused_before_its_first_row_is_paid_for():
    qpu = Qpu(shape=[6])
    with pytest.raises(ValueError, match="fast_anneal"):
        nzf.compare_with_coloring(K4, 5, qpu, encodings=["gaussian"], fast_anneal=True)
    assert not qpu.calls


@pytest.mark.parametrize(
    "other", [{"h_gain_schedule": [[0, 1], [20, 1]]}, {"reinitialize_state": True}]
)
def test_a_fast_anneal_is_refused_with_what_d_wave_forbids_beside_it(other):
    qpu = Qpu()
    with pytest.raises(ValueError, match=f"{next(iter(other))} cannot be used with fast_anneal"):
        nzf.sample_flows(nzf.theta_graph(), 5, qpu, fast_anneal=True, **other)
    assert not qpu.calls

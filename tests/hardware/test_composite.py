"""RoutedEmbeddingComposite, alone and under Ocean's composites."""

import json

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.preprocessing import ScaleComposite, SpinReversalTransformComposite
from dwave.samplers import SteepestDescentComposite
from dwave.system import FixedEmbeddingComposite

import dwave_nzflow as nzf
from tests import oracle

K4 = nx.complete_graph(4)


@pytest.fixture(scope="module")
def qpu():
    return nzf.SimulatedQPU("zephyr", seed=1)


@pytest.fixture(scope="module")
def embedding(qpu):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dwave_nzflow.hardware.embedding.routing.search._MOVES", 1_000)
        return nzf.find_flow_embedding(K4, 5, qpu, method="routed", random_seed=1)


@pytest.mark.parametrize(
    "wrap",
    [lambda x: x, ScaleComposite, SteepestDescentComposite, SpinReversalTransformComposite],
)
@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
def test_it_stacks(qpu, embedding, wrap, vartype):
    model = nzf.flow_model(K4, 5)
    sampler = wrap(nzf.RoutedEmbeddingComposite(qpu, embedding))
    bqm = model.bqm.change_vartype(vartype, inplace=False)
    samples = sampler.sample(bqm, num_reads=20, auto_scale=False)
    dimod.testing.assert_sampleset_energies(samples, bqm)
    assert oracle.is_flow(K4, model.decode(samples.first.sample), 5)
    assert oracle.is_flow(K4, nzf.nowhere_zero_flow(K4, 5, sampler), 5)


def test_it_is_a_dimod_composite_whose_samples_can_be_stored(qpu, embedding):
    sampler = nzf.RoutedEmbeddingComposite(qpu, embedding)
    dimod.testing.assert_sampler_api(sampler)
    dimod.testing.assert_composite_api(sampler)
    samples = sampler.sample(nzf.flow_bqm(K4, 5), num_reads=5, return_embedding=True)
    stored = json.loads(json.dumps(samples.to_serializable()))
    assert dimod.SampleSet.from_serializable(stored).first == samples.first


def test_a_spin_is_read_from_its_port_and_a_broken_wire_is_counted(qpu, embedding):
    """The child here returns the initial state with one head port flipped."""
    model, head = nzf.flow_model(K4, 5), embedding.couplings.wires[0][-1]
    state = model.encode(oracle.flows(K4, 5)[0])

    def sample(bqm, initial_state):
        return dimod.SampleSet.from_samples_bqm(initial_state | {head: -initial_state[head]}, bqm)

    child = dimod.TrackingComposite(qpu)
    child.sample = sample
    samples = nzf.RoutedEmbeddingComposite(child, embedding).sample(model.bqm, initial_state=state)
    assert samples.first.sample == state
    assert np.array_equal(samples.record.chain_break_fraction, [1 / 20])


@pytest.mark.parametrize(
    "other",
    [
        nzf.flow_bqm(K4, 4),
        nzf.flow_bqm(K4, 5, root=0),
        nzf.flow_bqm(K4, 5) + dimod.BQM({"x0_1": 0.1}, {}, 0, "BINARY"),
        nzf.flow_bqm(K4, 5) * -1,
    ],
    ids=["k", "root", "bias", "negated"],
)
def test_another_model_is_refused(qpu, embedding, other):
    with pytest.raises(nzf.EmbeddingError, match="this is another"):
        nzf.RoutedEmbeddingComposite(qpu, embedding).sample(other)


def test_it_needs_couplings_and_working_qubits(qpu, embedding):
    with pytest.raises(nzf.EmbeddingError, match="no couplings"):
        nzf.RoutedEmbeddingComposite(qpu, dict(embedding))
    coupler = embedding.couplings.wires[0][:2]
    with pytest.raises(nzf.EmbeddingError, match="needs coupler"):
        nzf.RoutedEmbeddingComposite(
            nzf.SimulatedQPU("zephyr", broken_couplers=[coupler]), embedding
        )


def test_the_embedding_also_serves_as_chains(qpu, embedding):
    assert nzf.sample_flows(K4, 5, FixedEmbeddingComposite(qpu, embedding), num_reads=100).flows

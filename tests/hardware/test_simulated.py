import json

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.embedding import chain_breaks
from dwave.preprocessing import SpinReversalTransformComposite
from dwave.system import EmbeddingComposite, FixedEmbeddingComposite
from dwave.system.coupling_groups import coupling_groups
from dwave.system.testing import MockDWaveSampler
from scipy.stats import vonmises

import dwave_nzflow as nzf

K4 = nx.complete_graph(4)


@pytest.fixture(scope="module", params=["pegasus", "zephyr"])
def qpu(request):
    return nzf.SimulatedQPU(request.param, control_error=0.01, seed=1)


@pytest.fixture(scope="module")
def embedding(qpu):
    return nzf.find_flow_embedding(K4, 4, qpu, random_seed=1)


def test_full_size_with_the_ranges_of_its_family(qpu):
    ranges = {name for name in qpu.properties if name.endswith("coupling_range")}
    assert (len(qpu.nodelist), *ranges) in (
        (5640, "per_qubit_coupling_range"),
        (4800, "per_group_coupling_range"),
    )


def test_ranges_and_structure_are_enforced(qpu):
    p, q = qpu.edgelist[0]
    field = 6 if qpu.properties["topology"]["type"] == "zephyr" else 4
    for h, J, scale in ({p: 2 * field}, {}, 2), ({}, {(p, q): 3}, 3), ({}, {(p, q): -3}, 1.5):
        assert qpu.sample_ising(h, J).info["scale"] == scale
        with pytest.raises(ValueError, match="exceeds"):
            qpu.sample_ising(h, J, auto_scale=False)
    with pytest.raises(ValueError, match="num_reads"):
        qpu.sample_ising({p: 1}, {}, num_reads=10_001)
    with pytest.raises(dimod.exceptions.BinaryQuadraticModelStructureError):
        qpu.sample_ising({}, {(p, qpu.nodelist[-1]): 1})


def test_the_load_on_a_qubit_or_a_group_is_limited(qpu):
    graph = qpu.to_networkx_graph()
    star = max(list(coupling_groups(graph)) or (list(graph.edges(q)) for q in graph), key=len)
    limit = 13 if graph.graph["family"] == "zephyr" else 18
    assert qpu.sample_ising({}, dict.fromkeys(star, -2)).info["scale"] == 2 * len(star) / limit > 1


def test_control_error_flips_weak_biases_and_a_seed_repeats():
    def spins(error):
        qpu = nzf.SimulatedQPU("zephyr", control_error=error, seed=1)
        return qpu.sample_ising(dict.fromkeys(range(300), 0.5), {}, auto_scale=False).record.sample

    assert (spins(0) == -1).all()
    assert 0.1 < (spins(0.5) == 1).mean() < 0.25
    assert np.array_equal(spins(0.5), spins(0.5))


def test_petersen_has_short_chains():
    embedding = nzf.find_flow_embedding(nx.petersen_graph(), 5, "zephyr", random_seed=1)
    assert embedding.num_qubits <= 85
    assert embedding.longest_chain <= 3


def test_spin_reversal_belongs_outside_the_embedding(qpu, embedding):
    options = {
        "chain_strength": 2,
        "auto_scale": False,
        "num_reads": 5,
        "num_spin_reversal_transforms": 4,
    }
    outside = SpinReversalTransformComposite(FixedEmbeddingComposite(qpu, embedding), seed=1)
    assert nzf.sample_flows(K4, 4, outside, **options).reads == 20
    chip = dimod.TrackingComposite(qpu)
    beneath = SpinReversalTransformComposite(chip, seed=1)
    assert nzf.sample_flows(K4, 4, beneath, embedding=embedding, **options).reads == 20
    strongest = max(abs(J) for call in chip.inputs for J in call["bqm"].quadratic.values())
    assert strongest == pytest.approx(1)  # half of what the chains could have had


def test_the_dry_run_predicts_the_submission(qpu, embedding):
    report = nzf.dry_run(K4, 4, qpu, embedding=embedding)
    samples = nzf.sample_flows(K4, 4, qpu, embedding=embedding, num_reads=50)
    info = samples.sampleset.info
    assert (report.scale, report.chain_strength) == pytest.approx(
        (info["scale"], info["embedding_context"]["chain_strength"])
    )
    assert report.scaled_gap == 1 / report.scale
    assert samples.success_rate > 0.5 > samples.chain_break_fraction
    assert samples.sampleset.first.energy == 0
    stored = json.loads(json.dumps(samples.sampleset.to_serializable()))
    assert dimod.SampleSet.from_serializable(stored).first == samples.sampleset.first


def test_the_users_own_composites_get_our_strength(qpu, embedding):
    for sampler in EmbeddingComposite(qpu), FixedEmbeddingComposite(qpu, embedding):
        samples = nzf.sample_flows(K4, 4, sampler, num_reads=20, return_embedding=True)
        assert samples.flows
        assert samples.sampleset.info["embedding_context"][
            "chain_strength"
        ] == nzf.flow_chain_strength(samples.model.bqm)


@pytest.mark.parametrize("strength", [np.int64(1), np.float32(1), lambda bqm, embedding: 1.0])
def test_any_kind_of_chain_strength(qpu, embedding, strength):
    assert nzf.sample_flows(
        K4, 4, qpu, embedding=embedding, chain_strength=strength, num_reads=20
    ).flows


def test_discarding_every_read_is_a_miss(qpu, embedding):
    def discard_all(samples, chains):
        unbroken, rows = chain_breaks.discard(samples, chains)
        return unbroken[:0], rows[:0]

    with pytest.raises(nzf.FlowNotFoundError, match="no samples"):
        nzf.nowhere_zero_flow(
            K4, 4, qpu, embedding=embedding, num_reads=2, chain_break_method=discard_all
        )


def test_overlapping_or_missing_chains_are_refused(qpu, embedding):
    for chains in {**embedding, "x0_1": embedding["x0_1"] + embedding["x0_2"]}, {}:
        with pytest.raises(nzf.EmbeddingError, match="does not fit"):
            nzf.nowhere_zero_flow(K4, 4, qpu, embedding=chains)


def test_the_stand_in_takes_a_solvers_graph_and_properties():
    solver = MockDWaveSampler(
        topology_type="pegasus",
        topology_shape=[3],
        broken_nodes=[10],
        properties={"h_range": [-2, 2], "annealing_time_range": [1, 5]},
    )
    qpu = nzf.SimulatedQPU.from_qpu_sampler(solver, broken_qubits=[11])
    assert set(solver.nodelist) - set(qpu.nodelist) == {11}
    assert qpu.sample_ising({12: 8}, {}, annealing_time=5).info["scale"] == 4
    with pytest.raises(ValueError, match="annealing_time"):
        qpu.sample_ising({12: 1}, {})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dynamics": "quantum"}, "'rotor' or 'path_integral'"),
        ({"properties": {}}, "no 'couplers'"),
        ({"properties": MockDWaveSampler().properties}, "of a 'chimera' chip"),
        ({"broken_qubits": [-1]}, "no qubit or coupler -1"),
    ],
)
def test_a_wrong_stand_in_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        nzf.SimulatedQPU(**options)


@pytest.mark.parametrize(("family", "beta"), [("pegasus", 4.5), ("zephyr", 6.0)])
def test_the_rotor_feels_the_temperature_of_its_chip(family, beta):
    """A free rotor stops near s = 0.5, where B / 2kT is `beta`, with von Mises' distribution."""
    qpu = nzf.SimulatedQPU(family, dynamics="rotor")
    h = dict.fromkeys(qpu.nodelist[:2000], 0.2)
    spins = qpu.sample_ising(h, {}, annealing_time=2, auto_scale=False, seed=1).record.sample
    down = 2 * vonmises(0.2 * beta).cdf(np.pi / 2) - 1
    assert (spins == -1).mean() == pytest.approx(down, abs=0.06)


def test_a_rotor_is_read_as_its_nearer_pole():
    """Drawing the spin from the angle would flip some 40 of these."""
    qpu = nzf.SimulatedQPU("zephyr", dynamics="rotor", seed=1)
    h = {qubit: (-1) ** qubit * 2 for qubit in qpu.nodelist[:2000]}
    assert qpu.sample_ising(h, {}, annealing_time=2, auto_scale=False).first.energy == -4000

"""The QUBO for the fewest zeros, and the samplers on it."""

import itertools

import dimod
import neal
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import TreeDecompositionSolver

import dwave_nzflow as nzf
from tests import oracle

PETERSEN, K4 = nx.petersen_graph(), nx.complete_graph(4)
every_k = pytest.mark.parametrize("k", [2, 3, 4, 5, 6])


def zeros(G, flow, k):
    assert oracle.is_flow(G, flow, k, zeros=True)
    return list(flow.values()).count(0)


@every_k
def test_every_state_of_small_models(k):
    tested = 0
    for G in *oracle.CORNER_CASES.values(), *(oracle.random_multigraph(s, 3, 4) for s in range(9)):
        for root in None, *list(G)[:1]:
            model = nzf.flow_model(G, k, encoding="support", root=root)
            labels = list(model.bqm.variables)
            if len(labels) > 15:
                continue
            states = np.array(list(itertools.product((0, 1), repeat=len(labels))), np.int8)
            energies = model.bqm.energies((states, labels))
            resistance = oracle.resistance(G, k)
            assert energies.min() == resistance
            for state in states[energies == resistance][:50]:
                flow = model.decode(dict(zip(labels, state, strict=True)))
                assert zeros(G, flow, k) == resistance
            tested += 1
    assert tested >= 10


@pytest.mark.parametrize(("G", "k"), [(K4, 2), (K4, 3), (nzf.prism_graph(3), 3), (PETERSEN, 4)])
def test_the_ground_energy_where_a_zero_is_dear(G, k):
    """With each edge a path of three, two defects would be cheaper at the usual weight."""
    paths = nx.Graph()
    for u, v in G.edges:
        nx.add_path(paths, [u, (u, v, 0), (u, v, 1), v])
    Q, model = nzf.maximum_support_flow_qubo(paths, k), nzf.flow_model(paths, k, encoding="support")
    best = TreeDecompositionSolver().sample_qubo(Q).first
    resistance = 3 * oracle.resistance(G, k)
    assert (
        best.energy + model.bqm.offset == resistance == zeros(paths, model.decode(best.sample), k)
    )


@every_k
def test_every_flow_has_a_state_that_costs_its_zeros(k):
    outwards = nx.MultiDiGraph([(0, 1)] * 3 + [(0, 2), (1, 2)])
    for G in outwards, nx.MultiDiGraph([(0, 1)] * 3), *map(oracle.random_multigraph, range(8)):
        model = nzf.flow_model(G, k, encoding="support")
        flows = oracle.flows(G, k, zeros=True) if k ** G.size() < 20_000 else []
        for flow in flows[:: 1 + len(flows) // 40]:
            sample = model.encode(flow)
            assert model.bqm.energy(sample) == zeros(G, flow, k)
            assert model.decode(sample) == flow


@pytest.mark.parametrize("degree", range(2, 12))
@pytest.mark.parametrize("k", [3, 4, 5])
def test_the_auxiliary_bits_reach_every_sum(k, degree):
    rng, G = np.random.default_rng(degree), nx.MultiDiGraph([(0, 1)] * degree)
    model = nzf.flow_model(G, k, encoding="support")
    for _ in range(100):
        values = rng.choice(rng.integers(k, size=2), degree - 1).tolist()
        flow = dict(zip(G.edges, [*values, -sum(values) % k], strict=True))
        assert model.bqm.energy(model.encode(flow)) == zeros(G, flow, k)


@pytest.mark.parametrize("k", [3, 4, 5])
def test_the_annealer_reaches_the_optimum(k):
    G = nx.disjoint_union(PETERSEN, nx.barbell_graph(3, 2))
    flow = nzf.maximum_support_flow(G, k, neal.SimulatedAnnealingSampler(), seed=1)
    assert zeros(G, flow, k) == oracle.resistance(G, k)


@pytest.mark.parametrize(("G", "k"), [(K4, 3), (PETERSEN, 4), (K4, 5)])
def test_a_chip_gets_one_submission(G, k):
    qpu = nzf.SimulatedQPU("zephyr", seed=1)
    model = {"encoding": "support", "method": "routed", "random_seed": 1}
    nzf.find_flow_embedding(G, k, qpu, **model).save("embedding.json")
    embedding = nzf.FlowEmbedding.load("embedding.json")
    tracked = dimod.TrackingComposite(qpu)
    flow = nzf.maximum_support_flow(G, k, tracked, embedding=embedding, num_reads=40, seed=1)
    assert (zeros(G, flow, k), len(tracked.inputs)) == (oracle.resistance(G, k), 1)


def test_a_miss_is_not_repaired_and_keeps_its_samples():
    with pytest.raises(nzf.FlowNotFoundError, match="none of the sampler's 3 reads") as miss:
        nzf.maximum_support_flow(PETERSEN, 4, dimod.RandomSampler(), num_reads=3, seed=1)
    miss.value.samples.save("samples.json")
    assert nzf.FlowSamples.load("samples.json").model.bqm == miss.value.samples.model.bqm
    assert miss.value.best_energy > 1


def test_a_zero_is_no_part_of_a_nowhere_zero_flow():
    options = {"encoding": "support", "num_reads": 10, "seed": 1}
    assert not nzf.sample_flows(PETERSEN, 4, **options).flows
    assert "support" not in nzf.encoding_names(4)
    assert all(nzf.check_encoding(K4, k, encoding="support").passed for k in (3, 4, 5))

"""Edges in series, trees and splitting off, against brute force and NetworkX."""

import itertools
import random
from fractions import Fraction

import neal
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import TreeDecompositionSolver

import dwave_nzflow as nzf
from benchmarks.families import subdivided
from dwave_nzflow.encodings.rewriting import split_to_cubic
from dwave_nzflow.graphs.indexed import index_graph
from tests import oracle

K4, PETERSEN = nx.complete_graph(4), nx.petersen_graph()


def turned(G, seed):
    rng = random.Random(seed)
    return nx.MultiDiGraph(rng.sample(edge, 2) for edge in G.edges())


@pytest.mark.parametrize(("k", "degree"), [(3, 6), (3, 7), (3, 8), (4, 4), (4, 5), (5, 4), (5, 5)])
def test_a_tree_costs_nothing_exactly_on_flows(k, degree):
    """For each state of the graph's own edges, the least energy over all other variables."""
    G = turned(nzf.theta_graph(degree), degree)
    model = nzf.flow_model(G, k, encoding="tree")
    own = [v for v in model.bqm.variables if v[0] == "x" and int(v[1:].split("_")[0]) < degree]
    states = list(itertools.product((0, 1), repeat=len(own)))
    ground = []
    for state in random.Random(0).sample(states, min(len(states), 256)):
        rest, bits = model.bqm.copy(), dict(zip(own, state, strict=True))
        rest.fix_variables(bits)
        best = TreeDecompositionSolver().sample(rest).first
        assert best.energy == 0 or best.energy >= model.gap
        flow = model.decode(bits | dict(best.sample))
        assert (best.energy == 0) == (flow is not None)
        ground += [flow] if flow else []
    assert oracle.as_set(ground) <= oracle.as_set(oracle.flows(G, k))
    assert len(states) > 256 or len(oracle.as_set(ground)) == len(oracle.flows(G, k))


@pytest.mark.parametrize("k", [3, 4, 5])
@pytest.mark.parametrize("seed", range(6))
def test_every_flow_of_a_dense_multigraph_is_a_ground_state(k, seed):
    G = oracle.random_multigraph(seed, nodes=5, edges=40)
    model = nzf.flow_model(G, k, encoding="tree")
    for flow in (nzf.nowhere_zero_flow(G, k, seed=s) for s in range(5 * (nzf.flow_number(G) <= k))):
        assert model.bqm.energy(model.encode(flow)) == 0
        assert model.decode(model.encode(flow)) == flow


@pytest.mark.parametrize("k", [3, 4, 5])
def test_a_tree_grows_linearly_and_keeps_its_gap(k):
    for G in nx.complete_graph(30), nx.wheel_graph(300), subdivided(nx.complete_graph(8), 50):
        model = nzf.flow_model(G, k, encoding="tree")
        assert model.bqm.num_interactions <= 70 * G.size()
        assert model.bqm.degrees(array=True).max() <= 12
        assert model.stats().relative_gap >= 1


@pytest.mark.parametrize(("k", "plain"), [(3, "domain_wall"), (4, "klein"), (5, "gaussian")])
def test_a_rewriting_that_has_nothing_to_do_changes_nothing(k, plain):
    for encoding in "tree", f"series+{plain}":
        assert nzf.flow_bqm(PETERSEN, k, encoding=encoding) == nzf.flow_bqm(
            PETERSEN, k, encoding=plain
        )


def test_edges_in_series_share_their_variables():
    assert nzf.flow_bqm(subdivided(PETERSEN, 7), 5).shape == nzf.flow_bqm(PETERSEN, 5).shape
    assert nzf.flow_bqm(nx.cycle_graph(10_000), 4).shape == (2, 1)


def test_a_model_that_would_be_too_large_is_a_tree():
    assert nzf.flow_model(nx.wheel_graph(2_500), 4).encoding == "tree"


@pytest.mark.parametrize("seed", range(60))
def test_splitting_off_leaves_a_cubic_graph_with_no_new_bridge(seed):
    G = oracle.random_multigraph(seed, nodes=4 + seed // 3, edges=20 + seed)
    cubic = nx.MultiGraph(split_to_cubic(index_graph(G)).graph.pairs)
    bridges = sum(1 for _ in nx.bridges(nx.MultiGraph(list(G.edges()))))
    assert sum(1 for _ in nx.bridges(cubic)) == bridges
    assert nx.number_of_selfloops(cubic) <= 1
    cubic.remove_edges_from(list(nx.selfloop_edges(cubic)))
    assert {degree for _, degree in cubic.degree} <= ({0, 1, 3} if bridges else {0, 3})


@pytest.mark.parametrize("k", [5, 6, 9, Fraction(16, 3), 10**9], ids=str)
@pytest.mark.parametrize("encoding", ["split+gaussian", "split+signed"])
def test_every_ground_state_after_splitting_off_is_a_flow(encoding, k):
    graphs = [oracle.random_multigraph(seed, nodes=7, edges=24) for seed in range(6)]
    for G in [*graphs, nx.complete_graph(8), nx.complete_graph(7), PETERSEN, nx.Graph()]:
        if nzf.flow_number(G) <= 5:
            samples = nzf.sample_flows(G, k, encoding=encoding, num_reads=10, seed=1)
            assert samples.successes >= np.count_nonzero(samples.sampleset.record.energy == 0) > 0
            assert all(oracle.is_flow(G, flow, k) for flow in samples.flows)


def test_a_model_with_only_some_flows_is_not_for_checks_or_encoding():
    model = nzf.flow_model(K4, 6, encoding="split+gaussian")
    assert not model.keeps_all_flows
    with pytest.raises(ValueError, match="keeps only some flows"):
        model.encode(nzf.nowhere_zero_flow(K4, 6))
    with pytest.raises(ValueError, match="keeps only some flows"):
        nzf.check_encoding(K4, 6, encoding="split+gaussian")


@pytest.mark.parametrize(
    ("encoding", "k", "message"),
    [
        ("split+gaussian", 4, "needs k ≥ 5"),
        ("split+klein", 6, "must be one of"),
        ("split+support", 5, "must be one of"),
        ("series+klein", 5, "needs k = 4"),
        ("tree", 6, "needs k = 3, 4 or 5"),
        ("tree+klein", 4, "must be one of"),
        ("series+", 4, "must be one of"),
    ],
)
def test_a_wrong_name_says_why(encoding, k, message):
    with pytest.raises(ValueError, match=message):
        nzf.flow_model(K4, k, encoding=encoding)


@pytest.mark.parametrize("k", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("encoding", ["series+support", "tree+support"])
def test_the_ground_energy_of_a_rewritten_support_model_is_the_resistance(encoding, k):
    graphs = [oracle.random_multigraph(seed, nodes=5, edges=7) for seed in range(8)]
    for G in [*graphs, subdivided(K4, 2), nx.barbell_graph(3, 2)]:
        model, resistance = nzf.flow_model(G, k, encoding=encoding), oracle.resistance(G, k)
        nearest = nzf.maximum_support_flow(G, k)
        assert model.bqm.energy(model.encode(nearest)) == resistance
        assert model.decode(model.encode(nearest)) == nearest
        if k <= 4:
            best = TreeDecompositionSolver().sample(model.bqm).first
            assert best.energy == list(model.decode(best.sample).values()).count(0) == resistance


def test_the_annealer_finds_the_nearest_flow_along_paths():
    flow = nzf.maximum_support_flow(subdivided(PETERSEN, 3), 4, neal.Neal(), seed=1)
    assert list(flow.values()).count(0) == 4


@pytest.mark.parametrize(("encoding", "k"), [("tree", 3), ("series+klein", 4), ("split+signed", 7)])
def test_samples_of_a_rewritten_model_are_saved_whole(encoding, k):
    G = subdivided(nx.complete_graph(8), 1)
    samples = nzf.sample_flows(G, k, encoding=encoding, root=0, num_reads=5, seed=1)
    samples.save("samples.json")
    assert nzf.FlowSamples.load("samples.json").flows == samples.flows != []

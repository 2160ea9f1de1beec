"""The call with default arguments, on graphs that are not cubic and at any k."""

import random
from fractions import Fraction

import dimod
import dwave.graphs
import neal
import networkx as nx
import pytest
from dwave.samplers import TabuSampler
from dwave.system import EmbeddingComposite, FixedEmbeddingComposite

import dwave_nzflow as nzf
from benchmarks import families
from tests import oracle
from tests.runs.mocks import small_qpu

PETERSEN, WHEEL = nx.petersen_graph(), nx.wheel_graph(6)


@pytest.mark.parametrize("family", families.FAMILIES)
def test_a_sample_of_the_census(family):
    G = families.member(family, 60, seed=3)
    for k in families.orders(G):
        assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, k, neal.Neal(), seed=1), k)


def test_a_sample_of_the_small_graphs():
    for G in random.Random(1).sample(families.small_graphs(), 30):
        for k in families.orders(G):
            assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, k, neal.Neal(), seed=1), k)


@pytest.mark.parametrize(
    ("name", "k"),
    [("cycle:10000", 5), ("cycle:500", Fraction(9, 4)), ("complete:200", 5), ("wheel:201", 3)],
)
def test_large_graphs_that_rewriting_or_a_root_makes_easy(name, k):
    G = nzf.named_graph(name)
    assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, k, neal.Neal(), seed=1), k)


def test_any_sampler_gets_the_small_model():
    G, sampler = nx.complete_graph(40), dimod.TrackingComposite(TabuSampler())
    effort = {"num_reads": 10, "num_restarts": 3, "timeout": None}  # by default it is 20 ms a read
    assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, 7, sampler, seed=1, **effort), 7)
    assert sampler.input["bqm"].num_variables <= 5 * 40 + 2


@pytest.mark.parametrize(
    ("G", "k", "encoding"),
    [
        (PETERSEN, 6, "split+gaussian"),
        (nx.complete_graph(8), 5, "split+gaussian"),
        (nx.complete_graph(7), Fraction(11, 2), "split+gaussian"),
        (nx.cycle_graph(20), 5, "series+gaussian"),
        (nx.wheel_graph(12), 4, "tree"),
        (nx.icosahedral_graph(), 3, "tree"),
    ],
)
def test_one_submission_finds_a_flow_and_says_what_it_was(G, k, encoding):
    qpu = small_qpu()
    report = nzf.dry_run(G, k, qpu, copies=1, random_seed=1)
    flow = nzf.nowhere_zero_flow(G, k, qpu, embedding=report.embedding, seed=1)
    assert oracle.is_flow(G, flow, k)
    (call,), is_partial = qpu.inputs, encoding.startswith("split")
    assert (report.encoding, report.keeps_all_flows) == (encoding, not is_partial)
    assert ("keeps only some" in str(report)) == ("some flows only" in call["label"]) == is_partial
    assert report.chance > 0.8
    assert report.reason in str(report)
    assert report.advice is None


def test_the_record_says_that_only_some_flows_were_kept(nzflow):
    some, every = nzflow("find complete:8 cycle:20 -k 5 --sampler anneal --json").records
    assert (some["encoding"], some["keeps_all_flows"]) == ("split+gaussian", False)
    assert (every["status"], every.get("keeps_all_flows", True)) == ("found", True)
    assert "keeps only some flows" in nzflow("find complete:8 --sampler anneal").out


@pytest.mark.parametrize("k", [5, 6])
def test_rates_are_of_all_flows_unless_another_model_is_named(k):
    chip = dimod.StructureComposite(neal.Neal(), range(200), nx.complete_graph(200).edges)
    G = nzf.theta_graph(4)
    for sampler in neal.Neal(), TabuSampler(), chip:
        assert nzf.sample_flows(G, k, sampler, num_reads=1).model.keeps_all_flows
    assert nzf.flow_model(G, k).keeps_all_flows
    embedding = nzf.dry_run(G, k, chip).embedding
    for sampler, given in (chip, embedding), (FixedEmbeddingComposite(chip, embedding), None):
        with pytest.warns(UserWarning, match="keeps only some flows"):
            nzf.sample_flows(G, k, sampler, embedding=given, num_reads=1)


def test_the_local_annealer_gets_the_encoding_that_it_solves_fastest_for_one_flow():
    G, sampler = nzf.flower_snark(7), dimod.TrackingComposite(neal.Neal())
    nzf.nowhere_zero_flow(G, 5, sampler, seed=1)
    assert sampler.input["bqm"] == nzf.flow_bqm(G, 5, encoding="signed")
    assert nzf.flow_model(G, 5).encoding == "gaussian"


def test_a_state_of_the_usual_model_keeps_that_model():
    G = nx.complete_graph(14)
    flow = nzf.nowhere_zero_flow(G, 5)
    start = {"initial_states": nzf.flow_model(G, 5).encode(flow), "num_sweeps": 0}
    assert nzf.nowhere_zero_flow(G, 5, neal.Neal(), **start) == flow


@pytest.mark.parametrize(("encoding", "k"), [("klein", 4), ("gaussian", 5), ("domain_wall", 3)])
def test_walls_on_a_ring_do_not_march_in_step(encoding, k):
    samples = nzf.sample_flows(nx.cycle_graph(20), k, encoding=encoding, num_reads=20, seed=1)
    assert samples.success_rate > 0.8


def test_a_rival_model_takes_turns_after_the_short_anneals(monkeypatch):
    sizes, sample = [], neal.Neal.sample

    def record(self, bqm, **arguments):
        sizes.append(bqm.num_variables)
        return sample(self, bqm, **arguments | {"num_reads": 1})

    monkeypatch.setattr(neal.Neal, "sample", record)
    with pytest.raises(nzf.FlowNotFoundError):
        nzf.nowhere_zero_flow(PETERSEN, 4, neal.Neal())
    klein, staircase = (len(nzf.flow_bqm(PETERSEN, 4, encoding=e)) for e in ("klein", "staircase"))
    assert sizes[:3] == [klein] * 3
    assert 0 < sizes.count(staircase) < sizes.count(klein)


def test_a_hopeless_run_says_so_before_and_after_and_costs_little():
    G, qpu = nx.complete_graph(4), small_qpu()
    options = {"encoding": "staircase", "method": "chains", "copies": 1}
    report = nzf.dry_run(G, 6, qpu, random_seed=1, timeout=1, **options)
    assert report.chance < 0.1
    assert report.qpu_access_time <= 100_000
    assert "encoding='split+gaussian'" in report.advice in str(report)
    with pytest.raises(nzf.FlowNotFoundError, match=r"was hopeless.*'split\+gaussian' is smaller"):
        nzf.nowhere_zero_flow(G, 6, qpu, embedding=report.embedding, num_reads=2, seed=1)


@pytest.mark.parametrize(
    "target", [lambda: EmbeddingComposite(small_qpu(2)), lambda: dwave.graphs.chimera_graph(4)]
)
def test_a_dry_run_without_a_plan_has_a_chance(target):
    assert 0.5 < nzf.dry_run(nzf.theta_graph(3), 6, target(), random_seed=1).chance <= 1


def test_the_window_for_five_regular_graphs_is_not_frozen():
    G, qpu = nx.random_regular_graph(5, 16, 1), small_qpu()
    walk = nzf.sample_flows(G, 3, qpu, protocol="walk", num_reads=8, seed=1).walk
    assert walk.window[0] < 0.4
    assert (walk.defects == 0).mean() > 0.5


def test_a_named_method_embeds_the_model_of_flow_bqm():
    for method in "chains", "routed":
        options = {"method": method, "random_seed": 1, "timeout": 2}
        embedding = nzf.find_flow_embedding(nzf.theta_graph(4), 4, small_qpu(), **options)
        assert embedding.keys() == set(nzf.flow_bqm(nzf.theta_graph(4), 4).variables)


@pytest.mark.parametrize("encoding", ["klein", "series+klein", "tree", "domain_wall"])
def test_a_saved_embedding_loads_and_runs_whatever_auto_now_chooses(encoding):
    G = families.subdivided(nzf.theta_graph(4), 2)
    chip = dimod.StructureComposite(neal.Neal(), range(60), nx.complete_graph(60).edges)
    nzf.find_flow_embedding(G, 4, chip, encoding=encoding, random_seed=1).save("saved.json")
    embedding = nzf.FlowEmbedding.load("saved.json", nzf.flow_model(G, 4), chip)
    for given in [embedding, dict(embedding)][: 1 if encoding == "domain_wall" else 2]:
        assert nzf.sample_flows(G, 4, chip, embedding=given, num_reads=1).model.encoding == encoding
    for other in nzf.flow_model(WHEEL, 4), nzf.flow_model(G, 4, encoding="signed"):
        with pytest.raises(nzf.EmbeddingError, match="made for another model"):
            nzf.FlowEmbedding.load("saved.json", other)


def test_the_nearest_flow_on_a_chip_gets_trees():
    qpu = small_qpu()
    flow = nzf.maximum_support_flow(WHEEL, 3, qpu, num_reads=50, seed=1)
    assert list(flow.values()).count(0) == oracle.resistance(WHEEL, 3)
    assert "tree+support" in qpu.input["label"]

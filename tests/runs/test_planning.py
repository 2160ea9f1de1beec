"""What the default call chooses on a chip: the encoding, the method, the copies and the run."""

import math
from fractions import Fraction

import dimod
import networkx as nx
import pytest
from dwave.embedding import chain_breaks, verify_embedding
from dwave.system import EmbeddingComposite, FixedEmbeddingComposite
from dwave.system.testing import MockDWaveSampler

import dwave_nzflow as nzf
from dwave_nzflow.hardware.chip import as_chip
from dwave_nzflow.hardware.embedding.couplings import Copy
from dwave_nzflow.hardware.timing import access_time, affordable_reads
from dwave_nzflow.policy.qpu_plan import Planner
from dwave_nzflow.policy.success_estimate import Footprint, SuccessEstimate
from tests import oracle
from tests.runs.mocks import plan_for, small_qpu

K4, THETA = nx.complete_graph(4), nzf.theta_graph(3)


@pytest.mark.parametrize(
    ("G", "k", "options", "method"),
    [
        (K4, 5, {}, "routed"),
        (THETA, 3, {}, "chains"),
        (nzf.theta_graph(5), 3, {}, "routed"),
        (THETA, 4, {}, "chains"),
        (THETA, 4, {"method": "routed"}, "routed"),
        (THETA, 5, {"chain_strength": 1}, "chains"),
        (THETA, 5, {"encoding": "domain_wall"}, "routed"),
        (THETA, Fraction(7, 2), {"method": "chains", "encoding": "domain_wall"}, "chains"),
    ],
)
def test_the_dry_run_is_what_the_plain_call_submits(G, k, options, method):
    qpu = small_qpu()
    report = nzf.dry_run(G, k, qpu, random_seed=1, **options)
    assert not qpu.inputs
    assert nzf.is_nowhere_zero_flow(G, nzf.nowhere_zero_flow(G, k, qpu, seed=1, **options), k)
    (call,) = qpu.inputs
    assert report.method == method
    assert report.total_qubits == call["bqm"].num_variables
    assert (report.num_reads, report.annealing_time) == (
        call["num_reads"],
        call.get("annealing_time", 20),
    )
    assert f"{report.qpu_access_time / 1e3:,.0f} ms" in str(report)
    assert len(report.embedding.copies) == 1


def test_the_plain_call_solves_a_snark_in_one_submission():
    G, qpu = nx.petersen_graph(), small_qpu(broken_qubits=range(0, 576, 25))
    assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, 5, qpu, seed=1), 5)
    assert len(qpu.inputs) == 1
    assert qpu.output.info["scale"] == 1


@pytest.mark.parametrize(
    "options", [{"chain_break_method": chain_breaks.discard}, {"chain_strength": 1}]
)
def test_what_only_chains_take_chooses_chains(options):
    samples = nzf.sample_flows(THETA, 5, small_qpu(), num_reads=10, **options)
    assert samples.sampleset.info["embedding_context"]["chain_break_method"] != "port"
    with pytest.raises(ValueError, match=f"{next(iter(options))} is for method='chains'"):
        nzf.sample_flows(THETA, 5, small_qpu(), method="routed", **options)


@pytest.mark.parametrize(("method", "k"), [("routed", 5), ("chains", 4)])
def test_copies_are_disjoint_and_each_gives_a_sample(method, k):
    qpu = small_qpu(3, broken_qubits=range(0, 336, 19))
    source = dimod.to_networkx_graph(nzf.flow_bqm(THETA, k))
    full = nzf.find_flow_embedding(THETA, k, qpu, method=method, copies="fill", random_seed=1)
    qubits = [qubit for copy in full.copies for chain in copy.values() for qubit in chain]
    assert len(qubits) == len(set(qubits))
    assert len(full.copies) >= 5
    assert all(
        verify_embedding(copy, source, qpu.child.to_networkx_graph()) for copy in full.copies
    )
    full.save("full.json")
    assert nzf.FlowEmbedding.load("full.json").copies == full.copies

    for options, copies in [
        ({}, 1),
        ({"copies": 3}, 3),
        ({"embedding": full}, len(full.copies)),
        ({"embedding": full, "copies": 2}, 2),
        ({"embedding": full.copies[0], "copies": 2}, 2),
    ]:
        samples = nzf.sample_flows(THETA, k, qpu, method=method, num_reads=10, seed=1, **options)
        assert samples.reads == samples.sampleset.record.num_occurrences.sum() == 10 * copies
        assert samples.success_rate > 0.5 > samples.chain_break_fraction
        assert all(oracle.is_flow(THETA, flow, k) for flow in samples.flows)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"copies": 0}, "at least 1"),
        ({"copies": "all"}, "'fill'"),
        ({"copies": 10**9}, "could not be placed"),
        ({"annealing_time": -5}, "must be positive"),
        ({"annealing_time": 5_000}, "from 0.5 to 2000"),
        ({"num_reads": 20_000}, "at most 10,000"),
        ({"method": "route"}, "method must be"),
        ({"method": "routed", "embedding": {}}, "only chains"),
        ({"num_reads": 10_000, "annealing_time": 2_000}, "Lower num_reads"),
    ],
)
@pytest.mark.parametrize("call", [nzf.nowhere_zero_flow, nzf.dry_run])
def test_mistakes_are_refused_before_anything_is_sent(call, options, message):
    qpu = small_qpu(2)
    with pytest.raises(ValueError, match=message):
        call(THETA, 5, qpu, **options)
    assert not qpu.inputs


@pytest.mark.parametrize("options", [{"copies": 2}, {"method": "routed"}])
def test_copies_and_methods_need_a_chip(options):
    with pytest.raises(ValueError, match="for a structured sampler"):
        nzf.nowhere_zero_flow(K4, 5, dimod.ExactSolver(), **options)
    with pytest.raises(TypeError, match="only a sampler"):
        nzf.nowhere_zero_flow(K4, 5, **options)


@pytest.mark.parametrize("family", ["pegasus", "zephyr"])
@pytest.mark.parametrize("qubits", [20, 60, 130])
@pytest.mark.parametrize("given", [{}, {"annealing_time": 75}, {"num_reads": 200}])
def test_a_plan_is_near_the_cheapest_that_is_sure(family, qubits, given):
    """Against trying every number of reads."""
    chip, counts = as_chip(family), [1, 2, 8]
    plan = plan_for(family, qubits, counts, "forward", **given)
    assert plan.arguments == plan.arguments | given
    assert plan.microseconds == access_time(chip.properties, plan.copies * qubits, **plan.arguments)
    assert plan.microseconds <= 1e6

    sure = []
    for copies in counts:
        for time in [given["annealing_time"]] if "annealing_time" in given else [20, 200, 2_000]:
            miss = (1 - math.exp(-qubits / 60 * (20 / time) ** 0.25) / 3) ** copies
            choices = [given["num_reads"]] if "num_reads" in given else range(1, 10_001)
            if reads := next((reads for reads in choices if miss**reads <= 0.01), None):
                sure.append(
                    access_time(
                        chip.properties, copies * qubits, annealing_time=time, num_reads=reads
                    )
                )
    if min(sure, default=2e6) <= 1e6:
        assert plan.is_reliable
        assert plan.microseconds <= 1.1 * min(sure)


def complete_chip(qubits):
    graph = nx.complete_graph(qubits)
    return dimod.StructureComposite(dimod.RandomSampler(), list(graph), list(graph.edges))


@pytest.mark.parametrize("wrap", [lambda chip: chip, EmbeddingComposite])
@pytest.mark.parametrize(("qubits", "encoding"), [(100, "staircase"), (20, "domain_wall")])
def test_auto_keeps_its_encoding_only_if_that_fits_the_chip(wrap, qubits, encoding):
    samples = nzf.sample_flows(THETA, 6, wrap(complete_chip(qubits)), num_reads=1, seed=1)
    assert samples.model.encoding == encoding


def test_auto_gives_a_large_cubic_graph_the_encoding_that_a_chip_can_hold():
    G = nzf.random_cubic_graph(130, 1)
    assert nzf.flow_model(G, 5).encoding == "signed"
    with pytest.raises(nzf.EmbeddingError, match="the 'gaussian' model"):
        nzf.nowhere_zero_flow(G, 5, small_qpu(2))


def test_auto_follows_a_fixed_embedding():
    chip = complete_chip(100)
    chains = dict(nzf.find_flow_embedding(THETA, 6, chip, encoding="domain_wall", random_seed=1))
    assert nzf.sample_flows(THETA, 6, chip, embedding=chains).model.encoding == "domain_wall"
    fixed = FixedEmbeddingComposite(chip, chains)
    assert nzf.sample_flows(THETA, 6, fixed).model.encoding == "domain_wall"


def test_the_comparison_shows_both_methods_on_equal_terms():
    qpu = small_qpu()
    table = nzf.compare_with_coloring(THETA, 4, qpu, encodings=["klein"], num_reads=20, seed=1)
    problems = ["flow", "face colouring", "edge colouring"]
    assert [(row["method"], row["problem"]) for row in table] == [
        (method, problem) for method in ("chains", "routed") for problem in problems
    ]
    assert [call["num_reads"] for call in qpu.inputs] == [20] * 6
    assert all(row["success_rate"] > 0.5 for row in table)
    one = nzf.compare_with_coloring(THETA, 4, qpu, encodings=[], method="routed", num_reads=1)
    assert [row["method"] for row in one] == ["routed"] * 2


def test_a_broken_chain_discards_only_its_own_copy():
    qpu = small_qpu(3)
    embedding = nzf.find_flow_embedding(THETA, 5, qpu, copies=3, random_seed=1)
    options = {"embedding": embedding, "num_reads": 40, "chain_strength": 1.8, "seed": 1}
    kept = nzf.sample_flows(THETA, 5, qpu, chain_break_method=chain_breaks.discard, **options)
    physical = list(qpu.output.data(["sample", "num_occurrences"]))
    unbroken = [
        count
        for sample, count in physical
        for copy in embedding.copies
        if all(len({sample[q] for q in chain}) == 1 for chain in copy.values())
    ]
    assert 0 < kept.sampleset.record.num_occurrences.sum() == sum(unbroken) < kept.reads == 120
    for copies in 1, 3:
        mend = chain_breaks.MinimizeEnergy(kept.model.bqm.spin, embedding)
        assert nzf.sample_flows(
            THETA, 5, qpu, chain_break_method=mend, copies=copies, **options
        ).flows


def test_a_plan_that_fills_the_run_stays_within_it():
    chip = as_chip("pegasus")
    first, *others = (Copy({"all": range(size)}) for size in (400, 400, 600))
    embedding = nzf.FlowEmbedding(first.chains, {}, {}, None, others)
    planner = Planner(SuccessEstimate(1, chip), "forward", {"annealing_time": 20})
    plan = planner.best([Footprint.of(embedding)])
    assert 0.98e6 < access_time(chip.properties, 1_400, **plan.arguments) <= 1e6


def test_a_composites_fixed_chains_count_towards_the_limit():
    qpu = small_qpu(2)
    embedding = nzf.find_flow_embedding(THETA, 5, qpu, method="routed", random_seed=1)
    composite = nzf.RoutedEmbeddingComposite(qpu, embedding)
    reads = affordable_reads(qpu.child.properties, embedding.num_qubits) + 1
    for call in nzf.sample_flows, nzf.dry_run:
        with pytest.raises(nzf.TooLargeError, match="Lower num_reads"):
            call(THETA, 5, composite, num_reads=reads)
    assert not qpu.inputs


def test_a_solver_without_timing_data_and_oceans_composites_get_the_usual_reads():
    untimed = dimod.TrackingComposite(
        MockDWaveSampler(topology_type="zephyr", topology_shape=[2, 4])
    )
    nzf.nowhere_zero_flow(THETA, 5, untimed, seed=1)
    assert untimed.input.keys() - {"bqm"} == {"num_reads", "label"}
    report = nzf.dry_run(THETA, 5, EmbeddingComposite(small_qpu(2)), random_seed=1)
    assert (untimed.input["num_reads"], report.num_reads, report.method) == (1000, 1000, "chains")


def test_rates_under_oceans_composite_are_never_called_routed():
    qpu = small_qpu(2)
    options = {"encodings": ["klein"], "targets": [qpu], "method": "routed"}
    table = nzf.compare_with_coloring(THETA, 4, EmbeddingComposite(qpu), **options)
    assert [row["success_rate"] for row in table] == [None] * 3
    assert not qpu.inputs

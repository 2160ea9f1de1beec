"""Ocean's real sampler and client, on the loopback server."""

import json
import pickle
import signal
import threading
from fractions import Fraction
from pathlib import Path

import dimod
import networkx as nx
import pytest
from dwave import preprocessing, system
from dwave.cloud import exceptions

import dwave_nzflow as nzf
from tests import oracle

K4, THETA = nx.complete_graph(4), nzf.theta_graph(3)
FEW = {"num_reads": 20, "seed": 1}


@pytest.fixture
def qpu(leap):
    with nzf.connect_qpu("zephyr") as sampler:
        yield sampler


@pytest.mark.parametrize(
    ("topology", "configured", "named", "expected"),
    [
        ("zephyr", None, None, "Busy"),
        ("pegasus", None, None, "Peg"),
        (None, '{"topology__type": "zephyr"}', None, "Busy"),
        ("zephyr", "Idle", None, "Idle"),
        ("zephyr", '{"order_by": "avg_load"}', None, "Idle"),
        (None, "Idle", "Peg", "Peg"),
    ],
)
def test_the_largest_chip_that_the_user_allows(
    leap, monkeypatch, topology, configured, named, expected
):
    if configured:
        monkeypatch.setenv("DWAVE_API_SOLVER", configured)
    with nzf.connect_qpu(topology, named) as sampler:
        assert sampler.solver.name == expected


@pytest.mark.parametrize("solver", ["Peg", '{"topology__type": "pegasus"}', "Nobody"])
def test_a_configured_solver_of_another_family_is_an_error(leap, solver):
    Path("dwave.conf").write_text(f"[defaults]\nsolver = {solver}\n")
    with pytest.raises(exceptions.SolverNotFoundError, match="no zephyr QPU is online and matches"):
        nzf.connect_qpu("zephyr")


@pytest.mark.parametrize(
    "options", [{}, {"protocol": "walk"}, {"method": "chains", "label": "mine"}]
)
def test_the_receipt_is_what_the_server_got(leap, qpu, options):
    samples = nzf.sample_flows(THETA, 5, qpu, **FEW, **options)
    (problem,) = leap.problems
    assert (samples.problem_id, samples.solver, samples.graph_id) == ("id-1", "Busy", "01busy")
    assert samples.qpu_access_time == problem.answer["timing"]["qpu_access_time"]
    assert samples.arguments["label"] == problem.label
    assert problem.label.startswith(options.get("label", "dwave_nzflow: 5-flow on 2 vertices"))
    assert all(samples.arguments[n] == v for n, v in problem.params.items() if n != "initial_state")
    assert pickle.loads(pickle.dumps(samples)).receipt() == json.loads(
        json.dumps(samples.receipt())
    )
    if samples.walk:
        spare = 100 * (20 - samples.walk.reads_to_flow)
        assert samples.walk.time_to_flow == pytest.approx(samples.qpu_access_time - spare)


def test_every_submission_of_a_composite_is_on_the_receipt(leap, qpu):
    sampler = preprocessing.SpinReversalTransformComposite(system.EmbeddingComposite(qpu))
    samples = nzf.sample_flows(K4, 4, sampler, num_spin_reversal_transforms=3, num_reads=5)
    assert sorted(samples.problem_ids) == ["id-1", "id-2", "id-3"]
    charged = sum(problem.answer["timing"]["qpu_access_time"] for problem in leap.problems)
    assert samples.qpu_access_time == pytest.approx(charged)
    leap.fates = ["solve", "fail"]
    with pytest.raises(exceptions.SolverFailureError, match=r"problem ids id-[45], id-[45]"):
        nzf.sample_flows(K4, 4, sampler, num_spin_reversal_transforms=2, num_reads=5)


def test_a_miss_keeps_its_samples(leap, qpu):
    leap.fates = ["miss"]
    with pytest.raises(nzf.FlowNotFoundError, match="problem id id-1") as miss:
        nzf.nowhere_zero_flow(K4, 4, qpu, **FEW)
    kept = pickle.loads(pickle.dumps(miss.value)).samples
    assert (kept.problem_id, kept.flows) == ("id-1", [])
    assert kept.sampleset.first.energy == miss.value.best_energy > 0


def test_an_error_of_the_users_own_after_the_answer_shows_the_id(qpu):
    def mend(samples, chains):
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError, match="problem id id-1"):
        nzf.sample_flows(K4, 4, qpu, chain_break_method=mend, **FEW)


@pytest.mark.parametrize("options", [{"protocol": "walk"}, {"method": "chains"}])
def test_an_answer_that_polling_lost_is_fetched_later(leap, qpu, options):
    leap.fates = ["blackout"]
    with pytest.raises(exceptions.SAPIError, match="problem id id-1") as failure:
        nzf.sample_flows(THETA, 5, qpu, copies=2, **FEW, **options)
    failure.value.samples.save("lost.json")
    fetched = nzf.FlowSamples.load("lost.json").retrieve(qpu.client)
    assert len(leap.problems) == 1
    again = nzf.sample_flows(THETA, 5, qpu, embedding=fetched.embedding, **FEW, **options)
    assert fetched.flows == again.flows != []
    assert (fetched.reads, fetched.qpu_access_time) == (again.reads, again.qpu_access_time)
    assert repr(fetched.walk) == repr(again.walk)


def test_a_polling_timeout_keeps_its_type_and_the_problem(leap):
    leap.fates = ["pend"]
    sampler = nzf.connect_qpu("zephyr", polling_timeout=0.01)
    with pytest.raises(exceptions.PollingTimeout, match="problem id id-1"):
        nzf.sample_flows(K4, 4, sampler, **FEW)
    assert leap.problems[0].status == "PENDING"
    sampler.client.close(wait=False)


@pytest.mark.parametrize("receiver", [threading.main_thread, threading.current_thread])
def test_ctrl_c_cancels_a_pending_problem(leap, qpu, receiver):
    def interrupt():
        leap.wait_for(1)
        signal.pthread_kill(receiver().ident, signal.SIGINT)

    leap.fates = ["pend"]
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt, match="problem id id-1"):
        nzf.nowhere_zero_flow(K4, 4, dimod.TrackingComposite(qpu), **FEW)
    assert leap.problems[0].status == "CANCELLED"


def test_a_comparison_keeps_the_rows_before_an_error(leap, qpu):
    leap.fates = ["solve", "solve", "quota"]
    with pytest.raises(exceptions.SolverFailureError, match=r"(?s)id-1.*id-2") as failure:
        nzf.compare_with_coloring(THETA, 4, qpu, encodings=["klein"], **FEW)
    table = failure.value.finished
    assert [row["problem_id"] for row in table] == ["id-1", "id-2"]
    assert all(row["success_rate"] > 0 and row["arguments"]["num_reads"] == 20 for row in table)
    assert "arguments" not in str(table)


def test_a_comparison_embeds_each_model_once(qpu, monkeypatch):
    from dwave_nzflow.hardware.embedding import embedder

    calls, find = [], embedder.find_chains
    monkeypatch.setattr(embedder, "find_chains", lambda *given: calls.append(1) or find(*given))
    options = {"encodings": ["klein"], "method": "chains", "targets": [qpu.to_networkx_graph()]}
    table = nzf.compare_with_coloring(THETA, 4, qpu, **options, **FEW)
    assert len(calls) == len(table) == sum(row["Z3_qubits"] > 0 for row in table) == 3


def test_flow_number_and_a_sweep_keep_what_finished(leap, qpu):
    leap.fates = ["miss", "quota"]
    with pytest.raises(exceptions.SolverFailureError, match="id-1") as failure:
        nzf.flow_number(K4, qpu, **FEW)
    assert [(run.model.k, run.problem_id) for run in failure.value.finished] == [(4, "id-1")]

    leap.fates, sweep = ["solve", "quota"], nzf.ChainStrengthSweep(K4, 4, qpu, [1, 2], **FEW)
    with pytest.raises(exceptions.SolverFailureError):
        sweep.run()
    rows = [(row["problem_id"], row["arguments"]["chain_strength"]) for row in sweep.run()]
    assert rows == [("id-2", 1), ("id-3", 2)]


@pytest.mark.parametrize(("G", "k"), [(K4, 4), (nzf.theta_graph(4), 5)])
@pytest.mark.parametrize("off", [{"auto_scale": False}, {"flux_biases": [0] * 336}])
def test_with_auto_scaling_off_we_scale(leap, qpu, G, k, off):
    samples = nzf.sample_flows(G, k, qpu, method="chains", **FEW, **off)
    fixed = system.FixedEmbeddingComposite(qpu, samples.embedding)
    for sampler in fixed, system.EmbeddingComposite(qpu):
        nzf.sample_flows(G, k, sampler, **FEW, **off)
    ours, theirs, unknown = (problem.solver.fill(problem.bqm) for problem in leap.problems)
    assert ours == theirs == pytest.approx(1)
    assert 0.49 < unknown <= 1
    assert samples.sampleset.record.energy == pytest.approx(
        samples.model.bqm.energies(samples.sampleset)
    )


def test_a_scale_of_the_users_own_is_only_ever_lowered(leap, qpu):
    for penalty in 0.1, 100:
        options = {"edge_penalty": penalty, "vertex_penalty": penalty, "auto_scale": False}
        nzf.sample_flows(K4, 4, qpu, **options, **FEW)
    weak, strong = (problem.solver.fill(problem.bqm) for problem in leap.problems)
    assert (weak, strong) == (pytest.approx(0.05, abs=0.02), pytest.approx(1))


def test_routed_couplings_are_refused_where_they_cannot_fit(leap, qpu):
    with pytest.raises(ValueError, match="no spin reversal beneath"):
        nzf.sample_flows(K4, 5, preprocessing.SpinReversalTransformComposite(qpu), auto_scale=False)
    assert not leap.problems


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"anneal_schedule": [[0, 0], [4_000, 1]]}, "length of anneal_schedule"),
        ({"anneal_schedule": [[0, 1], [5, 0.5], [10, 1]]}, "needs an initial_state"),
        (
            {"anneal_schedule": [[0, 1], [5, 0.5], [10, 1]], "initial_state": {"x0_1": 1}},
            "no value",
        ),
        ({"flux_biases": [0]}, "each of the 336 qubits"),
        ({"label": ""}, "1 to 1,024 characters"),
        ({"label": "Z₅"}, "Windows-1252"),
    ],
)
def test_what_the_solver_would_refuse_is_not_sent(leap, qpu, options, message):
    with pytest.raises(ValueError, match=message):
        nzf.nowhere_zero_flow(K4, 4, qpu, **options)
    assert not leap.problems


def test_the_inspector_is_shown_chains_that_agree(qpu):
    tracked = dimod.TrackingComposite(qpu)
    samples = nzf.sample_flows(K4, 5, tracked, **FEW)
    chains, ground = samples.sampleset.info["embedding_context"]["embedding"], tracked.output.first
    assert samples.sampleset.first.energy == 0
    on_wires = {qubit for wire in samples.embedding.couplings.wires for qubit in wire}
    assert on_wires < {qubit for chain in chains.values() for qubit in chain}
    assert all(len({ground.sample[q] for q in chain}) == 1 for chain in chains.values())


def test_a_full_chip_is_never_called_sure(qpu):
    report = nzf.dry_run(THETA, 5, qpu, copies="fill", num_reads=1_000, random_seed=1)
    assert report.chance == pytest.approx(0.9 ** (report.total_qubits / len(qpu.nodelist)))


@pytest.mark.parametrize(
    ("G", "k", "options"),
    [
        (nx.MultiDiGraph([("a", (1, 2)), ("a", (1, 2)), ((1, 2), "a")]), Fraction(7, 2), {}),
        (K4, 4, {"encoding": "modular", "root": 1, "edge_penalty": 3}),
        (nx.empty_graph(2), 5, {}),
    ],
)
def test_saved_samples_come_back(G, k, options):
    samples = nzf.sample_flows(G, k, **options, **FEW)
    samples.save("samples.json")
    loaded = nzf.FlowSamples.load("samples.json")
    assert (loaded.flows, loaded.model.bqm) == (samples.flows, samples.model.bqm)
    assert (loaded.successes, loaded.reads) == (samples.successes, samples.reads)
    stored = json.loads(Path("samples.json").read_text())
    assert (dimod.SampleSet.from_serializable(stored).record == samples.sampleset.record).all()


def test_the_released_file_of_samples_opens_and_damage_is_named():
    path = Path(__file__).with_name("samples-v1.json")
    samples = nzf.FlowSamples.load(path)
    assert (samples.problem_id, samples.embedding.method) == ("id-1", "routed")
    assert samples.walk.defects.shape == (3, 1)
    assert oracle.is_flow(THETA, samples.flows[0], 5)
    text = path.read_text()
    for damaged, cause in [
        (text[:-20], "cannot read samples"),
        ("[]", "cannot read samples"),
        (text.replace('"penalties"', '"x"'), "lacks 'penalties'"),
        (text.replace('samples", "version": 1', 'samples", "version": 3'), "upgrade"),
    ]:
        Path("damaged.json").write_text(damaged)
        with pytest.raises(ValueError, match=cause):
            nzf.FlowSamples.load("damaged.json")

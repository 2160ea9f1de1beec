"""A biased chip, and the offsets that cancel its bias."""

import dataclasses
import json
import pickle
from pathlib import Path

import dimod
import networkx as nx
import pytest
from dwave import preprocessing, system
from dwave.cloud import exceptions
from dwave.system.temperatures import h_to_fluxbias

import dwave_nzflow as nzf
from tests import oracle
from tests.runs.mocks import Qpu, small_qpu

K4, PETERSEN, THETA = nx.complete_graph(4), nx.petersen_graph(), nzf.theta_graph(3)
BIAS = {"coupler_bias": 0.06, "qubit_bias": 0.03}
QUICK = {"num_reads": 60, "annealing_time": 10, "seed": 1}


def test_the_stand_in_has_both_biases_and_takes_flux_in_d_waves_units():
    def mean(qpu, h, J, **options):
        return qpu.sample_ising(
            h, J, num_reads=200, answer_mode="raw", **options
        ).record.sample.mean()

    qpu, flux = small_qpu(2).child, [0.0] * 160
    flux[0] = h_to_fluxbias(-0.4)
    assert mean(qpu, {0: 0.2}, {}, auto_scale=False) < -0.8
    assert mean(qpu, {0: 0.2}, {}, flux_biases=flux) > 0.8
    with pytest.raises(ValueError, match="exceeds h_range"):
        mean(qpu, {0: 50}, {}, flux_biases=flux)
    with pytest.raises(ValueError, match="a value for each of the 160 qubits"):
        mean(qpu, {0: 1}, {}, flux_biases=[0])
    assert mean(small_qpu(2, coupler_bias=0.3).child, {}, {qpu.edgelist[0]: -1}) > 0.8
    own = small_qpu(2, qubit_bias=3).child
    first, second = (own.sample_ising(dict.fromkeys(range(9), 0), {}).first.sample for _ in "12")
    assert sum(first[q] == second[q] for q in first) >= 8


@pytest.mark.parametrize(
    ("G", "k", "options"),
    [
        (PETERSEN, 5, {"copies": 2}),
        (nx.complete_graph(6), 4, {"copies": 1}),
        (nx.dodecahedral_graph(), 4, {"copies": 1, "method": "chains"}),
    ],
    ids=["routed copies", "fields", "chains"],
)
def test_the_shim_states_its_cost_and_wins_the_rate_back(G, k, options):
    qpu = small_qpu(**BIAS)
    shim = nzf.FluxBiasShim(G, k, qpu, **QUICK, **options)
    plain = shim.embedding
    assert (shim.submissions, qpu.inputs, plain.flux_biases) == (8, [], None)
    assert 8 * 34_000 < shim.qpu_access_time < 500_000
    embedding = shim.run()
    assert (shim.submissions, len(qpu.inputs), len(shim.history)) == (0, 8, 8)
    assert not any(h for call in qpu.inputs for h in call["bqm"].linear.values())
    assert shim.bias_after < 0.5 * shim.bias_before
    assert len(nzf.draw_bias(shim).get_legend().get_texts()) == 2

    def rate(chip, given):
        return nzf.sample_flows(G, k, chip, embedding=given, num_reads=200, seed=1).success_rate

    unbiased = rate(small_qpu(), plain)
    assert rate(qpu, embedding) > 0.7 * unbiased > rate(qpu, plain) * 0.7
    calibrated, used = qpu.inputs[0]["bqm"], qpu.inputs[-2]["bqm"]
    assert dict(used.quadratic) == pytest.approx(
        {p: calibrated.quadratic[p] for p in used.quadratic}
    )


def test_a_chip_without_bias_costs_one_submission_and_gets_no_offsets():
    qpu = small_qpu()
    embedding = nzf.FluxBiasShim(K4, 5, qpu, copies=1, **QUICK).run()
    assert (len(qpu.inputs), set(embedding.flux_biases.offsets.values())) == (1, {0})


@pytest.fixture(scope="module")
def calibrated():
    return nzf.FluxBiasShim(THETA, 5, small_qpu(2, **BIAS), copies=2, **QUICK).run()


def test_offsets_are_saved_and_used_by_every_kind_of_call(calibrated):
    qpu = small_qpu(2, **BIAS)
    calibrated.save("calibrated.json")
    assert json.loads(Path("calibrated.json").read_text())["version"] == 3
    embedding = nzf.FlowEmbedding.load("calibrated.json", nzf.flow_model(THETA, 5), qpu)
    assert embedding.flux_biases == calibrated.flux_biases == embedding.copies[1].flux_biases
    assert pickle.loads(pickle.dumps(embedding)).flux_biases == embedding.flux_biases
    nzf.nowhere_zero_flow(THETA, 5, qpu, embedding=embedding)
    nzf.sample_flows(THETA, 5, nzf.RoutedEmbeddingComposite(qpu, embedding), num_reads=1)
    walk = nzf.sample_flows(THETA, 5, qpu, embedding=embedding, protocol="walk", num_reads=1)
    offsets = embedding.flux_biases.to_list(160)
    assert [call["flux_biases"] for call in qpu.inputs] == [offsets] * 3
    walk.save("walk.json")
    assert nzf.FlowSamples.load("walk.json").embedding.flux_biases == embedding.flux_biases
    for without in {"flux_biases": None}, {"auto_scale": True}, {"method": "chains"}:
        nzf.sample_flows(THETA, 5, qpu, embedding=embedding, num_reads=1, **without)
        assert "flux_biases" not in qpu.input


@pytest.mark.parametrize(
    ("change", "message", "is_used"),
    [
        ({"solver": "Other"}, "found on Other", False),
        ({"date": "2001-01-01T00:00+00:00"}, "drifts", True),
    ],
)
def test_offsets_of_another_solver_or_day_earn_a_warning(calibrated, change, message, is_used):
    qpu, (embedding, _) = small_qpu(2), calibrated.copies
    embedding.flux_biases = dataclasses.replace(embedding.flux_biases, **change)
    with pytest.warns(UserWarning, match=message):
        nzf.sample_flows(THETA, 5, qpu, embedding=embedding, num_reads=1)
    assert ("flux_biases" in qpu.input) == is_used


def test_the_released_file_with_offsets_opens_and_damage_is_named():
    path = Path(__file__).parents[1] / "hardware" / "embedding-v3.json"
    flux = nzf.FlowEmbedding.load(path, nzf.flow_model(THETA, 5)).flux_biases
    assert (flux.solver, len(flux.offsets)) == ("SimulatedQPU-zephyr", 20)
    for damage in {"date": "yesterday"}, {"date": "2026-01-01"}, {"offsets": [[1, "nan"]]}:
        document = json.loads(path.read_text())
        document["flux_biases"] |= damage
        Path("damaged.json").write_text(json.dumps(document))
        with pytest.raises(nzf.EmbeddingError, match="cannot read an embedding"):
            nzf.FlowEmbedding.load("damaged.json")


@pytest.mark.parametrize(
    "wrap", [system.EmbeddingComposite, preprocessing.SpinReversalTransformComposite]
)
def test_only_a_qpu_that_gets_the_problem_as_it_is_is_calibrated(wrap):
    for sampler in wrap(small_qpu(2)), dimod.ExactSolver():
        with pytest.raises(TypeError, match="pass the QPU itself"):
            nzf.FluxBiasShim(THETA, 5, sampler)


def test_an_error_keeps_what_was_paid_for_and_a_lost_answer_is_fetched(leap):
    leap.solvers[0].bias, leap.fates = 0.06, ["solve", "blackout", "fail"]
    with nzf.connect_qpu("zephyr") as qpu:
        shim = nzf.FluxBiasShim(K4, 5, qpu, copies=1, rounds=4, seed=1)
        with pytest.raises(exceptions.SAPIError, match="problem id id-2"):
            shim.run()
        assert any(shim.embedding.flux_biases.offsets.values())
        with pytest.raises(exceptions.SolverFailureError, match="problem id id-3"):
            shim.run()
        embedding = shim.run()
        assert [row["problem_id"] for row in shim.history] == ["id-1", "id-2", "id-4", "id-5"]
        assert embedding.flux_biases.solver == "Busy"
        assert oracle.is_flow(K4, nzf.nowhere_zero_flow(K4, 5, qpu, embedding=embedding), 5)


def test_the_command_calibrates_and_find_uses_the_offsets(leap, nzflow):
    leap.solvers[0].bias = 0.06
    line = "calibrate complete:4 --sampler qpu --copies 1 --seed 1 --json"
    assert "--export must name" in nzflow(line).err
    assert "no folder" in nzflow(f"{line} --export nowhere/a.json").err
    assert nzflow(f"{line} --dry-run").records[0]["submissions"] == 8
    assert not leap.problems
    leap.fates = ["solve", "quota"]
    assert nzflow(f"{line} --export part.json").code == 2
    (record,) = nzflow(f"{line} --embedding part.json --export whole.json").records
    assert any(leap.problems[1].params["flux_biases"])
    assert record["bias_after"] < record["bias_before"]
    assert nzflow("find complete:4 --sampler qpu --embedding whole.json").code == 0
    assert any(leap.problems[-1].params["flux_biases"])


@pytest.mark.parametrize("k", [4, 5])
@pytest.mark.parametrize("bias", [{}, BIAS], ids=["unbiased", "biased"])
def test_a_miss_says_whether_its_reads_show_a_bias(k, bias):
    G = nzf.flower_snark(7)
    options = {"num_reads": 30, "annealing_time": 6 if k == 5 else 20, "copies": 1, "seed": 1}
    with pytest.raises(nzf.FlowNotFoundError) as miss:
        nzf.nowhere_zero_flow(G, k, small_qpu(**bias), method="routed", **options)
    assert ("FluxBiasShim" in str(miss.value)) == bool(bias)


def test_a_shim_sends_the_callers_solver_parameters(leap):
    given = {"flux_drift_compensation": False, "readout_thermalization": 50}
    with nzf.connect_qpu("zephyr") as qpu:
        plain = nzf.FluxBiasShim(THETA, 5, qpu, copies=1, **QUICK)
        shim = nzf.FluxBiasShim(THETA, 5, qpu, copies=1, **QUICK, **given)
        assert shim.qpu_access_time > plain.qpu_access_time
        shim.run()
    assert all(problem.params.items() >= given.items() for problem in leap.problems)
    stand_in = small_qpu(2, **BIAS)
    embedding = nzf.FluxBiasShim(THETA, 5, stand_in, copies=1, **QUICK, **given).run()
    nzf.nowhere_zero_flow(THETA, 5, stand_in, embedding=embedding, **given)
    assert all(call.items() >= given.items() for call in stand_in.inputs)


def test_a_shim_warns_of_an_argument_that_it_cannot_send():
    with pytest.warns(UserWarning, match="h_gain_schedule= has no effect on a shim"):
        nzf.FluxBiasShim(THETA, 5, Qpu(), copies=1, h_gain_schedule=[[0, 1], [20, 1]])


@pytest.mark.parametrize("scaling", [{}, {"auto_scale": False}])
@pytest.mark.parametrize("penalty", [0.25, 1, 30])
@pytest.mark.parametrize("method", ["chains", "routed"])
def test_a_shim_calibrates_at_the_couplings_that_are_later_run(method, penalty, scaling):
    qpu = small_qpu(2, coupler_bias=0.3)
    options = {"method": method, "edge_penalty": penalty, "vertex_penalty": penalty, **scaling}
    embedding = nzf.FluxBiasShim(K4, 4, qpu, copies=1, rounds=2, **QUICK, **options).run()
    offsets = dict.fromkeys(embedding.flux_biases.offsets, 1e-6)
    embedding.flux_biases = dataclasses.replace(embedding.flux_biases, offsets=offsets)
    nzf.sample_flows(K4, 4, qpu, embedding=embedding, num_reads=1, **options)
    calibrated, used = qpu.inputs[0]["bqm"].quadratic, qpu.input["bqm"].quadratic
    assert dict(used) == pytest.approx({pair: calibrated[pair] for pair in used})


def test_offsets_that_are_all_zero_leave_auto_scaling_on():
    qpu, small = small_qpu(), {"edge_penalty": 0.25, "vertex_penalty": 0.25}
    embedding = nzf.FluxBiasShim(K4, 4, qpu, copies=1, **QUICK, **small).run()
    assert not any(embedding.flux_biases.offsets.values())
    nzf.sample_flows(K4, 4, qpu, embedding=embedding, num_reads=1, **small)
    assert "flux_biases" not in qpu.input
    assert qpu.output.info["scale"] < 0.5

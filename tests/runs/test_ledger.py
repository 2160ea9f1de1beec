"""Nothing is paid for twice, whichever call submitted it and whatever went wrong in between."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest
from dwave import preprocessing, samplers, system
from dwave.cloud import exceptions

import dwave_nzflow as nzf
from tests import oracle

K4, THETA = nx.complete_graph(4), nzf.theta_graph(3)
FIND = "find complete:4 -k 4 --sampler qpu --solver Busy --num-reads 20 -o out"
CALIBRATE = "calibrate complete:4 --sampler qpu --solver Busy --copies 1"
GRID = {"method": "chains", "colorings": ["one_hot"], "annealing_times": [20]}
EXPERIMENTS = {
    "chain strength": lambda qpu: nzf.ChainStrengthSweep(K4, 4, qpu, [1, 2, 1], num_reads=10),
    "window": lambda qpu: nzf.WalkWindowSweep(THETA, 5, qpu, num_reads=5),
    "colouring": lambda qpu: nzf.ColoringSweep(THETA, 3, qpu, penalty_ratios=[1], **GRID),
    "shim": lambda qpu: nzf.FluxBiasShim(K4, 5, qpu, copies=1, rounds=4),
}


@pytest.fixture
def qpu(leap):
    leap.solvers[0].bias = 0.06
    with nzf.connect_qpu("zephyr") as sampler:
        yield sampler


def record():
    return json.loads(Path("out").read_text().splitlines()[1])


@pytest.mark.parametrize("place", [0, 1, -1])
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_an_experiment_fetches_an_answer_that_polling_lost(leap, qpu, name, place):
    experiment = EXPERIMENTS[name](qpu)
    promised = experiment.submissions
    leap.fates = ["solve"] * (place % promised) + ["blackout"]
    with pytest.raises(exceptions.SAPIError):
        experiment.run()
    assert experiment.submissions == promised - len(leap.problems)
    first = experiment.run()
    assert (len(leap.problems), experiment.submissions) == (promised, 0)
    assert list(experiment.run()) == list(first)
    assert len(leap.problems) == promised


@pytest.mark.parametrize("fate", ["fail", "offline", 404, 410])
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_an_experiment_submits_again_only_what_has_no_answer(leap, qpu, name, fate):
    experiment = EXPERIMENTS[name](qpu)
    promised = experiment.submissions
    leap.fates = ["solve", fate if isinstance(fate, str) else "blackout"]
    with pytest.raises(exceptions.SAPIError):
        experiment.run()
    if isinstance(fate, int):
        leap.forgotten["id-2"] = fate
    experiment.run()
    assert len(leap.problems) == promised + 1


@pytest.mark.parametrize("fate", ["offline", 404, 410])
def test_resuming_submits_again_a_problem_that_failed_or_was_forgotten(leap, nzflow, fate):
    leap.fates = [fate if isinstance(fate, str) else "blackout"]
    assert nzflow(FIND).code == 2
    if isinstance(fate, int):
        leap.forgotten["id-1"] = fate
    assert nzflow(f"{FIND} --resume").out == "1 found\n"
    assert (record()["problem_id"], record()["earlier"][0]["problem_id"]) == ("id-2", "id-1")


def test_resuming_with_a_longer_time_limit_fetches_what_the_hybrid_solver_was_paid_for(
    leap, nzflow
):
    line, leap.fates = "find complete:4 -k 4 --sampler hybrid -o out", ["blackout"]
    assert nzflow(f"{line} --time-limit 3").code == 2
    assert (nzflow(f"{line} --time-limit 6 --resume").code, len(leap.problems)) == (0, 1)


def test_a_sweep_keeps_its_samples_if_its_embedding_or_its_settings_are_changed(leap, qpu):
    embedding = nzf.find_flow_embedding(K4, 4, qpu, method="chains")
    sweep = nzf.ChainStrengthSweep(K4, 4, qpu, [1, 2], embedding=embedding, num_reads=5)
    sweep.run()
    embedding.flux_biases = nzf.FluxBiases({}, "Other", "2026-01-01T00:00:00")
    sweep.strengths = [2, 3]
    assert repr(sweep) == "<ChainStrengthSweep: 1 submission of 5 reads to make>"
    sweep.run()
    assert len(sweep.samples) == len(leap.problems) == 3


@pytest.mark.parametrize("status", [403, 429])
def test_a_fetch_that_is_refused_for_now_is_no_reason_to_pay_again(leap, nzflow, status):
    leap.fates, leap.forgotten = ["blackout"], {"id-1": status}
    assert nzflow(FIND).code == nzflow(f"{FIND} --resume").code == 2
    leap.forgotten = {}
    assert (nzflow(f"{FIND} --resume").code, len(leap.problems)) == (0, 1)


def change_working_graph(leap, cache):
    """The solver loses a qubit of the first problem, and the client's cache of solvers expires."""
    solver, lost = leap.solvers[0], min(leap.problems[0].bqm.variables)
    solver.graph_id = "02busy"
    solver.graph.remove_node(lost)
    solver.properties["qubits"].remove(lost)
    solver.properties["couplers"] = [c for c in solver.properties["couplers"] if lost not in c]
    cache.setenv("XDG_CACHE_HOME", str(Path("later").resolve()))


def test_an_answer_outlives_a_change_of_the_working_graph(leap, nzflow, monkeypatch):
    leap.fates = ["blackout"]
    assert nzflow(f"{FIND} --save-samples runs").code == 2
    (saved,) = Path("runs").iterdir()
    change_working_graph(leap, monkeypatch)
    result = nzflow(f"{FIND} --resume")
    assert (result.out, len(leap.problems)) == ("1 found\n", 1)
    assert "graph_id was 01busy, is now 02busy" in result.err
    assert record()["graph_id"] == "01busy"
    with nzf.connect_qpu("zephyr") as qpu:
        assert oracle.is_flow(K4, nzf.FlowSamples.load(saved).retrieve(qpu.client).flows[0], 4)


def test_an_answer_from_another_solver_does_not_serve(leap, nzflow):
    leap.fates = ["blackout"]
    nzflow(FIND)
    assert nzflow(f"{FIND.replace('Busy', 'Idle')} --resume").code == 0
    assert (record()["solver"], record()["earlier"][0]["solver"]) == ("Idle", "Busy")


def test_what_release_0_4_1_recorded_as_paid_is_fetched(leap, nzflow):
    line = f"{FIND} --seed 1 --copies 1"
    nzflow(line)  # so that the server has the answer that the stored record names
    Path("out").write_bytes(Path(__file__).with_name("unfinished-0.4.1.jsonl").read_bytes())
    assert nzflow(f"{line} --resume").out == "1 found\n"
    assert (len(leap.problems), record()["problem_id"]) == (1, "id-1")


def test_the_answers_of_a_composite_that_was_cut_off_are_used(leap, qpu):
    sampler = preprocessing.SpinReversalTransformComposite(system.EmbeddingComposite(qpu))
    sweep = nzf.ChainStrengthSweep(K4, 4, sampler, [2], num_spin_reversal_transforms=3, num_reads=9)
    leap.fates = ["solve", "fail", "solve"]
    with pytest.raises(exceptions.SolverFailureError):
        sweep.run()
    with pytest.warns(UserWarning, match="only 2 of this run's 3 submissions"):
        (row,) = sweep.run()
    assert (len(leap.problems), sweep.samples[0].reads) == (3, 18)
    assert row["success_rate"] > 0


def test_an_answer_that_cannot_be_read_is_paid_for_again_with_a_warning(leap, qpu):
    sweep = nzf.ChainStrengthSweep(K4, 4, samplers.SteepestDescentComposite(qpu), [2], num_reads=9)
    leap.fates = ["blackout"]
    with pytest.raises(exceptions.SAPIError):
        sweep.run()
    assert sweep.submissions == 1
    with pytest.warns(UserWarning, match="id-1, and now submitted again"):
        assert sweep.run()[0]["problem_id"] == "id-2"


def test_a_calibration_is_resumed_on_the_same_qubits(leap, nzflow):
    leap.solvers[0].bias, leap.fates = 0.06, ["solve", "solve", "blackout"]
    line = f"{CALIBRATE} --export shim.json -o out"
    assert nzflow(line).code == 2
    so_far = nzf.FlowEmbedding.load("shim.json")
    assert nzflow(f"{line} --resume").code == 0
    assert [run["problem_id"] for run in record()["runs"]] == [f"id-{n}" for n in range(1, 9)]
    assert len(leap.problems) == 8
    finished = nzf.FlowEmbedding.load("shim.json")
    assert finished == so_far
    assert finished.flux_biases.offsets != so_far.flux_biases.offsets


def test_resume_does_not_overwrite_an_export_when_there_is_no_run_to_resume(leap, nzflow):
    Path("mine.json").write_text("precious")
    assert "exists" in nzflow(f"{CALIBRATE} --export mine.json -o out --resume").err


def test_nothing_is_paid_for_an_export_that_cannot_be_written(leap, nzflow, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("tempfile.NamedTemporaryFile", refuse)  # the superuser may write anywhere
    result = nzflow(f"{CALIBRATE} --export shim.json")
    assert (result.code, leap.problems) == (2, [])
    assert "shim.json cannot be written: Permission denied" in result.err


def test_an_export_that_fails_after_paying_loses_neither_offsets_nor_ids(leap, nzflow, monkeypatch):
    def remove_folder(bqm):
        if Path("folder").exists():
            Path("folder").rmdir()
        return "solve"

    Path("folder").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(Path.cwd()))
    leap.solvers[0].bias, leap.fate_of = 0.06, remove_folder
    result = nzflow(f"{CALIBRATE} --export folder/shim.json -o out")
    assert result.code == 2
    assert len(record()["runs"]) == 8
    spare = re.search(r"It was saved as (.*)", result.err)[1]
    assert any(nzf.FlowEmbedding.load(spare).flux_biases.offsets.values())


def test_only_the_ledger_and_the_local_annealers_batches_call_a_sampler():
    package = Path(nzf.__file__).parent
    sources = {str(f.relative_to(package)): f.read_text("utf-8") for f in package.rglob("*.py")}
    callers = {Path(name).name for name, text in sources.items() if ".call_sampler(" in text}
    assert callers == {"ledger.py", "batches.py", "fewest_zeros.py"}
    direct = {Path(name).name for name, text in sources.items() if "sampler.sample(" in text}
    assert direct == {"adapter.py", "run.py", "tuning.py"}  # the last has only the local annealer

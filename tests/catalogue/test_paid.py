"""The command on the loopback server: no paid record is lost, and none is paid for twice."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import dwave_nzflow as nzf
from dwave_nzflow.storage import open_locked

FIND = "find -k 4 --sampler qpu --topology zephyr --num-reads 20 --copies 1 --seed 1"
#: Graphs whose models grow, so that the server can tell which is which.
GRAPHS = "theta:3 complete:4 prism:3 cube"


def stored(path="out"):
    return [json.loads(line) for line in Path(path).read_text().splitlines()[1:]]


def test_a_record_holds_its_receipt_and_its_samples(leap, nzflow):
    (record,) = nzflow(f"{FIND} complete:4 --json --label mine --save-samples runs").records
    (problem,) = leap.problems
    assert [record[n] for n in ("problem_id", "solver", "graph_id")] == ["id-1", "Busy", "01busy"]
    assert record["qpu_access_time"] == problem.answer["timing"]["qpu_access_time"]
    assert record["arguments"]["label"] == problem.label == "mine"
    samples = nzf.FlowSamples.load(*record["samples"])
    assert [[*edge, value] for edge, value in samples.flows[0].items()] == record["flow"]
    assert "problem id id-2 on Idle" in nzflow(f"{FIND} complete:4 --solver Idle").out


def test_nothing_is_paid_for_that_could_not_be_saved(leap, nzflow):
    Path("runs").touch()
    assert nzflow(f"{FIND} complete:4 --save-samples runs").code == 2
    assert not leap.problems


def test_number_and_compare_keep_their_runs_through_an_error_and_a_resumption(leap, nzflow):
    leap.fates = ["miss", "quota"]
    line = "number complete:4 --sampler qpu --solver Busy --num-reads 20 --copies 1 -o out"
    assert nzflow(line).code == 2
    assert [run["problem_id"] for run in stored()[0]["runs"]] == ["id-1"]
    assert nzflow(f"{line} --resume").code == 0
    (record,) = stored()
    assert (record["upper_bound"], record["earlier"][0]["runs"][0]["problem_id"]) == (5, "id-1")
    assert [run["problem_id"] for run in record["runs"]] == ["id-1", "id-2"]

    leap.fates = ["solve", "solve", "quota"]
    line = "compare theta:3 -k 4 --encoding klein --sampler qpu --num-reads 5 --method chains"
    result = nzflow(f"{line} --json --save-samples runs")
    assert [row["problem_id"] for row in result.records[0]["rows"]] == ["id-3", "id-4"]
    assert (result.code, len(list(Path("runs").iterdir()))) == (2, 2)
    assert "insufficient remaining" in result.err


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_error_keeps_what_finished_and_only_the_rest_is_paid_for_again(leap, nzflow, jobs):
    def fate_of(bqm):
        return "fail" if len(bqm) in range(12, 18) else "solve"  # that is K4

    leap.fate_of = fate_of
    result = nzflow(f"{FIND} {GRAPHS} -o out -j {jobs}")
    assert result.code == 2
    assert "--resume finishes out" in result.err
    assert {record["problem_id"] for record in stored()} == {
        problem.id for problem in leap.problems
    }
    assert [record["index"] for record in stored() if record.get("unfinished")] == [1]

    leap.fate_of = lambda bqm: "solve"
    assert nzflow(f"{FIND} {GRAPHS} -o out --resume").out == "4 found\n"
    assert [(r["index"], r["source"]) for r in stored()] == list(enumerate(GRAPHS.split()))
    assert len(leap.problems) == 5
    assert sorted(path.name for path in Path().glob("*out*")) == ["out"]


def test_resuming_never_mixes_chips_unseen(leap, nzflow):
    def resume(flags=""):
        return nzflow(f"{FIND} theta:3 -o out --resume {flags}")

    resume("--solver Idle")
    assert "made on Idle, and this run would use Busy" in resume().err
    assert "name was Idle, is now Busy" in resume("--solver Busy").err
    assert resume("--solver Idle")[::2] == (0, "")
    header, rest = Path("out").read_text().split("\n", 1)
    Path("out").write_text(header.replace("01idle", "older") + "\n" + rest)
    assert "graph_id was older, is now 01idle" in resume("--solver Idle").err
    unnamed = {name: value for name, value in json.loads(header).items() if name != "solver"}
    Path("out").write_text(json.dumps(unnamed) + "\n" + rest)
    assert "names no solver" in resume().err
    assert len(leap.problems) == 1


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_cancels_and_records_what_is_pending(leap, jobs):
    leap.fate_of = lambda bqm: "solve" if len(bqm) < 12 else "pend"
    line = f"-m dwave_nzflow {FIND} {GRAPHS} -o out -j {jobs}"
    with subprocess.Popen([sys.executable, *line.split()], stderr=subprocess.PIPE) as process:
        leap.wait_for(1 + jobs)
        process.send_signal(signal.SIGINT)
        told = process.communicate(timeout=60)[1].decode()
    assert process.returncode == 130
    cancelled = [problem.id for problem in leap.problems if problem.status == "CANCELLED"]
    assert len(cancelled) == jobs
    assert all(f"problem id {problem_id}" in told for problem_id in cancelled)
    assert [record["status"] for record in stored()] == ["found"] + ["error"] * jobs


@pytest.mark.parametrize(("ending", "jobs"), [(signal.SIGTERM, 2), (signal.SIGHUP, 1)])
def test_an_ending_to_every_process_cancels_and_records(leap, nzflow, ending, jobs):
    leap.fate_of = lambda bqm: "solve" if len(bqm) < 12 else "pend"
    leap.waits_for = lambda bqm: jobs - 1 if len(bqm) < 12 else 0  # a later graph overtakes it
    line = f"{FIND} {GRAPHS} -o out -j {jobs}"
    with subprocess.Popen(
        [sys.executable, "-m", "dwave_nzflow", *line.split()],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(ending, signal.SIG_DFL),
    ) as process:
        leap.wait_for(1 + jobs)
        os.killpg(process.pid, ending)
    assert process.returncode == 128 + ending
    cancelled = {problem.id for problem in leap.problems if problem.status == "CANCELLED"}
    assert {r["problem_id"] for r in stored() if r.get("unfinished")} == cancelled != set()

    late = leap.problem(min(cancelled))
    late.status = "COMPLETED"  # it was too late to cancel this one
    leap.fate_of = lambda bqm: "solve"
    assert nzflow(f"{FIND} {GRAPHS} -o out --resume").out == "4 found\n"
    assert late.id in {record["problem_id"] for record in stored()}
    assert len(leap.problems) == 4 + jobs - 1


@pytest.mark.parametrize(
    ("line", "submissions"),
    [
        ("find complete:4 -k 5 --protocol walk", 1),
        ("number complete:4 --resistance -k 3", 1),
        ("compare theta:3 -k 4 --encoding klein --method chains", 3),
    ],
)
def test_resuming_fetches_an_answer_that_polling_lost(leap, nzflow, line, submissions):
    leap.fates = ["solve"] * (submissions - 1) + ["blackout"]
    line += " --sampler qpu --num-reads 20 -o out"
    assert nzflow(line).code == 2
    assert nzflow(f"{line} --resume").code == 0
    (record,) = stored()
    assert len(leap.problems) == submissions
    assert record.get("rows", [record])[-1]["problem_id"] == f"id-{submissions}"
    assert "paid" not in json.dumps(record)


def test_two_runs_exclude_each_other_on_windows(monkeypatch):
    held = set()

    def locking(descriptor, mode, count):
        place = os.fstat(descriptor).st_ino, os.lseek(descriptor, 0, os.SEEK_CUR)
        if place in held:
            raise PermissionError(13, "Permission denied")
        held.add(place)

    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr("dwave_nzflow.storage.sys", SimpleNamespace(platform="win32"))
    with open_locked("out") as file:
        file.write(b"a record\n")
        file.flush()
        with pytest.raises(ValueError, match="another run is writing out"):
            open_locked("out")
    assert Path("out").read_bytes() == b"a record\n"
    assert min(offset for _, offset in held) > 10**11  # readers are barred from no real byte

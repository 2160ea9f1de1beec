"""Studies over many graphs: their statistics, their file, and their command."""

import json
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import dwave_nzflow as nzf
from tests.runs.mocks import small_qpu

PRISMS = [nzf.prism_graph(n) for n in (3, 5, 3, 5, 3, 5)]
QUICK = {"encodings": ["klein"], "colorings": ["one_hot"], "tuning_time": 0.02}
LINE = "study prism:3 prism:3 prism:5 prism:5 -k 4 --encoding klein --coloring one_hot"


def record(size, tts, solved=True):
    row = {"model": "flow, x", "variables": size, "reads": 100, "successes": int(solved)}
    row |= {"tts": tts if solved else None, "tts_low": tts / 2 if solved else tts}
    row["tts_high"] = 2 * tts if solved else None
    return {"status": "ok", "role": "measuring", "nodes": size, "rows": [row]}


def test_the_intervals_cover_a_known_median_and_a_known_growth():
    rng, covered = np.random.default_rng(1), []
    for _ in range(20):
        times = {n: n**2.0 * rng.lognormal(0, 0.5, 15) for n in (10, 20, 40)}
        study = nzf.Study(record(n, t) for n in times for t in times[n])
        assert [row["tts"] for row in study.times] == [np.median(t) for t in times.values()]
        (fit,), first = study.growth, study.times[0]
        covered.append(
            (first["low"] < 100 < first["high"], fit["power_low"] < 2 < fit["power_high"])
        )
    assert (np.mean(covered, axis=0) >= 0.8).all()


def test_exponential_growth_has_its_rate():
    (fit,) = nzf.Study(record(n, math.exp(0.1 * n)) for n in (10, 20, 40) for _ in "12").growth
    assert fit["rate"] == pytest.approx(0.1)


def test_a_run_without_success_is_a_bound_and_is_never_dropped():
    few = [record(10, 1), record(10, 2), record(10, 9, solved=False)]
    most = [record(20, 3), record(20, 8, solved=False), record(20, 9, solved=False)]
    study = nzf.Study(few + most)
    assert [(r["graphs"], r["solved"], r["tts"], r["bound"]) for r in study.times] == [
        (3, 2, 2, False),
        (3, 1, 8, True),
    ]
    assert [row["high"] for row in study.times] == [math.inf] * 2
    assert study.growth[0]["bound"]
    labels = [text.get_text() for text in nzf.draw_study(study).get_legend().get_texts()]
    assert labels == ["flow, x", "at least this"]


def test_some_graphs_tune_and_the_others_are_measured_at_their_setting():
    study = nzf.study_coloring([*PRISMS, nzf.prism_graph(4), nx.path_graph(3)], 4, **QUICK)
    roles = [(each["role"], each["nodes"]) for each in study.records]
    assert roles[:2] == [("tuning", 6), ("tuning", 10)]
    assert {role for role, _ in roles[2:]} == {"measuring"}
    tuned, measured = (study.records[i]["rows"][0] for i in (0, 2))
    assert (measured["sweeps"], measured.get("tuning_s")) == (tuned["sweeps"], None)
    flows = [row for row in study.times if row["model"] == "flow, klein"]
    assert [(row["vertices"], row["graphs"]) for row in flows] == [(3, 0), (6, 2), (8, 1), (10, 2)]
    assert "On 8 vertices, for want of others" in str(study)
    assert "1 graphs have no times" in str(study)


@pytest.mark.parametrize("kept", [1, 2, 4, 7])
def test_a_study_is_resumed_where_it_stopped(kept):
    whole = nzf.study_coloring(PRISMS, 4, output="study.jsonl", **QUICK)
    lines = Path("study.jsonl").read_text().splitlines(keepends=True)
    Path("study.jsonl").write_text("".join(lines[:kept]) + '{"index":')
    with pytest.raises(ValueError, match="resume=True finishes it"):
        nzf.study_coloring(PRISMS, 4, output="study.jsonl", **QUICK)
    resumed = nzf.study_coloring(PRISMS, 4, output="study.jsonl", resume=True, **QUICK)
    assert resumed.records[: kept - 1] == whole.records[: kept - 1]
    assert [each["role"] for each in resumed.records] == [each["role"] for each in whole.records]
    stored = nzf.Study(map(json.loads, Path("study.jsonl").read_text().splitlines()))
    assert list(stored.times) == list(resumed.times)
    with pytest.raises(ValueError, match="made from other input"):
        nzf.study_coloring(PRISMS[::-1], 4, output="study.jsonl", resume=True, **QUICK)


def test_the_stand_in_is_tuned_and_gives_qubits():
    qpu, options = small_qpu(2), {"encodings": ["auto"], "colorings": ["one_hot"], "num_reads": 10}
    graphs = [nzf.theta_graph(3)] * 2
    study = nzf.study_coloring(graphs, 3, qpu, targets=[qpu], method="chains", **options)
    assert study.clock == "estimated qpu"
    assert all(row["Z2_qubits"] >= row["variables"] for row in study.times)
    tuned, measured = (each["rows"][1] for each in study.records)
    assert (measured["ratio"], measured["annealing_time"]) == (
        tuned["ratio"],
        tuned["annealing_time"],
    )


def test_a_paid_solver_is_called_once_a_row(leap, nzflow):
    line = "study theta:3 theta:3 -k 3 --encoding auto --coloring one_hot --sampler qpu"
    result = nzflow(f"{line} --method chains --num-reads 5 --json")
    assert [each["role"] for each in result.records] == ["measuring"] * 2
    assert len(leap.problems) == 4


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_command_prints_both_tables_and_draws_the_plot(nzflow, jobs):
    result = nzflow(f"{LINE} --tuning-time 0.02 -j {jobs} -o out --plot plot.pdf")
    assert (result.code, Path("plot.pdf").read_bytes()[:4]) == (0, b"%PDF")
    assert "edge colouring, one_hot" in result.out
    assert "power_high" in result.out
    assert nzflow(f"{LINE} --tuning-time 0.02 -o out --plot plot.pdf --resume").out == result.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--plot plot.doc", "needs a name that ends in"),
        ("--plot nowhere/plot.png", "there is no folder"),
        ("--plot a.png -o a.png", "the same file"),
        ("--coloring binary", "must be one of"),
        ("--sampler tabu --tuning-time 1", "needs --sampler anneal"),
    ],
)
def test_a_mistake_is_refused_before_the_study(nzflow, flags, message):
    result = nzflow(f"{LINE} {flags}")
    assert (result.code, result.out) == (2, "")
    assert message in result.err

"""One submission as one long walk."""

import io
import sys

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave import preprocessing, system
from dwave.embedding import chain_breaks

import dwave_nzflow as nzf
from dwave_nzflow.runs.chip.trace import movement
from tests import oracle
from tests.runs.mocks import plan_for, small_qpu

K4, PETERSEN, THETA = nx.complete_graph(4), nx.petersen_graph(), nzf.theta_graph(3)
SHORT = {"protocol": "walk", "annealing_time": 20, "num_reads": 12, "seed": 1}


@pytest.mark.parametrize("family", ["pegasus", "zephyr"])
@pytest.mark.parametrize("method", ["routed", "chains"])
@pytest.mark.parametrize(("G", "k"), [(THETA, 3), (K4, 4), (THETA, 5)])
def test_a_walk_is_one_submission_and_traces_each_copy(family, method, G, k):
    qpu = small_qpu(family=family)
    samples = nzf.sample_flows(G, k, qpu, method=method, copies=2, **SHORT)
    (call,), walk = qpu.inputs, samples.walk
    assert (call["reinitialize_state"], call["answer_mode"]) == (False, "raw")
    assert [s for _, s in call["anneal_schedule"]] == [1, *walk.window, 1]
    assert call["initial_state"].keys() == set(call["bqm"].variables)

    rows = samples.sampleset.samples(sorted_by=None)
    flows = np.array([samples.model.decode(row) is not None for row in rows]).reshape(2, 12).T
    assert ((walk.defects == 0) == flows).all()
    assert walk.reads_to_flow == 1 + flows.any(axis=1).argmax()
    assert walk.diagnosis == "found"
    assert all(oracle.is_flow(G, flow, k) for flow in samples.flows)
    first = nzf.dry_run(
        G, k, qpu, embedding=samples.embedding, protocol="walk", annealing_time=20,
        num_reads=walk.reads_to_flow,
    )  # fmt: skip
    assert (walk.time_to_flow, walk.window) == (first.qpu_access_time, first.walk_window)


def test_defects_are_the_vertices_that_leak():
    samples = nzf.sample_flows(PETERSEN, 5, small_qpu(), walk_window=(0.6, 0.6), **SHORT)
    for row, (count,) in zip(
        samples.sampleset.samples(sorted_by=None), samples.walk.defects, strict=True
    ):
        net = dict.fromkeys(PETERSEN, 0)
        for e, (u, v) in enumerate(PETERSEN.edges):
            value = (2 * row[f"x{e}_1"] - 1) + 2 * (2 * row[f"x{e}_2"] - 1)
            net[u], net[v] = net[u] + value, net[v] - value
        assert count == sum(total % 5 != 0 for total in net.values())


def test_the_start_is_random_and_follows_the_seed():
    qpu = small_qpu()
    embedding = nzf.find_flow_embedding(K4, 5, qpu, method="routed", random_seed=1)
    options = {"embedding": embedding, "protocol": "walk", "num_reads": 1, "annealing_time": 3}
    a, b, c = (nzf.sample_flows(K4, 5, qpu, seed=s, **options).arguments for s in (1, 1, 2))
    assert a["initial_state"] == b["initial_state"] != c["initial_state"]


def test_a_walk_has_no_success_rate():
    qpu = small_qpu()
    for measure in nzf.time_to_solution, nzf.ChainStrengthSweep:
        with pytest.raises(ValueError, match="no success rate"):
            measure(THETA, 4, qpu, protocol="walk")
    assert not qpu.inputs
    samples = nzf.sample_flows(THETA, 5, qpu, **SHORT)
    for rate in lambda: samples.success_rate, lambda: nzf.TimeToSolution.of(samples):
        with pytest.raises(ValueError, match="no success rate"):
            rate()


@pytest.mark.parametrize("family", ["pegasus", "zephyr"])
@pytest.mark.parametrize("vertices", [4, 10, 20, 36, 50, 100, 200, 300])
def test_auto_walks_only_where_that_is_cheaper_or_surer(family, vertices):
    counts = range(1, max(2, 250 // vertices))
    forward, auto = (
        plan_for(family, 11 * vertices, counts, protocol) for protocol in ("forward", "auto")
    )
    assert auto.is_walk == (vertices > 36)
    assert auto.microseconds <= (forward.microseconds if forward.chance > 0.1 else 1e6) <= 1e6
    assert forward.chance > 0.1 or forward.microseconds <= 1e5  # little is spent without hope
    assert auto.is_reliable or (not forward.is_reliable and auto.chance >= forward.chance)


def test_the_plain_call_walks_where_reads_are_dear_and_stops_at_the_flow(monkeypatch):
    monkeypatch.setattr("dwave_nzflow.policy.qpu_plan._CHEAP", 0)
    G, qpu = nzf.flower_snark(5), small_qpu()
    report = nzf.dry_run(G, 5, qpu, copies=1, random_seed=1)
    assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, 5, qpu, copies=1, seed=1), 5)
    (call,) = qpu.inputs
    assert len(qpu.output) < call["num_reads"] == report.num_reads
    assert report.walk_window == tuple(s for _, s in call["anneal_schedule"][1:3])
    assert "each read goes on from the last" in str(report)
    embedding = {"embedding": report.embedding}
    assert nzf.sample_flows(G, 5, qpu, num_reads=1, **embedding).walk is None
    for forward in {"annealing_time": 100}, {"protocol": "forward"}:
        assert nzf.dry_run(G, 5, qpu, **embedding, **forward).protocol == "forward"


@pytest.mark.parametrize(
    ("window", "diagnosis", "direction"),
    [((0.1, 0.1), "too hot", 1), ((0.6, 0.63), "too cold", -1)],
)
def test_a_miss_says_which_window_to_try(window, diagnosis, direction):
    options = SHORT | {"walk_window": window, "annealing_time": 4, "copies": 1}
    with pytest.raises(nzf.FlowNotFoundError, match=f"ran {diagnosis}") as miss:
        nzf.nowhere_zero_flow(nzf.flower_snark(7), 5, small_qpu(), **options)
    walk = miss.value.samples.walk
    assert f"walk_window={walk.next_window}" in str(miss.value)
    assert np.sign(walk.next_window[0] - window[0]) == direction
    assert walk.time_to_flow is walk.reads_to_flow is None


def test_movement_runs_from_still_to_independent():
    where = np.random.default_rng(1).random((1, 400, 50)) < 0.3
    assert movement(where, 20) == pytest.approx(1, abs=0.03)
    assert movement(where[:, :1].repeat(400, axis=1), 20) == 0
    assert movement(where[:, :200].repeat(2, axis=1), 20) == pytest.approx(0.5, abs=0.03)


def test_the_sweep_states_its_cost_and_finds_a_window_that_has_moved():
    G, qpu = nzf.flower_snark(7), small_qpu(relative_temperature=1.8)
    windows = [(s, s + 0.03) for s in (0.2, 0.32, 0.44, 0.68)]
    sweep = nzf.WalkWindowSweep(G, 5, qpu, windows, num_reads=16, annealing_time=40, seed=1)
    one = nzf.dry_run(
        G, 5, qpu, embedding=sweep.embedding, protocol="walk", num_reads=16, annealing_time=40
    )
    assert sweep.qpu_access_time == pytest.approx(4 * one.qpu_access_time)
    assert (sweep.submissions, qpu.inputs) == (4, [])
    with pytest.raises(ValueError, match="before the sweep has run"):
        sweep.best_window  # noqa: B018
    rows = sweep.run()
    assert (rows[0]["diagnosis"], rows[-1]["diagnosis"]) == ("too hot", "too cold")
    assert sweep.best_window == windows[2]
    sweep.run()
    assert (sweep.submissions, len(qpu.inputs)) == (0, 4)
    ax = nzf.draw_walk(sweep.samples[0])
    assert ax.lines[0].get_ydata().tolist() == sweep.samples[0].walk.defects[:, 0].tolist()


def test_a_walk_under_oceans_own_embedding():
    samples = nzf.sample_flows(K4, 4, system.EmbeddingComposite(small_qpu()), **SHORT)
    assert samples.walk.defects.shape == (12, 1)
    assert samples.flows


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"protocol": "stroll"}, "protocol must be"),
        ({"protocol": "forward", "walk_window": (0.3, 0.4)}, "no use with 'forward'"),
        ({"walk_window": (0.4, 0.3)}, "s0 ≤ s1"),
        ({"walk_window": (0.4, 1)}, "s1 < 1"),
        ({"walk_window": 0.3}, "a pair"),
        ({"walk_window": ("a", "b")}, "must be a number"),
        ({"protocol": "walk", "annealing_time": 2}, "at least 3 µs"),
        ({"protocol": "walk", "annealing_time": 3_000}, "to 2000 µs"),
        ({"protocol": "walk", "num_reads": 9_000}, "Lower num_reads"),
        ({"protocol": "walk", "anneal_schedule": [[0, 0], [9, 1]]}, "sets its own schedule"),
        ({"protocol": "walk", "answer_mode": "histogram"}, "every read in order"),
        ({"protocol": "walk", "chain_break_method": chain_breaks.discard}, "every read in order"),
    ],
)
def test_a_wrong_walk_is_not_sent(options, message):
    qpu = small_qpu(2)
    with pytest.raises((TypeError, ValueError), match=message):
        nzf.nowhere_zero_flow(THETA, 5, qpu, **options)
    assert not qpu.inputs


def test_only_a_plain_qpu_walks():
    for sampler in dimod.ExactSolver(), preprocessing.SpinReversalTransformComposite(small_qpu(2)):
        with pytest.raises(ValueError, match="a walk needs a QPU"):
            nzf.nowhere_zero_flow(THETA, 5, sampler, protocol="walk")
    with pytest.raises(TypeError, match="protocol: only a sampler"):
        nzf.nowhere_zero_flow(THETA, 5, protocol="walk")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_simulation_shows_progress_only_on_a_terminal(is_terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("dwave_nzflow.progress._QUIET_SECONDS", 0)
    nzf.sample_flows(THETA, 5, small_qpu(2), **SHORT)
    shown = screen.getvalue()
    assert ("1 of 12 reads" in shown and shown.endswith("\r\x1b[K")) if is_terminal else not shown


def test_the_command_walks(nzflow):
    line = "theta:3 --walk-window 0.3 0.35 --num-reads 5 --copies 1 --seed 1 --json"
    (found,) = nzflow(f"find --sampler simulated {line}").records
    (planned,) = nzflow(f"embed {line}").records
    for record in found, planned:
        assert (record["protocol"], record["walk_window"]) == ("walk", [0.3, 0.35])
    assert found["defects"][found["reads_to_flow"] - 1] == 0
    assert "needs --sampler simulated or qpu" in nzflow("find petersen --protocol walk").err

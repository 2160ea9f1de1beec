"""The colouring models against brute force, and the table that sets them beside flows."""

import itertools
import json
import math

import dimod
import neal
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import TabuSampler, TreeDecompositionSolver

import dwave_nzflow as nzf
from dwave_nzflow.experiments.rows import _groups
from tests import oracle
from tests.runs.mocks import small_qpu

K4, THETA = nx.complete_graph(4), nzf.theta_graph(3)
COLORINGS = ["vertex_color_qubo", "one_hot", "domain_wall"]
QUICK = {"tuning_time": 0.03, "seed": 1}


def proper(items, pairs, colors):
    every = (
        dict(zip(items, c, strict=True))
        for c in itertools.product(range(colors), repeat=len(items))
    )
    return [c for c in every if all(c[u] != c[v] for u, v in pairs)]


def ground_states(model):
    if not model.bqm.variables:
        return [] if model.bqm.offset else [{}]
    samples = dimod.ExactSolver().sample(model.bqm)
    zero = abs(samples.record.energy) < 1e-9
    assert (samples.record.energy[~zero] > model.gap - 1e-9).all()
    return [dict(zip(samples.variables, row, strict=True)) for row in samples.record.sample[zero]]


@pytest.mark.parametrize(
    ("encoding", "ratio"),
    [
        (COLORINGS[0], 1),
        ("one_hot", 0.3),
        ("one_hot", 2.5),
        ("domain_wall", 1),
        ("domain_wall", 0.5),
    ],
)
def test_the_ground_states_are_the_proper_colourings(encoding, ratio):
    options = {"encoding": encoding, "penalty_ratio": ratio}
    for G, k in itertools.product(oracle.CORNER_CASES.values(), (2, 3, 4)):
        dual, model = nzf.planar_dual(G), nzf.coloring_model(G, k, **options)
        found = [model.decode(state) for state in ground_states(model)]
        largest = max(dual, key=dual.degree)
        kept = [
            c
            for c in proper(dual, list(dual.edges()), k)
            if not c[largest] or encoding == COLORINGS[0]
        ]
        assert sorted(map(str, found)) == sorted(map(str, kept))
    for G in THETA, nx.MultiGraph([(0, 1), (0, 1), (2, 3), (2, 3), (0, 2), (1, 3)]):
        model = nzf.coloring_model(G, 4, of="edges", **options)
        meeting = [(e, f) for e, f in itertools.combinations(G.edges, 2) if {*e[:2]} & {*f[:2]}]
        found = [model.decode(state) for state in ground_states(model)]
        assert sorted(map(str, found)) == sorted(map(str, proper(G.edges, meeting, 3)))


def test_oceans_model_is_oceans():
    G = nx.dodecahedral_graph()
    theirs = dimod.generators.vertex_coloring(nx.Graph(nzf.planar_dual(G)), range(4))
    theirs.relabel_variables({(v, c): f"v{v}_{c}" for v, c in theirs.variables})
    theirs.offset = 12
    assert nzf.coloring_model(G, 4, encoding="vertex_color_qubo").bqm == theirs


@pytest.mark.parametrize(
    ("G", "k", "options", "message"),
    [
        (nx.petersen_graph(), 4, {}, "only on a planar graph"),
        (K4, 5, {"of": "edges"}, "at k = 4"),
        (K4, 4, {"of": "vertices"}, "of must be"),
        (K4, 4, {"encoding": "binary"}, "must be one of"),
        (K4, 4, {"encoding": "vertex_color_qubo", "penalty_ratio": 2}, "takes any"),
        (K4, 4, {"penalty_ratio": 0}, "penalty_ratio must be positive"),
        (K4, 10**6, {}, "too large"),
    ],
)
def test_a_wrong_colouring_says_why(G, k, options, message):
    with pytest.raises(ValueError, match=message):
        nzf.coloring_model(G, k, **options)


@pytest.mark.parametrize("k", [2, 3, 4])
def test_the_ground_states_of_the_faces_encoding_are_the_flows(k):
    for G in oracle.CORNER_CASES.values():
        model, flows = nzf.flow_model(G, k, encoding="faces"), oracle.flows(G, k)
        decoded = [model.decode(state) for state in ground_states(model)]
        assert len(decoded) == len(flows)
        assert oracle.as_set(decoded) == oracle.as_set(flows)
        for flow in flows:
            assert model.bqm.energy(model.encode(flow)) == 0
            assert model.decode(model.encode(flow)) == flow


def test_the_faces_encoding_is_saved_and_needs_a_planar_graph():
    samples = nzf.sample_flows(K4, 5, encoding="faces", num_reads=5, seed=1)
    samples.save("samples.json")
    assert nzf.FlowSamples.load("samples.json").flows == samples.flows != []
    with pytest.raises(ValueError, match="needs a planar graph"):
        nzf.flow_model(nx.petersen_graph(), 5, encoding="faces")


@pytest.mark.parametrize(("name", "k"), [("wheel:200", 4), ("prism:150", 5), ("gp:60,2", 7)])
def test_the_drop_in_call_colours_the_faces_of_a_large_planar_graph(nzflow, name, k):
    (record,) = nzflow(f"find {name} -k {k} --sampler anneal --seed 1 --json").records
    assert (record["status"], record["encoding"]) == ("found", "faces")


def test_each_row_is_sampled_and_verified():
    table = nzf.compare_with_coloring(THETA, 4, dimod.ExactSolver(), encodings="klein")
    solutions = [(row["problem"], row["success_rate"] * 2 ** row["variables"]) for row in table]
    faces = [("face colouring", count) for count in (24, 6, 6)]
    assert solutions == [("flow", 6), *faces, *[("edge colouring", 6)] * 3]
    assert json.loads(json.dumps(table.to_records())) == list(table)


def test_without_an_equivalent_only_sizes_are_compared():
    table = nzf.compare_with_coloring(nx.petersen_graph(), 5, num_reads=5, tune=False)
    assert [row["encoding"] for row in table] == [*nzf.encoding_names(5)[:-1], "vertex_color_qubo"]
    assert (table[-1]["equivalent"], table[-1]["variables"], table[-1]["tts"]) == (False, 50, None)
    assert "size only" in str(table)


@pytest.mark.parametrize("tune", [False, True])
@pytest.mark.parametrize("name", oracle.CORNER_CASES)
def test_corner_cases(name, tune):
    G = oracle.CORNER_CASES[name]
    table = nzf.compare_with_coloring(G, 4, encodings=["auto"], num_reads=50, tune=tune, **QUICK)
    assert {bool(row["success_rate"]) for row in table} == {bool(oracle.flows(G, 4))}


def test_qubits_on_request():
    targets = ["zephyr", nx.path_graph(2)]
    table = nzf.compare_with_coloring(THETA, 3, encodings=["auto"], targets=targets, tune=False)
    assert all(row["Z12_qubits"] >= row["variables"] for row in table)
    assert all(row["custom_qubits"] is None for row in table)


class Counting(neal.SimulatedAnnealingSampler):
    def __init__(self):
        super().__init__()
        self.calls = []

    def sample(self, bqm, **arguments):
        self.calls.append(arguments)
        return super().sample(bqm, **arguments)


def test_a_tuned_row_is_measured_afresh_at_the_setting_that_it_shows():
    annealer, options = Counting(), {"encodings": [], "colorings": ["one_hot"], "num_reads": 77}
    table = nzf.compare_with_coloring(nzf.prism_graph(30), 5, annealer, tuning_time=0.5, **options)
    (row,), last = table, annealer.calls[-1]
    assert (last["num_sweeps"], *last["beta_range"]) == (row["sweeps"], row["hot"], row["cold"])
    assert last["num_reads"] == row["reads"] == 77
    assert row["sweeps"] < 300  # where the default is over 1,000
    assert row["tts_low"] <= row["tts"] <= row["tts_high"]
    assert row["tuning_s"] > 0
    assert "in at most 0.5 s" in table.note


@pytest.mark.parametrize("options", [{"tune": False}, {"num_sweeps": 50}, {"beta_range": (1, 9)}])
def test_a_schedule_or_one_argument_turns_tuning_off(options):
    annealer = Counting()
    table = nzf.compare_with_coloring(K4, 4, annealer, encodings=["klein"], **options)
    assert len(annealer.calls) == len(table) == 7
    assert "sweeps" not in table.columns


def test_any_other_sampler_is_called_once_a_row():
    sampler = dimod.TrackingComposite(TabuSampler())
    table = nzf.compare_with_coloring(K4, 5, sampler, encodings=["gaussian"], num_reads=2)
    assert len(sampler.inputs) == len(table) == 4


def test_a_best_setting_at_the_edge_is_reported():
    """With no flow to find, nothing is better than the longest anneal that the search allows."""
    options = {"encodings": ["modular"], "colorings": [], "tuning_time": 0.0005}
    table = nzf.compare_with_coloring(nzf.random_cubic_graph(60, 1), 4, **options)
    assert "sweeps" in table[0]["at_edge"]
    assert "flow, modular lies at the edge of the search" in table.note
    assert (table[0]["tts"], table[0]["tts_high"]) == (math.inf, math.inf)


@pytest.mark.parametrize("seed", range(20))
def test_rows_share_a_letter_exactly_if_their_intervals_overlap(seed):
    spans = np.sort(np.random.default_rng(seed).integers(12, size=(6, 2))).tolist()
    letters = _groups([{"tts": low, "tts_low": low, "tts_high": high} for low, high in spans])
    for (i, a), (j, b) in itertools.combinations(enumerate(spans), 2):
        assert bool(set(letters[i]) & set(letters[j])) == (a[0] <= b[1] and b[0] <= a[1])


def test_colourings_on_a_chip_get_routes_copies_and_walks():
    qpu = small_qpu()
    options = {"protocol": "walk", "annealing_time": 20, "num_reads": 6, "copies": 2, "seed": 1}
    table = nzf.compare_with_coloring(
        THETA, 4, qpu, encodings=["klein"], colorings=["domain_wall"], method="routed", **options
    )
    assert [call["reinitialize_state"] for call in qpu.inputs] == [False] * 3
    assert {(row["success_rate"], row["clock"]) for row in table} == {(None, "estimated qpu")}
    assert all(row["successes"] <= 2 <= row["reads"] <= 12 for row in table)
    assert table[0]["tts"] < math.inf


@pytest.mark.parametrize("encoding", ["one_hot", "domain_wall"])
def test_an_edge_colouring_with_ports_is_the_same_model(encoding):
    model = nzf.coloring_model(K4, 4, of="edges", encoding=encoding)
    ported, count = model.with_ports(), len(model.bqm)
    assert nx.number_connected_components(dimod.to_networkx_graph(ported)) == len(K4)
    assert TreeDecompositionSolver().sample(ported).first.energy == 0
    states = np.random.default_rng(1).integers(2, size=(200, count))
    energies = ported.energies((np.tile(states, 2), ported.variables))
    assert energies == pytest.approx(model.bqm.energies((states, model.bqm.variables)))


def test_a_sweep_states_its_cost_waits_and_pays_for_nothing_twice(monkeypatch):
    qpu = small_qpu(2)
    options = {"method": "chains", "penalty_ratios": [1, 2], "annealing_times": [5, 20]}
    sweep = nzf.ColoringSweep(K4, 5, qpu, colorings=["one_hot"], num_reads=10, seed=1, **options)
    assert (sweep.submissions, qpu.inputs) == ((2 + 1) + (4 + 1), [])
    assert 8 * 33_000 < sweep.qpu_access_time < 8 * 40_000

    sample = qpu.child.sample

    def fail_twice(bqm, **arguments):
        if len(qpu.outputs) in failures:
            failures.remove(len(qpu.outputs))
            raise OSError("lost")
        return sample(bqm, **arguments)

    failures = {3, 7}
    monkeypatch.setattr(qpu.child, "sample", fail_twice)
    for left in 5, 1:
        with pytest.raises(OSError, match="lost"):
            sweep.run()
        assert sweep.submissions == left
    table = sweep.run()
    reads = [int(output.record.num_occurrences.sum()) for output in qpu.outputs]
    assert reads == [20, 20, 10, 10, 10, 10, 10, 10]
    assert [row["encoding"] for row in table] == ["gaussian", "one_hot"]
    assert all(row["annealing_time"] in (5, 20) and row["tuning_s"] > 0 for row in table)


@pytest.mark.parametrize("encoding", ["tree", "split+gaussian", "series+gaussian"])
def test_a_rewriting_with_small_gadgets_gets_a_routed_row_on_a_cubic_graph_too(encoding):
    options = {"encodings": [encoding], "colorings": [], "num_reads": 5}
    table = nzf.compare_with_coloring(nzf.theta_graph(), 5, small_qpu(2), timeout=5, **options)
    assert [row["method"] for row in table] == ["chains", "routed"]


def test_a_seed_repeats_the_settings_and_the_success_rates_on_any_machine():
    class Slow(neal.SimulatedAnnealingSampler):
        def sample(self, bqm, **arguments):
            super().sample(bqm, **arguments)
            return super().sample(bqm, **arguments)

    options = {"encodings": ["klein", "signed"], "colorings": ["one_hot"], "tuning_time": 0.2}
    first, second, other = (
        [
            [row[name] for name in ("success_rate", "reads", "sweeps", "hot", "cold", "ratio")]
            for row in nzf.compare_with_coloring(
                nx.frucht_graph(), 4, sampler, seed=seed, **options
            )
        ]
        for sampler, seed in [(neal.Neal(), 1), (Slow(), 1), (neal.Neal(), 2)]
    )
    assert first == second != other

"""D-Wave's rules and ranges, against Ocean's own checks; and the stand-in that keeps them."""

import random
from types import SimpleNamespace

import dimod
import dwave.graphs
import networkx as nx
import numpy as np
import pytest
from dwave.system import DWaveSampler
from dwave.system.coupling_groups import coupling_groups

import dwave_nzflow as nzf
from dwave_nzflow.hardware.chip import as_chip
from dwave_nzflow.hardware.ranges import range_ratios
from dwave_nzflow.hardware.rules import check_parameters
from tests.runs.mocks import small_qpu

PROPERTIES = {
    "annealing_time_range": [0.5, 2_000],
    "max_anneal_schedule_points": 5,
    "h_gain_schedule_range": [-1, 1],
    "readout_thermalization_range": [0, 10_000],
    "anneal_offset_ranges": [[-0.1, 0.1]] * 2,
}
REVERSE = [[0, 1], [1, 0.9], [2, 1]]


def is_accepted(check, *arguments):
    try:
        check(*arguments)
    except ValueError:
        return False
    return True


def test_schedules_are_judged_as_ocean_judges_them():
    rng, verdicts = random.Random(1), []
    ocean = SimpleNamespace(properties=PROPERTIES, parameters=["anneal_schedule"])
    for _ in range(2_000):
        steps = rng.choices([0, 0.1, 1, 30, 1_500], [1, 3, 9, 9, 2], k=rng.randint(1, 4))
        inner = sorted(rng.choices([0, 0.3, 0.6, 1], k=len(steps) - 1), reverse=rng.random() < 0.2)
        s = [rng.choice([0, 0, 1, 1, 0.5]), *inner, rng.choice([1, 1, 1, 0.9])]
        schedule = np.stack([np.cumsum([0, *steps]), s], axis=1).tolist()
        given = {"anneal_schedule": schedule} | ({"initial_state": {0: 1}} if s[0] == 1 else {})
        verdicts.append(is_accepted(DWaveSampler.validate_anneal_schedule, ocean, schedule))
        assert is_accepted(check_parameters, PROPERTIES, given) == verdicts[-1], schedule
    assert 0.2 < np.mean(verdicts) < 0.8


def test_a_reverse_schedule_may_have_one_point_more():
    for start, points, accepted in (0, 5, True), (0, 6, False), (1, 6, True), (1, 7, False):
        given = {"anneal_schedule": [[0, start], *([t, 1] for t in range(1, points))]}
        given |= {"initial_state": {0: 1}} if start else {}
        assert is_accepted(check_parameters, PROPERTIES, given) == accepted


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"anneal_schedule": [[0, 0], [9, 1]], "annealing_time": 9}, "not both"),
        ({"anneal_schedule": [[0, 0], [5, 0.5], [5.001, 0.5], [9, 1]]}, "by at least 0.01 µs"),
        ({"anneal_schedule": [[1, 0], [9, 1]]}, "start at 0"),
        ({"anneal_schedule": [[0, 1], [5, -1], [9, 1]]}, "between 0 and 1"),
        ({"anneal_schedule": [[0, 0], [5, 0.5], [9, 1]], "fast_anneal": True}, "2 points"),
        ({"anneal_schedule": [0, 1]}, "pairs"),
        ({"anneal_schedule": [[0, 0], [float("nan"), 1]]}, "pairs"),
        ({"initial_state": {0: 1}}, "needs a reverse"),
        ({"readout_thermalization": -1}, "from 0 to 10000"),
        ({"h_gain_schedule": [[0, 2], [20, 1]]}, "gain from -1 to 1"),
        ({"h_gain_schedule": [[0, 1], [10, 1]]}, "at 20 µs"),
        ({"anneal_offsets": [0, 0.2]}, r"anneal_offsets\[1\]"),
        ({"auto_scale": True, "flux_biases": [0, 0]}, "leave it out"),
    ],
)
def test_each_rule_names_itself(given, message):
    with pytest.raises(ValueError, match=message):
        check_parameters(PROPERTIES, given)


@pytest.mark.parametrize("seed", range(5))
def test_the_groups_of_couplers_are_oceans(seed):
    graph, rng = dwave.graphs.zephyr_graph(2), random.Random(seed)
    bqm = dimod.BQM({}, {edge: rng.uniform(-2, 1) for edge in graph.edges}, 0, "SPIN")
    sums = [sum(bqm.quadratic[edge] for edge in group) for group in coupling_groups(graph)]
    ratio = range_ratios(bqm, as_chip(graph))["per_group_coupling_range"]
    assert ratio == pytest.approx(max(min(sums) / -13, max(sums) / 10))


def test_routing_on_a_zephyr_with_small_tiles():
    graph = dwave.graphs.zephyr_graph(3, 2)
    embedding = nzf.find_flow_embedding(
        nx.complete_graph(4), 5, graph, method="routed", random_seed=1
    )
    assert all(graph.has_edge(*pair) for pair in embedding.couplings.bqm.quadratic)
    assert nzf.dry_run(nx.complete_graph(4), 4, graph, random_seed=1).scaled_gap > 0


@pytest.mark.parametrize("dynamics", ["anneal", "rotor", "path_integral"])
def test_the_stand_in_carries_its_state_only_in_a_walk(dynamics):
    """Each read dips far enough to turn a few of many pairs over."""
    qpu = small_qpu(dynamics=dynamics).child
    pairs = sorted(nx.maximal_matching(qpu.to_networkx_graph()))[:150]
    bqm = dimod.BQM({}, dict.fromkeys(pairs, -1), 0, "SPIN")
    dip = {"anneal": 0.4, "rotor": 0.42, "path_integral": 0.4}[dynamics]

    def turned(schedule, reinitialize):
        start = dict.fromkeys(bqm.variables, 1)
        options = {"initial_state": start, "reinitialize_state": reinitialize, "auto_scale": False}
        samples = qpu.sample(bqm, num_reads=8, anneal_schedule=schedule, **options)
        return (samples.record.sample < 0).mean(axis=1)

    schedule = [[0, 1], [0.4, dip], [0.5, dip], [0.9, 1]]
    fresh, walk = turned(schedule, True), turned(schedule, False)
    assert 0 < 2 * fresh[4:].mean() < walk[4:].mean()
    if dynamics != "path_integral":  # that also turns spins by heat alone
        assert not turned(REVERSE, False).any()


def test_the_stand_in_keeps_the_rules():
    qpu = small_qpu(2).child
    for options, message in [
        ({"anneal_schedule": REVERSE}, "needs an initial_state"),
        ({"anneal_schedule": REVERSE, "initial_state": {1: 1}}, "give qubit 0 a spin"),
        ({"anneal_schedule": REVERSE, "initial_state": [3]}, "give qubit 0 a spin"),
        ({"anneal_schedule": [[0, 0], [0.1, 1]]}, "may move s by 2 a µs"),
    ]:
        with pytest.raises(ValueError, match=message):
            qpu.sample_ising({0: 1}, {}, **options)


def test_the_path_integral_ends_in_the_chips_thermal_state():
    """A free spin in a field h is up with probability 1 / (1 + exp(B·h / kT)) at s = 1."""
    qpu = small_qpu(dynamics="path_integral", relative_temperature=2).child
    qpu.control_error = 0
    h = dict.fromkeys(qpu.nodelist, 0.05)
    spins = qpu.sample_ising(
        h, {}, annealing_time=0.5, num_reads=4, auto_scale=False, answer_mode="raw"
    )
    B, kT = 14.65, 2 * 0.4167  # GHz
    assert (spins.record.sample > 0).mean() == pytest.approx(
        1 / (1 + np.exp(B * 0.05 / kT)), abs=0.03
    )

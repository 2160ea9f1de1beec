"""Every fitted constant decides something, and that decision is pinned here.

A probe makes some decisions. The first test holds them to their measured values. The second
switches each constant off, and requires that the first would then fail.
"""

import contextlib
import dataclasses
import functools
import itertools
from unittest import mock

import dimod
import neal
import networkx as nx
import numpy as np
import pytest

import dwave_nzflow as nzf
from benchmarks.small_cuts import triangle_graph
from dwave_nzflow import fitted
from dwave_nzflow.arguments import Deadline
from dwave_nzflow.encodings.choice import ChipLimits, Goal, Machine, candidate_models
from dwave_nzflow.experiments import shim, tuning
from dwave_nzflow.experiments.contenders import contenders
from dwave_nzflow.graphs.indexed import index_graph
from dwave_nzflow.hardware.chip import as_chip
from dwave_nzflow.hardware.embedding.copies import capacity
from dwave_nzflow.hardware.embedding.couplings import Copy
from dwave_nzflow.hardware.embedding.embedder import choose_method
from dwave_nzflow.hardware.embedding.flow_embedding import copies_of
from dwave_nzflow.policy.annealing import loading_seconds
from dwave_nzflow.policy.success_estimate import SuccessEstimate
from dwave_nzflow.policy.walk_window import default_window
from dwave_nzflow.runs.chip.advice import shows_bias
from tests.runs.mocks import plan_for, small_qpu

K4, PETERSEN, THETA = nx.complete_graph(4), nx.petersen_graph(), nzf.theta_graph(3)
NEVER = 10**9


def models(G, k, goal=Goal.ONE_FLOW, machine=Machine.LOCAL_ANNEALER):
    return candidate_models(index_graph(G), k, goal, machine)


def first(*given):
    return str(models(*given)[0].name)


def usual_models():
    cases = [
        (nx.ladder_graph(5), 4),
        (nx.random_regular_graph(4, 20, 1), 3),
        (nx.complete_graph(6), 3),
        (nx.complete_graph(7), 4),
        (nzf.prism_graph(60), 5),
        (nzf.prism_graph(2_501), 5),
    ]
    return [first(G, k, Goal.ALL_FLOWS) for G, k in cases]


def annealer_models():
    cases = [
        (PETERSEN, 5),
        (nx.cubical_graph(), 4),
        (nzf.prism_graph(40), 13),
        (nzf.prism_graph(40), 3),
    ]
    return [*itertools.starmap(first, cases), models(nx.wheel_graph(10), 4)[0].root]


def chip_models():
    chains, routed = (ChipLimits(600, may_route, "auto", None, None) for may_route in (False, True))
    usual = models(nx.complete_graph(5), 4, Goal.ALL_FLOWS, routed)[0]
    return [
        first(nx.complete_graph(8), 3, Goal.ONE_FLOW, chains),
        str(usual.name),
        usual.max_couplers,
    ]


def cut_models():
    few_reads = dimod.TrackingComposite(neal.Neal())
    with contextlib.suppress(nzf.FlowNotFoundError):
        nzf.nowhere_zero_flow(triangle_graph(30, 1), 5, few_reads, num_reads=5, seed=1)
    with Deadline(100).applied():
        prism = first(nzf.prism_graph(60), 4)
    return [first(triangle_graph(10, 1), 4), len(few_reads.input["bqm"]), prism]


def smaller_k_models():
    chip = ChipLimits(40_000, True, "auto", None, None)
    return [
        first(nx.complete_graph(5), 3),
        first(nx.complete_graph(6), 4),
        first(K4, 5, Goal.ONE_FLOW, chip),
        first(nx.complete_graph(6), 5),
    ]


def faces_on_chip():
    chip = ChipLimits(40_000, True, "auto", None, None)
    return [first(G, 4, Goal.ONE_FLOW, chip) for G in (nx.wheel_graph(12), nzf.prism_graph(20))]


def uninterruptible_steps():
    """The µs to load a small model, and whether it is built and embedded under a generous limit."""
    load = 1e6 * loading_seconds(nzf.flow_bqm(PETERSEN, 5))
    try:
        nzf.find_flow_embedding(THETA, 4, small_qpu(3), method="chains", random_seed=1)
    except nzf.EmbeddingError:
        return [load, False]
    return [load, True]


class Recorder(neal.SimulatedAnnealingSampler):
    """It makes one sweep, whatever it is asked for."""

    def __init__(self):
        super().__init__()
        self.calls = []

    def sample(self, bqm, **arguments):
        self.calls.append((bqm, arguments))
        return super().sample(bqm, **arguments | {"num_sweeps": 1, "num_reads": 1})


def schedules():
    sampler = Recorder()
    for G, k in (K4, 4), (K4, 5), (nzf.prism_graph(100), 4):
        nzf.sample_flows(G, k, sampler)
    return [x for _, given in sampler.calls for x in (given["num_sweeps"], given["beta_range"][1])]


def turns():
    sampler = Recorder()
    with pytest.raises(nzf.FlowNotFoundError):
        nzf.nowhere_zero_flow(PETERSEN, 4, sampler, seed=1)
    return [sum(len(bqm) != len(sampler.calls[0][0]) for bqm, _ in sampler.calls)]


def penalties():
    """The vertex penalty in each batch, if the reads are a miss, a flow with zeros, and a miss."""
    G, seen = nx.disjoint_union_all([PETERSEN] * 5), []
    model = nzf.flow_model(G, 4, encoding="support", vertex_penalty=1)
    flow = model.encode(dict.fromkeys(G.edges, 0))
    miss = flow | {"x0_1": 1}
    fault = model.bqm.energy(miss) - (G.size() - 1)

    class Scripted(neal.SimulatedAnnealingSampler):
        def sample(self, bqm, **arguments):
            seen.append((bqm.energy(miss) - (G.size() - 1)) / fault)
            return dimod.SampleSet.from_samples_bqm(flow if len(seen) % 2 == 0 else miss, bqm)

    nzf.maximum_support_flow(G, 4, Scripted())
    return seen[:4]


def tuning_work():
    (contender, *_) = contenders(index_graph(PETERSEN), 5, ["gaussian"], [])
    tuner = tuning.Tuner(Recorder(), {}, 1, np.random.default_rng(1))
    return [
        1e3 * tuner._trial(contender, tuning.Setting(2, 1, 2, 1), 1e-3).seconds,
        1e6 * tuning.read_seconds(contender.model, 2),
    ]


def methods():
    cases = [
        (nzf.theta_graph(9), 4, "klein"),
        (nx.complete_graph(6), 5, "gaussian"),
        (K4, 4, "klein"),
        (nzf.prism_graph(30), 4, "klein"),
        (nzf.theta_graph(9), 3, "domain_wall"),
    ]
    return [choose_method(nzf.flow_model(G, k, encoding=name)).method for G, k, name in cases]


def embedding_figures():
    strength = nzf.flow_chain_strength(nzf.flow_bqm(PETERSEN, 5))
    return [strength, capacity(Copy({"all": range(100)}), as_chip("zephyr"))]


def reads_needed():
    plans = (
        plan_for("zephyr", 200, [1], "forward", annealing_time=200),
        plan_for("zephyr", 900, [1], "walk"),
    )
    return [*(plan.num_reads for plan in plans), plans[1].annealing_time]


@functools.cache
def placed(G, k, method):
    qpu = small_qpu(3)
    embedding = nzf.find_flow_embedding(G, k, qpu, method=method, random_seed=1, timeout=5)
    return nzf.flow_model(G, k, encoding=embedding.encoding), copies_of(embedding)[0], as_chip(qpu)


def extra_qubits(model, copy, chip):
    return (SuccessEstimate.of(model, copy, chip, {}).hardness - 1) * copy.num_qubits


def routed_hardness():
    model, copy, chip = placed(nzf.theta_graph(5), 3, "routed")
    copy = copy._replace(couplings=dataclasses.replace(copy.couplings, gap=1))
    return [(extra_qubits(model, copy, chip) - 100) / copy.num_qubits]


def chained_hardness():
    with mock.patch("dwave_nzflow.policy.success_estimate._lasting_faults", return_value=3):
        return [extra_qubits(*placed(THETA, 5, "chains"))]


def windows():
    with_fields = dimod.BQM({0: 1}, {}, 0, "SPIN")
    return list(default_window(with_fields, 2_000, 1, as_chip("zephyr")))


def diagnoses():
    cases = [(1, 0.8), (1, 0.6), (4, 1), (6, 1), (9, 1)]
    walks = (nzf.Walk((0.3, 0.33), np.full((4, 1), d), moved, 160) for d, moved in cases)
    return [walk.next_window[0] for walk in walks]


def bias_seen():
    rng = np.random.default_rng(1)

    class Leaning(dimod.RandomSampler):
        def sample(self, bqm, share):
            bits = rng.random((200, len(bqm))) < share
            return dimod.SampleSet.from_samples_bqm((bits.astype(int), bqm.variables), bqm)

    G = nzf.prism_graph(50)
    return [shows_bias(nzf.sample_flows(G, 5, Leaning(), share=share)) for share in (0.56, 0.7)]


def shim_steps():
    rng, loads = np.random.default_rng(1), np.array([-2.0, 1, 0, 3])
    steps = []
    for shares, round_number in ([0.9, 0.2, 0.53, 0.1], 0), ([0.9, 0.5, 0.53, 0.6], 6):
        spins = np.where(rng.random((400, 4)) < shares, 1, -1)
        samples = dimod.SampleSet.from_samples(spins, "SPIN", 0)
        steps += shim._measure(samples, list(range(4)), loads, round_number)[2].tolist()
    return steps


def shim_endings():
    endings = []
    embedding = nzf.FlowEmbedding(placed(THETA, 5, "chains")[1].chains, {"k": None}, {})
    for biases in [0.1, 0.1], [0.5, 0.45]:
        measured = [(np.zeros(embedding.num_qubits), bias, 0) for bias in biases]
        plan = nzf.FluxBiasShim(THETA, 5, small_qpu(3), embedding=embedding, rounds=2, num_reads=10)
        with mock.patch.object(shim, "_measure", side_effect=measured):
            plan.run()
        endings += [len(plan.history), plan.bias_after]
    return endings


#: For each probe: what it returns, and the value that switches off each constant behind it.
PROBES = {
    usual_models: (
        ["klein", "domain_wall", "domain_wall", "klein", "gaussian", "gaussian"],
        {
            "MOST_UNMERGED_VERTICES": 0,
            "DOMAIN_WALL_DEGREE": 0,
            "DOMAIN_WALL_VERTICES": 0,
            "KLEIN_DEGREE": 0,
            "GAUSSIAN_FAILS_VERTICES": 0,
            "SIGNED_FAILS_VERTICES": NEVER,
        },
    ),
    annealer_models: (
        ["gaussian", "klein", "split+signed", "domain_wall", None],
        {
            "SIGNED_IS_FASTER_VERTICES": 0,
            "FACES_FEWEST_EDGES": 0,
            "FACES_LARGEST_K": NEVER,
            "FACES_EDGES_PER_VERTEX": 0,
            "HUB_DEGREE": 0,
        },
    ),
    chip_models: (
        ["domain_wall", "klein", 100.0],
        {"LARGEST_CHAINED_DEGREE": 0, "LARGEST_ROUTED_DEGREE": 0, "FITTING_SHARE_OF_COUPLERS": 1},
    ),
    cut_models: (
        ["klein", 80, "faces"],
        {"FEWEST_EDGES_CUT_OFF": 1, "MANY_READS": 0, "FACES_SECONDS_PER_EDGE": 1},
    ),
    smaller_k_models: (
        ["domain_wall", "klein", "gaussian", "split+gaussian"],
        {
            "EULERIAN_FEWEST_EDGES": 0,
            "DENSE_EDGES_PER_VERTEX": 0,
            "FOUR_FLOW_CHIP_VERTICES": 0,
            "FOUR_FLOW_ANNEALER_VERTICES": 0,
        },
    ),
    faces_on_chip: (
        ["tree", "klein"],
        {"FACES_CHIP_FEWEST_EDGES": 0, "FACES_CHIP_EDGES_PER_VERTEX": 0},
    ),
    uninterruptible_steps: (
        [572.0, True],
        {
            "BUILD_SECONDS_PER_TERM": NEVER,
            "LOAD_SECONDS_PER_VARIABLE": 0,
            "LOAD_SECONDS_PER_COUPLER": 0,
            "MINORMINER_PASS_SECONDS": NEVER,
        },
    ),
    schedules: (
        [125, 6.0, 1000, 6.0, 4000, 8.298],
        {
            "FEWEST_SWEEPS": 0,
            "MOST_SWEEPS_PER_VERTEX": NEVER,
            "SHORT_SWEEP_FRACTION": 1,
            "FULL_SWEEPS_VERTICES": NEVER,
            "LEAST_FINAL_BETA": 0,
        },
    ),
    turns: ([31], {"SECOND_MODEL_PRICE": 1, "COUPLERS_PER_VARIABLE": NEVER}),
    penalties: (
        [1.25, 1.375, 1.334, 1.36],
        {
            "FIRST_VERTEX_PENALTY": 1,
            "PENALTY_AFTER_FLOW": 1,
            "PENALTY_AFTER_MISS": 1,
            "PENALTY_BEFORE_ANY_FLOW": 1,
        },
    ),
    tuning_work: (
        [1.943, 3.088],
        {
            "SECONDS_PER_UPDATE": 0,
            "READ_SECONDS_PER_VARIABLE": 0,
            "READ_SECONDS_PER_COUPLER": 0,
            "CALL_SECONDS": 0,
            "CALL_SECONDS_PER_VARIABLE": 0,
        },
    ),
    methods: (
        ["chains", "chains", "chains", "routed", "routed"],
        {
            "MOST_ROUTED_SPINS": 0,
            "MOST_ROUTED_COUPLERS": NEVER,
            "SHORT_CHAINS_COUPLERS": 0,
            "SHORT_CHAINS_VARIABLES": NEVER,
        },
    ),
    embedding_figures: (
        [1.613, 27],
        {"CHAIN_STRENGTH_FACTOR": 1, "COPY_PACKING": 1, "COPY_RIM_QUBITS": 0},
    ),
    reads_needed: (
        [88, 294, 400.0],
        {
            "FORWARD_DECAY_QUBITS": NEVER,
            "FORWARD_TIME_EXPONENT": 0,
            "REFERENCE_QUBITS": NEVER,
            "WALK_MICROSECONDS": 1,
            "WALK_SIZE_EXPONENT": 0,
            "SAFETY_FACTOR": 1,
            "WALK_READ_MICROSECONDS": 20,
        },
    ),
    routed_hardness: (
        [1.404],
        {"REFERENCE_GAP": 1e-9, "FEW_FLOWS_QUBITS": 0, "THREE_FLOW_FACTOR": 1},
    ),
    chained_hardness: ([429.4], {"FAULT_QUBITS": 0, "FAULT_SCALE": NEVER}),
    windows: (
        [0.474, 0.504],
        {
            "WINDOW_WIDTH": 0,
            "WINDOW_START": {"pegasus": 0.375},
            "WINDOW_SHIFT_FOR_SIZE": 0,
            "WINDOW_SHIFT_FOR_GAP": 0,
            "WINDOW_SHIFT_FOR_FIELDS": 0,
        },
    ),
    diagnoses: (
        [0.275, 0.25, 0.3, 0.325, 0.35],
        {
            "COLD_MOVEMENT": 0,
            "FROZEN_MOVEMENT": 0,
            "VERTICES_PER_DEFECT": NEVER,
            "HOT_EXCESS_DEFECTS": NEVER,
            "MOLTEN_EXCESS_DEFECTS": NEVER,
            "WINDOW_STEP": 0,
        },
    ),
    bias_seen: ([False, True], {"UNBIASED_EDGE_MAGNETIZATION": 0}),
    shim_steps: (
        [0.08, -0.04, 0.0, -0.12, 0.09688, -0.01801, 0.02507, -0.02033],
        {
            "SHIM_GAIN": 0,
            "SHIM_GAIN_DECAY": 0,
            "SHIM_LONGEST_STEP": NEVER,
            "SHIM_LONGEST_JOINT_STEP": NEVER,
            "SHIM_JOINT_ROUNDS": 0,
        },
    ),
    shim_endings: (
        [1, 0.1, 2, 0.5],
        {"UNBIASED_QUBIT_MAGNETIZATION": 0, "SHIM_REMAINING_SHARE": 1},
    ),
}
PROBE_OF = {name: probe for probe, (_, switches) in PROBES.items() for name in switches}


def about(values):
    return [pytest.approx(x, rel=2e-3) if isinstance(x, float) else x for x in values]


@pytest.mark.parametrize("probe", PROBES, ids=lambda probe: probe.__name__)
def test_the_decisions_are_those_that_were_measured(probe):
    assert probe() == about(PROBES[probe][0])


@pytest.mark.parametrize("name", [name for name in vars(fitted) if name.isupper()])
def test_a_constant_cannot_be_switched_off_unnoticed(name, monkeypatch):
    probe = PROBE_OF[name]
    pinned, switches = PROBES[probe]
    monkeypatch.setattr(fitted, name, switches[name])
    assert probe() != about(pinned)

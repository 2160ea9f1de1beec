"""An answer that is fetched by its id, beside the live one, under each of Ocean's composites."""

import signal
import threading
import warnings
from pathlib import Path

import dimod
import networkx as nx
import pytest
from dwave import preprocessing, samplers, system
from dwave.cloud import exceptions
from dwave.embedding import chain_breaks

import dwave_nzflow as nzf
from tests.runs.mocks import Relay, clique_sampler

K4, THETA = nx.complete_graph(4), nzf.theta_graph(3)
FEW = {"num_reads": 20, "seed": 1}
REVERSE = [[0, 1], [5, 0.5], [10, 1]]
Reversal = preprocessing.SpinReversalTransformComposite


@pytest.fixture
def qpu(leap, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    with nzf.connect_qpu("zephyr") as sampler:
        yield sampler


def fixed(qpu):
    chains = nzf.find_flow_embedding(THETA, 5, qpu, random_seed=1)
    return system.FixedEmbeddingComposite(qpu, chains)


def routed(qpu):
    embedding = nzf.find_flow_embedding(THETA, 5, qpu, method="routed", copies=2, random_seed=1)
    return nzf.RoutedEmbeddingComposite(qpu, embedding)


def parallel(qpu):
    both = nzf.find_flow_embedding(THETA, 5, qpu, copies=2, random_seed=1).copies
    return system.ParallelEmbeddingComposite(qpu, embeddings=list(map(dict, both)))


def embedded(qpu):
    return system.EmbeddingComposite(qpu, embedding_parameters={"random_seed": 1})


THREE = {"num_spin_reversal_transforms": 3}
READABLE = {
    "Embedding": (embedded, {}),
    "Embedding, a walk": (embedded, {"protocol": "walk"}),
    "AutoEmbedding": (system.AutoEmbeddingComposite, {}),
    "LazyFixed": (system.LazyFixedEmbeddingComposite, {}),
    "Clique": (clique_sampler, {}),
    "Fixed": (fixed, {}),
    "Fixed, discarding": (fixed, {"chain_break_method": chain_breaks.discard}),
    "Parallel": (parallel, {}),
    "Reversal(Fixed)": (lambda qpu: Reversal(fixed(qpu)), {}),
    "Reversal(Embedding)": (lambda qpu: Reversal(embedded(qpu), seed=1), THREE),
    "Reversal(Routed)": (lambda qpu: Reversal(routed(qpu)), THREE),
    "Scale(Embedding)": (lambda qpu: preprocessing.ScaleComposite(embedded(qpu)), {}),
    "Clip(QPU)": (preprocessing.ClipComposite, {}),
    "Tracking(QPU)": (dimod.TrackingComposite, {}),
    "LinearAncilla": (system.LinearAncillaComposite, {}),
    "ReverseAdvance": (system.ReverseAdvanceComposite, {"anneal_schedules": [REVERSE] * 2}),
    "ReverseBatch": (
        system.ReverseBatchStatesComposite,
        {"anneal_schedule": REVERSE, "num_reads": 2},
    ),
}
REFUSED = {
    "spin reversals could not be recorded": (Reversal, {}),
    "what CutOffComposite does": (lambda qpu: system.CutOffComposite(embedded(qpu), 0.01), {}),
    "what FixVariablesComposite does": (
        lambda q: preprocessing.FixVariablesComposite(fixed(q)),
        {},
    ),
    "what Relay does": (lambda qpu: Relay(fixed(qpu)), {}),
    "kept no embedding": (
        lambda qpu: preprocessing.ConnectedComponentsComposite(embedded(qpu)),
        {},
    ),
    "cannot be repeated": (fixed, {"chain_break_method": chain_breaks.weighted_random}),
}


def reads(samples):
    rows = samples.sampleset.data(["sample", "num_occurrences"])
    return sorted(sorted(sample.items()) for sample, count in rows for _ in range(count))


def stored(samples):
    samples.save("run.json")
    return nzf.FlowSamples.load("run.json")


@pytest.mark.parametrize("name", READABLE)
def test_a_fetched_answer_equals_the_live_one(leap, qpu, name):
    wrap, options = READABLE[name]
    live = nzf.sample_flows(THETA, 5, wrap(qpu), **FEW | options)
    fetched = stored(live).retrieve(qpu.client)
    assert reads(fetched) == reads(live) != []
    assert (fetched.successes, fetched.reads) == (live.successes, live.reads)
    assert fetched.qpu_access_time == pytest.approx(live.qpu_access_time)
    assert repr(fetched.walk) == repr(live.walk)
    assert len(leap.problems) == len(live.problem_ids)


@pytest.mark.parametrize("name", ["Embedding", "Clique", "Reversal(Embedding)"])
def test_an_answer_that_never_reached_its_composite_is_fetched(leap, qpu, name):
    wrap, options = READABLE[name]
    live = nzf.sample_flows(THETA, 5, wrap(qpu), **FEW | options)
    leap.fate_of = lambda bqm: "blackout"
    with pytest.raises(exceptions.SAPIError) as failure:
        nzf.sample_flows(THETA, 5, wrap(qpu), **FEW | options)
    fetched = stored(failure.value.samples).retrieve(qpu.client)
    assert reads(fetched) == reads(live) != []
    assert fetched.success_rate > 0.15


@pytest.mark.filterwarnings("ignore:No fixed_variables")
@pytest.mark.parametrize("cause", REFUSED)
def test_an_answer_that_cannot_be_known_is_refused(qpu, cause):
    wrap, options = REFUSED[cause]
    samples = stored(nzf.sample_flows(THETA, 5, wrap(qpu), **FEW | options))
    with pytest.raises(ValueError, match=cause):
        samples.retrieve(qpu.client, unprocessed=True)


@pytest.mark.parametrize(
    "wrap", [samplers.SteepestDescentComposite, lambda child: dimod.TruncateComposite(child, 2)]
)
def test_reads_that_a_composite_would_process_are_given_only_on_request(qpu, wrap):
    samples = stored(nzf.sample_flows(THETA, 5, wrap(routed(qpu)), **FEW))
    with pytest.raises(ValueError, match="Pass unprocessed=True"):
        samples.retrieve(qpu.client)
    assert samples.retrieve(qpu.client, unprocessed=True).reads == 40


def test_an_earlier_releases_answer_without_a_flow_warns_of_spin_reversal(leap, qpu):
    leap.fates = ["miss"]
    samples = nzf.sample_flows(K4, 4, qpu, **FEW)
    object.__setattr__(samples, "hindrance", None)
    with pytest.warns(UserWarning, match="may|reversed spins"):
        samples.retrieve(qpu.client)


def test_a_composite_keeps_its_own_way_to_embed(qpu):
    calls, sampler = [], system.EmbeddingComposite(qpu)
    find = sampler.find_embedding
    own = sampler.find_embedding = lambda *graphs, **more: calls.append(more) or find(*graphs)
    nzf.sample_flows(THETA, 5, sampler, embedding_parameters={"tries": 2}, **FEW)
    assert (calls, sampler.find_embedding) == ([{"tries": 2}], own)


def test_a_walk_under_oceans_composite_gets_the_window_of_its_chains(qpu):
    found = nzf.sample_flows(K4, 5, embedded(qpu), protocol="walk", **FEW)
    same = system.FixedEmbeddingComposite(qpu, found.embedding)
    assert nzf.sample_flows(K4, 5, same, protocol="walk", **FEW).walk.window == found.walk.window


def test_a_scale_composite_halves_nothing_and_a_scale_of_ones_own_moves_the_window(leap, qpu):
    sampler, options = preprocessing.ScaleComposite(qpu), {"protocol": "walk", **FEW}
    usual = nzf.sample_flows(THETA, 5, qpu, **options)
    options |= {"embedding": usual.embedding, "flux_biases": [0] * 336}
    windows = [
        nzf.sample_flows(THETA, 5, sampler, **options, **scale).walk.window
        for scale in ({}, {"scalar": 0.5}, {"bias_range": 1})
    ]
    assert [problem.solver.fill(problem.bqm) for problem in leap.problems] == [1, 1, 0.5, 0.5]
    assert usual.walk.window == windows[0] < windows[1] == windows[2]


def test_reverse_anneals_are_labelled_so(leap, qpu):
    state = dict.fromkeys(nzf.flow_bqm(THETA, 5).variables, 1)
    nzf.sample_flows(THETA, 5, system.ReverseAdvanceComposite(qpu), anneal_schedules=[REVERSE])
    nzf.sample_flows(THETA, 5, qpu, anneal_schedule=REVERSE, initial_state=state)
    assert [problem.label.split(", ")[-1] for problem in leap.problems] == ["reverse"] * 2


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP])
def test_an_ending_cancels_a_pending_problem_and_keeps_its_id(leap, qpu, ending):
    def end():
        leap.wait_for(1)
        signal.pthread_kill(threading.main_thread().ident, ending)

    leap.fates, before = ["pend"], signal.signal(ending, signal.SIG_DFL)
    threading.Thread(target=end).start()
    with pytest.raises(KeyboardInterrupt, match=f"(?s){ending.name}.*problem id id-1"):
        nzf.nowhere_zero_flow(K4, 4, qpu, **FEW)
    assert leap.problems[0].status == "CANCELLED"
    assert signal.signal(ending, before) is signal.SIG_DFL


def test_a_handler_of_the_users_own_stays(qpu):
    seen = []

    def look(samples, chains):
        seen.append(signal.getsignal(signal.SIGTERM))
        return chain_breaks.majority_vote(samples, chains)

    before = signal.signal(signal.SIGTERM, print)
    with warnings.catch_warnings(action="error"):
        nzf.sample_flows(K4, 5, qpu, chain_break_method=look, **FEW)
    assert seen == [signal.signal(signal.SIGTERM, before)] == [print]


def test_the_released_file_with_a_hindrance_opens_and_is_not_fetched():
    samples = nzf.FlowSamples.load(Path(__file__).with_name("samples-v2.json"))
    assert (samples.problem_id, samples.reads) == ("id-1", 3)
    with pytest.raises(ValueError, match="spin reversals"):
        samples.retrieve(client=None)

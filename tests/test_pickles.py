"""Pickles that each release wrote of its results for the theta graph at k = 5."""

import gzip
import io
import pickle
import re
import subprocess
import sys
from pathlib import Path

import neal
import networkx as nx
import pytest

import dwave_nzflow as nzf
from tests import oracle

RELEASES = sorted(Path(__file__).with_name("pickles").glob("*.pickle"))
THETA = nzf.theta_graph(3)


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def path(request):
    return request.param


def test_a_pickle_opens_before_anything_is_imported(path):
    code = f"import pickle; print(pickle.load(open({str(path)!r}, 'rb'))['polynomial'](5))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "12\n"


def test_samples_are_whole(path):
    stored = pickle.loads(path.read_bytes())
    for samples in filter(None, map(stored.get, ("samples", "routed_samples"))):
        assert isinstance(samples, nzf.FlowSamples)
        assert samples.reads == 20
        assert samples.success_rate == nzf.TimeToSolution.of(samples).probability > 0
        assert samples.model.decode(samples.sampleset.first.sample) in samples.flows
        assert all(oracle.is_flow(THETA, flow, 5) for flow in samples.flows)
        assert "reads=20" in repr(samples)
    assert "gaussian: 10 variables" in str(stored["dry_run"])
    assert stored["chain_strength"] is nzf.flow_chain_strength


def test_embeddings_still_run(path):
    stored, qpu = pickle.loads(path.read_bytes()), nzf.SimulatedQPU("zephyr", seed=1)
    for embedding in filter(None, map(stored.get, ("chains", "routed"))):
        assert oracle.is_flow(THETA, nzf.nowhere_zero_flow(THETA, 5, qpu, embedding=embedding), 5)


class Rescuer(pickle.Unpickler):
    """As in the manual: Ocean's class for chains cannot be unpickled, and a plain one can."""

    def find_class(self, module, name):
        is_chains = name == "EmbeddedStructure"
        return type(name, (dict,), {}) if is_chains else super().find_class(module, name)


@pytest.mark.parametrize("path", RELEASES[2:], ids=lambda path: path.stem)
def test_a_walk_is_whole(path):
    samples = pickle.loads(path.read_bytes())["walk"]
    assert samples.reads == len(samples.walk.defects) == 3


@pytest.mark.parametrize("path", RELEASES[:2], ids=lambda path: path.stem)
def test_samples_on_chains_are_rescued_and_now_need_no_rescue(path):
    stored = pickle.loads(path.read_bytes())
    old = Rescuer(io.BytesIO(stored["chained_samples"])).load()
    assert (old.reads, old.problem_id, old.walk, old.receipt()) == (20, None, None, {})
    new = nzf.sample_flows(
        THETA, 5, nzf.SimulatedQPU("zephyr"), embedding=stored["chains"], num_reads=5
    )
    assert pickle.loads(pickle.dumps(new)).sampleset == new.sampleset


def test_rewritten_models_offsets_and_studies_are_whole():
    stored = pickle.loads(RELEASES[3].read_bytes())
    flow = nzf.nowhere_zero_flow(nx.wheel_graph(5), 5)
    faces, split = stored["models"]
    assert faces.decode(faces.encode(flow)) == flow
    assert not split.keeps_all_flows
    assert len(stored["calibrated"].flux_biases.offsets) == 20
    assert stored["coloring"].bqm == nzf.coloring_model(THETA, 4).bqm
    assert "flow, klein" in repr(stored["study"])


@pytest.fixture(params=["0.3.0", "0.4.1"])
def experiments(request):
    """Each was run on a stand-in. The chain strength 3 was added afterwards."""
    path = RELEASES[0].with_name("experiments") / f"release-{request.param}.pickle.gz"
    return pickle.loads(gzip.decompress(path.read_bytes()))


def test_a_sweep_goes_on_where_it_stopped(experiments):
    sweep, windows = experiments["chain_sweep"], experiments["window_sweep"]
    assert (type(sweep), sweep.submissions, len(sweep.samples)) == (nzf.ChainStrengthSweep, 1, 2)
    assert [row["success_rate"] for row in sweep.run()][:2] == [0.1, 0.9]
    assert (windows.submissions, len(windows.run())) == (0, 5)


@pytest.mark.parametrize("experiments", ["0.4.1"], indirect=True)
def test_a_shim_and_the_trials_of_a_comparison_are_whole(experiments):
    shim = experiments["shim"]
    assert (repr(shim), len(shim.history)) == ("<FluxBiasShim: the bias went from 0.73 to 0.48>", 3)
    assert any(shim.run().flux_biases.offsets.values())
    assert [(trial.reads, trial.success_rate > 0) for trial in experiments["trials"]] == [
        (5, True)
    ] * 3


def test_a_model_keeps_its_root_and_its_penalties(experiments):
    model = nzf.flow_model(nx.complete_graph(4), 5, encoding="modular", root=1, edge_penalty=3)
    flow = nzf.nowhere_zero_flow(nx.complete_graph(4), 5)
    for stored in experiments["rooted"], pickle.loads(pickle.dumps(model)):
        assert (stored.bqm, stored.encode(flow)) == (model.bqm, model.encode(flow))
        assert stored.to_plain() == model.to_plain()


def test_todays_pickles_name_no_module_that_may_move():
    qpu = nzf.SimulatedQPU("zephyr", coupler_bias=0.06, seed=1)
    embedding = nzf.FluxBiasShim(THETA, 5, qpu, copies=2, rounds=2, num_reads=10, seed=1).run()
    options = {"embedding": embedding, "protocol": "walk", "num_reads": 2}
    samples = nzf.sample_flows(THETA, 5, qpu, **options)
    others = nzf.dry_run(THETA, 5, qpu, **options), nzf.time_to_solution(THETA, 5), nzf.Table([])
    content = pickle.dumps([samples, *others])
    assert set(re.findall(rb"dwave_nzflow\.[a-z_.]+", content)) == {b"dwave_nzflow.pickling"}
    loaded = pickle.loads(content)[0]
    assert (loaded.flows, loaded.receipt()) == (samples.flows, samples.receipt())
    assert loaded.embedding.copies == embedding.copies
    assert loaded.embedding.flux_biases == embedding.flux_biases


def test_a_pickled_colouring_model_reads_its_samples():
    model = nzf.coloring_model(nx.dodecahedral_graph(), 4)
    sample = neal.Neal().sample(model.bqm, num_reads=10, seed=1).first.sample
    assert pickle.loads(pickle.dumps(model)).decode(sample) == model.decode(sample) is not None

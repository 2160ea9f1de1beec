"""Pickles that each release wrote of its results for the theta graph at k = 5."""

import io
import pickle
import subprocess
import sys
from pathlib import Path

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

import json
from pathlib import Path

import dimod
import dwave.graphs
import networkx as nx
import pytest
from dwave.embedding import verify_embedding
from dwave.system.testing import MockDWaveSampler

import dwave_nzflow as nzf

K4 = nx.complete_graph(4)
Z2 = dwave.graphs.zephyr_graph(2)


def fits(embedding, G, k, target):
    return verify_embedding(embedding, dimod.to_networkx_graph(nzf.flow_bqm(G, k)), target)


@pytest.mark.parametrize(
    "target",
    [
        Z2,
        dwave.graphs.pegasus_graph(3, coordinates=True),
        dwave.graphs.zephyr_graph(2, coordinates=True),
        dwave.graphs.chimera_graph(3),
        nx.complete_graph("abcdefghijkl"),
    ],
    ids=["zephyr", "pegasus coordinates", "zephyr coordinates", "chimera", "custom"],
)
def test_any_target_and_a_file_round_trip(target):
    G = nzf.theta_graph(3)
    embedding = nzf.find_flow_embedding(G, 4, target, random_seed=1)
    assert fits(embedding, G, 4, target)
    embedding.save("embedding.json")
    assert nzf.FlowEmbedding.load("embedding.json", nzf.flow_model(G, 4), target) == embedding
    assert nzf.dry_run(G, 4, target, embedding=embedding).qubits == embedding.num_qubits


def test_a_seed_repeats():
    first, second = (nzf.find_flow_embedding(K4, 4, "pegasus", random_seed=2**70) for _ in "12")
    assert first == second


def test_broken_qubits_are_avoided():
    sampler = MockDWaveSampler(
        topology_type="zephyr", topology_shape=[2, 4], broken_nodes=range(0, 160, 3)
    )
    embedding = nzf.find_flow_embedding(K4, 4, sampler, random_seed=1)
    assert all(qubit % 3 for chain in embedding.values() for qubit in chain)


def test_uncoupled_variables_get_chains_and_an_empty_model_is_no_failure():
    assert list(nzf.find_flow_embedding(nx.Graph([(0, 0)]), 5, Z2)) == ["x0_1", "x0_2"]
    assert nzf.find_flow_embedding(nx.Graph(), 5, Z2) == {}


@pytest.mark.parametrize(
    ("target", "message"),
    [
        (nx.path_graph(5), "12 variables, 30 couplers.* cannot fit .*5 qubits"),
        (nx.cycle_graph(40), "could not be embedded"),
    ],
)
def test_failure_says_what_did_not_fit(target, message):
    with pytest.raises(nzf.EmbeddingError, match=message):
        nzf.find_flow_embedding(K4, 4, target)


def test_a_hopeless_model_is_refused_with_advice():
    with pytest.raises(nzf.EmbeddingError, match=r"too dense.*encoding='gaussian' is smaller"):
        nzf.find_flow_embedding(nzf.random_cubic_graph(200, 1), 5, "zephyr", encoding="signed")


@pytest.mark.parametrize(
    "wrong",
    [{"target": "chimera"}, {"target": dimod.ExactSolver()}, {"random_seed": -1}, {"timeout": 0}],
)
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises((TypeError, ValueError), match=next(iter(wrong))):
        nzf.find_flow_embedding(K4, 4, **{"target": Z2} | wrong)


@pytest.fixture
def saved():
    embedding = nzf.find_flow_embedding(K4, 4, Z2, random_seed=1)
    embedding.save("embedding.json")
    return embedding


def test_loading_says_what_differs(saved):
    with pytest.raises(nzf.EmbeddingError, match="encoding was klein, is now gaussian; k was 4"):
        nzf.FlowEmbedding.load("embedding.json", nzf.flow_model(K4, 5))
    with pytest.raises(nzf.EmbeddingError, match="qubits was 160, is now 159"):
        nzf.FlowEmbedding.load(
            "embedding.json", target=nx.restricted_view(Z2, saved["x0_1"][:1], [])
        )
    unused = min(set(Z2).difference(*saved.values()))
    with pytest.warns(UserWarning, match="another working graph"):
        nzf.FlowEmbedding.load(
            "embedding.json", nzf.flow_model(K4, 4), nx.restricted_view(Z2, [unused], [])
        )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "version is 4"),
        ({"format": None}, "not a dwave-nzflow-embedding"),
        ({"chains": 3}, "cannot read"),
        ({"model": {}}, "lacks"),
    ],
)
def test_other_files_are_refused(saved, change, message):
    path = Path("embedding.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(nzf.EmbeddingError, match=message):
        nzf.FlowEmbedding.load(path)


def test_a_failed_save_keeps_the_old_file(saved, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    before = sorted(Path().iterdir())
    with pytest.raises(OSError, match="No space"):
        nzf.find_flow_embedding(nx.Graph(), 4, Z2).save("embedding.json")
    assert nzf.FlowEmbedding.load("embedding.json") == saved
    assert sorted(Path().iterdir()) == before


def test_a_file_of_version_1_opens():
    path = Path(__file__).with_name("embedding-v1.json")
    embedding = nzf.FlowEmbedding.load(path, nzf.flow_model(K4, 4, encoding="klein"), Z2)
    assert fits(embedding, K4, 4, Z2)


def test_an_embedding_settles_auto():
    embedding = nzf.find_flow_embedding(nzf.theta_graph(3), 4, Z2, encoding="domain_wall")
    assert nzf.dry_run(nzf.theta_graph(3), 4, Z2, embedding=embedding).encoding == "domain_wall"


def test_qubits_that_are_cut_off_from_the_rest_are_avoided():
    cut_off = list(Z2)[::7]
    chip = nx.restricted_view(Z2, [], list(Z2.edges(cut_off)))
    embedding = nzf.find_flow_embedding(K4, 4, chip, random_seed=1)
    assert fits(embedding, K4, 4, chip)

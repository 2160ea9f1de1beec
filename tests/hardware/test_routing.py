"""Routed embeddings, against exact ground states and Ocean's own checks."""

import itertools
import json
import pickle
from collections import Counter
from pathlib import Path

import dimod
import dwave.graphs
import networkx as nx
import pytest
from dwave.embedding import verify_embedding
from dwave.samplers import TreeDecompositionSolver
from dwave.system.coupling_groups import coupling_groups

import dwave_nzflow as nzf
from tests import oracle

K4, THETA = nx.complete_graph(4), nzf.theta_graph(3)


def damaged(graph):
    """With one qubit in 23 and one coupler in 97 broken."""
    graph.remove_nodes_from(list(graph)[::23])
    graph.remove_edges_from(list(graph.edges)[::97])
    return graph


CHIPS = {
    "zephyr": damaged(dwave.graphs.zephyr_graph(4)),
    "pegasus": damaged(dwave.graphs.pegasus_graph(6)),
}


@pytest.fixture(autouse=True)
def _little_effort(monkeypatch):
    """Any routing must be exact, so these need not be good ones."""
    monkeypatch.setattr("dwave_nzflow.hardware.embedding.routing.search._MOVES", 1)


def route(G, k, target, **options):
    return nzf.find_flow_embedding(G, k, target, method="routed", **{"random_seed": 1} | options)


def lowest_energies(embedding, model):
    """For each way that the edges can read, the least energy over all the other qubits."""
    bqm, signs = embedding.couplings.bqm, embedding.couplings.signs
    labels = [v for v in model.bqm.variables if v.startswith("x")]
    for spins in itertools.product((-1, 1), repeat=len(labels)):
        reading = dict(zip(labels, spins, strict=True))
        rest = bqm.copy()
        rest.fix_variables(
            {embedding[v][0]: s * signs[embedding[v][0]] for v, s in reading.items()}
        )
        best = TreeDecompositionSolver().sample(rest).first.sample if rest else {}
        yield model.decode(reading), rest.energy(best)


def assert_inside_the_ranges(bqm, chip):
    tolerance = 1e-9
    assert all(chip.has_edge(p, q) for p, q in bqm.quadratic)
    assert all(-2 - tolerance <= J <= 1 + tolerance for J in bqm.quadratic.values())
    if chip.graph["family"] == "zephyr":
        used = nx.Graph(iter(bqm.quadratic), **chip.graph)
        loads = [sum(bqm.quadratic[c] for c in group) for group in coupling_groups(used)]
        low, high, field = -13, 10, 6
    else:
        loads = [sum(bqm.adj[qubit].values()) for qubit in bqm.variables]
        low, high, field = -18, 15, 4
    assert all(low - tolerance <= load <= high + tolerance for load in loads)
    assert all(abs(h) <= field + tolerance for h in bqm.linear.values())


def assert_exact(G, k, chip, **options):
    embedding = route(G, k, chip, **options)
    options.pop("random_seed", None)
    model = nzf.flow_model(G, k, **options | {"encoding": embedding.encoding})
    assert verify_embedding(embedding, dimod.to_networkx_graph(model.bqm), chip)
    assert_inside_the_ranges(embedding.couplings.bqm, chip)
    ground = []
    for flow, energy in lowest_energies(embedding, model):
        if flow is None:
            assert energy >= embedding.couplings.gap - 1e-9
        else:
            assert energy == pytest.approx(0, abs=1e-9)
            ground.append(flow)
    assert oracle.as_set(ground) == oracle.as_set(oracle.flows(G, k))


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize(
    ("G", "k", "options"),
    [
        (THETA, 5, {}),
        (THETA, 5, {"root": 0, "vertex_penalty": 3}),
        (nx.MultiDiGraph([(0, 1), (1, 0), (1, 2), (2, 0)]), 5, {}),
        (nzf.theta_graph(4), 5, {}),
        (THETA, 4, {"edge_penalty": 0.5}),
        (nzf.theta_graph(4), 4, {"edge_penalty": 2}),
        (nzf.theta_graph(5), 3, {}),
        (K4, 3, {}),
        (nzf.theta_graph(5), 3, {"encoding": "tree"}),
        (
            nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 0), (2, 3), (3, 0)]),
            4,
            {"encoding": "series+klein"},
        ),
        (nx.MultiGraph([(0, 0), (0, 1), (1, 1)]), 5, {}),
    ],
)
def test_the_ground_states_are_the_flows(chip, G, k, options):
    assert_exact(G, k, CHIPS[chip], **options)


@pytest.mark.parametrize("seed", range(12))
def test_random_multigraphs_are_routed_exactly(seed):
    G = oracle.random_multigraph(seed, nodes=3, edges=4)
    assert_exact(G, 3 + seed % 3, list(CHIPS.values())[seed % 2], random_seed=seed)


def test_the_cell_is_the_gadget_of_the_manual():
    """Its penalty is 0 on conserved ports and 2 on all others, whatever its helpers do."""
    couplings = route(THETA, 5, CHIPS["zephyr"]).couplings
    cell = couplings.gadgets[0]
    ports = [wire[end] for wire in couplings.wires for end in (0, -1) if wire[end] in cell]
    inside = {pair: J for pair, J in couplings.bqm.quadratic.items() if set(pair) <= set(cell)}
    assert Counter(map(abs, inside.values())) == {1: 18, 2: 4}
    least = {}
    for sample, energy in dimod.ExactSolver().sample_ising({}, inside).data(["sample", "energy"]):
        least.setdefault(tuple(sample[q] * couplings.signs[q] for q in ports), energy)
    for spins, energy in least.items():
        conserved = (sum(spins[::2]) + 2 * sum(spins[1::2])) % 5 == 0
        assert energy - min(least.values()) == (0 if conserved else 2)


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("name", ["petersen", "wheel:6"])
def test_larger_graphs_fit_the_ranges_and_keep_their_flows(chip, name):
    G = nzf.named_graph(name)
    embedding, model = route(G, 5, CHIPS[chip]), nzf.flow_model(G, 5)
    couplings = embedding.couplings
    assert verify_embedding(embedding, dimod.to_networkx_graph(model.bqm), CHIPS[chip])
    assert_inside_the_ranges(couplings.bqm, CHIPS[chip])
    assert couplings.gap == 2 or name != "petersen"
    for flow in itertools.islice(nzf.all_flows(G, 5), 20):
        bits = model.encode(flow)
        state = {q: (2 * bits[v] - 1) * couplings.signs[q] for v in bits for q in embedding[v]}
        assert couplings.bqm.energy(state) == pytest.approx(0, abs=1e-9)


def test_a_seed_repeats_and_coordinates_do_as_labels():
    chip = dwave.graphs.zephyr_graph(2, coordinates=True)
    first, second = (route(K4, 5, chip, random_seed=2**70) for _ in "12")
    assert (first, first.couplings) == (second, second.couplings)
    first.save("routed.json")
    assert (
        nzf.FlowEmbedding.load("routed.json", nzf.flow_model(K4, 5), chip).couplings
        == first.couplings
    )
    assert pickle.loads(pickle.dumps(first)).couplings == first.couplings


def test_an_empty_model_is_no_failure():
    assert route(nx.Graph(), 5, CHIPS["zephyr"]) == {}


@pytest.mark.parametrize(
    ("G", "target", "error", "message"),
    [
        (K4, dwave.graphs.chimera_graph(4), ValueError, "Pegasus or Zephyr"),
        (nx.complete_graph(12), CHIPS["zephyr"], nzf.EmbeddingError, "too dense"),
        (nzf.flower_snark(13), CHIPS["zephyr"], nzf.EmbeddingError, "too large"),
        (K4, nx.create_empty_copy(CHIPS["zephyr"]), nzf.EmbeddingError, "could not be routed"),
    ],
)
def test_what_cannot_be_routed_says_why(G, target, error, message):
    with pytest.raises(error, match=message):
        route(G, 5, target, encoding="gaussian")


def test_a_file_of_version_2_opens():
    path = Path(__file__).with_name("embedding-v2.json")
    model, chip = nzf.flow_model(THETA, 5), dwave.graphs.zephyr_graph(2)
    embedding = nzf.FlowEmbedding.load(path, model, chip)
    assert (embedding.method, len(embedding.copies)) == ("routed", 2)
    for copy in embedding.copies:
        assert sum(energy < 1e-9 for _, energy in lowest_energies(copy, model)) == 4 * 3


@pytest.mark.parametrize(
    ("part", "value", "message"),
    [
        ("qubits", [], "not on the qubits"),
        ("gap", None, "cannot read"),
        ("offset", float("nan"), "finite"),
    ],
)
def test_damaged_couplings_are_refused(part, value, message):
    document = json.loads(Path(__file__).with_name("embedding-v2.json").read_text())
    document["couplings"][part] = value
    Path("damaged.json").write_text(json.dumps(document))
    with pytest.raises(nzf.EmbeddingError, match=message):
        nzf.FlowEmbedding.load("damaged.json")

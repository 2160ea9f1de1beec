"""Every verdict against CaDiCaL on a formula of its own, and against the counter."""

import functools
import itertools

import networkx as nx
import numpy as np
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.arguments import Deadline
from dwave_nzflow.exact.search import settle
from dwave_nzflow.exact.search.batch import decide, flow_numbers, refutation
from dwave_nzflow.exact.search.decide import find_flow
from dwave_nzflow.graphs.batch import Batch
from dwave_nzflow.graphs.flows import flow_dict
from dwave_nzflow.graphs.indexed import index_graph
from tests import oracle


def batch_of(graphs):
    indexed = [index_graph(G) for G in graphs]
    return Batch(
        np.array([graph.n for graph in indexed]),
        np.cumsum([0] + [graph.m for graph in indexed]),
        np.concatenate([graph.tails for graph in indexed]),
        np.concatenate([graph.heads for graph in indexed]),
    )


@functools.cache
def catalogue():
    """Graphs, and the flow number of each, which is 0 if it has none."""
    cubic = list(oracle.cubic_multigraphs(10))
    assert [len(level) for level in cubic] == [2, 5, 17, 71, 388]  # so none is missing
    graphs = [
        *itertools.chain(*cubic),
        *oracle.CORNER_CASES.values(),
        *(oracle.random_multigraph(seed, 10, 20) for seed in range(150)),
        *(nx.wheel_graph(n) for n in range(5, 10)),
        oracle.graft(nx.petersen_graph(), nx.wheel_graph(7)),
        nzf.flower_snark(7),
    ]
    numbers = [next((k for k in range(2, 6) if nzf.count_flows(G, k)), 0) for G in graphs]
    for G, number in zip(graphs, numbers, strict=True):
        assert number == 2 or not oracle.satisfiable(G, number - 1 if number else 4)
    return graphs, numbers


@pytest.mark.parametrize(
    ("k", "proofs"),
    [
        (2, {settle.ODD_DEGREE}),
        (3, {settle.ODD_CYCLE, settle.REFUTED}),
        (4, {settle.REFUTED}),
        (5, set()),
        (11, set()),
    ],
)
def test_verdicts_and_flows(k, proofs, mode):
    graphs, numbers = catalogue()
    batch = batch_of(graphs)
    verdicts, _, culprits, values = decide(batch, k, seed=k, flows=True)
    assert set(verdicts) == {settle.FLOW, settle.BRIDGE, *proofs}
    for i, (G, number) in enumerate(zip(graphs, numbers, strict=True)):
        graph = index_graph(G)
        assert (verdicts[i] == settle.FLOW) == (0 < number <= k)
        assert (verdicts[i] == settle.BRIDGE) == (number == 0)
        if verdicts[i] == settle.FLOW:
            assert oracle.is_flow(G, flow_dict(graph, values[batch.span(i)]), k)
        elif verdicts[i] == settle.BRIDGE:
            rest = nx.MultiGraph(graph.pairs)
            rest.remove_edge(*graph.pairs[culprits[i]])
            assert not nx.has_path(rest, *graph.pairs[culprits[i]])
        elif verdicts[i] == settle.ODD_DEGREE:
            assert G.degree[graph.nodes[culprits[i]]] % 2


def test_flow_numbers(mode):
    graphs, numbers = catalogue()
    decisions = flow_numbers(batch_of(graphs))
    assert (decisions.numbers * (decisions.verdicts == settle.FLOW)).tolist() == numbers


@pytest.mark.parametrize("k", [3, 4, 5, 7])
def test_a_graph_gets_the_same_answer_alone_interpreted_and_in_a_compiled_batch(k, monkeypatch):
    graphs = [nzf.random_cubic_graph(n, 1) for n in (30, 60, 120)] + catalogue()[0][::-25]
    batch = batch_of(graphs * 100)
    verdicts, _, culprits, values = decide(batch, k, seed=5, flows=True)
    monkeypatch.setattr("dwave_nzflow.compiled._compiled", {})
    monkeypatch.setattr("dwave_nzflow.compiled._FIRST_LOAD_SECONDS", np.inf)
    for i, graph in enumerate(map(index_graph, graphs), 99 * len(graphs)):
        if verdicts[i] == settle.FLOW:
            assert (find_flow(graph, k, Deadline(), 5) == values[batch.span(i)]).all()
        else:
            with pytest.raises(nzf.NoFlowError) as proof:
                find_flow(graph, k, Deadline(), 5)
            expected = refutation(k, verdicts[i], culprits[i], graph.nodes, graph.edges)
            assert str(proof.value) == str(expected)


def test_what_is_too_large_or_too_hard_is_left_undecided():
    wide = oracle.graft(nzf.random_cubic_graph(200, 1), nx.petersen_graph())
    graphs = [wide, nzf.flower_snark(101), nx.cycle_graph(2000), nx.petersen_graph()]
    decisions = flow_numbers(batch_of(graphs))
    assert decisions.verdicts.tolist() == [settle.UNDECIDED] * 2 + [settle.FLOW] * 2
    assert decisions.numbers.tolist() == [4, 4, 2, 5]


def test_an_empty_batch():
    nothing = np.zeros(0, np.int64)
    assert not len(decide(Batch(nothing, np.array([0]), nothing, nothing), 4, flows=True).verdicts)


def test_a_wrong_flow_is_never_passed(monkeypatch):
    monkeypatch.setattr("dwave_nzflow.compiled._compiled", {})
    monkeypatch.setattr("dwave_nzflow.compiled._FIRST_LOAD_SECONDS", np.inf)
    monkeypatch.setattr(settle, "read_flow", lambda *_: None)
    with pytest.raises(AssertionError, match="failed its check"):
        decide(batch_of([nx.complete_graph(4)]), 4)

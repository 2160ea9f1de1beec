"""Cutting at cuts of two and three edges, and gluing flows, against brute force."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import dwave_nzflow as nzf
from benchmarks import small_cuts
from benchmarks.families import bridgeless
from dwave_nzflow.encodings.rewriting import in_series
from dwave_nzflow.graphs.gluing import choose_flows, glue
from dwave_nzflow.graphs.indexed import index_graph
from dwave_nzflow.graphs.pieces import pieces_of
from tests import oracle


def random_graph(seed):
    """A cubic graph, a multigraph with loops, or a gluing, in turn."""
    rng = random.Random(seed)
    if seed % 3 == 0:
        return bridgeless(nx.random_regular_graph(3, 2 * rng.randint(2, 6), seed))
    if seed % 3 == 1:
        n = rng.randint(2, 12)
        ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(int(n * rng.uniform(1.3, 2)))]
        return bridgeless(nx.MultiGraph(ends))
    return small_cuts.glued(small_cuts.mixed_pieces(60, seed, 8), rng.choice((2, 3)), seed)


def cut(G):
    graph = in_series(index_graph(G)).graph
    return graph, pieces_of(graph)


def flows_of_shapes(pieces, k):
    """Every flow of each shape, from the exact solver."""
    for start, end in itertools.pairwise(pieces.starts):
        shape = nx.MultiDiGraph()
        edges = [(u, v, shape.add_edge(u, v)) for u, v in pieces.shapes.pairs[start:end]]
        flows = itertools.islice(nzf.all_flows(shape, k), 3_000)
        yield np.array([[flow[e] for e in edges] for flow in flows], int).reshape(-1, len(edges))


@pytest.mark.parametrize("seed", range(60))
def test_no_piece_has_a_small_cut_left(seed):
    H = nx.MultiGraph(cut(random_graph(seed))[1].cut.graph.pairs)
    for piece in nx.connected_components(H):
        for size in range(1, len(piece) // 2 + 1):
            least = min(nx.cut_size(H, side) for side in itertools.combinations(piece, size))
            assert least >= (3 if size == 1 else 4)


@pytest.mark.parametrize("k", [2, 3, 4, 5])
@pytest.mark.parametrize("seed", range(30))
def test_the_pieces_glue_exactly_if_the_graph_has_a_flow(seed, k):
    G = random_graph(seed)
    graph, pieces = cut(G)
    chosen = choose_flows(pieces, k, list(flows_of_shapes(pieces, k)))
    assert (chosen is not None) == oracle.satisfiable(G, k)
    if chosen is not None:
        merged = nx.MultiDiGraph()
        edges = [(u, v, merged.add_edge(u, v)) for u, v in graph.pairs]
        flow = dict(zip(edges, glue(graph, pieces, k, chosen[None])[0].tolist(), strict=True))
        assert oracle.is_flow(merged, {edge: flow[edge] for edge in merged.edges}, k)


@pytest.mark.parametrize(
    ("G", "count", "shapes"),
    [
        (nx.petersen_graph(), 1, 1),
        (small_cuts.triangle_graph(40, 1), 19, 1),
        (small_cuts.glued([small_cuts.PETERSEN, small_cuts.K33] * 5, 3, 1), 10, 2),
        (small_cuts.ring([small_cuts.K33] * 7), 7, 1),
    ],
)
def test_a_gluing_falls_into_the_pieces_that_it_was_made_of(G, count, shapes):
    _, pieces = cut(G)
    assert (len(pieces.shape_of_piece), len(pieces.starts) - 1) == (count, shapes)

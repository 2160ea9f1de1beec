import networkx as nx
import numpy as np
import pytest

from dwave_nzflow.graphs.indexed import index_graph
from dwave_nzflow.graphs.structure import degree_sides, find_bridge, is_two_edge_connected, split
from tests import oracle

GRAPHS = [*oracle.CORNER_CASES.values(), *(oracle.random_multigraph(s, 12, 16) for s in range(150))]


def test_bridges_against_networkx():
    for G in GRAPHS:
        graph = index_graph(G)
        plain = nx.empty_graph(graph.n, nx.MultiGraph)
        plain.add_edges_from(graph.pairs)
        bridges = {frozenset(graph.nodes[end] for end in edge) for edge in nx.bridges(plain)}
        bridge = find_bridge(graph)
        assert frozenset(bridge[:2]) in bridges if bridges else bridge is None
        if graph.n:
            assert is_two_edge_connected(graph) == (nx.is_connected(plain) and not bridges)


def test_pieces_are_the_blocks_with_no_vertex_of_degree_2():
    for G in GRAPHS:
        graph = index_graph(G)
        pieces = split(graph)
        loops = [{tail} for tail, head in graph.pairs if tail == head]
        links = nx.Graph(pair for pair in graph.pairs if len(set(pair)) == 2)
        owners = np.searchsorted(pieces.batch.starts, pieces.carriers, side="right") - 1
        found = []
        for index, piece in enumerate(pieces.graphs()):
            assert piece.m == 1 or piece.degrees.min() >= 3
            found.append({*graph.tails[owners == index], *graph.heads[owners == index]})
        expected = [*nx.biconnected_components(links), *loops]
        assert sorted(map(sorted, found)) == sorted(map(sorted, expected))


@pytest.mark.parametrize("degree", [3, 5])
def test_sides_against_networkx(degree):
    for seed in range(60):
        G = nx.gnm_random_graph(12, 6 * degree, seed)
        part = G.subgraph(v for v in G if G.degree[v] == degree)
        sides = degree_sides(index_graph(G), degree)
        assert (sides is not None) == nx.is_bipartite(part)
        assert sides is None or all(sides[u] * sides[v] == -1 for u, v in part.edges)


def test_nodes_that_only_look_like_positions():
    graph = index_graph(nx.Graph([(1, 0), (0, 2)]))
    assert (graph.nodes, graph.pairs) == ([1, 0, 2], [(0, 1), (1, 2)])

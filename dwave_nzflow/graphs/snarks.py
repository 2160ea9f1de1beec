"""The best-known snarks, from their constructions. Each is on the nodes from 0."""

import networkx as nx

from ..arguments import check_integer

__all__ = ["blanusa_snark", "double_star_snark", "goldberg_snark"]


def blanusa_snark(which: int) -> nx.Graph:
    """A dot product of two Petersen graphs. The first has 8 automorphisms, and the second has 4."""
    if which not in (1, 2):
        raise ValueError(f"there are the Blanuša snarks 1 and 2, and no {which}")
    G = nx.disjoint_union(nx.petersen_graph(), nx.petersen_graph())
    cut = [(0, 1), (7, 9) if which == 1 else (2, 3)]
    G.remove_edges_from(cut)
    G.remove_edge(10, 11)
    for ends, vertex in zip(cut, (10, 11), strict=True):
        G.add_edges_from(zip(ends, list(G[vertex]), strict=True))
        G.remove_node(vertex)
    return nx.convert_node_labels_to_integers(G)


def double_star_snark() -> nx.Graph:
    """Isaacs' snark on 30 vertices: two 10-cycles, whose opposite vertices meet in five hubs."""
    G = nx.empty_graph(30)
    for first in 0, 15:
        nx.add_cycle(G, range(first, first + 10))
        G.add_edges_from((first + i, first + 10 + i % 5) for i in range(10))
    G.add_edges_from((10 + i, 25 + 2 * i % 5) for i in range(5))
    return G


def goldberg_snark(n: int) -> nx.Graph:
    """Goldberg's ring of n blocks of eight vertices, which is a snark for odd n ≥ 5."""
    n = check_integer("n", n, 3)
    block = [(0, 1), (0, 6), (1, 7), (2, 3), (2, 7), (3, 6), (4, 5), (5, 6), (5, 7)]
    onward = [(1, 8), (3, 10), (4, 12)]
    G = nx.empty_graph(8 * n)
    G.add_edges_from(
        (first + u, (first + v) % (8 * n))
        for first in G
        if not first % 8
        for u, v in block + onward
    )
    return G

"""Graphs with many small cuts, line graphs, Cayley graphs and real networks, for the census."""

import itertools
import math
import random

import networkx as nx

import dwave_nzflow as nzf

from .families import bridgeless

K4, K33, PETERSEN = nx.complete_graph(4), nx.complete_bipartite_graph(3, 3), nx.petersen_graph()


def _add(G, piece, names):
    """Add a copy of a piece under new numbers, and return its edges."""
    numbers = dict(zip(piece, names, strict=False))
    edges = [(numbers[u], numbers[v]) for u, v in piece.edges()]
    G.add_edges_from(edges)
    return edges


def glued(pieces, size, seed):
    """Join each piece to a random place in those before it, across a cut of `size` edges.

    A cut of 2 takes the place of an edge on each side, a cut of 3 that of a vertex of degree 3, and
    a cut of 4 that of two edges that do not meet.
    """
    rng, G, names, known = random.Random(seed), nx.Graph(), itertools.count(), []

    def loose_ends(edges):
        while True:
            (a, b), (c, d) = rng.choice(edges), rng.choice(edges)
            if size == 3 and a in G and G.degree(a) == 3:
                ends = list(G[a])
                G.remove_node(a)
                return ends
            ends = [a, b, c, d][:size]
            taken = list(zip(ends[::2], ends[1::2], strict=False))
            if size != 3 and len(set(ends)) == size and all(G.has_edge(*e) for e in taken):
                G.remove_edges_from(taken)
                return ends

    for piece in pieces:
        theirs = loose_ends(known) if known else []
        edges = _add(G, piece, names)
        if theirs:
            links = list(zip(rng.sample(loose_ends(edges), size), theirs, strict=True))
            G.add_edges_from(links)
            edges += links
        known += edges
    return G


def triangle_graph(n, seed):
    """K4, with random vertices replaced by triangles until it has n."""
    return glued([K4] * (n // 2 - 1), 3, seed)


def ring(pieces):
    """Each piece loses its first edge, and the loose ends join the pieces in a ring."""
    G, names, cuts = nx.Graph(), itertools.count(), []
    for piece in pieces:
        cuts.append(_add(G, piece, names)[0])
        G.remove_edge(*cuts[-1])
    G.add_edges_from((b, a) for (_, b), (a, _) in nx.utils.pairwise(cuts, cyclic=True))
    return G


def mixed_pieces(m, seed, largest=14):
    """Random cubic graphs on up to `largest` vertices, and Petersen graphs, with m edges in all."""
    rng, pieces = random.Random(seed), []
    while sum(piece.size() for piece in pieces) < m - 3 * largest // 2 or len(pieces) < 2:
        order = 2 * rng.randint(2, largest // 2)
        piece = PETERSEN if rng.random() < 0.1 else nx.random_regular_graph(3, order, rng)
        pieces += [piece] if nx.edge_connectivity(piece) > 1 else []
    return pieces


def cayley_graph(generators, most_edges):
    """The Cayley graph of the group that some permutations generate, or None if it is too large."""
    G, queue = nx.Graph(), [tuple(range(len(generators[0])))]
    for element in queue:
        for generator in generators:
            product = tuple(element[i] for i in generator)
            queue += [] if product in G else [product]
            G.add_edge(element, product)
        if G.size() > most_edges:
            return None
    return G


def _largest(graph_of_size, first):
    """A family's largest graph that `graph_of_size` does not refuse."""
    graphs = itertools.takewhile(
        lambda G: G is not None, map(graph_of_size, itertools.count(first))
    )
    *_, last = graphs
    return last


def pancake_graph(m):
    def of_size(n):
        return cayley_graph([(*range(i - 1, -1, -1), *range(i, n)) for i in range(2, n + 1)], m)

    return _largest(of_size, 3)


def affine_graph(m):
    """Cubic: the maps x → ax + b mod a prime, from x → −x + 1 and a multiplication."""
    primes = [p for p in range(5, 80) if all(p % d for d in range(2, p))]
    p = max(p for p in primes if 3 * p * (p - 1) <= 2 * m)
    a = next(a for a in range(2, p) if len({pow(a, i, p) for i in range(p)}) == p - 1)
    return cayley_graph([[(1 - x) % p for x in range(p)], [a * x % p for x in range(p)]], m)


def cube_connected_cycles(m):
    d = max(d for d in range(2, 12) if 3 * d * 2**d <= 2 * m)
    places = list(itertools.product(range(2**d), range(d)))
    cycles = (((x, i), (x, (i + 1) % d)) for x, i in places)
    return nx.Graph([*cycles, *(((x, i), (x ^ 1 << i, i)) for x, i in places)])


def circulant(m):
    """Of degree 5."""
    n = m // 5 * 2
    return nx.circulant_graph(n, [1, math.isqrt(n), n // 2])


#: Each makes a graph with at most about m edges, from a seed.
FAMILIES = {
    "K4 with triangles": lambda m, seed: triangle_graph(m * 2 // 3, seed),
    "K3,3 across 3-cuts": lambda m, seed: glued([K33] * (m // 6), 3, seed),
    "Petersen across 3-cuts": lambda m, seed: glued([PETERSEN] * (m // 12), 3, seed),
    "mixed across 3-cuts": lambda m, seed: glued(mixed_pieces(m, seed), 3, seed),
    "mixed across 2-cuts": lambda m, seed: glued(mixed_pieces(m, seed), 2, seed),
    "large pieces across 3-cuts": lambda m, seed: glued(
        [nzf.random_cubic_graph(max(4, m // 15 * 2), seed + i) for i in range(5)], 3, seed
    ),
    "K6 across 2-cuts": lambda m, seed: glued([nx.complete_graph(6)] * (m // 15), 2, seed),
    "ring of K3,3": lambda m, seed: ring([K33] * (m // 9)),
    "ring of K6": lambda m, seed: ring([nx.complete_graph(6)] * (m // 15)),
    "ring of mixed": lambda m, seed: ring(mixed_pieces(m, seed)),
    "line graph of cubic": lambda m, seed: nx.line_graph(nzf.random_cubic_graph(m // 6 * 2, seed)),
    "line graph of random": lambda m, seed: bridgeless(
        nx.line_graph(nx.gnm_random_graph(m // 5, 3 * m // 10, seed))
    ),
    "line graph of tree": lambda m, seed: bridgeless(
        nx.line_graph(nx.random_labeled_tree(m * 2 // 3, seed=seed))
    ),
    "Cayley: pancake": lambda m, seed: pancake_graph(m),
    "Cayley: affine": lambda m, seed: affine_graph(m),
    "Cayley: cube-connected cycles": lambda m, seed: cube_connected_cycles(m),
    "Cayley: circulant": lambda m, seed: circulant(m),
}
#: Cuts of four edges, which we do not cut at.
FOUR_CUTS = {
    "K3,3 across 4-cuts": lambda m, seed: glued([K33] * (m // 9), 4, seed),
    "Petersen across 4-cuts": lambda m, seed: glued([PETERSEN] * (m // 15), 4, seed),
    "Möbius ladder": lambda m, seed: nx.circulant_graph(m // 3 * 2, [1, m // 3]),
}


def real_networks(data):
    """By name, the networks in the folder of public graph files, less their bridges."""
    for path in sorted(data.glob("networks/*.csv")):
        rows = (line.split(",")[:2] for line in path.read_text().splitlines()[1:])
        yield path.stem, bridgeless(nx.MultiGraph(map(tuple, rows)))
    lines = (data / "networks/power.graph").read_text().splitlines()[1:]
    lists = {vertex: list(map(int, line.split())) for vertex, line in enumerate(lines, 1)}
    yield "power grid", bridgeless(nx.Graph(lists))

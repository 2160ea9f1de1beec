"""The graphs of the census: NetworkX's families at any size, and real networks, less bridges."""

import math
import random

import networkx as nx
import numpy as np
import scipy

import dwave_nzflow as nzf


def bridgeless(G):
    """A copy without bridges, and without the vertices that this leaves alone."""
    core = G.copy()
    core.remove_edges_from(list(nx.bridges(G)))
    core.remove_nodes_from(list(nx.isolates(core)))
    return core


def subdivided(G, times):
    paths = nx.Graph()
    for edge, (u, v) in enumerate(G.edges()):
        nx.add_path(paths, [u, *(("on", edge, i) for i in range(times)), v])
    return paths


def triangulation(n, seed):
    """Delaunay's, of random points."""
    G, points = nx.Graph(), np.random.default_rng(seed).random((n, 2))
    for triangle in scipy.spatial.Delaunay(points).simplices.tolist():
        nx.add_cycle(G, triangle)
    return G


def multigraph(m, seed):
    """Random ends for each edge, so that there are loops and parallel edges."""
    rng, n = random.Random(seed), max(2, m // 3)
    return nx.MultiGraph((rng.randrange(n), rng.randrange(n)) for _ in range(m))


def _regular(degree):
    return lambda m, seed: nx.random_regular_graph(degree, max(degree + 1, m // degree * 2), seed)


def _side(area):
    return max(2, math.isqrt(int(area)))


#: Each makes a graph with about m edges, and at most m if m ≥ 30, from a seed.
FAMILIES = {
    "cycle": lambda m, seed: nx.cycle_graph(m),
    "subdivided cubic": lambda m, seed: subdivided(
        nzf.random_cubic_graph(max(4, m // 12 * 2), seed), 3
    ),
    "subdivided complete": lambda m, seed: subdivided(nx.complete_graph(_side(m * 2 / 3)), 2),
    "wheel, even rim": lambda m, seed: nx.wheel_graph(m // 4 * 2 + 1),
    "wheel, odd rim": lambda m, seed: nx.wheel_graph(m // 4 * 2),
    "ladder": lambda m, seed: nx.ladder_graph(m // 3),
    "prism": lambda m, seed: nx.circular_ladder_graph(m // 3),
    "square grid": lambda m, seed: nx.grid_2d_graph(_side(m / 2), _side(m / 2) + 1),
    "hexagonal grid": lambda m, seed: nx.hexagonal_lattice_graph(*[_side(m / 3) - 1] * 2),
    "triangular grid": lambda m, seed: nx.triangular_lattice_graph(
        _side(m / 3) - 1, 2 * _side(m / 3)
    ),
    "torus": lambda m, seed: nx.grid_2d_graph(_side(m / 2), _side(m / 2), periodic=True),
    "hypercube": lambda m, seed: nx.hypercube_graph(
        max(d for d in range(2, 12) if d << d <= 2 * m)
    ),
    "complete": lambda m, seed: nx.complete_graph(_side(2 * m) // 2 * 2),
    "complete bipartite": lambda m, seed: nx.complete_bipartite_graph(*[_side(m) - 1 | 1] * 2),
    "K(3, n)": lambda m, seed: nx.complete_bipartite_graph(3, m // 3),
    "triangulation": lambda m, seed: triangulation(m // 3, seed),
    **{f"{degree}-regular": _regular(degree) for degree in (3, 4, 5, 7)},
    "small world": lambda m, seed: nx.connected_watts_strogatz_graph(m // 2, 4, 0.1, seed=seed),
    "scale-free": lambda m, seed: nx.barabasi_albert_graph(m // 2, 2, seed),
    "clustered scale-free": lambda m, seed: nx.powerlaw_cluster_graph(m // 3, 3, 0.5, seed),
    "random": lambda m, seed: nx.gnm_random_graph(m // 3, m, seed),
    "geometric": lambda m, seed: nx.random_geometric_graph(m // 4, (9 / m) ** 0.5, seed=seed),
    "multigraph": multigraph,
}

NETWORKS = {
    "karate club": nx.karate_club_graph,
    "Les Misérables": nx.les_miserables_graph,
    "Florentine families": nx.florentine_families_graph,
    "Southern women": nx.davis_southern_women_graph,
}


def member(family, m, seed):
    """A family's graph with about m edges, less its bridges."""
    return bridgeless(FAMILIES[family](m, seed))


def network(name):
    """A real network, less its bridges."""
    return bridgeless(NETWORKS[name]())


def small_graphs():
    """Every connected bridgeless graph on 3 to 7 vertices."""
    graphs = (G for G in nx.graph_atlas_g() if len(G) > 2 and nx.is_connected(G))
    return [G for G in graphs if not nx.has_bridges(G)]


def orders(G):
    """Each k from the flow number to 8."""
    return range(nzf.flow_number(G), 9)

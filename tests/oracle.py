"""Brute force and a plain CNF, and graphs to try them on. Nothing here uses the package."""

import itertools
import random
from collections import Counter

import networkx as nx
import numpy as np
from pysat.formula import IDPool
from pysat.solvers import Cadical195


def is_flow(G, flow, k):
    """Keyed exactly as G.edges, with Python ints in q…p−q, conserved mod p, where k = p/q."""
    p, q = k.numerator, k.denominator
    net = Counter()
    for (u, v, *_), value in flow.items():
        net[u] += value
        net[v] -= value
    return (
        list(flow) == list(G.edges)
        and all(type(value) is int and q <= value <= p - q for value in flow.values())
        and not any(total % p for total in net.values())
    )


def flows(G, k):
    allowed = range(k.denominator, k.numerator - k.denominator + 1)
    labellings = itertools.product(allowed, repeat=G.number_of_edges())
    candidates = (dict(zip(G.edges, values, strict=True)) for values in labellings)
    return [flow for flow in candidates if is_flow(G, flow, k)]


def satisfiable(G, k):
    """Whether CaDiCaL finds a Zₖ-flow, with a running sum over the edges at each vertex."""
    variable, seen = IDPool().id, Counter()
    with Cadical195() as solver:
        for edge, (u, v) in enumerate(G.edges()):
            solver.add_clause([variable((edge, a)) for a in range(1, k)])
            for end, sign in (u, 1), (v, -1):
                for total, a in itertools.product(range(k), range(1, k)):
                    before = variable((end, seen[end], total))
                    after = variable((end, seen[end] + 1, (total + sign * a) % k))
                    solver.add_clause([-before, -variable((edge, a)), after])
                seen[end] += 1
        for end, last in seen.items():
            solver.add_clause([variable((end, 0, 0))])
            solver.append_formula([-variable((end, last, total))] for total in range(1, k))
        return solver.solve()


def as_set(flows):
    return {tuple(flow.values()) for flow in flows}


def random_multigraph(seed, nodes=4, edges=7):
    """Directed or not, with loops, parallel edges, isolated nodes and labels of mixed types."""
    rng = random.Random(seed)
    labels = rng.sample(
        [0, "a", (1, 2), frozenset("b"), -3.5, 7, "x0_1", *range(10, 10 + nodes)],
        rng.randint(1, nodes),
    )
    G = nx.empty_graph(labels, rng.choice([nx.MultiGraph, nx.MultiDiGraph]))
    for _ in range(rng.randint(edges // 2, edges)):
        loop = len(labels) == 1 or rng.random() < 0.1
        G.add_edge(*(rng.sample(labels, 1) * 2 if loop else rng.sample(labels, 2)))
    return G


def cubic_multigraphs(most):
    """The connected cubic graphs, loops and parallel edges allowed, on 2, 4… `most` vertices.

    Each comes from a smaller one, by joining two new points on its edges, or one to a new loop.
    """
    level = [[(0, 1)] * 3, [(0, 0), (0, 1), (1, 1)]]
    for n in range(2, most + 1, 2):
        yield [nx.MultiGraph(edges) for edges in level]
        larger = []
        for edges in level * (n < most):
            for once in _subdivisions(edges, n):
                larger.append([*once, (n, n + 1), (n + 1, n + 1)])
                larger += ([*twice, (n, n + 1)] for twice in _subdivisions(once, n + 1))
        level = list({_walks(edges, n + 2): edges for edges in larger}.values())


def _subdivisions(edges, new):
    return ([*edges[:i], *edges[i + 1 :], (u, new), (new, v)] for i, (u, v) in enumerate(edges))


def _walks(edges, n):
    """An invariant that tells small cubic graphs apart: the numbers of long walks."""
    A = np.zeros((n, n), int)
    for u, v in edges:
        A[u, v] += 1
    walks = np.linalg.matrix_power(A + A.T + 7 * np.eye(n, dtype=int), 8)
    return np.sort(walks, axis=None).tobytes()


def graft(G, H):
    """Take a vertex of degree 3 from each graph, and join the loose ends of the two."""
    union = nx.disjoint_union(G, H)
    a = next(v for v in range(len(G)) if union.degree[v] == 3)
    b = next(v for v in range(len(G), len(union)) if union.degree[v] == 3)
    union.add_edges_from(zip(list(union[a]), list(union[b]), strict=True))
    union.remove_nodes_from([a, b])
    return union


CORNER_CASES = {
    "null": nx.Graph(),
    "isolated": nx.empty_graph(2),
    "loop": nx.Graph([(0, 0)]),
    "bridge": nx.path_graph(2),
    "digon": nx.DiGraph([(0, 1), (1, 0)]),
    "triangle": nx.cycle_graph(3),
    "two digons": nx.MultiGraph([(0, 1), (0, 1), (2, 3), (2, 3)]),
    "dumbbell": nx.MultiGraph([(0, 0), (0, 1), (1, 1)]),
    "theta": nx.MultiDiGraph([(0, 1), (1, 0), (0, 1)]),
    "theta 4": nx.MultiGraph([(0, 1)] * 4),
    "K4": nx.complete_graph(4),
}

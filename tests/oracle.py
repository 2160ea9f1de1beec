"""Brute force and a plain CNF, and graphs to try them on. Nothing here uses the package."""

import itertools
import random
from collections import Counter

import networkx as nx
import numpy as np
from pysat.card import ITotalizer
from pysat.formula import IDPool
from pysat.solvers import Cadical195


def is_flow(G, flow, k, zeros=False):
    """Keyed exactly as G.edges, with Python ints in q…p−q, conserved mod p, where k = p/q."""
    p, q = k.numerator, k.denominator
    net = Counter()
    for (u, v, *_), value in flow.items():
        net[u] += value
        net[v] -= value
    return (
        list(flow) == list(G.edges)
        and all(type(value) is int for value in flow.values())
        and all(q <= value <= p - q or (zeros and not value) for value in flow.values())
        and not any(total % p for total in net.values())
    )


def flows(G, k, zeros=False):
    allowed = [0] * zeros + [*range(k.denominator, k.numerator - k.denominator + 1)]
    labellings = itertools.product(allowed, repeat=G.number_of_edges())
    candidates = (dict(zip(G.edges, values, strict=True)) for values in labellings)
    return [flow for flow in candidates if is_flow(G, flow, k, zeros)]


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


def resistance(G, k):
    """The least bound on the zeros under which CaDiCaL finds a Zₖ-flow in a one-hot CNF."""
    variable, ports = IDPool().id, {v: [] for v in G}
    with Cadical195() as solver:

        def one_hot(name):
            literals = [variable((name, a)) for a in range(k)]
            solver.add_clause(literals)
            solver.append_formula([-a, -b] for a, b in itertools.combinations(literals, 2))
            return literals

        def negative(literals):
            return [literals[-a] for a in range(k)]

        edges = [one_hot(edge) for edge in range(G.number_of_edges())]
        for (u, v), literals in zip(G.edges(), edges, strict=True):
            ports[u].append(literals)
            ports[v].append(negative(literals))
        for v, terms in ports.items():
            while len(terms) > 1:
                x, y = terms.pop(), terms.pop()
                total = negative(terms.pop()) if len(terms) == 1 else one_hot((v, len(terms)))
                for a, b in itertools.product(range(k), repeat=2):
                    solver.add_clause([-x[a], -y[b], total[(a + b) % k]])
                terms += [total] if terms or G.degree[v] == 2 else []
            solver.append_formula([literals[0]] for literals in terms)
        if solver.solve([-literals[0] for literals in edges]):
            return 0
        with ITotalizer([e[0] for e in edges], ubound=1, top_id=variable("top")) as counter:
            solver.append_formula(counter.cnf.clauses)
            for bound in range(1, len(edges)):
                counter.increase(bound)
                solver.append_formula(
                    counter.cnf.clauses[len(counter.cnf.clauses) - counter.nof_new :]
                )
                if solver.solve([-counter.rhs[bound]]):
                    return bound
        return len(edges)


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


def with_petersens(order, count, seed):
    """A random cubic graph in which `count` vertices are each a Petersen graph less a vertex."""
    G = nx.random_regular_graph(3, order - 8 * count, seed)
    for v in random.Random(seed).sample(sorted(G), count):
        G.add_edges_from(((v, a), (v, b)) for a, b in nx.petersen_graph().edges)
        G.add_edges_from(zip(list(G[v]), list(G[v, 0]), strict=True))
        G.remove_nodes_from([v, (v, 0)])
    return nx.convert_node_labels_to_integers(G)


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

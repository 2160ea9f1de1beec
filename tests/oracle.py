"""Brute force from the definition, and graphs to try it on. Nothing here uses the package."""

import itertools
import random
from collections import Counter

import networkx as nx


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

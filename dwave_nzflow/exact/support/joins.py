"""The cheapest zeros at k = 2, in polynomial time: paths that pair up the vertices of odd degree.

That is a least T-join (Edmonds and Johnson, 1973).
"""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints

__all__ = ["cheapest_join"]


def cheapest_join(piece: IndexedGraph, weights: Ints, deadline: Deadline) -> Ints:
    """The values of a best 2-flow. Only near vertices are paired, until that is proved enough."""

    class Pairs(nx.Graph):  # type: ignore[misc]
        def neighbors(self, node: int) -> Iterator[Any]:  # the matching asks at every turn
            deadline.check()
            return iter(self.adj[node])

    G = nx.Graph()
    for edge in np.argsort(-weights, kind="stable").tolist():  # of parallel edges, the lightest
        G.add_edge(*piece.pairs[edge], edge=edge, weight=int(weights[edge]))
    odd, reach = set(np.flatnonzero(piece.degrees % 2).tolist()), 1
    while True:
        pairs = Pairs()
        for u in odd:
            deadline.check()
            distances = nx.single_source_dijkstra_path_length(G, u, reach)
            pairs.add_weighted_edges_from((u, v, -d) for v, d in distances.items() if u < v in odd)
        matching = nx.max_weight_matching(pairs, maxcardinality=True)
        cost = -sum(pairs.edges[pair]["weight"] for pair in matching)
        least_with_a_farther_pair = reach + len(matching)
        if 2 * len(matching) == len(odd) and cost <= least_with_a_farther_pair:
            break
        reach *= 2
    values = np.ones(piece.m, np.int64)
    for u, v in matching:
        for ends in nx.utils.pairwise(nx.dijkstra_path(G, u, v)):
            values[G.edges[ends]["edge"]] ^= 1
    return values

"""The part of a graph that is to blame: clusters of vertices that cannot all conserve flow.

A flow stays one when a cluster is contracted. So it is enough to refute the quotient, which may be
far smaller and narrower than the graph, and one of its clusters may go unconstrained.
"""

import math
from collections.abc import Sequence

import networkx as nx
import numpy as np

from ...arguments import Deadline, Ratio
from ...errors import NoFlowError
from ...graphs.cuts import components
from ...graphs.indexed import IndexedGraph, Ints
from ...graphs.structure import find_bridge, split
from ..circular.decide import find_circular_flow
from ..circular.theory import degree_bound, largest_balance
from ..search.cycles import ShortCycles

__all__ = ["FREE", "find_core"]

#: The cluster that need not conserve flow.
FREE = -1


def find_core(graph: IndexedGraph, k: Ratio, deadline: Deadline) -> Ints:
    """The cluster of each vertex, in a graph that has no k-flow."""
    clusters = np.arange(graph.n)
    while True:
        quotient = _quotient(graph, clusters)
        if culprits := _obstruction(quotient, k):
            labels = np.full(quotient.n, FREE)
            for label, vertices in enumerate(culprits):
                labels[vertices] = label
            return np.asarray(labels[clusters])
        kept = _piece_without_flow(quotient, k, deadline)
        if len(kept) == quotient.m:
            kept = _without_short_cycles(quotient, k, deadline)
        if len(kept) == quotient.m:
            break
        clusters = _components_without(quotient, kept)[clusters]
    is_free = quotient.degrees == 0
    sizes = np.bincount(clusters) * ~is_free
    is_free[sizes.argmax()] = sizes.max() > 1  # a single vertex costs nothing, and helps the search
    return np.where(is_free[clusters], FREE, clusters)


def _obstruction(graph: IndexedGraph, k: Ratio) -> list[list[int]] | None:
    """The clusters of a linear-time argument: a side of a bridge, a vertex, or an odd cycle."""
    if bridge := find_bridge(graph):
        sides = _components_without(graph, [graph.pairs.index((bridge[0], bridge[1]))])
        return [min((np.flatnonzero(sides == sides[end]).tolist() for end in bridge), key=len)]
    if k >= degree_bound(graph)[0]:
        return None
    degree = int(graph.degrees[graph.degrees % 2 == 1].min())
    vertices = np.flatnonzero(graph.degrees == degree).tolist()
    if largest_balance(k, degree) < 0:
        return [vertices[:1]]
    return [[vertex] for vertex in _odd_cycle(nx.Graph(graph.pairs).subgraph(vertices))]


def _odd_cycle(G: nx.Graph) -> set[int]:
    """The one that the first edge within a layer of a breadth-first search closes."""
    component = next(c for c in nx.connected_components(G) if not nx.is_bipartite(G.subgraph(c)))
    parents = {}
    for u, v, kind in nx.bfs_labeled_edges(G, min(component)):
        if kind == "level":
            break
        if kind == "tree":
            parents[v] = u
    cycle = {u, v}
    while u != v:
        u, v = parents[u], parents[v]
        cycle |= {u, v}
    return cycle


def _piece_without_flow(graph: IndexedGraph, k: Ratio, deadline: Deadline) -> Sequence[int]:
    """An edge of the graph for each edge of the smallest such piece."""
    batch, carriers, _ = split(graph)
    *smaller, index = np.argsort(batch.orders, kind="stable").tolist()
    for candidate in smaller:
        try:
            find_circular_flow(batch.graph(candidate), k, deadline)
        except NoFlowError:
            index = candidate
            break
    edges: list[int] = np.unique(carriers, return_index=True)[1][batch.span(index)].tolist()
    return edges


def _without_short_cycles(graph: IndexedGraph, k: Ratio, deadline: Deadline) -> Sequence[int]:
    """Each edge of a cycle rules out 2q − 1 of the p amounts that could be sent round it."""
    too_long = math.ceil(k.numerator / (2 * k.denominator - 1))
    return ShortCycles(graph, too_long, deadline).kept if too_long > 2 else range(graph.m)


def _quotient(graph: IndexedGraph, clusters: Ints) -> IndexedGraph:
    tails, heads = clusters[graph.tails], clusters[graph.heads]
    between = tails != heads
    return IndexedGraph.from_arrays(int(clusters.max()) + 1, tails[between], heads[between])


def _components_without(graph: IndexedGraph, edges: Sequence[int]) -> Ints:
    tails, heads = np.delete([graph.tails, graph.heads], edges, axis=1)
    return components(IndexedGraph.from_arrays(graph.n, tails, heads))[1]

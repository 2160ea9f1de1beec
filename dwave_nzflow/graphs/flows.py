"""Flows as arrays of edge values: their check, their dict form, and their integer lifts."""

from collections.abc import Mapping
from numbers import Integral
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..arguments import Deadline, Ratio
from ..compiled import run
from .adjacency import integers, orient_rows
from .indexed import Edge, IndexedGraph, Ints
from .transport import transport

__all__ = [
    "Flow",
    "are_conserved",
    "are_flows",
    "at_larger_k",
    "balanced_orientation",
    "defects",
    "flow_dict",
    "flow_values",
    "klein_to_residues",
    "lift",
    "outflow",
    "residues_to_klein",
]

Flow: TypeAlias = dict[Edge, int]


def outflow(graph: IndexedGraph, values: Ints) -> Ints:
    """The net flow out of each vertex. The last axis of `values` runs over the edges."""
    net = np.zeros((graph.n, *values.shape[:-1]), np.int64)
    np.add.at(net, graph.tails, values.T)
    np.subtract.at(net, graph.heads, values.T)
    return net.T


def are_conserved(graph: IndexedGraph, k: Ratio, values: Ints) -> NDArray[np.bool_]:
    """Whether each row of `values` is conserved mod p, with zeros or without."""
    return np.asarray(~(outflow(graph, values) % k.numerator).any(axis=-1))


def are_flows(graph: IndexedGraph, k: Ratio, values: Ints) -> NDArray[np.bool_]:
    """Whether each row of `values` lies in q…p−q and is conserved mod p, where k = p/q."""
    return np.asarray(~defects(graph, k, values).any(axis=-1))


def defects(graph: IndexedGraph, k: Ratio, values: Ints) -> NDArray[np.bool_]:
    """For each row, the vertices that do not conserve it, and then the edges out of range."""
    p, q = k.numerator, k.denominator
    return np.concatenate([outflow(graph, values) % p != 0, (values - q) % p > p - 2 * q], axis=-1)


def flow_dict(graph: IndexedGraph, values: Ints) -> Flow:
    """Key the values by the caller's edges."""
    return dict(zip(graph.edges, values.tolist(), strict=True))


def flow_values(
    graph: IndexedGraph, k: Ratio, flow: Mapping[Edge, int], zeros: bool = False
) -> Ints:
    """The residues of a caller's flow, or a ValueError that says why it is not one."""
    if not isinstance(flow, Mapping):
        raise TypeError(f"flow must map edges to values, not be a {type(flow).__name__}")
    p, q = k.numerator, k.denominator
    residues = []
    for edge in graph.edges:
        key, sign = edge, 1
        if key not in flow and not graph.directed:
            key, sign = (edge[1], edge[0], *edge[2:]), -1
        if key not in flow:
            raise ValueError(f"flow has no value for edge {edge!r}")
        value: object = flow[key]
        if (
            isinstance(value, bool)
            or not isinstance(value, Integral)
            or not (q <= abs(int(value)) <= p - q or (zeros and not value))
        ):
            raise ValueError(f"flow gives edge {key!r} {value!r}, not an integer in ±{q}…±{p - q}")
        residues.append(sign * int(value) % p)
    if len(flow) != graph.m:
        raise ValueError(f"flow has {len(flow)} values, but the graph has {graph.m} edges")
    values = np.array(residues, np.int64)
    if leaks := np.flatnonzero(outflow(graph, values) % p).tolist():
        raise ValueError(f"flow is not conserved mod {p} at node {graph.nodes[leaks[0]]!r}")
    return values


def lift(graph: IndexedGraph, k: Ratio, values: Ints, deadline: Deadline | None = None) -> Ints:
    """Turn residues conserved mod p into congruent integers conserved exactly (Tutte).

    Each edge keeps its value or loses p. The edges that lose it form a unit-capacity flow from
    the vertices with a surplus to those with a deficit.
    """
    room = np.tile([1, 0], graph.m)
    transport(graph, room, outflow(graph, values) // k.numerator, deadline or Deadline())
    return np.asarray(values - k.numerator * room[1::2])


def at_larger_k(graph: IndexedGraph, k: Ratio, larger: Ratio, values: Ints) -> Ints:
    """Turn each row that is a flow at the integer k into integers that are a flow at a larger k.

    An integer k-flow times q has its values in q…p−q for any p/q ≥ k. Other rows stay as they are.
    """
    if larger != k:
        values = values.copy()
        for row in np.flatnonzero(are_flows(graph, k, values)).tolist():
            values[row] = larger.denominator * lift(graph, k, values[row])
    return values


def klein_to_residues(graph: IndexedGraph, pairs: Ints) -> Ints:
    """Map rows of Z₂ × Z₂-flows, written x₀ + 2·x₁, one to one onto Z₄-flows.

    The image is f + 2·x₁, where f orients the even subgraph x₀. It is odd exactly on x₀, which
    gives back f, and then x₁.
    """
    return (_orient_odd(graph, pairs) + (pairs & 2)) % 4


def residues_to_klein(graph: IndexedGraph, values: Ints) -> Ints:
    """The inverse of `klein_to_residues`."""
    return (values - _orient_odd(graph, values)) % 4 + values % 2


def balanced_orientation(graph: IndexedGraph) -> Ints:
    """±1 for each edge, under which in-degree and out-degree differ by at most 1 at each vertex."""
    odd = np.flatnonzero(graph.degrees % 2)
    tails, heads = np.append(graph.tails, odd), np.append(graph.heads, np.full_like(odd, graph.n))
    even = IndexedGraph.from_arrays(graph.n + 1, tails, heads)
    return _orient_odd(even, np.ones_like(tails))[: graph.m]


def _orient_odd(graph: IndexedGraph, values: Ints) -> Ints:
    """For each row, a circulation that is ±1 on its odd edges and 0 elsewhere.

    It depends on that set of edges alone. If they are not an even subgraph, it is not conserved.
    """
    rows = np.atleast_2d(values % 2 * 2).astype(np.int64, order="C")
    steps = len(rows) * (graph.n + 3 * graph.m)
    run(orient_rows, graph.adjacency, graph.heads, rows, integers(graph.n), steps=steps)
    return rows.reshape(values.shape)

"""What the shape of a graph says about its flows, in linear time and without recursion."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from ..errors import NoFlowError
from .indexed import IndexedGraph, Ints

__all__ = [
    "Piece",
    "check_degrees",
    "check_obstructions",
    "cubic_sides",
    "find_bridge",
    "no_flow",
    "pieces",
]


class Piece(NamedTuple):
    """A block of a graph, with each path through vertices of degree 2 made a single edge.

    Edge ``edges[i]`` of the whole graph carries ``signs[i]`` times the value of edge
    ``carriers[i]`` of the piece. A piece is a loop, a bridge, or has minimum degree 3.
    """

    graph: IndexedGraph
    edges: list[int]
    carriers: list[int]
    signs: list[int]


def no_flow(k: int, reason: str) -> NoFlowError:
    """The error for a proof."""
    return NoFlowError(f"the graph has no nowhere-zero {k}-flow: {reason}")


def check_obstructions(graph: IndexedGraph, k: int) -> None:
    """Raise NoFlowError if one of the linear-time arguments rules out a k-flow."""
    if (bridge := find_bridge(graph)) is not None:
        raise no_flow(k, f"edge {bridge!r} is a bridge")
    check_degrees(graph, k)


def check_degrees(graph: IndexedGraph, k: int) -> None:
    """Raise NoFlowError if the degrees rule out a k-flow, which they can at k = 2 and 3."""
    if k == 2:
        for vertex in np.flatnonzero(graph.degrees % 2).tolist():
            raise no_flow(k, f"node {graph.nodes[vertex]!r} has odd degree")
    if k == 3:
        cubic_sides(graph)


def find_bridge(graph: IndexedGraph) -> Hashable | None:
    """The caller's name for some bridge, or None."""
    return next((graph.edges[block[0]] for block in _blocks(graph) if len(block) == 1), None)


def cubic_sides(graph: IndexedGraph) -> Ints:
    """Label the vertices of degree 3 with ±1, neighbours differently, and the others with 0.

    A 3-flow sends the same value out along all three edges of such a vertex, so it needs this
    labelling; NoFlowError says that there is none.
    """
    sides = [0] * graph.n
    cubic = (graph.degrees == 3).tolist()
    for start in range(graph.n):
        if sides[start] or not cubic[start]:
            continue
        sides[start] = 1
        queue = [start]
        for vertex in queue:
            for _, other, _ in graph.incidence[vertex]:
                if sides[other] == sides[vertex]:
                    raise no_flow(3, "its vertices of degree 3 span an odd cycle")
                if cubic[other] and not sides[other]:
                    sides[other] = -sides[vertex]
                    queue.append(other)
    return np.array(sides, np.int64)


def pieces(graph: IndexedGraph) -> Iterator[Piece]:
    """Split a graph into parts whose flows are independent and make up its own."""
    for edge in np.flatnonzero(graph.tails == graph.heads).tolist():
        yield _suppress_series(graph, [edge])
    for block in _blocks(graph):
        yield _suppress_series(graph, block)


def _blocks(graph: IndexedGraph) -> Iterator[list[int]]:
    """The edges of each block that is not a loop, by Hopcroft and Tarjan's search."""
    depth = [0] * graph.n
    low = [0] * graph.n
    pending: list[int] = []
    for root in range(graph.n):
        if depth[root]:
            continue
        depth[root] = 1
        stack = [(root, -1, 0, iter(graph.incidence[root]))]
        while stack:
            vertex, entry, mark, exits = stack[-1]
            for edge, other, _ in exits:
                if not depth[other]:
                    depth[other] = low[other] = depth[vertex] + 1
                    stack.append((other, edge, len(pending), iter(graph.incidence[other])))
                    pending.append(edge)
                    break
                if edge != entry and depth[other] < depth[vertex]:
                    low[vertex] = min(low[vertex], depth[other])
                    pending.append(edge)
            else:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    low[parent] = min(low[parent], low[vertex])
                    if low[vertex] >= depth[parent]:
                        yield pending[mark:]
                        del pending[mark:]


def _suppress_series(graph: IndexedGraph, block: list[int]) -> Piece:
    """Walk the paths of a block from one branch vertex to the next."""
    exits: dict[int, list[tuple[int, int, int]]] = {}
    for edge in block:
        tail, head = graph.pairs[edge]
        exits.setdefault(tail, []).append((edge, head, 1))
        exits.setdefault(head, []).append((edge, tail, -1))
    branches = {vertex for vertex in exits if len(exits[vertex]) != 2} or {min(exits)}
    pairs: list[tuple[int, int]] = []
    carriers: dict[int, int] = {}
    signs = []
    for start in sorted(branches):
        for edge, vertex, sign in exits[start]:
            if edge in carriers:
                continue
            while True:
                carriers[edge] = len(pairs)
                signs.append(sign)
                if vertex in branches:
                    break
                first, second = exits[vertex]
                edge, vertex, sign = second if first[0] == edge else first
            pairs.append((start, vertex))
    return Piece(IndexedGraph.from_pairs(pairs), list(carriers), list(carriers.values()), signs)

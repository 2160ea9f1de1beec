"""List every flow lazily, by backtracking over the edges outside a spanning forest."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from ...arguments import Deadline
from ...errors import NoFlowError
from ...graphs.indexed import IndexedGraph
from .decide import find_flow

__all__ = ["enumerate_flows"]


class _Level(NamedTuple):
    """A free edge, and the edges that conservation fixes once it has a value."""

    edge: int
    forced: list[tuple[int, list[tuple[int, int]]]]  #: each with its ``(edge, sign)`` summands


def enumerate_flows(graph: IndexedGraph, k: int) -> Iterator[tuple[int, ...]]:
    """Yield the residues of each k-flow once, in O(m) memory.

    The exact solver goes first. That spares a fruitless search when there is no flow, and
    otherwise gives a flow from which to count on, so that the first ones come at once.
    """
    try:
        start = find_flow(graph, k, Deadline()).tolist()
    except NoFlowError:
        return
    levels = _plan(graph)
    values = list(start)
    tried = [0] * len(levels)
    depth = 0
    while depth >= 0:
        if depth == len(levels):
            yield tuple(values)
            depth -= 1
        elif tried[depth] == k - 1:
            tried[depth] = 0
            depth -= 1
        else:
            edge, forced = levels[depth]
            values[edge] = (start[edge] + tried[depth] - 1) % (k - 1) + 1
            tried[depth] += 1
            for fixed, summands in forced:
                total = 0
                for other, sign in summands:
                    total += sign * values[other]
                values[fixed] = total = total % k
                if not total:
                    break
            else:
                depth += 1


def _plan(graph: IndexedGraph) -> list[_Level]:
    """Order the edges of a bridgeless graph so that the last ones close many cycles."""
    levels = [_Level(edge, []) for edge, (tail, head) in enumerate(graph.pairs) if tail == head]
    done: set[int] = set()
    for vertex in reversed(_maximum_adjacency_order(graph)):
        if pending := [
            (edge, sign) for edge, _, sign in graph.incidence[vertex] if edge not in done
        ]:
            done.update(edge for edge, _ in pending)
            last, last_sign = pending.pop()
            levels += [_Level(edge, []) for edge, _ in pending]
            summands = [
                (e, -sign * last_sign) for e, _, sign in graph.incidence[vertex] if e != last
            ]
            levels[-1].forced.append((last, summands))
    return levels


def _maximum_adjacency_order(graph: IndexedGraph) -> list[int]:
    """The vertices, each in its turn the one with the most edges to those before it."""
    pull = [0] * graph.n
    heap = [(0, 0, vertex) for vertex in range(graph.n)]
    order: dict[int, None] = {}
    while heap:
        *_, vertex = heapq.heappop(heap)
        if vertex not in order:
            order[vertex] = None
            for _, other, _ in graph.incidence[vertex]:
                pull[other] += 1
                heapq.heappush(heap, (-pull[other], len(order), other))
    return list(order)

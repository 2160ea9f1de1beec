"""The edges at each vertex, as flat arrays for hot loops, and the linear-time walks over them."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..compiled import hot

__all__ = [
    "Adjacency",
    "Forest",
    "Ints",
    "fill_adjacency",
    "grow_forest",
    "integers",
    "label_blocks",
    "label_sides",
    "orient_rows",
    "orient_subgraph",
    "walk_paths",
]

Ints: TypeAlias = NDArray[np.int64]


def integers(size: int) -> Ints:
    """An array of zeros, of the one type that hot loops are compiled for."""
    return np.zeros(size, np.int64)


class Adjacency(NamedTuple):
    """The darts at vertex v are those from ``first[v]`` up to ``first[v + 1]``, in edge order.

    A dart is an edge seen from one end: 2·edge from its tail, and 2·edge + 1 from its head. Loops
    have no darts. The arrays may be longer than the graph needs, so that a batch can reuse them.
    """

    first: Ints
    darts: Ints
    ends: Ints  #: the vertex to which each dart leads

    @classmethod
    def room(cls, n: int, m: int) -> "Adjacency":
        """Room for a graph with up to n vertices and m edges."""
        return cls(integers(n + 2), integers(2 * m), integers(2 * m))


class Forest(NamedTuple):
    """A depth-first forest, with an entry for each vertex."""

    order: Ints  #: the vertices as they were met
    depth: Ints  #: 1 at a root
    low: Ints  #: the least depth that an edge outside the forest reaches from the subtree
    parent: Ints
    entry: Ints  #: the edge from the parent, or −1
    cursor: Ints  #: the next dart to follow

    @classmethod
    def room(cls, n: int) -> "Forest":
        """Room for a graph with up to n vertices."""
        return cls(*(integers(n) for _ in cls._fields))


@hot
def fill_adjacency(adjacency: Adjacency, n: int, tails: Ints, heads: Ints) -> None:
    """Sort the darts by vertex."""
    first, darts, ends = adjacency
    for vertex in range(n + 2):
        first[vertex] = 0
    for edge in range(len(tails)):
        if tails[edge] != heads[edge]:
            first[tails[edge] + 2] += 1
            first[heads[edge] + 2] += 1
    for vertex in range(n):
        first[vertex + 2] += first[vertex + 1]
    # Until its darts are placed, a vertex keeps its start in the entry of the next.
    for edge in range(len(tails)):
        tail, head = tails[edge], heads[edge]
        if tail != head:
            out, back = first[tail + 1], first[head + 1]
            darts[out], ends[out], first[tail + 1] = 2 * edge, head, out + 1
            darts[back], ends[back], first[head + 1] = 2 * edge + 1, tail, back + 1


@hot
def grow_forest(adjacency: Adjacency, n: int, forest: Forest) -> int:
    """Run Hopcroft and Tarjan's search. Returns the first bridge that it finds, or −1."""
    first, darts, ends = adjacency
    order, depth, low, parent, entry, cursor = forest
    for vertex in range(n):
        depth[vertex], cursor[vertex] = 0, first[vertex]
    met, bridge = 0, -1
    for root in range(n):
        if depth[root]:
            continue
        depth[root], low[root], entry[root], order[met] = 1, 1, -1, root
        met += 1
        vertex = root
        while True:
            at = cursor[vertex]
            if at < first[vertex + 1]:
                cursor[vertex] = at + 1
                edge, other = darts[at] >> 1, ends[at]
                if not depth[other]:
                    depth[other] = low[other] = depth[vertex] + 1
                    parent[other], entry[other], order[met] = vertex, edge, other
                    met += 1
                    vertex = other
                elif edge != entry[vertex]:
                    low[vertex] = min(low[vertex], depth[other])
            elif vertex == root:
                break
            else:
                if bridge < 0 and low[vertex] == depth[vertex]:
                    bridge = entry[vertex]
                child, vertex = vertex, parent[vertex]
                low[vertex] = min(low[vertex], low[child])
    return bridge


@hot
def label_blocks(forest: Forest, blocks: Ints) -> None:
    """Give each vertex but the roots the number of the block that holds the edge to its parent."""
    count = 0
    for vertex in forest.order:
        if forest.low[vertex] < forest.depth[vertex] - 1:
            blocks[vertex] = blocks[forest.parent[vertex]]
        elif forest.depth[vertex] > 1:
            blocks[vertex] = count
            count += 1


@hot
def label_sides(adjacency: Adjacency, n: int, degree: int, sides: Ints, queue: Ints) -> bool:
    """Label the vertices of a degree with ±1, neighbours differently. False if that cannot be.

    A 3-flow needs this of degree 3, as it sends the same value out along all three edges there.
    """
    first, _, ends = adjacency
    for vertex in range(n):
        sides[vertex] = 0
    for start in range(n):
        if sides[start] or first[start + 1] - first[start] != degree:
            continue
        sides[start], queue[0] = 1, start
        done, count = 0, 1
        while done < count:
            vertex = queue[done]
            done += 1
            for at in range(first[vertex], first[vertex + 1]):
                other = ends[at]
                if sides[other] == sides[vertex]:
                    return False
                if not sides[other] and first[other + 1] - first[other] == degree:
                    sides[other], queue[count] = -sides[vertex], other
                    count += 1
    return True


@hot
def orient_subgraph(adjacency: Adjacency, n: int, heads: Ints, signs: Ints, cursor: Ints) -> None:
    """Split the edges whose sign is 2 into trails, and give each ±1 by the way it is walked."""
    first, darts, ends = adjacency
    for vertex in range(n):
        cursor[vertex] = first[vertex]
    for edge in range(len(signs)):
        if signs[edge] == 2:
            signs[edge], vertex = 1, heads[edge]
            while cursor[vertex] < first[vertex + 1]:
                at = cursor[vertex]
                cursor[vertex] = at + 1
                if signs[darts[at] >> 1] == 2:
                    signs[darts[at] >> 1], vertex = 1 - 2 * (darts[at] & 1), ends[at]


@hot
def orient_rows(adjacency: Adjacency, heads: Ints, rows: Ints, cursor: Ints) -> None:
    """Run `orient_subgraph` on each row."""
    for row in range(len(rows)):
        orient_subgraph(adjacency, len(cursor), heads, rows[row], cursor)


@hot
def walk_paths(adjacency: Adjacency, is_branch: Ints, carriers: Ints, paths: Ints) -> int:
    """Walk from each branch vertex through those of degree 2 to the next, and count the paths.

    Path i starts at ``paths[2 * i]`` and ends at ``paths[2 * i + 1]``. Each edge's carrier, which
    must start as −1, becomes twice the number of its path, plus 1 if it is walked backwards.
    """
    first, darts, ends = adjacency
    count = 0
    for start in range(len(is_branch)):
        for at in range(first[start], first[start + 1]):
            if is_branch[start] and carriers[darts[at] >> 1] < 0:
                while True:
                    dart, vertex = darts[at], ends[at]
                    carriers[dart >> 1] = 2 * count + (dart & 1)
                    if is_branch[vertex]:
                        break
                    at = first[vertex] + (darts[first[vertex]] == dart ^ 1)
                paths[2 * count], paths[2 * count + 1] = start, vertex
                count += 1
    return count

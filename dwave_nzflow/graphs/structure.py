"""What the shape of a graph says about its flows, in near-linear time and without recursion."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ..arguments import Ratio
from ..compiled import run
from ..errors import NoFlowError
from .adjacency import Forest, Ints, grow_forest, integers, label_blocks, label_sides, walk_paths
from .batch import Batch
from .indexed import Edge, IndexedGraph

__all__ = [
    "ODD_CYCLE_REASON",
    "Blocks",
    "all_bridges",
    "banded_order",
    "bridge_reason",
    "check_obstructions",
    "degree_sides",
    "depth_first_forest",
    "depth_first_order",
    "find_bridge",
    "is_two_edge_connected",
    "no_flow",
    "odd_degree_reason",
    "spanning_edges",
    "split",
]

ODD_CYCLE_REASON = "its vertices of degree 3 span an odd cycle"


class Blocks(NamedTuple):
    """The blocks of a graph, with each path through vertices of degree 2 made a single edge.

    Edge e of the whole graph carries ``signs[e]`` times the value of edge ``carriers[e]`` of the
    batch. A piece is a loop, a bridge, or has minimum degree 3.
    """

    batch: Batch
    carriers: Ints
    signs: Ints

    def graphs(self) -> Iterator[IndexedGraph]:
        """Each piece in turn."""
        return map(self.batch.graph, range(len(self.batch.orders)))


def no_flow(k: Ratio, reason: str) -> NoFlowError:
    """The error for a proof."""
    return NoFlowError(f"the graph has no nowhere-zero {k}-flow: {reason}")


def bridge_reason(edge: Edge) -> str:
    """Why there is no flow at any k."""
    return f"edge {edge!r} is a bridge"


def odd_degree_reason(node: Hashable) -> str:
    """Why there is no 2-flow."""
    return f"node {node!r} has odd degree"


def check_obstructions(graph: IndexedGraph, k: Ratio) -> None:
    """Raise NoFlowError if one of the linear-time arguments rules out a k-flow."""
    if (bridge := find_bridge(graph)) is not None:
        raise no_flow(k, bridge_reason(bridge))
    if k == 2 and len(odd := np.flatnonzero(graph.degrees % 2)):
        raise no_flow(k, odd_degree_reason(graph.nodes[odd[0]]))
    if k == 3 and degree_sides(graph, 3) is None:
        raise no_flow(k, ODD_CYCLE_REASON)


def degree_sides(graph: IndexedGraph, degree: int) -> Ints | None:
    """±1 for the vertices of a degree, neighbours differently, and 0 for the others; or None."""
    sides, queue = integers(graph.n), integers(graph.n)
    arguments = graph.adjacency, graph.n, degree, sides, queue
    return sides if run(label_sides, *arguments, steps=graph.n + 2 * graph.m) else None


def find_bridge(graph: IndexedGraph) -> Edge | None:
    """The caller's name for some bridge, or None."""
    _, bridge = depth_first_forest(graph)
    return graph.edges[bridge] if bridge >= 0 else None


def all_bridges(graph: IndexedGraph) -> Ints:
    """The numbers of the edges that are bridges."""
    blocks = _blocks(graph)
    return np.flatnonzero((np.bincount(blocks)[blocks] == 1) & (graph.tails != graph.heads))


def depth_first_order(graph: IndexedGraph) -> Ints:
    """The vertices, as a depth-first search meets them."""
    return depth_first_forest(graph)[0].order


def banded_order(graph: IndexedGraph) -> list[int]:
    """The vertices in reverse Cuthill–McKee order, in which few edges leave each stretch."""
    first, _, ends = graph.adjacency
    size = first[graph.n]
    matrix = scipy.sparse.csr_array((np.ones(size), ends[:size], first[:-1]), (graph.n, graph.n))
    return list(scipy.sparse.csgraph.reverse_cuthill_mckee(matrix, True).tolist())


def is_two_edge_connected(graph: IndexedGraph) -> bool:
    """Whether the graph is connected and has no bridge."""
    forest, bridge = depth_first_forest(graph)
    return bridge < 0 and np.count_nonzero(forest.depth == 1) == 1


def spanning_edges(graph: IndexedGraph) -> NDArray[np.bool_]:
    """Mark under 2n edges that have the graph's components and no new bridge.

    They are a depth-first forest, and from each vertex the back edge that reaches highest, if that
    is the highest from its subtree.
    """
    forest, _ = depth_first_forest(graph)
    marks = np.zeros(graph.m, bool)
    marks[forest.entry[forest.entry >= 0]] = True
    ends = np.array([graph.tails, graph.heads])
    depths = forest.depth[ends]
    lower = np.where(depths[0] > depths[1], *ends)
    highest = np.flatnonzero(~marks & (depths.min(axis=0) == forest.low[lower]))
    marks[highest[np.unique(lower[highest], return_index=True)[1]]] = True
    return marks


def split(graph: IndexedGraph) -> Blocks:
    """Split a graph into pieces whose flows are independent and make up its own."""
    # Pull the blocks apart. Each gets its own copy of its vertices, and these are consecutive.
    copies = _blocks(graph) * graph.n + np.array([graph.tails, graph.heads])
    names, ends = np.unique(copies, return_inverse=True)
    apart, blocks = IndexedGraph.from_arrays(len(names), *ends), names // max(graph.n, 1)
    # A cycle or a loop has no vertex of degree above 2, so its first one must serve.
    is_branch = (apart.degrees != 2).astype(np.int64)
    firsts = np.flatnonzero(np.diff(blocks, prepend=-1))
    is_branch[firsts[np.bincount(blocks, is_branch) == 0]] = 1

    carriers, paths = np.full(graph.m, -1), integers(2 * graph.m)
    count = run(walk_paths, apart.adjacency, is_branch, carriers, paths, steps=4 * graph.m)
    loops = np.flatnonzero(carriers < 0)  # their blocks come last
    carriers[loops] = 2 * (count + np.arange(len(loops)))
    tails, heads = (np.append(paths[end : 2 * count : 2], apart.tails[loops]) for end in (0, 1))

    earlier = np.cumsum(is_branch) - is_branch
    numbers = earlier - earlier[firsts][blocks]
    orders = np.add.reduceat(is_branch, firsts)
    starts = np.searchsorted(blocks[tails], np.arange(len(firsts) + 1))
    batch = Batch(orders, starts, numbers[tails], numbers[heads])
    return Blocks(batch, carriers >> 1, 1 - 2 * (carriers & 1))


def _blocks(graph: IndexedGraph) -> Ints:
    """The block of each edge, numbered from 0. Each loop is a block, and those come last."""
    forest, _ = depth_first_forest(graph)
    above = np.full(graph.n, -1)
    run(label_blocks, forest, above, steps=graph.n)
    is_tail_lower = forest.depth[graph.tails] > forest.depth[graph.heads]
    blocks = above[np.where(is_tail_lower, graph.tails, graph.heads)]
    loops = np.flatnonzero(graph.tails == graph.heads)
    blocks[loops] = above.max(initial=-1) + 1 + np.arange(len(loops))
    return blocks


def depth_first_forest(graph: IndexedGraph) -> tuple[Forest, int]:
    """Return a depth-first forest, and the first bridge that its search met, or −1."""
    forest = Forest.room(graph.n)
    return forest, run(grow_forest, graph.adjacency, graph.n, forest, steps=4 * graph.m + graph.n)

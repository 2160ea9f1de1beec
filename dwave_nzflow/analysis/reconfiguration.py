"""Moving from flow to flow, one cycle at a time (Esperet et al., arXiv:2512.17342)."""

import itertools
from collections.abc import Iterator, Mapping
from typing import TypeAlias

import networkx as nx
import numpy as np

from ..arguments import check_k
from ..errors import TooLargeError
from ..exact.search.enumeration import enumerate_flows
from ..graphs.flows import Flow, flow_dict, flow_values
from ..graphs.indexed import Edge, IndexedGraph, Ints, index_graph

__all__ = ["reconfiguration_graph", "reconfiguration_sequence"]

MAX_FLOWS = 50_000
MAX_ADJACENCIES = 2_000_000
#: The limit on cycles × (k − 1) × edges.
MAX_MOVE_ENTRIES = 5_000_000
_NOT_CIRCULAR = "reconfiguring circular flows is not implemented"

_Values: TypeAlias = tuple[int, ...]


def reconfiguration_graph(G: nx.Graph, k: int) -> nx.Graph:
    """Build the graph whose nodes are the k-flows, adjacent when they differ on just one cycle.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. A loop is a cycle, and so are two parallel edges.
    k : int
        The modulus, at least 2. Reconfiguring circular flows is not implemented.

    Returns
    -------
    networkx.Graph
        Each node is the tuple of a flow's values, in the order of ``G.edges``. Its attribute
        ``"flow"`` is the same flow as a dict.

    Raises
    ------
    TooLargeError
        If there are more than 50,000 flows or 2 million adjacent pairs, or if the product
        cycles × (k − 1) × edges is more than 5 million.

    Examples
    --------
    >>> R = reconfiguration_graph(nx.petersen_graph(), 5)
    >>> len(R), R.number_of_edges(), nx.is_connected(R)
    (240, 600, True)
    """
    graph, k = index_graph(G), check_k(k, _NOT_CIRCULAR)
    most = min(MAX_FLOWS, 10 * MAX_MOVE_ENTRIES // (graph.m + 1))
    flows = list(itertools.islice(enumerate_flows(graph, k), most + 1))
    if len(flows) > most:
        raise _too_large(f"the graph has more than {most:,} flows")
    R = nx.Graph()
    R.add_nodes_from((flow, {"flow": dict(zip(graph.edges, flow, strict=True))}) for flow in flows)
    if len(flows) > 1:
        moves = _Moves(graph, k)
        degrees = itertools.accumulate(len(moves.allowed(flow)) for flow in flows)
        if any(total > 2 * MAX_ADJACENCIES for total in degrees):
            raise _too_large(f"more than {MAX_ADJACENCIES:,} pairs of flows are adjacent")
        shared = {flow: flow for flow in flows}  # one tuple a node, however many edges it has
        R.add_edges_from((f, shared[g]) for f in flows for g in moves.neighbours(f) if f < g)
    return R


def reconfiguration_sequence(
    G: nx.Graph, k: int, source: Mapping[Edge, int], target: Mapping[Edge, int]
) -> list[Flow]:
    """Find a shortest sequence of flows from one to another, changing one cycle at each step.

    The search works from both ends, so it serves graphs whose `reconfiguration_graph` is too large.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. A loop is a cycle, and so are two parallel edges.
    k : int
        The modulus, at least 2. Reconfiguring circular flows is not implemented.
    source, target : dict
        Two nowhere-zero k-flows of `G`.

    Returns
    -------
    list of dict
        The flows in order, from `source` to `target`.

    Raises
    ------
    networkx.NetworkXNoPath
        If it is proved that there is no such sequence.
    TooLargeError
        If the search meets more than 500,000 flows, or the graph has too many cycles.

    Examples
    --------
    >>> G = nx.petersen_graph()
    >>> first, *_, last = nzf.all_flows(G, 5)
    >>> steps = reconfiguration_sequence(G, 5, first, last)
    >>> steps[0] == first and steps[-1] == last
    True
    """
    graph, k = index_graph(G), check_k(k, _NOT_CIRCULAR)
    ends = [tuple(flow_values(graph, k, flow).tolist()) for flow in (source, target)]
    trees: list[dict[_Values, _Values | None]] = [{end: None} for end in ends]
    meeting = ends[0] if ends[0] == ends[1] else _meet(_Moves(graph, k), trees)
    back, forth = (list(_to_root(tree, meeting)) for tree in trees)
    return [flow_dict(graph, np.array(values)) for values in back[::-1] + forth[1:]]


class _Moves:
    """Every way to send a non-zero amount round one cycle."""

    def __init__(self, graph: IndexedGraph, k: int) -> None:
        most = MAX_MOVE_ENTRIES // ((k - 1) * graph.m)
        cycles = list(itertools.islice(_cycles(graph), most + 1))
        if len(cycles) > most:
            raise _too_large(f"the graph has more than {most:,} cycles")
        self.k = k
        self.moves = (np.arange(1, k)[:, None, None] * np.array(cycles) % k).reshape(-1, graph.m)
        #: [edge, move]: the value that the move would turn into zero
        self._fatal = np.ascontiguousarray(-self.moves.T % k, np.min_scalar_type(k))

    def allowed(self, flow: _Values) -> Ints:
        """The moves that leave no edge at zero."""
        values = np.array(flow, self._fatal.dtype)
        return np.flatnonzero((self._fatal != values[:, None]).all(axis=0))

    def neighbours(self, flow: _Values) -> Iterator[_Values]:
        return map(tuple, ((self.moves[self.allowed(flow)] + flow) % self.k).tolist())


def _cycles(graph: IndexedGraph) -> Iterator[Ints]:
    """Each cycle once, as ±1 on its edges."""
    subdivided = nx.Graph()  # vertex n + e is the middle of edge e
    for edge, (tail, head) in enumerate(graph.pairs):
        if tail == head:
            yield np.eye(1, graph.m, edge, np.int64)[0]
        else:
            nx.add_path(subdivided, [tail, graph.n + edge, head])
    for walk in nx.simple_cycles(subdivided):
        signs = np.zeros(graph.m, np.int64)
        for before, vertex in nx.utils.pairwise(walk, cyclic=True):
            if (edge := vertex - graph.n) >= 0:
                signs[edge] = 1 if graph.pairs[edge][0] == before else -1
        yield signs


def _meet(moves: _Moves, trees: list[dict[_Values, _Values | None]]) -> _Values:
    """Grow two search trees by whole levels, the narrower first, until they touch."""
    fronts = [list(tree) for tree in trees]
    while all(fronts):
        side = len(fronts[1]) < len(fronts[0])
        tree, front, fronts[side] = trees[side], fronts[side], []
        for flow in front:
            for neighbour in moves.neighbours(flow):
                if neighbour not in tree:
                    tree[neighbour] = flow
                    fronts[side].append(neighbour)
                    if neighbour in trees[not side]:
                        return neighbour
            if sum(map(len, trees)) > 10 * MAX_FLOWS:
                raise _too_large(f"the search met more than {10 * MAX_FLOWS:,} flows")
    raise nx.NetworkXNoPath("no sequence of changes on single cycles joins these two flows")


def _to_root(tree: Mapping[_Values, _Values | None], flow: _Values | None) -> Iterator[_Values]:
    while flow is not None:
        yield flow
        flow = tree[flow]


def _too_large(cause: str) -> TooLargeError:
    return TooLargeError(f"{cause}, which is past the limit for reconfiguration")

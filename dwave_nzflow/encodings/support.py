"""Flows that may have zeros. Each zero costs A, so the ground energy is A times the resistance."""

import numpy as np

from ..arguments import Ratio
from ..exact.support.resistance import resistance_guess
from ..graphs.flows import balanced_orientation
from ..graphs.indexed import IndexedGraph, Ints
from ..graphs.structure import all_bridges
from .base import Betas, Bits, Encoding, Floats, Gadget, binary, square, unary
from .gaussian import Gaussian
from .klein import Klein
from .rewriting import RewrittenGraph
from .staircase import Staircase

__all__ = ["GaussianWithZero", "KleinSupport", "Support", "support_encoding"]

#: By this much a vertex weighs more than it must, so that every ground state is a flow.
_MARGIN = 1 / 8


class Support(Encoding):
    """The edge penalty is at least 1 on a zero, and an edge can take any other value for free."""

    name = "support"
    circular = False
    allows_zeros = True
    # Cold from the start: a zero can only move while there is a defect to pass through it.
    betas = Betas(hot=3.5, cold=3.0)

    def rewritten(self, graph: IndexedGraph) -> RewrittenGraph:
        """A bridge is zero whatever its bits say. As a loop, it takes no part in conservation."""
        heads, signs, bridges = graph.heads.copy(), np.ones(graph.m, np.int64), all_bridges(graph)
        heads[bridges], signs[bridges] = graph.tails[bridges], 0
        return RewrittenGraph(IndexedGraph.from_arrays(graph.n, graph.tails, heads), signs)

    def vertex_weight(self, graph: IndexedGraph, edge_weight: float, has_root: bool) -> float:
        """The zeros must weigh less than a pair of defects, of which a root would hide one."""
        zeros = resistance_guess(self.rewritten(graph).graph, self.p)
        return edge_weight * (max(1, zeros if has_root else zeros / 2) + _MARGIN)


class KleinSupport(Support, Klein):
    """`Klein`, with enough auxiliary bits for a coordinate to be absent from a vertex."""

    def _fewest_pairs(self, degree: int) -> int:
        return 0


class GaussianWithZero(Gaussian):
    """`Gaussian`, with a third bit that adds 2 to z. A zero is z = 3 + i."""

    @property
    def width(self) -> int:
        return 3

    def _reach(self, degree: int) -> int:
        """It allows for half of the edges, rounded up, to be zeros that point the same way."""
        return (3 * degree + 2 * -(-degree // 2)) // 5

    def _points(self, vertex: Gadget) -> Floats:
        return np.stack([vertex.s[:, 0] + 2 * vertex.x[:, 2], vertex.s[:, 1]], axis=1)

    def write(self, graph: IndexedGraph, flows: Ints) -> Bits:
        return binary(np.where(flows, 3 * (flows - 2) % 5, 7), 3)

    def read(self, graph: IndexedGraph, x: Bits) -> Ints:
        return super().read(graph, _absorbed(x))

    def witness(self, sigma: Ints, x: Bits) -> Bits:
        return super().witness(sigma, _absorbed(x))


class GaussianSupport(Support, GaussianWithZero):
    """The third bit costs 1."""

    betas = Gaussian.betas

    def rewritten(self, graph: IndexedGraph) -> RewrittenGraph:
        """Turn the edges along trails, so that the zeros at a vertex never all point one way."""
        unbridged = super().rewritten(graph)
        graph, turns = unbridged.graph, balanced_orientation(unbridged.graph)
        ends = np.where(turns > 0, [graph.tails, graph.heads], [graph.heads, graph.tails])
        return unbridged.then(RewrittenGraph(IndexedGraph.from_arrays(graph.n, *ends), turns))

    def edge_penalty(self, edge: Gadget) -> Floats:
        return square(edge.x[0, 2])


def _absorbed(x: Bits) -> Bits:
    """Two "bits" with the same z, of which the first may be 2."""
    return np.stack([x[..., 0] + x[..., 2], x[..., 1]], axis=-1)


class UnarySupport(Support, Staircase):
    """An edge has k − 1 bits, which add up to its residue. It costs 1 if the first is off."""

    @property
    def width(self) -> int:
        return self.p - 1

    @property
    def has_edge_penalty(self) -> bool:
        return True

    def largest_quotient(self, degree: int) -> int:
        """The net outflow ranges over no more than this many whole steps of k."""
        return degree * self.width // self.p

    def _centre(self, sigma: Ints) -> int:
        entering = int((sigma < 0).sum())
        steps = self.largest_quotient(len(sigma)) - 2 * self.largest_quotient(entering)
        return self.p * steps - self.width * int(sigma.sum())

    def edge_penalty(self, edge: Gadget) -> Floats:
        return square(edge.one - edge.x[0, 0])

    def write(self, graph: IndexedGraph, flows: Ints) -> Bits:
        return unary(flows, self.width)

    def read(self, graph: IndexedGraph, x: Bits) -> Ints:
        return np.asarray(x.sum(axis=-1))


def support_encoding(k: Ratio) -> type[Support]:
    """The most compact of these that serves k."""
    return KleinSupport if k == 4 else GaussianSupport if k == 5 else UnarySupport

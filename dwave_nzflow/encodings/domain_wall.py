"""Residues in unary, centred so that reversing an edge negates its spins."""

import numpy as np

from .. import fitted
from ..graphs.indexed import IndexedGraph, Ints
from .base import Bits, Encoding, Floats, Gadget, one_wall, square, unary

__all__ = ["DomainWall", "Unary"]


class Unary(Encoding):
    """p − 2q spins on each edge, with 2·value − p = Σs.

    With S = Σσ·Σs, flow is conserved at a vertex when S = p·w for a w of the degree's parity.
    """

    circular = True

    @property
    def width(self) -> int:
        return self.p - 2 * self.q

    def largest_quotient(self, degree: int) -> int:
        """The largest such w that the edges can reach, or 1 if the degree is odd and none is."""
        reach = degree * self.width // self.p
        return abs(reach - (degree - reach) % 2)

    def write(self, graph: IndexedGraph, flows: Ints) -> Bits:
        return unary(flows - self.q, self.width)

    def read(self, graph: IndexedGraph, x: Bits) -> Ints:
        return np.asarray(x.sum(axis=-1) + self.q)


class DomainWall(Unary):
    """A vertex costs (S + p·w)² / 4, where w is a sum of spins. An edge's up spins come first."""

    name = "domain_wall"

    @property
    def sweep_fraction(self) -> float:
        return fitted.SHORT_SWEEP_FRACTION if self.k == 3 else 1.0

    def num_auxiliaries(self, degree: int) -> int:
        return 0 if self.k == degree == 3 else self.largest_quotient(degree)

    def edge_penalty(self, edge: Gadget) -> Floats:
        return one_wall(edge)

    def vertex_penalty(self, vertex: Gadget) -> Floats:
        S = vertex.sigma @ vertex.s.sum(axis=1)
        if self.k == len(vertex.sigma) == 3:  # a ferromagnet: the three σ·s are equal
            return (square(3 * vertex.one) - square(S)) / 8
        return square(S + self.p * vertex.t.sum(axis=0)) / 4

    def witness(self, sigma: Ints, x: Bits) -> Bits:
        count = self.num_auxiliaries(len(sigma))
        w = -((2 * x - 1).sum(axis=-1) @ sigma) // self.p
        return unary((count + w) // 2, count)

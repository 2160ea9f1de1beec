"""Integer flows, conserved exactly and so with no quotient: the paper's proposed H_int,k."""

import numpy as np

from .. import fitted
from ..graphs.flows import lift
from ..graphs.indexed import IndexedGraph, Ints
from .base import Bits, Encoding, Floats, Gadget, one_wall, square, unary

__all__ = ["Signed"]


class Signed(Encoding):
    """2(p − 2q) + 1 spins with one wall on each edge, and (Σσ·value)² at each vertex.

    Each step of the wall adds 1 to the value, but for the middle one, which goes from −q to q.
    """

    name = "signed"
    circular = True

    @property
    def sweep_fraction(self) -> float:
        return fitted.SHORT_SWEEP_FRACTION if self.q == 1 else 1.0

    @property
    def width(self) -> int:
        return 2 * (self.p - 2 * self.q) + 1

    @property
    def _steps(self) -> Ints:
        return np.where(np.arange(self.width) == self.width // 2, 2 * self.q, 1)

    def num_auxiliaries(self, degree: int) -> int:
        return 0

    def edge_penalty(self, edge: Gadget) -> Floats:
        return one_wall(edge)

    def vertex_penalty(self, vertex: Gadget) -> Floats:
        return square(vertex.sigma @ (self._steps @ vertex.s) / 2)

    def write(self, graph: IndexedGraph, flows: Ints) -> Bits:
        values = np.array([lift(graph, self.k, flow) for flow in flows], np.int64)
        skipped = (values > 0) * (2 * self.q - 1)
        return unary(values + self.p - self.q - skipped, self.width)

    def read(self, graph: IndexedGraph, x: Bits) -> Ints:
        return np.asarray((x @ self._steps + self.q) % self.p)

    def witness(self, sigma: Ints, x: Bits) -> Bits:
        return np.zeros((len(x), 0), np.int8)

"""4-flows over Z₂ × Z₂: two even subgraphs that together cover every edge."""

import numpy as np

from .. import fitted
from ..graphs.flows import klein_to_residues, residues_to_klein
from ..graphs.indexed import IndexedGraph, Ints
from .base import Betas, Bits, Encoding, Floats, Gadget, binary, product, square, unary

__all__ = ["Klein"]


class Klein(Encoding):
    """An edge is two bits, not both 0. Each coordinate must be even at every vertex."""

    name = "klein"
    only_k = 4
    betas = Betas(hot=2.0, cold=3.0)

    @property
    def sweep_fraction(self) -> float:
        return fitted.SHORT_SWEEP_FRACTION

    @property
    def width(self) -> int:
        return 2

    def _fewest_pairs(self, degree: int) -> int:
        """At an odd degree neither coordinate can be absent, for the other would be odd."""
        return degree % 2

    def num_auxiliaries(self, degree: int) -> int:
        return 0 if degree <= 2 else 2 * (degree // 2 - self._fewest_pairs(degree))

    def edge_penalty(self, edge: Gadget) -> Floats:
        return product(*(edge.one - edge.x[0]))

    def vertex_penalty(self, vertex: Gadget) -> Floats:
        degree = len(vertex.sigma)
        if degree == 2:  # the two edges are equal
            return square(vertex.x[0] - vertex.x[1])
        w = np.stack([part.sum(axis=0) for part in np.split(vertex.p, 2)])
        w += self._fewest_pairs(degree) * vertex.one
        return square(vertex.x.sum(axis=0) - 2 * w)

    def write(self, graph: IndexedGraph, flows: Ints) -> Bits:
        return binary(residues_to_klein(graph, flows), 2)

    def read(self, graph: IndexedGraph, x: Bits) -> Ints:
        return klein_to_residues(graph, x @ np.array([1, 2]))

    def magnetization(self, x: Bits) -> Floats:
        return np.asarray(x[..., 0] - x[..., 1], float)

    def witness(self, sigma: Ints, x: Bits) -> Bits:
        count, fewest = self.num_auxiliaries(len(sigma)) // 2, self._fewest_pairs(len(sigma))
        return np.hstack([unary(part // 2 - fewest, count) for part in x.sum(axis=1).T])

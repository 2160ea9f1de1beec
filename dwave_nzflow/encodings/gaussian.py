"""Z₅ as the Gaussian integers modulo 2 − i, whose non-zero classes are ±1 ± i."""

import numpy as np

from ..graphs.indexed import IndexedGraph, Ints
from .base import Betas, Bits, Encoding, Floats, Gadget, binary, square, unary

__all__ = ["Gaussian"]


class Gaussian(Encoding):
    """An edge is two free spins, z = s₀ + i·s₁. A vertex costs ``|Σσ·z − (2 − i)·w|² / 4``."""

    name = "gaussian"
    only_k = 5
    betas = Betas(hot=2.5, cold=1.5)

    @property
    def width(self) -> int:
        return 2

    def _reach(self, degree: int) -> int:
        """The largest size of a part of w = Σσ·z / (2 − i)."""
        return 3 * degree // 5

    def num_auxiliaries(self, degree: int) -> int:
        reach = self._reach(degree)
        return 2 * abs(reach - (degree - reach) % 2)  # each part has the degree's parity

    def _points(self, vertex: Gadget) -> Floats:
        """The two parts of each edge's z."""
        return vertex.s

    def vertex_penalty(self, vertex: Gadget) -> Floats:
        z0, z1 = np.tensordot(vertex.sigma, self._points(vertex), 1)
        w0, w1 = (part.sum(axis=0) for part in np.split(vertex.t, 2))
        return (square(z0 - 2 * w0 - w1) + square(z1 + w0 - 2 * w1)) / 4

    def write(self, graph: IndexedGraph, flows: Ints) -> Bits:
        # value = s₀ + 2·s₁ mod 5 = 2 + 2·(x₀ + 2·x₁), and 3 is the inverse of 2.
        return binary(3 * (flows - 2) % 5, 2)

    def read(self, graph: IndexedGraph, x: Bits) -> Ints:
        return np.asarray((2 * x - 1) @ np.array([1, 2]) % 5)

    def witness(self, sigma: Ints, x: Bits) -> Bits:
        count = self.num_auxiliaries(len(sigma)) // 2
        z0, z1 = (sigma @ (2 * x - 1)).T
        w = (2 * z0 - z1) // 5, (z0 + 2 * z1) // 5
        return np.hstack([unary((count + part) // 2, count) for part in w])

"""The published Hamiltonian H_mod,k: one-hot residues and a binary quotient.

Lotfi, Carter, Meysami, Ha, Nketia, Shirtliffe and Rayan, *A QUBO Formulation for Nowhere-Zero
k-Flows*, Definition "Modular flow Hamiltonian".
"""

import numpy as np

from ..graphs.indexed import IndexedGraph, Ints
from .base import Bits, Encoding, Floats, Gadget, binary, square

__all__ = ["Modular"]


class Modular(Encoding):
    """A·Σₑ (Σₐ xₑₐ − 1)² + B·Σᵥ (Rᵥ − k·Mᵥ)², over every vertex but the root."""

    name = "modular"
    rooted = True
    betas = None  # its coefficients span too wide a range for a linear schedule

    @property
    def width(self) -> int:
        return self.p - 1

    def _bound(self, degree: int) -> int:
        """The paper's Uᵥ, which is also −Lᵥ."""
        return (self.p - 1) * degree // self.p

    def num_auxiliaries(self, degree: int) -> int:
        return (2 * self._bound(degree)).bit_length()

    def edge_penalty(self, edge: Gadget) -> Floats:
        return square(edge.x[0].sum(axis=0) - edge.one)

    def vertex_penalty(self, vertex: Gadget) -> Floats:
        R = vertex.sigma @ (np.arange(1, self.p) @ vertex.x)
        M = 2 ** np.arange(len(vertex.p)) @ vertex.p - self._bound(len(vertex.sigma)) * vertex.one
        return square(R - self.p * M)

    def write(self, graph: IndexedGraph, flows: Ints) -> Bits:
        return np.asarray(flows[..., None] == np.arange(1, self.p), np.int8)

    def read(self, graph: IndexedGraph, x: Bits) -> Ints:
        return np.where(x.sum(axis=-1) == 1, x @ np.arange(1, self.p), 0)

    def magnetization(self, x: Bits) -> None:
        return None

    def witness(self, sigma: Ints, x: Bits) -> Bits:
        level = x @ np.arange(1, self.p) @ sigma // self.p + self._bound(len(sigma))
        return binary(level, self.num_auxiliaries(len(sigma)))

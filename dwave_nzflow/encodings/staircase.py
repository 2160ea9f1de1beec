"""Unary residues, with a vertex gadget that puts no barrier in the way of a moving defect."""

import numpy as np

from ..graphs.indexed import Ints
from .base import Betas, Bits, Floats, Gadget, one_wall, product, square
from .domain_wall import Unary

__all__ = ["Staircase"]

#: The cost of being two or more units from conservation. Below 2, defects attract and so meet;
#: nearer 1, dense graphs fail on neal's own schedule. See benchmarks/gadgets.py.
PLATEAU = 13 / 8
#: At a fraction, what each unit after the first adds to the cost, up to the plateau.
CIRCULAR_SLOPE = 1 / 8


class Staircase(Unary):
    """A vertex costs (S² + (p·W)² − Σ δ·t·(S − θ)) / 4.

    There is one auxiliary spin t for each value θ of S between −p·W and p·W that breaks
    conservation. It follows the sign of S − θ, and is free to flip when S = θ, so S moves from
    one multiple of p to the next without ever paying more than `_cost`. The weights δ bend the
    parabola S² down to that cost.
    """

    name = "staircase"
    betas = Betas(hot=3.0, cold=5.5)

    def num_auxiliaries(self, degree: int) -> int:
        return (self.p - 1) * self.largest_quotient(degree)

    @property
    def has_edge_penalty(self) -> bool:
        # Without a wall, middle values have far more states than the extreme ones, which a
        # circular flow needs all along its tightest cuts.
        return self.q > 1

    def edge_penalty(self, edge: Gadget) -> Floats:
        return one_wall(edge) if self.has_edge_penalty else super().edge_penalty(edge)

    def _cost(self, steps: Ints) -> Floats:
        """The energy `steps` units away from a conserved state: 0, 1, then up to `PLATEAU`."""
        units = np.minimum(steps % self.p, -steps % self.p)
        slope = CIRCULAR_SLOPE if self.q > 1 else 1
        return np.where(units, np.minimum(1 + slope * (units - 1), PLATEAU), 0)

    def _stairs(self, degree: int) -> tuple[Ints, Floats]:
        """θ and δ for each auxiliary spin."""
        top = self.p * self.largest_quotient(degree)
        steps = np.flatnonzero(np.arange(top) % self.p)
        bend = self._cost(steps - 1) - 2 * self._cost(steps) + self._cost(steps + 1)
        return 2 * steps - top, 2 - bend

    def _centre(self, sigma: Ints) -> int:
        """The value of Σσ·Σs from which S is measured."""
        return 0

    def vertex_penalty(self, vertex: Gadget) -> Floats:
        degree = len(vertex.sigma)
        theta, delta = self._stairs(degree)
        S = vertex.sigma @ vertex.s.sum(axis=1) - self._centre(vertex.sigma) * vertex.one
        top = self.p * self.largest_quotient(degree) * vertex.one
        stairs = product(delta @ vertex.t, S) - product((delta * theta) @ vertex.t, vertex.one)
        return (square(S) + square(top) - stairs) / 4

    def witness(self, sigma: Ints, x: Bits) -> Bits:
        theta, _ = self._stairs(len(sigma))
        S = (2 * x - 1).sum(axis=-1) @ sigma - self._centre(sigma)
        return np.asarray(S[:, None] > theta, np.int8)

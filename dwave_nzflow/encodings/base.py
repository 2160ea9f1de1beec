"""What an encoding is, and the small algebra in which its penalties are written.

A *form* is an affine function of the bits of one gadget, held as a vector: the constant, then a
coefficient for each bit. Forms add and scale as arrays do, and `product` turns two into a penalty.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio
from ..graphs.indexed import IndexedGraph, Ints
from .rewriting import RewrittenGraph

__all__ = [
    "Betas",
    "Bits",
    "Encoding",
    "Floats",
    "Gadget",
    "binary",
    "one_wall",
    "product",
    "square",
    "unary",
]

Bits: TypeAlias = NDArray[np.int8]
Floats: TypeAlias = NDArray[np.float64]

Canvas = RewrittenGraph  # the pickles of release 0.3 look for that class under this name


class Betas(NamedTuple):
    """The inverse temperatures between which a model with a gap of 1 is best annealed.

    An anneal starts at `hot`. It ends at `cold` plus the logarithm of the number of vertices,
    because a larger graph has more places for a defect to appear.
    """

    hot: float
    cold: float


class Gadget(NamedTuple):
    """The forms that a penalty may use: those of one edge, or of one vertex and its edges."""

    one: Floats  #: the constant 1
    x: Floats  #: x[e, j] is bit j of the gadget's edge e
    p: Floats  #: p[j] is the vertex's auxiliary bit j
    sigma: Ints  #: sigma[e] is +1 if edge e leaves the vertex, −1 if it enters

    @property
    def s(self) -> Floats:
        """The edge bits as spins."""
        return 2 * self.x - self.one

    @property
    def t(self) -> Floats:
        """The auxiliary bits as spins."""
        return 2 * self.p - self.one


def product(first: Floats, second: Floats) -> Floats:
    """The product of two forms; given two stacks of forms, the sum of their products."""
    return np.atleast_2d(first).T @ np.atleast_2d(second)


def square(form: Floats) -> Floats:
    """The square of a form; given a stack of forms, the sum of their squares."""
    return product(form, form)


def one_wall(edge: Gadget) -> Floats:
    """A penalty of 4 for each on bit that follows an off bit. A weaker one anneals badly."""
    return product(edge.one + edge.s[0, 1:], edge.one - edge.s[0, :-1])


def binary(numbers: Ints, width: int) -> Bits:
    """Each number's binary digits, lowest first, along a new last axis."""
    return (numbers[..., None] >> np.arange(width) & 1).astype(np.int8)


def unary(counts: Ints, width: int) -> Bits:
    """Each count as that many ones, then zeros, along a new last axis."""
    return (np.arange(width) < counts[..., None]).astype(np.int8)


class Encoding(ABC):
    """A way to write the k-flows of a graph as the zero-energy states of a QUBO.

    The model is A·Σ `edge_penalty` + B·Σ `vertex_penalty`. A penalty is never negative, and is at
    least 1 unless it is 0. Its coefficients are dyadic, so that floats hold them exactly.
    """

    name: ClassVar[str]
    #: The one k that the encoding serves, if it does not serve every integer.
    only_k: ClassVar[int | None] = None
    #: Whether it also serves fractions.
    circular: ClassVar[bool] = False
    #: Whether the last node goes unconstrained when the caller names no root.
    rooted: ClassVar[bool] = False
    #: Whether a flow with zeros is a state too, at a cost.
    allows_zeros: ClassVar[bool] = False
    #: The annealing schedule that suits it, or None to leave that to the sampler.
    betas: ClassVar[Betas | None] = Betas(hot=0.5, cold=3.0)
    #: So many of an edge's last bits exist only on the inner edges of a tree, and are else 0.
    inner_only: ClassVar[int] = 0

    def __init__(self, k: Ratio) -> None:
        #: With k = p/q, an edge carries a value in q…p−q, and conservation is mod p.
        self.k, self.p, self.q = k, k.numerator, k.denominator

    @classmethod
    def serves(cls, k: Ratio) -> bool:
        """Whether the encoding can write k-flows."""
        return cls.only_k in (None, k) and (cls.circular or k.denominator == 1)

    @property
    @abstractmethod
    def width(self) -> int:
        """The number of bits on an edge."""

    @abstractmethod
    def num_auxiliaries(self, degree: int) -> int:
        """The number of bits on a vertex."""

    def rewritten(self, graph: IndexedGraph) -> RewrittenGraph:
        """Return the graph that the gadgets go on. By default it is the graph as it is."""
        return RewrittenGraph.of(graph)

    def at_vertex(self, degree: int, inner: int) -> "Encoding":
        """The encoding whose gadget a vertex gets, if so many of its edges are inner ones."""
        return self

    def edge_penalty(self, edge: Gadget) -> Floats:
        """A penalty that is 0 when the edge's bits stand for a value. By default they always do."""
        return square(0 * edge.one)

    @property
    def sweep_fraction(self) -> float:
        """The share of the usual sweeps that suits the encoding on a small graph."""
        return 1.0

    @property
    def has_edge_penalty(self) -> bool:
        """Whether the weight A has anything to weigh."""
        return type(self).edge_penalty is not Encoding.edge_penalty

    def vertex_weight(self, graph: IndexedGraph, edge_weight: float, has_root: bool) -> float:
        """The weight B, if the caller gives none."""
        return 1.0

    @abstractmethod
    def vertex_penalty(self, vertex: Gadget) -> Floats:
        """A penalty that the auxiliary bits can bring to 0 exactly when flow is conserved."""

    @abstractmethod
    def write(self, graph: IndexedGraph, flows: Ints) -> Bits:
        """The edge bits ``[flow, edge, bit]`` of the residues ``flows[flow, edge]``."""

    @abstractmethod
    def read(self, graph: IndexedGraph, x: Bits) -> Ints:
        """The inverse of `write`, with 0 where an edge's bits stand for no value."""

    def magnetization(self, x: Bits) -> Floats | None:
        """Return a number for each edge that is 0 on average in unbiased samples, or None.

        In most encodings it is the mean spin, because reversing every edge flips all their spins.
        """
        return np.asarray(2 * x[..., : self.width - self.inner_only].mean(axis=-1) - 1)

    @abstractmethod
    def witness(self, sigma: Ints, x: Bits) -> Bits:
        """The auxiliary bits ``[vertex, bit]`` that go with a flow's ``x[vertex, edge, bit]``."""

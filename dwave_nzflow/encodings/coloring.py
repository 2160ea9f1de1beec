"""A colouring problem as a binary quadratic model."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import dimod
import numpy as np
from numpy.typing import NDArray

from .. import fitted
from ..graphs.faces import face_sides
from ..graphs.indexed import IndexedGraph, Ints
from .base import Betas, Bits, Floats
from .colors import CODES, OneHot
from .problem import Problem, in_order, sample_bits

__all__ = ["COLORINGS", "OCEAN", "ColoringModel", "Items", "is_cubic"]

#: The name of Ocean's model: one-hot, with a clash that costs as much as a missing colour.
OCEAN = "vertex_color_qubo"
COLORINGS = (OCEAN, *CODES)


def is_cubic(graph: IndexedGraph) -> bool:
    """Whether every vertex has three edges, none of them a loop."""
    return bool((graph.degrees == 3).all()) and len(graph.links) == graph.m


class Items(NamedTuple):
    """Things to colour, and the pairs of them that must differ."""

    names: Sequence[Hashable]
    pairs: Ints
    #: Where each lies, as `Problem.sites` says it of variables.
    sites: Ints
    #: One that may be given colour 0 beforehand.
    pinned: int | None = None

    @classmethod
    def vertices(cls, graph: IndexedGraph) -> "Items":
        """The graph's own vertices."""
        return cls._at_points(graph.nodes, np.stack([graph.tails, graph.heads], axis=1))

    @classmethod
    def faces(cls, graph: IndexedGraph) -> "Items | None":
        """With the right and the left face of each edge. None if the graph is not planar."""
        sides = face_sides(graph)
        if sides is None:
            return None
        # The largest face could never change its colour, and would bar every move round it.
        lengths = np.bincount(sides.ravel(), minlength=1)
        return cls._at_points(range(len(lengths)), sides)._replace(pinned=int(lengths.argmax()))

    @classmethod
    def edges(cls, graph: IndexedGraph) -> "Items | None":
        """With three pairs for each vertex in turn. None if the graph is not cubic."""
        if not (graph.m and is_cubic(graph)):
            return None
        corners = [(at[i][0], at[i - 1][0]) for at in graph.incidence for i in range(3)]
        return cls(graph.edges, np.array(corners), np.stack([graph.tails, graph.heads], axis=1))

    @classmethod
    def _at_points(cls, names: Sequence[Hashable], pairs: Ints) -> "Items":
        return cls(names, pairs, np.arange(len(names)).repeat(2).reshape(-1, 2))


class ColoringModel(Problem):
    """The QUBO for the proper colourings of faces or edges. Make one with `coloring_model`.

    Attributes
    ----------
    bqm : dimod.BinaryQuadraticModel
        A BINARY model in which proper colourings have energy 0. Variable ``"v7_2"`` is bit 2 of
        item 7, counting both from 0. But for Ocean's model, the largest face has colour 0 and no
        variables.
    encoding : str
    colors : int
    gap : float
        No positive energy is lower than this; under "domain_wall", only up to a ratio of 1.
    """

    betas = Betas(hot=2.0, cold=3.0)

    def __init__(
        self, items: Items, colors: int, encoding: str, ratio: float = 1.0, scale: float = 1.0
    ) -> None:
        self.items, self.colors, self.encoding = items, colors, encoding
        self.order, self.code = len(items.names), CODES.get(encoding, OneHot)(colors)
        distinct = np.unique(np.sort(items.pairs, axis=1), axis=0)
        self._pairs = distinct[distinct[:, 0] != distinct[:, 1]]
        # The scale is that of a one-hot item's penalty, or else that of a clash.
        clash, invalid = (ratio, 1.0) if isinstance(self.code, OneHot) else (1.0, 1 / ratio)
        self._weights, self.gap = (scale * clash, scale * invalid), scale * min(1.0, clash)
        bits = self.code.labels(self.order, len(self._pairs))
        self.bqm = self.code.build(bits, self._pairs, self._penalties, *self._weights)
        self.bqm.offset += self._weights[0] * (len(distinct) - len(self._pairs))  # loops clash
        self._is_free = np.ones((self.order, self.code.width), bool)
        if items.pinned is not None and encoding != OCEAN:
            self._is_free[items.pinned] = False
            fixed = (bits[i] for i in np.flatnonzero(~self._is_free))
            self.bqm.fix_variables(zip(fixed, self.code.write(np.array(0)).tolist(), strict=True))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.bqm = in_order(self.bqm, self.code.labels(self.order, len(self._pairs)))

    def __repr__(self) -> str:
        size = f"{self.bqm.num_variables} variables, {self.bqm.num_interactions} couplers"
        return f"<ColoringModel {self.encoding!r}, {self.colors} colours: {size}>"

    @property
    def sweep_fraction(self) -> float:
        return fitted.SHORT_SWEEP_FRACTION

    @property
    def _penalties(self) -> Floats:
        degrees = np.bincount(self._pairs.ravel(), minlength=self.order)
        return np.asarray(1 + self.code.gain(degrees), float)

    def decode(self, sample: Mapping[str, int]) -> dict[Hashable, int] | None:
        """Read the colouring from a sample.

        Parameters
        ----------
        sample : mapping
            A bit or a spin for each variable.

        Returns
        -------
        dict or None
            The colour of each face or edge, or None unless that is a proper colouring.
        """
        samples = [[*sample.values()]], list(sample)
        colors = self.read(samples)[0].tolist()
        return dict(zip(self.items.names, colors, strict=True)) if self.solved(samples)[0] else None

    def read(self, samples: object) -> Ints:
        """The colour of each item in each sample, or −1 for none.

        :meta private:
        """
        bits = sample_bits(samples, self.bqm.variables)
        x = self.code.write(np.zeros((len(bits), self.order), np.int64))
        x[:, self._is_free] = bits
        return self.code.read(x)

    def write(self, colors: Ints) -> Bits:
        """The inverse of `read`. The colours are first turned, so that a pinned item has 0.

        :meta private:
        """
        pinned = ~self._is_free.any(axis=1)
        turned = (colors - colors[:, pinned].sum(axis=1, keepdims=True)) % self.colors
        return self.code.write(turned)[:, self._is_free]

    def defects(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        colors = self.read(samples)
        first, second = (colors[:, end] for end in self.items.pairs.T)
        return np.hstack([colors < 0, (first == second) & (first >= 0)])

    @property
    def title(self) -> str:
        """Such as "4-colouring of 12 vertices".

        :meta private:
        """
        return f"{self.colors}-colouring of {self.order} vertices"

    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        return np.asarray(~self.defects(samples).any(axis=1))

    def sites(self) -> Ints:
        return self.items.sites[np.nonzero(self._is_free)[0]]

    def with_ports(self) -> dimod.BinaryQuadraticModel | None:
        _, pairs, ends, _ = self.items
        if (ends[:, 0] == ends[:, 1]).all() or len(pairs) != len(self._pairs):
            return None
        at_head = ends[pairs, 1] == np.arange(len(pairs))[:, None] // 3
        labels = list(map(str, range(2 * self.bqm.num_variables)))
        halves = np.tile(self._penalties / 2, 2)
        return self.code.build(labels, pairs + self.order * at_head, halves, *self._weights)

"""Flows written on faces: in a planar graph, an edge carries the difference of two colours."""

from collections.abc import Iterable

import dimod
import numpy as np
from numpy.typing import NDArray

from ..graphs.faces import face_colors
from ..graphs.indexed import IndexedGraph, Ints
from .base import Bits
from .codec import FlowCodec
from .coloring import ColoringModel, Items
from .colors import OneHot

__all__ = ["FACES", "Faces"]

FACES = "faces"


class Faces(FlowCodec):
    """One-hot colours. An edge with one colour on both sides costs A, and a face without one B."""

    def __init__(
        self, graph: IndexedGraph, k: int, edge_weight: float | None, vertex_weight: float | None
    ) -> None:
        if (faces := Items.faces(graph)) is None:
            raise ValueError(f"encoding {FACES!r} needs a planar graph, and this one is not")
        A, B = self.weights = edge_weight or 1.0, vertex_weight or 1.0
        self.model = model = ColoringModel(faces, k, OneHot.name, ratio=A / B, scale=B)
        self.order, self.betas, self.gap = model.order, model.betas, model.gap
        self.sweep_fraction = model.sweep_fraction

    @property
    def variables(self) -> Iterable[str]:
        return list(self.model.bqm.variables)

    def build(self) -> dimod.BinaryQuadraticModel:
        return self.model.bqm

    def write(self, flows: Ints) -> Bits:
        return self.model.write(face_colors(self.model.items.pairs, flows))

    def read(self, samples: object) -> Ints:
        colors = self.model.read(samples)
        right, left = (colors[:, side] for side in self.model.items.pairs.T)
        return np.where((right < 0) | (left < 0), 0, (right - left) % self.model.colors)

    def defects(self, samples: object) -> NDArray[np.bool_]:
        return self.model.defects(samples)

    def sites(self) -> Ints:
        return self.model.sites()

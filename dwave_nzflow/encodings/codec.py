"""What a flow model needs from the way in which it writes flows as bits."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable

import dimod
import numpy as np
from numpy.typing import NDArray

from ..graphs.indexed import Ints
from .base import Betas, Bits, Floats
from .problem import Part

__all__ = ["FlowCodec", "WrappedCodec"]


class FlowCodec(ABC):
    """Builds the QUBO for the k-flows of one graph, and converts between its samples and flows.

    `FlowModel` passes most of these attributes and methods on, and `Problem` describes those.
    """

    order: int
    betas: Betas | None
    gap: float
    has_long_paths: bool = False
    sweep_fraction: float = 1.0
    #: The weights A and B of the penalties on edges and on vertices.
    weights: tuple[float, float]
    #: Whether there is any penalty on edges for A to weigh.
    has_edge_penalty: bool = True
    #: Whether a flow with zeros is a state too, at a cost.
    allows_zeros: bool = False

    @property
    @abstractmethod
    def variables(self) -> Iterable[str]:
        """The variables of the model, in order."""

    @abstractmethod
    def build(self) -> dimod.BinaryQuadraticModel:
        """Build the BINARY model."""

    @abstractmethod
    def write(self, flows: Ints) -> Bits:
        """Return a row of bits, in the order of the model's variables, for each row of residues."""

    @abstractmethod
    def read(self, samples: object) -> Ints:
        """Return a row of residues for each of dimod's `samples`. They need not be a flow."""

    @abstractmethod
    def defects(self, samples: object) -> NDArray[np.bool_]:
        """See `Problem.defects`."""

    @abstractmethod
    def sites(self) -> Ints:
        """See `Problem.sites`."""

    def magnetizations(self, samples: object) -> Floats | None:
        """See `Problem.magnetizations`."""
        return None

    def with_ports(self) -> dimod.BinaryQuadraticModel | None:
        """See `Problem.with_ports`."""
        return None

    def cubic_gadgets(self) -> list[Ints]:
        """See `Problem.cubic_gadgets`."""
        return []

    def collector(self) -> Callable[[object], Ints | None] | None:
        """Return a function that makes one flow of many reads, or None if each must stand alone.

        The function is given one set of samples after another. It returns a row of residues as soon
        as all of them together give a flow, and otherwise None.
        """
        return None

    def parts(self) -> list[Part]:
        """See `Problem.parts`."""
        return [Part()]

    def piece_counts(self) -> dict[str, int]:
        """See `Problem.piece_counts`."""
        return {}


class WrappedCodec(FlowCodec):
    """A codec that samples the model of an `inner` one, and makes other flows of its flows."""

    def __init__(self, inner: FlowCodec) -> None:
        self.inner = inner
        self.order, self.betas, self.gap = inner.order, inner.betas, inner.gap
        self.has_long_paths, self.sweep_fraction = inner.has_long_paths, inner.sweep_fraction
        self.weights, self.has_edge_penalty = inner.weights, inner.has_edge_penalty

    @property
    def variables(self) -> Iterable[str]:
        return self.inner.variables

    def build(self) -> dimod.BinaryQuadraticModel:
        return self.inner.build()

    def write(self, flows: Ints) -> Bits:
        raise ValueError("a model that keeps only some flows cannot encode a given one")

    def defects(self, samples: object) -> NDArray[np.bool_]:
        return self.inner.defects(samples)

    def sites(self) -> Ints:
        return self.inner.sites()

    def magnetizations(self, samples: object) -> Floats | None:
        return self.inner.magnetizations(samples)

    def with_ports(self) -> dimod.BinaryQuadraticModel | None:
        return self.inner.with_ports()

    def cubic_gadgets(self) -> list[Ints]:
        return self.inner.cubic_gadgets()

    def parts(self) -> list[Part]:
        return self.inner.parts()

    def piece_counts(self) -> dict[str, int]:
        return self.inner.piece_counts()

"""What a flow model needs from the way in which it writes flows as bits."""

from abc import ABC, abstractmethod

import dimod
import numpy as np
from numpy.typing import NDArray

from ..graphs.indexed import Ints
from .base import Betas, Bits, Floats

__all__ = ["FlowCodec"]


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

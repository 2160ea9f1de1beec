"""What a flow model needs of the way in which it writes flows as bits."""

from abc import ABC, abstractmethod

import dimod
import numpy as np
from numpy.typing import NDArray

from ..graphs.indexed import Ints
from .base import Betas, Bits, Floats

__all__ = ["Writing"]


class Writing(ABC):
    """The k-flows of one graph as the ground states of a QUBO. `Problem` describes the rest."""

    order: int
    betas: Betas | None
    gap: float
    #: The weights A and B.
    weights: tuple[float, float]
    #: Whether A has anything to weigh.
    has_edge_penalty: bool = True
    #: Whether a flow with zeros is a state too, at a cost.
    allows_zeros: bool = False
    has_rings: bool = False
    pace: float = 1.0

    @abstractmethod
    def build(self) -> dimod.BinaryQuadraticModel:
        """The BINARY model."""

    @abstractmethod
    def write(self, flows: Ints) -> Bits:
        """A row of bits for each row of residues, in the order of the model's variables."""

    @abstractmethod
    def read(self, samples: object) -> Ints:
        """A row of residues for each of dimod's `samples`. They need not be a flow."""

    @abstractmethod
    def defects(self, samples: object) -> NDArray[np.bool_]:
        """For each sample, the places that are at fault, with `order` vertices first."""

    @abstractmethod
    def sites(self) -> Ints:
        """As `Problem.sites`."""

    def leans(self, samples: object) -> Floats | None:
        """For each sample, numbers that are 0 on average if the sampler has no bias; or None."""
        return None

    def with_ports(self) -> dimod.BinaryQuadraticModel | None:
        """As `Problem.with_ports`."""
        return None

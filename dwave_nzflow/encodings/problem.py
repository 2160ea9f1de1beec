"""What sampling, embedding and comparing need to know of a model, whatever it models."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import dimod
import numpy as np
from numpy.typing import NDArray

from ..graphs.indexed import Ints
from .base import Betas, Bits

__all__ = ["ModelStats", "Problem", "as_ising", "sample_bits"]


@dataclass(frozen=True)
class ModelStats:
    """The size and the range of coefficients of a BINARY model.

    Attributes
    ----------
    variables, couplers : int
        The numbers of variables and of coupled pairs.
    density : float
        The share of pairs of variables that are coupled.
    offset : float
        The constant term.
    max_coefficient : float
        The largest linear or quadratic coefficient, in absolute value.
    dynamic_range : float
        `max_coefficient` divided by the smallest coupler, as the paper defines it.
    gap : float
        No positive energy is lower than this.
    relative_gap : float
        `gap` divided by the largest Ising coupler. This is the gap that is left on hardware
        whose couplers lie between −1 and 1.
    """

    variables: int
    couplers: int
    density: float
    offset: float
    max_coefficient: float
    dynamic_range: float
    gap: float
    relative_gap: float


class Problem(ABC):
    """A BINARY model, built on a graph, whose solutions have energy 0."""

    bqm: dimod.BinaryQuadraticModel
    encoding: str
    gap: float
    #: The number of vertices of the graph, with which annealing schedules scale.
    order: int
    #: The annealing schedule that suits the model, or None to leave that to the sampler.
    betas: Betas | None
    #: The share of the usual sweeps that suits it on a small graph.
    pace: float = 1.0

    @property
    @abstractmethod
    def title(self) -> str:
        """What it is, in a few words."""

    @abstractmethod
    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        """Whether each row of the record is a solution, checked against the graph."""

    @abstractmethod
    def defects(self, samples: object) -> NDArray[np.bool_]:
        """For each sample, the places that are at fault, with `order` vertices first.

        :meta private:
        """

    def with_ports(self) -> dimod.BinaryQuadraticModel | None:
        """The model with a second copy, at the end, of each variable that lies on an edge.

        Those come first in the model. Each copy serves one end of its edge, and has half of the
        edge's penalty. None if the model has no such form.

        :meta private:
        """
        return None

    @abstractmethod
    def sites(self) -> Ints:
        """For each variable, the ends of the edge that it belongs to, or its vertex twice."""

    @property
    def keeps_all_flows(self) -> bool:
        """Whether every solution is a ground state. If not, the model serves only to find one."""
        return True

    @property
    def has_rings(self) -> bool:
        """Whether much of it is paths, along which a fault moves at no cost.

        :meta private:
        """
        return False

    def better_model(self) -> str | None:
        """Advice on a model that suits a chip better, if there is one.

        :meta private:
        """
        return None

    def stats(self) -> ModelStats:
        """Measure the model's size and the range of its coefficients.

        Returns
        -------
        ModelStats
            If the model has no coupler, the ratios to a coupler are taken to 1.
        """
        linear, (_, _, quadratic), offset = self.bqm.to_numpy_vectors(sort_labels=False)
        n, sizes = len(linear), abs(quadratic)
        largest = float(max(abs(linear).max(initial=0), sizes.max(initial=0)))
        return ModelStats(
            variables=n,
            couplers=len(sizes),
            density=2 * len(sizes) / max(1, n * (n - 1)),
            offset=float(offset),
            max_coefficient=largest,
            dynamic_range=largest / float(sizes.min()) if len(sizes) else largest,
            gap=self.gap,
            relative_gap=4 * self.gap / float(sizes.max()) if len(sizes) else self.gap,
        )


def as_ising(bqm: dimod.BQM) -> dimod.BQM:
    """The SPIN model, without the linear biases that are only rounding errors."""
    ising = bqm.change_vartype(dimod.SPIN, inplace=False)
    for v, bias in bqm.iter_linear():
        if abs(ising.get_linear(v)) < 1e-12 * abs(bias):
            ising.set_linear(v, 0)
    return ising


def sample_bits(samples: object, labels: Sequence[Hashable]) -> Bits:
    """Rows of bits in the order of `labels`, from BINARY or SPIN samples in any order."""
    array, found = dimod.as_samples(samples)
    if not len(array):
        return np.zeros((0, len(labels)), np.int8)
    columns = {label: i for i, label in enumerate(found)}
    try:
        return np.asarray(array[:, [columns[label] for label in labels]] > 0, np.int8)
    except KeyError as missing:
        raise ValueError(f"the sample has no value for variable {missing}") from None

"""What sampling, embedding and comparing need to know of a model, whatever it models."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import dimod
import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio
from ..graphs.flows import Flow
from ..graphs.indexed import Ints
from .base import Betas, Bits, Floats

__all__ = ["ModelStats", "Part", "Problem", "as_ising", "in_order", "sample_bits"]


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


class Part(NamedTuple):
    """A part of a model that is coupled to no other, and may take its solution from any read."""

    #: Its share of the model's size.
    share: float = 1.0
    #: How many different solutions of it may be needed, such as one for each pattern at a cut.
    solutions: int = 1
    #: The probability that a solution of it is any given one of those that are needed.
    useful: float = 1.0


class Problem(ABC):
    """A BINARY model of a question about a graph, with the check of its samples.

    This is all that sampling, embedding and comparing know about a model. A subclass must set the
    attributes that have no default, and write the abstract methods.
    """

    bqm: dimod.BinaryQuadraticModel
    #: The model's name, for labels and results.
    encoding: str
    #: The least energy by which any other state lies above a ground state.
    gap: float
    #: The number of vertices of the graph, with which annealing schedules grow.
    order: int
    #: The k whose flows are the ground states, or None if those are something else.
    sampled_k: Ratio | None = None
    #: The energy of a solution, or None if that is not known beforehand.
    ground_energy: float | None = 0.0
    #: The temperatures that suit the model, or None to leave them to the sampler.
    betas: Betas | None = None

    # What every run needs.

    @property
    @abstractmethod
    def title(self) -> str:
        """A few words that say what the question is."""

    @abstractmethod
    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        """Return whether each row of the record is a solution, checked against the graph."""

    def flows(self, samples: dimod.SampleSet) -> list[Flow]:
        """Return the distinct verified flows that the samples give. A colouring gives none.

        A model of a graph's pieces may glue its flow from several reads.

        Parameters
        ----------
        samples : dimod.SampleSet
            On the variables of this model.

        Returns
        -------
        list of dict
        """
        return []

    def flow_collector(self) -> Callable[[dimod.SampleSet], list[Flow]]:
        """Return a function like `flows` that is given one set of samples after another.

        A model of several `parts` remembers their solutions from each set to the next.

        :meta private:
        """
        return self.flows

    def parts(self) -> list[Part]:
        """List the parts of the model that need not be solved in the same read.

        :meta private:
        """
        return [Part()]

    def piece_counts(self) -> dict[str, int]:
        """Return the fields of `DryRun` that say how the graph was cut, or none if it is whole.

        :meta private:
        """
        return {}

    @property
    def keeps_all_flows(self) -> bool:
        """Whether every solution is a ground state. If not, the model serves only to find one."""
        return True

    def summary(self) -> dict[str, Any]:
        """Return plain data that tells this question from others, for an embedding's file.

        :meta private:
        """
        return {"encoding": self.encoding, "k": None}

    def to_plain(self) -> dict[str, Any] | None:
        """Return plain data from which the model can be built again, or None if there is none.

        :meta private:
        """
        return None

    # What the annealer's schedule depends on.

    @property
    def sweep_fraction(self) -> float:
        """The share of the usual sweeps that suits the model on a small graph.

        :meta private:
        """
        return 1.0

    @property
    def has_long_paths(self) -> bool:
        """Whether much of the model is paths, along which a defect moves at no cost.

        :meta private:
        """
        return False

    # What helps on a chip. The defaults serve a model whose structure we do not know.

    def defects(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        """Mark the violated constraints of each sample, with those of the `order` vertices first.

        :meta private:
        """
        return ~self.solved(samples)[:, None]

    def sites(self) -> Ints:
        """Return for each variable the ends of the edge that it belongs to, or its vertex twice."""
        return np.arange(self.bqm.num_variables).repeat(2).reshape(-1, 2)

    def with_ports(self) -> dimod.BinaryQuadraticModel | None:
        """Return the model with a second copy of each variable that lies on an edge, or None.

        Those variables come first in the model, and their second copies last. Each copy serves one
        end of its edge, and has half of the edge's penalty.

        :meta private:
        """
        return None

    def cubic_gadgets(self) -> list[Ints]:
        """List the variables of `with_ports` that form cubic ``gaussian`` gadgets, a row for each.

        A row has the first bit of the three edges, their second bit, and two auxiliary bits. The
        router places such a gadget on qubits that already have all its couplers.

        :meta private:
        """
        return []

    def magnetizations(self, samples: dimod.SampleSet) -> Floats | None:
        """Return numbers for each sample that average 0 if the sampler has no bias, or None.

        :meta private:
        """
        return None

    def unmeasured_reason(self) -> str | None:
        """Say why this model's chances on a chip are unknown, or return None if they are known.

        :meta private:
        """
        return "we have measured no such model"

    def better_model(self) -> str | None:
        """Return advice on a model that suits a chip better, or None if there is none.

        :meta private:
        """
        return None

    def smaller_model(self) -> str:
        """Say what to try when the model does not fit a chip.

        Returns
        -------
        str
            A clause that names a smaller encoding, if there is one.
        """
        return self.better_model() or "try a smaller graph"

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
    """Return the SPIN model, without the linear biases that are only rounding errors."""
    ising = bqm.change_vartype(dimod.SPIN, inplace=False)
    for v, bias in bqm.iter_linear():
        if abs(ising.get_linear(v)) < 1e-12 * abs(bias):
            ising.set_linear(v, 0)
    return ising


def in_order(bqm: dimod.BQM, variables: Iterable[Hashable]) -> dimod.BQM:
    """Return a model with its variables in this order. dimod sorts them when it pickles a model."""
    ordered = dimod.BQM({v: 0 for v in variables if v in bqm.variables}, {}, 0, bqm.vartype)
    ordered.update(bqm)
    return ordered


def sample_bits(samples: object, labels: Sequence[Hashable]) -> Bits:
    """Return rows of bits in the order of `labels`, from BINARY or SPIN samples in any order."""
    array, found = dimod.as_samples(samples)
    if not len(array):
        return np.zeros((0, len(labels)), np.int8)
    columns = {label: i for i, label in enumerate(found)}
    try:
        return np.asarray(array[:, [columns[label] for label in labels]] > 0, np.int8)
    except KeyError as missing:
        raise ValueError(f"the sample has no value for variable {missing}") from None

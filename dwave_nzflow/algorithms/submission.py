"""Handing a model to any dimod sampler: embedding if need be, defaults, and one call."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from ..arguments import Deadline
from ..encodings.problem import Problem, sample_bits
from ..hardware.chain_strength import Chains, ChainStrength, check_chain_strength
from ..hardware.chip import as_chip, embeds_itself, structured_layer
from ..hardware.embedder import DEFAULT_TIMEOUT, embed
from ..hardware.embedding import check_embedding
from .legacy import default_sampler
from .schedule import accepts, default_arguments

__all__ = ["Outcome", "Submission", "sampler_or_annealer"]


@dataclass(frozen=True)
class Outcome:
    """One call to a sampler.

    Attributes
    ----------
    successes, reads : int
        How many reads were verified solutions, and how many there were.
    seconds : float
        The wall time of the call, the search for our embedding aside.
    sampleset : dimod.SampleSet
    """

    successes: int
    reads: int
    seconds: float
    sampleset: dimod.SampleSet = field(repr=False)

    @property
    def success_rate(self) -> float:
        """The share of reads that were solutions; 0 if there were no reads."""
        return self.successes / self.reads if self.reads else 0.0

    @property
    def chain_break_fraction(self) -> float | None:
        """The mean share of chains broken in a read, if the sampler reports it."""
        record = self.sampleset.record
        if not self.reads or "chain_break_fraction" not in record.dtype.names:
            return None
        return float(np.average(record.chain_break_fraction, weights=record.num_occurrences))

    @property
    def timing(self) -> dict[str, Any]:
        """The sampler's own timing information; a QPU's is in microseconds."""
        return dict(self.sampleset.info.get("timing", {}))


def sampler_or_annealer(sampler: dimod.Sampler | None) -> dimod.Sampler:
    """The sampler given, else dwave_networkx's default, else the local annealer."""
    candidates = (sampler, default_sampler(), SimulatedAnnealingSampler())
    return next(candidate for candidate in candidates if candidate is not None)


class Submission:
    """A problem with a sampler that can take it, and the arguments to call that with."""

    def __init__(
        self,
        problem: Problem,
        sampler: dimod.Sampler,
        arguments: Mapping[str, Any],
        seed: int | None = None,
        embedding: Chains | None = None,
        chain_strength: ChainStrength | None = None,
    ) -> None:
        if isinstance(sampler, type) or not (
            hasattr(sampler, "sample") or hasattr(sampler, "sample_qubo")
        ):
            raise TypeError(f"sampler must be an instance of a dimod sampler, not {sampler!r}")
        self.problem, self.sampler, self.given = problem, sampler, dict(arguments)
        self.arguments = default_arguments(problem, sampler, arguments) | self.given
        if seed is not None and accepts(sampler, "seed"):
            self.arguments["seed"] = seed % 2**31

        needs_embedding = structured_layer(sampler) is not None and not embeds_itself(sampler)
        if embedding is not None and not needs_embedding:
            raise ValueError(
                f"embedding= is for a structured sampler such as DWaveSampler, and this "
                f"{type(sampler).__name__} takes the model as it is"
            )
        if needs_embedding or embeds_itself(sampler) or chain_strength is not None:
            self.arguments["chain_strength"] = check_chain_strength(chain_strength)
        if needs_embedding:
            from dwave.system import FixedEmbeddingComposite  # loads the cloud client

            chip = as_chip(sampler)
            if embedding is None:
                embedding = embed(problem, chip, seed, Deadline(DEFAULT_TIMEOUT))
            else:
                check_embedding(embedding, problem.bqm, chip)
            self.sampler = FixedEmbeddingComposite(sampler, embedding)
            self.arguments.setdefault("return_embedding", True)

    def run(self, **overrides: Any) -> Outcome:
        """Call the sampler once, and check its samples against the graph."""
        start = time.perf_counter()
        samples = self._sample(self.arguments | overrides)
        occurrences = samples.record.num_occurrences  # waits for a remote solver
        seconds = time.perf_counter() - start
        successes = occurrences[self.problem.solved(samples)].sum()
        return Outcome(int(successes), int(occurrences.sum()), seconds, samples)

    def lowest_energy(self, samples: dimod.SampleSet) -> float:
        """Computed afresh, since samplers have been known to drop the offset. inf for no sample."""
        variables = list(self.problem.bqm.variables)
        energies = self.problem.bqm.energies((sample_bits(samples, variables), variables))
        return float(energies.min(initial=np.inf))

    def _sample(self, arguments: Mapping[str, Any]) -> dimod.SampleSet:
        bqm = self.problem.bqm
        if not bqm.num_variables:  # there is one state, and samplers disagree on what to return
            return dimod.SampleSet.from_samples(
                (np.zeros((1, 0), np.int8), []), "BINARY", bqm.offset
            )
        if hasattr(self.sampler, "sample"):
            return self.sampler.sample(bqm, **arguments)
        response = self.sampler.sample_qubo(bqm.to_qubo()[0], **arguments)
        if not isinstance(response, dimod.SampleSet):  # dwave_networkx allows a list of dicts
            return dimod.SampleSet.from_samples_bqm(list(response), bqm)
        return response.change_vartype(dimod.BINARY, energy_offset=bqm.offset, inplace=False)

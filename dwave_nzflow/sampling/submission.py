"""Handing a model to any dimod sampler: an embedding if it needs one, defaults, and one call."""

import time
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

import dimod
from dwave.embedding.exceptions import EmbeddingError as OceanEmbeddingError
from dwave.samplers import SimulatedAnnealingSampler

from ..arguments import Deadline, check_seed
from ..encodings.problem import Problem
from ..errors import EmbeddingError
from ..hardware.chain_strength import Chains, ChainStrength, check_chain_strength
from ..hardware.chip import as_chip
from ..hardware.embedder import DEFAULT_TIMEOUT, embed
from ..hardware.embedding import check_embedding
from .defaults import default_arguments
from .legacy import default_sampler
from .outcome import Outcome, count_reads
from .qpu import check_fast_anneal, check_run
from .stack import Stack
from .traits import Trait

__all__ = ["Request", "Submission", "read_sampler"]

_P = TypeVar("_P", bound=Problem)

#: The arguments that give a value to each of some variables.
_STATES = ("initial_state", "fixed_variables")


def read_sampler(sampler: dimod.Sampler | None) -> Stack:
    """The stack of the sampler given, else of dwave_networkx's default, else of the annealer."""
    candidates = (sampler, default_sampler(), SimulatedAnnealingSampler())
    return Stack(next(candidate for candidate in candidates if candidate is not None))


class Request:
    """The caller's choices for sampling, checked. They hold for any model."""

    def __init__(
        self,
        sampler: dimod.Sampler | None,
        arguments: Mapping[str, Any],
        *,
        seed: int | None = None,
        embedding: Chains | None = None,
        chain_strength: ChainStrength | None = None,
    ) -> None:
        self.stack = stack = read_sampler(sampler)
        self.seed, self.embedding, self.arguments = check_seed(seed), embedding, dict(arguments)
        if embedding is not None and stack.chip is None:
            raise ValueError(
                "embedding= is for a structured sampler such as DWaveSampler, and this "
                f"{type(stack.sampler).__name__} takes the model as it is"
            )
        if self.seed is not None and stack.takes("seed") and not stack.has(Trait.REUSES_SEED):
            self.arguments["seed"] = self.seed % 2**31
        if stack.has_chains or chain_strength is not None:
            self.arguments["chain_strength"] = check_chain_strength(chain_strength)


class Submission(Generic[_P]):
    """A problem that is ready to go to a sampler. Making one sends nothing."""

    def __init__(self, problem: _P, request: Request) -> None:
        self.problem, self.request, self.stack = problem, request, request.stack
        self._sampler = self.stack.sampler
        self._bqm = problem.bqm if self.stack.qpu is None else _ising(problem.bqm)
        self._qubits = problem.bqm.num_variables  # or more, until we know the embedding
        self.arguments()  # refuse what we can before the search for an embedding
        if self.stack.chip is not None:
            self._embed()

    def arguments(self, **overrides: Any) -> dict[str, Any]:
        """All that the sampler would be called with. Raises ValueError if a QPU would refuse it."""
        stack, given = self.stack, self.request.arguments | overrides
        if stack.chip is not None:
            given.setdefault("return_embedding", True)
        if stack.qpu is None:
            return default_arguments(self.problem, stack, given) | given
        # None asks for the solver's own default, which it applies to what is left out.
        unset = {name for name, value in given.items() if value is None}
        arguments = _without(given, unset)
        arguments = _without(default_arguments(self.problem, stack, arguments), unset) | arguments
        for name in _STATES:
            if isinstance(state := arguments.get(name), Mapping):
                arguments[name] = {v: 1 if value > 0 else -1 for v, value in state.items()}
        check_fast_anneal(stack, arguments, self._bqm)
        check_run(stack, arguments, self._qubits * stack.copies)
        return arguments

    def run(self, **overrides: Any) -> Outcome:
        """Call the sampler once, and check its samples against the graph."""
        if not self._bqm.num_variables:  # there is one state, and samplers disagree on it
            samples = dimod.SampleSet.from_samples_bqm([{}], self.problem.bqm)
            return Outcome(int(self.problem.solved(samples).sum()), 1, 0.0, samples)
        arguments = self.arguments(**overrides)
        start = time.perf_counter()
        samples = self._sample(arguments)
        occurrences = samples.record.num_occurrences  # waits for a remote solver
        seconds = time.perf_counter() - start
        if samples.vartype is not dimod.BINARY:
            samples = samples.change_vartype(dimod.BINARY, inplace=False)
        successes = int(occurrences[self.problem.solved(samples)].sum())
        reads, dropped_by = count_reads(self.stack, arguments, samples)
        return Outcome(successes, reads, seconds, samples, dropped_by=dropped_by)

    def _embed(self) -> None:
        from dwave.system import FixedEmbeddingComposite  # loads the cloud client

        chip, embedding = as_chip(self.stack.chip), self.request.embedding
        if embedding is None:
            embedding = embed(self.problem, chip, self.request.seed, Deadline(DEFAULT_TIMEOUT))
        else:
            check_embedding(embedding, self.problem.bqm, chip)
        self._sampler = FixedEmbeddingComposite(self._sampler, embedding)
        self._qubits = sum(map(len, embedding.values()))

    def _sample(self, arguments: Mapping[str, Any]) -> dimod.SampleSet:
        try:
            return _call(self._sampler, self._bqm, arguments)
        except (OceanEmbeddingError, dimod.exceptions.BinaryQuadraticModelStructureError) as error:
            if self.stack.embedder is None:
                raise
            raise EmbeddingError(
                f"this {type(self.stack.embedder).__name__} is fixed to the embedding of another "
                f"model ({error}). Each graph, k and encoding needs its own, so pass the sampler "
                "beneath it, or an EmbeddingComposite"
            ) from error
        except StopIteration as stop:  # LinearAncillaComposite returns its errors from a generator
            if isinstance(stop.value, Exception):
                raise stop.value from None
            raise


def _call(sampler: dimod.Sampler, bqm: dimod.BQM, arguments: Mapping[str, Any]) -> dimod.SampleSet:
    """dwave_networkx asks only for ``sample_qubo``, and lets it return a list of dicts."""
    if hasattr(sampler, "sample"):
        return sampler.sample(bqm, **arguments)
    Q, offset = bqm.to_qubo()
    response = sampler.sample_qubo(Q, **arguments)
    if not isinstance(response, dimod.SampleSet):
        return dimod.SampleSet.from_samples_bqm(list(response), bqm)
    return response.change_vartype(dimod.BINARY, energy_offset=offset, inplace=False)


def _ising(bqm: dimod.BQM) -> dimod.BQM:
    """The SPIN model, without the linear biases that are only rounding errors."""
    ising = bqm.change_vartype(dimod.SPIN, inplace=False)
    for v, bias in bqm.iter_linear():
        if abs(ising.get_linear(v)) < 1e-12 * abs(bias):
            ising.set_linear(v, 0)
    return ising


def _without(arguments: Mapping[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name not in names}

"""Handing a model to any dimod sampler: an embedding if it needs one, defaults, and one call."""

import time
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

import dimod
from dwave.embedding.exceptions import EmbeddingError as OceanEmbeddingError
from dwave.samplers import SimulatedAnnealingSampler

from ..arguments import check_seed
from ..encodings.problem import Problem, as_ising
from ..errors import EmbeddingError
from ..hardware.chip import as_chip
from ..hardware.embedding.chain_strength import (
    Chains,
    ChainStrength,
    check_chain_strength,
    flow_chain_strength,
)
from ..hardware.embedding.composite import ChainCopiesComposite, RoutedEmbeddingComposite
from ..hardware.embedding.copies import Copies
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT, Embedder, EmbeddingOptions
from ..hardware.embedding.flow_embedding import FlowEmbedding, copies_of
from ..hardware.timing import check_annealing_time
from .defaults import default_arguments
from .legacy import default_sampler
from .outcome import Outcome, count_reads
from .planning import Plan, plan_for
from .qpu import check_fast_anneal, check_submission
from .stack import Stack
from .traits import Trait

__all__ = ["Request", "Submission", "read_sampler"]

_P = TypeVar("_P", bound=Problem)

#: The arguments that give a value to each of some variables.
_STATES = ("initial_state", "fixed_variables")
#: The arguments that only Ocean's composites for chains take.
_FOR_CHAINS = ("chain_break_method", "chain_break_fraction", "embedding_parameters", "warnings")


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
        method: str = "auto",
        copies: Copies | None = None,
        embedding: Chains | None = None,
        chain_strength: ChainStrength | None = None,
        timeout: float = DEFAULT_TIMEOUT,
    ) -> None:
        self.stack = stack = read_sampler(sampler)
        self.seed, self.arguments = check_seed(seed), dict(arguments)
        self.options = EmbeddingOptions(method, copies, embedding, self.seed, timeout)
        chosen = {"embedding": embedding, "copies": copies, "method": method != "auto" or None}
        if stack.chip is None and (
            names := [n for n, value in chosen.items() if value is not None]
        ):
            raise ValueError(
                f"{names[0]}= is for a structured sampler such as DWaveSampler, and this "
                f"{type(stack.sampler).__name__} takes the model as it is"
            )
        if self.seed is not None and stack.takes("seed") and not stack.has(Trait.REUSES_SEED):
            self.arguments["seed"] = self.seed % 2**31
        if chain_strength is not None:
            self.arguments["chain_strength"] = check_chain_strength(chain_strength)
        for name in ("chain_strength", *_FOR_CHAINS):
            if self.arguments.get(name) is None:
                self.arguments.pop(name, None)
            elif isinstance(stack.embedder, RoutedEmbeddingComposite):
                raise ValueError(f"{name} has no use under a RoutedEmbeddingComposite")
            else:
                self.options = self.options.with_chains(name)


class Submission(Generic[_P]):
    """A problem that is ready to go to a sampler. Making one sends nothing.

    If one solution is all that is wanted, it is `frugal`: on a QPU, the copies, the annealing
    time and the reads that the caller left out are those that find one for the least time.
    """

    def __init__(self, problem: _P, request: Request, frugal: bool = False) -> None:
        self.problem, self.request, self.stack = problem, request, request.stack
        self.embedding: FlowEmbedding | None = None
        self.plan: Plan | None = None
        self._bqm = problem.bqm if self.stack.qpu is None else as_ising(problem.bqm)
        self.arguments()  # refuse what we can before the search for an embedding
        frugal = frugal and self.stack.can_be_planned
        given = dict(request.arguments)
        if not self.stack.takes("annealing_time"):
            given.setdefault("annealing_time", None)
        if self.stack.chip is not None:
            self._embed(given if frugal else None)
        elif frugal and isinstance(routed := self.stack.embedder, RoutedEmbeddingComposite):
            self.plan = plan_for(problem, routed.embedding, as_chip(routed.child), given)

    def arguments(self, **overrides: Any) -> dict[str, Any]:
        """All that the sampler would be called with. Raises ValueError if a QPU would refuse it."""
        stack, given = self.stack, self.request.arguments | overrides
        # To return the embedding, Ocean needs a chain_break_method that has a name.
        mend = given.get("chain_break_method")
        if self.embedding is not None and (mend is None or hasattr(mend, "__name__")):
            given.setdefault("return_embedding", True)
        if stack.has_chains:
            given.setdefault("chain_strength", flow_chain_strength)
        if self.plan is not None:
            given = {n: value for n, value in self.plan.arguments.items() if stack.takes(n)} | given
        if stack.qpu is None:
            return default_arguments(self.problem, stack, given) | given
        # None asks for the solver's own default, which it applies to what is left out.
        unset = {name for name, value in given.items() if value is None}
        arguments = _without(given, unset)
        check_annealing_time(stack.qpu.properties, arguments)
        arguments = _without(default_arguments(self.problem, stack, arguments), unset) | arguments
        for name in _STATES:
            if isinstance(state := arguments.get(name), Mapping):
                arguments[name] = {v: 1 if value > 0 else -1 for v, value in state.items()}
        check_fast_anneal(stack, arguments, self._bqm)
        check_submission(stack, arguments, max(stack.qubits, len(self._bqm) * stack.copies))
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

    def _embed(self, given: Mapping[str, Any] | None) -> None:
        """Embed, and put the composite for it on the stack. Plan a run too, given its arguments."""
        from dwave.system import FixedEmbeddingComposite  # loads the cloud client

        embedder = Embedder(self.problem, as_chip(self.stack.chip), self.request.options)
        if given is None:
            self.embedding = embedder.embedding()
        else:
            self.embedding, self.plan = embedder.planned(given)
        composite = (
            FixedEmbeddingComposite if len(copies_of(self.embedding)) == 1 else ChainCopiesComposite
        )
        if self.embedding.couplings is not None:
            composite = RoutedEmbeddingComposite
        self.stack = Stack(composite(self.stack.sampler, self.embedding))

    def _sample(self, arguments: Mapping[str, Any]) -> dimod.SampleSet:
        try:
            return _call(self.stack.sampler, self._bqm, arguments)
        except (OceanEmbeddingError, dimod.exceptions.BinaryQuadraticModelStructureError) as error:
            if self.request.stack.embedder is None:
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


def _without(arguments: Mapping[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name not in names}

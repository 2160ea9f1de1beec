"""The adapter: all that a run knows about its kind of sampler.

This class serves a sampler that takes the model as it is, such as the local annealer. Its
subclasses are `ChipAdapter` and `HybridAdapter`, and `request.adapter_for` chooses among the three.
"""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import dimod

from .. import fitted
from ..arguments import GRACE_SECONDS, Deadline
from ..encodings.choice import ChipLimits, Machine
from ..errors import FlowNotFoundError
from ..policy.annealing import default_arguments, loading_seconds
from ..samplers.keywords import unknown_keywords
from ..samplers.stack import Stack
from ..samplers.traits import Trait
from .run import Run
from .samples import OVERRULING_ADVICE

if TYPE_CHECKING:
    from ..arguments import Ratio
    from ..encodings.problem import Problem
    from .request import Request
    from .samples import FlowSamples

__all__ = ["Adapter", "label_for"]


@dataclass(frozen=True)
class Adapter:
    """Prepares runs for one stack of samplers, and calls it. The methods are in order of use."""

    stack: Stack

    def validate(self, request: Request) -> Request:
        """Return the request with its options settled, or raise ValueError if they do not suit."""
        chip = request.chip
        self._refuse_embedding_options(request)
        if chip.protocol not in ("auto", "forward") or chip.walk_window is not None:
            raise ValueError(
                f"protocol must be 'auto' or 'forward' on this {self.stack.name}, with no "
                "walk_window: a walk needs a QPU that takes reverse anneals"
            )
        arguments = dict(request.arguments)
        if arguments.get("chain_strength") is None:  # the public calls always pass it
            arguments.pop("chain_strength", None)
        return replace(request, arguments=arguments)

    def unknown_keywords(
        self, arguments: Mapping[str, Any], our_keywords: Collection[str]
    ) -> Iterator[str]:
        """Yield a message for each argument that would have no effect."""
        return unknown_keywords(self.stack, arguments, our_keywords)

    @contextlib.contextmanager
    def preparing(self, request: Request) -> Iterator[None]:
        """Hold the choosing and building of a model, in the block, to the request's time limit."""
        try:
            with request.deadline.extended(GRACE_SECONDS).applied():
                yield
        except TimeoutError:
            raise FlowNotFoundError(
                f"the time limit of {request.deadline.seconds:g} s is too short to build and load "
                "the model, which proves nothing; raise time_limit"
            ) from None

    def describe_machine(self, request: Request, k: Ratio) -> Machine | ChipLimits:
        """Return what the choice of a model needs to know about this sampler."""
        return Machine.LOCAL_ANNEALER if self.stack.is_annealer else Machine.OTHER

    def has_many_reads(self, request: Request) -> bool:
        """Return whether a run surely returns many reads, as opposed to just the best few."""
        reads = request.arguments.get("num_reads", fitted.MANY_READS) or 1
        is_counted = self.stack.reads_are_local or self.stack.qpu is not None
        has_many = self.stack.has(Trait.ENUMERATES) or (is_counted and reads >= fitted.MANY_READS)
        return has_many and not self.stack.has(Trait.KEEPS_BEST)

    def prepare(self, problem: Problem, request: Request, minimize_qpu_time: bool = False) -> Run:
        """Work out the run of a problem, with a default for each argument. Nothing is submitted.

        Parameters
        ----------
        minimize_qpu_time : bool
            If this is true, a QPU gets the fewest reads and copies that should find one flow.
            Otherwise it gets a fixed number of reads. Other samplers are not affected.
        """
        if self.stack.is_annealer:  # a call cannot be interrupted, so it must have time to end
            Deadline.current().check(needed=loading_seconds(problem.bqm))
        given = dict(request.arguments)
        if self.stack.takes_label:
            given.setdefault("label", label_for(problem))
        arguments = default_arguments(problem, self.stack, given) | given
        return Run(problem, request, self, problem.bqm, arguments)

    def prepare_again(self, run: Run, request: Request) -> Run:
        """Prepare another request for the problem of a run, keeping whatever was slow to find."""
        return self.prepare(run.problem, request)

    def access_time(self, bqm: dimod.BQM, arguments: Mapping[str, Any]) -> float | None:
        """Return Ocean's estimate of a run's QPU time in microseconds, or None if there is none."""
        return None

    def sample(self, run: Run, stop_at_flow: bool) -> dimod.SampleSet:
        """Call the sampler, and wait for its answer."""
        sampleset = self._call(run.bqm, run.arguments)
        sampleset.resolve()
        return sampleset

    def annotate(self, run: Run, samples: FlowSamples) -> FlowSamples:
        """Add what only this kind of sampler knows to a run's samples, such as their embedding."""
        return samples

    def unfetchable_reason(self, arguments: Mapping[str, Any]) -> str:
        """Say why an answer that is fetched by its id could differ from the live one, or say ""."""
        if layer := self.stack.layer_with(Trait.UNKNOWN | Trait.DROPS_VARIABLES, composite=True):
            return f"we cannot repeat what {type(layer).__name__} does"
        if reason := self._unrecorded_choice(arguments):
            return reason
        layer = self.stack.layer_with(Trait.KEEPS_BEST | Trait.CHANGES_SAMPLES, composite=True)
        if layer is None:
            return ""
        return f"{type(layer).__name__} works on the samples afterwards{OVERRULING_ADVICE}"

    @property
    def more_effort(self) -> str:
        """What makes this sampler try harder, as a phrase that can follow "Try"."""
        return "a larger num_reads or longer anneals"

    def advice(self, run: Run, samples: FlowSamples) -> list[str]:
        """List sentences on what to try after a run has found no flow, without their full stops."""
        is_late = not run.request.deadline.remaining
        remedies = [f"Try {'a longer time_limit' if is_late else self.more_effort}"]
        remedies += ["encoding='auto'"] if run.problem.encoding == "modular" else []
        return [", ".join(remedies)]

    def _refuse_embedding_options(self, request: Request) -> None:
        """Raise ValueError if the caller has said how to embed, and it is not we who embed."""
        is_given = {
            "embedding": request.chip.embedding is not None,
            "copies": request.chip.copies is not None,
            "method": request.chip.method != "auto",
        }
        if self.stack.chip is None and (names := [name for name in is_given if is_given[name]]):
            raise ValueError(
                f"{names[0]}= is for a structured sampler such as DWaveSampler, and this "
                f"{self.stack.name} takes the model as it is"
            )

    def _unrecorded_choice(self, arguments: Mapping[str, Any]) -> str:
        """Name something that a composite chose as it submitted, and that we do not know."""
        is_reversed = arguments.get("num_spin_reversal_transforms") != 0
        is_reversed &= self.stack.has(Trait.EACH_TRANSFORM)
        return "its spin reversals could not be recorded" if is_reversed else ""

    def _call(self, bqm: dimod.BQM, arguments: Mapping[str, Any]) -> dimod.SampleSet:
        """Call ``sample``, or else ``sample_qubo``, which is all that dwave_networkx asks for."""
        sampler = self.stack.sampler
        if hasattr(sampler, "sample"):
            try:
                return sampler.sample(bqm, **arguments)
            except StopIteration as stop:  # LinearAncillaComposite returns its errors this way
                if isinstance(stop.value, Exception):
                    raise stop.value from None
                raise
        Q, offset = bqm.to_qubo()
        response = sampler.sample_qubo(Q, **arguments)
        if not isinstance(response, dimod.SampleSet):  # dwave_networkx allows a list of dicts
            return dimod.SampleSet.from_samples_bqm(list(response), bqm)
        return response.change_vartype(dimod.BINARY, energy_offset=offset, inplace=False)


def label_for(problem: Problem, *details: str) -> str:
    """Return what a submission is called on Leap's dashboard."""
    caveat = "" if problem.keeps_all_flows else " (some flows only)"
    return ", ".join([f"dwave_nzflow: {problem.title}", problem.encoding + caveat, *details])

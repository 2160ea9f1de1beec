"""A run: everything that one call to a sampler consists of, worked out before it is made."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import dimod

from ..samplers.leap import submitted_problems
from .receipt import Receipt, receipt_of
from .samples import FlowSamples

if TYPE_CHECKING:
    from ..encodings.problem import Problem
    from ..hardware.embedding.flow_embedding import FlowEmbedding
    from ..hardware.walk import Window
    from ..policy.qpu_plan import Plan
    from ..policy.success_estimate import SuccessEstimate
    from ..samplers.stack import Stack
    from .adapter import Adapter
    from .request import Request

__all__ = ["Run"]


@dataclass(frozen=True)
class Run:
    """The call ``stack.sampler.sample(bqm, **arguments)``, not yet made. An `Adapter` prepares it.

    A dry run describes this value, and `Ledger.submit` carries it out.

    Attributes
    ----------
    adapter : Adapter
        It holds the sampler that is called. That is the caller's sampler, but if we have embedded
        the model, it is wrapped in our composite, and so differs from ``request.adapter``.
    bqm : dimod.BinaryQuadraticModel
        The problem's. For a QPU it is in Ising form, and scaled if the QPU will not scale it.
    arguments : dict
        The caller's arguments, and our defaults for the others.
    reason : str
        Why the run has this model, and this method of embedding.
    step : str
        A label such as "round 2". The ledger pays only once for equal runs, so an experiment that
        wants the same run made twice gives each another step.
    embedding : FlowEmbedding or None
        The embedding, if it is ours and not a composite's.
    plan, estimate : Plan or None, and SuccessEstimate or None
        What chose the copies and reads on a QPU, if one flow is all that is wanted.
    window : (float, float) or None
        The window, if the run is a walk.
    """

    problem: Problem
    request: Request
    adapter: Adapter
    bqm: dimod.BQM
    arguments: Mapping[str, Any]
    reason: str = ""
    step: str = ""
    embedding: FlowEmbedding | None = None
    plan: Plan | None = None
    estimate: SuccessEstimate | None = None
    window: Window | None = None

    @property
    def stack(self) -> Stack:
        """The sampler that is called, with its layers."""
        return self.adapter.stack

    @property
    def submissions(self) -> int:
        """The number of problems that the composites will submit."""
        return self.stack.repeats(self.arguments)

    def access_time(self, **changes: Any) -> float | None:
        """Return Ocean's estimate of the QPU time in µs, with `changes` to the arguments."""
        return self.adapter.access_time(self.bqm, {**self.arguments, **changes})

    def for_request(self, request: Request) -> Run:
        """Return the run of another request, on the same model and embedding."""
        return self.adapter.prepare_again(self, request)

    def call_sampler(
        self,
        stop_at_flow: bool = False,
        on_failure: Callable[[FlowSamples, BaseException], None] | None = None,
    ) -> FlowSamples:
        """Call the sampler once, and check its samples against the graph.

        Only the ledger may call this for a run that can cost money.

        Parameters
        ----------
        stop_at_flow : bool
            Whether a simulated QPU may end its reads at the first flow.
        on_failure : callable, optional
            Is told of an error that came after Leap had accepted a problem. It gets the error, and
            samples that have no reads, but all that is needed to fetch them.
        """
        start = time.perf_counter()
        problems: list[Any] = []

        def result(sampleset: dimod.SampleSet) -> FlowSamples:
            receipt = receipt_of(self.stack, self.arguments, problems, sampleset)
            receipt = replace(receipt, hindrance=self.adapter.unfetchable_reason(self.arguments))
            return self._checked(sampleset, receipt, time.perf_counter() - start)

        if not self.bqm.num_variables:  # there is just one state, and samplers disagree on it
            return result(dimod.SampleSet.from_samples_bqm([{}], self.problem.bqm))
        try:
            with submitted_problems() as problems:
                sampleset = self.adapter.sample(self, stop_at_flow)
            return result(sampleset)
        except BaseException as error:
            if on_failure and any(problem.id for problem in problems):
                on_failure(result(dimod.SampleSet.from_samples([], dimod.BINARY, [])), error)
            raise

    def _checked(self, sampleset: dimod.SampleSet, receipt: Receipt, seconds: float) -> FlowSamples:
        """Count the reads in what the sampler returned, and verify the flows among them."""
        if sampleset.vartype is not dimod.BINARY:
            sampleset = sampleset.change_vartype(dimod.BINARY, inplace=False)
        was_sampled = len(self.bqm) and len(sampleset.variables)
        reads, dropped_by = self.stack.count_reads(self.arguments if was_sampled else {}, sampleset)
        samples = FlowSamples.without_reads(self.problem, receipt, self.embedding)
        samples = replace(samples, reads=reads, seconds=seconds, dropped_by=dropped_by)
        return self.adapter.annotate(self, samples.with_sampleset(sampleset))

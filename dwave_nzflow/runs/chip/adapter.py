"""The adapter for a sampler on which the model has to be embedded."""

from __future__ import annotations

import contextlib
import copy
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import dimod

from ...encodings.problem import Problem, as_ising
from ...errors import EmbeddingError
from ...hardware.embedding.chain_strength import flow_chain_strength
from ...hardware.embedding.composite import composite_for, unembed
from ...hardware.embedding.composite_choices import (
    explaining_fixed_chains,
    preembed,
    using_preembedded,
)
from ...hardware.embedding.copies import capacity
from ...hardware.embedding.couplings import Copy
from ...hardware.embedding.embedder import Embedder, chip_limits, within_timeout
from ...hardware.embedding.flow_embedding import FlowEmbedding
from ...hardware.rules import check_label
from ...hardware.stack import ChipStack
from ...hardware.submissions import check_fast_anneal, check_submission, total_access_time
from ...policy.annealing import default_arguments
from ...policy.qpu_plan import Plan, Planner
from ...policy.success_estimate import Footprint, SuccessEstimate
from ..adapter import Adapter, label_for
from ..fetching import REPEATABLE_CHAIN_BREAK_METHODS
from ..run import Run
from .advice import advice_after_miss
from .arguments import protocol_name, qpu_submission
from .options import CHIP_KEYWORDS, FOR_CHAINS, settle_method, settle_protocol
from .trace import trace_walk

if TYPE_CHECKING:
    from ...arguments import Ratio
    from ...encodings.choice import ChipLimits
    from ..request import Request
    from ..samples import FlowSamples

__all__ = ["ChipAdapter"]


@dataclass(frozen=True)
class ChipAdapter(Adapter):
    """Embeds the model unless a composite does, and plans the reads of a QPU."""

    stack: ChipStack

    @classmethod
    def of(cls, sampler: dimod.Sampler) -> ChipAdapter:
        """Return the adapter for a structured sampler, or for a composite over one."""
        return cls(ChipStack(sampler))

    def validate(self, request: Request) -> Request:
        self._refuse_embedding_options(request)
        options, arguments = settle_method(self.stack, request.chip, request.arguments)
        options = settle_protocol(self.stack, options, arguments)
        if self.stack.qpu is not None:
            if arguments.get("label") is not None:
                check_label(arguments["label"])
            if options.protocol != "walk":  # a walk's arguments are not complete yet
                given = {name: value for name, value in arguments.items() if value is not None}
                check_submission(self.stack, given, qubits=1)
        # The embedding is part of a run's key in the ledger, so the caller must not change ours.
        options = options._replace(embedding=copy.copy(options.embedding))
        return replace(request, chip=options, arguments=arguments)

    def unknown_keywords(
        self, arguments: Mapping[str, Any], our_keywords: Collection[str]
    ) -> Iterator[str]:
        # If we embed, our own composite will take the arguments for chains.
        taken = (*FOR_CHAINS, "return_embedding") if self.stack.chip is not None else ()
        others = {name: value for name, value in arguments.items() if name not in taken}
        return super().unknown_keywords(others, [*our_keywords, *CHIP_KEYWORDS, *taken])

    @contextlib.contextmanager
    def preparing(self, request: Request) -> Iterator[None]:
        with super().preparing(request), within_timeout(request.chip.timeout):
            yield

    def describe_machine(self, request: Request, k: Ratio) -> ChipLimits:
        stack, options = self.stack, request.chip.for_embedder(request.seed)
        if stack.chip is None:  # a composite embeds, with chains unless it is fixed already
            return chip_limits(stack.couplers, False, options.method, stack.fixed_embedding, k)
        may_route = options.may_route(stack.hardware)
        return chip_limits(stack.couplers, may_route, options.method, options.embedding, k)

    def has_many_reads(self, request: Request) -> bool:
        return True  # pinned copies would take more qubits than a chip has, and reads are cheap

    def prepare(self, problem: Problem, request: Request, minimize_qpu_time: bool = False) -> Run:
        if self.stack.qpu is not None:  # refuse what we can before the search for an embedding
            check_fast_anneal(self.stack, request.arguments, as_ising(problem.bqm))
        # If a composite embeds, it does so now, so that the run's size is known before it is sent.
        stack = preembed(self.stack, problem.bqm, request.arguments)
        may_plan = minimize_qpu_time and stack.can_be_planned
        if stack.chip is None:  # only a fixed routed embedding is known well enough to plan for
            is_planned = may_plan and stack.is_routed and stack.known_copies
            planner = self._planner(problem, request, stack.known_copies[0]) if is_planned else None
            embedding, reason = None, ""
        else:  # embed one copy, plan for it, and then place the copies that the plan wants
            embedder = self._embedder(problem, request)
            planner = self._planner(problem, request, embedder.first) if may_plan else None
            if planner and embedder.options.copies is None and embedder.options.embedding is None:
                embedder.fill(self._best_number_of_copies(planner, embedder.first))
            embedding, reason = embedder.embedding(), embedder.reason
            stack = stack.under(composite_for(stack.sampler, embedding))
        placed = stack.fixed_embedding if embedding is None else embedding
        plan = planner.best([Footprint.of(placed)]) if planner else None
        run = ChipAdapter(stack)._run(problem, request, embedding, plan)
        return replace(run, reason=reason, estimate=planner.estimate if planner else None)

    def _embedder(self, problem: Problem, request: Request) -> Embedder:
        """Embed the first copy, or take the embedding of an earlier try if that still fits."""
        chip, options = self.stack.hardware, request.chip.for_embedder(request.seed)
        earlier = request.ledger.embedding_for(problem, options.method)
        if earlier is not None and options.embedding is None:
            with contextlib.suppress(EmbeddingError):  # the working graph has lost a qubit of it
                return Embedder(problem, chip, replace(options, embedding=earlier, copies=None))
        return Embedder(problem, chip, options)

    def _planner(self, problem: Problem, request: Request, first: Copy) -> Planner:
        # A sampler that takes no annealing time anneals for its own default, which None stands for.
        fixed: dict[str, Any] = (
            {} if self.stack.takes("annealing_time") else {"annealing_time": None}
        )
        given = fixed | dict(request.arguments)
        estimate = SuccessEstimate.of(problem, first, self.stack.hardware, given)
        return Planner(estimate, request.chip.protocol, given)

    def _best_number_of_copies(self, planner: Planner, first: Copy) -> int:
        counts, qubits = range(1, capacity(first, self.stack.hardware) + 1), first.num_qubits
        plan = planner.best([Footprint(qubits, count, count * qubits) for count in counts])
        return plan.copies if plan else 1

    def _run(
        self, problem: Problem, request: Request, embedding: FlowEmbedding | None, plan: Plan | None
    ) -> Run:
        """Make the run. The stack must have a composite that embeds, be it ours or the caller's.

        The caller's arguments come first, then a walk's, then the plan's, and then the defaults.
        """
        stack, given = self.stack, dict(request.arguments)
        method = given.get("chain_break_method")
        # Ocean fails to return the embedding if the method for broken chains has no name.
        if embedding is not None and (method is None or hasattr(method, "__name__")):
            given.setdefault("return_embedding", True)
        if stack.has_chains:
            given.setdefault("chain_strength", flow_chain_strength)
        if plan is not None:
            given = {name: x for name, x in plan.arguments.items() if stack.takes(name)} | given
        is_walk = plan.is_walk if plan else request.chip.protocol == "walk"
        if stack.takes_label:
            details = [embedding.method, protocol_name(stack, given, is_walk)] if embedding else []
            given.setdefault("label", label_for(problem, *details))

        run = Run(problem, request, self, problem.bqm, given, embedding=embedding, plan=plan)
        if stack.qpu is None:
            return replace(run, arguments=default_arguments(problem, stack, given) | given)
        with explaining_fixed_chains(request.stack.embedder):
            ising, arguments, window = qpu_submission(run, stack, is_walk)
        return replace(run, bqm=ising, arguments=arguments, window=window)

    def prepare_again(self, run: Run, request: Request) -> Run:
        varied = self._run(run.problem, request, run.embedding, run.plan)
        return replace(varied, reason=run.reason, estimate=run.estimate)

    def access_time(self, bqm: dimod.BQM, arguments: Mapping[str, Any]) -> float | None:
        if self.stack.qpu is None:
            return None
        return total_access_time(self.stack, arguments, self.stack.qubits_for(bqm))

    def sample(self, run: Run, stop_at_flow: bool) -> dimod.SampleSet:
        arguments = {**self._stop_at_flow(run), **run.arguments} if stop_at_flow else run.arguments
        with explaining_fixed_chains(run.request.stack.embedder):
            with using_preembedded(self.stack):
                sampleset = self._call(run.bqm, arguments)
            sampleset.resolve()
        return sampleset

    def _stop_at_flow(self, run: Run) -> dict[str, Any]:
        """Return the argument that ends a stand-in's simulation at the first flow."""
        stack = self.stack
        can_read = stack.known_copies and "chain_break_method" not in run.arguments
        if not (can_read and stack.can_walk and stack.takes("until")):
            return {}
        read = unembed(stack.known_copies, run.bqm)
        collect = run.problem.flow_collector()
        return {"until": lambda physical: bool(collect(read(physical)))}

    def annotate(self, run: Run, samples: FlowSamples) -> FlowSamples:
        stack, sampleset = self.stack, samples.sampleset
        if stack.qpu is not None and len(sampleset):  # we may have scaled the model
            sampleset.record.energy = run.problem.bqm.energies(sampleset)
        if "embedding" in (context := sampleset.info.get("embedding_context", {})):
            # Ocean's own class for an embedding can be pickled, but not unpickled.
            sampleset.info["embedding_context"] = context | {
                "embedding": dict(context["embedding"])
            }
        if run.embedding is None and stack.known_copies:
            embedding = FlowEmbedding.of(stack.known_copies, run.problem, stack.hardware)
            samples = replace(samples, embedding=embedding)
        if run.window is None or not len(sampleset):
            return samples
        walk = trace_walk(run.problem, sampleset, run.window, stack.copies)
        if walk.time_to_flow is None and walk.reads_to_flow is not None:  # a stand-in reports none
            walk = replace(walk, time_to_flow=run.access_time(num_reads=walk.reads_to_flow))
        return replace(samples, walk=walk)

    def _unrecorded_choice(self, arguments: Mapping[str, Any]) -> str:
        stack = self.stack
        has_reversals = stack.reverses_model and arguments.get("srts") is not None
        if not has_reversals and (reason := super()._unrecorded_choice(arguments)):
            return reason
        if stack.embedder is not None and not stack.known_copies:
            return "the composites kept no embedding for it"
        method = arguments.get("chain_break_method")
        if method is not None and method not in REPEATABLE_CHAIN_BREAK_METHODS.values():
            return "that chain_break_method cannot be repeated"
        return ""

    def advice(self, run: Run, samples: FlowSamples) -> list[str]:
        if self.stack.qpu and (specific := advice_after_miss(run, self.stack, samples)):
            return specific
        (general,) = super().advice(run, samples)
        has_room = run.embedding and self.stack.copies == 1
        return [f"{general}, copies='fill'" if has_room else general]

"""Sending a run: the one place where a sampler is called."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, overload

import dimod

from ..encodings.model import FlowModel
from ..encodings.problem import Problem
from ..hardware.embedding.composite import composite_for, unembed
from ..hardware.embedding.flow_embedding import FlowEmbedding, copies_of
from ..hardware.walk import window_of
from .fetching import fetch, has_no_answer, hindrance_of
from .foresight import held_to_chains
from .outcome import Outcome, count_reads
from .receipt import Receipt, receipt_of, submitted_problems
from .run import Run, fixed_embedding_checked
from .samples import FlowSamples, distinct_flows
from .trace import Walk, trace_walk
from .vouchers import Voucher, voucher_key

__all__ = ["send"]

_NOTHING = dimod.SampleSet.from_samples([], dimod.BINARY, [])


@overload
def send(run: Run[FlowModel], one_is_enough: bool = False) -> FlowSamples: ...
@overload
def send(run: Run[Problem], one_is_enough: bool = False) -> Outcome: ...
def send(run: Run[Any], one_is_enough: bool = False) -> Outcome:
    """Call the sampler once, and check its samples against the graph.

    An error after a submission keeps its type. It gains a note with the problem ids, and the
    attribute ``samples``, which has no reads but all that is needed to fetch and decode them.
    """
    if not run.bqm.num_variables:  # there is one state, and samplers disagree on it
        samples = dimod.SampleSet.from_samples_bqm([{}], run.problem.bqm)
        return _outcome(run, samples, receipt_of(run.stack, run.arguments, [], samples), 0.0)
    if (outcome := _redeemed(run)) is None:
        arguments = {**_early_stop(run), **run.arguments} if one_is_enough else run.arguments
        outcome = _submitted(run, arguments)
    if outcome.receipt():
        run.request.finished.append(outcome)
    return outcome


def _submitted(run: Run[Any], arguments: Mapping[str, Any]) -> Outcome:
    start = time.perf_counter()
    problems: list[Any] = []

    def outcome(samples: dimod.SampleSet) -> Outcome:
        receipt = receipt_of(run.stack, run.arguments, problems, samples)
        receipt = replace(receipt, hindrance=hindrance_of(run.stack, run.arguments))
        return _outcome(run, samples, receipt, time.perf_counter() - start)

    try:
        with submitted_problems() as problems, fixed_embedding_checked(run.request):
            with held_to_chains(run.stack):
                samples = _call(run.stack.sampler, run.bqm, arguments)
            samples.resolve()  # waits for a remote solver
        return outcome(samples)
    except BaseException as error:
        if any(problem.id for problem in problems):
            _keep(run, outcome(_NOTHING), error)
        raise


def _redeemed(run: Run[Any]) -> Outcome | None:
    """The answer to the same run from an earlier try. None if there was none, or it has none."""
    key = voucher_key(run.problem, run.embedding) if run.request.vouchers else None
    if (voucher := next((each for each in run.request.vouchers if each.key == key), None)) is None:
        return None
    _, receipt, embedding = voucher
    copies, arguments = copies_of(embedding) if embedding else [], receipt.arguments or {}
    stack = run.request.stack
    stack = stack.under(composite_for(stack.sampler, embedding)) if embedding else stack
    run = replace(run, embedding=embedding, stack=stack, arguments=arguments, plan=None)
    run = replace(run, window=window_of(arguments))
    try:
        client = stack.layers[-1].client
        samples, _, charged = fetch(client, receipt.problem_ids, run.problem.bqm, copies, arguments)
    except BaseException as error:
        if has_no_answer(error):
            return None
        _keep(run, _outcome(run, _NOTHING, receipt, 0.0), error)
        raise
    return _outcome(run, samples, replace(receipt, qpu_access_time=charged), 0.0)


def _keep(run: Run[Any], outcome: Outcome, error: BaseException) -> None:
    run.request.finished.append(outcome)
    vars(error)["samples"] = outcome
    error.add_note(outcome.submitted_as())


def _call(sampler: dimod.Sampler, bqm: dimod.BQM, arguments: Mapping[str, Any]) -> dimod.SampleSet:
    """dwave_networkx asks only for ``sample_qubo``, and lets it return a list of dicts."""
    if hasattr(sampler, "sample"):
        try:
            return sampler.sample(bqm, **arguments)
        except StopIteration as stop:  # LinearAncillaComposite returns its errors from a generator
            if isinstance(stop.value, Exception):
                raise stop.value from None
            raise
    Q, offset = bqm.to_qubo()
    response = sampler.sample_qubo(Q, **arguments)
    if not isinstance(response, dimod.SampleSet):
        return dimod.SampleSet.from_samples_bqm(list(response), bqm)
    return response.change_vartype(dimod.BINARY, energy_offset=offset, inplace=False)


def _early_stop(run: Run[Any]) -> dict[str, Any]:
    """The argument that ends a stand-in's simulation at the first solution."""
    stack = run.stack
    is_readable = (
        stack.known_copies and stack.can_walk and "chain_break_method" not in run.arguments
    )
    if not (is_readable and stack.takes("until")):
        return {}
    read = unembed(stack.known_copies, run.bqm)
    return {"until": lambda physical: bool(run.problem.solved(read(physical)).any())}


def _outcome(run: Run[Any], samples: dimod.SampleSet, receipt: Receipt, seconds: float) -> Outcome:
    problem, stack = run.problem, run.stack
    if samples.vartype is not dimod.BINARY:
        samples = samples.change_vartype(dimod.BINARY, inplace=False)
    if stack.qpu is not None and len(samples):  # we may have scaled the model
        samples.record.energy = problem.bqm.energies(samples)
    if "embedding" in (context := samples.info.get("embedding_context", {})):
        # Ocean's own class for an embedding can be pickled, but not unpickled.
        samples.info["embedding_context"] = context | {"embedding": dict(context["embedding"])}

    successes = int(samples.record.num_occurrences[problem.solved(samples)].sum())
    was_sent = len(run.bqm) and len(samples.variables)
    reads, dropped_by = count_reads(stack, run.arguments if was_sent else {}, samples)
    fields = {**vars(receipt), "dropped_by": dropped_by}
    if receipt.problem_ids:
        fields["voucher"] = Voucher(voucher_key(problem, run.embedding), receipt, run.embedding)
    if not isinstance(problem, FlowModel):
        return Outcome(successes, reads, seconds, samples, **fields)
    embedding = run.embedding
    if embedding is None and stack.known_copies:
        embedding = FlowEmbedding.of(stack.known_copies, problem, stack.hardware)
    flows, walk = distinct_flows(problem, samples), _walk(run, samples)
    return FlowSamples(
        successes, reads, seconds, samples, flows, problem, embedding=embedding, walk=walk, **fields
    )


def _walk(run: Run[FlowModel], samples: dimod.SampleSet) -> Walk | None:
    if run.window is None or not len(samples):
        return None
    walk = trace_walk(run.problem, samples, run.window, run.stack.copies)
    if walk.time_to_flow is None and walk.reads_to_flow is not None:
        return replace(walk, time_to_flow=run.access_time(num_reads=walk.reads_to_flow))
    return walk

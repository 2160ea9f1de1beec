"""Flows from a sampler: the model to submit, and the search for its first flow."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dwave.samplers import SimulatedAnnealingSampler

from ..arguments import Deadline, Ratio
from ..encodings.model import FlowModel, ModelOptions
from ..encodings.problem import Problem, sample_bits
from ..errors import FlowNotFoundError
from ..exact.circular.theory import check_circular_obstructions
from ..graphs.flows import Flow, flow_dict
from ..graphs.indexed import IndexedGraph
from ..hardware.embedding.fitting import fit_model
from .defaults import num_sweeps
from .outcome import Outcome
from .submission import Request, Submission

__all__ = ["distinct_flows", "first_flow", "flow_submission"]

#: Seconds for which the local annealer is run in batches, unless the caller sets a time limit.
_ANNEALING_BUDGET = 20.0
#: The sweeps of all the reads in a batch: enough that the call itself costs little beside them.
_SWEEPS_IN_BATCH = 4_000
#: Below this time limit in seconds, the longest read shrinks in proportion.
_AMPLE_TIME = 10


def flow_submission(
    graph: IndexedGraph, k: Ratio, options: ModelOptions, request: Request, frugal: bool = False
) -> Submission[FlowModel]:
    """The model, ready to be sampled. Raises NoFlowError if a linear-time argument rules it out.

    `frugal` is as for `Submission`.
    """
    options.resolve(graph, k)
    check_circular_obstructions(graph, k)
    stack, embedding = request.stack, request.options
    if stack.couplers is None:
        return Submission(options.build(graph, k), request, frugal)
    if stack.chip is None:
        embedding = replace(embedding, embedding=stack.fixed_embedding)
    return fit_model(
        graph,
        k,
        options,
        embedding,
        stack.couplers,
        lambda model: Submission(model, request, frugal),
    )


def distinct_flows(model: FlowModel, outcome: Outcome) -> list[Flow]:
    """The verified flows among the samples, in order of appearance."""
    values, is_flow = model.decode_rows(outcome.sampleset)
    distinct = {row.tobytes(): row for row in values[is_flow]}
    return [flow_dict(model.graph, row) for row in distinct.values()]


def first_flow(submission: Submission[FlowModel], time_limit: float | None) -> Flow:
    """A flow from the submission's samples, or a FlowNotFoundError that says what to try."""
    model, best, reads = submission.problem, math.inf, 0
    for overrides in _calls(submission, time_limit):
        outcome = submission.run(**overrides)
        if outcome.successes:
            return distinct_flows(model, outcome)[0]
        best, reads = min(best, _lowest_energy(model, outcome)), reads + outcome.reads
    sampled = best < math.inf
    result = (
        f"the best energy in {reads:,} reads was {best:g}, and flows have 0"
        if sampled
        else "it returned no samples"
    )
    advice = "encoding='auto', " if model.encoding == "modular" else ""
    advice += "copies='fill', " if submission.embedding and submission.stack.copies == 1 else ""
    raise FlowNotFoundError(
        f"the sampler found no nowhere-zero {model.k}-flow: {result}. That proves nothing. "
        f"Try a larger num_reads or longer anneals, {advice}or no sampler for an exact answer",
        best if sampled else None,
    )


def _calls(submission: Submission[FlowModel], time_limit: float | None) -> Iterator[dict[str, Any]]:
    """The arguments that differ from call to call. Only the local annealer is called twice."""
    stack, given = submission.stack, submission.request.arguments
    is_annealer = isinstance(stack.sampler, SimulatedAnnealingSampler)
    if is_annealer and not given.keys() & {"num_reads", "initial_states"}:
        deadline = Deadline(time_limit or _ANNEALING_BUDGET)
        rng = random.Random(given.get("seed"))
        ours = submission.arguments().keys() - given.keys()
        for batch in _batches(submission.problem, time_limit):
            lengths = {name: value for name, value in batch.items() if name in ours}
            yield lengths | {"seed": rng.getrandbits(31)}
            if not deadline.remaining:
                return
    elif time_limit is None:
        yield {}
    elif stack.takes("time_limit"):
        yield {"time_limit": time_limit}
    elif stack.takes("interrupt_function"):
        deadline, theirs = Deadline(time_limit), given.get("interrupt_function")
        yield {"interrupt_function": lambda: not deadline.remaining or bool(theirs and theirs())}
    else:
        raise ValueError(
            f"this {type(stack.sampler).__name__} has no time_limit; "
            "limit it by an argument of its own, such as num_reads"
        )


def _batches(problem: Problem, time_limit: float | None) -> Iterator[dict[str, int]]:
    """Reads and sweeps for each batch: short anneals, which often suffice, then longer ones.

    With no time limit, their number grows with the graph, so that a small one is given up early.
    """
    factors = itertools.chain((0.125, 0.25, 0.5), itertools.cycle((1, 2, 4)))
    share = min(1, time_limit / _AMPLE_TIME) if time_limit else 1
    for factor in itertools.islice(factors, None if time_limit else 100 + 6 * problem.order):
        sweeps = num_sweeps(problem, factor, share)
        reads = max(1, int(_SWEEPS_IN_BATCH * min(1, factor)) // sweeps)
        yield {"num_reads": reads, "num_sweeps": sweeps}


def _lowest_energy(problem: Problem, outcome: Outcome) -> float:
    """Computed afresh, since samplers have been known to drop the offset. inf for no sample."""
    variables = list(problem.bqm.variables)
    energies = problem.bqm.energies((sample_bits(outcome.sampleset, variables), variables))
    return float(energies.min(initial=math.inf))

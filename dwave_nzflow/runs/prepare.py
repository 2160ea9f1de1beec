"""From a graph to a run: build each candidate model in turn, until one suits the sampler."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from ..arguments import Deadline, Ratio
from ..encodings.choice import Candidate, Goal, candidate_models
from ..encodings.model import FlowModel, ModelOptions
from ..errors import EmbeddingError, TooLargeError, warn_caller
from ..exact.circular.theory import check_circular_obstructions
from ..graphs.indexed import IndexedGraph
from ..hardware.embedding.embedder import has_routable_gadgets
from .request import Request
from .run import Run

__all__ = ["check_worth_sampling", "each_that_fits", "first_run", "prepare_run", "prepare_runs"]

_T = TypeVar("_T")


def check_worth_sampling(graph: IndexedGraph, k: Ratio, request: Request) -> None:
    """Raise NoFlowError if a linear-time argument rules a flow out, so that nothing is paid for."""
    request.model.check(graph, k)  # a wrong option is an error whatever the graph
    check_circular_obstructions(graph, k)


def prepare_run(
    graph: IndexedGraph, k: Ratio, request: Request, minimize_qpu_time: bool = False
) -> Run:
    """Return the run of the best model that fits the sampler. Nothing is submitted."""
    return first_run(prepare_runs(graph, k, request, minimize_qpu_time), request)


def first_run(runs: Iterator[Run], request: Request) -> Run:
    """Take the first of `prepare_runs`, within the time that the request allows for preparing."""
    with request.adapter.preparing(request):
        return next(runs)


def prepare_runs(
    graph: IndexedGraph, k: Ratio, request: Request, minimize_qpu_time: bool = False
) -> Iterator[Run]:
    """Yield a run for each candidate model that fits the sampler, best first."""
    candidates = candidate_models(
        graph,
        k,
        request.goal,
        request.adapter.describe_machine(request, k),
        encoding=request.model.encoding,
        prefer_usual=request.names_variables,
        has_many_reads=request.adapter.has_many_reads(request),
    )
    # A model that an earlier try has paid for comes first, even if another would fit this time.
    paid_for = request.ledger.embedded_encodings(k)
    candidates.sort(key=lambda candidate: str(candidate.name) not in paid_for)

    def prepare(model: FlowModel) -> Run:
        if request.model.is_auto and request.goal is Goal.ALL_FLOWS and not model.keeps_all_flows:
            warn_caller(
                f"the embedding is of the {model.encoding!r} model, which keeps only some flows, "
                f"so counts and rates are of those alone. Pass encoding={model.encoding!r} if that "
                "is what you want"
            )
        return request.adapter.prepare(model, request, minimize_qpu_time)

    for candidate, run in each_that_fits(graph, k, request.model, candidates, prepare):
        yield replace(run, reason="; ".join(filter(None, [candidate.reason, run.reason])))


def each_that_fits(
    graph: IndexedGraph,
    k: Ratio,
    options: ModelOptions,
    candidates: Iterable[Candidate],
    place: Callable[[FlowModel], _T],
) -> Iterator[tuple[Candidate, _T]]:
    """Build each candidate, and yield it with what `place` returns for it.

    A candidate is passed over if it is too large to build, or if `place` cannot embed it. If all
    are passed over, the first error is raised. A candidate with `max_couplers` is optional, so its
    error is never the one.
    """
    errors: list[Exception] = []
    has_yielded = False
    for candidate in candidates:
        is_optional = candidate.max_couplers is not None
        if errors and not Deadline.current().remaining:
            break
        try:
            model = options.for_candidate(candidate, graph).build(graph, k)
        except TooLargeError as error:
            errors += [] if is_optional else [error]
            continue
        if candidate.max_couplers and model.bqm.num_interactions > candidate.max_couplers:
            continue
        if candidate.must_be_routable and not has_routable_gadgets(model):
            continue
        try:
            placed = place(model)
        except EmbeddingError as error:
            errors += [] if is_optional else [error]
            continue
        has_yielded = True
        yield candidate, placed
    if not has_yielded:
        raise errors[0]

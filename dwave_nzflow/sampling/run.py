"""The run: all that one call to a sampler consists of, worked out and checked once.

The dry run prints this value, `send` sends it, and the outcome records it.
"""

import contextlib
import random
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import dimod
from dwave.embedding.exceptions import EmbeddingError as OceanEmbeddingError

from ..arguments import Ratio
from ..encodings.choice import Choice, Chooser, Goal
from ..encodings.model import FlowModel
from ..encodings.problem import Problem, as_ising
from ..errors import EmbeddingError
from ..graphs.indexed import IndexedGraph
from ..hardware.embedding.chain_strength import flow_chain_strength
from ..hardware.embedding.composite import composite_for
from ..hardware.embedding.copies import capacity
from ..hardware.embedding.embedder import Embedder
from ..hardware.embedding.fitting import Venue, fit_model
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..hardware.rules import is_reverse
from ..hardware.traits import Trait
from ..hardware.walk import READ, Window, walk_arguments
from .defaults import default_arguments
from .difficulty import default_window, hardness
from .foresight import foresee_chains, foresee_reversals
from .planning import Plan, Planner
from .qpu import check_fast_anneal, check_submission, total_access_time
from .request import Request
from .scaling import fit_ranges, scale_on_chip
from .stack import Stack

__all__ = ["Run", "fixed_embedding_checked", "flow_run", "flow_runs", "make_run"]

_P = TypeVar("_P", bound=Problem)

#: The arguments that give a value to each of some variables.
_STATES = ("initial_state", "fixed_variables")
_SOME_FLOWS = (
    "the embedding is of the {0!r} model, which keeps only some flows, so counts and rates are of "
    "those alone. Pass encoding={0!r} if that is what you want"
)


@dataclass(frozen=True)
class Run(Generic[_P]):
    """``stack.sampler.sample(bqm, **arguments)``, not yet called.

    Attributes
    ----------
    stack : Stack
        The caller's, under the composite for `embedding` if we embed.
    bqm : dimod.BinaryQuadraticModel
        The problem's, in Ising form for a QPU, and scaled if that does not scale by itself.
    plan : Plan or None
        What chose the copies and reads, if one solution is all that is wanted.
    window : (float, float) or None
        The window, if it is a walk.
    reason : str
        Why it has this model and this method.
    """

    problem: _P
    request: Request
    embedding: FlowEmbedding | None
    plan: Plan | None
    stack: Stack
    bqm: dimod.BQM
    arguments: Mapping[str, Any]
    window: Window | None
    reason: str = ""

    @property
    def qubits(self) -> int:
        """The qubits in use; the fewest possible, if a composite has yet to embed."""
        return max(self.stack.qubits, len(self.bqm) * self.stack.copies)

    def access_time(self, **changes: Any) -> float | None:
        """Ocean's estimate of the QPU time in microseconds, with `changes` to the arguments."""
        if self.stack.qpu is None:
            return None
        return total_access_time(self.stack, {**self.arguments, **changes}, self.qubits)

    def for_request(self, request: Request) -> "Run[_P]":
        """The run of another request, on the same model and embedding."""
        return _assemble(self.problem, request, self.embedding, self.plan)


def flow_run(
    graph: IndexedGraph, k: Ratio, request: Request, frugal: bool = False
) -> Run[FlowModel]:
    """`make_run` on the model that best suits the graph, the request's goal and its sampler."""
    return next(flow_runs(graph, k, request, frugal))


def flow_runs(
    graph: IndexedGraph, k: Ratio, request: Request, frugal: bool = False
) -> Iterator[Run[FlowModel]]:
    """`flow_run`, and then the runs of any other models that the local annealer should try."""
    stack, model, placing = request.stack, request.model, request.placing
    chooser = Chooser(graph, k, request.goal)

    def run(built: FlowModel, reason: str) -> Run[FlowModel]:
        if (
            model.encoding == "auto"
            and not built.keeps_all_flows
            and request.goal is Goal.ALL_FLOWS
        ):
            warnings.warn(_SOME_FLOWS.format(built.encoding), stacklevel=5)
        return make_run(built, request, frugal, reason)

    if stack.couplers is not None:
        if stack.chip is None:  # a composite embeds, with chains unless it is ours
            placing = replace(placing, embedding=stack.fixed_embedding)
        keep_usual = placing.method == "chains" or request.names_variables
        may_route = stack.chip is not None and placing.may_route(stack.hardware)
        yield fit_model(chooser, model, placing, Venue(stack.couplers, may_route, keep_usual), run)
        return
    if model.encoding != "auto":
        choices = [Choice.named(model.encoding)]
    elif request.names_variables:
        choices = [chooser.usual()]
    else:
        choices = chooser.for_annealer() if stack.is_annealer else chooser.for_sampler()
    for choice in choices:
        yield run(model.chosen(choice, graph).build(graph, k), choice.reason)


def make_run(problem: _P, request: Request, frugal: bool = False, reason: str = "") -> Run[_P]:
    """Embed the problem if the sampler needs that, and settle the arguments. Nothing is sent.

    If one solution is all that is wanted, the run is `frugal`: on a QPU, the protocol, copies,
    annealing time and reads that the caller left out are those that find one for the least time.
    """
    stack, placing = request.stack, request.placing
    if stack.qpu is not None:  # refuse what we can before the search for an embedding
        check_fast_anneal(stack, request.arguments, as_ising(problem.bqm))
    request = foresee_chains(problem.bqm, request)
    embedder = None if stack.chip is None else Embedder(problem, stack.hardware, placing)
    planner = _planner(problem, request, embedder) if frugal else None
    embedding = None
    if embedder:
        if planner and placing.copies is None and placing.embedding is None:
            counts = range(1, capacity(embedder.first, stack.hardware) + 1)
            wish = planner.best(embedder.first.num_qubits, counts)
            embedder.fill(wish.copies if wish else 1)
        embedding, reason = embedder.embedding(), "; ".join(filter(None, [reason, embedder.reason]))
    placed = stack.fixed_embedding if embedding is None else embedding
    plan = planner.for_embedding(placed) if planner else None
    return replace(_assemble(problem, request, embedding, plan), reason=reason)


def _planner(problem: Problem, request: Request, embedder: Embedder | None) -> Planner | None:
    """None unless each read is one anneal, on qubits that we know."""
    stack = request.stack
    copies = [embedder.first] if embedder else stack.known_copies if stack.is_routed else []
    if not (copies and stack.can_be_planned and isinstance(problem, FlowModel)):
        return None
    given: dict[str, Any] = {} if stack.takes("annealing_time") else {"annealing_time": None}
    given |= request.arguments
    factor = hardness(problem, copies[0], stack.hardware, given)
    return Planner(factor, stack.hardware, request.protocol, given)


@contextlib.contextmanager
def fixed_embedding_checked(request: Request) -> Iterator[None]:
    """Explain Ocean's error when the caller's composite holds the chains of another model."""
    try:
        yield
    except (OceanEmbeddingError, dimod.exceptions.BinaryQuadraticModelStructureError) as error:
        if request.stack.embedder is None:
            raise
        raise EmbeddingError(
            f"this {type(request.stack.embedder).__name__} is fixed to the embedding of another "
            f"model ({error}). Each graph, k and encoding needs its own, so pass the sampler "
            "beneath it, or an EmbeddingComposite"
        ) from error


def _assemble(
    problem: _P, request: Request, embedding: FlowEmbedding | None, plan: Plan | None
) -> Run[_P]:
    """The caller's arguments come first, then the walk's, then the plan's, then the defaults."""
    stack, given = request.stack, dict(request.arguments)
    if embedding is not None:
        stack = stack.under(composite_for(stack.sampler, embedding))
        mend = given.get("chain_break_method")
        if mend is None or hasattr(mend, "__name__"):  # Ocean returns none for a nameless method
            given.setdefault("return_embedding", True)
    if stack.has_chains:
        given.setdefault("chain_strength", flow_chain_strength)
    if plan is not None:
        given = {name: v for name, v in plan.arguments.items() if stack.takes(name)} | given
    is_walk = plan.is_walk if plan else request.protocol == "walk"
    if stack.takes_label:
        given.setdefault("label", _label(problem, embedding, _protocol(stack, given, is_walk)))
    if stack.qpu is None:
        arguments = default_arguments(problem, stack, given) | given
        return Run(problem, request, embedding, plan, stack, problem.bqm, arguments, None)

    given = (
        _flux_biases(stack, stack.fixed_embedding if embedding is None else embedding, given)
        | given
    )
    # None asks for the solver's own default, which it applies to what is left out.
    unset = {name for name, value in given.items() if value is None}
    arguments, ising, window = _without(given, unset), as_ising(problem.bqm), None
    with fixed_embedding_checked(request):
        may_grow = not request.model.has_penalties
        ising, arguments, factor = fit_ranges(stack, ising, arguments, may_grow)
        if is_walk:
            window = request.window or _window(problem, stack, ising, arguments, factor)
            length = arguments.pop("annealing_time", READ)
            start = _random_state(ising, request.placing.seed)
            arguments = walk_arguments(stack.qpu.properties, window, length, start) | arguments
    arguments |= foresee_reversals(stack, ising, arguments)
    arguments = _without(default_arguments(problem, stack, arguments), unset) | arguments
    for name in _STATES:
        if isinstance(state := arguments.get(name), Mapping):
            arguments[name] = {v: 1 if value > 0 else -1 for v, value in state.items()}
    if not ising:  # nothing will be sent
        return Run(problem, request, embedding, plan, stack, ising, {"num_reads": 1}, None)
    run = Run(problem, request, embedding, plan, stack, ising, arguments, window)
    _check_start(ising, arguments.get("initial_state"))
    check_submission(stack, arguments, run.qubits)
    return run


def _flux_biases(stack: Stack, embedding: object, given: Mapping[str, Any]) -> dict[str, Any]:
    """The embedding's offsets, unless the caller has chosen otherwise or the qubits get changed."""
    flux = getattr(embedding, "flux_biases", None)
    if flux is None or "flux_biases" in given or given.get("auto_scale") or stack.rewrites_qubits:
        return {}
    offsets = flux.argument_for(stack.hardware.properties) if stack.takes("flux_biases") else None
    return {"flux_biases": offsets}


def _window(
    problem: Problem, stack: Stack, ising: dimod.BQM, arguments: Mapping[str, Any], factor: float
) -> Window:
    """The default window, which depends on the gap that the chip will see."""
    copies = stack.known_copies
    couplings = copies[0].couplings if copies else None
    gap = (couplings or problem).gap * factor * scale_on_chip(stack, ising, arguments)
    return default_window(
        ising, copies[0].num_qubits if copies else len(ising), gap, stack.hardware
    )


def _random_state(ising: dimod.BQM, seed: int | None) -> dict[Any, int]:
    rng = random.Random(seed)
    return {variable: rng.choice((-1, 1)) for variable in ising.variables}


def _check_start(ising: dimod.BQM, state: object) -> None:
    if isinstance(state, Mapping) and (missing := [v for v in ising.variables if v not in state]):
        raise ValueError(f"initial_state has no value for the variable {missing[0]!r}")


def _protocol(stack: Stack, given: Mapping[str, Any], is_walk: bool) -> str:
    """What the reads are: a walk, or else anneals that go one way or the other."""
    schedule = given.get("anneal_schedule")
    is_reversed = schedule is not None and is_reverse(schedule)
    return (
        "walk" if is_walk else "reverse" if is_reversed or stack.has(Trait.REVERSES) else "forward"
    )


def _label(problem: Problem, embedding: FlowEmbedding | None, protocol: str) -> str:
    """What the submission is called on Leap's dashboard."""
    method = [] if embedding is None else [embedding.method, protocol]
    some = "" if problem.keeps_all_flows else " (some flows only)"
    return ", ".join([f"dwave_nzflow: {problem.title}", problem.encoding + some, *method])


def _without(arguments: Mapping[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name not in names}

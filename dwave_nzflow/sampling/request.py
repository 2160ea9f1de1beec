"""What the caller asks of a sampler, checked before any model is built."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import dimod
from dwave.embedding import chain_breaks
from dwave.samplers import SimulatedAnnealingSampler

from ..encodings.choice import Goal
from ..encodings.model import ModelOptions
from ..hardware.embedding.chain_strength import check_chain_strength
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT, EmbeddingOptions
from ..hardware.rules import check_label
from ..hardware.traits import Trait
from ..hardware.walk import Window, check_window
from .legacy import default_sampler
from .qpu import check_submission
from .stack import Stack
from .vouchers import Voucher

if TYPE_CHECKING:
    from .outcome import Outcome

__all__ = ["Request", "read_sampler"]

#: The arguments that only Ocean's composites for chains take.
_FOR_CHAINS = ("chain_break_method", "chain_break_fraction", "embedding_parameters", "warnings")
#: The arguments that a walk sets, or that describe another anneal.
_NOT_FOR_WALKS = ("anneal_schedule", "anneal_schedules", "reinitialize_state", "fast_anneal")
#: With any of these the caller has forward reads in mind, unless a walk is asked for.
_FOR_FORWARD_READS = (
    *_NOT_FOR_WALKS,
    "annealing_time",
    "answer_mode",
    "chain_break_method",
    "h_gain_schedule",
    "initial_state",
)
#: The arguments of Ocean's samplers and composites that are given on the model's variables.
_ON_VARIABLES = {
    "components",
    "elimination_order",
    "fixed_variables",
    "ignored_interactions",
    "ignored_variables",
    "init_sample",
    "initial_state",
    "initial_states",
    "srts",
}


def read_sampler(sampler: dimod.Sampler | None) -> Stack:
    """The stack of the sampler given, else of dwave_networkx's default, else of the annealer."""
    candidates = (sampler, default_sampler(), SimulatedAnnealingSampler())
    return Stack(next(candidate for candidate in candidates if candidate is not None))


@dataclass(frozen=True)
class Request:
    """The caller's choices, which hold for any graph.

    Attributes
    ----------
    protocol : {"auto", "forward", "walk"}
        It is "auto" only if both of the others are open.
    arguments : dict
        For the sampler.
    finished : list of Outcome
        Every run on a chip or at D-Wave that this request has led to, so that none gets lost.
    goal : Goal
        What "auto" chooses a model for.
    vouchers : sequence of Voucher
        Runs that an earlier try paid for. One of the same model is fetched, and not sent again.
    """

    stack: Stack
    model: ModelOptions
    placing: EmbeddingOptions
    protocol: str
    window: Window | None
    arguments: Mapping[str, Any]
    finished: "list[Outcome]" = field(default_factory=list)
    goal: Goal = Goal.ALL_FLOWS
    vouchers: Sequence[Voucher] = ()

    @classmethod
    def of(
        cls, stack: Stack, options: Mapping[str, Any], timeout: float = DEFAULT_TIMEOUT
    ) -> "Request":
        """Sort and check `options`, which are the keyword arguments of `sample_flows`."""
        arguments = dict(options)

        def take(kind: type) -> dict[str, Any]:
            names = {each.name for each in dataclasses.fields(kind)} - {"timeout"}
            return {name: arguments.pop(name) for name in names & options.keys()}

        model = ModelOptions(**take(ModelOptions))
        placing = EmbeddingOptions(**take(EmbeddingOptions), timeout=timeout)
        placing = _settle_method(stack, placing, arguments)
        protocol, window = arguments.pop("protocol", "auto"), arguments.pop("walk_window", None)
        window = None if window is None else check_window(window)
        protocol = _settle_protocol(stack, protocol, window, arguments)

        seed = placing.seed
        if seed is not None and stack.takes("seed") and not stack.has(Trait.REUSES_SEED):
            arguments["seed"] = seed % 2**31
        if stack.qpu is not None and arguments.get("label") is not None:
            check_label(arguments["label"])
        if stack.qpu is not None and protocol != "walk":  # a walk's arguments are not yet whole
            check_submission(stack, {n: v for n, v in arguments.items() if v is not None}, qubits=1)
        return cls(stack, model, placing, protocol, window, arguments)

    @property
    def names_variables(self) -> bool:
        """Whether an argument speaks of variables, which must then be those of `flow_model`."""
        names = {name for name, value in self.arguments.items() if value is not None}
        return bool(names & _ON_VARIABLES)

    def with_goal(self, goal: Goal) -> "Request":
        """The same request, for another goal."""
        return dataclasses.replace(self, goal=goal)

    def with_arguments(self, **arguments: Any) -> "Request":
        """The same request, with more arguments for the sampler."""
        return dataclasses.replace(self, arguments={**self.arguments, **arguments})

    def with_time_limit(self, seconds: float | None) -> "Request":
        """The same request, with the limit as an argument if the sampler takes one."""
        is_taken = seconds is not None and self.stack.takes("time_limit")
        return self.with_arguments(time_limit=seconds) if is_taken else self

    def hand_over(self, error: BaseException, finished: object) -> None:
        """Give an error what had `finished` before it, and a note of every earlier problem id."""
        vars(error)["finished"] = finished
        shown = getattr(error, "__notes__", ())
        for outcome in self.finished:
            if outcome.problem_ids and (note := outcome.submitted_as()) not in shown:
                error.add_note(note)


def _settle_method(
    stack: Stack, placing: EmbeddingOptions, arguments: dict[str, Any]
) -> EmbeddingOptions:
    """Check the choices for embedding against the stack. Arguments for chains choose chains."""
    chosen = {
        "embedding": placing.embedding is not None,
        "copies": placing.copies is not None,
        "method": placing.method != "auto",
    }
    if stack.chip is None and (name := next(filter(chosen.__getitem__, chosen), None)):
        raise ValueError(
            f"{name}= is for a structured sampler such as DWaveSampler, and this "
            f"{type(stack.sampler).__name__} takes the model as it is"
        )
    for name in ("chain_strength", *_FOR_CHAINS):
        if arguments.get(name) is None:
            arguments.pop(name, None)
        elif stack.is_routed:
            raise ValueError(f"{name} has no use under a RoutedEmbeddingComposite")
        else:
            placing = placing.with_chains(name)
    if "chain_strength" in arguments:
        arguments["chain_strength"] = check_chain_strength(arguments["chain_strength"])
    return placing


def _settle_protocol(
    stack: Stack, protocol: str, window: Window | None, arguments: Mapping[str, Any]
) -> str:
    if protocol not in ("auto", "forward", "walk"):
        raise ValueError(f"protocol must be 'auto', 'forward' or 'walk', not {protocol!r}")
    if protocol == "forward" and window is not None:
        raise ValueError("walk_window is for protocol='walk', and has no use with 'forward'")
    if protocol != "walk" and window is None:
        is_open = stack.can_walk and not arguments.keys() & _FOR_FORWARD_READS
        return protocol if is_open else "forward"
    if not stack.can_walk:
        raise ValueError(
            "a walk needs a QPU that takes reverse anneals, under no composite that repeats the "
            f"submission or drops reads or variables, unlike this {type(stack.sampler).__name__}"
        )
    clashes = [name for name in _NOT_FOR_WALKS if arguments.get(name) is not None]
    if arguments.get("answer_mode") == "histogram":
        clashes.append("answer_mode='histogram'")
    if arguments.get("chain_break_method") is chain_breaks.discard:
        clashes.append("chain_break_method=discard")
    if clashes:
        raise ValueError(
            f"{clashes[0]} cannot be given for a walk, which sets its own schedule and needs every "
            "read in order. walk_window and annealing_time shape it"
        )
    return "walk"

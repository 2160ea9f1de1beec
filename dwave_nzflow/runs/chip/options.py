"""The caller's choices for a run on a chip, and their check against the stack of composites."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dwave.embedding import chain_breaks

from ...hardware.embedding.chain_strength import Chains, check_chain_strength
from ...hardware.embedding.copies import Copies
from ...hardware.embedding.embedder import DEFAULT_TIMEOUT, EmbeddingOptions
from ...hardware.stack import ChipStack
from ...hardware.walk import Window, check_window

__all__ = ["CHIP_KEYWORDS", "FOR_CHAINS", "ChipOptions", "settle_method", "settle_protocol"]

#: The keywords that set `ChipOptions`. "timeout" is not one, since tabu search has its own.
CHIP_KEYWORDS = ("method", "copies", "embedding", "protocol", "walk_window")
#: The arguments that only Ocean's composites for chains take.
FOR_CHAINS = (
    "chain_strength",
    "chain_break_method",
    "chain_break_fraction",
    "embedding_parameters",
    "warnings",
)
#: The arguments that a walk sets, or that describe another kind of anneal.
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


class ChipOptions(NamedTuple):
    """The arguments of `nowhere_zero_flow` that say how to use a chip, and the embedding's timeout.

    Once they are checked, `protocol` is "auto" only if both a walk and forward reads are possible.
    """

    method: str = "auto"
    copies: Copies | None = None
    embedding: Chains | None = None
    protocol: str = "auto"
    walk_window: Window | None = None
    timeout: float = DEFAULT_TIMEOUT

    def for_embedder(self, seed: int | None) -> EmbeddingOptions:
        """Return the choices that bear on the embedding. Raises ValueError if they are bad."""
        return EmbeddingOptions(self.method, self.copies, self.embedding, seed, self.timeout)


def settle_method(
    stack: ChipStack, options: ChipOptions, arguments: Mapping[str, Any]
) -> tuple[ChipOptions, dict[str, Any]]:
    """Check the choices for embedding, and return them with the sampler's arguments.

    An argument that only chains have a use for makes the method "chains".
    """
    embedding_options = options.for_embedder(None)
    arguments = {n: x for n, x in arguments.items() if x is not None or n not in FOR_CHAINS}
    for name in filter(arguments.__contains__, FOR_CHAINS):
        if stack.is_routed:
            raise ValueError(f"{name} has no use under a RoutedEmbeddingComposite")
        embedding_options = embedding_options.with_chains(name)
    if "chain_strength" in arguments:
        arguments["chain_strength"] = check_chain_strength(arguments["chain_strength"])
    checked = options._replace(method=embedding_options.method, copies=embedding_options.copies)
    return checked, arguments


def settle_protocol(
    stack: ChipStack, options: ChipOptions, arguments: Mapping[str, Any]
) -> ChipOptions:
    """Check the protocol and the window, and replace "auto" if only one protocol is possible."""
    protocol, window = options.protocol, options.walk_window
    window = None if window is None else check_window(window)
    if protocol not in ("auto", "forward", "walk"):
        raise ValueError(f"protocol must be 'auto', 'forward' or 'walk', not {protocol!r}")
    if protocol == "forward" and window is not None:
        raise ValueError("walk_window is for protocol='walk', and has no use with 'forward'")
    if protocol != "walk" and window is None:
        may_walk = stack.can_walk and not arguments.keys() & _FOR_FORWARD_READS
        return options if may_walk else options._replace(protocol="forward")
    if not stack.can_walk:
        raise ValueError(
            "a walk needs a QPU that takes reverse anneals, under no composite that repeats the "
            f"submission or drops reads or variables, unlike this {stack.name}"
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
    return options._replace(protocol="walk", walk_window=window)

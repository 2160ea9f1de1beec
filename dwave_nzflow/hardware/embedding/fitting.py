"""The model that ``"auto"`` stands for when it ends up on a chip."""

import contextlib
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from ...encodings.choice import Choice, Chooser, Goal
from ...encodings.model import FlowModel, ModelOptions
from ...encodings.registry import compact_encoding
from ...errors import EmbeddingError, TooLargeError
from .embedder import EmbeddingOptions
from .flow_embedding import FlowEmbedding

__all__ = ["Venue", "fit_model"]

_T = TypeVar("_T")

#: No dense model has been seen to fit with more than this share of a chip's couplers.
_FITTING_SHARE = 1 / 6
#: Beyond this degree a compact encoding's gadgets are too dense to route round each other.
_LARGEST_ROUTED = 6
_GIVEN = "the embedding was made for it"


class Venue(NamedTuple):
    """What the choice of a model needs to know of the chip and the call."""

    couplers: int
    may_route: bool
    #: Whether to try the model of `flow_bqm` first, so that the embedding serves that too.
    keep_usual: bool


def fit_model(
    chooser: Chooser,
    model: ModelOptions,
    options: EmbeddingOptions,
    venue: Venue,
    embed: Callable[[FlowModel, str], _T],
) -> _T:
    """Call `embed` with each model and its reason, until one fits.

    A saved embedding settles "auto", which may choose differently from when it was made.
    """

    def build(choice: Choice) -> tuple[FlowModel, str]:
        return model.chosen(choice, chooser.graph).build(chooser.graph, chooser.k), choice.reason

    if model.encoding != "auto":
        return embed(*build(Choice.named(model.encoding)))
    if options.embedding is not None:
        return embed(*_embedded_model(chooser, options.embedding, build))
    couplers, may_route, keep_usual = venue
    usual, choices = chooser.usual(), chooser.for_chip(may_route)
    if options.method == "routed":
        is_compact = usual.encoding.endswith((compact_encoding(chooser.k), "support"))
        keep_usual &= is_compact and chooser.graph.degrees.max(initial=0) <= _LARGEST_ROUTED
    else:  # with no small gadgets to gain, there is no reason to leave it
        keep_usual |= not chooser.has_small_gadgets
    if keep_usual and usual.encoding != choices[0].encoding:
        choices = [choice for choice in choices if choice.encoding != usual.encoding]
        with contextlib.suppress(EmbeddingError, TooLargeError):
            built, reason = build(usual)
            if built.bqm.num_interactions <= _FITTING_SHARE * couplers:
                return embed(built, reason)
    try:
        return embed(*build(choices[0]))
    except EmbeddingError:
        for other in choices[1:]:
            with contextlib.suppress(EmbeddingError, TooLargeError):
                return embed(*build(other._replace(reason=f"{choices[0].encoding} did not fit")))
        raise


def _embedded_model(
    chooser: Chooser, embedding: object, build: Callable[[Choice], tuple[FlowModel, str]]
) -> tuple[FlowModel, str]:
    """The model that an embedding names or has the variables of, and otherwise the usual one."""
    if isinstance(embedding, FlowEmbedding) and str(embedding.model.get("k")) == str(chooser.k):
        if chooser.goal is not Goal.FEWEST_ZEROS or embedding.encoding.endswith("support"):
            return build(Choice(embedding.encoding, _GIVEN))
    elif isinstance(embedding, Mapping):
        for name in chooser.ever_embedded():
            with contextlib.suppress(TooLargeError):
                built, reason = build(Choice(name, _GIVEN))
                if embedding.keys() == set(built.bqm.variables):
                    return built, reason
    return build(chooser.usual())

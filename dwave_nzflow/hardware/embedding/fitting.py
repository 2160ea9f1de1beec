"""The encoding that ``"auto"`` stands for when the model ends up on a chip."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from ...arguments import Ratio
from ...encodings.model import FlowModel, ModelOptions
from ...encodings.registry import compact_encoding
from ...errors import EmbeddingError, TooLargeError
from ...graphs.indexed import IndexedGraph
from .embedder import EmbeddingOptions
from .flow_embedding import FlowEmbedding

__all__ = ["fit_model"]

_T = TypeVar("_T")

#: No dense model has been seen to fit with more than this share of a chip's couplers.
_FITTING_SHARE = 1 / 6


def fit_model(
    graph: IndexedGraph,
    k: Ratio,
    model: ModelOptions,
    options: EmbeddingOptions,
    couplers: int,
    embed: Callable[[FlowModel], _T],
) -> _T:
    """Call `embed` on the model for a chip with so many `couplers`, and return what it returns.

    A saved embedding settles "auto", which may choose differently from when it was made.
    Otherwise "auto" keeps its usual choice if that fits, so that the embedding also serves
    `flow_bqm`. If not, and for routing, it takes the compact encoding.
    """

    def build(encoding: str) -> FlowModel:
        return replace(model, encoding=encoding).build(graph, k)

    if model.encoding != "auto":
        return embed(build(model.encoding))
    saved = options.embedding
    if isinstance(saved, FlowEmbedding) and str(saved.model.get("k")) == str(k):
        return embed(build(saved.encoding))
    compact = compact_encoding(k)
    if options.method == "routed" or model.resolve(graph, k).scheme.name == compact:
        return embed(build(compact))
    if saved is not None:
        smallest = build(compact)
        is_compact = isinstance(saved, Mapping) and saved.keys() == set(smallest.bqm.variables)
        return embed(smallest if is_compact else build("auto"))
    with contextlib.suppress(EmbeddingError, TooLargeError):
        usual = build("auto")
        if usual.bqm.num_interactions <= _FITTING_SHARE * couplers:
            return embed(usual)
    return embed(build(compact))

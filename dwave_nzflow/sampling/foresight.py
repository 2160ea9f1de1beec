"""Ocean's composites choose chains and spin reversals as they submit, and tell us only afterwards.

We make the same choices beforehand, with their own means. So the run knows its qubits, and an
answer that never reached the composite can still be read.
"""

import contextlib
import threading
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import dimod

from ..errors import EmbeddingError
from ..hardware.traits import Trait
from .request import Request
from .stack import Stack

__all__ = ["foresee_chains", "foresee_reversals", "held_to_chains"]

#: A layer with one of these may hand its child other variables or couplers than it was given.
_RESHAPES = Trait.DROPS_VARIABLES | Trait.KEEPS_BEST | Trait.UNKNOWN
_holding = threading.Lock()


def foresee_chains(bqm: dimod.BQM, request: Request) -> Request:
    """The request, with the chains that its composite would find for this model on its QPU."""
    stack, layer = request.stack, request.stack.embedder
    if not (stack.qpu and layer and bqm) or stack.embeddings or stack.has_above(layer, _RESHAPES):
        return request
    if hasattr(layer, "clique"):
        chains = layer.clique(bqm.variables)
    elif hasattr(layer, "find_embedding"):
        given = request.arguments.get("embedding_parameters") or {}
        edges = [*bqm.quadratic, *((v, v) for v in bqm.variables)]
        options = {**layer.embedding_parameters, **given}
        chains = layer.find_embedding(edges, layer.target_structure.edgelist, **options)
    else:
        return request
    if not chains:
        variables, couplers = bqm.shape
        raise EmbeddingError(
            f"no embedding found: this {type(layer).__name__} has none for {variables:,} variables "
            f"and {couplers:,} couplers. Pass the sampler beneath it, and we embed"
        )
    return replace(request, stack=stack.with_chains(chains))


def foresee_reversals(stack: Stack, bqm: dimod.BQM, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The argument ``srts``, from the composite's own generator, if that reverses this model."""
    layer = stack.layer_with(Trait.EACH_TRANSFORM)
    if layer is None or not stack.reverses_model or arguments.get("srts") is not None:
        return {}
    count = arguments.get("num_spin_reversal_transforms")
    if count == 0 or not bqm or stack.has_above(layer, _RESHAPES):
        return {}
    return {"srts": layer.rng.random((count or 1, len(bqm))) > 0.5}


@contextlib.contextmanager
def held_to_chains(stack: Stack) -> Iterator[None]:
    """While the block runs, the composite finds the chains that were foreseen, if any were."""
    layer: Any = stack.embedder
    if stack.foreseen is None or not hasattr(layer, "find_embedding"):
        yield
        return

    def found(*_: object, **__: object) -> Any:
        return dict(stack.foreseen or {})

    with _holding:
        own, layer.find_embedding = layer.find_embedding, found
        try:
            yield
        finally:
            if layer.find_embedding is found:  # a lazy composite has fixed itself by now
                layer.find_embedding = own

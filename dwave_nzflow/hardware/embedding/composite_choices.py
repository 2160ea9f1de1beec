"""The chains and spin reversals that Ocean's composites would choose, chosen before they submit.

The composites choose these as they submit, and tell us only with the answer. We make the same
choices beforehand, by their own means. So a run knows its qubits, and an answer that never reached
the composite can still be read.
"""

import contextlib
import threading
from collections.abc import Iterator, Mapping
from typing import Any

import dimod
from dwave.embedding.exceptions import EmbeddingError as OceanEmbeddingError

from ...errors import EmbeddingError
from ...samplers.traits import Trait
from ..stack import ChipStack

__all__ = ["choose_spin_reversals", "explaining_fixed_chains", "preembed", "using_preembedded"]

#: A layer with one of these may hand its child other variables or couplers than it was given.
_RESHAPES = Trait.DROPS_VARIABLES | Trait.KEEPS_BEST | Trait.UNKNOWN
_composite_lock = threading.Lock()


def preembed(stack: ChipStack, bqm: dimod.BQM, arguments: Mapping[str, Any]) -> ChipStack:
    """Return the stack with the chains that its composite would find for this model on its QPU."""
    layer = stack.embedder
    if not (stack.qpu and layer and bqm) or stack.embeddings or stack.has_above(layer, _RESHAPES):
        return stack
    if hasattr(layer, "clique"):
        chains = layer.clique(bqm.variables)
    elif hasattr(layer, "find_embedding"):
        edges = [*bqm.quadratic, *((v, v) for v in bqm.variables)]
        options = {**layer.embedding_parameters, **(arguments.get("embedding_parameters") or {})}
        chains = layer.find_embedding(edges, layer.target_structure.edgelist, **options)
    else:
        return stack
    if not chains:
        variables, couplers = bqm.shape
        raise EmbeddingError(
            f"no embedding found: this {type(layer).__name__} has none for {variables:,} variables "
            f"and {couplers:,} couplers. Pass the sampler beneath it, and we embed"
        )
    return stack.with_chains(chains)


@contextlib.contextmanager
def using_preembedded(stack: ChipStack) -> Iterator[None]:
    """Make the composite use the chains from `preembed`, if there are any, while the block runs."""
    layer: Any = stack.embedder
    if stack.preembedded is None or not hasattr(layer, "find_embedding"):
        yield
        return

    def find_ours(*_: object, **__: object) -> Any:
        return dict(stack.preembedded or {})

    with _composite_lock:
        own, layer.find_embedding = layer.find_embedding, find_ours
        try:
            yield
        finally:
            if layer.find_embedding is find_ours:  # a lazy composite has fixed itself by now
                layer.find_embedding = own


def choose_spin_reversals(
    stack: ChipStack, bqm: dimod.BQM, arguments: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the argument ``srts`` for a composite that reverses this model's spins, if any does.

    They are drawn from the composite's own generator, so that its seed still holds.
    """
    layer = stack.layer_with(Trait.EACH_TRANSFORM)
    if layer is None or not stack.reverses_model or arguments.get("srts") is not None:
        return {}
    count = arguments.get("num_spin_reversal_transforms")
    if count == 0 or not bqm or stack.has_above(layer, _RESHAPES):
        return {}
    return {"srts": layer.rng.random((count or 1, len(bqm))) > 0.5}


@contextlib.contextmanager
def explaining_fixed_chains(composite: dimod.Sampler | None) -> Iterator[None]:
    """Explain Ocean's error if the caller's composite holds the chains of another model."""
    try:
        yield
    except (OceanEmbeddingError, dimod.exceptions.BinaryQuadraticModelStructureError) as error:
        if composite is None:
            raise
        raise EmbeddingError(
            f"this {type(composite).__name__} is fixed to the embedding of another model "
            f"({error}). Each graph, k and encoding needs its own, so pass the sampler beneath "
            "it, or an EmbeddingComposite"
        ) from error

"""The layers of a sampler, and the one rule for which of them embeds and which is the chip."""

from collections.abc import Iterator

import dimod

from .traits import Trait, traits_of

__all__ = ["children_of", "chip_layer", "embedding_layer", "is_qpu", "layers_of"]


def children_of(layer: dimod.Sampler) -> list[dimod.Sampler]:
    """List the samplers beneath a layer.

    A composite has ``children``. ``DWaveCliqueSampler`` is not a composite, but has a ``child``.
    """
    if hasattr(layer, "children"):
        return list(layer.children or ())
    return [layer.child] if isinstance(getattr(layer, "child", None), dimod.Sampler) else []


def layers_of(sampler: dimod.Sampler) -> Iterator[dimod.Sampler]:
    """Yield a sampler, and then all those beneath it."""
    yield sampler
    for child in children_of(sampler):
        yield from layers_of(child)


def embedding_layer(sampler: dimod.Sampler) -> dimod.Sampler | None:
    """Return the outermost layer that embeds a model by itself."""
    return next(filter(_embeds, layers_of(sampler)), None)


def chip_layer(sampler: dimod.Sampler) -> dimod.Sampler | None:
    """Return the outermost layer whose structure is the qubits that an embedding may use."""
    return next(filter(_has_qubits, layers_of(sampler)), None)


def is_qpu(layer: dimod.Sampler) -> bool:
    """Return whether a layer is a QPU or a stand-in for one.

    It must have no child, since some composites show their child's properties as their own.
    """
    is_chip = isinstance(layer, dimod.Structured) and not children_of(layer)
    return is_chip and "num_reads_range" in (getattr(layer, "properties", None) or {})


def _embeds(layer: dimod.Sampler) -> bool:
    return getattr(layer, "target_structure", None) is not None or Trait.EMBEDS in traits_of(layer)


def _has_qubits(layer: dimod.Sampler) -> bool:
    """Return whether a layer's structure is qubits. A fixed embedding's is its variables."""
    is_structured = isinstance(layer, dimod.Structured) and embedding_layer(layer) is None
    return is_structured and Trait.MOVES_BIASES not in traits_of(layer)

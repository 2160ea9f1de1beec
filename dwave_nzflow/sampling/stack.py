"""The one reader of a sampler and the composites stacked on it."""

import copy
import inspect
import itertools
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import dimod
from dwave.samplers import SimulatedAnnealingSampler

from ..hardware.chip import Chip, as_chip
from ..hardware.embedding.chain_strength import Chains
from ..hardware.embedding.composite import RoutedEmbeddingComposite
from ..hardware.embedding.couplings import Copy
from ..hardware.embedding.flow_embedding import copies_of
from ..hardware.layers import children_of, chip_layer, embedding_layer, is_qpu, layers_of
from ..hardware.traits import Trait, signature_of, traits_of

__all__ = ["Stack"]


class Stack:
    """What a sampler does with a model, read from all of its layers.

    Attributes
    ----------
    sampler : dimod sampler
        The outermost layer.
    layers : list of dimod samplers
        From the outermost inwards.
    qpu : dimod sampler or None
        The QPU, or a stand-in for one, that the model reaches.
    embedder : dimod sampler or None
        The layer that embeds the model.
    chip : dimod sampler or None
        The structured layer into which we must embed the model, because no layer does.
    foreseen : mapping or None
        The chains that `embedder` will be held to, if it would otherwise search as it submits.
    """

    def __init__(self, sampler: dimod.Sampler) -> None:
        if isinstance(sampler, type) or not (
            hasattr(sampler, "sample") or hasattr(sampler, "sample_qubo")
        ):
            raise TypeError(
                "sampler must be an instance of a dimod sampler for binary quadratic models, "
                f"not {sampler!r}"
            )
        self.sampler, self.layers = sampler, list(layers_of(sampler))
        self.qpu = next(filter(is_qpu, self.layers), None)
        self.embedder = embedding_layer(sampler)
        self.chip = None if self.embedder else chip_layer(sampler)
        self.foreseen: Chains | None = None

    @cached_property
    def hardware(self) -> Chip:
        """The qubits that the model ends up on, with their solver's properties."""
        return as_chip(self.sampler)

    def under(self, composite: dimod.Sampler) -> "Stack":
        """This stack with one more layer on top, which embeds on the same chip."""
        stack = Stack(composite)
        stack.hardware = self.hardware
        return stack

    def with_chains(self, chains: Chains) -> "Stack":
        """This stack, once its composite is held to these chains."""
        stack = copy.copy(self)
        stack.foreseen = {variable: tuple(chain) for variable, chain in chains.items()}
        return stack

    def layer_with(self, traits: Trait, composite: bool = False) -> Any:
        """The outermost layer, or `composite`, that has any of `traits`; else None."""
        layers = (x for x in self.layers if not composite or children_of(x))
        return next((layer for layer in layers if _traits(layer) & traits), None)

    def name_of(self, traits: Trait) -> str | None:
        """The class name of the outermost layer that has any of `traits`."""
        layer = self.layer_with(traits)
        return None if layer is None else type(layer).__name__

    def has_above(self, layer: dimod.Sampler | None, traits: Trait) -> bool:
        """Whether some layer outside this one has any of `traits`."""
        above = itertools.takewhile(lambda each: each is not layer, self.layers)
        return any(_traits(each) & traits for each in above)

    def has(self, traits: Trait) -> bool:
        """Whether some layer has any of `traits`."""
        return self.name_of(traits) is not None

    def takes(self, name: str) -> bool:
        """Whether an argument of this name reaches a layer that lists it or names it."""
        return _takes(self.sampler, name)

    @property
    def takes_label(self) -> bool:
        """Ocean's mock of the hybrid solver claims to take a label, but fails on one."""
        solvers = (getattr(layer, "solver", None) for layer in self.layers)
        is_mock = any(type(solver).__name__ == "MockLeapHybridSolver" for solver in solvers)
        return self.takes("label") and not is_mock

    @property
    def has_chains(self) -> bool:
        """Whether the model is embedded, by us or by a layer, with a chain strength to choose."""
        return self.chip is not None or (self.embedder is not None and self.takes("chain_strength"))

    @property
    def couplers(self) -> int | None:
        """The number of couplers on the chip that the whole model ends up on, if there is one."""
        structure = getattr(self.embedder, "target_structure", None) or self.chip or self.qpu
        return None if structure is None else len(structure.edgelist)

    @property
    def embeddings(self) -> list[Mapping[Any, Any]]:
        """The chains that a layer is fixed to, for each copy; empty if it has yet to find them."""
        single = self.foreseen or getattr(self.embedder, "embedding", None)
        return list(getattr(self.embedder, "embeddings", None) or ([single] if single else []))

    @property
    def fixed_embedding(self) -> Any:
        """The embedding that a layer is fixed to, as it was given, or None."""
        return getattr(self.embedder, "embedding", None) or next(iter(self.embeddings), None)

    @property
    def is_routed(self) -> bool:
        """Whether the layer that embeds has couplings of its own."""
        return isinstance(self.embedder, RoutedEmbeddingComposite)

    @property
    def known_copies(self) -> list[Copy]:
        """Every copy as it lies on the qubits; empty if that cannot be known beforehand."""
        copies = copies_of(self.fixed_embedding) if self.is_routed else map(Copy, self.embeddings)
        return list(copies) if len(self.embeddings) == self.copies else []

    @property
    def rewrites_qubits(self) -> bool:
        """Whether a layer beneath the embedding changes the signs of the qubits, or adds some."""
        beneath = layers_of(self.embedder or self.sampler)
        return any(_traits(x) & (Trait.EACH_TRANSFORM | Trait.MOVES_BIASES) for x in beneath)

    @property
    def reverses_model(self) -> bool:
        """Whether spin reversals act on the model's variables, with one submission for each."""
        is_outside = self.has_above(self.embedder, Trait.EACH_TRANSFORM)
        repeats = self.has(Trait.EACH_SCHEDULE | Trait.OWN_READS)
        count = sum(Trait.EACH_TRANSFORM in _traits(layer) for layer in self.layers)
        return is_outside and count == 1 and not repeats

    @property
    def qubits(self) -> int:
        """The number of qubits in `embeddings`."""
        return sum(len(chain) for chains in self.embeddings for chain in chains.values())

    @property
    def can_be_planned(self) -> bool:
        """Whether each read is one plain anneal of the problem that we submit, and is returned."""
        unusual = Trait.KEEPS_BEST | Trait.MOVES_BIASES | Trait.EACH_TRANSFORM | Trait.EACH_SCHEDULE
        return self.reads_are_anneals and not self.has(unusual)

    @property
    def can_walk(self) -> bool:
        """Whether the QPU can also carry a state from read to read, and we see each of them."""
        needs = "anneal_schedule", "answer_mode", "initial_state", "reinitialize_state"
        is_whole = self.can_be_planned and not self.has(Trait.DROPS_VARIABLES)
        return is_whole and all(map(self.takes, needs))

    @property
    def reads_are_local(self) -> bool:
        """Whether ``num_reads`` counts reads that cost nothing but this machine's time."""
        innermost = (layer for layer in self.layers if not children_of(layer))
        local = all(Trait.LOCAL_READS in _traits(layer) for layer in innermost)
        return local and not self.has(Trait.OWN_READS)

    @property
    def is_free(self) -> bool:
        """Whether a call surely costs no money, and stands for none that does."""
        return self.qpu is None and not self.has(Trait.UNKNOWN | Trait.OWN_READS)

    @property
    def is_transparent(self) -> bool:
        """Whether a problem reaches a QPU as it is, and its samples come back as they are."""
        return self.qpu is not None and not any(map(_traits, self.layers))

    @property
    def is_simulated(self) -> bool:
        """Whether the QPU is our classical stand-in."""
        return "until" in getattr(self.qpu, "parameters", ())

    @property
    def is_annealer(self) -> bool:
        """Whether Ocean's simulated annealer gets the model, with its own energies."""
        return isinstance(self.layers[-1], SimulatedAnnealingSampler) and self.keeps_scale

    @property
    def reads_are_anneals(self) -> bool:
        """Whether ``num_reads`` surely counts the anneals in one submission to a QPU."""
        return self.qpu is not None and not self.has(Trait.OWN_READS | Trait.UNKNOWN)

    @property
    def keeps_scale(self) -> bool:
        """Whether the innermost sampler surely sees the model's own energies."""
        return not self.has(Trait.RESCALES | Trait.UNKNOWN)

    @property
    def copies(self) -> int:
        """How many samples one read gives: a layer with `embeddings` runs a copy on each."""
        return math.prod(len(getattr(x, "embeddings", None) or [x]) for x in self.layers)

    def repeats(self, arguments: Mapping[str, Any]) -> int:
        """How many times the composites submit the whole model, with ``num_reads`` each time."""
        transforms = schedules = 1
        if self.has(Trait.EACH_TRANSFORM):
            transforms = arguments.get("num_spin_reversal_transforms") or _count(arguments, "srts")
        if self.has(Trait.EACH_SCHEDULE):
            schedules = _count(arguments, "anneal_schedules")
        return transforms * schedules


def _count(arguments: Mapping[str, Any], name: str) -> int:
    """The length of a list that stands for one item if it is left out."""
    return 1 if arguments.get(name) is None else max(1, len(arguments[name]))


def _traits(layer: dimod.Sampler) -> Trait:
    if is_qpu(layer):
        return Trait.NONE
    if children_of(layer) and "num_reads" in signature_of(layer):  # it does not just pass it on
        return traits_of(layer) | Trait.OWN_READS
    return traits_of(layer)


def _takes(layer: dimod.Sampler, name: str) -> bool:
    signature = signature_of(layer)
    passes_on = _has_keywords(signature)
    if name in signature or (name in (getattr(layer, "parameters", None) or {}) and passes_on):
        return True
    children = children_of(layer)
    return passes_on and bool(children) and all(_takes(child, name) for child in children)


def _has_keywords(signature: Mapping[str, inspect.Parameter]) -> bool:
    """Whether it takes any keyword, as one that cannot be inspected may."""
    return not signature or any(each.kind is each.VAR_KEYWORD for each in signature.values())

"""What a sampler does with a model, as read from all the composites that are stacked on it."""

import inspect
import itertools
import math
from collections.abc import Mapping
from typing import Any

import dimod
from dwave.samplers import SimulatedAnnealingSampler

from .layers import children_of, chip_layer, embedding_layer, is_qpu, layers_of
from .traits import Trait, signature_of, traits_of

__all__ = ["Stack", "effective_traits"]


class Stack:
    """A sampler and every sampler beneath it. Each of them is a *layer*.

    Attributes
    ----------
    sampler : dimod sampler
        The outermost layer, which is the one that we call.
    layers : list of dimod samplers
        From the outermost inwards.
    qpu : dimod sampler or None
        The QPU, or the stand-in for one, that the model reaches.
    embedder : dimod sampler or None
        The composite that embeds the model.
    chip : dimod sampler or None
        The structured layer into which we must embed the model. It is None if a composite embeds.
        Unlike `qpu`, it may be any structured sampler, or a composite over the QPU.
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

    @property
    def name(self) -> str:
        """The class name of the outermost layer, for messages."""
        return type(self.sampler).__name__

    @property
    def solver(self) -> Any:
        """The cloud client's object for D-Wave's solver, or None if no layer has one."""
        return next(filter(None, (getattr(layer, "solver", None) for layer in self.layers)), None)

    # The traits of its layers.

    def layer_with(self, traits: Trait, composite: bool = False) -> Any:
        """Return the outermost layer, or with `composite` the outermost composite, with a trait."""
        layers = (layer for layer in self.layers if not composite or children_of(layer))
        return next((layer for layer in layers if effective_traits(layer) & traits), None)

    def name_of(self, traits: Trait) -> str | None:
        """Return the class name of the outermost layer that has any of `traits`, or None."""
        layer = self.layer_with(traits)
        return None if layer is None else type(layer).__name__

    def has(self, traits: Trait) -> bool:
        """Return whether some layer has any of `traits`."""
        return self.layer_with(traits) is not None

    def has_above(self, layer: dimod.Sampler | None, traits: Trait) -> bool:
        """Return whether some layer outside this one has any of `traits`."""
        above = itertools.takewhile(lambda each: each is not layer, self.layers)
        return any(effective_traits(each) & traits for each in above)

    # The arguments that it takes.

    def takes(self, name: str) -> bool:
        """Return whether an argument of this name reaches a layer that has such a parameter."""
        return _takes(self.sampler, name)

    @property
    def takes_label(self) -> bool:
        """Whether it takes a label. Ocean's mock hybrid solver lists one, but fails on it."""
        return self.takes("label") and type(self.solver).__name__ != "MockLeapHybridSolver"

    # What kind of sampler it is.

    @property
    def is_on_chip(self) -> bool:
        """Whether the model has to be embedded, by us or by a composite."""
        return any(layer is not None for layer in (self.chip, self.embedder, self.qpu))

    @property
    def is_free(self) -> bool:
        """Whether a call surely costs no money, and does not stand in for one that does."""
        return self.qpu is None and not self.has(Trait.UNKNOWN | Trait.OWN_READS | Trait.HYBRID)

    @property
    def is_simulated(self) -> bool:
        """Whether the QPU is our classical stand-in."""
        return "until" in getattr(self.qpu, "parameters", ())

    @property
    def is_annealer(self) -> bool:
        """Whether the model reaches Ocean's simulated annealer with its energies unchanged."""
        return isinstance(self.layers[-1], SimulatedAnnealingSampler) and self.keeps_scale

    @property
    def is_bare_annealer(self) -> bool:
        """Whether it is Ocean's simulated annealer under no composite at all."""
        return isinstance(self.sampler, SimulatedAnnealingSampler)

    @property
    def keeps_scale(self) -> bool:
        """Whether the innermost sampler surely sees the model's own energies."""
        return not self.has(Trait.RESCALES | Trait.UNKNOWN)

    # What its reads are.

    @property
    def reads_are_local(self) -> bool:
        """Whether ``num_reads`` counts reads that cost nothing but this machine's time."""
        innermost = (layer for layer in self.layers if not children_of(layer))
        is_local = all(Trait.LOCAL_READS in effective_traits(layer) for layer in innermost)
        return is_local and not self.has(Trait.OWN_READS)

    @property
    def copies(self) -> int:
        """How many samples one read gives. A layer with `embeddings` runs a copy on each."""
        return math.prod(len(getattr(x, "embeddings", None) or [x]) for x in self.layers)

    def repeats(self, arguments: Mapping[str, Any]) -> int:
        """Return how often the composites submit the whole model, with ``num_reads`` each time."""
        transforms = schedules = 1
        if self.has(Trait.EACH_TRANSFORM):
            transforms = arguments.get("num_spin_reversal_transforms") or _count(arguments, "srts")
        if self.has(Trait.EACH_SCHEDULE):
            schedules = _count(arguments, "anneal_schedules")
        return transforms * schedules

    def count_reads(
        self, arguments: Mapping[str, Any], samples: dimod.SampleSet
    ) -> tuple[int, str | None]:
        """Return the number of reads behind `samples`, and the name of any layer that lost some."""
        returned = int(samples.record.num_occurrences.sum())
        selective = Trait.KEEPS_BEST
        asked = None if "interrupt_function" in arguments else arguments.get("num_reads")
        if arguments.get("time_limit") and self.has(Trait.KEEPS_BEST_IN_TIME):
            selective |= Trait.KEEPS_BEST_IN_TIME
            asked = samples.info.get("num_reads")
        if asked is None:
            return returned, self.name_of(selective)
        made = int(asked) * self.repeats(arguments) * self.copies
        if returned >= made:
            return returned, None
        if "chain_break_method" in arguments and not self.has(selective | Trait.UNKNOWN):
            return made, None  # a read that was discarded for a broken chain is a miss
        culprit = self.name_of(selective) or self.name_of(Trait.UNKNOWN | Trait.FORGETS_COUNTS)
        return returned, culprit


def effective_traits(layer: dimod.Sampler) -> Trait:
    """Return the traits of a layer's class, with what its properties and its signature add."""
    if is_qpu(layer):
        return Trait.NONE
    if children_of(layer) and "num_reads" in signature_of(layer):  # it does not just pass that on
        return traits_of(layer) | Trait.OWN_READS
    return traits_of(layer)


def _count(arguments: Mapping[str, Any], name: str) -> int:
    """Return the length of a list among the arguments. One that is left out counts as one item."""
    return 1 if arguments.get(name) is None else max(1, len(arguments[name]))


def _takes(layer: dimod.Sampler, name: str) -> bool:
    signature = signature_of(layer)
    passes_on = _has_keywords(signature)
    if name in signature or (name in (getattr(layer, "parameters", None) or {}) and passes_on):
        return True
    children = children_of(layer)
    return passes_on and bool(children) and all(_takes(child, name) for child in children)


def _has_keywords(signature: Mapping[str, inspect.Parameter]) -> bool:
    """Return whether a method takes ``**keywords``. One that cannot be inspected may do so."""
    return not signature or any(each.kind is each.VAR_KEYWORD for each in signature.values())

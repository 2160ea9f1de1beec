"""What a stack of samplers that ends on a chip does with a model's qubits."""

import copy
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import dimod
from dwave.samplers import SteepestDescentSolver

from ..samplers.layers import layers_of
from ..samplers.stack import Stack, effective_traits
from ..samplers.traits import Trait
from .chip import Chip, as_chip
from .embedding.chain_strength import Chains
from .embedding.composite import RoutedEmbeddingComposite
from .embedding.couplings import Copy
from .embedding.flow_embedding import copies_of

__all__ = ["ChipStack"]


class ChipStack(Stack):
    """A `Stack` with a structured sampler in it.

    Attributes
    ----------
    preembedded : mapping or None
        The chains that `embedder` will be made to use, if it would otherwise search as it submits.
    """

    preembedded: Chains | None = None

    @cached_property
    def hardware(self) -> Chip:
        """The qubits that the model ends up on, with their solver's properties."""
        return as_chip(self.sampler)

    @property
    def couplers(self) -> int:
        """The number of couplers on the chip."""
        structure: Any = getattr(self.embedder, "target_structure", None) or self.chip or self.qpu
        return len(structure.edgelist)

    def under(self, composite: dimod.Sampler) -> "ChipStack":
        """Return this stack with one more layer on top, which embeds on the same chip."""
        stack = ChipStack(composite)
        stack.hardware = self.hardware
        return stack

    def with_chains(self, chains: Chains) -> "ChipStack":
        """Return this stack with the chains that its composite will be made to use."""
        stack = copy.copy(self)
        stack.preembedded = {variable: tuple(chain) for variable, chain in chains.items()}
        return stack

    # Where the model lies on the qubits.

    @property
    def has_chains(self) -> bool:
        """Whether the model is embedded, by us or by a layer, with a chain strength to choose."""
        return self.chip is not None or (self.embedder is not None and self.takes("chain_strength"))

    @property
    def is_routed(self) -> bool:
        """Whether the layer that embeds has couplings of its own."""
        return isinstance(self.embedder, RoutedEmbeddingComposite)

    @property
    def embeddings(self) -> list[Mapping[Any, Any]]:
        """The chains that a layer is fixed to, for each copy; empty if it has yet to find them."""
        single = self.preembedded or getattr(self.embedder, "embedding", None)
        return list(getattr(self.embedder, "embeddings", None) or ([single] if single else []))

    @property
    def fixed_embedding(self) -> Any:
        """The embedding that a layer is fixed to, as it was given, or None."""
        return getattr(self.embedder, "embedding", None) or next(iter(self.embeddings), None)

    @property
    def known_copies(self) -> list[Copy]:
        """Every copy as it lies on the qubits; empty if that cannot be known beforehand."""
        copies = copies_of(self.fixed_embedding) if self.is_routed else map(Copy, self.embeddings)
        return list(copies) if len(self.embeddings) == self.copies else []

    def qubits_for(self, bqm: dimod.BinaryQuadraticModel) -> int:
        """Return the qubits that a model takes; the fewest possible, if it is not yet embedded."""
        fixed = sum(len(chain) for chains in self.embeddings for chain in chains.values())
        return max(fixed, int(bqm.num_variables) * self.copies)

    # What the composites do between the model and the QPU.

    @property
    def rewrites_qubits(self) -> bool:
        """Whether a layer beneath the embedding changes the signs of the qubits, or adds some."""
        beneath = map(effective_traits, layers_of(self.embedder or self.sampler))
        return any(traits & (Trait.EACH_TRANSFORM | Trait.MOVES_BIASES) for traits in beneath)

    @property
    def reverses_model(self) -> bool:
        """Whether spin reversals act on the model's variables, with one submission for each."""
        is_outside = self.has_above(self.embedder, Trait.EACH_TRANSFORM)
        repeats = self.has(Trait.EACH_SCHEDULE | Trait.OWN_READS)
        count = sum(Trait.EACH_TRANSFORM in effective_traits(layer) for layer in self.layers)
        return is_outside and count == 1 and not repeats

    @property
    def only_descends(self) -> bool:
        """Whether the QPU is Ocean's mock, answering by steepest descent as it does by default."""
        method = getattr(getattr(self.qpu, "sample", None), "__qualname__", None)
        substitute = getattr(self.qpu, "substitute_sampler", None)
        return method == "MockDWaveSampler.sample" and isinstance(substitute, SteepestDescentSolver)

    @property
    def is_transparent(self) -> bool:
        """Whether a problem reaches a QPU as it is, and its samples come back as they are."""
        return self.qpu is not None and not any(map(effective_traits, self.layers))

    @property
    def reads_are_anneals(self) -> bool:
        """Whether ``num_reads`` surely counts the anneals in one submission to a QPU."""
        return self.qpu is not None and not self.has(Trait.OWN_READS | Trait.UNKNOWN)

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

"""From the caller's choices to a model on a chip: which method, and how many copies."""

import contextlib
import functools
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ... import fitted
from ...arguments import Deadline, Ratio, check_positive, check_seed
from ...encodings.choice import ChipLimits
from ...encodings.problem import Problem
from ...errors import EmbeddingError
from ..chip import Chip
from .chain_strength import Chains
from .chains import find_chains
from .copies import Copies, capacity, check_copies, place_copies
from .couplings import Copy
from .flow_embedding import FlowEmbedding, check_embedding, copies_of, match_couplings
from .routing.router import can_route_on, route

__all__ = [
    "DEFAULT_TIMEOUT",
    "METHODS",
    "Embedder",
    "EmbeddingOptions",
    "chip_limits",
    "choose_method",
    "has_routable_gadgets",
    "within_timeout",
]

DEFAULT_TIMEOUT = 60.0
METHODS = ("routed", "chains")
#: A chip with this many qubits for each variable surely holds several copies.
_QUBITS_A_VARIABLE = 15
_SIZING_EFFORT = 0.05


@dataclass(frozen=True)
class EmbeddingOptions:
    """The caller's choices for putting a model on a chip. `find_flow_embedding` describes them."""

    method: str = "auto"
    copies: Copies | None = None
    embedding: Chains | None = None
    seed: int | None = None
    timeout: float = DEFAULT_TIMEOUT

    def __post_init__(self) -> None:
        if self.method not in ("auto", *METHODS):
            raise ValueError(f"method must be 'auto', 'routed' or 'chains', not {self.method!r}")
        object.__setattr__(self, "copies", check_copies(self.copies))
        object.__setattr__(self, "seed", check_seed(self.seed))
        check_positive("timeout", self.timeout)
        routed = getattr(self.embedding, "couplings", None) is not None
        if self.method == "routed" and self.embedding is not None and not routed:
            raise ValueError("method='routed' cannot use an embedding that has only chains")

    def may_route(self, chip: Chip) -> bool:
        """Whether routing is open to us."""
        return self.method != "chains" and can_route_on(chip)

    def with_chains(self, argument: str) -> "EmbeddingOptions":
        """These options, given an `argument` that only chains have a use for."""
        if self.method == "routed":
            raise ValueError(f"{argument} is for method='chains', and has no use with 'routed'")
        return replace(self, method="chains")


class Embedder:
    """One problem on one chip. Making it finds the first copy, or checks those that were given."""

    def __init__(self, problem: Problem, chip: Chip, options: EmbeddingOptions) -> None:
        self.problem, self.chip, self.options = problem, chip, options
        #: Why it has its method, if that was our choice.
        self.reason = ""
        self._rng = random.Random(options.seed)
        self._deadline = Deadline(options.timeout, "timeout").or_current()
        self._copies = [self._find_first()] if options.embedding is None else self._given()

    @property
    def first(self) -> Copy:
        """The first copy, which shows how large one is."""
        return self._copies[0]

    def embedding(self) -> FlowEmbedding:
        """The copies that were asked for; by default those given, or one."""
        wanted = self.options.copies
        if wanted == "fill":
            self.fill(capacity(self.first, self.chip))
        elif wanted is not None:
            fewest_qubits = wanted * self.problem.bqm.num_variables
            if fewest_qubits <= len(self.chip.graph):
                self.fill(wanted)
            if len(self._copies) < wanted:
                late = "" if self._deadline.remaining else " within the timeout"
                raise EmbeddingError(
                    f"{wanted:,} copies of {self.first.num_qubits:,} qubits could not be "
                    f"placed{late} on the {self.chip.name} graph; copies='fill' places all that fit"
                )
            self._copies = self._copies[:wanted]
        embedding = FlowEmbedding.of(self._copies, self.problem, self.chip)
        given = self.options.embedding
        if isinstance(given, FlowEmbedding) and given.method == embedding.method:
            embedding.flux_biases = given.flux_biases  # other couplers would have another bias
        check_embedding(embedding, self.problem.bqm, self.chip)
        return embedding

    def fill(self, count: int) -> None:
        """Place up to `count` copies. The caller's stay where they are, and ours makes way."""
        if count > len(self._copies):
            kept = [] if self.options.embedding is None else self._copies
            embed = functools.partial(self._embed, self.first.couplings is not None)
            placed = place_copies(embed, self.chip, kept, count)
            self._copies = max(self._copies, placed, key=len)

    def _find_first(self) -> Copy:
        method = self.options.method
        # If several copies are wanted, the first only measures the size and is then replaced.
        is_small = _QUBITS_A_VARIABLE * self.problem.bqm.num_variables < len(self.chip.graph)
        effort = _SIZING_EFFORT if is_small and self.options.copies not in (None, 1) else 1
        if method == "auto" and can_route_on(self.chip):
            method, self.reason = choose_method(self.problem)
            if method == "routed":
                try:
                    return self._embed(routed=True, chip=self.chip, effort=effort)
                except EmbeddingError:  # chains hold larger graphs, if there is time to try them
                    if not self._deadline.remaining:
                        raise
                method, self.reason = "chains", "it could not be routed"
        return self._embed(method == "routed", self.chip, effort)

    def _given(self) -> list[Copy]:
        assert self.options.embedding is not None
        check_embedding(self.options.embedding, self.problem.bqm, self.chip)
        copies = copies_of(self.options.embedding)
        if self.options.method == "chains":
            return [Copy(copy.chains) for copy in copies]
        if copies[0].couplings is not None:
            match_couplings(copies[0], self.problem.bqm)
        return copies

    def _embed(self, routed: bool, chip: Chip, effort: float) -> Copy:
        if routed:
            return route(self.problem, chip, self._rng, self._deadline, effort)
        return Copy(find_chains(self.problem, chip, self._rng, self._deadline, effort))


class Method(NamedTuple):
    """One of `METHODS`, and a clause that says why."""

    method: str
    reason: str


@contextlib.contextmanager
def within_timeout(timeout: float) -> Iterator[None]:
    """Give the block one timeout for all the models that it builds and all its searches."""
    try:
        with Deadline(timeout, "timeout").applied():
            yield
    except TimeoutError:
        raise EmbeddingError(
            f"no model was embedded within the timeout of {timeout:g} s, which ran out while one "
            "was being built"
        ) from None


def choose_method(problem: Problem) -> Method:
    """Return the method that measured better on models of this shape, under both dynamics."""
    if not has_routable_gadgets(problem):
        return Method(
            "chains", f"a gadget of {_largest_gadget(problem)} spins is too dense to route"
        )
    is_sparse = _most_couplers(problem) <= fitted.SHORT_CHAINS_COUPLERS
    if is_sparse and problem.bqm.num_variables <= fitted.SHORT_CHAINS_VARIABLES:
        return Method("chains", "so small and sparse a model has short chains")
    return Method("routed", "its gadgets are small enough to route")


def has_routable_gadgets(problem: Problem) -> bool:
    """Return whether the router can lay each vertex's penalty round those of its neighbours."""
    is_small = _largest_gadget(problem) <= fitted.MOST_ROUTED_SPINS
    return is_small and _most_couplers(problem) <= fitted.MOST_ROUTED_COUPLERS


def chip_limits(
    couplers: int, may_route: bool, method: str, embedding: object, k: Ratio
) -> ChipLimits:
    """Describe a chip, and any embedding that the caller gave, for the choice of a model."""
    variables = list(embedding) if isinstance(embedding, Mapping) else None
    name = None
    if isinstance(embedding, FlowEmbedding) and str(embedding.model.get("k")) == str(k):
        name = embedding.encoding
    return ChipLimits(couplers, may_route, method, variables, name)


def _largest_gadget(problem: Problem) -> int:
    """Return the most spins that belong to one vertex or to its edges."""
    ends = problem.sites()
    return int(np.bincount(np.append(ends[:, 0], ends[ends[:, 0] != ends[:, 1], 1])).max(initial=0))


def _most_couplers(problem: Problem) -> int:
    return int(problem.bqm.degrees(array=True).max(initial=0))

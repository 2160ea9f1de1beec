"""The one place that decides which model ``encoding="auto"`` stands for.

`candidate_models` lists the models to try, best first, each with its reason. It builds and embeds
nothing. Its thresholds are in `fitted`, and docs/rewriting.md gives the reasons for them.
"""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import fitted
from ..arguments import Ratio
from ..graphs.faces import is_planar
from ..graphs.indexed import IndexedGraph, Ints
from .builder import MAX_TERMS, count_terms
from .faces import FACES
from .registry import (
    SERIES,
    SPLIT,
    TUTTE,
    ModelName,
    compact_encoding,
    encoding_names,
    recipe_for,
    variables_of,
)
from .rewriting import in_series
from .tree import TREE, TREES

__all__ = [
    "Candidate",
    "ChipLimits",
    "Goal",
    "Machine",
    "best_for_chip",
    "candidate_models",
    "compared_encodings",
    "models_with_variables",
    "suits_routing",
    "usual_model",
]


class Goal(Enum):
    """What the caller wants from the samples."""

    #: The samples themselves, or their success rate, so every flow must be a ground state.
    ALL_FLOWS = auto()
    ONE_FLOW = auto()
    FEWEST_ZEROS = auto()


class Machine(Enum):
    """A sampler that takes a model as it is. `ChipLimits` describes one that needs an embedding."""

    LOCAL_ANNEALER = auto()
    OTHER = auto()


class ChipLimits(NamedTuple):
    """What the choice of a model needs to know about a chip and the way to embed on it."""

    couplers: int
    may_route: bool
    #: The method that the caller asked for: "routed", "chains" or "auto".
    method: str
    #: The variables of an embedding that the caller gave.
    embedded_variables: Collection[Hashable] | None
    #: The model that this embedding says it was made for, if it was made at the same k.
    embedded_model: str | None


class Candidate(NamedTuple):
    """A model to try, and a clause that says why."""

    name: ModelName
    reason: str
    #: The number of a vertex to leave unconstrained.
    root: int | None = None
    #: If this is given, the model is only a preference, to be skipped if it has more couplers.
    max_couplers: float | None = None
    #: Whether to skip the model, too, if its gadgets turn out too dense to route.
    must_be_routable: bool = False


def candidate_models(
    graph: IndexedGraph,
    k: Ratio,
    goal: Goal,
    machine: Machine | ChipLimits,
    *,
    encoding: str = "auto",
    prefer_usual: bool = False,
) -> list[Candidate]:
    """List the models to try on a machine, best first.

    On a chip, a later candidate is for when the earlier ones do not fit. On the local annealer,
    the candidates take turns, because which is faster varies from graph to graph.

    Parameters
    ----------
    encoding : str
        The caller's choice, which is the only candidate unless it is "auto".
    prefer_usual : bool
        Whether the caller relies on the variables of `usual_model`, as with ``initial_states``.
    """
    if encoding != "auto":
        return [Candidate(ModelName.parse(encoding), "it was asked for")]
    rules = _Rules(graph, k, goal)
    if isinstance(machine, ChipLimits):
        if machine.embedded_variables is not None:
            return [rules.for_embedding(machine)]
        return rules.for_chip(machine, prefer_usual or machine.method == "chains")
    if prefer_usual:
        return [rules.usual()]
    return rules.for_annealer() if machine is Machine.LOCAL_ANNEALER else rules.for_other_sampler()


def usual_model(graph: IndexedGraph, k: Ratio) -> ModelName:
    """Return the model that `flow_model` builds by default."""
    return _Rules(graph, k, Goal.ALL_FLOWS).usual().name


def best_for_chip(graph: IndexedGraph, k: Ratio, goal: Goal, may_route: bool = True) -> ModelName:
    """Return the model that a chip solves best, whether or not it is the usual one."""
    return _Rules(graph, k, goal).sparse_models(may_route)[0].name


def compared_encodings(graph: IndexedGraph, k: Ratio) -> list[str]:
    """List the encodings that a comparison shows by default. "tree" must split some vertex."""
    has_tree = best_for_chip(graph, k, Goal.ALL_FLOWS).encoding == TREE
    return [name for name in encoding_names(k) if name != TREE or has_tree]


def suits_routing(name: ModelName, k: Ratio) -> bool:
    """Return whether a model's gadgets are of the small kind that is meant for a chip."""
    return name.encoding in (compact_encoding(k), TREE)


def models_with_variables(
    graph: IndexedGraph, k: Ratio, goal: Goal, variables: Collection[Hashable]
) -> Iterator[ModelName]:
    """Yield the models of this graph that have exactly these variables.

    Those that "auto" is likeliest to have chosen come first.
    """
    goals = [goal] if goal is Goal.FEWEST_ZEROS else [goal, Goal.ONE_FLOW, Goal.ALL_FLOWS]
    rules = _Rules(graph, k, goal)
    names = [rules.usual().name]
    for each in goals:
        names += [candidate.name for candidate in _Rules(graph, k, each).sparse_models(True)]
    if goal is not Goal.FEWEST_ZEROS:
        plain = dict.fromkeys([compact_encoding(k), "staircase", "signed", *encoding_names(k)])
        names += [ModelName(encoding) for encoding in plain]
        names += [ModelName(encoding, SERIES) for encoding in plain if encoding != TREE]
    wanted = set(variables)
    return (name for name in dict.fromkeys(names) if variables_of(name, graph, k) == wanted)


@dataclass(frozen=True)
class _Rules:
    """The rules behind `candidate_models`, for one graph, one k and one goal."""

    graph: IndexedGraph
    k: Ratio
    goal: Goal

    def usual(self) -> Candidate:
        """Return the model of `flow_model`: the compact encoding, wherever annealers solve it."""
        if self.goal is Goal.FEWEST_ZEROS:
            return Candidate(ModelName("support"), "it is the model of maximum_support_flow_qubo")
        has_paths = (self.graph.degrees == 2).sum() > fitted.MOST_UNMERGED_VERTICES
        rewriting = self._series if has_paths else ""
        graph = self._merged_graph if rewriting else self.graph
        encoding = _encoding_for(graph.degrees, self.k, fitted.GAUSSIAN_FAILS_VERTICES)
        usual = Candidate(ModelName(encoding, rewriting), "it is the model of flow_qubo")
        return self._small_enough([usual], graph)[0]

    def for_other_sampler(self) -> list[Candidate]:
        """List the models for a sampler that takes any model, and of which we know no more."""
        if self.goal is Goal.FEWEST_ZEROS:
            return self.for_annealer()
        return self._cubic_five_flows(fitted.GAUSSIAN_FAILS_VERTICES) or [self.usual()]

    def for_annealer(self) -> list[Candidate]:
        """List the models for the local annealer, which does not mind dense gadgets."""
        if self.goal is Goal.ALL_FLOWS:
            return [self.usual()._replace(root=self._hub)]
        graph, k, signed_beyond = self._merged_graph, self.k, fitted.SIGNED_IS_FASTER_VERTICES
        if self.goal is Goal.FEWEST_ZEROS:
            encodings = ["support"]
        else:
            encodings = [_encoding_for(graph.degrees, k, signed_beyond)]
            encodings += [compact_encoding(k), "staircase"] if k in (3, 4) else []
        on_edges = [
            Candidate(ModelName(encoding, self._series), "it anneals fastest", self._hub)
            for encoding in dict.fromkeys(encodings)
        ]
        return self._faces() + (
            self._cubic_five_flows(signed_beyond) or self._small_enough(on_edges, graph)
        )

    def for_chip(self, chip: ChipLimits, prefer_usual: bool) -> list[Candidate]:
        """List the sparse models, after the usual one if there is a reason to try that first."""
        usual, (best, *others) = self.usual(), self.sparse_models(chip.may_route)
        others = [other._replace(reason=f"{best.name} did not fit") for other in others]
        is_sparse = self.graph.degrees.max(initial=0) <= fitted.LARGEST_ROUTED_DEGREE
        has_small_gadgets = self.k in TREES or (self.goal is Goal.ONE_FLOW and self.k >= TUTTE)
        if chip.method == "routed":
            prefer_usual &= is_sparse and usual.name.encoding in (
                compact_encoding(self.k),
                "support",
            )
        elif (
            not has_small_gadgets
        ):  # at this k, there is nothing to gain by leaving the usual model
            prefer_usual = True
        # Samples should be those of `flow_bqm` wherever a chip can solve that model.
        if_routable = not prefer_usual and self.goal is Goal.ALL_FLOWS and is_sparse
        if not (prefer_usual or if_routable) or usual.name == best.name:
            return [best, *others]
        most_couplers = fitted.FITTING_SHARE_OF_COUPLERS * chip.couplers
        usual = usual._replace(max_couplers=most_couplers, must_be_routable=if_routable)
        if if_routable:  # with chains, it may still be the only one that fits
            return [usual, best, *others]
        return [usual, best, *(other for other in others if other.name != usual.name)]

    def for_embedding(self, chip: ChipLimits) -> Candidate:
        """Return the model that the caller's embedding was made for, or else the usual one."""
        if chip.embedded_model is None:
            variables = chip.embedded_variables or ()
            name = next(models_with_variables(self.graph, self.k, self.goal, variables), None)
        else:
            name = ModelName.parse(chip.embedded_model)
        if name is None or (self.goal is Goal.FEWEST_ZEROS and name.encoding != "support"):
            return self.usual()
        return Candidate(name, "the embedding was made for it")

    def sparse_models(self, may_route: bool) -> list[Candidate]:
        """List the models with the fewest couplers on each spin, which is what a chip needs."""
        wants_zeros = self.goal is Goal.FEWEST_ZEROS
        plain = ModelName("support" if wants_zeros else compact_encoding(self.k), self._series)
        candidates = [Candidate(plain, "it has the fewest couplers")]
        largest_whole_degree = 3
        if self.k == 3 and not wants_zeros:
            # This tree splits only vertices above degree 4, and chains break inside its gadgets.
            largest_whole_degree = 4 if may_route else fitted.LARGEST_CHAINED_DEGREE
        largest = self._merged_graph.degrees.max(initial=0)
        if self._tree and largest > largest_whole_degree:
            reason = f"a vertex of degree {largest} is too dense for a chip"
            candidates.insert(0, Candidate(self._tree, reason))
        return self._cubic_five_flows(fitted.SIGNED_FAILS_VERTICES) or candidates

    def _faces(self) -> list[Candidate]:
        """List the colouring of the faces, if the graph is planar and that anneals faster."""
        graph = self._merged_graph
        is_faster = self.goal is Goal.ONE_FLOW and self.k in range(3, fitted.FACES_LARGEST_K + 1)
        is_faster &= graph.m >= fitted.FACES_FEWEST_EDGES
        if self.k == 3:
            is_faster &= graph.m > fitted.FACES_EDGES_PER_VERTEX * graph.n
        reason = "the graph is planar, and a colouring of its faces anneals fastest"
        return [Candidate(ModelName(FACES), reason)] if is_faster and is_planar(graph) else []

    def _cubic_five_flows(self, signed_beyond: int) -> list[Candidate]:
        """List the 5-flows of a cubic graph, if one flow will do and that is a smaller problem."""
        if self.goal is not Goal.ONE_FLOW or self.k < TUTTE:
            return []
        degrees = self._merged_graph.degrees
        if self.k == TUTTE and degrees.max(initial=0) <= 3:
            return []
        cubic = 3 * (degrees % 2)
        reason = f"any 5-flow of a cubic graph on {np.count_nonzero(cubic):,} vertices gives a flow"
        return [Candidate(ModelName(_encoding_for(cubic, TUTTE, signed_beyond), SPLIT), reason)]

    def _small_enough(self, candidates: list[Candidate], graph: IndexedGraph) -> list[Candidate]:
        """Keep the candidates that are not too large to build. If none is left, list the tree."""
        small = [
            candidate
            for candidate in candidates
            if count_terms(recipe_for(candidate.name, self.k).scheme, graph.m, graph.degrees)
            <= MAX_TERMS
        ]
        if small or not self._tree or graph.degrees.max() <= 3:
            return small or candidates
        return [Candidate(self._tree, "no other model is small enough to build")]

    @cached_property
    def _merged_graph(self) -> IndexedGraph:
        """The graph with its blocks apart, and its edges in series merged."""
        return in_series(self.graph).graph

    @property
    def _series(self) -> str:
        """The rewriting that merges edges in series, or "" if that would change no degree."""
        degrees = self.graph.degrees, self._merged_graph.degrees
        before, after = (np.sort(each[each > 0]) for each in degrees)
        return "" if np.array_equal(before, after) else SERIES

    @property
    def _tree(self) -> ModelName | None:
        """The model in which each large vertex is a path of small ones, if there is one at k."""
        if self.goal is Goal.FEWEST_ZEROS:
            return ModelName("support", TREE)
        return ModelName(TREE) if self.k in TREES else None

    @property
    def _hub(self) -> int | None:
        """The one vertex of a far larger degree than all others, if there is one.

        Its penalty would block every move nearby. It can go without one, because flow is conserved
        there if it is conserved everywhere else.
        """
        degrees = self.graph.degrees
        largest = degrees.max(initial=0)
        is_alone = largest >= fitted.HUB_DEGREE and np.count_nonzero(2 * degrees > largest) == 1
        return int(degrees.argmax()) if is_alone and self.goal is not Goal.FEWEST_ZEROS else None


def _encoding_for(degrees: Ints, k: Ratio, signed_beyond: int) -> str:
    """Return the encoding that anneals best on vertices with these degrees.

    At k = 5 it is ``signed`` if there are more than `signed_beyond` cubic vertices.
    """
    largest, cubic, branching = degrees.max(initial=0), (degrees == 3).sum(), (degrees > 2).sum()
    if k == TUTTE:
        return "signed" if signed_beyond < cubic <= fitted.SIGNED_FAILS_VERTICES else "gaussian"
    is_sparse: dict[Ratio, bool] = {
        2: True,
        3: largest <= fitted.DOMAIN_WALL_DEGREE or branching <= fitted.DOMAIN_WALL_VERTICES,
        4: largest <= fitted.KLEIN_DEGREE or 2 * cubic > branching,
    }
    return compact_encoding(k) if is_sparse.get(k) else "staircase"

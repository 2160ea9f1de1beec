"""The one place that decides which model ``encoding="auto"`` stands for.

`candidate_models` lists the models to try, best first, each with its reason. It builds and embeds
nothing. Its thresholds are in `fitted`, and docs/rewriting.md gives the reasons for them.
"""

import itertools
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import fitted
from ..arguments import Deadline, Ratio
from ..exact.search.batch import FLOW, UNDECIDED, decide
from ..exact.search.slices import LOCAL_STEPS, LocalSearch
from ..graphs.batch import Batch
from ..graphs.faces import is_planar
from ..graphs.gluing import GLUED_ORDERS, has_patterns
from ..graphs.indexed import IndexedGraph, Ints
from ..graphs.pieces import Pieces, pieces_of
from .builder import MAX_TERMS, count_terms
from .codecs_by_name import variables_of
from .faces import FACES
from .registry import (
    PIECES,
    PINNED,
    SERIES,
    SPLIT,
    TUTTE,
    ModelName,
    compact_encoding,
    encoding_names,
    recipe_for,
)
from .rewriting import in_series, split_within_pieces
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
    "unmeasured_reason",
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
    #: The model is skipped without a search for an embedding if it has more couplers than this.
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
    has_many_reads: bool = True,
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
    has_many_reads : bool
        Whether the sampler returns enough reads for the pieces of a graph to choose among.
    """
    if encoding != "auto":
        return [Candidate(ModelName.parse(encoding), "it was asked for")]
    rules = _Rules(graph, k, goal, has_many_reads)
    if isinstance(machine, ChipLimits):
        if machine.embedded_variables is not None:
            return [rules.for_embedding(machine)]
        return rules.for_chip(machine, prefer_usual or machine.method == "chains")
    return [rules.usual()] if prefer_usual else rules.best_models(machine)


def usual_model(graph: IndexedGraph, k: Ratio) -> ModelName:
    """Return the model that `flow_model` builds by default."""
    return _Rules(graph, k, Goal.ALL_FLOWS).usual().name


def best_for_chip(graph: IndexedGraph, k: Ratio, goal: Goal, may_route: bool = True) -> ModelName:
    """Return the model that a chip solves best, whether or not it is the usual one."""
    return _Rules(graph, k, goal).best_models(_any_chip(may_route))[0].name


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
    """Yield the models of this graph that have exactly these variables, and keep all its flows.

    Those that "auto" is likeliest to have chosen come first.
    """
    rules = _Rules(graph, k, goal if goal is Goal.FEWEST_ZEROS else Goal.ALL_FLOWS)
    names = [rules.usual().name, *(each.name for each in rules.sparse_models(may_route=True))]
    if goal is not Goal.FEWEST_ZEROS:
        plain = dict.fromkeys([compact_encoding(k), "staircase", "signed", *encoding_names(k)])
        names += [ModelName(encoding) for encoding in plain]
        names += [ModelName(encoding, SERIES) for encoding in plain if encoding != TREE]
    wanted = set(variables)
    return (name for name in dict.fromkeys(names) if variables_of(name, graph, k) == wanted)


def unmeasured_reason(graph: IndexedGraph, k: Ratio, name: ModelName) -> str | None:
    """Say how a model differs from those whose chances on a chip we measured, if it does."""
    if name.sampled_k(k) not in GLUED_ORDERS:
        return f"we have not measured models of {name.sampled_k(k)}-flows"
    if not (suits_routing(name, name.sampled_k(k)) or name.encoding == FACES):
        return f"we have not measured the encoding {name.encoding!r}"
    if not name.cutting and _worthwhile_pieces(in_series(graph).graph):
        return "the graph has many cuts of two or three edges, and this model does not cut it there"
    return None


def _any_chip(may_route: bool) -> ChipLimits:
    """Return the limits of a chip of unknown size, on which nothing is embedded yet."""
    return ChipLimits(0, may_route, "auto", None, None)


def _worthwhile_pieces(graph: IndexedGraph) -> Pieces | None:
    """Return the pieces of a merged graph, unless the largest of them is nearly all of it."""
    if graph.m <= fitted.FEWEST_EDGES_CUT_OFF:
        return None
    pieces = pieces_of(graph)
    cut_off = graph.m - np.diff(pieces.starts).max()
    return pieces if cut_off >= fitted.FEWEST_EDGES_CUT_OFF else None


@dataclass(frozen=True)
class _Rules:
    """The rules behind `candidate_models`, for one graph, one k and one goal."""

    graph: IndexedGraph
    k: Ratio
    goal: Goal
    has_many_reads: bool = True

    def best_models(self, machine: Machine | ChipLimits) -> list[Candidate]:
        """List the models that a machine solves best, whether or not they are the usual one."""
        smaller = self._easier_k(machine)
        at_smaller_k = []
        for each in replace(self, k=smaller).best_models(machine) if smaller else ():
            name = each.name._replace(smaller_k=each.name.smaller_k or smaller)
            reason = f"the graph is known to have a {smaller}-flow, which is also a {self.k}-flow"
            at_smaller_k.append(each._replace(name=name, reason=f"{reason}; {each.reason}"))
        if smaller and self.k < TUTTE:
            return at_smaller_k
        # A 5-flow is the easier one on some graphs, so it keeps a place behind the 4-flow.
        if isinstance(machine, ChipLimits):
            return at_smaller_k + self._faces(machine) + self.sparse_models(machine.may_route)
        if machine is Machine.OTHER:
            return at_smaller_k + self.for_other_sampler()
        return self._faces(machine) + at_smaller_k[:1] + self.for_annealer()

    def usual(self) -> Candidate:
        """Return the model of `flow_model`: the compact encoding, wherever annealers solve it."""
        if self.goal is Goal.FEWEST_ZEROS:
            return Candidate(ModelName("support"), "it is the model of maximum_support_flow_qubo")
        has_paths = (self.graph.degrees == 2).sum() > fitted.MOST_UNMERGED_VERTICES
        rewriting = self._series if has_paths else ""
        graph = self._merged_graph if rewriting else self.graph
        encoding = _encoding_for(graph.degrees, self.k, fitted.GAUSSIAN_FAILS_VERTICES)
        usual = Candidate(ModelName(encoding, rewriting), "it is the model of flow_qubo")
        return replace(self, goal=Goal.ALL_FLOWS)._small_enough([usual], graph)[0]

    def for_other_sampler(self) -> list[Candidate]:
        """List the models for a sampler that takes any model, and of which we know no more."""
        if self.goal is Goal.FEWEST_ZEROS:
            return self.for_annealer()
        if five_flows := self._cubic_five_flows(fitted.GAUSSIAN_FAILS_VERTICES):
            return five_flows
        if self._pieces_below_five is None:
            return [self.usual()]
        encoding = _encoding_for(
            self._sampled_graph.degrees, self.k, fitted.GAUSSIAN_FAILS_VERTICES
        )
        return [Candidate(self._named(encoding), "it is the model of flow_qubo for its pieces")]

    def for_annealer(self) -> list[Candidate]:
        """List the models of edges for the local annealer, which does not mind dense gadgets."""
        if self.goal is Goal.ALL_FLOWS:
            return [self.usual()._replace(root=self._hub)]
        graph, k, signed_beyond = self._sampled_graph, self.k, fitted.SIGNED_IS_FASTER_VERTICES
        if self.goal is Goal.FEWEST_ZEROS:
            encodings = ["support"]
        else:
            encodings = [_encoding_for(graph.degrees, k, signed_beyond)]
            encodings += [compact_encoding(k), "staircase"] if k in (3, 4) else []
        on_edges = [
            Candidate(self._named(encoding), "it anneals fastest", self._hub)
            for encoding in dict.fromkeys(encodings)
        ]
        return self._cubic_five_flows(signed_beyond) or self._small_enough(on_edges, graph)

    def for_chip(self, chip: ChipLimits, prefer_usual: bool) -> list[Candidate]:
        """List the models that a chip solves best, after the usual one if that is preferred."""
        usual, (best, *others) = self.usual(), self.best_models(chip)
        others = [other._replace(reason=f"{best.name} did not fit") for other in others]
        if usual.name == best.name:
            return [best, *others]
        usual = usual._replace(max_couplers=fitted.FITTING_SHARE_OF_COUPLERS * chip.couplers)
        is_sparse = self.graph.degrees.max(initial=0) <= fitted.LARGEST_ROUTED_DEGREE
        if chip.method == "routed":  # the usual model must then be one that can be routed
            is_compact = usual.name.encoding in (compact_encoding(self.k), "support")
            is_usual_first = prefer_usual and is_sparse and is_compact
        else:
            is_usual_first = prefer_usual or not self._has_small_gadgets(best.name)
        if is_usual_first:
            return [usual, best, *(other for other in others if other.name != usual.name)]
        if self.goal is Goal.ALL_FLOWS and is_sparse:
            # Samples should be those of `flow_bqm` wherever a chip can route that model. It may
            # also be among the others, since with chains it may be the only one that fits.
            return [usual._replace(must_be_routable=True), best, *others]
        return [best, *others]

    def _has_small_gadgets(self, best: ModelName) -> bool:
        """Return whether a chip's best model has small gadgets. If not, it gains us little."""
        is_split = self.goal is Goal.ONE_FLOW and self.k >= TUTTE
        return self.k in TREES or is_split or best.smaller_k is not None

    def for_embedding(self, chip: ChipLimits) -> Candidate:
        """Return the model that the caller's embedding was made for, or else the usual one."""
        if chip.embedded_model is None:
            name = next(self._models_with(set(chip.embedded_variables or ())), None)
        else:
            name = ModelName.parse(chip.embedded_model)
        if name is None or (self.goal is Goal.FEWEST_ZEROS and name.encoding != "support"):
            return self.usual()
        return Candidate(name, "the embedding was made for it")

    def _models_with(self, variables: set[Hashable]) -> Iterator[ModelName]:
        """Yield the models with these variables that "auto" may ever have put on a chip."""
        yield from models_with_variables(self.graph, self.k, self.goal, variables)
        if self.goal is not Goal.FEWEST_ZEROS:
            best = replace(self, goal=Goal.ONE_FLOW).best_models(_any_chip(may_route=True))
            whole = [ModelName(name, SPLIT) for name in ("gaussian", "signed") if self.k >= TUTTE]
            for name in itertools.chain((each.name for each in best), whole):
                if variables_of(name, self.graph, self.k) == variables:
                    yield name

    def sparse_models(self, may_route: bool) -> list[Candidate]:
        """List the models with the fewest couplers on each spin, which is what a chip needs."""
        wants_zeros = self.goal is Goal.FEWEST_ZEROS
        plain = self._named("support" if wants_zeros else compact_encoding(self.k))
        candidates = [Candidate(plain, "it has the fewest couplers")]
        largest_whole_degree = 3
        if self.k == 3 and not wants_zeros:
            # This tree splits only vertices above degree 4, and chains break inside its gadgets.
            largest_whole_degree = 4 if may_route else fitted.LARGEST_CHAINED_DEGREE
        largest = self._sampled_graph.degrees.max(initial=0)
        if self._tree and largest > largest_whole_degree:
            reason = f"a vertex of degree {largest} is too dense for a chip"
            candidates.insert(0, Candidate(self._tree, reason))
        return self._cubic_five_flows(fitted.SIGNED_FAILS_VERTICES) or candidates

    def _easier_k(self, machine: Machine | ChipLimits) -> int | None:
        """Return a smaller whole k that is easier on this machine, and is known to have a flow.

        The cases are the rows of the table in docs/pieces.md.
        """
        graph, k = self._merged_graph, self.k
        if self.goal is not Goal.ONE_FLOW or k == 2 or not graph.m:
            return None
        is_fraction = k < TUTTE and not isinstance(k, int)
        is_dense = graph.m >= fitted.DENSE_EDGES_PER_VERTEX * graph.n
        if not (graph.degrees % 2).any():  # from k = 5 on, splitting off leaves next to nothing
            is_large = k < TUTTE and graph.m >= fitted.EULERIAN_FEWEST_EDGES
            return 2 if is_fraction or is_large else None
        if is_fraction and k > 3:
            smaller = int(k)
        elif k == 4 and is_dense and machine is Machine.LOCAL_ANNEALER:
            smaller = 3
        elif k >= TUTTE and not is_dense and self._four_is_easier_than_five(machine):
            smaller = 4
        else:
            return None
        return smaller if _is_known_to_have_flow(graph, smaller) else None

    def _four_is_easier_than_five(self, machine: Machine | ChipLimits) -> bool:
        if machine is Machine.OTHER:
            return False
        pieces = _worthwhile_pieces(self._merged_graph)
        degrees = (pieces.shapes if pieces else self._merged_graph).degrees
        odd, is_cubic = np.count_nonzero(degrees % 2), degrees.max() <= 3
        if machine is Machine.LOCAL_ANNEALER:
            # Pieces need several 5-flows each to match patterns, but only one 4-flow.
            is_hard = pieces is not None or not is_cubic
            return bool(is_hard and odd > fitted.FOUR_FLOW_ANNEALER_VERTICES)
        # On a chip, with larger degrees a 4-flow would take more qubits, and not fewer.
        return bool(is_cubic and odd > fitted.FOUR_FLOW_CHIP_VERTICES)

    def _faces(self, machine: Machine | ChipLimits) -> list[Candidate]:
        """List the colouring of the faces, if the graph is planar and that anneals faster."""
        if self.goal is not Goal.ONE_FLOW or self.k not in range(3, fitted.FACES_LARGEST_K + 1):
            return []
        name, graph = ModelName(FACES), self._merged_graph
        edges = graph.m
        if pieces := _worthwhile_pieces(graph):
            if self.k >= TUTTE and not self.has_many_reads:
                return []
            name = ModelName(FACES, cutting=PIECES, smaller_k=TUTTE if self.k > TUTTE else None)
            graph, edges = pieces.shapes, np.diff(pieces.starts).max()
        density = graph.m / max(1, int(np.count_nonzero(graph.degrees)))
        if isinstance(machine, ChipLimits):  # the gain is that large vertices need no gadgets
            is_faster = edges >= fitted.FACES_CHIP_FEWEST_EDGES and self.k < TUTTE
            is_faster &= density > fitted.FACES_CHIP_EDGES_PER_VERTEX
        else:
            is_faster = edges >= fitted.FACES_FEWEST_EDGES
        if self.k == 3:
            is_faster &= density > fitted.FACES_EDGES_PER_VERTEX
        # NetworkX's tests of planarity cannot be interrupted, so they must fit the time limit.
        has_time = graph.m * fitted.FACES_SECONDS_PER_EDGE < Deadline.current().seconds
        reason = "the graph is planar, and a colouring of its faces anneals fastest"
        return [Candidate(name, reason)] if is_faster and has_time and is_planar(graph) else []

    def _cubic_five_flows(self, signed_beyond: int) -> list[Candidate]:
        """List a model of 5-flows on the cubic graph that splitting off leaves, or on its pieces.

        The list is empty unless one flow will do, k is at least 5, and this makes the graph
        smaller. `signed_beyond` is as for `_encoding_for`.
        """
        if self.goal is not Goal.ONE_FLOW or self.k < TUTTE:
            return []
        degrees = self._merged_graph.degrees
        needs_split = self.k > TUTTE or degrees.max(initial=0) > 3
        cubic = split_within_pieces(self.graph).graph if needs_split else self._merged_graph
        odd = np.count_nonzero(degrees % 2)
        reason = f"any 5-flow of a cubic graph on {odd:,} vertices gives a flow"
        if (pieces := _worthwhile_pieces(cubic)) is None:
            encoding = _encoding_for(np.full(odd, 3), TUTTE, signed_beyond)
            return [Candidate(ModelName(encoding, SPLIT), reason)] if needs_split else []

        rewriting = SPLIT if needs_split else ""
        if self.has_many_reads or not any(has_patterns(TUTTE, j.darts) for j in pieces.joints):
            encoding = _encoding_for(np.full(pieces.largest_order, 3), TUTTE, signed_beyond)
            name = ModelName(encoding, rewriting, PIECES)
        else:
            name = ModelName("gaussian", rewriting, PINNED)
        return [Candidate(name, reason if needs_split else "its pieces are easier than the whole")]

    def _named(self, encoding: str) -> ModelName:
        """Return the name of an encoding on `_sampled_graph`."""
        if self._pieces_below_five is None:
            return ModelName(encoding, self._series)
        return ModelName(encoding, cutting=PIECES)

    @cached_property
    def _pieces_below_five(self) -> Pieces | None:
        """The pieces, if one flow will do at a k below 5, and cutting the graph is worthwhile."""
        may_cut = self.goal is Goal.ONE_FLOW and self.k in (3, 4)
        return _worthwhile_pieces(self._merged_graph) if may_cut else None

    @property
    def _sampled_graph(self) -> IndexedGraph:
        """The graph that a model of edges goes on: the distinct pieces, or else the whole."""
        return (
            self._merged_graph
            if self._pieces_below_five is None
            else self._pieces_below_five.shapes
        )

    def _small_enough(self, candidates: list[Candidate], graph: IndexedGraph) -> list[Candidate]:
        """Keep the candidates that are not too large to build. If none is left, list the tree."""
        small = [
            candidate
            for candidate in candidates
            if count_terms(
                recipe_for(ModelName(candidate.name.encoding), self.k).scheme,
                graph.m,
                graph.degrees,
            )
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
        return (
            ModelName(TREE, cutting=PIECES if self._pieces_below_five else "")
            if self.k in TREES
            else None
        )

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


def _is_known_to_have_flow(graph: IndexedGraph, k: int) -> bool:
    """Return whether a short search by the exact solver finds a k-flow. That flow is not used."""
    shapes = pieces_of(graph).shapes  # a graph has a flow exactly if each of its pieces has
    (verdict,) = decide(Batch.of(shapes), k, deadline=Deadline.current()).verdicts
    if verdict != UNDECIDED:
        return bool(verdict == FLOW)
    return LocalSearch(shapes, k, None, Deadline.current()).run(LOCAL_STEPS * shapes.m)


def _encoding_for(degrees: Ints, k: Ratio, signed_beyond: int) -> str:
    """Return the encoding that anneals best on vertices with these degrees.

    At k = 5 it is ``gaussian`` on up to `signed_beyond` cubic vertices, and ``signed`` on more.
    That number depends on the sampler.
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

"""What ``"auto"`` stands for: the models that suit a graph, a goal and a machine, and why.

benchmarks/census.py and benchmarks/encodings.py hold the evidence.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arguments import Ratio
from ..graphs.faces import is_planar
from ..graphs.indexed import IndexedGraph, Ints
from .builder import MAX_TERMS, count_terms
from .canvas import Canvas, in_series
from .faces import FACES
from .registry import TUTTE, compact_encoding, recipe_for
from .tree import TREES

__all__ = ["Choice", "Chooser", "Goal"]

#: A model for any sampler keeps the caller's edges, with up to so many vertices of degree 2.
_FEW_IN_SERIES = 4
#: At k = 5, `signed` is the faster beyond so many cubic vertices, and `gaussian` is too slow for
#: any sampler beyond the next number. Past the last, neither is solved.
_SIGNED_WINS, _GAUSSIAN_FAILS, _BOTH_FAIL = 12, 120, 5_000
#: From so many edges on, and at these k, the local annealer colours a planar graph's faces.
_FACES_WIN, _FACE_COLORS = 100, range(3, 13)
#: A hub has at least this degree, and twice that of any other vertex.
_HUB = 30
#: At k = 3, chains hold a vertex up to this degree better whole than as a tree.
_LARGEST_CHAINED = 20


class Goal(Enum):
    """What the caller wants of the ground states."""

    ALL_FLOWS = auto()
    ONE_FLOW = auto()
    FEWEST_ZEROS = auto()


class Choice(NamedTuple):
    """The name of a model, a clause that says why, and a vertex to leave unconstrained."""

    encoding: str
    reason: str
    root: int | None = None

    @classmethod
    def named(cls, encoding: str) -> "Choice":
        """The caller's own choice."""
        return cls(encoding, "it was asked for")


@dataclass(frozen=True)
class Chooser:
    """The choices for one graph. Each method lists them from the best down."""

    graph: IndexedGraph
    k: Ratio
    goal: Goal = Goal.ALL_FLOWS

    def usual(self) -> Choice:
        """The model of `flow_model`: the compact encoding, wherever annealers solve that too."""
        if self.goal is Goal.FEWEST_ZEROS:
            return Choice("support", "it is the model of maximum_support_flow_qubo")
        merged = self._merged if (self.graph.degrees == 2).sum() > _FEW_IN_SERIES else ""
        graph = self._series.graph if merged else self.graph
        name = merged + _by_degrees(graph.degrees, self.k, _GAUSSIAN_FAILS)
        return self._affordable([Choice(name, "it is the model of flow_qubo")], graph)[0]

    def for_sampler(self) -> list[Choice]:
        """For a sampler that takes any model, and of which we know no more."""
        if self.goal is Goal.FEWEST_ZEROS:
            return self.for_annealer()
        return self._some_flows(_GAUSSIAN_FAILS) or [self.usual()]

    def for_annealer(self) -> list[Choice]:
        """For the local annealer, to which a dense gadget is no burden."""
        graph, k = self._series.graph, self.k
        if self.goal is Goal.FEWEST_ZEROS:
            names = ["support"]
        else:  # which of the two is faster varies from graph to graph, by a hundred times
            rivals = [compact_encoding(k), "staircase"] if k in (3, 4) else []
            names = list(dict.fromkeys([_by_degrees(graph.degrees, k, _SIGNED_WINS), *rivals]))
        choices = [Choice(self._merged + name, "it anneals fastest", self._hub) for name in names]
        return self._faces() + (self._some_flows(_SIGNED_WINS) or self._affordable(choices, graph))

    def for_chip(self, may_route: bool) -> list[Choice]:
        """For a chip, whose qubits have few couplers."""
        zeros = self.goal is Goal.FEWEST_ZEROS
        plain = self._merged + ("support" if zeros else compact_encoding(self.k))
        choices = [Choice(plain, "it has the fewest couplers")]
        largest = self._series.graph.degrees.max(initial=0)
        # At k = 3 the tree starts at degree 5, and its gadget needs wires: chains break in it.
        dense = 3 if zeros or self.k != 3 else 4 if may_route else _LARGEST_CHAINED
        if self._tree and largest > dense:
            reason = f"a vertex of degree {largest} is too dense for a chip"
            choices.insert(0, Choice(self._tree, reason))
        return self._some_flows(_BOTH_FAIL) or choices

    @property
    def has_small_gadgets(self) -> bool:
        """Whether the first choice for a chip has gadgets that a chip solves."""
        return self.k in TREES or (self.goal is Goal.ONE_FLOW and self.k >= TUTTE)

    def ever_embedded(self) -> list[str]:
        """The models that "auto" may have put on a chip, in this release or an earlier one."""
        choices, plain = [self.usual(), *self.for_chip(True)], []
        if self.goal is not Goal.FEWEST_ZEROS:
            choices += replace(self, goal=Goal.ONE_FLOW).for_chip(True)
            choices += replace(self, goal=Goal.ALL_FLOWS).for_chip(True)
            plain = [compact_encoding(self.k), "staircase", "signed"]
        return list(dict.fromkeys([*(choice.encoding for choice in choices), *plain]))

    def _faces(self) -> list[Choice]:
        """A colouring of the faces, where one flow is wanted and that repays the planarity test."""
        graph = self._series.graph
        is_worth = self.goal is Goal.ONE_FLOW and graph.m >= _FACES_WIN and self.k in _FACE_COLORS
        if self.k == 3:  # with so few colours it wins only if most faces are triangles
            is_worth &= graph.m > 2.5 * graph.n
        reason = "the graph is planar, and a colouring of its faces anneals fastest"
        return [Choice(FACES, reason)] if is_worth and is_planar(graph) else []

    def _some_flows(self, signed_beyond: int) -> list[Choice]:
        """The 5-flows of a cubic graph, if one flow will do and that is a smaller problem."""
        if self.goal is not Goal.ONE_FLOW or self.k < TUTTE:
            return []
        degrees = self._series.graph.degrees
        if self.k == TUTTE and degrees.max(initial=0) <= 3:
            return []
        cubic = 3 * (degrees % 2)
        reason = f"any 5-flow of a cubic graph on {np.count_nonzero(cubic):,} vertices gives a flow"
        return [Choice(f"split+{_by_degrees(cubic, TUTTE, signed_beyond)}", reason)]

    def _affordable(self, choices: list[Choice], graph: IndexedGraph) -> list[Choice]:
        """Those that are not too large to build, or else the tree, if there is one."""
        small = [
            choice
            for choice in choices
            if count_terms(recipe_for(choice.encoding, self.k).scheme, graph.m, graph.degrees)
            <= MAX_TERMS
        ]
        if small or not self._tree or graph.degrees.max() <= 3:
            return small or choices
        return [Choice(self._tree, "no other model is small enough to build")]

    @cached_property
    def _series(self) -> Canvas:
        return in_series(self.graph)

    @property
    def _merged(self) -> str:
        """The prefix for edges in series, unless that would leave every degree as it is."""
        degrees = self.graph.degrees, self._series.graph.degrees
        before, after = (np.sort(each[each > 0]) for each in degrees)
        return "" if np.array_equal(before, after) else "series+"

    @property
    def _tree(self) -> str | None:
        if self.goal is Goal.FEWEST_ZEROS:
            return "tree+support"
        return "tree" if self.k in TREES else None

    @property
    def _hub(self) -> int | None:
        """A vertex whose gadget would bar every move nearby. The others imply that it conserves."""
        degrees = self.graph.degrees
        largest = degrees.max(initial=0)
        is_alone = largest >= _HUB and np.count_nonzero(2 * degrees > largest) == 1
        return int(degrees.argmax()) if is_alone and self.goal is not Goal.FEWEST_ZEROS else None


def _by_degrees(degrees: Ints, k: Ratio, signed_beyond: int) -> str:
    """The encoding that anneals best on such vertices; docs/encodings.md gives the reasons."""
    largest, cubic, branching = degrees.max(initial=0), (degrees == 3).sum(), (degrees > 2).sum()
    if k == TUTTE:
        return "signed" if signed_beyond < cubic <= _BOTH_FAIL else "gaussian"
    is_sparse: dict[Ratio, bool] = {
        2: True,
        3: largest <= 4 or branching <= 8,
        4: largest <= 6 or 2 * cubic > branching,
    }
    return compact_encoding(k) if is_sparse.get(k) else "staircase"

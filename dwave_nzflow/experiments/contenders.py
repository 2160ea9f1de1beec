"""The models that a comparison sets side by side, each at any ratio of its penalties."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from ..analysis.coloring import check_coloring
from ..encodings.choice import compared_encodings, suits_routing
from ..encodings.coloring import OCEAN, ColoringModel, Items
from ..encodings.model import FlowModel
from ..encodings.problem import Problem
from ..encodings.registry import ModelName
from ..graphs.indexed import IndexedGraph

__all__ = ["OTHER_QUESTION", "Contender", "contenders"]

OTHER_QUESTION = "vertex colouring"


class Contender(NamedTuple):
    """One model of one problem."""

    problem: str
    #: Its encoding as it was asked for, which may be "auto".
    name: str
    #: The model with A / B, or a clash over an invalid colour, so many times its default.
    at_ratio: Callable[[float], Problem]
    has_ratio: bool
    #: Whether its gadgets are meant for a chip, so that it gets a routed row too.
    suits_routing: bool = True

    @property
    def model(self) -> Problem:
        """The model at its default ratio."""
        return self.at_ratio(1.0)


def contenders(
    graph: IndexedGraph, k: int, encodings: Iterable[str] | None, colorings: Iterable[str]
) -> list[Contender]:
    """List the flow models and the equivalent colourings.

    If no colouring is equivalent, that of the graph's own vertices is listed, for its size.
    """
    names = list(map(check_coloring, colorings))
    encodings = compared_encodings(graph, k) if encodings is None else encodings
    flows = [_flow(graph, k, name) for name in encodings]
    problems = list(_equivalents(graph, k))
    if not problems:
        problems, names = [(OTHER_QUESTION, Items.vertices(graph), k)], [OCEAN]
    return flows + [
        Contender(problem, name, cache(partial(ColoringModel, items, colors, name)), name != OCEAN)
        for problem, items, colors in problems
        for name in names
    ]


def _flow(graph: IndexedGraph, k: int, name: str) -> Contender:
    usual = FlowModel(graph, k, name)
    A, B = usual.weights

    @cache
    def at_ratio(ratio: float) -> FlowModel:
        return usual if ratio == 1 else FlowModel(graph, k, usual.encoding, None, ratio * A, B)

    is_routed = suits_routing(ModelName.parse(usual.encoding), k)
    return Contender("flow", name, at_ratio, usual.codec.has_edge_penalty, is_routed)


def _equivalents(graph: IndexedGraph, k: int) -> Iterator[tuple[str, Items, int]]:
    if faces := Items.faces(graph):
        yield "face colouring", faces, k
    if k == 4 and (edges := Items.edges(graph)):
        yield "edge colouring", edges, 3

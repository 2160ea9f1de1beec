"""The models that a comparison sets side by side, each at any ratio of its penalties."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from ..encodings.choice import Chooser
from ..encodings.coloring import OCEAN, ColoringModel, Items
from ..encodings.model import FlowModel
from ..encodings.problem import Problem
from ..encodings.registry import compact_encoding, encoding_names
from ..encodings.tree import TREE
from ..graphs.indexed import IndexedGraph
from .coloring import check_coloring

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
    """The flow models and the equivalent colourings, or else one of the graph's own vertices."""
    for_chip = [choice.encoding for choice in Chooser(graph, k).for_chip(may_route=True)]
    if encodings is None:
        encodings = [name for name in encoding_names(k) if name != TREE or name in for_chip]
    routed, names = {compact_encoding(k), TREE, *for_chip}, list(map(check_coloring, colorings))
    flows = [_flow(graph, k, name, routed) for name in encodings]
    problems = list(_equivalents(graph, k))
    if not problems:
        problems, names = [(OTHER_QUESTION, Items.vertices(graph), k)], [OCEAN]
    return flows + [
        Contender(problem, name, cache(partial(ColoringModel, items, colors, name)), name != OCEAN)
        for problem, items, colors in problems
        for name in names
    ]


def _flow(graph: IndexedGraph, k: int, name: str, routed: set[str]) -> Contender:
    usual = FlowModel(graph, k, name)
    A, B = usual.weights

    @cache
    def at_ratio(ratio: float) -> FlowModel:
        return usual if ratio == 1 else FlowModel(graph, k, usual.encoding, None, ratio * A, B)

    suits_routing = not routed.isdisjoint([usual.encoding, usual.encoding.rpartition("+")[2]])
    return Contender("flow", name, at_ratio, usual.writing.has_edge_penalty, suits_routing)


def _equivalents(graph: IndexedGraph, k: int) -> Iterator[tuple[str, Items, int]]:
    if faces := Items.faces(graph):
        yield "face colouring", faces, k
    if k == 4 and (edges := Items.edges(graph)):
        yield "edge colouring", edges, 3

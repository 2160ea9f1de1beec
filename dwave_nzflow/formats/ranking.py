"""The one table that ranks the readings of a file, where its text fits more than one.

A reading collects points for what it has to assume and for what is odd about its graph. It loses
points for each check that could have failed. The fewest points win, and the margin over the best
reading that gives another graph decides whether the user hears of it.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from .base import GUESS, Doubt, Listing
from .text import Line, LineError

__all__ = ["Candidate", "choose", "points"]

#: Under these margins a file is refused, or read with a warning.
_REFUSE, _WARN = 2, 7

#: Each sign's points, and the most times that it counts in a file.
_POINTS = {
    # The layout, beside a plain edge list
    "several edge lists": (4, 1),
    "rows of a node and its neighbours": (3, 1),
    "rows of neighbours alone": (6, 1),
    "a matrix": (3, 1),
    "a rare format": (6, 1),
    "a graph that is damaged": (8, 3),
    GUESS: (30, 3),
    # Checks that held
    "an edge listed at both ends": (-2, 14),
    "a row for every node": (-1, 8),
    "a diagonal of zeros": (-3, 2),
    "entries that are all bits": (-5, 1),
    "an index under its heading": (-2, 1),
    "labels that agree": (-6, 2),
    "a size that is right": (-3, 6),
    "a header that names the ends": (-6, 1),
    "a mark of the format": (-10, 3),
    "double dashes": (-10, 1),
    # What was passed over, or assumed
    "a heading that could be an edge": (3, 3),
    "a heading like an edge": (9, 3),
    "a heading with a number": (8, 3),
    "a header of numbers": (7, 1),
    "a line of zeros at the end": (4, 1),
    "an index with no heading": (4, 1),
    "whole weights": (1, 1),
    "a second weight": (4, 2),
    "weights on some rows only": (5, 1),
    "a second choice of ends": (4, 1),
    "single dashes": (1, 1),
    "edges that point both up and down": (6, 1),
    "entries spelt in two ways": (12, 1),
    # What is odd about an edge list
    "an end that never varies": (7, 2),
    "an end headed as an index": (10, 1),
    "every edge both ways round": (1, 1),
    "rows that are a symmetric matrix": (5, 1),
    "a first row out of order": (5, 1),
    "a block that repeats edges of another": (4, 4),
    # What is odd about a graph, for those who study flows
    "a leaf": (3, 3),
    "an edge apart from all others": (3, 1),
    "an isolated vertex": (2, 3),
    "a loop": (3, 3),
    "parallel edges": (2, 1),
    "unequal degrees": (1, 1),
    "a gap in the numbers": (2, 1),
    "words among numbers": (6, 2),
}


class Candidate(NamedTuple):
    """A whole file in one format, or as much of it as was tried."""

    format: str
    described: str = ""
    graphs: Sequence[Listing] = ()
    signs: Sequence[str] = ()  #: beside those of its graphs
    block: list[Line] | None = None  #: its lines, if it is one graph


def points(candidate: Candidate) -> int:
    """The fewer, the likelier."""
    signs = Counter(candidate.signs)
    for graph in candidate.graphs:
        signs.update(graph.signs)
        signs.update(_oddities(graph))
    return sum(each * min(signs[sign], most) for sign, (each, most) in _POINTS.items())


def choose(candidates: Sequence[Candidate], line: int) -> tuple[Candidate, list[Doubt]]:
    """The likeliest, and what to warn of. Raises LineError if another is as likely."""
    if len(candidates) == 1:
        return candidates[0], []
    (least, best), *others = sorted(((points(c), c) for c in candidates), key=lambda pair: pair[0])
    for score, rival in others:
        if score - least < _WARN and _edges(rival) != _edges(best):
            first, second = _named(best, rival), _named(rival, best)
            if score - least < _REFUSE:
                raise LineError(line, f"this could be {first}, or {second}")
            return best, [Doubt(line, f"this was read as {first}, but could be {second}")]
    return best, []


def _named(candidate: Candidate, other: Candidate) -> str:
    """A reading, and how to ask for it."""
    graph = candidate.graphs[0]
    advice = graph.advice if candidate.format == other.format else ""
    layout = graph.layout if len(candidate.graphs) == 1 else ""
    return f"{candidate.described}{layout} ({advice or f'give --format {candidate.format}'})"


def _edges(candidate: Candidate) -> list[Counter[frozenset[Hashable]]]:
    return [Counter(map(frozenset, graph.meant().edges)) for graph in candidate.graphs]


def _oddities(graph: Listing) -> dict[str, int]:
    is_mirrored = graph.is_mirrored()
    edges = (graph.merged() if is_mirrored else graph).edges
    degrees = Counter(end for edge in edges for end in edge)
    numbers = [node for node in graph.nodes if isinstance(node, int)]
    return {
        "every edge both ways round": is_mirrored and graph.if_mirrored != "merge",
        "a leaf": sum(degree == 1 for degree in degrees.values()),
        "an edge apart from all others": any(
            degrees[u] + degrees[v] == 2 + 2 * (u == v) for u, v in edges
        ),
        "an isolated vertex": len(graph.nodes) - len(degrees),
        "a loop": sum(u == v for u, v in edges),
        "parallel edges": len(set(map(frozenset, edges))) < len(edges),
        "unequal degrees": len(set(degrees.values())) > 1,
        "a gap in the numbers": bool(numbers) and max(numbers) - min(numbers) >= len(numbers),
        "words among numbers": len(graph.nodes) - len(numbers) if numbers else 0,
    }

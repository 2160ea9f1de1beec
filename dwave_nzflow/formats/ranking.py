"""Rank the readings of a file, where its text fits more than one.

A reading collects points for what it has to assume and for what is odd about its graph. It loses
points for each check that could have failed. The fewest points win, and the margin over the best
reading that gives another graph decides whether the user hears of it.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from .base import Doubt, Listing
from .signs import SIGNS
from .text import Line, LineError

__all__ = ["Candidate", "choose", "points"]

#: Under these margins a file is refused, or read with a warning.
_REFUSE, _WARN = 2, 7


class Candidate(NamedTuple):
    """A whole file in one format, or as much of it as was tried."""

    format: str
    described: str = ""
    graphs: Sequence[Listing] = ()
    damaged: int = 0  #: how many more graphs it has that cannot be read
    block: list[Line] | None = None  #: its lines, if it is one graph


def points(candidate: Candidate) -> int:
    """The fewer, the likelier."""
    signs = Counter({"a graph that is damaged": candidate.damaged})
    for graph in candidate.graphs:
        signs.update(graph.signs)
        signs.update(_oddities(graph))
    return sum(SIGNS[sign].points * min(times, SIGNS[sign].most) for sign, times in signs.items())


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

"""The rules for rows of neighbours and for matrices, whatever their syntax."""

import itertools
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NoReturn

from .base import Doubt, Listing, check_size, is_symmetric, reverse
from .text import Line, LineError, quote

__all__ = ["Rows", "join_matrix", "join_rows", "once_or_twice"]

#: For each vertex, its line and the neighbours that it lists.
Rows = Mapping[Any, tuple[Line, Sequence[Any]]]

_DIAGONAL = (
    "the diagonal is ambiguous: an entry of 2 was read as one loop, which has two ends, but "
    "NetworkX writes 2 for two loops; if it wrote this matrix, double the diagonal"
)
_COUNTS = "entries above 1 were read as parallel edges; if they are weights, write 1 for each"
_LOOPS = "the diagonal is not zero, and was read as loops"
_NEGATIVE = "negative entries were read as edges, but a Laplacian is no adjacency matrix"
_DIRECTED = "the matrix is not symmetric, and was read as the adjacency matrix of a directed graph"


def _arcs(rows: Rows) -> list[tuple[Any, Any]]:
    for line, _ in itertools.islice(rows.values(), 1):
        check_size(line, len(rows), sum(len(row) for _, row in rows.values()) // 2)
    return [(u, v) for u, (_, row) in rows.items() for v in row]


def join_rows(rows: Rows) -> Listing:
    """Join up rows of numbers that list each edge at both of its ends. A loop has two ends too."""
    paired = _paired(rows, _arcs(rows))
    return paired._replace(edges=[(u, v) for u, v in paired.edges if u <= v])  # type: ignore[operator]


def _paired(rows: Rows, arcs: list[tuple[Any, Any]]) -> Listing:
    """Check that the arcs pair up. Both of each pair are kept, but a loop only once."""
    if not is_symmetric(arcs):
        _refuse_asymmetry(Counter(arcs), {u: line for u, (line, _) in rows.items()})
    doubts, ends = [], Counter(u for u, v in arcs if u == v)
    for u in (u for u in ends if ends[u] % 2):
        if ends[u] > 1:
            raise rows[u][0].error(f"{quote(u)} lists itself {ends[u]} times; a loop takes two")
        doubts = [Doubt(rows[u][0].number, "a vertex lists itself, and was given a loop", True)]
    if skips := {u: itertools.cycle((0, 1)) for u in ends}:
        arcs = [(u, v) for u, v in arcs if u != v or not next(skips[u])]
    pairs = {*itertools.islice((frozenset(arc) for arc in arcs if arc[0] != arc[1]), 2000)}
    signs = {"an edge listed at both ends": len(pairs)}
    return Listing(list(rows), arcs, doubts=doubts, signs=signs)


def once_or_twice(rows: Rows, may_mix: bool = False) -> Listing:
    """Rows that list every edge at both ends, or else at one, where a neighbour needs no row.

    Rows that mix the two are a directed graph's or hold a slip, and are doubted or refused.
    """
    arcs, doubts = _arcs(rows), []
    links = [arc for arc in arcs if arc[0] != arc[1]]
    is_twice = links and reverse(links[0]) in links  # which most often spares us the set
    if is_twice or not set(links).isdisjoint(map(reverse, links)):
        try:
            paired = _paired(rows, arcs)
            loops = [(u, v) for u, v in paired.edges if u == v]
            return paired._replace(edges=links + loops, if_mirrored="merge")
        except LineError as error:
            if not may_mix:
                raise
            doubts = [Doubt(error.number, f"{error.cause}; each entry was read as an edge", True)]
    nodes = dict.fromkeys(itertools.chain(rows, (v for _, v in arcs)))
    return Listing(nodes, arcs, if_mirrored="refuse" if doubts else "merge", doubts=doubts)


def join_matrix(
    lines: Sequence[Line],
    entries: Iterable[tuple[int, int, float]],
    names: Sequence[Hashable] | None = None,
    may_be_directed: bool = False,
) -> Listing:
    """A matrix with a line for each row. Its entries count edges if they can, or else are weights.

    The diagonal counts the ends of loops. An odd entry above 1 shows that it counts loops.
    """
    rows, entries = names or range(len(lines)), [entry for entry in entries if entry[2]]
    are_counts = all(x > 0 and x % 1 == 0 for *_, x in entries)
    counts = Counter[tuple[int, int]]()
    for u, v, x in entries:
        counts[u, v] += int(x) if are_counts else 1

    def first(places: Iterable[int], cause: str, is_of_guess: bool = True) -> list[Doubt]:
        return [Doubt(lines[u].number, cause, is_of_guess) for u in itertools.islice(places, 1)]

    doubts = first((u for (u, v), x in counts.items() if x > 1 and u != v), _COUNTS)
    doubts += first((u for u, _, x in entries if x < 0), _NEGATIVE)
    if any(count != counts[v, u] for (u, v), count in counts.items()):
        if not may_be_directed:
            _refuse_asymmetry(counts, dict(enumerate(lines)))
        check_size(lines[0], edges=counts.total())
        doubts += first([0], _DIRECTED)
        arcs = [(rows[u], rows[v]) for u, v in counts.elements()]
        return Listing(rows, arcs, directed=True, doubts=doubts)
    several = {u: count for (u, v), count in counts.items() if u == v and count > 1}
    ends = 1 if any(count % 2 for count in several.values()) else 2
    doubts += first(several if ends == 2 else (), _DIAGONAL, False)
    doubts = doubts or first((u for u, v in counts if u == v), _LOOPS)
    half = {(u, v): x if u < v else -(-x // ends) for (u, v), x in counts.items() if u <= v}
    for line in lines[:1]:
        check_size(line, len(lines), sum(half.values()))
    edges = [edge for (u, v), x in half.items() for edge in [(rows[u], rows[v])] * x]
    pairs = len(rows) * (len(rows) - 1) // 2 * (len(rows) > 2)  # a path's edges pair up as 2 × 2
    signs = {"a matrix": 1, "an edge listed at both ends": pairs}
    signs["a diagonal of zeros"] = len(rows) > 1 and all(u != v for u, v in edges)
    signs["entries that are all bits"] = pairs and len(set(edges)) == len(edges) and not several
    return Listing(list(rows), edges, doubts=doubts, signs=signs)


def _refuse_asymmetry(counts: Counter[Any], lines: Mapping[Any, Line]) -> NoReturn:
    u, v = next(arc for arc, count in counts.items() if count != counts[reverse(arc)])
    if v not in lines:
        raise lines[u].error(f"vertex {quote(u)} lists {quote(v)}, which has no row")
    raise lines[u].error(
        f"the adjacency is not symmetric: vertex {quote(u)} has {counts[u, v]} edge(s) to "
        f"{quote(v)}, but {quote(v)} has {counts[v, u]} to {quote(u)}"
    )

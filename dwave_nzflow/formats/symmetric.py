"""The rules for rows of neighbours and for matrices, whatever their syntax."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from .base import Doubt, Listing, check_size, quote
from .text import Line, LineError

__all__ = ["Rows", "join_matrix", "join_rows", "once_or_twice"]

#: For each vertex, its line and how often it lists each neighbour.
Rows = Mapping[Any, tuple[Line, Counter[Any]]]

_DIAGONAL = (
    "the diagonal is ambiguous: an entry of 2 was read as one loop, which has two ends, but "
    "NetworkX writes 2 for two loops; if it wrote this matrix, double the diagonal"
)


def join_rows(rows: Rows) -> Listing:
    """Join up rows that list each edge at both of its ends. A loop has two ends too."""
    edges: list[tuple[Hashable, Hashable]] = []
    order = rows if any(type(u) is not int for u in rows) else sorted(rows)
    rank = {u: place for place, u in enumerate(order)}
    for u, (line, neighbours) in rows.items():
        for v, count in neighbours.items():
            if v not in rows:
                raise LineError(
                    line.number, f"vertex {_name(u)} lists {_name(v)}, which has no row"
                )
            if (back := rows[v][1][u]) != count:
                raise LineError(
                    line.number,
                    f"the adjacency is not symmetric: vertex {_name(u)} has {count} edge(s) to "
                    f"{_name(v)}, but {_name(v)} has {back} to {_name(u)}",
                )
            if u == v and count > 1 and count % 2:
                raise LineError(
                    line.number,
                    f"vertex {_name(u)} lists itself {count} times; list each loop twice",
                )
            if rank[u] <= rank[v]:
                check_size(line, len(rows), len(edges) + count)
                edges += [(u, v)] * (count if u != v else (count + 1) // 2)
    pairs = len({edge for edge in edges if edge[0] != edge[1]})
    return Listing(list(rows), edges, signs={"an edge listed at both ends": pairs})


def once_or_twice(rows: Rows) -> Listing:
    """Rows that list every edge at both ends, or else none of them. Nodes need no row then."""
    arcs = [(u, v) for u, (_, neighbours) in rows.items() for v in neighbours.elements()]
    listing = Listing(
        list(dict.fromkeys([*rows, *(v for _, v in arcs)])), arcs, if_mirrored="merge"
    )
    if not any(u != v and v in rows and u in rows[v][1] for u, v in arcs):
        return listing
    joined = join_rows(rows)
    edges = [(u, v) for u, v in arcs if u != v] + [(u, v) for u, v in joined.edges if u == v]
    return listing._replace(edges=edges, signs=joined.signs)


def join_matrix(rows: Rows, names: Sequence[Hashable] | None = None) -> Listing:
    """The diagonal counts the ends of loops. An odd entry above 1 shows that it counts loops."""
    several = {line: row[u] for u, (line, row) in rows.items() if row[u] > 1}
    doubts = [Doubt(line.number, _DIAGONAL) for line in list(several)[:1]]
    if any(count % 2 for count in several.values()):
        doubts, rows = (
            [],
            {u: (line, row + Counter({u: row[u]})) for u, (line, row) in rows.items()},
        )
    listing, names = join_rows(rows), names or range(len(rows))
    edges = [(names[u], names[v]) for u, v in listing.edges]  # type: ignore[call-overload]
    pairs = len(rows) * (len(rows) - 1) // 2 * (len(rows) > 2)  # a path's edges pair up as 2 × 2
    signs = {"a matrix": 1, "an edge listed at both ends": pairs}
    signs["a diagonal of zeros"] = len(rows) > 1 and all(u != v for u, v in edges)
    signs["entries that are all bits"] = pairs and len(set(edges)) == len(edges) and not several
    return Listing(list(names), edges, doubts=doubts, signs=signs)


def _name(node: Hashable) -> str:
    return str(node) if isinstance(node, int) else quote(str(node))

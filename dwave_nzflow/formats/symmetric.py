"""The rule for every format that lists each edge at both of its ends: the two must agree."""

from collections import Counter
from collections.abc import Mapping

from .base import Listing, check_size
from .text import Line, LineError

__all__ = ["Rows", "join_rows"]

#: For each vertex, its line and how often it lists each neighbour.
Rows = Mapping[int, tuple[Line, Counter[int]]]


def join_rows(rows: Rows) -> Listing:
    """Join up rows that list each edge at both of its ends. A loop has two ends too."""
    edges: list[tuple[int, int]] = []
    for u, (line, neighbours) in rows.items():
        for v, count in neighbours.items():
            if v not in rows:
                raise LineError(line.number, f"vertex {u} lists {v}, which has no row")
            if (back := rows[v][1][u]) != count:
                raise LineError(
                    line.number,
                    f"the adjacency is not symmetric: vertex {u} has {count} edge(s) to {v}, "
                    f"but {v} has {back} to {u}",
                )
            if u == v and count > 1 and count % 2:
                raise LineError(
                    line.number, f"vertex {u} lists itself {count} times; list each loop twice"
                )
            if u <= v:
                check_size(line, len(rows), len(edges) + count)
                edges += [(u, v)] * (count if u < v else (count + 1) // 2)
    return Listing(list(rows), edges)

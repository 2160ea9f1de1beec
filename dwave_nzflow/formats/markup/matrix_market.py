"""Matrix Market: an adjacency matrix as coordinates from 1, or column by column."""

import re
from collections import Counter

from ..base import Format, Listing, check_size, content, integers, quote, sections
from ..symmetric import join_matrix
from ..text import Line, LineError

__all__ = ["MATRIX_MARKET"]

_BANNER = re.compile(r"\s*%%?MatrixMarket\b", re.IGNORECASE)
_KIND = re.compile(
    r".* matrix\s+(coordinate|array)\s+(integer|real|pattern)\s+(general|symmetric)", re.IGNORECASE
)


def _parse(block: list[Line]) -> list[Listing]:
    """An entry is a number of edges. A general matrix that is not symmetric is a directed graph."""
    if not (kind := _KIND.fullmatch(block[0].text)) or not (lines := list(content(block))):
        raise LineError(
            block[0].number, "expected a real, general or symmetric, Matrix Market matrix"
        )
    is_array, is_half = kind[1].lower() == "array", kind[3].lower() == "symmetric"
    head, *lines = lines
    n, *rest = integers(head, head.text.split())
    if rest[:1] != [n] or len(rest) != 2 - is_array:
        raise LineError(head.number, f"an adjacency matrix is square, unlike {quote(head.text)}")
    due = rest[1] if rest[1:] else n * (n + 1) // 2 if is_half else n * n
    check_size(head, n, 0 if is_array else due // 2)
    if len(lines) != due:
        raise LineError(head.number, f"{due} entries are announced, but {len(lines)} are listed")
    places = ((i, j) for j in range(n) for i in range(j * is_half, n))
    rows = {u: (head, Counter[int]()) for u in range(n)}
    for line in lines:
        numbers = integers(line, line.text.split())
        if len(numbers) != (1 if is_array else 2 + (kind[2].lower() != "pattern")):
            raise LineError(line.number, f"{quote(line.text)} is no entry of such a matrix")
        u, v = next(places) if is_array else (numbers[0] - 1, numbers[1] - 1)
        if not (0 <= u < n and 0 <= v < n):
            raise LineError(line.number, f"{quote(line.text)} is outside the matrix")
        if count := 1 if len(numbers) == 2 else numbers[-1]:
            rows[u][1][v] += count
            rows[v][1].update({u: count} if is_half and u != v else {})
    if all(rows[v][1][u] == count for u, (_, row) in rows.items() for v, count in row.items()):
        return [join_matrix(rows)]
    check_size(head, edges=sum(row.total() for _, row in rows.values()))
    arcs = [(u, v) for u, (_, row) in rows.items() for v in row.elements()]
    return [Listing(range(n), arcs, directed=True)]


def _is_signed(sample: list[Line]) -> bool:
    """With its size line made a comment, such a file is an edge list."""
    return bool(_BANNER.match(sample[0].text)) and not any(
        re.match(r"#\s*(\d+) +\1\b", text) for _, text in sample
    )


MATRIX_MARKET = Format(
    lambda lines: sections(lines, lambda line: _BANNER.match(line.text)),
    _parse,
    is_signed=_is_signed,
)

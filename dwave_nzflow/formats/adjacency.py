"""Formats with a row a vertex: House of Graphs' lists and matrices, and ba.

All list each edge at both of its ends, and the two ends must agree.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Mapping

from .base import Format, Listing, check_size, content, integers, quote, whole_number
from .text import Line, LineError

__all__ = ["ADJACENCY_LIST", "BA", "MATRIX"]


def _words(text: str) -> list[str]:
    return re.findall(r'[^\s,;"]+', text)


def _graph(rows: Mapping[int, tuple[Line, Counter[int]]]) -> Listing:
    """Join up the rows, each of which counts a vertex's neighbours. A loop has two ends too."""
    edges: list[tuple[int, int]] = []
    for u, (line, neighbours) in rows.items():
        for v, count in neighbours.items():
            if v not in rows:
                raise LineError(line.number, f"vertex {u} lists {v}, which has no row")
            if (back := rows[v][1][u]) != count:
                raise LineError(
                    line.number,
                    f"the adjacency is not symmetric: vertex {u} has {count} edge(s) to {v}, "
                    f"but {v} has {back} to {u} on line {rows[v][0].number}",
                )
            if u == v and count > 1 and count % 2:
                raise LineError(
                    line.number, f"vertex {u} lists itself {count} times; list each loop twice"
                )
            if u <= v:
                check_size(line, len(rows), len(edges) + count)
                edges += [(u, v)] * (count if u < v else (count + 1) // 2)
    return Listing(rows, edges)


def _recognise_list(sample: list[Line]) -> bool:
    rows = [bool(re.match(r"\s*\d+\s*:", text)) for _, text in content(sample)]
    return 2 * sum(rows) > len(rows)


def _split_lists(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A graph ends where a vertex comes round again, so blank lines do not matter."""
    block: dict[str, Line] = {}
    for line in content(lines):
        vertex = line.text.partition(":")[0].strip()
        if vertex in block:
            yield list(block.values())
            block = {}
        block[vertex] = line
        check_size(line, len(block))
    if block:
        yield list(block.values())


def _parse_list(block: list[Line]) -> Listing:
    rows = {}
    for line in block:
        vertex, colon, rest = line.text.partition(":")
        if not colon:
            raise LineError(line.number, f"expected 'VERTEX: NEIGHBOURS', not {quote(line.text)}")
        u, *neighbours = integers(line, [vertex.strip(), *_words(rest)])
        if u in rows:
            raise LineError(line.number, f"vertex {u} has a second row")
        rows[u] = line, Counter(neighbours)
    return _graph(rows)


def _entries(line: Line) -> list[str]:
    """Beside another separator a comma is a decimal one, which makes this no matrix."""
    decimal = re.search(r"\d(;|\s+)\d+,\d", line.text)
    words = re.split(r"[\s;]+", line.text) if decimal else _words(line.text)
    return list(words[0]) if len(words) == 1 and not words[0].strip("01") else words


def _matrix_rows(lines: Iterator[Line] | list[Line]) -> Iterator[Line]:
    return (line for line in content(lines) if _words(line.text))


def _recognise_matrix(sample: list[Line]) -> bool:
    lines = list(_matrix_rows(sample))
    n = len(_entries(lines[0])) if lines else 0
    rows = [list(map(whole_number, _entries(line))) for line in lines[: n if n <= 3 else 1]]
    if not rows or None in rows[0]:
        return False
    if n > 3 or n == 1:
        return n > 3 or rows == [[0]]
    # Two or three columns are an edge list too, the third being a weight.
    if n == len(rows) == 3 and {entry for row in rows for entry in row} <= {0, 1}:
        return True
    symmetric = rows == [list(column) for column in zip(*rows, strict=False)]
    if not symmetric or any(row[i] != 0 for i, row in enumerate(rows)):
        return False
    if any(len(_entries(line)) > 3 for line in lines):
        return True
    if len(lines) == n:
        raise LineError(lines[0].number, "this could be a matrix or an edge list; give the format")
    return False


def _split_matrices(lines: Iterator[Line]) -> Iterator[list[Line]]:
    rows = _matrix_rows(lines)
    for first in rows:
        yield [first, *itertools.islice(rows, len(_entries(first)) - 1)]


def _parse_matrix(block: list[Line]) -> Listing:
    n = len(_entries(block[0]))
    rows = {}
    for u, line in enumerate(block):
        entries = integers(line, _entries(line))
        if len(entries) != n:
            raise LineError(
                line.number, f"the row has {len(entries)} entries, but the matrix has {n} columns"
            )
        rows[u] = line, Counter({v: count for v, count in enumerate(entries) if count})
    if len(block) < n:
        raise LineError(
            block[-1].number, f"the matrix has {n} columns, but ends after {len(block)} rows"
        )
    return _graph(rows)


def _recognise_ba(sample: list[Line]) -> bool:
    """It opens with a comment in braces, or with three lone numbers."""
    opening = [text.strip() for _, text in itertools.islice(content(sample), 3)]
    lone = [text.isdecimal() for text in opening]
    braces = any(text.startswith("{") for text in opening)
    return braces or (len(lone) == 3 and all(lone) and not opening[0].startswith("0"))


def _without_braces(lines: Iterator[Line]) -> Iterator[Line]:
    opened = 0
    for number, text in content(lines):
        kept = []
        for part in re.split("([{}])", text):
            if opened:
                opened = 0 if part == "}" else opened
            elif part == "{":
                opened = number
            else:
                kept.append(part)
        if rest := " ".join(kept).strip():
            yield Line(number, rest)
    if opened:
        raise LineError(opened, "the comment that opens with '{' is never closed")


def _split_ba(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """The number of graphs; then for each its index, its order, and its rows."""
    lines = _without_braces(lines)
    if (first := next(lines, None)) is None:
        return
    (announced,), found = integers(first, [first.text]), 0
    for index in lines:
        order = next(lines, index)
        _, n = integers(index, [index.text]) + integers(order, [order.text])
        check_size(order, n)
        block = [order, *itertools.islice(lines, n)]
        if order is index or len(block) <= n:
            raise LineError(
                block[-1].number, f"the file ends within the graph from line {index.number}"
            )
        yield block
        found += 1
    if found != announced:
        raise LineError(first.number, f"{announced} graphs are announced, but {found} are listed")


def _parse_ba(block: list[Line]) -> Listing:
    return _graph(
        {u: (line, Counter(integers(line, _words(line.text)))) for u, line in enumerate(block[1:])}
    )


ADJACENCY_LIST = Format(_recognise_list, _split_lists, _parse_list)
MATRIX = Format(_recognise_matrix, _split_matrices, _parse_matrix)
BA = Format(_recognise_ba, _split_ba, _parse_ba)

"""Pajek's .net: ``*Vertices n``, their labels, and then edges, arcs or a matrix, from 1.

NetworkX reads neither its lists nor more than one section of edges, so it is not used.
"""

import re
from collections.abc import Hashable, Iterator
from typing import Any

from ..base import Format, Listing, check_size, content, integers, sections, whole_number
from ..symmetric import join_matrix
from ..tables.cells import is_number
from ..text import Line

__all__ = ["PAJEK"]

_OPENING = re.compile(r"\s*\*(network|vertices)\b", re.IGNORECASE)
_SECTION = re.compile(r"(?i)\s*\*(network|vertices|matrix|(?:edges|arcs)(?:list)?)\b(.*)")
_LABEL = re.compile(r'\s*(\d+)(\s+"([^"]*)"|\s+(\S+))?')


def _parse(block: list[Line]) -> list[Listing]:
    """Titles are passed over, and so is what follows the ends of an edge, such as its weight."""
    n, directed = None, False
    labels: dict[int, Hashable] = {}
    edges: list[tuple[Any, Any]] = []
    for head, *lines in sections(block, lambda line: line.text.lstrip()[0] == "*"):
        section = _SECTION.match(head.text)
        kind = section[1].lower() if section else ""
        if kind == "network" or head.text.lstrip()[0] != "*":
            continue
        if not section or (n is None and kind != "vertices"):
            raise head.expected("*Vertices, then *Edges, *Arcs or *Matrix")
        if n is None or kind == "vertices":
            (n,) = integers(head, section[2].split()[:1] or ["nothing"])
            check_size(head, n)
            for label in filter(None, (_LABEL.match(text) for _, text in lines)):
                name = label[3] or label[4] or label[1]
                labels[int(label[1])] = name if (number := whole_number(name)) is None else number
        elif kind == "matrix":
            matrix = _matrix(head, lines, n)
            edges += matrix.edges
            directed |= matrix.directed
        else:
            most = None if "list" in kind else 2
            for line in lines:
                u, *others = ends = integers(line, line.text.split()[:most])
                if not (others or "list" in kind) or not 0 < min(ends) <= max(ends) <= n:
                    raise line.expected(f"vertices from 1 to {n}")
                edges += [(u, v) for v in others]
                directed |= kind.startswith("arcs")
                check_size(line, edges=len(edges))
    numbers = range(1, (n or 0) + 1)
    names = [labels.get(v, v) for v in numbers]
    names = names if len(set(names)) == len(names) else list(numbers)
    return [Listing(names, [(names[u - 1], names[v - 1]) for u, v in edges], directed, "warn")]


def _matrix(head: Line, lines: list[Line], n: int) -> Listing:
    """An edge for each weight that is not zero."""
    cells = [cell for _, text in lines for cell in text.split()]
    if len(cells) != n * n or not all(map(is_number, cells)):
        raise head.error(f"expected a matrix of {n} × {n} numbers")
    entries = ((i // n, i % n, whole_number(cell) != 0) for i, cell in enumerate(cells))
    return join_matrix([head] * n, entries, range(1, n + 1), may_be_directed=True)


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    has_vertices = False

    def starts(line: Line) -> bool:
        nonlocal has_vertices
        if not (opening := _OPENING.match(line.text)):
            return False
        follows, has_vertices = has_vertices, opening[1].lower() == "vertices"
        return follows

    return sections(content(lines), starts)


def _is_pajek(sample: list[Line]) -> bool:
    return any(_OPENING.match(text) for _, text in sample)


PAJEK = Format(_split, _parse, is_signed=_is_pajek)

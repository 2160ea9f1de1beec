"""Pajek's .net: ``*Vertices n``, their labels, and then sections of edges or arcs, from 1."""

import re
from collections.abc import Hashable, Iterator

from ..base import Format, Listing, check_size, content, integers, quote, sections, whole_number
from ..text import Line, LineError

__all__ = ["PAJEK"]

_OPENING = re.compile(r"\s*\*(network|vertices)\b", re.IGNORECASE)
_SECTION = re.compile(r"\s*\*(network|vertices|(edges|arcs)(list)?)\b(.*)", re.IGNORECASE)
_LABEL = re.compile(r'\s*(\d+)(\s+"([^"]*)"|\s+(\S+))?')


def _parse(block: list[Line]) -> list[Listing]:
    """What follows the ends of an edge, such as its weight, is passed over."""
    n, directed = None, False
    labels: dict[int, Hashable] = {}
    edges: list[tuple[int, int]] = []
    for head, *lines in sections(block, lambda line: line.text.lstrip()[0] == "*"):
        if not (section := _SECTION.match(head.text)) or (n is None and section[2]):
            raise LineError(
                head.number, f"expected *Vertices, then *Edges or *Arcs, not {quote(head.text)}"
            )
        if section[1].lower() == "vertices":
            (n,) = integers(head, section[4].split()[:1] or ["nothing"])
            check_size(head, n)
            for label in filter(None, (_LABEL.match(text) for _, text in lines)):
                name = label[3] or label[4] or label[1]
                labels[int(label[1])] = name if (number := whole_number(name)) is None else number
        for line in lines if n is not None and section[2] else ():
            u, *others = ends = integers(line, line.text.split()[: None if section[3] else 2])
            if not (others or section[3]) or not 0 < min(ends) <= max(ends) <= (n or 0):
                raise LineError(
                    line.number, f"expected vertices from 1 to {n}, not {quote(line.text)}"
                )
            edges += [(u, v) for v in others]
            directed |= section[2].lower() == "arcs"
            check_size(line, edges=len(edges))
    names = [labels.get(v, v) for v in range(1, (n or 0) + 1)]
    names = names if len(set(names)) == n else list(range(1, (n or 0) + 1))
    return [Listing(names, [(names[u - 1], names[v - 1]) for u, v in edges], directed, "warn")]


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    has_vertices = False

    def starts(line: Line) -> bool:
        nonlocal has_vertices
        if not (opening := _OPENING.match(line.text)):
            return False
        follows, has_vertices = has_vertices, opening[1].lower() == "vertices"
        return follows

    return sections(content(lines), starts)


PAJEK = Format(_split, _parse, is_signed=lambda lines: _OPENING.match(next(content(lines)).text))

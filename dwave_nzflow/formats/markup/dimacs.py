"""DIMACS: ``c`` comments, ``p edge n m``, then ``e u v`` with vertices from 1. PACE omits the e."""

import re
from collections.abc import Iterator

from ..base import Format, Listing, check_size, content, integers, sections
from ..text import Line

__all__ = ["DIMACS"]


def _is_dimacs(sample: list[Line]) -> bool:
    """It has a problem line, or nothing but the lines that go with one."""
    problem = r"\s*p\s+(edges?|col|\w+\s+\d+\s+\d+$)"
    lines = [text for _, text in content(sample)]
    headless = len(lines) > 1 and all(re.match(r"\s*(c\b|e\s+\d+\s+\d)", text) for text in lines)
    has_edge = headless and any(text.lstrip()[0] == "e" for text in lines)
    return has_edge or any(re.match(problem, text, re.IGNORECASE) for text in lines)


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    kept = (x for x in content(lines) if x.text.lstrip()[0] not in "cnCN")  # comments, node weights
    return sections(kept, lambda line: line.text.lstrip()[0] in "pP" and _problem(line))


def _problem(line: Line) -> list[int]:
    words = line.text.lower().split()
    if len(words) != 4 or words[0] != "p" or words[1] in ("cnf", "wcnf", "hs", "sat"):
        raise line.expected("'p edge VERTICES EDGES'")
    size = integers(line, words[2:])
    check_size(line, *size)
    return size


def _parse(block: list[Line]) -> list[Listing]:
    n, m = _problem(block[0])
    edges = []
    for line in block[1:]:
        kind, *words = re.sub(r"^\s*(?=\d)", "e ", line.text).lower().split()
        if kind != "e" or len(words) not in (2, 3):  # the third is a weight
            raise line.expected("'e U V'")
        u, v = integers(line, words[:2])
        if not (0 < u <= n and 0 < v <= n):
            raise line.error(f"edge {u} {v} leaves the vertices, which are 1 to {n}")
        edges.append((u, v))
    check_size(block[0], edges=len(edges))
    listing = Listing(range(1, n + 1), edges)
    if m != len(edges) and not (listing.is_mirrored() and m == len(listing.merged().edges)):
        raise block[0].error(f"{m} edges are announced, but {len(edges)} are listed")
    return [listing]


DIMACS = Format(_split, _parse, is_signed=_is_dimacs)

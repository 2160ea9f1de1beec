"""The ba format: rows of neighbours from 0, under counts of the graphs and of their vertices."""

import itertools
import re
from collections.abc import Iterator

from ..base import Format, Listing, check_size, content, integers, words
from ..symmetric import join_rows
from ..text import Line, LineError

__all__ = ["BA"]


def _is_ba(sample: list[Line]) -> bool:
    """It opens with a comment in braces, or with three lone numbers."""
    opening = [text.strip() for _, text in itertools.islice(content(sample), 3)]
    return any(text.startswith("{") for text in opening) or _resembles(sample)


def _resembles(sample: list[Line]) -> bool:
    lines = [text.strip() for _, text in content(sample) if not text.lstrip().startswith("{")]
    return len(lines) > 2 and all(map(str.isdecimal, lines[:3])) and lines[0][0] != "0"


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


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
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
            raise block[-1].error(f"the file ends within the graph from line {index.number}")
        yield block
        found += 1
    if found != announced:
        raise first.error(f"{announced} graphs are announced, but {found} are listed")


def _parse(block: list[Line]) -> list[Listing]:
    rows = {u: (line, integers(line, words(line.text))) for u, line in enumerate(block[1:])}
    return [join_rows(rows).with_signs({"a mark of the format": len(block) > 2})]


BA = Format(_split, _parse, "the ba format", _is_ba, _resembles)

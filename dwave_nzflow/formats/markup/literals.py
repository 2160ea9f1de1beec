"""JSON, and the values that Python, Sage, NumPy and Mathematica print, from text to values."""

import json
import math
import re
from collections.abc import Iterator

from ..base import Format, Listing, check_size, content, joined, readings, sections, words
from ..tables.frame import sized
from ..text import Line, TextRun, lines_of
from .brackets import Object, parse_values
from .shapes import graphs_in

__all__ = ["LITERAL"]

_OPENING = re.compile(r"\s*(Out\[\d+\][:=]|[^\W\d]\w*\s*=)?\s*([^\W\d][\w.]*)?[(\[{]")
_JSON = re.compile(r'\s*[\[{][\s\[{]*"[^"]*"\s*[:,\]]|\s*\[\s*\[\s*\d+\s*,')
_STRINGS = re.compile(r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'""")
_FLAT = re.compile(r"\s*[(\[{]([^()\[\]{}:>]*)[)\]}][,;]?")
_TUPLES = re.compile(r"\)[\s,;]+\(")
_INDENTED = re.compile(r"(?:[ \t]++[^\s#%/].*+(?<!\s)\n)++")


def _has_bracket(sample: list[Line]) -> bool:
    first, *rest = (text for _, text in content(sample))
    return bool(_OPENING.match(rest[0] if rest and first.strip().isdecimal() else first))


def _is_json(sample: list[Line]) -> bool:
    return bool(_JSON.match("".join(text[:1000] for _, text in content(sample))))


def _lines(runs: Iterator[TextRun]) -> Iterator[Line]:
    """Indented JSON has several lines for an edge. They are handed on in bulk, as one."""
    is_indented = False
    for run in runs:
        if is_indented and _INDENTED.fullmatch(run.text) and not re.search('"[#%/]', run.text):
            yield Line(run.number, run.text[:-1])
            continue
        for line in lines_of([run]):
            is_indented = line.text in ("{", "[") or (is_indented and line.text[0] in " \t")
            yield line


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A graph ends with its outermost bracket. Bare rows go on: a matrix's until it is square."""
    depth, due = 0, 0.0  # the brackets that are open, and the values still to come in this graph

    def starts(line: Line) -> bool:
        nonlocal depth, due
        bare = _STRINGS.sub("s", line.text)
        if is_new := not depth and due <= 0:
            flat = _FLAT.fullmatch(bare)
            width = len(words(flat[1])) if flat and "(" not in bare else 0
            due = width if width > 2 else math.inf if flat or bare.strip().isdecimal() else 1
        depth += sum(map(bare.count, "([{")) - sum(map(bare.count, ")]}"))
        due -= not depth and (due > 1 or not bare.endswith(",") or bool(_FLAT.fullmatch(bare)))
        return is_new

    kept = (x for x in lines if not x.is_comment or (depth and x.text.lstrip()[0] == '"'))
    return sections(kept, starts)


def _parse(block: list[Line]) -> list[Listing]:
    line, text, sizes = block[0], joined(block), []
    check_size(line, edges=sum(map(text.count, "([{")) // 3)
    try:
        values = [json.loads(text, object_pairs_hook=Object)]
    except (ValueError, RecursionError):
        values = parse_values(text, line)
    if len(values) > 1 and isinstance(values[0], int) and line.text.strip().isdecimal():
        values, sizes = values[1:], [line]
    is_loose = len(values) > 1 and line.text[-1] != "," and bool(_TUPLES.search(line.text))
    signs = {"a mark of the format": 1, "the tuples stand in no list, and could be nodes": is_loose}
    is_square = len(values) > 2 and all(type(x) is list and len(x) == len(values) for x in values)
    signs["the rows were cut off where a matrix would end"] = is_square
    found = [listing.with_signs(signs) for listing in graphs_in(line, values)]
    for listing in found:
        check_size(line, len(listing.nodes), len(listing.edges))
    return readings([lambda x=listing: [sized(x, sizes)] for listing in found])  # type: ignore[misc]


LITERAL = Format(_split, _parse, "a literal", _has_bracket, _has_bracket, _is_json, _lines)

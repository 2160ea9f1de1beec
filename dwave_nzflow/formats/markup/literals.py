"""Graphs as programs print them: pairs, rules, matrices, dicts of neighbours, node-link JSON."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

from ..base import Format, Listing, check_size, content, joined, quote, readings, sections, words
from ..symmetric import join_matrix, join_rows, once_or_twice
from ..tables.cells import Row
from ..tables.frame import sized
from ..text import Line, LineError
from .brackets import Link, parse_values

__all__ = ["LITERAL"]

_OPENING = re.compile(r"\s*(Out\[\d+\][:=]|[^\W\d]\w*\s*=)?\s*([^\W\d][\w.]*)?[(\[{]")
_STRINGS = re.compile(r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'""")
_FLAT = re.compile(r"\s*[(\[{]([^()\[\]{}:>]*)[)\]}][,;]?")
_ARROWS = ("->", "→", "\uf3d5", r"\[DirectedEdge]")


def _opens_with_bracket(sample: list[Line]) -> bool:
    first, *rest = (text for _, text in content(sample))
    return bool(_OPENING.match(rest[0] if rest and first.strip().isdecimal() else first))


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

    return sections(content(lines), starts)


def _parse(block: list[Line]) -> list[Listing]:
    line = block[0]
    values, sizes = parse_values(joined(block), line), []
    if len(values) > 1 and isinstance(values[0], int) and line.text.strip().isdecimal():
        values, sizes = values[1:], [Row(line, [])]
    is_whole = len(values) == 1 and isinstance(values[0], list | tuple)
    is_whole = is_whole and all(isinstance(item, list | tuple) for item in values[0])
    items = values[0] if is_whole else values
    if not items:
        raise LineError(line.number, f"{quote(line.text)} holds no graph")
    if all(isinstance(item, Link) and item.mark == ":" for item in items):
        found = [_from_dict(line, items)]
    else:
        kinds = _from_matrix, _from_pairs, _from_lists
        found = readings([partial(kind, line, items) for kind in kinds])
    for listing in found:
        check_size(line, len(listing.nodes), len(listing.edges))
    marked = (x._replace(signs={**x.signs, "a mark of the format": 1}) for x in found)
    return readings([lambda x=listing: [sized(x, sizes)] for listing in marked])  # type: ignore[misc]


def _node(line: Line, value: Any) -> Hashable:
    if isinstance(value, Link):
        raise LineError(line.number, f"expected a node, not {quote(f'{value.first}{value.mark}…')}")
    return tuple(_node(line, v) for v in value) if isinstance(value, list | tuple) else value


def _fields(value: Any) -> dict[Any, Any]:
    """A dict's entries; none for any other value."""
    entries = value if isinstance(value, list) else ()
    return {x.first: x.second for x in entries if isinstance(x, Link) and isinstance(x.first, str)}


def _from_pairs(line: Line, items: Any) -> list[Listing]:
    """A third value is a key, a weight or the edge's data."""
    edges, signs = [], {}
    for item in items:
        if isinstance(item, Link):
            item = item.first, item.second
        elif {"source", "target"} <= (fields := _fields(item)).keys():
            item = fields["source"], fields["target"]
        if not isinstance(item, list | tuple) or not 2 <= len(item) <= 3 + isinstance(
            item[-1], list
        ):
            raise LineError(line.number, f"expected a pair of nodes, not {quote(str(item))}")
        if isinstance(item, list) and isinstance(item[-1], int) and item[2:]:
            signs = {"whole weights": 1}
        edges.append((_node(line, item[0]), _node(line, item[1])))
    nodes = list(dict.fromkeys(end for edge in edges for end in edge))
    nodes = sorted(nodes) if all(type(v) is int for v in nodes) else nodes  # type: ignore[type-var]
    if len(items) == 3 and items == [list(column) for column in zip(*items, strict=False)]:
        signs["rows that are a symmetric matrix"] = 1
    directed = any(isinstance(item, Link) and item.mark in _ARROWS for item in items)
    advice = "write each pair as a -- b"
    return [Listing(nodes, edges, directed, signs=signs, layout=" of pairs", advice=advice)]


def _numbers(line: Line, items: Any) -> None:
    for row in items:
        if not isinstance(row, list) or not all(type(x) is int and x >= 0 for x in row):
            raise LineError(line.number, f"expected whole numbers, not {quote(str(row))}")


def _from_matrix(line: Line, items: Any) -> list[Listing]:
    if any(not isinstance(row, list) or len(row) != len(items) for row in items):
        return []
    _numbers(line, items)
    rows = {u: (line, +Counter(dict(enumerate(row)))) for u, row in enumerate(items)}
    advice = "take out the brackets, and give --format matrix"
    return [join_matrix(rows)._replace(layout=" of a matrix", advice=advice)]


def _from_lists(line: Line, items: Any) -> list[Listing]:
    _numbers(line, items)
    if all(len(row) == 2 for row in items):
        return []
    rows = enumerate(items, 0 if any(0 in row for row in items) else 1)
    listing = join_rows({u: (line, Counter(row)) for u, row in rows})
    signs = {**listing.signs, "rows of neighbours alone": 1}
    return [listing._replace(signs=signs, layout=" of neighbours", advice="write it as a dict")]


def _from_dict(line: Line, items: list[Link]) -> Listing:
    fields = _fields(items)
    if key := next((key for key in ("links", "edges") if key in fields), None):
        return _from_node_link(line, fields, key)
    rows = {}
    for u, _, near in items:
        if (
            not isinstance(near, list | tuple)
            or isinstance(near, Link)
            or (u in ("nodes", "elements"))
        ):
            raise LineError(
                line.number,
                f"expected node-link data or each node's neighbours, not {quote(str(u))}",
            )
        if (u := _node(line, u)) in rows:
            raise LineError(line.number, f"vertex {quote(str(u))} has a second row")
        rows[u] = line, Counter(v for entry in near for v in _neighbours(line, u, entry))
    return once_or_twice(rows)


def _neighbours(line: Line, u: Hashable, entry: Any) -> list[Hashable]:
    """A neighbour alone, or with the data of its edge or of each numbered parallel edge."""
    if not isinstance(entry, Link):
        return [_node(line, entry)]
    data, v = entry.second if isinstance(entry.second, list) else [], _node(line, entry.first)
    keyed = all(isinstance(key, Link) and isinstance(key.second, list) for key in data)
    return [v] * (max(1, len(data)) if keyed else 1) * (1 + (u == v))  # a loop has two ends


def _from_node_link(line: Line, fields: dict[Any, Any], key: str) -> Listing:
    """Nodes that have no ids are known by their places."""
    if not all(isinstance(fields.get(name, []), list) for name in (key, "nodes")):
        raise LineError(line.number, f"'nodes' and {key!r} must be lists")
    (listing,) = _from_pairs(line, fields[key])
    nodes = listing.nodes
    if "nodes" in fields:
        ids = (_fields(v).get("id", i) if _fields(v) else v for i, v in enumerate(fields["nodes"]))
        nodes = dict.fromkeys(_node(line, v) for v in ids)
        if strays := [v for v in listing.nodes if v not in nodes]:
            raise LineError(
                line.number, f"an edge ends at {quote(str(strays[0]))}, which is no node"
            )
    directed = listing.directed or fields.get("directed") in ("true", "True")
    return Listing(nodes, listing.edges, directed, "warn")


LITERAL = Format(_split, _parse, "a literal", _opens_with_bracket, _opens_with_bracket)

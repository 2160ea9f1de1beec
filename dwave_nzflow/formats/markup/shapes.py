"""The shapes of value that are graphs: pairs, a matrix, each node's neighbours, node-link data."""

from collections.abc import Hashable
from functools import partial
from typing import Any

from ..base import Doubt, Listing, readings, whole_number
from ..codes.graph6 import is_code
from ..signs import EVEN_ROWS
from ..symmetric import join_matrix, join_rows, once_or_twice
from ..text import Line, quote
from .brackets import DEEPEST, Link, Object

__all__ = ["graphs_in"]

_SEQUENCES = list, tuple
_ARROWS = ("->", "→", "\uf3d5", r"\[DirectedEdge]")
_EDGES = "links", "edges"
_PROMISED = "node-link data, pairs, a matrix or each node's neighbours"


def graphs_in(line: Line, values: list[Any]) -> list[Listing]:
    """Each reading of one value, or of several that are the items of one."""
    items: Any = Object.of(values)
    if len(values) == 1 and isinstance(first := values[0], _SEQUENCES):
        if first and all(type(item) is str and is_code(item) for item in first):
            raise line.error("this is a list of graph6 codes; write each on a line of its own")
        items = first if all(isinstance(item, _SEQUENCES) for item in first) else items
    if not items:
        raise line.error(f"{quote(line.text)} holds no graph")
    if type(items) is Object:
        return [_from_object(line, items)]
    return readings(partial(kind, line, items) for kind in (_from_matrix, _from_pairs, _from_lists))


def _node(line: Line, value: Any, depth: int = 0) -> Hashable:
    """As in a table, a name that spells a whole number is that number."""
    if type(value) is int:
        return value
    if type(value) in (str, float) and value == value:
        return str(value) if (number := whole_number(str(value))) is None else number
    if type(value) in _SEQUENCES and depth < DEEPEST:
        return tuple(_node(line, part, depth + 1) for part in value)
    raise line.error(f"expected {_PROMISED}, but {quote(value)} stands where a node should")


def _fields(value: Any) -> dict[Any, Any]:
    """The entries of an object, or of Mathematica's rules; none for any other value."""
    if type(value) is list and value and type(value[0]) is Link:
        return {x.first: x.second for x in value if type(x) is Link and type(x.first) is str}
    return dict(value) if type(value) is Object else {}


def _pair(line: Line, item: Any) -> tuple[Hashable, Hashable]:
    """A third value is a key, a weight or the edge's data."""
    if type(item) is list and len(item) == 2 and type(item[0]) is type(item[1]) is int:
        return item[0], item[1]
    if "source" in (fields := _fields(item)) and "target" in fields:
        item = fields["source"], fields["target"]
    elif type(item) not in (Link, *_SEQUENCES) or not (
        2 <= len(item) <= 3 + isinstance(item[-1], list | Object)
    ):
        raise line.error(f"expected a pair of nodes, or a source and a target, not {quote(item)}")
    return _node(line, item[0]), _node(line, item[1])


def _from_pairs(line: Line, items: Any) -> list[Listing]:
    edges = [_pair(line, item) for item in items]
    nodes: Any = dict.fromkeys(end for edge in edges for end in edge)
    nodes = sorted(nodes) if all(type(v) is int for v in nodes) else nodes
    thirds = [item[2] for item in items if type(item) in _SEQUENCES and item[2:]]
    signs = {
        "whole weights": any(type(x) is list and x[2:] and _is_whole(x[-1]) for x in items),
        "values were passed over": any(x != thirds[0] and type(x) is not Object for x in thirds),
        "there are hardly any rows": len(items) < 2 + bool(thirds),
        "rows that are a symmetric matrix": len(items) == 3
        and items == [list(column) for column in zip(*items, strict=False)],
    }
    directed = any(type(item) is Link and item.mark in _ARROWS for item in items)
    advice, varies = "write each pair as a -- b", signs["values were passed over"]
    are_counts = varies and signs["whole weights"] and all(map(_is_whole, thirds))
    doubts = [Doubt(line.number, "the third number of each row was ignored", True)] * are_counts
    return [Listing(nodes, edges, directed, "refuse", doubts, signs, " of pairs", advice)]


def _is_whole(value: Any) -> bool:
    return type(value) in (int, float, str) and whole_number(str(value)) is not None


def _numbers(line: Line, items: Any) -> list[list[Any]]:
    for row in items:
        if type(row) is not list or not all(_is_whole(x) and str(x)[0] != "-" for x in row):
            raise line.error(f"expected whole numbers, not {quote(row)}")
    return [[_node(line, x) for x in row] for row in items]


def _from_matrix(line: Line, items: Any) -> list[Listing]:
    if any(type(row) is not list or len(row) != len(items) for row in items):
        return []
    entries = ((u, v, x) for u, row in enumerate(_numbers(line, items)) for v, x in enumerate(row))
    listing, advice = join_matrix([line] * len(items), entries), "take out the brackets"
    return [listing._replace(layout=" of a matrix", advice=f"{advice}, and give --format matrix")]


def _from_lists(line: Line, items: Any) -> list[Listing]:
    if all(type(row) is list and len(row) == 2 for row in items):
        return []
    rows = _numbers(line, items)
    base = 0 if any(0 in row for row in rows) else 1
    listing = join_rows({u: (line, row) for u, row in enumerate(rows, base)})
    listing = listing.with_signs({"rows of neighbours alone": 1})
    return [listing._replace(layout=" of neighbours", advice="write it as a dict")]


def _from_object(line: Line, items: Object) -> Listing:
    fields = _fields(items)
    if fields.keys() & {"nodes", *_EDGES}:
        return _from_node_link(line, fields)
    rows: dict[Hashable, tuple[Line, list[Hashable]]] = {}
    for key, near in items:
        if type(near) not in (Object, *_SEQUENCES):
            raise line.error(f"expected {_PROMISED}, but {quote(key)} has {quote(near)}")
        if (u := _node(line, key)) in rows:
            raise line.error(f"vertex {quote(u)} has a second row")
        rows[u] = line, _neighbours(line, u, near)
    inner = [value for _, near in items if type(near) is Object for _, value in near]
    scalars = [value for value in inner if not isinstance(value, _SEQUENCES)]
    if len(scalars) == len(rows) ** 2 and all(rows.keys() == {*row} for _, row in rows.values()):
        return _from_square(line, items, list(rows))
    signs = {
        "values were passed over": any(x != scalars[0] for x in scalars),
        "there are hardly any rows": len(rows) == 1,
        EVEN_ROWS: not inner
        and {len(row) for _, row in items} in ({2}, {3}, {len(rows)})
        and any(row != items[0][1] for _, row in items),
    }
    return once_or_twice(rows).with_signs(signs)._replace(layout=" of each key's neighbours")


def _neighbours(line: Line, u: Hashable, near: Any) -> list[Hashable]:
    """Each alone, or with the data of its edge or of each numbered parallel edge."""
    if type(near) is not Object:
        return [_node(line, v) for v in near]
    found = []
    for key, data in near:
        v = _node(line, key)
        if key in _EDGES and type(data) in _SEQUENCES:
            raise line.error(f"expected {_PROMISED}, at the top and not under {quote(u)}")
        is_keyed = type(data) is Object and all(x == [] or type(x) is Object for _, x in data)
        found += [v] * (len(data) or 1 if is_keyed else 1) * (1 + (u == v))  # a loop has two ends
    return found


def _from_square(line: Line, items: Object, names: list[Hashable]) -> Listing:
    """Every node has an entry for every node, so this is a matrix, as pandas writes one."""
    place = {name: i for i, name in enumerate(names)}
    cells = [(u, place[_node(line, v)], x) for u, (_, row) in enumerate(items) for v, x in row]
    if words := [x for *_, x in cells if type(x) is str and not _is_whole(x)]:
        raise line.error(f"expected a number, not {quote(words[0])}")
    entries = ((u, v, whole_number(x) if type(x) is str else x) for u, v, x in cells if x == x)
    return join_matrix([line] * len(names), ((u, v, x or 0) for u, v, x in entries), names)


def _from_node_link(line: Line, fields: dict[Any, Any]) -> Listing:
    """Nodes that have no ids are known by their places."""
    lists = [fields[key] for key in _EDGES if type(fields.get(key)) is list]
    if not lists or sum(map(bool, lists)) > 1 or type(fields.get("nodes", [])) is not list:
        raise line.error("expected one list of 'edges' or 'links', and perhaps a list of 'nodes'")
    (listing,) = _from_pairs(line, max(lists, key=len))
    nodes = listing.nodes
    if "nodes" in fields:
        ids = (x.get("id", i) if (x := _fields(v)) else v for i, v in enumerate(fields["nodes"]))
        nodes = dict.fromkeys(_node(line, v) for v in ids)
        if strays := [v for v in listing.nodes if v not in nodes]:
            raise line.error(f"an edge ends at {quote(strays[0])}, which is not among the nodes")
    directed = listing.directed or fields.get("directed") in (True, "true", "True")
    return Listing(nodes, listing.edges, directed, "warn", signs={"a declared shape": 1})

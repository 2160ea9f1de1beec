"""Graphviz's DOT, through pydot. Only the structure is read, and directions are kept."""

import functools
import itertools
import re
import threading
import warnings
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from ..base import Format, Listing, check_size, joined, sections
from ..text import Line, LineError, quote

__all__ = ["DOT"]

_STRING = r'"(?:[^"\\]|\\.)*+"'
_COMMENT = r"//[^\n]*+|#[^\n]*+|/\*.*?\*/"
_KEYWORD = r"(?:strict\s+)?(?:di)?graph\b"
_OPENING = re.compile(
    rf"(?:\s|{_COMMENT})*+{_KEYWORD}\s*(?:{_STRING}|[\w.]+)?\s*\{{", re.IGNORECASE | re.DOTALL
)
_NOT_SYNTAX = re.compile(rf"{_STRING}|{_COMMENT}|=\s*<.*?>\s*(?=[\],;]|\w+\s*=)", re.DOTALL)
#: pydot parses some 10,000 characters a second, and twice as slowly for each level of braces.
_MAX_TEXT = 10**6
_MAX_DEPTH = 6
_PARSING = threading.Lock()  # pydot's parser is not safe for threads


def _is_dot(sample: list[Line]) -> bool:
    """It opens as a graph or a digraph does."""
    return bool(_OPENING.match("\n".join(text for _, text in sample)))


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A graph starts at a line that opens with its keyword, after one that closes a brace."""
    closed = False

    def starts(line: Line) -> bool:
        nonlocal closed
        follows, closed = closed, closed if line.is_comment else line.text.endswith("}")
        return follows and bool(re.match(rf"\s*{_KEYWORD}(?!\s*\[)", line.text, re.IGNORECASE))

    return sections(lines, starts)


@functools.cache
def _dot_parser() -> Any:
    """The module with pydot's grammar. Its public calls print an error rather than raise it."""
    with warnings.catch_warnings(action="ignore"):  # it uses names that pyparsing deprecates
        from pydot import dot_parser
    return dot_parser


def _parse(block: list[Line]) -> list[Listing]:
    first, text = block[0], joined(block)
    syntax = _NOT_SYNTAX.sub("", text)
    depths = itertools.accumulate(1 if brace == "{" else -1 for brace in re.findall("[{}]", syntax))
    if len(text) > _MAX_TEXT or max(depths, default=0) > _MAX_DEPTH:
        raise first.error(
            f"DOT is read up to {_MAX_TEXT:,} characters and {_MAX_DEPTH} levels of braces; "
            "save the graph as an edge list"
        )
    with _PARSING:
        pydot = _dot_parser()
        try:
            graph, *others = pydot.graphparser.parse_string(text, parse_all=True)
        except pydot.ParseException as error:
            number = first.number - 1 + error.lineno
            raise LineError(number, f"bad DOT, at or after {quote(error.line)}") from None
    if others:
        raise first.error("several DOT graphs share a line; start each on its own")
    directed = graph.get_type() == "digraph"
    if (wrong := "--" if directed else "->") in syntax:
        raise first.error(f"bad DOT: a {graph.get_type()} cannot have '{wrong}'")
    edges: list[tuple[Hashable, Hashable]] = []
    nodes = _walk(first, graph.obj_dict, edges)
    if graph.get_strict():  # which allows one edge between two nodes
        distinct: dict[Hashable, tuple[Hashable, Hashable]] = {}
        for edge in edges:
            distinct.setdefault(edge if directed else frozenset(edge), edge)
        edges = list(distinct.values())
    return [Listing(nodes, edges, directed, "warn")]


def _walk(
    line: Line, graph: Mapping[str, Any], edges: list[tuple[Hashable, Hashable]]
) -> list[str]:
    """Add the edges of one of pydot's graphs or subgraphs to `edges`, and return its nodes."""
    nodes: list[str] = []
    walked: dict[int, list[str]] = {}

    def nodes_of(end: str | Mapping[str, Any]) -> list[str]:
        if isinstance(end, str):
            return [_name(end)]
        if id(end) not in walked:  # in a -- {b -- c} -- d, two edges share the subgraph
            walked[id(end)] = _walk(line, end, edges)
        return walked[id(end)]

    groups = (group for kind in ("nodes", "edges", "subgraphs") for group in graph[kind].values())
    for part in sorted(itertools.chain(*groups), key=lambda part: part["sequence"]):
        if part["type"] == "edge":
            tails, heads = map(nodes_of, part["points"])
            check_size(line, edges=len(edges) + len(tails) * len(heads))
            edges += itertools.product(tails, heads)
            nodes += tails + heads
        elif part["type"] != "node":
            nodes += nodes_of(part)
        elif part["name"].lower() not in ("graph", "node", "edge"):  # these set defaults
            nodes += nodes_of(part["name"])
    return list(dict.fromkeys(nodes))


def _name(text: str) -> str:
    """A node's name, without its quotes or its port."""
    if quoted := re.match(_STRING, text, re.DOTALL):
        return quoted[0][1:-1].replace('\\"', '"')
    return text if text.startswith("<") else text.partition(":")[0]


DOT = Format(_split, _parse, is_signed=_is_dot)

"""GML, through NetworkX, once the ways in which igraph writes it are made acceptable."""

import re

import networkx as nx

from ..base import Format, Listing, check_size, content, joined, whole_file
from ..text import Line, LineError

__all__ = ["GML"]

#: Strings and comments are matched first, so that nothing within them is taken for syntax.
_SKIP = r'"[^"]*"|#.*|'
_OPENING = re.compile(_SKIP + r"(\bgraph\s*\[)")
_NOT_FINITE = re.compile(_SKIP + r"(?<=\w)(\s+[-+]?(?:Inf|NaN|inf|nan))\b(?=\s*[\]A-Za-z])")
_ERRORS = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


def _is_gml(sample: list[Line]) -> bool:
    """It has the opening of a graph."""
    return bool(re.search(r"(^|\s)graph\s*\[", "\n".join(text for _, text in content(sample))))


def _parse(block: list[Line]) -> list[Listing]:
    text = "\n" * (block[0].number - 1) + joined(block)
    text = _NOT_FINITE.sub(lambda match: match[0].upper() if match[1] else match[0], text)
    try:
        try:
            G = _graph(text)
        except nx.NetworkXError as error:
            if not re.match(r"edge .* is duplicated", str(error)):
                raise
            text = _declaring("multigraph", text)
            G = _graph(text)
    except (nx.NetworkXError, *_ERRORS) as error:
        place = re.search(r"at \((\d+), \d+\)", str(error))
        cause = " ".join(str(error).split())[:200]
        raise LineError(int(place[1]) if place else block[0].number, f"bad GML: {cause}") from None
    check_size(block[0], len(G), G.number_of_edges())
    listing = Listing.of(G)
    if G.is_multigraph() and not G.is_directed():
        # Only a directed graph remembers whether the edges were listed both ways round.
        listing = listing._replace(edges=list(_graph(_declaring("directed", text)).edges()))
    return [listing]


def _declaring(key: str, text: str) -> str:
    """With a property of the graph set. NetworkX takes a key that then occurs twice as true."""
    return _OPENING.sub(lambda match: f"{match[0]} {key} 1 " if match[1] else match[0], text)


def _graph(text: str) -> nx.Graph:
    """With its nodes named by their labels, if each has its own."""
    G = nx.parse_gml(text, label=None)
    labels = {v: label for v, label in G.nodes(data="label") if isinstance(label, str | int)}
    return nx.relabel_nodes(G, labels) if len(set(labels.values())) == len(G) else G


GML = Format(whole_file, _parse, is_signed=_is_gml)

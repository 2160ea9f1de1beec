"""GraphML and GML, through NetworkX. Only the structure is read, and directions are kept."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

import networkx as nx

from .base import Format, Listing, content, whole_file
from .text import Line, LineError

__all__ = ["GML", "GRAPHML"]

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"


def _text(block: list[Line]) -> str:
    """From the first line on, with the blank lines back in, so that line numbers hold."""
    texts = dict(block)
    return "\n".join(texts.get(n, "") for n in range(block[0].number, block[-1].number + 1))


def _split_graphml(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A bare document for each graph, without the edge ids by which NetworkX would merge edges."""
    for block in whole_file(lines):
        for number, text in block:
            if "<!ENTITY" in text:
                raise LineError(number, "XML entity definitions are not read")
        try:
            root = ElementTree.fromstring(_text(block).lstrip())
        except ElementTree.ParseError as error:
            cause = str(error).partition(":")[0]
            raise LineError(block[0].number - 1 + error.position[0], f"bad XML: {cause}") from None
        starts = (number for number, text in block if re.search(r"<(\w+:)?graph[\s>/]", text))
        for graph in root.iterfind("{*}graph"):
            number = next(starts, block[0].number)
            document = ElementTree.Element("graphml", xmlns=_NAMESPACE)
            bare = ElementTree.SubElement(
                document, "graph", edgedefault=graph.get("edgedefault", "undirected")
            )
            for tag, needed in ("node", ["id"]), ("edge", ["source", "target"]), ("hyperedge", []):
                for element in graph.iterfind(f".//{{*}}{tag}"):
                    if missing := [name for name in needed if name not in element.attrib]:
                        raise LineError(number, f"a <{tag}> of this graph has no {missing[0]}")
                    ElementTree.SubElement(
                        bare, tag, {name: element.attrib[name] for name in needed}
                    )
            yield [Line(number, ElementTree.tostring(document, "unicode"))]


def _parse_graphml(block: list[Line]) -> Listing:
    try:
        return Listing.of(nx.parse_graphml(block[0].text))
    except nx.NetworkXError as error:
        raise LineError(block[0].number, str(error)) from None


def _parse_gml(block: list[Line]) -> Listing:
    try:
        G = nx.parse_gml("\n" * (block[0].number - 1) + _text(block), label=None)
    except (
        nx.NetworkXError,
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        place = re.search(r"at \((\d+), \d+\)", str(error))
        cause = " ".join(str(error).split())[:200]
        raise LineError(int(place[1]) if place else block[0].number, f"bad GML: {cause}") from None
    labels = {v: label for v, label in G.nodes(data="label") if isinstance(label, str | int)}
    return Listing.of(nx.relabel_nodes(G, labels) if len(set(labels.values())) == len(G) else G)


def _recognise_graphml(sample: list[Line]) -> bool:
    return sample[0].text.lstrip().startswith("<")


def _recognise_gml(sample: list[Line]) -> bool:
    return bool(re.search(r"(^|\s)graph\s*\[", "\n".join(text for _, text in content(sample))))


GRAPHML = Format(_recognise_graphml, _split_graphml, _parse_graphml)
GML = Format(_recognise_gml, whole_file, _parse_gml)

"""GraphML. Only the structure is read, and directions are kept."""

import re
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..base import Doubt, Format, Listing, check_size, joined, whole_file
from ..text import Line, LineError, quote

__all__ = ["GRAPHML"]

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
#: The elements that make up a graph, and the attributes that each must have.
_STRUCTURE = {"node": ["id"], "edge": ["source", "target"], "hyperedge": [], "locator": []}
_DIRECTIONS = {"true": "directed", "1": "directed", "false": "undirected", "0": "undirected"}


def _is_graphml(sample: list[Line]) -> bool:
    """It opens with a tag."""
    return sample[0].text.lstrip().startswith("<")


def _split(lines: Iterator[Line]) -> Iterator[list[Line]]:
    for block in whole_file(lines):
        for number, text in block:
            if "<!ENTITY" in text:
                raise LineError(number, "XML entity definitions are not read")
        try:
            root = ElementTree.fromstring(joined(block).lstrip())
        except ElementTree.ParseError as error:
            cause = str(error).partition(":")[0]
            raise LineError(block[0].number - 1 + error.position[0], f"bad XML: {cause}") from None
        starts = (number for number, text in block if re.search(r"<(\w+:)?graph[\s>/]", text))
        for graph in root.iterfind("{*}graph"):
            if _namespace(graph) == _namespace(root):
                yield [Line(next(starts, block[0].number), _bare_document(graph))]


def _namespace(element: Element) -> str:
    return element.tag[: element.tag.rfind("}") + 1]


def _bare_document(graph: Element) -> str:
    """The graph alone, with nested graphs flattened. An entry's digest is taken from this text."""
    default = graph.get("edgedefault", "undirected")
    found: dict[str, list[dict[str, str]]] = {tag: [] for tag in _STRUCTURE}
    namespace, stack = _namespace(graph), [(graph, default)]
    while stack:
        element, direction = stack.pop()
        tag = element.tag.removeprefix(namespace)
        if tag == "data" or _namespace(element) != namespace:
            continue
        direction = element.get("edgedefault", direction)
        if tag in _STRUCTURE:
            attributes = {k: element.attrib[k] for k in _STRUCTURE[tag] if k in element.attrib}
            if tag == "edge" and _DIRECTIONS.get(element.get("directed", ""), direction) != default:
                attributes["directed"] = str(default != "directed").lower()
            found[tag].append(attributes)
        stack += [(child, direction) for child in reversed(element)]
    document = Element("graphml", xmlns=_NAMESPACE)
    bare = ElementTree.SubElement(document, "graph", edgedefault=default)
    for tag, elements in found.items():
        for attributes in elements:
            ElementTree.SubElement(bare, tag, attributes)
    return ElementTree.tostring(document, "unicode")


def _parse(block: list[Line]) -> list[Listing]:
    """A graph with some directed edges is directed. Its other edges run from source to target."""
    (line,) = block
    (graph,) = ElementTree.fromstring(line.text)
    if graph.find("{*}locator") is not None:
        raise line.error("a <locator> says that the graph is in another file; give that one")
    if graph.find("{*}hyperedge") is not None:
        raise line.error("hyperedges are not read")
    try:
        nodes = Counter(node.attrib["id"] for node in graph.iterfind("{*}node"))
        edges = [(e.attrib["source"], e.attrib["target"]) for e in graph.iterfind("{*}edge")]
    except KeyError as error:
        raise line.error(f"a <node> or <edge> has no {error.args[0]}") from None
    check_size(line, len(nodes), len(edges))
    if undeclared := [end for edge in edges for end in edge if end not in nodes]:
        name = quote(undeclared[0])
        raise line.error(f"an edge ends at the undeclared node {name}; give it a <node>")
    doubts = [
        Doubt(line.number, f"the id {quote(name)} is declared twice, and was read as one node")
        for name, count in nodes.most_common(1)
        if count > 1
    ]
    default = str(graph.get("edgedefault") == "directed").lower()
    kinds = {edge.get("directed", default) for edge in graph.iterfind("{*}edge")} or {default}
    return [Listing(list(nodes), edges, "true" in kinds, "warn", doubts)]


GRAPHML = Format(_split, _parse, is_signed=_is_graphml)

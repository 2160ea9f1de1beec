"""What a format is, and the rules on size and on repeated edges that all formats share."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

import networkx as nx

from ..graphs.generators import MAX_EDGES, MAX_VERTICES
from .text import Line, LineError

__all__ = [
    "GUESS",
    "Doubt",
    "Format",
    "Listing",
    "check_size",
    "content",
    "integers",
    "joined",
    "quote",
    "readings",
    "sections",
    "whole_file",
    "whole_number",
    "words",
]

#: The sign of a reading that almost any text has. It is taken only if its format is asked for.
GUESS = "a guess"
_MAX_LINES = MAX_VERTICES + MAX_EDGES
_MAX_TEXT = 10**9
_DECIMAL = re.compile(r"[-+]?\d{1,30}([.,]\d{1,30})?([eE][-+]\d\d)?")


class Doubt(NamedTuple):
    """Another way in which a line may have been meant, and how to settle it."""

    number: int
    cause: str


class Listing(NamedTuple):
    """The nodes and edges of a graph as its file lists them, and what to know of that reading."""

    nodes: Collection[Hashable]
    edges: Sequence[tuple[Hashable, Hashable]]
    directed: bool = False
    #: What to do if every edge is listed both ways round, and the user has not said.
    if_mirrored: Literal["refuse", "warn", "merge"] = "refuse"
    doubts: Sequence[Doubt] = ()
    #: What speaks for and against this reading, by the names in `ranking.py`.
    signs: Mapping[str, int] = {}
    #: Which parts of the file were used where there was a choice, and how a user can insist on it.
    layout: str = ""
    advice: str = ""
    #: The graph itself, if NetworkX has parsed it.
    built: nx.Graph | None = None

    @classmethod
    def of(cls, G: nx.Graph) -> "Listing":
        return cls(G, list(G.edges()), G.is_directed(), "warn", built=G)

    def is_mirrored(self) -> bool:
        """Whether there are edges besides loops, and each is listed as often the other way."""
        first = next(((v, u) for u, v in self.edges if u != v), None)
        if first not in self.edges:
            return False
        arcs = Counter(self.edges)
        return all(count == arcs[v, u] for (u, v), count in arcs.items())

    def meant(self) -> "Listing":
        """The graph, if the user says nothing about edges that are listed both ways round."""
        return self.merged() if self.if_mirrored == "merge" and self.is_mirrored() else self

    def merged(self) -> "Listing":
        """With each mirrored pair as one undirected edge, the way round that comes first."""
        first: dict[frozenset[Hashable], Hashable] = {}
        edges = [(u, v) for u, v in self.edges if first.setdefault(frozenset((u, v)), u) == u]
        return self._replace(edges=edges, directed=False, built=None)

    def graph(self) -> nx.Graph:
        """The NetworkX graph, which is a multigraph if some edge is repeated."""
        if self.built is not None:
            return self.built
        distinct = set(self.edges) if self.directed else set(map(frozenset, self.edges))
        simple, multi = (
            (nx.DiGraph, nx.MultiDiGraph) if self.directed else (nx.Graph, nx.MultiGraph)
        )
        G = nx.empty_graph(list(self.nodes), simple if len(distinct) == len(self.edges) else multi)
        G.add_edges_from(self.edges)
        return G


def _never(_: object) -> bool:
    return False


class Format(NamedTuple):
    """Splitting is cheap and done in order. Parsing may be done elsewhere, and fails alone."""

    split: Callable[[Iterator[Line]], Iterator[list[Line]]]  #: into the lines of each graph
    parse: Callable[[list[Line]], list[Listing]]  #: into every reading that fits
    #: What to call it in a message, if a file in another format could be mistaken for it.
    described: str | None = None
    #: From a file's first lines: whether it is worth trying; whether it was meant, if nothing
    #: fits; and whether it bears a signature, so that nothing else is tried.
    admits: Callable[[list[Line]], object] = bool
    resembles: Callable[[list[Line]], object] = _never
    is_signed: Callable[[list[Line]], object] = _never


def readings(
    attempts: Iterable[Callable[[], list[Listing]]], pick: Callable[..., LineError] = max
) -> list[Listing]:
    """What all the attempts find. If none fits, `pick` takes one of their errors by its line."""
    found, errors = [], []
    for attempt in attempts:
        try:
            found += attempt()
        except LineError as error:
            errors.append(error)
    if errors and not found:
        raise pick(errors, key=lambda error: error.number)
    return found


def content(lines: Iterable[Line]) -> Iterator[Line]:
    """The lines that are not comments."""
    return (line for line in lines if not line.is_comment)


def sections(lines: Iterable[Line], starts: Callable[[Line], object]) -> Iterator[list[Line]]:
    """Cut the lines before each one that `starts` a graph. It is asked once about every line."""
    block: list[Line] = []
    size = 0
    for line in lines:
        if starts(line) and block:
            yield block
            block, size = [], 0
        block.append(line)
        size += len(line.text)
        if len(block) > _MAX_LINES or size > _MAX_TEXT:
            limit = f"{_MAX_TEXT:,} characters" if size > _MAX_TEXT else f"{_MAX_LINES:,} lines"
            raise LineError(line.number, f"a graph is past the limit of {limit}")
    if block:
        yield block


def whole_file(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Split a format that holds one graph."""
    return sections(lines, lambda _: False)


def joined(block: list[Line]) -> str:
    """From the first line on, with the blank lines back in, so that line numbers hold."""
    texts = dict(block)
    return "\n".join(texts.get(n, "") for n in range(block[0].number, block[-1].number + 1))


def words(text: str) -> list[str]:
    """What stands between spaces, commas, semicolons and quotes."""
    return re.findall(r'[^\s,;"]+', text)


def check_size(line: Line, vertices: int = 0, edges: int = 0) -> None:
    """Refuse a graph that a line claims to be too large."""
    for count, limit, noun in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise LineError(line.number, f"{count:,} {noun} are past the limit of {limit:,}")


def whole_number(word: str) -> int | None:
    """The integer that a word spells, also as spreadsheets and NumPy write one; else None."""
    if word.isdecimal() and len(word) <= 30:
        return int(word)
    if not _DECIMAL.fullmatch(word):
        return None
    value, denominator = Decimal(word.replace(",", ".")).as_integer_ratio()
    return value if denominator == 1 else None


def integers(line: Line, cells: Iterable[str]) -> list[int]:
    """The words of a line as non-negative integers."""
    numbers = []
    for word in cells:
        number = whole_number(word)
        if number is None or number < 0:
            raise LineError(line.number, f"{quote(word)} is not a whole number in range")
        numbers.append(number)
    return numbers


def quote(text: str) -> str:
    """A file's text, short and safe enough for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")

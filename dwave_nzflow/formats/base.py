"""What a format is, and the rules on size and on repeated edges that all formats share."""

import contextlib
import gc
import operator
import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

import networkx as nx

from ..graphs.generators import MAX_EDGES, MAX_VERTICES
from .text import LimitError, Line, LineError, TextRun, lines_of, quote

__all__ = [
    "LONG",
    "Doubt",
    "Format",
    "Listing",
    "check_size",
    "content",
    "holds",
    "integers",
    "is_symmetric",
    "joined",
    "readings",
    "reverse",
    "sections",
    "uncollected",
    "whole_file",
    "whole_number",
    "words",
]

#: A graph of more lines than this is settled on some of them, and then read once.
LONG = 2_000
_MAX_LINES = MAX_VERTICES + MAX_EDGES
_MAX_TEXT = 10**9
_WORD = re.compile(r'[^\s,;"]+')
_DECIMAL = re.compile(r"[-+]?\d{1,30}([.,]\d{1,30})?([eE][-+]\d\d)?")
reverse = operator.itemgetter(1, 0)


@contextlib.contextmanager
def uncollected() -> Iterator[None]:
    """Pause the search for cycles, which finds none here and takes half a large graph's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Doubt(NamedTuple):
    """Another way in which a line may have been meant, and how to settle it."""

    number: int
    cause: str
    is_of_guess: bool = False  #: whether a user who names the format has settled it


class Listing(NamedTuple):
    """The nodes and edges of a graph as its file lists them, and what to know of that reading."""

    nodes: Collection[Hashable]
    edges: Sequence[tuple[Hashable, Hashable]]
    directed: bool = False
    #: What to do if every edge is listed both ways round, and the user has not said.
    if_mirrored: Literal["refuse", "warn", "merge"] = "refuse"
    doubts: Sequence[Doubt] = ()
    #: What speaks for and against this reading, by the names in `signs.py`.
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
        is_known = "an edge listed at both ends" in self.signs
        return first in self.edges and (is_known or is_symmetric(self.edges))

    def with_signs(self, signs: Mapping[str, int]) -> "Listing":
        return self._replace(signs={**self.signs, **signs})

    def meant(self) -> "Listing":
        """The graph, if the user says nothing about edges that are listed both ways round."""
        return self.merged() if self.if_mirrored == "merge" and self.is_mirrored() else self

    def merged(self) -> "Listing":
        """If it is mirrored: each pair as one undirected edge, the way round that comes first."""
        edges, mirrors = [], set()
        for edge in self.edges:
            if edge not in mirrors or edge[0] == edge[1]:
                edges.append(edge)
                mirrors.add(reverse(edge))
        return self._replace(edges=edges, directed=False, built=None)

    @uncollected()
    def graph(self) -> nx.Graph:
        """The NetworkX graph, which is a multigraph if some edge is repeated."""
        if self.built is not None:
            return self.built
        distinct = set(self.edges)
        mirrors = () if self.directed else distinct.intersection(map(reverse, self.edges))
        has_repeats = len(distinct) < len(self.edges) or any(u != v for u, v in mirrors)
        kinds = (nx.DiGraph, nx.MultiDiGraph) if self.directed else (nx.Graph, nx.MultiGraph)
        G = nx.empty_graph(list(self.nodes), kinds[has_repeats])
        for u, v in self.edges:  # in a multigraph, add_edges_from takes twice as long
            G.add_edge(u, v)
        return G


def is_symmetric(arcs: Sequence[tuple[Hashable, Hashable]]) -> bool:
    """Whether each is listed as often the other way round."""
    if len(distinct := set(arcs)) == len(arcs):
        return distinct.issuperset(map(reverse, arcs))
    return Counter(arcs) == Counter(map(reverse, arcs))


class Format(NamedTuple):
    """Splitting is cheap and done in order. Parsing may be done elsewhere, and fails alone."""

    split: Callable[[Iterator[Line]], Iterator[list[Line]]]  #: into the lines of each graph
    parse: Callable[[list[Line]], list[Listing]]  #: into every reading that fits
    #: What to call it in a message, if a file in another format could be mistaken for it.
    described: str | None = None
    #: From a file's first lines: whether it is worth trying; whether it was meant, if nothing
    #: fits; and whether it bears a signature, so that nothing else is tried.
    admits: Callable[[list[Line]], object] = bool
    resembles: Callable[[list[Line]], object] = lambda _: False
    is_signed: Callable[[list[Line]], object] = lambda _: False
    lines: Callable[[Iterator[TextRun]], Iterator[Line]] = lines_of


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


def holds(test: Callable[..., object], *arguments: object) -> bool:
    """Whether a test passes. An error in the text fails it."""
    try:
        return bool(test(*arguments))
    except LineError:
        return False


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
            raise LimitError(line.number, f"a graph is past the limit of {limit}")
    if block:
        yield block


def whole_file(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Split a format that holds one graph."""
    return sections(lines, lambda _: False)


def joined(block: list[Line]) -> str:
    """From the first line on, with the blank lines back in, so that line numbers hold."""
    parts, number = list[str](), block[0].number
    for start, text in block:
        parts += "\n" * (start - number), text
        number = start + text.count("\n")
    return "".join(parts)


def words(text: str) -> list[str]:
    """What stands between spaces, commas, semicolons and quotes."""
    return _WORD.findall(text)


def check_size(line: Line, vertices: int = 0, edges: int = 0) -> None:
    """Refuse a graph that a line claims to be too large."""
    for count, limit, noun in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise LimitError(line.number, f"{count:,} {noun} are past the limit of {limit:,}")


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
            raise line.error(f"{quote(word)} is not a whole number in range")
        numbers.append(number)
    return numbers

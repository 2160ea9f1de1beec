"""The graphs that a run goes through, from names, files and standard input."""

import io
import itertools
import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple, TypeAlias

import networkx as nx

from ..errors import GraphFileError
from ..formats.base import Listing
from ..formats.codes.graph6 import is_code
from ..formats.entry import Entry, Page, Reading, singles
from ..formats.reader import EmptyFileError, read_pages
from ..formats.text import Line
from ..graphs.generators import GRAPH_NAMES, graph_builder, name_form, named_graph

__all__ = ["Given", "Inputs", "Item", "Retried", "Single", "cut", "read_inputs"]

_STDIN = "<stdin>"


class Given(NamedTuple):
    """A graph from Python or by its name, or else the rest of a file that cannot be split."""

    source: str
    digest: str
    line: int | None = None
    graph: nx.Graph | None = None
    error: str | None = None
    code: None = None

    def read(self) -> Reading:
        if self.error:
            raise GraphFileError(self.error)
        G = named_graph(self.source) if self.graph is None else self.graph
        return Reading(Listing((), (), built=G), {}, None)


class Retried(NamedTuple):
    """A graph that gets another try, with what its first try paid for."""

    graph: "Single"
    paid: list[Any]

    def __getattr__(self, name: str) -> Any:
        return getattr(self.graph, name)


#: One graph, not yet parsed or built.
Single: TypeAlias = Entry | Given | Retried
Item: TypeAlias = Single | Page


def cut(page: Page, lines: int) -> tuple[Page, Page | None]:
    """The first so many lines of a page, and the rest of it if there is more."""
    if page.data.count(b"\n") <= lines:
        return page, None
    rest = page.data.split(b"\n", lines)[-1]
    first = page._replace(data=page.data[: -len(rest)])
    return first, page._replace(line=page.line + lines, data=rest)


class Inputs(Iterator[Item]):
    """An iterator over items that can be put back. It knows their sources, if they have any."""

    def __init__(self, items: Iterable[Item], sources: Sequence[str] = ()) -> None:
        self._items, self.sources = iter(items), sources

    def __next__(self) -> Item:
        return next(self._items)

    def put_back(self, items: Iterable[Item]) -> None:
        """Make these the next items."""
        self._items = itertools.chain(items, self._items)

    def holds_one(self) -> bool:
        """Whether there is just one graph. This waits for the second, or for the end."""
        seen, graphs = [], 0
        while graphs < 2 and (item := next(self, None)):
            seen.append(item)
            graphs += len(list(itertools.islice(singles([item]), 2)))
        self.put_back(seen)
        return graphs == 1

    def skip(self) -> Generator[Single, None, None]:
        """Pass over graphs, yielding each. Close this before reading on."""
        for item in self:
            if not isinstance(item, Page):
                yield item
                continue
            for entry in item.entries():
                try:
                    yield entry
                except GeneratorExit:
                    if rest := cut(item, entry.line - item.line + 1)[1]:
                        self.put_back([rest])
                    raise


def read_inputs(
    sources: Sequence[str], format: str | None, mirrored: str | None, allow_empty: bool = False
) -> Inputs:
    """The items of all sources, which are checked now and read only when they must be.

    Each source is "-", else the path of a file if there is one, else a graph's name or its
    graph6. A file that holds no graph is an error, unless `allow_empty` is set; a pipe is not.
    """
    if sources.count("-") > 1:
        raise ValueError("standard input ('-') can be read only once")
    readers = [_read(each, _reader(each, format, mirrored), allow_empty) for each in sources]
    return Inputs(itertools.chain(*readers), sources)


def _reader(source: str, format: str | None, mirrored: str | None) -> Iterator[Item]:
    """Check a source now, and read it later."""
    if source == "-":
        return read_pages(_standard_input(), format, mirrored)
    if os.path.exists(source) and not os.path.isdir(source):
        return read_pages(source, format, mirrored)
    if name_form(source) is None:
        if os.path.isdir(source):
            cause = "is a directory"
        elif is_code(source):
            return iter([Entry(source, "graph6", [Line(0, source)], mirrored)])
        else:
            cause = "is neither a file nor a graph's name or graph6"
        raise ValueError(f"{source!r} {cause}; the names are {', '.join(GRAPH_NAMES)}")
    graph_builder(source)
    return iter([Given(source, digest=source)])


def _read(source: str, reader: Iterator[Item], allow_empty: bool) -> Iterator[Item]:
    """The reader's items, and then one for its error if it fails."""
    name = _STDIN if source == "-" else source
    try:
        yield from reader
    except GraphFileError as error:
        if not ((allow_empty or source == "-") and isinstance(error, EmptyFileError)):
            yield Given(name, "unreadable", error=str(error))
    except OSError as error:
        yield Given(name, "unreadable", error=f"{name}: {error.strerror}")


def _standard_input() -> BinaryIO:
    """A reader of our own: Python aborts if it exits while a thread is reading ``sys.stdin``."""
    raw = io.FileIO(0, closefd=False)
    raw.name = _STDIN
    return io.BufferedReader(raw)

"""Tell a file's format from its content, and read its graphs one at a time."""

import contextlib
import hashlib
import io
import itertools
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, TypeAlias, cast

import networkx as nx

from ..errors import GraphFileError
from .adjacency import ADJACENCY_LIST, BA, MATRIX
from .base import Listing
from .dimacs import DIMACS
from .edge_list import EDGE_LIST
from .graph6 import GRAPH6
from .markup import GML, GRAPHML
from .text import Line, LineError, read_lines

__all__ = ["FORMATS", "Entry", "read_entries", "read_graphs"]

#: In the order in which they are tried.
FORMATS = {
    "graphml": GRAPHML,
    "gml": GML,
    "graph6": GRAPH6,
    "sparse6": GRAPH6,
    "dimacs": DIMACS,
    "ba": BA,
    "adjlist": ADJACENCY_LIST,
    "matrix": MATRIX,
    "edgelist": EDGE_LIST,
}

_Source: TypeAlias = str | os.PathLike[str] | BinaryIO


@dataclass(frozen=True)
class Entry:
    """The text of one graph in a file, not yet parsed, and cheap to send to a worker."""

    source: str
    format: str
    block: list[Line]
    mirrored: str | None

    @property
    def line(self) -> int:
        return self.block[0].number

    @property
    def digest(self) -> str:
        """Tells this graph's text from another's."""
        text = "\n".join(text for _, text in self.block)
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def graph(self) -> nx.Graph:
        with _located(self.source):
            parsed = FORMATS[self.format].parse(self.block)
            if not isinstance(parsed, Listing):
                return parsed
            if self.mirrored == "keep" or not parsed.is_mirrored():
                return parsed.graph()
            if self.mirrored == "merge":
                return parsed.merged().graph()
            raise LineError(
                self.line,
                "every edge is listed both ways round; set 'mirrored' to merge if each pair is "
                "one edge, or to keep if it is two",
            )


def read_graphs(
    path: _Source, format: str | None = None, *, mirrored: str | None = None
) -> Iterator[nx.Graph]:
    """Iterate lazily over the graphs in a file, which may be gzipped and in any common encoding.

    Parameters
    ----------
    path : path or binary file
    format : str, optional
        "graph6", "sparse6", "edgelist", "adjlist", "matrix", "dimacs", "ba", "graphml" or "gml".
        By default it is told from the content, never from the suffix.
    mirrored : {"merge", "keep"}, optional
        Whether an edge list or DIMACS file that lists *every* edge both ways round means one edge
        by each pair, or two. By default such a file is refused as ambiguous.

    Yields
    ------
    NetworkX graph
        A multigraph if it has parallel edges, which are never merged.

    Raises
    ------
    GraphFileError
        With the file, the line and the cause, on reaching anything malformed or ambiguous, or a
        graph past 2 million vertices or 5 million edges.

    Examples
    --------
    >>> nx.write_graph6(nx.petersen_graph(), "petersen.txt")
    >>> [G.number_of_edges() for G in read_graphs("petersen.txt")]
    [15]
    """
    return (entry.graph() for entry in read_entries(path, format, mirrored))


def read_entries(path: _Source, format: str | None, mirrored: str | None) -> Iterator[Entry]:
    """Check the arguments now, and split the file lazily."""
    if format is not None and format not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}; not {format!r}")
    if mirrored not in (None, "merge", "keep"):
        raise ValueError(f"mirrored must be 'merge' or 'keep', not {mirrored!r}")
    if not isinstance(path, str | os.PathLike) and not hasattr(path, "readinto1"):
        raise TypeError(f"path must be a path or a buffered binary file, not {type(path).__name__}")
    return _entries(path, format, mirrored)


def _entries(path: _Source, format: str | None, mirrored: str | None) -> Iterator[Entry]:
    with contextlib.ExitStack() as stack:
        file = (
            stack.enter_context(open(path, "rb")) if isinstance(path, str | os.PathLike) else path
        )
        source = str(getattr(file, "name", "<stream>"))
        stack.enter_context(_located(source))
        lines = read_lines(cast(io.BufferedIOBase, file))
        if format is None:
            sample = _sample(lines)
            format = next(name for name in FORMATS if not sample or FORMATS[name].recognise(sample))
            lines = itertools.chain(sample, lines)
        block = None
        for block in FORMATS[format].split(lines):
            yield Entry(source, format, block, mirrored)
        if block is None:
            raise GraphFileError(f"{source}: the file holds no graph")


def _sample(lines: Iterator[Line]) -> list[Line]:
    """Enough to tell the format by: 20 lines that are no format's comments, or a megabyte."""
    sample, telling, size = [], 0, 0
    for line in lines:
        sample.append(line)
        telling += not (line.is_comment or line.text.split(maxsplit=1)[0] in ("c", "{"))
        size += len(line.text)
        if telling == 20 or (size > 10**6 and telling > 2) or len(sample) == 10**5:
            break
    return sample


@contextlib.contextmanager
def _located(source: str) -> Iterator[None]:
    try:
        yield
    except LineError as error:
        raise GraphFileError(f"{source}, line {error.number}: {error.cause}") from None

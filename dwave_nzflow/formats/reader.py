"""Read the graphs of a file one at a time."""

import contextlib
import itertools
import os
import warnings
from collections.abc import Iterator
from typing import BinaryIO, TypeAlias

import networkx as nx

from ..errors import GraphFileError, GraphFileWarning
from . import FORMAT_NAMES
from .entry import Entry, Page, located
from .graph6 import GRAPH6
from .registry import FORMATS
from .stream import StreamError, peek, read_chunks
from .text import Line, LineError, lines_of, read_runs, text_encoding

__all__ = ["read_entries", "read_graphs", "read_pages"]

_Source: TypeAlias = str | os.PathLike[str] | BinaryIO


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
    return _graphs(read_entries(path, format, mirrored))


def read_entries(path: _Source, format: str | None, mirrored: str | None) -> Iterator[Entry]:
    """Check the arguments now, and split the file lazily into an entry for each graph."""
    parts = read_pages(path, format, mirrored)
    return (e for part in parts for e in (part.entries() if isinstance(part, Page) else [part]))


def read_pages(path: _Source, format: str | None, mirrored: str | None) -> Iterator[Page | Entry]:
    """As `read_entries`, but a file of graph6 and its kin comes in pages of many lines."""
    if format is not None and format not in FORMAT_NAMES:
        raise ValueError(f"format must be one of {', '.join(FORMAT_NAMES)}; not {format!r}")
    if mirrored not in (None, "merge", "keep"):
        raise ValueError(f"mirrored must be 'merge' or 'keep', not {mirrored!r}")
    if not isinstance(path, str | os.PathLike) and not hasattr(path, "read1"):
        raise TypeError(f"path must be a path or a buffered binary file, not {type(path).__name__}")
    return _parts(path, format, mirrored)


def _graphs(entries: Iterator[Entry]) -> Iterator[nx.Graph]:
    warned: set[str] = set()
    for entry in entries:
        reading = entry.read()
        for key, message in reading.warnings.items():
            if key not in warned:
                warned.add(key)
                warnings.warn(message, GraphFileWarning, stacklevel=2)
        yield reading.listing.graph()


def _parts(path: _Source, format: str | None, mirrored: str | None) -> Iterator[Page | Entry]:
    with contextlib.ExitStack() as stack:
        file = (
            stack.enter_context(open(path, "rb")) if isinstance(path, str | os.PathLike) else path
        )
        source = str(getattr(file, "name", "<stream>"))
        try:
            head, chunks = peek(read_chunks(file))
        except StreamError as error:
            raise GraphFileError(f"{source}: {error}") from None
        stack.enter_context(located(source))
        if not (encoding := text_encoding(head)):
            raise LineError(1, "this is binary data")
        runs, guessed, found = read_runs(chunks, encoding), format is None, False
        if format is None:
            runs, ahead = itertools.tee(runs)
            sample = _sample(lines_of(ahead))
            del ahead
            format = next(name for name in FORMATS if not sample or FORMATS[name].recognise(sample))
        if FORMATS[format] is GRAPH6:
            for number, text in runs:
                page = Page(source, number, text.encode(), mirrored)
                if found := found or any(page.entries()):
                    yield page
        else:
            for block in FORMATS[format].split(lines_of(runs)):
                found = True
                yield Entry(source, format, block, mirrored, guessed)
        if not found:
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

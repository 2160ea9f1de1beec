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
from .binary import announced_code
from .entry import Entry, Page, located
from .graph6 import GRAPH6
from .guess import guess_code, guess_text
from .registry import CODES, TEXT_FORMATS
from .rivals import Guess
from .stream import StreamError, peek, read_chunks
from .text import Run, lines_of, read_runs, text_encoding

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
            head, chunks = peek(stack.enter_context(contextlib.closing(read_chunks(file))))
            encoding = None if announced_code(head) else text_encoding(head)
            if format in CODES or not encoding:
                parts = _records(source, head, chunks, format)
            else:
                parts = _texts(source, read_runs(chunks, encoding), format, mirrored)
            if (first := next(parts, None)) is None:
                raise GraphFileError(f"{source}: the file holds no graph")
        except StreamError as error:
            raise GraphFileError(f"{source}: {error}") from None
        yield first
        yield from parts


def _records(
    source: str, head: bytes, chunks: Iterator[bytes], format: str | None
) -> Iterator[Page | Entry]:
    announced = announced_code(head)
    guessed = format is None and not announced
    if format is None:
        (chunks,) = itertools.tee(chunks, 1)
        format = guess_code(head, chunks)
    if format not in CODES or announced not in (None, format):
        raise GraphFileError(f"{source}: this is {announced or 'binary data'}, not {format}")
    with located(source, format):
        for block in CODES[format].split(chunks):
            yield Entry(source, format, block, "keep", guessed)


def _texts(
    source: str, runs: Iterator[Run], format: str | None, mirrored: str | None
) -> Iterator[Page | Entry]:
    with located(source, format):
        (runs,) = itertools.tee(runs, 1)
        name, doubts = Guess(format) if format else guess_text(runs)
        if TEXT_FORMATS[name] is GRAPH6:
            pages = (Page(source, number, text.encode(), mirrored) for number, text in runs)
            yield from itertools.dropwhile(lambda page: not any(page.entries()), pages)
        else:
            for block in TEXT_FORMATS[name].split(lines_of(runs)):
                yield Entry(source, name, block, mirrored, format is None, doubts)

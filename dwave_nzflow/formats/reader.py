"""Read the graphs of a file one at a time."""

import contextlib
import copy
import itertools
import os
import warnings
from collections.abc import Iterator
from typing import BinaryIO, TypeAlias

import networkx as nx

from ..errors import GraphFileError, GraphFileWarning
from .base import Doubt, content
from .codes.binary import CODES, announced_code
from .codes.graph6 import GRAPH6, is_certain_code
from .entry import Entry, Page, located, singles
from .ranking import Candidate
from .registry import FORMAT_NAMES, text_format
from .stream import StreamError, peek, read_chunks, rewindable
from .text import TextRun, lines_of, read_runs, text_encoding

__all__ = ["EmptyFileError", "read_graphs", "read_pages"]

_Path = str, os.PathLike
_Source: TypeAlias = str | os.PathLike[str] | BinaryIO


class EmptyFileError(GraphFileError):
    """The file has at most comments and a header. In a pipe that is no mistake."""


def read_graphs(
    path: _Source, format: str | None = None, *, mirrored: str | None = None
) -> Iterator[nx.Graph]:
    """Iterate lazily over the graphs in a file, which may be compressed.

    Parameters
    ----------
    path : path or binary file
    format : str, optional
        One of "graph6", "sparse6", "digraph6", "graph6_column", "multi_code", "planar_code",
        "showg", "multig", "genreg", "ba", "edgelist", "edgelists", "adjlist", "nx_adjlist",
        "nx_multiline", "neighbours", "lgl", "matrix", "matrix_market", "dimacs", "pajek",
        "literal", "graphml", "gml" and "dot". By default the format is told from the content, never
        from the suffix.
    mirrored : {"merge", "keep"}, optional
        Whether a file that lists *every* edge both ways round means one edge by each pair, or two.
        By default a list of that kind is refused, while GraphML, GML, DOT and digraph6 keep both
        edges and warn.

    Yields
    ------
    NetworkX graph
        A multigraph if it has parallel edges, and directed if the file says so.

    Raises
    ------
    GraphFileError
        With the file, the line and the cause, on reaching anything malformed or ambiguous, or a
        graph past 2 million vertices or 5 million edges.

    Warns
    -----
    GraphFileWarning
        Once for each doubt, if the file was read in the likeliest way but may mean another graph.

    Examples
    --------
    >>> nx.write_graph6(nx.petersen_graph(), "petersen.txt")
    >>> [G.number_of_edges() for G in read_graphs("petersen.txt")]
    [15]
    """
    return _graphs(singles(read_pages(path, format, mirrored)))


def read_pages(path: _Source, format: str | None, mirrored: str | None) -> Iterator[Page | Entry]:
    """Check the arguments now, and split the file lazily. Codes come in pages of many graphs."""
    if format is not None and format not in FORMAT_NAMES:
        raise ValueError(f"format must be one of {', '.join(FORMAT_NAMES)}; not {format!r}")
    if mirrored not in (None, "merge", "keep"):
        raise ValueError(f"mirrored must be 'merge' or 'keep', not {mirrored!r}")
    if not isinstance(path, _Path) and not hasattr(path, "read1"):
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
        file = stack.enter_context(open(path, "rb")) if isinstance(path, _Path) else path
        source = str(getattr(file, "name", "<stream>"))
        try:
            head, chunks = peek(stack.enter_context(contextlib.closing(read_chunks(file))))
            encoding = None if announced_code(head) else text_encoding(head)
            if format in CODES or not encoding:
                parts = _records(source, head, chunks, format)
            else:
                parts = _texts(source, read_runs(chunks, encoding), format, mirrored)
            if (first := next(parts, None)) is None:
                raise EmptyFileError(f"{source}: the file holds no graph")
        except StreamError as error:
            raise GraphFileError(f"{source}: {error}") from None
        yield first
        yield from parts


def _records(
    source: str, head: bytes, chunks: Iterator[bytes], format: str | None
) -> Iterator[Page | Entry]:
    announced = announced_code(head)
    name = format or announced
    if guessed := name is None:
        from .trial import try_codes

        chunks = rewindable(chunks)
        name = try_codes(head, chunks)
    if name not in CODES or announced not in (None, name):
        raise GraphFileError(f"{source}: this is {announced or 'binary data'}, not {name}")
    with located(source, name):
        for part in CODES[name].split(chunks):
            if isinstance(part, list):
                yield Entry(source, name, part, "keep", guessed)
            else:
                yield Page(source, *part, "keep", name)


def _texts(
    source: str, runs: Iterator[TextRun], format: str | None, mirrored: str | None
) -> Iterator[Page | Entry]:
    with located(source, format):
        runs = rewindable(runs)
        first = next(content(lines_of(copy.copy(runs))), None)
        # One line tells graph6, which so waits neither for a slow producer nor for other formats.
        if format or first is None or is_certain_code(first.text):
            best, doubts = Candidate(format or "graph6"), list[Doubt]()
        else:
            from .trial import try_texts

            best, doubts = try_texts(runs)
        if (form := text_format(name := best.format)) is GRAPH6:
            pages = (Page(source, number, text.encode(), mirrored) for number, text in runs)
            yield from itertools.dropwhile(lambda page: not any(page.entries()), pages)
        elif best.block:
            yield Entry(source, name, best.block, mirrored, True, doubts, best.graphs[0])
        else:
            for block in form.split(form.lines(runs)):
                yield Entry(source, name, block, mirrored, format is None, doubts)
                first = None
            if first and name not in ("ba", "dimacs"):  # which have comments of their own
                raise first.error(f"there is no graph here in the format {name}")

"""The graphs that a run goes through, from names, files and standard input."""

import hashlib
import io
import itertools
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO, TypeAlias

import networkx as nx

from ..errors import GraphFileError
from ..formats.reader import Entry, read_entries
from ..graphs.generators import GRAPH_NAMES, graph_builder, name_form, named_graph

__all__ = ["Inputs", "Item", "file_digest"]


@dataclass(frozen=True)
class _Named:
    source: str
    line = None

    @property
    def digest(self) -> str:
        return self.source

    def graph(self) -> nx.Graph:
        return named_graph(self.source)


@dataclass(frozen=True)
class _Unreadable:
    """Stands for the rest of a file that cannot be split into graphs."""

    source: str
    message: str
    line = None
    digest = "unreadable"

    def graph(self) -> nx.Graph:
        raise GraphFileError(self.message)


Item: TypeAlias = Entry | _Named | _Unreadable


class Inputs:
    """Each source is "-", else the path of a file if there is one, else the name of a graph."""

    def __init__(self, sources: Sequence[str], format: str | None, mirrored: str | None) -> None:
        if sources.count("-") > 1:
            raise ValueError("standard input ('-') can be read only once")
        self.sources = sources
        self._readers = [self._reader(source, format, mirrored) for source in sources]
        self._items = self._read()

    @staticmethod
    def _reader(source: str, format: str | None, mirrored: str | None) -> Iterator[Item]:
        if source == "-":
            return read_entries(_standard_input(), format, mirrored)
        if os.path.exists(source) and not os.path.isdir(source):
            return read_entries(source, format, mirrored)
        if name_form(source) is None:
            cause = (
                "is a directory"
                if os.path.isdir(source)
                else "is neither a file nor a graph's name"
            )
            raise ValueError(f"{source!r} {cause}; the names are {', '.join(GRAPH_NAMES)}")
        graph_builder(source)
        return iter([_Named(source)])

    def __iter__(self) -> Iterator[Item]:
        return self

    def __next__(self) -> Item:
        return next(self._items)

    def holds_one(self) -> bool:
        """Whether there is just one graph. This waits for the second, or for the end."""
        first = list(itertools.islice(self._items, 2))
        self._items = itertools.chain(first, self._items)
        return len(first) == 1

    def _read(self) -> Iterator[Item]:
        for source, reader in zip(self.sources, self._readers, strict=True):
            try:
                yield from reader
            except GraphFileError as error:
                yield _Unreadable(source, str(error))
            except OSError as error:
                yield _Unreadable(source, f"{source}: {error.strerror}")

    def fingerprints(self) -> list[str | None]:
        """The SHA-256 of each source that is a regular file."""
        return [file_digest(s) if s != "-" and os.path.isfile(s) else None for s in self.sources]


def _standard_input() -> BinaryIO:
    """A reader of our own: Python aborts if it exits while a thread is reading ``sys.stdin``."""
    raw = io.FileIO(0, closefd=False)
    raw.name = "<stdin>"
    return io.BufferedReader(raw)


def file_digest(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

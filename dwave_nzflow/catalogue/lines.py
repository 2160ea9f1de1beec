"""A page of graphs on its way from bytes to records, with no NetworkX graph made."""

import dataclasses
import functools
import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio
from ..formats.codes.binary import CODES, page_records
from ..formats.codes.packed import pack
from ..formats.codes.transcode import as_sparse6
from ..formats.entry import Entry, Page, digest
from ..graphs.indexed import IndexedGraph, Ints
from .records import Record

__all__ = ["Lines"]


class Lines:
    """The lines of a page, numbered from 0.

    Attributes
    ----------
    batch : Batch
        A graph for each line, which is empty unless the line was decoded.
    decoded : array of bool
    """

    def __init__(self, page: Page) -> None:
        self._page = page
        self._is_binary = page.format in CODES
        self._data = as_sparse6(page.data, page.format) if self._is_binary else page.data
        self._text, self._bounds, self._codes, self.batch = pack(self._data)
        self.decoded = self._codes >= 0

    @functools.cached_property
    def _named_ends(self) -> tuple[Ints, Ints]:
        """The batch's tails and heads by their names, which in a binary code start from 1."""
        return self.batch.tails + self._is_binary, self.batch.heads + self._is_binary

    def parts(self, settled: NDArray[np.bool_]) -> Iterator[slice | int]:
        """In order, each stretch of lines that are decoded and settled, and each other line."""
        start, end = 0, len(settled)
        for line in *np.flatnonzero(~(settled & self.decoded)).tolist(), end:
            if start < line:
                yield slice(start, line)
            if line < end:
                yield line
            start = line + 1

    def records(self, span: slice, k: Ratio | None) -> list[Record]:
        """The fields of decoded lines that do not depend on the answer."""
        page, shared = self._page, {"k": k} if k else {}
        columns = (
            range(page.line + span.start, page.line + span.stop),
            self._texts(span),
            self.batch.orders[span].tolist(),
            (self.batch.starts[1:][span] - self.batch.starts[span]).tolist(),
        )
        return [
            {
                "source": page.source,
                "line": line,
                "digest": digest(text),
                **({} if self._is_binary else {"code": text}),
                "nodes": nodes,
                "edges": edges,
                **shared,
                "status": "ok",
            }
            for line, text, nodes, edges in zip(*columns, strict=True)
        ]

    def flow(self, line: int, values: Ints) -> list[tuple[int, int, int]]:
        """A decoded graph's part of the batch's values, as a record holds it."""
        edges = self.batch.span(line)
        return list(zip(*(a[edges].tolist() for a in (*self._named_ends, values)), strict=True))

    def graph(self, line: int) -> IndexedGraph:
        """A decoded graph. As in NetworkX, edges have keys if any of them are parallel."""
        graph = self.batch.graph(line)
        if self._is_binary:
            edges = [(u + 1, v + 1) for u, v in graph.edges]
            graph = dataclasses.replace(graph, nodes=range(1, graph.n + 1), edges=edges)
        if (np.diff(graph.tails * graph.n + graph.heads) > 0).all():
            return graph
        runs = itertools.groupby(graph.edges)
        keyed = [(*edge, key) for _, parallel in runs for key, edge in enumerate(parallel)]
        return dataclasses.replace(graph, edges=keyed)

    def entry(self, line: int) -> Entry | None:
        """A line for the ordinary reader, unless it holds no graph."""
        alone = self._page._replace(line=self._page.line + line, data=self._raw[line])
        return next(alone.entries(), None)

    def code(self, line: int) -> str:
        """A decoded line, without its header or line feed; for a binary code, its sparse6."""
        return self._data[self._codes[line] : self._bounds[line + 1] - 1].decode()

    def select(self, span: slice, wanted: NDArray[np.bool_]) -> str:
        """The wanted lines of a decoded stretch, without their headers."""
        starts, codes, ends = self._bounds[span], self._codes[span], self._bounds[1:][span]
        lengths = np.column_stack([codes - starts, ends - codes]).ravel()
        kept = np.column_stack([np.zeros_like(wanted), wanted]).ravel()
        return bytes(self._text[starts[0] : ends[-1]][np.repeat(kept, lengths)]).decode()

    def digest(self, line: int) -> str:
        """That of a decoded line."""
        return digest(*self._texts(slice(line, line + 1)))

    @functools.cached_property
    def _raw(self) -> list[bytes]:
        return self._page.data.split(b"\n")

    def _texts(self, span: slice) -> list[str]:
        """The decoded lines as the ordinary reader has them."""
        if self._is_binary:
            return [block[0].text for block in page_records(0, b"\n".join(self._raw[span]))]
        ends = zip(self._codes[span].tolist(), self._bounds[1:][span].tolist(), strict=True)
        return [self._data[start : end - 1].decode() for start, end in ends]

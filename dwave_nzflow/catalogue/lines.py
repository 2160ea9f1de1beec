"""A page of graph6 or sparse6 on its way from bytes to records, with no NetworkX graph made."""

import dataclasses
import hashlib
import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio
from ..formats.entry import Entry, Page
from ..formats.packed import pack
from ..graphs.indexed import IndexedGraph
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
        self._text, self._bounds, self._codes, self.batch = pack(page.data)
        self.decoded = self._codes >= 0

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
            self._codes[span].tolist(),
            self._bounds[1:][span].tolist(),
            self.batch.orders[span].tolist(),
            (self.batch.starts[1:][span] - self.batch.starts[span]).tolist(),
        )
        return [
            {
                "source": page.source,
                "line": line,
                "digest": hashlib.sha256(page.data[start : end - 1]).hexdigest()[:12],
                "nodes": nodes,
                "edges": edges,
                **shared,
                "status": "ok",
            }
            for line, start, end, nodes, edges in zip(*columns, strict=True)
        ]

    def graph(self, line: int) -> IndexedGraph:
        """A decoded graph. As in NetworkX, edges have keys if any of them are parallel."""
        graph = self.batch.graph(line)
        if (np.diff(graph.tails * graph.n + graph.heads) > 0).all():
            return graph
        runs = itertools.groupby(graph.edges)
        keyed = [(*edge, key) for _, parallel in runs for key, edge in enumerate(parallel)]
        return dataclasses.replace(graph, edges=keyed)

    def entry(self, line: int) -> Entry | None:
        """A line for the ordinary reader, unless it holds no graph."""
        return self._page.entry(line, self._page.data[self._bounds[line] : self._bounds[line + 1]])

    def code(self, line: int) -> str:
        """A decoded line, without its header or line feed."""
        return self._page.data[self._codes[line] : self._bounds[line + 1] - 1].decode()

    def select(self, span: slice, wanted: NDArray[np.bool_]) -> str:
        """The wanted lines of a decoded stretch, without their headers."""
        starts, codes, ends = self._bounds[span], self._codes[span], self._bounds[1:][span]
        lengths = np.column_stack([codes - starts, ends - codes]).ravel()
        kept = np.column_stack([np.zeros_like(wanted), wanted]).ravel()
        return bytes(self._text[starts[0] : ends[-1]][np.repeat(kept, lengths)]).decode()

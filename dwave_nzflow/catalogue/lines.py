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
        return self._page.entry(line, self.raw(line))

    def raw(self, line: int) -> bytes:
        """A line as it came, with its line feed."""
        return self._page.data[self._bounds[line] : self._bounds[line + 1]]

    def select(self, span: slice, wanted: NDArray[np.bool_]) -> bytes:
        """The wanted lines of a stretch, as they came."""
        bounds = self._bounds[span.start : span.stop + 1]
        return self._text[bounds[0] : bounds[-1]][np.repeat(wanted, np.diff(bounds))].tobytes()

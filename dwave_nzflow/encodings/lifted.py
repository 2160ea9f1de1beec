"""Flows written as the flows of a rewritten graph, or as flows at a smaller k."""

from collections.abc import Callable

import numpy as np

from ..arguments import Ratio
from ..graphs.flows import are_flows, at_larger_k
from ..graphs.indexed import Ints
from .codec import FlowCodec, WrappedCodec
from .rewriting import RewrittenGraph

__all__ = ["Lifted"]


class Lifted(WrappedCodec):
    """The codec that reads `inner_k`-flows of a rewritten graph as k-flows of the caller's."""

    def __init__(self, inner: FlowCodec, rewritten: RewrittenGraph, inner_k: int, k: Ratio) -> None:
        super().__init__(inner)
        self.rewritten, self.inner_k, self.k = rewritten, inner_k, k

    def read(self, samples: object) -> Ints:
        return self._lifted(self.inner.read(samples))

    def collector(self) -> Callable[[object], Ints | None] | None:
        if (collect_inner := self.inner.collector()) is None:
            return None

        def collect(samples: object) -> Ints | None:
            values = collect_inner(samples)
            return None if values is None else self._lifted(values[None])[0]

        return collect

    def _lifted(self, values: Ints) -> Ints:
        # A row that is no flow at the smaller k must not count by being one at k by accident.
        values = values * are_flows(self.rewritten.graph, self.inner_k, values)[:, None]
        values = at_larger_k(self.rewritten.graph, self.inner_k, self.k, values)
        return np.asarray(self.rewritten.restrict(values) % self.k.numerator)

"""Flows written on edges: an encoding's gadgets, tiled over a graph that may be rewritten."""

from collections.abc import Iterable

import dimod
import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio
from ..graphs.flows import at_larger_k, defects
from ..graphs.indexed import IndexedGraph, Ints
from .base import Bits, Floats
from .builder import Layout, build_bqm, lay_out
from .codec import FlowCodec
from .gaussian import Gaussian
from .problem import sample_bits
from .registry import Recipe
from .rewriting import RewrittenGraph

__all__ = ["Tiling"]


class Tiling(FlowCodec):
    """The codec that puts an encoding's gadget on each edge and each vertex.

    A weight that is None is the encoding's own.
    """

    def __init__(
        self,
        graph: IndexedGraph,
        k: Ratio,
        recipe: Recipe,
        root: int | None,
        edge_weight: float | None,
        vertex_weight: float | None,
    ) -> None:
        self.k, self.scheme, self.rewritten = k, recipe.scheme, recipe.rewritten(graph)
        scheme, degrees = self.scheme, self.rewritten.graph.degrees
        self.order, self.betas = self.rewritten.graph.n, scheme.betas
        self.has_edge_penalty, self.allows_zeros = scheme.has_edge_penalty, scheme.allows_zeros
        self.has_long_paths = bool(np.count_nonzero(degrees == 2) > np.count_nonzero(degrees > 2))
        self.sweep_fraction = (
            1.0 if scheme.allows_zeros or self.rewritten.inner else scheme.sweep_fraction
        )
        self.layout = lay_out(self.rewritten, scheme, self._moved(graph, root, recipe))
        A = edge_weight or 1.0
        B = vertex_weight or scheme.vertex_weight(graph, A, has_root=root is not None)
        self.weights, self.gap = (A, B), min(A, B) if scheme.has_edge_penalty else B

    def _moved(self, graph: IndexedGraph, root: int | None, recipe: Recipe) -> int | None:
        """Return the root on the rewritten graph: the vertex at which its first edge now ends."""
        if root is None and self.scheme.rooted and graph.n:
            root = graph.n - 1
        if recipe.rewrite == RewrittenGraph.of:
            return root
        dart = self.rewritten.first_dart(graph, root)
        return None if dart is None else self.rewritten.graph.pairs[dart >> 1][dart & 1]

    @property
    def variables(self) -> Iterable[str]:
        return self.layout.labels

    @property
    def _costs(self) -> Floats:
        """How often each edge's penalty counts: never if it is inner, and once for each zero."""
        loads = self.rewritten.loads
        return (loads if self.allows_zeros else loads > 0).astype(float)

    def build(self) -> dimod.BinaryQuadraticModel:
        bqm = build_bqm(self.scheme, self.layout, self._costs, *self.weights)
        bqm.offset += self.weights[0] * np.count_nonzero(self.rewritten.signs == 0)
        return bqm

    @property
    def _ported_layout(self) -> Layout:
        """The layout of `with_ports`. Its edge m + e is the head end of edge e."""
        labels, bits, classes = self.layout
        ports = np.vstack([bits, np.where(bits >= 0, len(labels) + bits, -1)])
        classes = [c._replace(edges=c.edges + len(bits) * (c.sigma < 0)) for c in classes]
        return Layout(list(map(str, range(ports.max(initial=len(labels) - 1) + 1))), ports, classes)

    def cubic_gadgets(self) -> list[Ints]:
        if not isinstance(self.scheme, Gaussian):
            return []
        _, ports, classes = self._ported_layout
        gadgets = []
        for kind in classes:
            bits = ports[kind.edges].transpose(0, 2, 1).reshape(len(kind.edges), -1)
            bits = bits[:, bits[0] >= 0]
            if (len(kind.sigma), bits.shape[1]) == (3, 6):
                gadgets.append(np.hstack([bits, kind.auxiliaries]))
        return gadgets

    def with_ports(self) -> dimod.BinaryQuadraticModel:
        halves = np.tile(self._costs / 2, 2)
        return build_bqm(self.scheme, self._ported_layout, halves, *self.weights)

    def write(self, flows: Ints) -> Bits:
        bits = np.zeros((len(flows), len(self.layout.labels) + 1), np.int8)  # and a lacking bit
        if len(flows) and self.layout.labels:
            x = self.scheme.write(
                self.rewritten.graph, self.rewritten.extend(flows, self.k.numerator)
            )
            bits[:, self.layout.edge_bits] = x
            for kind in self.layout.classes:
                ports = np.concatenate(x[:, kind.edges])
                witness = kind.gadget_of(self.scheme).witness(kind.sigma, ports)
                bits[:, kind.auxiliaries] = witness.reshape(len(flows), *kind.auxiliaries.shape)
        return bits[:, :-1]

    def read(self, samples: object) -> Ints:
        values = at_larger_k(self.rewritten.graph, self.scheme.k, self.k, self._values(samples))
        return self.rewritten.restrict(values) % self.k.numerator

    def defects(self, samples: object) -> NDArray[np.bool_]:
        graph = self.rewritten.graph
        faults = defects(graph, self.scheme.k, self._values(samples))
        return faults[:, : graph.n + graph.m - self.rewritten.inner]

    def sites(self) -> Ints:
        graph, edge_bits = self.rewritten.graph, self.layout.edge_bits
        sites = np.empty((len(self.layout.labels), 2), np.int64)
        edges, _ = present = np.nonzero(edge_bits >= 0)
        sites[edge_bits[present]] = np.stack([graph.tails[edges], graph.heads[edges]], axis=1)
        for kind in self.layout.classes:
            sites[kind.auxiliaries] = kind.vertices[:, None, None]
        return sites

    def magnetizations(self, samples: object) -> Floats | None:
        outer = self.rewritten.graph.m - self.rewritten.inner
        is_symmetric = self.layout.edge_bits.size and not self.allows_zeros
        return self.scheme.magnetization(self._bits(samples)[:, :outer]) if is_symmetric else None

    def _bits(self, samples: object) -> Bits:
        """Return the edge bits, indexed by sample, edge of the rewritten graph, and bit."""
        bits = sample_bits(samples, self.layout.edge_labels)
        return np.pad(bits, ((0, 0), (0, 1)))[:, self.layout.edge_bits]

    def _values(self, samples: object) -> Ints:
        """Return the value of each edge of the rewritten graph, in each sample."""
        x = self._bits(samples)
        if not self.rewritten.graph.m:
            return np.zeros((len(x), 0), np.int64)
        return self.scheme.read(self.rewritten.graph, x).astype(np.int64)

"""A flow problem as a binary quadratic model, with the way there and back."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

import dimod
import numpy as np
from numpy.typing import NDArray

from ..arguments import check_k, check_positive
from ..graphs.flows import Flow, are_flows, flow_dict, flow_values
from ..graphs.indexed import Edge, IndexedGraph, Ints
from .base import Bits, Encoding
from .builder import build_bqm, lay_out
from .problem import Problem, sample_bits
from .registry import compact_encoding, select_encoding

__all__ = ["FlowModel", "ModelOptions"]


class ModelOptions(NamedTuple):
    """The caller's choices for a model, checked and with the defaults filled in."""

    scheme: Encoding
    root: int | None
    edge_weight: float
    vertex_weight: float

    @classmethod
    def check(
        cls,
        graph: IndexedGraph,
        k: int,
        encoding: str,
        root: Hashable | None,
        edge_penalty: float | None,
        vertex_penalty: float | None,
    ) -> "ModelOptions":
        scheme = select_encoding(encoding, graph, k)
        if root is None:
            index = graph.n - 1 if scheme.rooted and graph.n else None
        elif isinstance(root, Hashable) and root in graph.nodes:
            index = graph.nodes.index(root)
        else:
            raise ValueError(f"root {root!r} is not a node of the graph")
        A = 1.0 if edge_penalty is None else check_positive("edge_penalty", edge_penalty)
        B = 1.0 if vertex_penalty is None else check_positive("vertex_penalty", vertex_penalty)
        return cls(scheme, index, A, B)


class FlowModel(Problem):
    """The QUBO for the nowhere-zero k-flows of a graph. Make one with `flow_model`.

    Attributes
    ----------
    bqm : dimod.BinaryQuadraticModel
        BINARY, with its offset: flows have energy 0. Variable ``"x7_2"`` is the second bit of
        edge 7 in the order of ``G.edges``; ``"p3_0"`` is auxiliary bit 0 of node 3 in the order
        of ``G.nodes``.
    encoding : str
        The concrete name, never ``"auto"``.
    k : int
    gap : float
        No positive energy is lower than this.
    """

    def __init__(
        self,
        graph: IndexedGraph,
        k: int,
        encoding: str = "auto",
        root: Hashable | None = None,
        edge_penalty: float | None = None,
        vertex_penalty: float | None = None,
    ) -> None:
        self.graph, self.k = graph, check_k(k)
        options = ModelOptions.check(graph, self.k, encoding, root, edge_penalty, vertex_penalty)
        self.scheme, A, B = options.scheme, options.edge_weight, options.vertex_weight
        self.encoding, self.order, self.betas = self.scheme.name, graph.n, self.scheme.betas
        self.gap = min(A, B) if self.scheme.has_edge_penalty else B
        self.layout = lay_out(graph, self.scheme, options.root)
        self.bqm = build_bqm(self.scheme, self.layout, A, B)

    def __repr__(self) -> str:
        size = f"{self.bqm.num_variables} variables, {self.bqm.num_interactions} couplers"
        return f"<FlowModel {self.encoding!r}, k={self.k}: {size}>"

    def encode(self, flow: Mapping[Edge, int]) -> dict[str, int]:
        """A zero-energy sample that decodes to `flow`. Raises ValueError if it is not a flow."""
        (bits,) = self.encode_rows(flow_values(self.graph, self.k, flow)[None])
        return dict(zip(self.layout.labels, bits.tolist(), strict=True))

    def decode(self, sample: Mapping[str, int]) -> Flow | None:
        """The verified flow on the edge bits of a BINARY or SPIN sample, or None if not a flow."""
        (values,), (is_flow,) = self.decode_rows(([[*sample.values()]], list(sample)))
        return flow_dict(self.graph, values) if is_flow else None

    def encode_rows(self, flows: Ints) -> Bits:
        """`encode` for an array of flows, with columns in the order of the model's variables."""
        bits = np.zeros((len(flows), len(self.layout.labels)), np.int8)
        if bits.size:
            bits[:, self.layout.edge_bits] = x = self.scheme.write(self.graph, flows)
            for sigma, vertices, edges, auxiliaries in self.layout.classes:
                ports = x[:, edges].reshape(len(flows) * len(vertices), *x[0, edges[0]].shape)
                witness = self.scheme.witness(sigma, ports)
                bits[:, auxiliaries] = witness.reshape(len(flows), *auxiliaries.shape)
        return bits

    def decode_rows(self, samples: object) -> tuple[Ints, NDArray[np.bool_]]:
        """The edge values of each of dimod's `samples`, and whether they are a flow."""
        edge_bits = self.layout.edge_bits
        bits = sample_bits(samples, self.layout.labels[: edge_bits.size])
        if self.graph.m:
            values = self.scheme.read(self.graph, bits[:, edge_bits])
        else:
            values = np.zeros((len(bits), 0), np.int64)
        return values, are_flows(self.graph, self.k, values)

    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        return self.decode_rows(samples)[1]

    def sites(self) -> Ints:
        sites = np.empty((len(self.layout.labels), 2), np.int64)
        sites[self.layout.edge_bits] = np.stack([self.graph.tails, self.graph.heads], axis=1)[
            :, None
        ]
        for _, vertices, _, auxiliaries in self.layout.classes:
            sites[auxiliaries] = vertices[:, None, None]
        return sites

    def smaller_model(self) -> str:
        compact = compact_encoding(self.k)
        return (
            super().smaller_model()
            if compact == self.encoding
            else f"encoding={compact!r} is smaller"
        )

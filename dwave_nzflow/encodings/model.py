"""A flow problem as a binary quadratic model, with the way there and back."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import dimod
import numpy as np
from numpy.typing import NDArray

from ..arguments import check_k, check_positive
from ..graphs.flows import Flow, are_flows, flow_dict, flow_values
from ..graphs.indexed import Edge, IndexedGraph, Ints
from .base import Bits
from .builder import build_bqm, lay_out
from .registry import select_encoding

__all__ = ["FlowModel", "ModelStats", "bqm_stats", "sample_bits"]


@dataclass(frozen=True)
class ModelStats:
    """The size and the range of coefficients of a BINARY model.

    Attributes
    ----------
    variables, couplers : int
    density : float
        The share of pairs of variables that are coupled.
    offset : float
    max_coefficient : float
        The largest linear or quadratic coefficient, in absolute value.
    dynamic_range : float
        `max_coefficient` over the smallest coupler, as the paper defines it.
    gap : float
        No positive energy is lower than this.
    relative_gap : float
        `gap` over the largest Ising coupler: what is left of it on hardware with |J| ≤ 1.
    """

    variables: int
    couplers: int
    density: float
    offset: float
    max_coefficient: float
    dynamic_range: float
    gap: float
    relative_gap: float


def bqm_stats(bqm: dimod.BinaryQuadraticModel, gap: float) -> ModelStats:
    """Measure a BINARY model. With no coupler, both ratios are taken against 1."""
    linear, (_, _, quadratic), offset = bqm.to_numpy_vectors(sort_labels=False)
    n, sizes = len(linear), abs(quadratic)
    largest = float(max(abs(linear).max(initial=0), sizes.max(initial=0)))
    return ModelStats(
        variables=n,
        couplers=len(sizes),
        density=2 * len(sizes) / max(1, n * (n - 1)),
        offset=float(offset),
        max_coefficient=largest,
        dynamic_range=largest / float(sizes.min()) if len(sizes) else largest,
        gap=gap,
        relative_gap=4 * gap / float(sizes.max()) if len(sizes) else gap,
    )


def sample_bits(samples: object, labels: list[Hashable]) -> Bits:
    """Rows of bits in the order of `labels`, from BINARY or SPIN samples in any order."""
    array, found = dimod.as_samples(samples)
    if not len(array):
        return np.zeros((0, len(labels)), np.int8)
    columns = {label: i for i, label in enumerate(found)}
    try:
        return np.asarray(array[:, [columns[label] for label in labels]] > 0, np.int8)
    except KeyError as missing:
        raise ValueError(f"the sample has no value for variable {missing}") from None


class FlowModel:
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
        self.graph = graph
        self.k = check_k(k)
        A = 1.0 if edge_penalty is None else check_positive("edge_penalty", edge_penalty)
        B = 1.0 if vertex_penalty is None else check_positive("vertex_penalty", vertex_penalty)
        self.scheme = select_encoding(encoding, graph, self.k)
        self.encoding = self.scheme.name
        self.gap = min(A, B) if self.scheme.has_edge_penalty else B
        self.layout = lay_out(graph, self.scheme, self._root_index(root))
        self.bqm = build_bqm(self.scheme, self.layout, A, B)

    def _root_index(self, root: Hashable | None) -> int | None:
        if root is None:
            return self.graph.n - 1 if self.scheme.rooted and self.graph.n else None
        if not isinstance(root, Hashable) or root not in set(self.graph.nodes):
            raise ValueError(f"root {root!r} is not a node of the graph")
        return self.graph.nodes.index(root)

    def __repr__(self) -> str:
        size = f"{self.bqm.num_variables} variables, {self.bqm.num_interactions} couplers"
        return f"<FlowModel {self.encoding!r}, k={self.k}: {size}>"

    def stats(self) -> ModelStats:
        """The model's size and range of coefficients."""
        return bqm_stats(self.bqm, self.gap)

    def encode(self, flow: Mapping[Edge, int]) -> dict[str, int]:
        """A zero-energy sample that decodes to `flow`. Raises ValueError if it is not a flow."""
        (bits,) = self.encode_rows(flow_values(self.graph, self.k, flow)[None])
        return dict(zip(self.layout.labels, bits.tolist(), strict=True))

    def decode(self, sample: Mapping[str, int]) -> Flow | None:
        """The verified flow on the edge bits of a BINARY or SPIN sample, or None if not a flow."""
        (values,), (is_flow,) = self.decode_rows(dict(sample))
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
        bits = sample_bits(samples, list(self.layout.labels[: edge_bits.size]))
        if self.graph.m:
            values = self.scheme.read(self.graph, bits[:, edge_bits])
        else:
            values = np.zeros((len(bits), 0), np.int64)
        return values, are_flows(self.graph, self.k, values)

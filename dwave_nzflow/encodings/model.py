"""A flow problem as a binary quadratic model, with the way there and back."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import dimod
import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio, check_circular_k, check_positive
from ..graphs.flows import Flow, are_conserved, are_flows, flow_dict, flow_values
from ..graphs.indexed import Edge, IndexedGraph, Ints
from .base import Bits, Canvas, Encoding
from .builder import build_bqm, lay_out
from .problem import Problem, sample_bits
from .registry import compact_encoding, select_encoding

__all__ = ["FlowModel", "ModelOptions"]


class _Resolved(NamedTuple):
    """`ModelOptions` for one graph and one k, checked and with the defaults filled in."""

    scheme: Encoding
    root: int | None
    edge_weight: float
    vertex_weight: float | None  #: the encoding chooses, which may take some work


@dataclass(frozen=True)
class ModelOptions:
    """The caller's choices for a model, which `flow_model` describes.

    A public call makes this value from its arguments and passes it down whole. Only the public
    constructor of `FlowModel` takes them one by one.
    """

    encoding: str = "auto"
    root: Hashable | None = None
    edge_penalty: float | None = None
    vertex_penalty: float | None = None

    @property
    def has_penalties(self) -> bool:
        """Whether the caller has set the model's scale."""
        return self.edge_penalty is not None or self.vertex_penalty is not None

    def build(self, graph: IndexedGraph, k: Ratio) -> "FlowModel":
        """Build the model for the k-flows of `graph`."""
        return FlowModel(graph, k, **vars(self))

    def resolve(self, graph: IndexedGraph, k: Ratio) -> _Resolved:
        """Check the options against the graph and k, without building anything."""
        scheme = select_encoding(self.encoding, graph, k)
        if self.root is None:
            root = graph.n - 1 if scheme.rooted and graph.n else None
        elif isinstance(self.root, Hashable) and self.root in graph.nodes:
            root = graph.nodes.index(self.root)
        else:
            raise ValueError(f"root {self.root!r} is not a node of the graph")
        edge_weight = _weight("edge_penalty", self.edge_penalty) or 1.0
        return _Resolved(scheme, root, edge_weight, _weight("vertex_penalty", self.vertex_penalty))


def _weight(name: str, value: float | None) -> float | None:
    return None if value is None else check_positive(name, value)


class FlowModel(Problem):
    """The QUBO for the nowhere-zero k-flows of a graph. Make one with `flow_model`.

    Attributes
    ----------
    bqm : dimod.BinaryQuadraticModel
        A BINARY model in which flows have energy 0. Variable ``"x7_2"`` is the second bit of edge
        7, counting in the order of ``G.edges``. Variable ``"p3_0"`` is the first auxiliary bit of
        node 3, counting in the order of ``G.nodes``.
    encoding : str
        The name of the encoding, which is never ``"auto"``.
    k : int or Fraction
        The k whose flows it models.
    gap : float
        No positive energy is lower than this.
    """

    root_index: int | None = None  # a model that an earlier release pickled does not say

    def __init__(
        self,
        graph: IndexedGraph,
        k: Ratio,
        encoding: str = "auto",
        root: Hashable | None = None,
        edge_penalty: float | None = None,
        vertex_penalty: float | None = None,
    ) -> None:
        self.graph, self.k = graph, check_circular_k(k)
        options = ModelOptions(encoding, root, edge_penalty, vertex_penalty)
        self.scheme, root_index, A, B = options.resolve(graph, self.k)
        self.encoding, self.order, self.betas = self.scheme.name, graph.n, self.scheme.betas
        self.layout = lay_out(self._canvas.graph, self.scheme, root_index)
        B = B or self.scheme.vertex_weight(self._canvas.graph, A, has_root=root_index is not None)
        self.weights, self.root_index = (A, B), root_index
        self.gap = min(A, B) if self.scheme.has_edge_penalty else B
        self.bqm = build_bqm(self.scheme, self.layout, A, B)
        self.bqm.offset += A * np.count_nonzero(self._canvas.signs == 0)

    @cached_property
    def _canvas(self) -> Canvas:
        return self.scheme.canvas(self.graph)

    def __repr__(self) -> str:
        size = f"{self.bqm.num_variables} variables, {self.bqm.num_interactions} couplers"
        return f"<FlowModel {self.encoding!r}, k={self.k}: {size}>"

    def encode(self, flow: Mapping[Edge, int]) -> dict[str, int]:
        """Write a flow as a sample.

        Parameters
        ----------
        flow : dict
            A nowhere-zero k-flow of the model's graph. Under "support" it may have zeros.

        Returns
        -------
        dict
            A bit for each variable. The sample has energy A for each zero, and decodes to `flow`.

        Raises
        ------
        ValueError
            If `flow` is not a k-flow.
        """
        (bits,) = self.encode_rows(
            flow_values(self.graph, self.k, flow, self.scheme.allows_zeros)[None]
        )
        return dict(zip(self.layout.labels, bits.tolist(), strict=True))

    def decode(self, sample: Mapping[str, int]) -> Flow | None:
        """Read the flow from a sample.

        Parameters
        ----------
        sample : mapping
            A bit or a spin for each variable. Auxiliary variables are ignored.

        Returns
        -------
        dict or None
            The flow, verified against the graph, or None if the sample does not hold one. Under
            "support" it may have zeros.
        """
        (values,), (is_flow,) = self.decode_rows(([[*sample.values()]], list(sample)))
        if self.scheme.allows_zeros:
            is_flow = are_conserved(self.graph, self.k, values)
        return flow_dict(self.graph, values) if is_flow else None

    def encode_rows(self, flows: Ints) -> Bits:
        """Encode each row of residues. The columns of the result follow the model's variables."""
        bits = np.zeros((len(flows), len(self.layout.labels)), np.int8)
        if bits.size:
            graph, signs = self._canvas
            flows = np.where(signs, signs * flows % self.k.numerator, 1)
            bits[:, self.layout.edge_bits] = x = self.scheme.write(graph, flows)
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
            graph, signs = self._canvas
            values = signs * self.scheme.read(graph, bits[:, edge_bits]) % self.k.numerator
        else:
            values = np.zeros((len(bits), 0), np.int64)
        return values, are_flows(self.graph, self.k, values)

    @property
    def title(self) -> str:
        """Such as "5-flow on 10 vertices and 15 edges".

        :meta private:
        """
        return f"{self.k}-flow on {self.graph.n} vertices and {self.graph.m} edges"

    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        return self.decode_rows(samples)[1]

    def sites(self) -> Ints:
        sites = np.empty((len(self.layout.labels), 2), np.int64)
        ends = np.stack([self._canvas.graph.tails, self._canvas.graph.heads], axis=1)
        sites[self.layout.edge_bits] = ends[:, None]
        for _, vertices, _, auxiliaries in self.layout.classes:
            sites[auxiliaries] = vertices[:, None, None]
        return sites

    def smaller_model(self) -> str:
        compact = compact_encoding(self.k)
        return (
            super().smaller_model()
            if compact == self.encoding or self.scheme.allows_zeros
            else f"encoding={compact!r} is smaller"
        )

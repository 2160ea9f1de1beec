"""A flow problem as a binary quadratic model, with the way there and back."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import dimod
import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio, check_circular_k, check_positive
from ..graphs.flows import Flow, are_conserved, are_flows, defects, flow_dict, flow_values, lift
from ..graphs.indexed import Edge, IndexedGraph, Ints
from .base import Bits, Floats
from .builder import build_bqm, lay_out
from .canvas import Canvas
from .choice import Choice, Chooser, Goal
from .problem import Problem, sample_bits
from .registry import Recipe, keeps_all_flows, recipe_for

__all__ = ["FlowModel", "ModelOptions"]


class _Resolved(NamedTuple):
    """`ModelOptions` for one graph and one k, checked and with the defaults filled in."""

    encoding: str
    recipe: Recipe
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

    def chosen(self, choice: Choice, graph: IndexedGraph) -> "ModelOptions":
        """These options with "auto" settled. The caller's root stays."""
        is_ours = self.root is None and choice.root is not None
        root = graph.nodes[choice.root or 0] if is_ours else self.root
        return replace(self, encoding=choice.encoding, root=root)

    def build(self, graph: IndexedGraph, k: Ratio) -> "FlowModel":
        """Build the model for the k-flows of `graph`."""
        return FlowModel(graph, k, **vars(self))

    def check(self, graph: IndexedGraph, k: Ratio) -> None:
        """Raise the error that a wrong option would, without the work of choosing a model."""
        stand_in = "signed" if self._is_auto else self.encoding  # it serves every k
        replace(self, encoding=stand_in).resolve(graph, k)

    @property
    def _is_auto(self) -> bool:
        return isinstance(self.encoding, str) and self.encoding == "auto"

    def resolve(self, graph: IndexedGraph, k: Ratio) -> _Resolved:
        """Check the options against the graph and k, without building anything."""
        name = Chooser(graph, k).usual().encoding if self._is_auto else self.encoding
        recipe = recipe_for(name, k)
        if self.root is None:
            root = graph.n - 1 if recipe.scheme.rooted and graph.n else None
        elif isinstance(self.root, Hashable) and self.root in graph.nodes:
            root = graph.nodes.index(self.root)
        else:
            raise ValueError(f"root {self.root!r} is not a node of the graph")
        edge_weight = _weight("edge_penalty", self.edge_penalty) or 1.0
        vertex_weight = _weight("vertex_penalty", self.vertex_penalty)
        return _Resolved(name, recipe, root, edge_weight, vertex_weight)


def _weight(name: str, value: float | None) -> float | None:
    return None if value is None else check_positive(name, value)


class FlowModel(Problem):
    """The QUBO for the nowhere-zero k-flows of a graph. Make one with `flow_model`.

    Attributes
    ----------
    bqm : dimod.BinaryQuadraticModel
        A BINARY model in which flows have energy 0. Variable ``"x7_2"`` is the second bit of edge
        7, counting in the order of ``G.edges``. Variable ``"p3_0"`` is the first auxiliary bit of
        node 3, counting in the order of ``G.nodes``. If the graph was rewritten, those are the
        numbers of the new graph.
    encoding : str
        The name of the encoding, which is never ``"auto"``.
    k : int or Fraction
        The k whose flows it models.
    gap : float
        No positive energy is lower than this.
    """

    # A model that an earlier release pickled does not say.
    root_index: int | None = None
    options: ModelOptions | None = None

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
        self.encoding, recipe, self.root_index, A, B = options.resolve(graph, self.k)
        self.scheme, self.options = recipe.scheme, options
        self.order, self.betas = self.canvas.graph.n, self.scheme.betas
        self.layout = lay_out(self.canvas, self.scheme, self._root())
        B = B or self.scheme.vertex_weight(graph, A, has_root=self.root_index is not None)
        self.weights = A, B
        self.gap = min(A, B) if self.scheme.has_edge_penalty else B
        self.bqm = build_bqm(self.scheme, self.layout, self.edge_costs, A, B)
        self.bqm.offset += A * np.count_nonzero(self.canvas.signs == 0)

    @cached_property
    def canvas(self) -> Canvas:
        """The graph that the model is written on.

        :meta private:
        """
        return recipe_for(self.encoding, self.k).canvas(self.graph)

    @property
    def edge_costs(self) -> Floats:
        """How often each edge's penalty counts: never if it is inner, and once for each zero.

        :meta private:
        """
        loads = self.canvas.loads
        return (loads if self.scheme.allows_zeros else loads > 0).astype(float)

    @property
    def keeps_all_flows(self) -> bool:
        """Whether every flow is a ground state. If not, the model serves only to find one."""
        return keeps_all_flows(self.encoding)

    @property
    def has_rings(self) -> bool:
        degrees = self.canvas.graph.degrees
        return bool(np.count_nonzero(degrees == 2) > np.count_nonzero(degrees > 2))

    def _root(self) -> int | None:
        """The root on the canvas. After a rewriting, it is where the root's first edge ends."""
        root, canvas = self.root_index, self.canvas
        if root is None or recipe_for(self.encoding, self.k).rewrite == Canvas.of:
            return root
        for edge, _, sigma in self.graph.incidence[root][:1]:
            ends = canvas.graph.tails if sigma * canvas.signs[edge] > 0 else canvas.graph.heads
            return int(ends[canvas.carriers][edge])
        return None

    def settled_as(self, encoding: str) -> "FlowModel":
        """The model if "auto" had chosen this encoding. One that the caller named stays.

        :meta private:
        """
        if self.options is None or self.options.encoding != "auto" or encoding == self.encoding:
            return self
        return replace(self.options, encoding=encoding).build(self.graph, self.k)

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
            If `flow` is not a k-flow, or if the model does not keep all flows.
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
        if not self.keeps_all_flows:
            raise ValueError(
                f"the {self.encoding!r} model keeps only some flows, so it cannot encode a given "
                "one; name an encoding that does not start with 'split+'"
            )
        bits = np.zeros((len(flows), len(self.layout.labels) + 1), np.int8)  # and a lacking bit
        if len(flows) and self.layout.labels:
            x = self.scheme.write(self.canvas.graph, self.canvas.extend(flows, self.k.numerator))
            bits[:, self.layout.edge_bits] = x
            for kind in self.layout.classes:
                ports = np.concatenate(x[:, kind.edges])
                witness = kind.gadget_of(self.scheme).witness(kind.sigma, ports)
                bits[:, kind.auxiliaries] = witness.reshape(len(flows), *kind.auxiliaries.shape)
        return bits[:, :-1]

    def decode_rows(self, samples: object) -> tuple[Ints, NDArray[np.bool_]]:
        """The edge values of each of dimod's `samples`, and whether they are a flow."""
        values, canvas = self._read(samples), self.canvas
        if self.scheme.k != self.k:  # as integers, a 5-flow's values lie in q…p−q when times q
            for row in np.flatnonzero(are_flows(canvas.graph, self.scheme.k, values)).tolist():
                values[row] = self.k.denominator * lift(canvas.graph, self.scheme.k, values[row])
        values = canvas.restrict(values) % self.k.numerator
        return values, are_flows(self.graph, self.k, values)

    def defects(self, samples: object) -> NDArray[np.bool_]:
        """For each sample, the canvas's vertices that leak and its edges that have no value.

        :meta private:
        """
        graph = self.canvas.graph
        faults = defects(graph, self.scheme.k, self._read(samples))
        faults[self.decode_rows(samples)[1]] = False  # a flow may hide some within one vertex
        return faults[:, : graph.n + graph.m - self.canvas.inner]

    def _read(self, samples: object) -> Ints:
        """The values on the canvas."""
        bits = sample_bits(samples, self.layout.edge_labels)
        if not self.graph.m:
            return np.zeros((len(bits), 0), np.int64)
        x = np.pad(bits, ((0, 0), (0, 1)))[:, self.layout.edge_bits]
        return self.scheme.read(self.canvas.graph, x).astype(np.int64)

    @property
    def title(self) -> str:
        """Such as "5-flow on 10 vertices and 15 edges".

        :meta private:
        """
        return f"{self.k}-flow on {self.graph.n} vertices and {self.graph.m} edges"

    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        return self.decode_rows(samples)[1]

    def sites(self) -> Ints:
        graph, edge_bits = self.canvas.graph, self.layout.edge_bits
        sites = np.empty((len(self.layout.labels), 2), np.int64)
        edges, _ = present = np.nonzero(edge_bits >= 0)
        sites[edge_bits[present]] = np.stack([graph.tails[edges], graph.heads[edges]], axis=1)
        for kind in self.layout.classes:
            sites[kind.auxiliaries] = kind.vertices[:, None, None]
        return sites

    def better_model(self) -> str | None:
        goal = Goal.FEWEST_ZEROS if self.scheme.allows_zeros else Goal.ONE_FLOW
        best = Chooser(self.graph, self.k, goal).for_chip(may_route=True)[0].encoding
        if best == self.encoding:
            return None
        some = "" if keeps_all_flows(best) else ", if one flow will do"
        return f"encoding={best!r} is smaller{some}"

"""A flow problem as a binary quadratic model, with the way there and back."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import dimod
import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio, check_circular_k, check_positive
from ..graphs.flows import Flow, are_conserved, are_flows, flow_dict, flow_values
from ..graphs.indexed import Edge, IndexedGraph, Ints
from .base import Bits
from .choice import Choice, Chooser, Goal
from .faces import FACES, Faces
from .problem import Problem
from .registry import keeps_all_flows, recipe_for
from .tiling import Tiling
from .writing import Writing

__all__ = ["FlowModel", "ModelOptions", "check_encoding_name"]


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

    @property
    def is_auto(self) -> bool:
        """Whether the encoding is left to us."""
        return isinstance(self.encoding, str) and self.encoding == "auto"

    def check(self, graph: IndexedGraph, k: Ratio) -> None:
        """Raise the error that a wrong option would, without building anything."""
        if not self.is_auto and self.encoding != FACES:
            recipe_for(self.encoding, k)
        elif self.encoding == FACES and not isinstance(k, int):
            raise ValueError(f"encoding {FACES!r} needs an integer k, not k = {k}")
        is_node = isinstance(self.root, Hashable) and self.root in graph.nodes
        if self.root is not None and not is_node:
            raise ValueError(f"root {self.root!r} is not a node of the graph")
        _ = self.weights

    @property
    def weights(self) -> tuple[float | None, float | None]:
        """A and B, where the caller gave them."""
        given = {"edge_penalty": self.edge_penalty, "vertex_penalty": self.vertex_penalty}
        A, B = (None if w is None else check_positive(name, w) for name, w in given.items())
        return A, B


class FlowModel(Problem):
    """The QUBO for the nowhere-zero k-flows of a graph. Make one with `flow_model`.

    Attributes
    ----------
    bqm : dimod.BinaryQuadraticModel
        A BINARY model in which flows have energy 0. Variable ``"x7_2"`` is the second bit of edge
        7, counting in the order of ``G.edges``. Variable ``"p3_0"`` is the first auxiliary bit of
        node 3, counting in the order of ``G.nodes``. If the graph was rewritten, those are the
        numbers of the new graph. Under "faces", ``"v7_2"`` says that face 7 has colour 2.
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
        self.options = options = ModelOptions(encoding, root, edge_penalty, vertex_penalty)
        options.check(graph, self.k)
        self.encoding = Chooser(graph, self.k).usual().encoding if options.is_auto else encoding
        self.root_index = None if root is None else graph.nodes.index(root)
        if self.encoding == FACES:
            self.writing = Faces(graph, int(self.k), *options.weights)
        else:
            recipe = recipe_for(self.encoding, self.k)
            if root is None and recipe.scheme.rooted and graph.n:
                self.root_index = graph.n - 1
            self.writing = Tiling(graph, self.k, recipe, self.root_index, *options.weights)
        writing = self.writing
        self.order, self.betas, self.gap = writing.order, writing.betas, writing.gap
        self.weights, self.pace, self.bqm = writing.weights, writing.pace, writing.build()

    @cached_property
    def writing(self) -> Writing:
        """How it writes flows. Only a model that an earlier release pickled has to work that out.

        :meta private:
        """
        weights = vars(self).get("weights", (1, 1))
        tiling = Tiling(self.graph, self.k, recipe_for(self.encoding, self.k), None, *weights)
        tiling.layout = vars(self)["layout"]
        return tiling

    @property
    def keeps_all_flows(self) -> bool:
        """Whether every flow is a ground state. If not, the model serves only to find one."""
        return keeps_all_flows(self.encoding)

    @property
    def has_rings(self) -> bool:
        return self.writing.has_rings

    def settled_as(self, encoding: str) -> "FlowModel":
        """The model if "auto" had chosen this encoding. One that the caller named stays.

        :meta private:
        """
        if self.options is None or not self.options.is_auto or encoding == self.encoding:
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
            flow_values(self.graph, self.k, flow, self.writing.allows_zeros)[None]
        )
        return dict(zip(self.bqm.variables, bits.tolist(), strict=True))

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
        if self.writing.allows_zeros:
            is_flow = are_conserved(self.graph, self.k, values)
        return flow_dict(self.graph, values) if is_flow else None

    def encode_rows(self, flows: Ints) -> Bits:
        """Encode each row of residues. The columns of the result follow the model's variables."""
        if not self.keeps_all_flows:
            raise ValueError(
                f"the {self.encoding!r} model keeps only some flows, so it cannot encode a given "
                "one; name an encoding that does not start with 'split+'"
            )
        return self.writing.write(flows)

    def decode_rows(self, samples: object) -> tuple[Ints, NDArray[np.bool_]]:
        """The edge values of each of dimod's `samples`, and whether they are a flow."""
        values = self.writing.read(samples)
        return values, are_flows(self.graph, self.k, values)

    def defects(self, samples: object) -> NDArray[np.bool_]:
        faults = self.writing.defects(samples)
        faults[self.solved(samples)] = False  # a flow may hide some within one vertex's tree
        return faults

    @property
    def title(self) -> str:
        """Such as "5-flow on 10 vertices and 15 edges".

        :meta private:
        """
        return f"{self.k}-flow on {self.graph.n} vertices and {self.graph.m} edges"

    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        return self.decode_rows(samples)[1]

    def sites(self) -> Ints:
        return self.writing.sites()

    def with_ports(self) -> dimod.BinaryQuadraticModel | None:
        return self.writing.with_ports()

    def better_model(self) -> str | None:
        goal = Goal.FEWEST_ZEROS if self.writing.allows_zeros else Goal.ONE_FLOW
        best = Chooser(self.graph, self.k, goal).for_chip(may_route=True)[0].encoding
        if best == self.encoding:
            return None
        some = "" if keeps_all_flows(best) else ", if one flow will do"
        return f"encoding={best!r} is smaller{some}"


def check_encoding_name(name: str, k: Ratio) -> None:
    """Raise ValueError unless it is that of an encoding which serves k."""
    ModelOptions(name).check(IndexedGraph.from_pairs([]), k)

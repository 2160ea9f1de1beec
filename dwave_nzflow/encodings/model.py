"""A flow problem as a binary quadratic model, with the way there and back."""

import re
import warnings
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import dimod
import numpy as np
from numpy.typing import NDArray

from ..arguments import Ratio, check_circular_k, check_positive
from ..graphs.flows import Flow, are_conserved, are_flows, flow_dict, flow_values
from ..graphs.indexed import Edge, IndexedGraph, Ints
from ..pickling import PickledByName
from ..storage import plain, tuples
from .base import Bits, Floats
from .choice import (
    Candidate,
    Goal,
    best_for_chip,
    models_with_variables,
    unmeasured_reason,
    usual_model,
)
from .codecs_by_name import check_name, codec_for
from .problem import Part, Problem, in_order
from .registry import ModelName

__all__ = ["FlowModel", "ModelOptions", "check_encoding_name"]

#: The form of every variable of our models: a bit of an edge, of a vertex, or of a face.
_VARIABLE = re.compile(r"[xpv]\d+_\d+")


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

    def for_candidate(self, candidate: Candidate, graph: IndexedGraph) -> "ModelOptions":
        """Return these options with the candidate's encoding, and its root unless one was given."""
        root = self.root
        if root is None and candidate.root is not None:
            root = graph.nodes[candidate.root]
        return replace(self, encoding=str(candidate.name), root=root)

    def build(self, graph: IndexedGraph, k: Ratio) -> "FlowModel":
        """Build the model for the k-flows of `graph`."""
        return FlowModel(graph, k, **vars(self))

    @property
    def is_auto(self) -> bool:
        """Whether the encoding is left to us."""
        return isinstance(self.encoding, str) and self.encoding == "auto"

    def check(self, graph: IndexedGraph, k: Ratio) -> None:
        """Raise the error that a wrong option would, without building anything."""
        if not self.is_auto:
            check_name(ModelName.parse(self.encoding), k)
        is_node = isinstance(self.root, Hashable) and self.root in graph.nodes
        if self.root is not None and not is_node:
            raise ValueError(f"root {self.root!r} is not a node of the graph")
        _ = self.weights  # reading the property checks the penalties

    @property
    def weights(self) -> tuple[float | None, float | None]:
        """A and B, where the caller gave them."""
        given = {"edge_penalty": self.edge_penalty, "vertex_penalty": self.vertex_penalty}
        A, B = (None if w is None else check_positive(name, w) for name, w in given.items())
        return A, B


class FlowModel(Problem, PickledByName):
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

    k: Ratio

    def __init__(
        self,
        graph: IndexedGraph,
        k: Ratio,
        encoding: str = "auto",
        root: Hashable | None = None,
        edge_penalty: float | None = None,
        vertex_penalty: float | None = None,
    ) -> None:
        self.options = ModelOptions(encoding, root, edge_penalty, vertex_penalty)
        self.graph, self.k = graph, check_circular_k(k)
        self.options.check(graph, self.k)
        self.encoding = str(usual_model(graph, self.k)) if self.options.is_auto else encoding
        self.root_index = None if root is None else graph.nodes.index(root)
        self._make_codec(*self.options.weights)
        self.bqm = self.codec.build()

    def _make_codec(self, edge_weight: float | None, vertex_weight: float | None) -> None:
        name, weights = ModelName.parse(self.encoding), (edge_weight, vertex_weight)
        self.codec = codec_for(name, self.graph, self.k, self.root_index, weights)
        self.sampled_k = name.sampled_k(self.k)
        self.order, self.betas, self.gap = self.codec.order, self.codec.betas, self.codec.gap
        self.weights = self.codec.weights
        #: The last answer of `_other_models_with`, since a loop decodes many samples of one model.
        self._other_models: dict[frozenset[str], list[FlowModel]] = {}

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
            flow_values(self.graph, self.k, flow, self.codec.allows_zeros)[None]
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

        Raises
        ------
        ValueError
            If the sample has the variables of another model. But a model whose encoding was left to
            "auto" also reads the samples of the other encodings of its graph.
        """
        variables = frozenset(v for v in sample if isinstance(v, str) and _VARIABLE.fullmatch(v))
        foreign = variables.difference(self.bqm.variables)
        if foreign and (others := self._other_models_with(variables)):
            if not self.options.is_auto:
                raise ValueError(self._mismatch(f"the {others[0].encoding!r} model"))
            return next(filter(None, (other._flow_in(sample) for other in others)), None)
        if (flow := self._flow_in(sample)) is not None:
            return flow

        # The same model with no root has more auxiliary bits, but all of them at one vertex.
        owners = {variable.partition("_")[0] for variable in foreign}
        if len(owners) > 1 or any(not owner.startswith("p") for owner in owners):
            raise ValueError(self._mismatch(f"a model with the variable {min(foreign)!r}"))
        # Two encodings can have the same variables, and then only the energy tells them apart.
        bits = {variable: int(sample[variable] > 0) for variable in variables}
        for other in self._other_models_with(variables):
            if other.bqm.energy(bits) < other.gap / 2:
                warnings.warn(self._mismatch(f"the {other.encoding!r} model"), stacklevel=2)
        return None

    def _flow_in(self, sample: Mapping[str, int]) -> Flow | None:
        """Return the verified flow in a sample of this model, or None."""
        (values,), (is_flow,) = self.decode_rows(([[*sample.values()]], list(sample)))
        if self.codec.allows_zeros:
            is_flow = are_conserved(self.graph, self.k, values)
        return flow_dict(self.graph, values) if is_flow else None

    def _other_models_with(self, variables: frozenset[str]) -> list["FlowModel"]:
        """List the models of this graph, in other encodings, that have exactly these variables."""
        if variables not in self._other_models:
            names = map(str, models_with_variables(self.graph, self.k, Goal.ALL_FLOWS, variables))
            others = [FlowModel(self.graph, self.k, n) for n in names if n != self.encoding]
            self._other_models = {variables: others}
        return self._other_models[variables]

    def _mismatch(self, source: str) -> str:
        return (
            f"this is the {self.encoding!r} model, and the sample looks like one of {source}. "
            "Decode it with the model that it came from, such as FlowSamples.model"
        )

    def encode_rows(self, flows: Ints) -> Bits:
        """Encode each row of residues. The columns of the result follow the model's variables."""
        if not self.keeps_all_flows:
            raise ValueError(
                f"the {self.encoding!r} model keeps only some flows, so it cannot encode a given "
                "one; name an encoding from encoding_names"
            )
        return self.codec.write(flows)

    def decode_rows(self, samples: object) -> tuple[Ints, NDArray[np.bool_]]:
        """The edge values of each of dimod's `samples`, and whether they are a flow."""
        values = self.codec.read(samples)
        return values, are_flows(self.graph, self.k, values)

    def solved(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        return self.decode_rows(samples)[1]

    def flows(self, samples: dimod.SampleSet) -> list[Flow]:
        values, is_flow = self.decode_rows(samples)
        distinct = {row.tobytes(): row for row in values[is_flow]}
        flows = [flow_dict(self.graph, row) for row in distinct.values()]
        return flows if flows or self.codec.collector() is None else self.flow_collector()(samples)

    def flow_collector(self) -> Callable[[dimod.SampleSet], list[Flow]]:
        if (collect := self.codec.collector()) is None:
            return self.flows

        def verified(samples: dimod.SampleSet) -> list[Flow]:
            values = collect(samples)
            if values is None or not are_flows(self.graph, self.k, values):
                return []
            return [flow_dict(self.graph, values)]

        return verified

    def parts(self) -> list[Part]:
        return self.codec.parts()

    def piece_counts(self) -> dict[str, int]:
        return self.codec.piece_counts()

    def unmeasured_reason(self) -> str | None:
        return unmeasured_reason(self.graph, self.k, ModelName.parse(self.encoding))

    @property
    def keeps_all_flows(self) -> bool:
        """Whether every flow is a ground state. If not, the model serves only to find one."""
        return ModelName.parse(self.encoding).keeps_all_flows

    @property
    def title(self) -> str:
        """Such as "5-flow on 10 vertices and 15 edges".

        :meta private:
        """
        return f"{self.k}-flow on {self.graph.n} vertices and {self.graph.m} edges"

    @property
    def sweep_fraction(self) -> float:
        return self.codec.sweep_fraction

    @property
    def has_long_paths(self) -> bool:
        return self.codec.has_long_paths

    def defects(self, samples: dimod.SampleSet) -> NDArray[np.bool_]:
        faults = self.codec.defects(samples)
        faults[self.solved(samples)] = False  # a flow may hide some within one vertex's tree
        return faults

    def sites(self) -> Ints:
        return self.codec.sites()

    def with_ports(self) -> dimod.BinaryQuadraticModel | None:
        return self.codec.with_ports()

    def cubic_gadgets(self) -> list[Ints]:
        return self.codec.cubic_gadgets()

    def magnetizations(self, samples: dimod.SampleSet) -> Floats | None:
        return self.codec.magnetizations(samples)

    def better_model(self) -> str | None:
        goal = Goal.FEWEST_ZEROS if self.codec.allows_zeros else Goal.ONE_FLOW
        best = best_for_chip(self.graph, self.k, goal)
        if best.smaller_k:  # a model at the caller's own k is offered first, if there is another
            at_own_k = best_for_chip(self.graph, self.k, Goal.ALL_FLOWS)
            best = best if str(at_own_k) == self.encoding else at_own_k
        if str(best) == self.encoding:
            return None
        condition = "" if best.keeps_all_flows else ", if one flow will do"
        return f"encoding={str(best)!r} is smaller{condition}"

    def settled_as(self, encoding: str) -> "FlowModel":
        """Return the model as if "auto" had chosen this encoding. A named encoding stays.

        :meta private:
        """
        if not self.options.is_auto or encoding == self.encoding:
            return self
        return replace(self.options, encoding=encoding).build(self.graph, self.k)

    def summary(self) -> dict[str, Any]:
        size = {"nodes": self.graph.n, "edges": self.graph.m}
        return {"encoding": self.encoding, "k": plain(self.k), **size}

    def to_plain(self) -> dict[str, Any]:
        graph = self.graph
        # An edge is the numbers of its ends, and then its key if it has one.
        edges = [(*ends, *edge[2:]) for ends, edge in zip(graph.pairs, graph.edges, strict=True)]
        return {
            "nodes": plain(list(graph.nodes)),
            "edges": plain(edges),
            "directed": graph.directed,
            "k": plain(self.k),
            "encoding": self.encoding,
            "root": self.root_index,
            "penalties": self.weights,
        }

    @classmethod
    def from_plain(cls, stored: Mapping[str, Any]) -> "FlowModel":
        """Build the model that `to_plain` described.

        :meta private:
        """
        nodes, edges = tuples(stored["nodes"]), tuples(stored["edges"])
        tails, heads = np.array([edge[:2] for edge in edges], np.int64).reshape(-1, 2).T.copy()
        named = [(nodes[tail], nodes[head], *key) for tail, head, *key in edges]
        graph = IndexedGraph(nodes, named, tails, heads, stored["directed"])
        root = None if stored["root"] is None else nodes[stored["root"]]
        return cls(graph, Fraction(stored["k"]), stored["encoding"], root, *stored["penalties"])

    def __getstate__(self) -> dict[str, Any]:
        """Return plain data and the BQM. The codec is left out, and made again on loading."""
        graph, state = self.graph, dict(vars(self))
        del state["codec"], state["betas"], state["_other_models"]
        return state | {
            "graph": (graph.nodes, list(graph.edges), graph.tails, graph.heads, graph.directed),
            "options": vars(self.options),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if isinstance(state["graph"], IndexedGraph):
            state = _migrated(state)
        vars(self).update(state)
        self.graph, self.options = IndexedGraph(*state["graph"]), ModelOptions(**state["options"])
        self._make_codec(*state["weights"])
        self.bqm = in_order(self.bqm, self.codec.variables)


def _migrated(old: dict[str, Any]) -> dict[str, Any]:
    """Convert what a release before 0.5 pickled of a model to today's state."""
    graph = old["graph"]
    if "root_index" not in old:  # before 0.3, the root shows only as the vertex with no gadget
        constrained = {vertex for kind in old["layout"].classes for vertex in kind.vertices}
        roots = (vertex for vertex in np.flatnonzero(graph.degrees) if vertex not in constrained)
        old["root_index"] = next(map(int, roots), None)
    return {
        "graph": (graph.nodes, graph.edges, graph.tails, graph.heads, graph.directed),
        "options": vars(old.get("options") or ModelOptions(old["encoding"])),
        "weights": old.get("weights", (old["gap"], old["gap"])),
        **{name: old[name] for name in ("k", "encoding", "root_index", "bqm")},
    }


def check_encoding_name(name: str, k: Ratio) -> None:
    """Raise ValueError unless it is that of an encoding which serves k."""
    ModelOptions(name).check(IndexedGraph.from_pairs([]), k)

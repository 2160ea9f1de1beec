"""An embedding that knows what it was made for, and its check."""

import hashlib
import os
import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import dimod
import networkx as nx
import numpy as np
from dwave.embedding import diagnose_embedding

from ...arguments import Deadline
from ...encodings.model import FlowModel
from ...encodings.problem import Problem
from ...errors import EmbeddingError
from ...pickling import PickledByName
from ...storage import differences
from ..chip import Chip, Target, as_chip
from .chain_strength import Chains
from .couplings import Copy, Couplings, best_signs
from .file import Stored, read_embedding, write_embedding
from .flux import FluxBiases

__all__ = ["FlowEmbedding", "check_embedding", "copies_of", "failure", "match_couplings"]


class FlowEmbedding(PickledByName, dict[Hashable, tuple[Hashable, ...]]):
    """A dict from each variable to its chain of qubits. Make one with `find_flow_embedding`.

    It is a minor embedding, so ``FixedEmbeddingComposite`` takes it. A routed one also carries
    its couplings, which `RoutedEmbeddingComposite` submits. If there are several copies, the dict
    is the first.

    Attributes
    ----------
    model, target : dict
        Plain descriptions of the model and the working graph that it was found for.
    couplings : Couplings or None
        The physical problem of a routed embedding.
    flux_biases : FluxBiases or None
        The offsets that a `FluxBiasShim` found. Calls that are given the embedding use them.
    """

    # An embedding that an earlier release pickled has none of these.
    couplings: Couplings | None = None
    flux_biases: FluxBiases | None = None
    #: The chains and couplings of each further copy.
    _others: Sequence[tuple[Chains, Couplings | None]] = ()

    def __init__(
        self,
        chains: Chains,
        model: Mapping[str, Any],
        target: Mapping[str, Any],
        couplings: Couplings | None = None,
        others: Sequence[Copy] = (),
        flux_biases: FluxBiases | None = None,
    ) -> None:
        super().__init__((variable, tuple(chain)) for variable, chain in chains.items())
        self.model, self.target = dict(model), dict(target)
        self.couplings, self.flux_biases = couplings, flux_biases
        self._others = [(chains, couplings) for chains, couplings in others]

    @classmethod
    def of(cls, copies: Sequence[Copy], problem: Problem, chip: Chip) -> "FlowEmbedding":
        """Label copies with the model and the chip that they were found for.

        :meta private:
        """
        (chains, couplings), *others = copies
        return cls(chains, _describe_model(problem), _describe_chip(chip), couplings, others)

    @classmethod
    def restored(cls, stored: Stored) -> "FlowEmbedding":
        """The inverse of `stored`.

        :meta private:
        """
        (chains, couplings), *others = stored.copies
        return cls(chains, stored.model, stored.target, couplings, others, stored.flux_biases)

    def stored(self) -> Stored:
        """What its file holds.

        :meta private:
        """
        return Stored(self.model, self.target, copies_of(self), self.flux_biases)

    @property
    def encoding(self) -> str:
        """The concrete name of the model's encoding."""
        return str(self.model["encoding"])

    @property
    def method(self) -> str:
        """``"routed"`` or ``"chains"``."""
        return "chains" if self.couplings is None else "routed"

    @property
    def copies(self) -> list["FlowEmbedding"]:
        """Each of the disjoint copies, as an embedding of its own."""
        return [
            FlowEmbedding(chains, self.model, self.target, couplings, (), self.flux_biases)
            for chains, couplings in copies_of(self)
        ]

    @property
    def num_qubits(self) -> int:
        """The number of qubits in the chains of the first copy."""
        return sum(map(len, self.values()))

    @property
    def longest_chain(self) -> int:
        """The number of qubits in the longest of those chains."""
        return max(map(len, self.values()), default=0)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write versioned JSON. The file is replaced whole or not at all."""
        write_embedding(path, self.stored())

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        model: FlowModel | None = None,
        target: Target | None = None,
    ) -> "FlowEmbedding":
        """Read a saved embedding.

        Parameters
        ----------
        path : path
        model : FlowModel, optional
            The model that it must have been made for. If its encoding was left to "auto", any
            encoding of that graph and k will do.
        target : "pegasus", "zephyr", NetworkX graph or structured sampler, optional
            The chip that it must fit. If the working graph has changed without touching the
            embedding, there is only a warning.

        Raises
        ------
        EmbeddingError
            If the file is not an embedding, or does not fit. The message says what differs.
        """
        embedding = cls.restored(read_embedding(path))
        made_for, made_on = embedding.model, embedding.target
        if model is not None and str(made_for["k"]) == str(model.k):
            model = model.settled_as(embedding.encoding)
        if model is not None and (changes := _changes(made_for, _describe_model(model))):
            raise EmbeddingError(f"{path} was made for another model: {changes}")
        if model is not None and embedding.couplings is not None:
            match_couplings(copies_of(embedding)[0], model.bqm)
        if target is not None:
            chip = as_chip(target)
            bqm = model.bqm if model else dimod.BQM(dict.fromkeys(embedding, 0), {}, 0, "BINARY")
            check_embedding(embedding, bqm, chip)
            if changes := _changes(made_on, _describe_chip(chip)):
                warnings.warn(
                    f"{path} was made for another working graph, "
                    f"but its chains are intact: {changes}",
                    stacklevel=2,
                )
        return embedding


def copies_of(embedding: Chains) -> list[Copy]:
    """The copies in a `FlowEmbedding`, or the one that a plain mapping is."""
    if isinstance(embedding, FlowEmbedding):
        return [Copy(dict(embedding), embedding.couplings), *map(Copy._make, embedding._others)]
    if not isinstance(embedding, Mapping):
        raise TypeError(
            f"embedding must map variables to chains, not be a {type(embedding).__name__}"
        )
    return [Copy(embedding)]


def check_embedding(embedding: Chains, bqm: dimod.BinaryQuadraticModel, chip: Chip) -> None:
    """Raise EmbeddingError unless every copy is a minor embedding on qubits of its own."""
    fault = next(_faults(copies_of(embedding), dimod.to_networkx_graph(bqm), chip), None)
    if fault is not None:
        message = f"the embedding does not fit this model on this working graph: {fault}"
        if isinstance(embedding, FlowEmbedding):
            changes = _changes(embedding.target, _describe_chip(chip))
            message += f" ({changes or 'the chip is the same'})"
        raise EmbeddingError(message)


def _faults(copies: list[Copy], source: nx.Graph, chip: Chip) -> Iterator[str]:
    taken: set[Hashable] = set()
    for copy in copies:
        (chains, couplings), used = copy, copy.qubits
        for kind, *details in diagnose_embedding(chains, source, chip.graph.subgraph(used).copy()):
            yield str(kind(*details))
        for p, q in couplings.bqm.quadratic if couplings else ():
            if not chip.graph.has_edge(p, q):
                yield f"the coupler between qubits {p!r} and {q!r} is missing"
        if shared := used & taken:
            yield f"two copies share qubit {shared.pop()!r}"
        taken |= used


def match_couplings(copy: Copy, bqm: dimod.BinaryQuadraticModel) -> dict[Hashable, int]:
    """The sign for each variable under which a routed copy is a multiple of `bqm`.

    So a model may be scaled, or have spins reversed. Any other is an EmbeddingError.
    """
    assert copy.couplings is not None
    routed, given = copy.couplings.logical(copy.chains), bqm.change_vartype("SPIN", inplace=False)
    if set(routed.variables) == set(given.variables):
        ours, theirs = _terms(routed), _terms(given)
        if ours.keys() == theirs.keys():
            wishes = ((*pair, 1 if ours[pair] * theirs[pair] > 0 else -1) for pair in ours)
            signs = best_signs([None, *given.variables], wishes)
            ratios = [signs[u] * signs[v] * theirs[u, v] / ours[u, v] for u, v in ours]
            if np.allclose(ratios, ratios[:1], atol=0):
                return {variable: signs[variable] * signs[None] for variable in given.variables}
    raise EmbeddingError(
        "a routed embedding carries the couplings of one model, and this is another. Route again "
        "with the same graph, k, encoding, root and penalties, or use it as chains"
    )


def _terms(ising: dimod.BinaryQuadraticModel) -> dict[tuple[Any, Any], float]:
    """The biases that are more than rounding errors. A linear one couples its spin to None."""
    terms = {(u, v) if str(u) < str(v) else (v, u): J for u, v, J in ising.iter_quadratic()}
    terms |= {(v, None): h for v, h in ising.iter_linear()}
    noise = 1e-9 * max(map(abs, terms.values()), default=0)
    return {pair: bias for pair, bias in terms.items() if abs(bias) > noise}


def failure(
    problem: Problem, chip: Chip, verdict: str, deadline: Deadline | None = None
) -> EmbeddingError:
    """The error for a search that found nothing, with both sizes and what to try."""
    variables, couplers = problem.bqm.shape
    if deadline is not None and not deadline.remaining:
        verdict += f" within the timeout of {deadline.seconds:g} s"
    advice = problem.smaller_model()
    return EmbeddingError(
        f"the {problem.encoding!r} model ({variables:,} variables, {couplers:,} couplers) "
        f"{verdict} on the {chip.name} graph ({len(chip.graph):,} qubits, "
        f"{chip.graph.number_of_edges():,} couplers); {advice}"
    )


def _describe_model(problem: Problem) -> dict[str, Any]:
    """What chains need to be the same in a model. Biases do not matter to them."""
    return problem.summary() | {
        "variables": problem.bqm.num_variables,
        "couplers": problem.bqm.num_interactions,
        "coupler_digest": _digest(problem.bqm.quadratic),
    }


def _describe_chip(chip: Chip) -> dict[str, Any]:
    """What tells one working graph from another, even under the same solver name."""
    return {
        "topology": chip.name,
        "qubits": len(chip.graph),
        "couplers": chip.graph.number_of_edges(),
        "coupler_digest": _digest(chip.graph.edges),
    }


def _changes(saved: Mapping[str, Any], current: Mapping[str, Any]) -> str:
    changes = differences(saved, current, (name for name in current if name != "coupler_digest"))
    if not changes and saved.get("coupler_digest") != current["coupler_digest"]:
        return "the sizes agree, but the couplers differ"
    return changes


def _digest(pairs: Iterable[Iterable[Hashable]]) -> str:
    lines = sorted(" ".join(sorted(map(str, pair))) for pair in pairs)
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]

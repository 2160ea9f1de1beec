"""The composites that stand between a model and a chip that holds it routed, or in copies."""

import functools
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import dimod
import numpy as np
from dwave.embedding import embed_bqm, unembed_sampleset
from dwave.embedding.chain_breaks import MinimizeEnergy

from ...errors import EmbeddingError
from .chain_strength import Chains, ChainStrength
from .couplings import Copy, Couplings
from .flow_embedding import FlowEmbedding, copies_of, match_couplings

__all__ = [
    "ChainCopiesComposite",
    "RoutedEmbeddingComposite",
    "composite_for",
    "embed_copies",
    "unembed",
]


def composite_for(child: dimod.Sampler, embedding: FlowEmbedding) -> dimod.Sampler:
    """The composite that runs all the copies of an embedding on a structured sampler."""
    from dwave.system import FixedEmbeddingComposite  # loads the cloud client

    if embedding.couplings is not None:
        return RoutedEmbeddingComposite(child, embedding)
    if len(copies_of(embedding)) > 1:
        return ChainCopiesComposite(child, embedding)
    return FixedEmbeddingComposite(child, embedding)


def unembed(
    copies: list[Copy], bqm: dimod.BQM, mend: Any = None
) -> Callable[[dimod.SampleSet], dimod.SampleSet]:
    """The function that reads a model's samples from the qubits', as its composite would."""
    if copies[0].couplings is None:
        return functools.partial(_read_chains, [chains for chains, _ in copies], bqm, mend, True)
    return functools.partial(_read_routed, copies, bqm, match_couplings(copies[0], bqm))


class _CopiesComposite(dimod.ComposedSampler):  # type: ignore[misc]
    """A structured child, and the copies to run on it in one submission."""

    children: list[dimod.Sampler] = None  # type: ignore[assignment]
    parameters: dict[str, Any] = None  # type: ignore[assignment]
    properties: dict[str, Any] = None  # type: ignore[assignment]

    def __init__(self, child_sampler: dimod.Sampler, embedding: FlowEmbedding) -> None:
        self.children, self.embedding = [child_sampler], embedding
        self.embeddings = [copy.chains for copy in copies_of(embedding)]
        self.target_structure = dimod.child_structure_dfs(child_sampler)
        self.parameters = {**child_sampler.parameters, "return_embedding": []}
        self.properties = {"child_properties": child_sampler.properties.copy()}


def _context(chains: Chains, chain_break_method: str, chain_strength: object) -> dict[str, Any]:
    """What Ocean's embedding composites put in ``info["embedding_context"]``."""
    return {
        "embedding": dict(chains),
        "chain_break_method": chain_break_method,
        "embedding_parameters": {},
        "chain_strength": chain_strength,
    }


class RoutedEmbeddingComposite(_CopiesComposite):
    """Run a model on a structured sampler, with the couplings of a routed embedding.

    It is to a routed embedding what ``FixedEmbeddingComposite`` is to chains, and it stacks with
    Ocean's composites in the same way. There is no chain strength to choose.

    Parameters
    ----------
    child_sampler : structured dimod sampler
        Such as ``DWaveSampler()``.
    embedding : FlowEmbedding
        From ``find_flow_embedding(..., method="routed")``. All its copies run side by side.

    Raises
    ------
    EmbeddingError
        If the embedding is not routed, or needs a qubit or a coupler that the sampler lacks.

    Examples
    --------
    >>> G, qpu = nx.complete_graph(4), nzf.SimulatedQPU("zephyr", seed=1)
    >>> embedding = nzf.find_flow_embedding(G, 5, qpu, method="routed", random_seed=1)
    >>> samples = RoutedEmbeddingComposite(qpu, embedding).sample(nzf.flow_bqm(G, 5), num_reads=20)
    >>> print(samples.first.energy)
    0.0
    """

    def __init__(self, child_sampler: dimod.Sampler, embedding: FlowEmbedding) -> None:
        if getattr(embedding, "couplings", None) is None:
            raise EmbeddingError(
                "this embedding has no couplings. Make it with method='routed', or give its "
                "chains to FixedEmbeddingComposite"
            )
        super().__init__(child_sampler, embedding)
        self._copies, self._physical = copies_of(embedding), dimod.BQM(dimod.SPIN)
        for _, couplings in self._copies:
            assert couplings is not None
            self._physical.update(couplings.bqm)
        working = self.target_structure.adjacency
        missing = [f"qubit {q!r}" for q in self._physical.variables if q not in working] or [
            f"coupler {(p, q)!r}" for p, q in self._physical.quadratic if q not in working[p]
        ]
        if missing:
            raise EmbeddingError(f"the embedding needs {missing[0]}, which this sampler lacks")

    def sample(
        self, bqm: dimod.BinaryQuadraticModel, return_embedding: bool = False, **parameters: Any
    ) -> dimod.SampleSet:
        """Submit once, and read each variable from the first qubit of its chain.

        Parameters
        ----------
        bqm : dimod.BinaryQuadraticModel
            The model that the embedding was made for. It may be BINARY or SPIN, scaled, or have
            spins reversed; the chip gets the same couplings in each case.
        return_embedding : bool, default False
            Whether to put the wires in ``info["embedding_context"]``, as chains for
            ``dwave.inspector``. That knows no signs, so the qubits that stand opposite to the
            first qubit of a variable ``x`` are listed as a chain of their own, ``"not x"``.
        **parameters
            For the child. An ``initial_state`` is given on the model's variables.

        Returns
        -------
        dimod.SampleSet
            A sample for each read and each copy. Its ``chain_break_fraction`` is the share of
            variables whose two ports disagree.
        """
        flips = match_couplings(self._copies[0], bqm)
        if (state := parameters.get("initial_state")) is not None:
            parameters["initial_state"] = self._on_qubits(state, flips)
        response = self.child.sample(self._physical.copy(), **parameters)

        def read(physical: dimod.SampleSet) -> dimod.SampleSet:
            samples = _read_routed(self._copies, bqm, flips, physical)
            chains, couplings = self._copies[0]
            if return_embedding and couplings is not None:
                agreeing = _agreeing(chains, couplings)
                context = _context(agreeing, "port", couplings.wire_strength)
                samples.info["embedding_context"] = context
            return samples

        return dimod.SampleSet.from_future(response, read)

    def _on_qubits(
        self, state: Mapping[Hashable, int], flips: Mapping[Hashable, int]
    ) -> dict[Hashable, int]:
        return {
            qubit: (1 if state[variable] > 0 else -1) * flip * couplings.signs[qubit]
            for chains, couplings in self._copies
            if couplings is not None
            for variable, flip in flips.items()
            for qubit in chains[variable]
        }


def _agreeing(chains: Chains, couplings: Couplings) -> Chains:
    """Chains that are whole in every ground state, in which helpers and detours need not be."""
    wires, signs = {wire[0]: wire for wire in couplings.wires}, couplings.signs
    parts: dict[Hashable, tuple[Hashable, ...]] = {}
    for variable, (first, *_) in chains.items():
        for qubit in wires.get(first, [first]):
            name = variable if signs[qubit] == signs[first] else f"not {variable}"
            parts[name] = (*parts.get(name, ()), qubit)
    return parts


def _read_routed(
    copies: list[Copy], bqm: dimod.BQM, flips: Mapping[Hashable, int], physical: dimod.SampleSet
) -> dimod.SampleSet:
    """The rows of the first copy, then those of the second, and so on."""
    parts = [_read_ports(physical, copy, flips) for copy in copies]
    spins, broken = (np.concatenate(column) for column in zip(*parts, strict=True))
    vectors = physical.data_vectors.items()
    return dimod.SampleSet.from_samples_bqm(
        (spins if bqm.vartype is dimod.SPIN else (spins + 1) // 2, list(flips)),
        bqm,
        info=dict(physical.info),
        chain_break_fraction=broken,
        **{name: np.concatenate([v] * len(parts)) for name, v in vectors if name != "energy"},
    )


def _read_ports(
    physical: dimod.SampleSet, copy: Copy, flips: Mapping[Hashable, int]
) -> tuple[Any, Any]:
    """One copy's spins in each row, and the share of its variables whose wire is broken."""
    chains, couplings = copy
    assert couplings is not None

    def spins(qubits: list[Hashable]) -> Any:
        columns = physical.record.sample[:, [physical.variables.index(q) for q in qubits]]
        return columns * np.array([couplings.signs[q] for q in qubits], np.int8)

    tails, heads = (spins([wire[end] for wire in couplings.wires]) for end in (0, -1))
    read = spins([next(iter(chains[v])) for v in flips]) * np.array([*flips.values()], np.int8)
    return read, (tails != heads).sum(axis=1) / max(1, len(flips))


class ChainCopiesComposite(_CopiesComposite):
    """``FixedEmbeddingComposite`` on several copies at once, with a sample for each.

    Ocean's ``ParallelEmbeddingComposite`` neither reports broken chains nor lets one discard them.
    """

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        chain_strength: ChainStrength,
        chain_break_method: Any = None,
        chain_break_fraction: bool = True,
        return_embedding: bool = False,
        embedding_parameters: object = None,
        warnings: object = None,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Take what ``FixedEmbeddingComposite`` takes. There is no search to tune or warn of."""
        if callable(chain_strength):
            chain_strength = chain_strength(bqm.spin, self.embedding)
        physical = embed_copies(
            bqm.spin, self.embeddings, self.target_structure.adjacency, chain_strength
        )
        if (state := parameters.get("initial_state")) is not None:
            parameters["initial_state"] = {
                q: state[v] for chains in self.embeddings for v in state for q in chains[v]
            }
        response = self.child.sample(physical, **parameters)
        samples = _read_chains(
            self.embeddings, bqm, chain_break_method, chain_break_fraction, response
        )
        if return_embedding:
            name = getattr(chain_break_method, "__name__", "majority_vote")
            samples.info["embedding_context"] = _context(self.embedding, name, chain_strength)
        return samples


def embed_copies(
    ising: dimod.BQM, copies: Sequence[Chains], adjacency: Mapping[Hashable, Any], strength: object
) -> dimod.BQM:
    """The problem on the qubits of all the copies."""
    physical = dimod.BQM(dimod.SPIN)
    for chains in filter(None, copies):
        near = {q: adjacency[q] for chain in chains.values() for q in chain}
        physical.update(embed_bqm(ising, dict(chains), near, strength))
    return physical


def _read_chains(
    copies: Sequence[Chains], bqm: dimod.BQM, mend: Any, fractions: bool, physical: dimod.SampleSet
) -> dimod.SampleSet:
    parts = []
    for chains in copies:
        if isinstance(mend, MinimizeEnergy):  # it is bound to the chains of one copy
            mend = MinimizeEnergy(bqm.spin, chains)
        # Given its own class of embedding, Ocean may relabel `physical` in place.
        parts.append(unembed_sampleset(physical, dict(chains), bqm.spin, mend, fractions))
    samples = dimod.concatenate(parts).change_vartype(bqm.vartype)
    samples.info.update(physical.info)
    return samples

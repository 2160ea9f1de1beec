"""Minor embedding with minorminer: start from a layout, then shorten chains patch by patch.

minorminer's time goes into shortest paths across the whole chip, so it is only ever shown a part:
first a window that just holds the model, then small patches. Effort is counted in steps rather
than seconds, so a seed repeats unless the deadline cuts the search short.
"""

import math
import random
from collections.abc import Iterable
from typing import Any, TypeAlias

import minorminer
import numpy as np
import scipy

from ... import fitted
from ...arguments import GRACE_SECONDS, Deadline
from ...encodings.problem import Problem
from ...graphs.indexed import Ints
from ..chip import Chip
from .chain_strength import Chains
from .flow_embedding import failure
from .placement import place_spins

__all__ = ["find_chains"]

#: Chains of qubit numbers, by variable number.
_Numbered: TypeAlias = dict[int, list[int]]
#: The moves of the shortening phase: variables freed, qubits shown, and whether the old chains
#: are a hint. Small patches rebuilt from nothing and large ones nudged escape different optima.
_PATCHES = ((6, 100, False), (10, 120, False), (50, 150, True))
#: A first embedding takes time in the square of the couplers. This much buys about 5 s of them.
_RESTART_BUDGET = 1_600_000
#: The patches tried in each round of shortening, for each variable.
_STEPS_A_VARIABLE = 6


def find_chains(
    problem: Problem, chip: Chip, rng: random.Random, deadline: Deadline, effort: float
) -> Chains:
    """An embedding, for a share `effort` of the usual work. EmbeddingError says why not."""
    variables, couplers = problem.bqm.shape
    if variables > len(chip.graph) or couplers > chip.graph.number_of_edges():
        raise failure(problem, chip, "cannot fit")
    # Chains waste most couplers, and minorminer would overrun any timeout in finding that out.
    if couplers > max(10_000, chip.graph.number_of_edges() / 3):
        raise failure(problem, chip, "is too dense for the search")
    search = _Search(problem, chip, rng, deadline)
    best = search.run(effort) if variables else {}
    if best is None:
        raise failure(problem, chip, "could not be embedded", search.deadline)
    qubits = list(chip.graph)
    return {label: [qubits[q] for q in best[v]] for v, label in enumerate(problem.bqm.variables)}


def _cost(chains: _Numbered) -> float:
    """The number of qubits, with a surcharge on long chains, which break first."""
    return round(sum(float(len(chain) ** 1.2) for chain in chains.values()), 6)


class _Search:
    """The model and the chip as adjacency lists, and the two phases that run on them."""

    def __init__(
        self, problem: Problem, chip: Chip, rng: random.Random, deadline: Deadline
    ) -> None:
        self.problem, self.chip, self.rng, self.deadline = problem, chip, rng, deadline
        variable = problem.bqm.variables.index
        qubit = {label: q for q, label in enumerate(chip.graph)}
        self.source = [[variable(u) for u in problem.bqm.adj[v]] for v in problem.bqm.variables]
        self.target = [sorted(qubit[p] for p in chip.graph[q]) for q in chip.graph]
        # Qubits to set aside: measured on both chips, allowing for the long wires of large graphs.
        variables, couplers = problem.bqm.shape
        self.demand = variables + (0.4 + variables / 4_000) * couplers

    def run(self, effort: float) -> _Numbered | None:
        """Race some first embeddings: shorten the better ones, drop half, and repeat."""
        variables, couplers = self.problem.bqm.shape
        field: list[_Numbered] = []
        # How the gadgets are arranged matters most, and only a restart changes that.
        restarts = min(variables, 1 + _RESTART_BUDGET // (1 + couplers) ** 2)
        for _ in range(math.ceil(effort * restarts)):
            chains = self._construct()
            if chains is None:
                break
            if _cost(chains) == variables:  # one qubit a variable cannot be bettered
                return chains
            field.append(chains)
            lengths = [len(chain) for chain in chains.values()]
            if max(lengths) <= 3 and sum(lengths) <= 1.7 * variables:  # little is left to gain
                field = [chains]
                break
        survivors = math.ceil(len(field) / 4)
        while survivors:
            leaders = sorted(field, key=_cost)[:survivors]
            steps = int(effort * _STEPS_A_VARIABLE * variables) // survivors
            field = [self._shorten(chains, steps) for chains in leaders]
            survivors //= 2
        return min(field, key=_cost, default=None)

    def _construct(self) -> _Numbered | None:
        """A first embedding, in a central window that grows if it proves too tight."""
        positions = self.chip.positions
        variables, couplers = self.problem.bqm.shape
        _, (u, v, _), _ = self.problem.bqm.to_numpy_vectors(sort_labels=False)
        failures = 0
        while self.deadline.remaining and failures < 5:
            centre = positions.mean(axis=0) + np.array([self.rng.uniform(-3, 3) for _ in "xy"])
            nearest = np.argsort(abs(positions - centre).max(axis=1), kind="stable")
            core, near = nearest[: int(self.demand)], nearest[: int(1.2 * self.demand) + 55]
            window = self._connected(near)
            low, size = positions[core].min(axis=0), np.ptp(positions[core], axis=0)
            points = low + size * place_spins(self.problem.sites(), u, v, self.rng, self.deadline)
            distances = scipy.spatial.distance.cdist(points, positions[window], "sqeuclidean")
            seated, seats = scipy.optimize.linear_sum_assignment(distances)
            if chains := self._minorminer(
                range(variables),
                set(window.tolist()),
                initial_chains={
                    v: [q] for v, q in zip(seated.tolist(), window[seats].tolist(), strict=True)
                },
                max_no_improvement=10 + variables // 50,
                chainlength_patience=min(25, 5_000 // (1 + couplers)),  # patches do it cheaper
            ):
                return chains
            failures += len(near) == len(positions)
            self.demand *= 1.05 + 0.5 * min(1, couplers / 2_000)
        return None

    def _connected(self, qubits: Ints) -> Ints:
        """The largest connected part: minorminer refuses a hint that lies outside it."""
        _, parts = scipy.sparse.csgraph.connected_components(self.chip.couplers[qubits][:, qubits])
        largest: Ints = qubits[parts == np.bincount(parts).argmax()]
        return largest

    def _shorten(self, start: _Numbered, steps: int) -> _Numbered:
        """Re-embed one patch after another, accepting a worse result less and less readily."""
        positions = self.chip.positions
        chains = best = start
        for temperature in np.linspace(2.0, 0.0, steps).tolist():
            if not self.deadline.remaining:
                break
            count, size, hinted = self.rng.choice(_PATCHES)
            owner = {q: v for v, chain in chains.items() for q in chain}
            distances = ((positions - positions[self.rng.choice(list(owner))]) ** 2).sum(axis=1)
            patch = np.argsort(distances, kind="stable")[:size].tolist()
            freed = list(dict.fromkeys(owner[q] for q in patch if q in owner))[:count]
            old = {v: chains[v] for v in freed}
            fixed = {u: chains[u] for v in old for u in self.source[v] if u not in old}
            found = self._minorminer(
                old,
                {q for q in patch if q not in owner}.union(*old.values(), *fixed.values()),
                fixed_chains=fixed,
                initial_chains=old if hinted else {},
                max_no_improvement=3,
                chainlength_patience=8 if hinted else 3,
            )
            tolerance = temperature * len(old) / len(chains) * self.rng.expovariate(1)
            if found and _cost(found) <= _cost(old | fixed) + tolerance:
                chains = chains | found
                best = min(chains, best, key=_cost)
        return best

    def _minorminer(self, variables: Iterable[int], qubits: set[int], **options: Any) -> _Numbered:
        """One try at embedding `variables` in `qubits`; empty on failure.

        If too little time is left for a single pass, the search's time is up.
        """
        # A loop keeps a variable or a qubit that has no coupler from being dropped.
        source = [(v, u) for v in variables for u in (v, *self.source[v])]
        target = [
            (q, p) for q in sorted(qubits) for p in (q, *self.target[q]) if q <= p and p in qubits
        ]
        # minorminer looks at the clock only between its passes over the model.
        one_pass = fitted.MINORMINER_PASS_SECONDS * len(source) * len(target)
        overrun = max(0, one_pass - GRACE_SECONDS)
        if overrun > self.deadline.remaining:
            self.deadline = self.deadline.extended(-self.deadline.remaining)
            return {}
        timeout = max(self.deadline.remaining - overrun, 0.01)
        options.update(random_seed=self.rng.getrandbits(32), timeout=timeout)
        try:
            return dict(minorminer.find_embedding(source, target, tries=1, **options))
        except RuntimeError:  # its other way to fail: some variable cannot reach its neighbours
            return {}

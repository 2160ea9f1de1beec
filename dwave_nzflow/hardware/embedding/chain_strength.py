"""Chain strengths, in the Ising units in which Ocean takes them."""

import math
from collections.abc import Callable, Collection, Hashable, Mapping
from typing import TypeAlias

import dimod

from ... import fitted
from ...arguments import check_positive

__all__ = [
    "ChainStrength",
    "Chains",
    "check_chain_strength",
    "flow_chain_strength",
    "safe_chain_strength",
]

Chains: TypeAlias = Mapping[Hashable, Collection[Hashable]]
ChainStrength: TypeAlias = (
    float | Mapping[Hashable, float] | Callable[[dimod.BinaryQuadraticModel, Chains], float]
)


def check_chain_strength(strength: ChainStrength | None) -> ChainStrength:
    """Ours by default. Numbers become Python floats, since Ocean trips over NumPy's."""
    if strength is None:
        return flow_chain_strength
    if isinstance(strength, Mapping):
        return {v: check_positive("chain_strength", value) for v, value in strength.items()}
    return strength if callable(strength) else check_positive("chain_strength", strength)


def flow_chain_strength(bqm: dimod.BinaryQuadraticModel, embedding: Chains | None = None) -> float:
    """The chain strength that measured best on flow models. Use it as ``chain_strength=``.

    It is 0.85·√(mean of ΣJ² over the coupled variables), in Ising units: 0.6 of Ocean's default.
    Stronger chains freeze before the logical problem does, and make auto-scaling shrink its gap.
    It is positive, and the same for BINARY and SPIN.

    Parameters
    ----------
    bqm : dimod.BinaryQuadraticModel
    embedding : mapping, optional
        Not used; Ocean passes it.

    Returns
    -------
    float

    Examples
    --------
    >>> bqm = nzf.flow_bqm(nx.petersen_graph(), 5)
    >>> flow_chain_strength(bqm) == flow_chain_strength(bqm.spin)
    True
    """
    _, (u, v, J), _ = bqm.spin.to_numpy_vectors()
    coupled = max(1, len({*u, *v}))
    return fitted.CHAIN_STRENGTH_FACTOR * math.hypot(*J) * math.sqrt(2 / coupled) or 1.0


def safe_chain_strength(bqm: dimod.BinaryQuadraticModel, embedding: Chains | None = None) -> float:
    """A chain strength at which no ground state has a broken chain. Also a ``chain_strength=``.

    This is a guarantee rather than advice: `flow_chain_strength` finds flows far more often.

    Parameters
    ----------
    bqm : dimod.BinaryQuadraticModel
    embedding : mapping, optional
        If it is given, variables that have a single qubit are left out.

    Returns
    -------
    float

    Notes
    -----
    Let L be a variable's load, ``|h| + Σ|J|``. Cut a broken chain into its up and its down qubits.
    One part carries at most L / 2 of the load, so flipping it costs at most L. That flip mends a
    chain coupler, which gains twice the strength. Any strength above L / 2 thus rules breaks out.

    Examples
    --------
    >>> round(safe_chain_strength(nzf.flow_bqm(nx.petersen_graph(), 5)), 1)
    2.5
    """
    ising = bqm.spin
    chained = (v for v in ising.variables if embedding is None or len(embedding[v]) > 1)
    loads = (abs(ising.linear[v]) + sum(map(abs, ising.adj[v].values())) for v in chained)
    return 1.01 * float(max(loads, default=0)) / 2 or 1.0

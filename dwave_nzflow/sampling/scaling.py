"""How large a model's biases become on the chip, and what we do where the chip does not scale."""

from collections.abc import Mapping, Sequence
from typing import Any

import dimod

from ..hardware.chip import Chip
from ..hardware.embedding.chain_strength import ChainStrength
from ..hardware.embedding.composite import embed_copies
from ..hardware.embedding.couplings import Copy
from ..hardware.ranges import range_ratios, safe_ratios
from ..hardware.traits import Trait
from .stack import Stack

__all__ = ["chip_ratios", "fit_ranges", "largest", "physical_problem", "strength_for"]

#: A scaled bias stays this far inside its range, so that rounding cannot take it outside.
_INSIDE = 1 - 1e-12


def strength_for(
    strength: ChainStrength, ising: dimod.BQM, copies: Sequence[Copy]
) -> float | Mapping[Any, float]:
    """A chain strength as numbers. Without copies, a function is not shown an embedding."""
    if callable(strength):
        return strength(ising, copies[0].chains if copies else None)  # type: ignore[arg-type]
    return strength


def largest(strength: float | Mapping[Any, float]) -> float:
    """The strength of the strongest chain."""
    return max(strength.values(), default=0) if isinstance(strength, Mapping) else strength


def physical_problem(
    ising: dimod.BQM, copies: Sequence[Copy], chip: Chip, strength: object
) -> dimod.BQM:
    """What the composites make of the model, on the qubits of all its copies."""
    chained = [chains for chains, couplings in copies if couplings is None]
    physical = embed_copies(ising, chained, chip.graph.adj, strength)
    for _, couplings in copies:
        if couplings is not None:
            physical.update(couplings.bqm)
    return physical


def chip_ratios(stack: Stack, ising: dimod.BQM, strength: Any) -> dict[str, float]:
    """The problem's ratio to each of the solver's ranges; a bound, if its qubits are unknown."""
    chip, copies = stack.hardware, stack.known_copies
    if copies:
        ising, strength = physical_problem(ising, copies, chip, strength), 0
        if not stack.rewrites_qubits:
            return range_ratios(ising, chip)
    h, (_, _, J), _ = ising.to_numpy_vectors(sort_labels=False)
    return safe_ratios(abs(h).max(initial=0), abs(J).max(initial=largest(strength)), chip)


def fit_ranges(
    stack: Stack, ising: dimod.BQM, arguments: Mapping[str, Any], may_grow: bool
) -> tuple[dimod.BQM, dict[str, Any]]:
    """The model and the arguments to send: scaled to the solver's ranges, unless it scales them."""
    is_scaled = arguments.get("auto_scale", "flux_biases" not in arguments)
    if is_scaled or stack.has(Trait.SETS_SCALE | Trait.UNKNOWN):
        return ising, dict(arguments)
    strength = strength_for(arguments.get("chain_strength", 0), ising, stack.known_copies)
    ratios = chip_ratios(stack, ising, strength)
    worst = max(ratios, key=ratios.__getitem__)
    if stack.is_routed and ratios[worst] > 1 + 1e-9:
        raise ValueError(
            f"with auto-scaling off, these routed couplings exceed {worst}, so they were not sent. "
            "Route for this solver, and put no spin reversal beneath the embedding"
        )
    if stack.is_routed or not ratios[worst] or (ratios[worst] <= 1 and not may_grow):
        return ising, dict(arguments)
    factor, scaled = _INSIDE / ratios[worst], ising.copy()
    scaled.scale(factor)
    if isinstance(strength, Mapping):
        strength = {variable: factor * each for variable, each in strength.items()}
    else:
        strength = factor * strength
    return scaled, {**arguments, **({"chain_strength": strength} if strength else {})}

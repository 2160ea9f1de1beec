"""How large a model's biases become on the chip, and what we do where the chip does not scale."""

from collections.abc import Mapping, Sequence
from typing import Any

import dimod

from ..samplers.traits import Trait
from .chip import Chip
from .embedding.chain_strength import ChainStrength
from .embedding.composite import embed_copies
from .embedding.couplings import Copy
from .ranges import range_ratios, safe_ratios
from .stack import ChipStack

__all__ = [
    "INSIDE_RANGE",
    "fit_ranges",
    "is_auto_scaled",
    "largest",
    "physical_problem",
    "scale_on_chip",
    "strength_for",
]

#: A scaled bias stays this far inside its range, so that rounding cannot take it outside.
INSIDE_RANGE = 1 - 1e-12
#: With any of these the caller has told a ``ScaleComposite`` what to do.
_SCALES = ("scalar", "bias_range", "quadratic_range")


def strength_for(
    strength: ChainStrength, ising: dimod.BQM, copies: Sequence[Copy]
) -> float | Mapping[Any, float]:
    """Return a chain strength as numbers. Without copies, a function is not shown an embedding."""
    if callable(strength):
        return strength(ising, copies[0].chains if copies else None)  # type: ignore[arg-type]
    return strength


def largest(strength: float | Mapping[Any, float]) -> float:
    """Return the strength of the strongest chain."""
    return max(strength.values(), default=0) if isinstance(strength, Mapping) else strength


def physical_problem(
    ising: dimod.BQM, copies: Sequence[Copy], chip: Chip, strength: object
) -> dimod.BQM:
    """Return the problem that the composites make of the model, on the qubits of all its copies."""
    chained = [chains for chains, couplings in copies if couplings is None]
    physical = embed_copies(ising, chained, chip.graph.adj, strength)
    for _, couplings in copies:
        if couplings is not None:
            physical.update(couplings.bqm)
    return physical


def chip_ratios(stack: ChipStack, ising: dimod.BQM, strength: Any) -> dict[str, float]:
    """Return the problem's ratio to each of the solver's ranges, or a bound if it is unembedded."""
    chip, copies = stack.hardware, stack.known_copies
    if copies:
        ising, strength = physical_problem(ising, copies, chip, strength), 0
        if not stack.rewrites_qubits:
            return range_ratios(ising, chip)
    h, (_, _, J), _ = ising.to_numpy_vectors(sort_labels=False)
    return safe_ratios(abs(h).max(initial=0), abs(J).max(initial=largest(strength)), chip)


def fit_ranges(
    stack: ChipStack, ising: dimod.BQM, arguments: Mapping[str, Any], may_grow: bool
) -> tuple[dimod.BQM, dict[str, Any], float]:
    """Scale the model and its chain strength to the solver's ranges, unless the solver will.

    Returns the model, the arguments, and the factor by which the model was multiplied. The factor
    is above 1 only if the model `may_grow`.
    """
    arguments = dict(arguments)
    if is_auto_scaled(arguments) or stack.has(Trait.UNKNOWN):
        return ising, arguments, 1.0
    if stack.has(Trait.NORMALIZES) and not arguments.keys() & _SCALES:
        arguments["scalar"] = 1.0  # by itself it would keep to ±1, and halve the gap
    elif stack.has(Trait.SETS_SCALE):
        return ising, arguments, 1.0
    strength = strength_for(arguments.get("chain_strength", 0), ising, stack.known_copies)
    ratios = chip_ratios(stack, ising, strength)
    worst = max(ratios, key=ratios.__getitem__)
    if stack.is_routed and ratios[worst] > 1 + 1e-9:
        raise ValueError(
            f"with auto-scaling off, these routed couplings exceed {worst}, so they were not sent. "
            "Route for this solver, and put no spin reversal beneath the embedding"
        )
    if stack.is_routed or not ratios[worst] or (ratios[worst] <= 1 and not may_grow):
        return ising, arguments, 1.0
    factor, scaled = INSIDE_RANGE / ratios[worst], ising.copy()
    scaled.scale(factor)
    if isinstance(strength, Mapping):
        strength = {variable: factor * each for variable, each in strength.items()}
    else:
        strength = factor * strength
    return scaled, arguments | ({"chain_strength": strength} if strength else {}), factor


def scale_on_chip(stack: ChipStack, ising: dimod.BQM, arguments: Mapping[str, Any]) -> float:
    """Return what the composites and the solver multiply the problem by, after `fit_ranges`."""
    copies = stack.known_copies
    strength = strength_for(arguments.get("chain_strength", 0), ising, copies)
    if is_auto_scaled(arguments):
        return 1 / (max(chip_ratios(stack, ising, strength).values(), default=0) or 1)
    is_outside = stack.has_above(stack.embedder, Trait.NORMALIZES)
    if not stack.has(Trait.NORMALIZES) or (is_outside and stack.is_routed):
        return 1.0
    if arguments.get("scalar") is not None:
        return abs(float(arguments["scalar"]))
    seen = ising.copy() if is_outside else physical_problem(ising, copies, stack.hardware, strength)
    return float(seen.normalize(arguments.get("bias_range", 1), arguments.get("quadratic_range")))


def is_auto_scaled(arguments: Mapping[str, Any]) -> bool:
    """Return whether the solver will scale the problem. By default, flux biases turn that off."""
    return bool(arguments.get("auto_scale", "flux_biases" not in arguments))

"""The model and the arguments that a QPU is given, once the embedding is known."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import dimod

from ... import fitted
from ...encodings.problem import Problem, as_ising
from ...hardware.embedding.composite_choices import choose_spin_reversals
from ...hardware.rules import is_reverse
from ...hardware.scaling import fit_ranges, scale_on_chip
from ...hardware.stack import ChipStack
from ...hardware.submissions import check_submission, reads_that_fit
from ...hardware.walk import Window, walk_arguments
from ...policy.annealing import default_arguments, leaves_reads_to_us
from ...policy.walk_window import default_window
from ...samplers.traits import Trait

if TYPE_CHECKING:
    from ..run import Run

__all__ = ["Submission", "protocol_name", "qpu_submission"]

#: The reads of a whole call, where we have not planned them.
_DEFAULT_READS = 1_000
#: The arguments that give a value to each of some variables.
_STATES = ("initial_state", "fixed_variables")


class Submission(NamedTuple):
    """The Ising model and the arguments for the sampler, and the window if it is a walk."""

    ising: dimod.BQM
    arguments: dict[str, Any]
    window: Window | None


def qpu_submission(run: Run, stack: ChipStack, is_walk: bool) -> Submission:
    """Scale a run's model, fill in the arguments that it lacks, and check the solver's rules."""
    problem, request, given = run.problem, run.request, run.arguments
    embedding = stack.fixed_embedding if run.embedding is None else run.embedding
    # The embedding's flux biases turn auto-scaling off. We then scale just as it would have, so
    # that they change nothing else. A caller who turns it off and sets penalties keeps that scale.
    keeps_scale = request.model.has_penalties and (
        given.get("auto_scale") is not None or given.get("flux_biases") is not None
    )
    given = _flux_biases(stack, embedding, given) | dict(given)
    # None asks for the solver's own default, which it applies to whatever is left out.
    unset = {name for name, value in given.items() if value is None}
    ising, arguments, factor = fit_ranges(
        stack, as_ising(problem.bqm), _without(given, unset), may_grow=not keeps_scale
    )
    if not ising:  # nothing will be submitted
        return Submission(ising, {"num_reads": 1}, None)

    window = None
    if is_walk:
        window = request.chip.walk_window or _window(problem, stack, ising, arguments, factor)
        length = arguments.pop("annealing_time", fitted.WALK_READ_MICROSECONDS)
        rng = random.Random(request.seed)
        start = {variable: rng.choice((-1, 1)) for variable in ising.variables}
        arguments = walk_arguments(stack.hardware.properties, window, length, start) | arguments
    arguments |= choose_spin_reversals(stack, ising, arguments)
    arguments = _without(_defaults(problem, stack, arguments), unset) | arguments

    for name in _STATES:  # the caller may give bits, and the QPU takes spins
        if isinstance(state := arguments.get(name), Mapping):
            arguments[name] = {v: 1 if value > 0 else -1 for v, value in state.items()}
    state = arguments.get("initial_state")
    if isinstance(state, Mapping) and (missing := [v for v in ising.variables if v not in state]):
        raise ValueError(f"initial_state has no value for the variable {missing[0]!r}")
    check_submission(stack, arguments, stack.qubits_for(ising))
    return Submission(ising, arguments, window)


def protocol_name(stack: ChipStack, arguments: Mapping[str, Any], is_walk: bool) -> str:
    """Return "walk", "reverse" or "forward", for the label of a submission."""
    if is_walk:
        return "walk"
    schedule = arguments.get("anneal_schedule")
    is_reversed = schedule is not None and is_reverse(schedule)
    return "reverse" if is_reversed or stack.has(Trait.REVERSES) else "forward"


def _defaults(problem: Problem, stack: ChipStack, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return our defaults, with as many of the usual reads as fit in one submission."""
    defaults = default_arguments(problem, stack, given)
    if stack.reads_are_anneals and stack.takes("num_reads") and leaves_reads_to_us(stack, given):
        # Composites that submit the model several times share the reads out.
        share = math.ceil(_DEFAULT_READS / stack.repeats(given))
        defaults["num_reads"] = reads_that_fit(stack, given, share)
    return defaults


def _flux_biases(stack: ChipStack, embedding: object, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the embedding's flux biases as an argument, where they apply.

    They do not if the caller has chosen otherwise, or if a composite changes the qubits.
    """
    flux = getattr(embedding, "flux_biases", None)
    if flux is None or "flux_biases" in given or given.get("auto_scale") or stack.rewrites_qubits:
        return {}
    is_solver = stack.takes("flux_biases") and "chip_id" in stack.hardware.properties
    return {"flux_biases": flux.argument_for(stack.hardware.properties) if is_solver else None}


def _window(
    problem: Problem,
    stack: ChipStack,
    ising: dimod.BQM,
    arguments: Mapping[str, Any],
    factor: float,
) -> Window:
    """Return the default window for a model that we have multiplied by `factor`."""
    copies = stack.known_copies
    couplings = copies[0].couplings if copies else None
    gap_on_chip = (couplings or problem).gap * factor * scale_on_chip(stack, ising, arguments)
    qubits = copies[0].num_qubits if copies else len(ising)
    qubits = round(qubits * max(part.share for part in problem.parts()))
    return default_window(ising, qubits, gap_on_chip, stack.hardware)


def _without(arguments: Mapping[str, Any], names: set[str]) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name not in names}

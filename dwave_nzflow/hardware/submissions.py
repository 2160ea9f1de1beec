"""What a QPU can run: the reads that fit in one submission, and the models that it refuses."""

from collections.abc import Mapping
from typing import Any

import dimod

from ..samplers.traits import Trait
from .rules import anneal_length, check_parameters, is_reverse
from .stack import ChipStack
from .timing import access_time, affordable_reads, check_duration

__all__ = ["check_fast_anneal", "check_submission", "reads_that_fit", "total_access_time"]


def reads_that_fit(stack: ChipStack, arguments: Mapping[str, Any], wanted: int) -> int:
    """Return the most reads, up to `wanted`, that fit in one run with all qubits read out."""
    qpu = _qpu(stack)
    runs = _submissions(stack, arguments)
    return min(wanted, *(affordable_reads(qpu.properties, len(qpu.nodelist), **r) for r in runs))


def check_submission(stack: ChipStack, arguments: Mapping[str, Any], qubits: int) -> None:
    """Refuse a run that the solver would refuse, given that it uses at least `qubits`."""
    properties, runs = _qpu(stack).properties, _submissions(stack, arguments)
    for run in runs:
        check_parameters(properties, run)
    check_duration(properties, qubits, **max(runs, key=lambda run: anneal_length(properties, run)))


def total_access_time(stack: ChipStack, arguments: Mapping[str, Any], qubits: int) -> float | None:
    """Return Ocean's estimate in µs for all the submissions, or None without timing data."""
    runs = _submissions(stack, arguments)
    times = [access_time(stack.hardware.properties, qubits, **run) or 0 for run in runs]
    return sum(times) * stack.repeats(arguments) / len(runs) or None


def check_fast_anneal(stack: ChipStack, arguments: Mapping[str, Any], ising: dimod.BQM) -> None:
    """Refuse a fast anneal of a model with linear biases, which D-Wave requires to be zero."""
    if not arguments.get("fast_anneal") or stack.has(Trait.MOVES_BIASES):
        return
    if biased := sum(bias != 0 for bias in ising.linear.values()):
        raise ValueError(
            f"fast_anneal takes no linear biases, and {biased:,} of this model's "
            f"{ising.num_variables:,} spins have one. Wrap the QPU in LinearAncillaComposite, "
            "which turns them into couplers, or leave fast_anneal out"
        )


def _qpu(stack: ChipStack) -> dimod.Sampler:
    assert stack.qpu is not None
    return stack.qpu


def _submissions(stack: ChipStack, arguments: Mapping[str, Any]) -> list[dict[str, Any]]:
    """List the arguments of each different call that the composites make to the QPU."""
    run = dict(arguments)
    if stack.has(Trait.OWN_READS):  # the QPU never sees that num_reads
        run.pop("num_reads", None)
    runs = [run]
    if stack.has(Trait.EACH_SCHEDULE) and len(schedules := run.get("anneal_schedules", ())):
        runs = [{"reinitialize_state": True, **run, "anneal_schedule": each} for each in schedules]
    for run in runs:
        reverse = "anneal_schedule" in run and is_reverse(run["anneal_schedule"])
        if stack.has(Trait.EACH_SCHEDULE | Trait.OWN_READS | Trait.UNKNOWN):
            run.pop("initial_state", None)  # such a composite may bring its own, or the schedule
            run.update({"initial_state": {0: 1}} if reverse else {})
        if "anneal_schedule" in run:
            run["anneal_schedule"] = list(run["anneal_schedule"])  # the estimator takes no array
    return runs

"""What a QPU can run: the reads that fit in one submission, and the models that it refuses."""

import math
from collections.abc import Mapping
from typing import Any

import dimod

from ..arguments import check_integer
from ..errors import TooLargeError
from ..hardware.timing import access_time, affordable_reads, shortest_run
from .stack import Stack
from .traits import Trait

__all__ = ["check_fast_anneal", "check_run", "reads_that_fit"]

#: The arguments, besides the reads, that lengthen a run.
_COSTLY = (
    "annealing_time",
    "anneal_schedule",
    "anneal_schedules",
    "readout_thermalization",
    "programming_thermalization",
)


def reads_that_fit(stack: Stack, arguments: Mapping[str, Any], wanted: int) -> int:
    """The most reads, up to `wanted`, that fit in one run even if all qubits are read out."""
    qpu = _qpu(stack)
    run = _longest_submission(stack, arguments)
    return min(wanted, affordable_reads(qpu.properties, len(qpu.nodelist), **run))


def check_run(stack: Stack, arguments: Mapping[str, Any], qubits: int) -> None:
    """Refuse a run that the solver would refuse, given that it uses at least `qubits`."""
    qpu = _qpu(stack)
    if stack.has(Trait.OWN_READS):  # the QPU never sees that num_reads
        arguments = {name: value for name, value in arguments.items() if name != "num_reads"}
    reads = check_integer("num_reads", arguments.get("num_reads", 1), 1)
    if reads > (most := qpu.properties["num_reads_range"][1]):
        raise TooLargeError(f"num_reads must be at most {most:,} on this solver, not {reads:,}")
    run = _longest_submission(stack, arguments)
    duration = access_time(qpu.properties, qubits, **run) or shortest_run(qpu.properties, **run)
    _, limit = qpu.properties.get("problem_run_duration_range", (0, math.inf))
    if duration > limit:
        fit = reads_that_fit(stack, arguments, reads)
        remedies = [f"num_reads to {fit:,}"] if fit < reads else []
        remedies += [name for name in _COSTLY if name in arguments]
        advice = f"Lower {', or '.join(remedies)}"
        if arguments.get("reduce_intersample_correlation"):
            advice += ", or turn off reduce_intersample_correlation"
        raise TooLargeError(
            f"this run would take {duration / 1e6:.3g} s of QPU time, and the solver allows "
            f"{limit / 1e6:.3g} s, so it was not sent. {advice}"
        )


def check_fast_anneal(stack: Stack, arguments: Mapping[str, Any], ising: dimod.BQM) -> None:
    """Refuse a fast anneal of a model with linear biases, which D-Wave requires to be zero."""
    if not arguments.get("fast_anneal") or stack.has(Trait.MOVES_BIASES):
        return
    if biased := sum(bias != 0 for bias in ising.linear.values()):
        raise ValueError(
            f"fast_anneal takes no linear biases, and {biased:,} of this model's "
            f"{ising.num_variables:,} spins have one. Wrap the QPU in LinearAncillaComposite, "
            "which turns them into couplers, or leave fast_anneal out"
        )


def _qpu(stack: Stack) -> dimod.Sampler:
    assert stack.qpu is not None
    return stack.qpu


def _longest_submission(stack: Stack, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with which the composites make their longest call to the QPU."""
    # A composite may add the initial state, whose values do not bear on the time.
    run = {"initial_state": {0: 1}, **arguments}
    if stack.has(Trait.EACH_SCHEDULE) and "anneal_schedules" in run:
        run["anneal_schedule"] = max(run["anneal_schedules"], key=lambda points: points[-1][0])
        run.setdefault("reinitialize_state", True)
    if "anneal_schedule" in run:
        run["anneal_schedule"] = list(run["anneal_schedule"])  # the estimator takes no array
    return run

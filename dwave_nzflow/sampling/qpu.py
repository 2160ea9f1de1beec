"""What a QPU can run: the reads that fit in one submission, and the models that it refuses."""

from collections.abc import Mapping
from typing import Any

import dimod

from ..hardware.timing import affordable_reads, check_run
from .stack import Stack
from .traits import Trait

__all__ = ["check_fast_anneal", "check_submission", "reads_that_fit"]


def reads_that_fit(stack: Stack, arguments: Mapping[str, Any], wanted: int) -> int:
    """The most reads, up to `wanted`, that fit in one run even if all qubits are read out."""
    qpu = _qpu(stack)
    run = _longest_submission(stack, arguments)
    return min(wanted, affordable_reads(qpu.properties, len(qpu.nodelist), **run))


def check_submission(stack: Stack, arguments: Mapping[str, Any], qubits: int) -> None:
    """Refuse a run that the solver would refuse, given that it uses at least `qubits`."""
    if stack.has(Trait.OWN_READS):  # the QPU never sees that num_reads
        arguments = {name: value for name, value in arguments.items() if name != "num_reads"}
    check_run(_qpu(stack).properties, qubits, **_longest_submission(stack, arguments))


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

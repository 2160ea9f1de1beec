"""The reads and the schedule that a local sampler gets when the caller leaves them out."""

import math
from collections.abc import Mapping
from typing import Any

import dimod

from .. import fitted
from ..encodings.problem import Problem
from ..samplers.stack import Stack
from ..samplers.traits import Trait

__all__ = [
    "acceptance_rule",
    "default_arguments",
    "leaves_reads_to_us",
    "loading_seconds",
    "num_sweeps",
]

_DEFAULT_READS = 100
#: The most spin updates in one read, some five seconds' worth: a read cannot be interrupted.
_LONGEST_READ = 5 * 10**8


def default_arguments(problem: Problem, stack: Stack, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return values for arguments that the stack takes, where they cannot clash with `given`."""
    defaults: dict[str, Any] = {}
    if stack.reads_are_local and leaves_reads_to_us(stack, given):
        defaults["num_reads"] = _DEFAULT_READS
    if stack.reads_are_local and stack.has(Trait.ANNEALS):
        if not given.keys() & {"beta_schedule", "Hp_field", "num_sweeps_per_beta"}:
            fraction = _sweep_fraction(problem) if stack.is_annealer else 1
            defaults["num_sweeps"] = num_sweeps(problem, fraction)
        if stack.keeps_scale and not given.keys() & {"beta_range", "beta_schedule_type"}:
            defaults |= _temperatures(problem)
    if stack.is_annealer:
        defaults |= acceptance_rule(problem, given)
    if stack.has(Trait.FORGETS_COUNTS):
        defaults["answer_mode"] = "raw"  # with a row for each read, there are no counts to forget
    return {name: value for name, value in defaults.items() if stack.takes(name)}


def leaves_reads_to_us(stack: Stack, given: Mapping[str, Any]) -> bool:
    """Return whether no argument sets the number of reads, or a time limit in its place."""
    is_timed = given.get("time_limit") is not None and stack.takes("time_limit")
    return not is_timed and not given.keys() & {"num_reads", "initial_states"}


def acceptance_rule(problem: Problem, given: Mapping[str, Any]) -> dict[str, str]:
    """Return the annealer's acceptance rule: Gibbs if the model has long paths, else its default.

    On a path, Metropolis moves every defect one step in each sweep, so no two ever meet.
    """
    needs_gibbs = problem.has_long_paths and "randomize_order" not in given
    return {"proposal_acceptance_criteria": "Gibbs"} if needs_gibbs else {}


def loading_seconds(bqm: dimod.BQM) -> float:
    """Estimate the least time that a call to the annealer takes, however short its reads."""
    per_variable, per_coupler = fitted.LOAD_SECONDS_PER_VARIABLE, fitted.LOAD_SECONDS_PER_COUPLER
    return float(per_variable * bqm.num_variables + per_coupler * bqm.num_interactions)


def num_sweeps(problem: Problem, factor: float = 1) -> int:
    """Return `factor` times the usual number of sweeps, but no more than the longest read has.

    The usual number grows with the graph, because defects vanish only when their random walks meet.
    """
    longest = _LONGEST_READ / max(1, problem.bqm.num_variables)
    n = _largest_part(problem)
    usual = max(fitted.FEWEST_SWEEPS, n * min(n, fitted.MOST_SWEEPS_PER_VERTEX))
    return max(1, int(min(factor * usual, longest)))


def _largest_part(problem: Problem) -> int:
    """Return the number of vertices in the largest part that must be solved in a single read."""
    return round(problem.order * max(part.share for part in problem.parts()))


def _sweep_fraction(problem: Problem) -> float:
    """Return the share of the usual sweeps that gives the least time to solution."""
    return min(1, max(problem.sweep_fraction, _largest_part(problem) / fitted.FULL_SWEEPS_VERTICES))


def _temperatures(problem: Problem) -> dict[str, Any]:
    """Return a schedule that starts where defects are plentiful, and ends where there are none."""
    if problem.betas is None:
        return {}
    hot, cold = problem.betas
    cold = max(fitted.LEAST_FINAL_BETA, cold + math.log(problem.order or 1))
    return {"beta_range": (hot / problem.gap, cold / problem.gap), "beta_schedule_type": "linear"}

"""Defaults for the arguments that the caller leaves out, wherever we know what they cost."""

import math
from collections.abc import Mapping
from typing import Any

from ..encodings.problem import Problem
from ..hardware.traits import Trait
from .planning import USUAL_READS
from .qpu import reads_that_fit
from .stack import Stack

__all__ = ["acceptance_rule", "default_arguments", "num_sweeps"]

_LOCAL_READS = 100
#: The most spin updates in one read, some five seconds' worth: a read cannot be interrupted.
_LONGEST_READ = 5 * 10**8
#: An anneal ends at this inverse temperature or colder, at a gap of 1.
_LEAST_FINAL_BETA = 6.0
#: On so many vertices every model needs all the usual sweeps.
_LARGE = 800


def default_arguments(problem: Problem, stack: Stack, given: Mapping[str, Any]) -> dict[str, Any]:
    """Values for arguments that the stack takes, where they cannot clash with those `given`."""
    defaults: dict[str, Any] = {}
    timed = given.get("time_limit") is not None and stack.takes("time_limit")
    if not timed and not given.keys() & {"num_reads", "initial_states"}:
        if stack.reads_are_local:
            defaults["num_reads"] = _LOCAL_READS
        elif stack.reads_are_anneals:
            # Composites that submit the model several times share the reads out.
            share = math.ceil(USUAL_READS / stack.repeats(given))
            defaults["num_reads"] = reads_that_fit(stack, given, share)
    if stack.reads_are_local and stack.has(Trait.ANNEALS):
        if not given.keys() & {"beta_schedule", "Hp_field", "num_sweeps_per_beta"}:
            defaults["num_sweeps"] = num_sweeps(problem, _pace(problem) if stack.is_annealer else 1)
        if stack.keeps_scale and not given.keys() & {"beta_range", "beta_schedule_type"}:
            defaults |= _temperatures(problem)
    if stack.is_annealer:
        defaults |= acceptance_rule(problem, given)
    if stack.has(Trait.FORGETS_COUNTS):
        defaults["answer_mode"] = "raw"  # a row for each read leaves no counts to forget
    return {name: value for name, value in defaults.items() if stack.takes(name)}


def acceptance_rule(problem: Problem, given: Mapping[str, Any]) -> dict[str, str]:
    """Metropolis takes every free flip, so in a fixed order a ring's walls march in step."""
    is_stuck = problem.has_rings and "randomize_order" not in given
    return {"proposal_acceptance_criteria": "Gibbs"} if is_stuck else {}


def num_sweeps(problem: Problem, factor: float = 1, share: float = 1) -> int:
    """`factor` times the usual length of an anneal, within a `share` of the longest read.

    Defects vanish when their random walks meet, which takes longer on a larger graph.
    """
    longest = share * _LONGEST_READ / max(1, problem.bqm.num_variables)
    usual = max(1_000, problem.order * min(problem.order, 80))
    return max(1, int(min(factor * usual, longest)))


def _pace(problem: Problem) -> float:
    """The share of the usual length at which tuning finds the least time to solution."""
    return min(1, max(problem.pace, problem.order / _LARGE))


def _temperatures(problem: Problem) -> dict[str, Any]:
    """Start where defects are still plentiful, and end where the whole graph has none."""
    if problem.betas is None:
        return {}
    hot, cold = problem.betas
    cold = max(_LEAST_FINAL_BETA, cold + math.log(problem.order or 1))
    return {"beta_range": (hot / problem.gap, cold / problem.gap), "beta_schedule_type": "linear"}

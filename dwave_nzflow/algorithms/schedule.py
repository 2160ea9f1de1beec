"""Defaults for the arguments that a sampler lists and its caller leaves out."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import dimod

from ..encodings.problem import Problem
from ..hardware.chip import solver_properties

__all__ = ["ANNEALING_BUDGET", "accepts", "batches", "default_arguments"]

#: Seconds for which the local annealer is run in batches, unless the caller sets a time limit.
ANNEALING_BUDGET = 20.0
#: The most spin updates in one read, some five seconds' worth: a read cannot be interrupted.
_LONGEST_READ = 5 * 10**8


def accepts(sampler: dimod.Sampler, name: str) -> bool:
    """Whether the sampler lists this parameter. Some samplers have no list at all."""
    return name in (getattr(sampler, "parameters", None) or {})


def default_arguments(
    problem: Problem, sampler: dimod.Sampler, given: Mapping[str, Any]
) -> dict[str, Any]:
    """Values for the parameters that the sampler lists, where they cannot clash with `given`."""
    defaults: dict[str, Any] = {}
    if "initial_states" not in given:
        defaults["num_reads"] = _num_reads(sampler, given)
    if not given.keys() & {"beta_schedule", "num_sweeps_per_beta"}:
        defaults["num_sweeps"] = _num_sweeps(problem)
    if problem.betas and not given.keys() & {"beta_range", "beta_schedule", "beta_schedule_type"}:
        # Start where defects are still plentiful, and end where the whole graph has none.
        hot, cold = problem.betas
        cold = max(6.0, cold + math.log(problem.order or 1))
        defaults.update(
            beta_range=(hot / problem.gap, cold / problem.gap), beta_schedule_type="linear"
        )
    return {
        name: value
        for name, value in defaults.items()
        if accepts(sampler, name) and name not in given
    }


def batches(problem: Problem, time_limit: float | None) -> Iterator[dict[str, int]]:
    """Reads and sweeps for each batch: short anneals, which often suffice, then longer ones.

    With no time limit, their number grows with the graph, so that a small one is given up early.
    """
    factors = itertools.chain((0.125, 0.25, 0.5), itertools.cycle((1, 2, 4)))
    for factor in itertools.islice(factors, None if time_limit else 100 + 6 * problem.order):
        sweeps = _num_sweeps(problem, factor, min(1, (time_limit or math.inf) / 10))
        yield {"num_reads": max(1, int(4_000 * min(1, factor)) // sweeps), "num_sweeps": sweeps}


def _num_sweeps(problem: Problem, factor: float = 1, share: float = 1) -> int:
    """Defects meet by random walks, which take longer on larger graphs."""
    longest = share * _LONGEST_READ / max(1, problem.bqm.num_variables)
    usual = max(1_000, problem.order * min(problem.order, 80))
    return max(1, int(min(factor * usual, longest)))


def _num_reads(sampler: dimod.Sampler, given: Mapping[str, Any]) -> int:
    """1,000 on a QPU, or as many as safely fit in one run; 100 elsewhere."""
    properties = solver_properties(sampler)
    if "num_reads_range" not in properties:
        return 100
    schedule = given.get("anneal_schedule")
    anneal = schedule[-1][0] if schedule is not None else given.get("annealing_time", 20)
    per_read = anneal + given.get("readout_thermalization", 0) + 400  # µs, with the readout
    _, longest_run = properties.get("problem_run_duration_range", (0, 1e6))
    return int(max(1, min(1_000, properties["num_reads_range"][1], 0.9 * longest_run // per_read)))

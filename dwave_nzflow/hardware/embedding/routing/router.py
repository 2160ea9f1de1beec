"""A routed embedding of a model: its netlist, the search, and the strengths."""

import random

from ....arguments import Deadline
from ....encodings.problem import Problem
from ...chip import Chip
from ..couplings import Copy
from ..flow_embedding import failure
from .netlist import netlist_of
from .search import find_routes
from .strengths import wire_up

__all__ = ["can_route_on", "route"]

#: The share of a chip that spins may fill. The rest is too little for the paths between them.
_FULLEST = 0.8
#: Gadgets with more couplers than this to each spin cannot be routed round each other.
_DENSEST = 9


def can_route_on(chip: Chip) -> bool:
    """Whether the chip is of a family that has seats for cells."""
    return chip.family in ("pegasus", "zephyr")


def route(
    problem: Problem, chip: Chip, rng: random.Random, deadline: Deadline, effort: float
) -> Copy:
    """One copy, for a share `effort` of the usual work. EmbeddingError says what did not fit."""
    if not can_route_on(chip):
        raise ValueError(
            "method='routed' needs a Pegasus or Zephyr graph, as dwave.graphs or a sampler's "
            f"to_networkx_graph() makes it, and this is a {chip.name} graph; use method='chains'"
        )
    variables, couplers = problem.bqm.shape
    if couplers > _DENSEST * variables:
        raise failure(problem, chip, "is too dense for method='routed'")
    if variables > len(chip.graph):
        raise failure(problem, chip, "cannot fit")
    netlist = netlist_of(problem)
    if len(netlist.variables) + 2 * len(netlist.cells) > _FULLEST * len(chip.graph):
        raise failure(problem, chip, "is too large for method='routed'")
    if (routes := find_routes(netlist, chip, rng, deadline, effort)) is None:
        raise failure(problem, chip, "could not be routed", deadline)
    return wire_up(problem, netlist, routes, chip)

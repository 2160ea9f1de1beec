"""Decide many graphs at once, with a bounded effort on each.

What is left UNDECIDED is for `decide.find_flow` and `decide.least_k`. Those start here too, so a
graph gets the same flow or reason alone as in any batch.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from ...arguments import Deadline
from ...compiled import finish
from ...errors import NoFlowError
from ...graphs.adjacency import Ints, integers
from ...graphs.batch import Batch
from ...graphs.flows import are_flows, klein_to_residues, lift
from ...graphs.indexed import Edge, IndexedGraph
from ...graphs.structure import ODD_CYCLE_REASON, bridge_reason, no_flow, odd_degree_reason
from .group import KLEIN
from .settle import (
    BRIDGE,
    FLOW,
    ODD_CYCLE,
    ODD_DEGREE,
    REFUTED,
    STEPS_AN_EDGE,
    UNDECIDED,
    Decisions,
    Workspace,
    settle,
)

__all__ = [
    "FLOW",
    "REFUTED_REASON",
    "SEYMOUR",
    "UNDECIDED",
    "Decisions",
    "as_residues",
    "decide",
    "flow_numbers",
    "refutation",
    "residues",
    "short_seed",
]

#: Every bridgeless graph has a 6-flow (Seymour, 1981).
SEYMOUR = 6
REFUTED_REASON = "an exhaustive search refuted it"


def decide(
    batch: Batch,
    k: int,
    seed: int | None = None,
    flows: bool = False,
    deadline: Deadline | None = None,
) -> Decisions:
    """Whether each graph has a k-flow. The seed picks among the flows.

    Every FLOW has been checked. Its `values` are the residues mod k if `flows` is set, and
    otherwise elements of the solver's own group.
    """
    decisions = _settle(batch, min(k, SEYMOUR), min(k, SEYMOUR), seed, deadline)
    if flows:
        edges = np.flatnonzero(np.repeat(decisions.verdicts == FLOW, np.diff(batch.starts)))
        decisions.values[edges] = residues(batch.union(edges), k, decisions.values[edges], deadline)
    return decisions


def flow_numbers(batch: Batch, deadline: Deadline | None = None) -> Decisions:
    """Each graph's flow number where the verdict is FLOW, and a lower bound where it is UNDECIDED.

    The only other verdict is BRIDGE.
    """
    return _settle(batch, 2, SEYMOUR, None, deadline)


def refutation(
    k: int, verdict: int, culprit: int, nodes: Sequence[Hashable], edges: Sequence[Edge]
) -> NoFlowError:
    """The error for a verdict that is a proof, in the graph's own names."""
    if verdict == BRIDGE:
        return no_flow(k, bridge_reason(edges[culprit]))
    if verdict == ODD_DEGREE:
        return no_flow(k, odd_degree_reason(nodes[culprit]))
    return no_flow(k, {ODD_CYCLE: ODD_CYCLE_REASON, REFUTED: REFUTED_REASON}[verdict])


def residues(graph: IndexedGraph, k: int, values: Ints, deadline: Deadline | None = None) -> Ints:
    """`as_residues`, checked against the definition of a nowhere-zero flow."""
    values = as_residues(graph, k, values, deadline)
    if not are_flows(graph, k, values):
        raise AssertionError("the exact solver's answer failed its check; please report this graph")
    return values


def as_residues(
    graph: IndexedGraph, k: int, values: Ints, deadline: Deadline | None = None
) -> Ints:
    """Turn a flow in the solver's group into a Zₖ-flow, with no more zeros."""
    if k == KLEIN:
        return klein_to_residues(graph, values)
    if k > SEYMOUR:  # an integer 6-flow serves every larger k
        return lift(graph, SEYMOUR, values, deadline) % k
    return values


def short_seed(seed: int | None) -> int:
    """The seed as the hot loops take it."""
    return (seed or 0) % 2**30


def _settle(
    batch: Batch, least: int, most: int, seed: int | None, deadline: Deadline | None
) -> Decisions:
    graphs, edges = len(batch.orders), len(batch.tails)
    decisions = Decisions(*map(integers, (graphs, graphs, graphs, edges)))
    work = Workspace.room(batch.orders.max(initial=0), np.diff(batch.starts).max(initial=0))
    arguments = batch, least, most, short_seed(seed), decisions, work
    finish(settle, *arguments, steps=STEPS_AN_EDGE * edges, poll=(deadline or Deadline()).check)
    return decisions

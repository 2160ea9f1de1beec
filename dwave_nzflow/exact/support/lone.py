"""Flows with one zero, for many graphs at once and with a bounded effort on each.

In a graph with no k-flow, an edge can be the only zero exactly when deleting it, or contracting it,
leaves a k-flow. The resistance is 1 if some edge can, and the graph is critical if every edge can.
"""

import numpy as np

from ...arguments import Deadline, Ratio
from ...errors import NoFlowError
from ...graphs.batch import Batch
from ...graphs.indexed import IndexedGraph, Ints
from ..circular.decide import find_circular_flow
from ..search.batch import decide
from ..search.settle import FLOW, REFUTED, UNDECIDED, Decisions

__all__ = ["decide_critical", "few_zeros", "is_critical"]

#: The most edges of each graph that are tried, in the search for one that can, and one that cannot.
_ROUNDS_FOR_SOME, _ROUNDS_FOR_EVERY = 48, 128
#: Neighbouring edges tend to fare alike, so the rounds go through them in strides of this prime.
_STRIDE = 7_919


def few_zeros(
    batch: Batch, k: int, seed: int | None = None, deadline: Deadline | None = None
) -> Decisions:
    """FLOW for the graphs found to have resistance 0 or 1, with residues that attain it."""
    decisions = decide(batch, k, seed, flows=True, deadline=deadline)
    verdicts, values, sizes = decisions.verdicts, decisions.values, np.diff(batch.starts)
    graphs = np.flatnonzero(verdicts > FLOW)
    verdicts[graphs] = UNDECIDED
    for turn in range(_ROUNDS_FOR_SOME):
        if not len(graphs := graphs[sizes[graphs] > turn]):
            break
        smaller, edges, deleted = _deleting(batch, graphs, turn)
        found = decide(smaller, k, seed, flows=True, deadline=deadline)
        found.values[deleted] = 0
        values[edges] = found.values
        verdicts[graphs[found.verdicts == FLOW]] = FLOW
        graphs = graphs[found.verdicts > FLOW]
    return decisions


def decide_critical(batch: Batch, k: int) -> Decisions:
    """FLOW for the graphs that are critical, and REFUTED for those that are not."""
    decisions = decide(batch, k)
    verdicts, sizes = decisions.verdicts, np.diff(batch.starts)
    graphs = np.flatnonzero(verdicts > FLOW)
    verdicts[verdicts == FLOW] = REFUTED
    for turn in range(_ROUNDS_FOR_EVERY):
        if not len(graphs):
            break
        found = decide(_deleting(batch, graphs, turn)[0], k).verdicts
        verdicts[graphs] = np.where(found > FLOW, REFUTED, found)
        graphs = graphs[(found == FLOW) & (sizes[graphs] > turn + 1)]
    verdicts[graphs] = UNDECIDED
    return decisions


def is_critical(graph: IndexedGraph, k: Ratio, deadline: Deadline) -> bool:
    """Whether one graph is critical, at any effort. Raises FlowNotFoundError at the deadline."""

    def has_flow(tails: Ints, heads: Ints) -> bool:
        try:
            find_circular_flow(IndexedGraph.from_arrays(graph.n, tails, heads), k, deadline)
        except NoFlowError:
            return False
        return True

    ends = np.array([graph.tails, graph.heads])
    return not has_flow(*ends) and all(
        has_flow(*np.where(ends == head, tail, ends)) for tail, head in graph.pairs
    )


def _deleting(batch: Batch, graphs: Ints, turn: int) -> tuple[Batch, Ints, Ints]:
    """These graphs, each with one edge made a loop; where their edges were; and those loops."""
    sizes = batch.starts[graphs + 1] - batch.starts[graphs]
    starts = np.append(0, np.cumsum(sizes))
    edges = np.arange(starts[-1]) + np.repeat(batch.starts[graphs] - starts[:-1], sizes)
    tails, heads = batch.tails[edges], batch.heads[edges]
    deleted = starts[:-1] + turn * _STRIDE % sizes
    heads[deleted] = tails[deleted]
    return Batch(batch.orders[graphs], starts, tails, heads), edges, deleted

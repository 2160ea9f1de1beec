"""The hot loop that decides a batch of graphs, by theory and a bounded amount of search."""

from typing import NamedTuple

from ..compiled import hot
from ..graphs.adjacency import (
    Adjacency,
    Forest,
    Ints,
    fill_adjacency,
    grow_forest,
    integers,
    label_sides,
    orient_subgraph,
)
from ..graphs.batch import Batch
from .backtracking import TOO_WIDE, Backtracking, backtrack, plan, plan_with_care, read_flow, tried
from .group import KLEIN, fill_excess
from .repair import Repair, repair, scatter

__all__ = [
    "BRIDGE",
    "FLOW",
    "ODD_CYCLE",
    "ODD_DEGREE",
    "REFUTED",
    "STEPS_AN_EDGE",
    "UNDECIDED",
    "Decisions",
    "Workspace",
    "settle",
]

#: The verdicts. Those from BRIDGE on are proofs that there is no flow.
UNDECIDED, FLOW, BRIDGE, ODD_DEGREE, ODD_CYCLE, REFUTED = range(6)
#: The budget ran out before the graph had all the search that is due to it.
_INTERRUPTED = -1

#: About what theory, planning and the check of a flow cost.
STEPS_AN_EDGE = 30
#: Graphs with more vertices or edges than this get theory alone.
_SMALL = 500
#: The effort of the three searches. The last costs about as much as starting a SAT solver.
_FIRST_STATES = 2**13
_REPAIRS_AN_EDGE = 50
_LAST_STATES = 2**21
_MEMO_BITS = 14


class Decisions(NamedTuple):
    """What is known of each graph in a batch."""

    verdicts: Ints
    numbers: Ints  #: the k that the verdict is about
    culprits: Ints  #: the edge that is a BRIDGE, or the vertex of ODD_DEGREE
    values: Ints  #: an entry for each edge of the batch, which means something only in a FLOW


class Workspace(NamedTuple):
    """Arrays that serve each graph of a batch in turn."""

    adjacency: Adjacency
    forest: Forest
    backtracking: Backtracking
    repair: Repair
    labels: Ints
    queue: Ints
    progress: Ints  #: the next graph, and the steps taken in this call

    @classmethod
    def room(cls, n: int, m: int) -> "Workspace":
        """Room for graphs with up to n vertices and m edges."""
        small = min(n, _SMALL), min(m, _SMALL)
        searches = Backtracking.room(*small, _MEMO_BITS), Repair.room(*small)
        return cls(Adjacency.room(n, m), Forest.room(n), *searches, *map(integers, (n, n, 2)))


@hot
def settle(
    batch: Batch,
    least: int,
    most: int,
    seed: int,
    decisions: Decisions,
    work: Workspace,
    budget: int,
) -> bool:
    """Try each k from `least` to `most` on each graph, and go on to the next k after a proof.

    The flows are in the group of `exact.group`, and have been checked. What a graph gets depends
    on it and the seed alone: neither on the budget, nor on the rest of the batch.
    """
    progress = work.progress
    progress[1] = 0
    while progress[0] < len(batch.orders) and progress[1] < budget:
        index = progress[0]
        n, begin, end = batch.orders[index], batch.starts[index], batch.starts[index + 1]
        tails, heads = batch.tails[begin:end], batch.heads[begin:end]
        values = decisions.values[begin:end]
        fill_adjacency(work.adjacency, n, tails, heads)
        odd = _odd_vertex(work.adjacency, n)
        is_small, culprit = max(n, end - begin) <= _SMALL, odd
        for k in range(least, most + 1):
            verdict = _apply_theory(work, k, n, tails, heads, values, odd)
            is_open = verdict == UNDECIDED
            if is_open and is_small and plan(work.backtracking, work.adjacency, n, seed) < TOO_WIDE:
                verdict = _backtrack(work, k, values, _FIRST_STATES)
            # Most graphs have a flow by now, and are spared the look for a bridge.
            if verdict != FLOW and (is_open or k == most):
                bridge = grow_forest(work.adjacency, n, work.forest)
                if bridge >= 0:
                    verdict, culprit = BRIDGE, bridge
            if verdict == UNDECIDED and is_small:
                verdict = _persist(work, k, n, tails, heads, values, seed, budget)
            if verdict <= BRIDGE:
                break
        if verdict == _INTERRUPTED:
            return False
        if verdict == FLOW and not _is_flow(k, n, tails, heads, values, work.labels):
            raise AssertionError("the exact solver's flow failed its check; please report this")
        decisions.verdicts[index], decisions.numbers[index] = verdict, k
        decisions.culprits[index] = culprit
        progress[0] += 1
        progress[1] += STEPS_AN_EDGE * (end - begin) + n
    return bool(progress[0] == len(batch.orders))


@hot
def _odd_vertex(adjacency: Adjacency, n: int) -> int:
    """The first vertex of odd degree, or −1."""
    for vertex in range(n):
        if adjacency.first[vertex + 1] & 1:
            return vertex
    return -1


@hot
def _apply_theory(
    work: Workspace, k: int, n: int, tails: Ints, heads: Ints, values: Ints, odd: int
) -> int:
    """Decide Eulerian graphs, k = 2, and cubic graphs at k = 3. Loops get the value 1."""
    if odd < 0 and k != KLEIN:
        for edge in range(len(values)):
            values[edge] = 2
        orient_subgraph(work.adjacency, n, heads, values, work.queue)
        for edge in range(len(values)):
            values[edge] += k * (values[edge] < 0)
        return FLOW
    if k == 2:
        return ODD_DEGREE
    if k == 3 and not label_sides(work.adjacency, n, k, work.labels, work.queue):
        return ODD_CYCLE
    for edge in range(len(values)):
        values[edge] = 1
    if k != 3:
        return FLOW if odd < 0 else UNDECIDED
    for edge in range(len(values)):
        if tails[edge] != heads[edge]:
            if not work.labels[tails[edge]] or not work.labels[heads[edge]]:
                return UNDECIDED
            values[edge] += work.labels[tails[edge]] < 0
    return FLOW


@hot
def _backtrack(work: Workspace, k: int, values: Ints, states: int) -> int:
    before = tried(work.backtracking)
    outcome = backtrack(work.backtracking, k, states)
    work.progress[1] += tried(work.backtracking) - before
    if outcome > 0:
        read_flow(work.backtracking, k, values)
    return FLOW if outcome > 0 else REFUTED if outcome else UNDECIDED


@hot
def _persist(
    work: Workspace,
    k: int,
    n: int,
    tails: Ints,
    heads: Ints,
    values: Ints,
    seed: int,
    budget: int,
) -> int:
    """Try the local search, and then a longer backtracking search on a better plan."""
    steps = _REPAIRS_AN_EDGE * len(values)
    work.progress[1] += steps
    scatter(work.repair, k, n, tails, heads, values, seed)
    if repair(work.repair, work.adjacency, k, n, values, steps):
        return FLOW
    if not plan_with_care(work.backtracking, work.adjacency, n):
        return UNDECIDED
    verdict = _backtrack(work, k, values, min(budget, _LAST_STATES))
    return _INTERRUPTED if verdict == UNDECIDED and budget < _LAST_STATES else verdict


@hot
def _is_flow(k: int, n: int, tails: Ints, heads: Ints, values: Ints, excess: Ints) -> bool:
    fill_excess(k, n, tails, heads, values, excess)
    faults = 0
    for value in values:
        faults |= (value <= 0) | (value >= k)
    for vertex in range(n):
        faults |= excess[vertex]
    return faults == 0

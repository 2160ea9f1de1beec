"""The hot loop that decides a batch of graphs, by theory and a bounded amount of search."""

from typing import NamedTuple

from ...compiled import hot
from ...graphs.adjacency import (
    Adjacency,
    Forest,
    Ints,
    fill_adjacency,
    grow_forest,
    integers,
    label_sides,
    orient_subgraph,
)
from ...graphs.batch import Batch
from .backtracking import PLANS, Backtracking, backtrack, plan, read_flow, tried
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

#: About what theory, planning and the check of a flow cost.
STEPS_AN_EDGE = 30
#: Graphs with more vertices or edges than this get theory alone.
_SMALL = 500
#: The effort of the searches: backtracking, the local search, and backtracking on a better plan.
#: The last is about as much as it takes to start a SAT solver.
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
    progress: Ints  #: the number of graphs done

    @classmethod
    def room(cls, n: int, m: int) -> "Workspace":
        """Room for graphs with up to n vertices and m edges."""
        small = min(n, _SMALL), min(m, _SMALL)
        searches = Backtracking.room(*small, _MEMO_BITS), Repair.room(*small)
        return cls(Adjacency.room(n, m), Forest.room(n), *searches, *map(integers, (n, n, 1)))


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

    The flows are in the group of `group.py`, and have been checked. What a graph gets depends
    on it and the seed alone: neither on the budget, nor on the rest of the batch.
    """
    adjacency, forest, backtracking, local, labels, queue, progress = work
    spent = 0
    while progress[0] < len(batch.orders) and spent < budget:
        index = progress[0]
        n, begin, end = batch.orders[index], batch.starts[index], batch.starts[index + 1]
        tails, heads = batch.tails[begin:end], batch.heads[begin:end]
        values, m = decisions.values[begin:end], end - begin
        fill_adjacency(adjacency, n, tails, heads)
        culprit = odd = _odd_vertex(adjacency, n)
        for k in range(least, most + 1):
            verdict = _apply_theory(adjacency, k, n, odd, tails, heads, values, labels, queue)
            is_open, is_small = verdict == UNDECIDED, max(n, m) <= _SMALL
            if is_open and is_small:
                verdict = _search(backtracking, adjacency, k, n, values, seed, 1, _FIRST_STATES)
                spent += tried(backtracking)
            # Most graphs have a flow by now, and are spared the look for a bridge.
            if verdict != FLOW and (is_open or k == most):
                bridge = grow_forest(adjacency, n, forest)
                if bridge >= 0:
                    verdict, culprit = BRIDGE, bridge
            if verdict == UNDECIDED and is_small:
                spent += _REPAIRS_AN_EDGE * m
                scatter(local, k, n, tails, heads, values, seed)
                if repair(local, adjacency, k, n, values, _REPAIRS_AN_EDGE * m):
                    verdict = FLOW
                    break
                states = min(budget, _LAST_STATES)
                verdict = _search(backtracking, adjacency, k, n, values, seed, PLANS, states)
                spent += tried(backtracking)
                if verdict == UNDECIDED and states <= tried(backtracking) and states < _LAST_STATES:
                    return False  # the graph starts again when the budget has grown
            if verdict <= BRIDGE:
                break
        if verdict == FLOW and not _is_flow(k, n, tails, heads, values, labels):
            raise AssertionError("the exact solver's flow failed its check; please report this")
        decisions.verdicts[index], decisions.numbers[index] = verdict, k
        decisions.culprits[index] = culprit
        progress[0] += 1
        spent += STEPS_AN_EDGE * m + n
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
    adjacency: Adjacency,
    k: int,
    n: int,
    odd: int,
    tails: Ints,
    heads: Ints,
    values: Ints,
    sides: Ints,
    queue: Ints,
) -> int:
    """Decide Eulerian graphs, k = 2, and cubic graphs at k = 3. Loops get the value 1."""
    if odd < 0 and k != KLEIN:
        for edge in range(len(values)):
            values[edge] = 2
        orient_subgraph(adjacency, n, heads, values, queue)
        for edge in range(len(values)):
            values[edge] += k * (values[edge] < 0)
        return FLOW
    if k == 2:
        return ODD_DEGREE
    if k == 3 and not label_sides(adjacency, n, k, sides, queue):
        return ODD_CYCLE
    for edge in range(len(values)):
        values[edge] = 1
    if k != 3:
        return FLOW if odd < 0 else UNDECIDED
    for edge in range(len(values)):
        if tails[edge] != heads[edge]:
            if not sides[tails[edge]] or not sides[heads[edge]]:
                return UNDECIDED
            values[edge] += sides[tails[edge]] < 0
    return FLOW


@hot
def _search(
    search: Backtracking,
    adjacency: Adjacency,
    k: int,
    n: int,
    values: Ints,
    seed: int,
    plans: int,
    states: int,
) -> int:
    """Backtrack through at most about `states` states, on the best of some plans."""
    outcome = backtrack(search, k, states) if plan(search, adjacency, n, seed, plans) else 0
    if outcome > 0:
        read_flow(search, k, values)
    return FLOW if outcome > 0 else REFUTED if outcome else UNDECIDED


@hot
def _is_flow(k: int, n: int, tails: Ints, heads: Ints, values: Ints, excess: Ints) -> bool:
    fill_excess(k, n, tails, heads, values, excess)
    faults = 0
    for value in values:
        faults |= (value <= 0) | (value >= k)
    for vertex in range(n):
        faults |= excess[vertex]
    return faults == 0

"""Write the formula and its refutation: find the core, add up its clusters, and refute that."""

import contextlib
import functools
import itertools
import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...arguments import Deadline, Ratio
from ...errors import FlowExistsError, FlowNotFoundError, NoFlowError
from ...graphs.flows import flow_dict
from ...graphs.indexed import IndexedGraph, Ints
from ...graphs.structure import banded_order
from ...storage import replacing
from ..child import Call, hosted
from ..circular.decide import find_circular_flow
from ..search.slices import edge_order
from .core import FREE, find_core
from .equations import Adder, Equation
from .formula import Formula, Sum, Term
from .solver import LoggingSolver
from .states import DeadStates
from .text import Speller

__all__ = ["NoFlowProof", "proof_paths", "prove"]

#: In the first round, the dead states may take this many lines for each edge. Flower snarks take
#: about 100. At 5,000 a solver's proof is usually several times shorter.
_FIRST_LINES = 500
#: Above this many clauses the solver is slow to let go, and so gets a process of its own.
_MOST_CLAUSES_IN_PROCESS = 30_000


@dataclass(frozen=True)
class NoFlowProof:
    """What `prove_no_flow` wrote.

    Attributes
    ----------
    cnf, drat : pathlib.Path
        The formula, and its refutation.
    reason : str
        What `NoFlowError` says of the graph.
    method : str
        "dead states" or "SAT solver".
    """

    cnf: Path
    drat: Path
    reason: str
    method: str


def proof_paths(stem: str | os.PathLike[str]) -> tuple[Path, Path]:
    """The files of the formula and of its refutation."""
    return Path(f"{os.fspath(stem)}.cnf"), Path(f"{os.fspath(stem)}.drat")


def prove(
    graph: IndexedGraph, k: Ratio, stem: str | os.PathLike[str], deadline: Deadline
) -> NoFlowProof:
    """Write both files, or neither. Raises FlowExistsError, or TimeoutError at the deadline."""
    formula, (cnf, drat) = Formula(graph, k), proof_paths(stem)
    try:
        reason = _reason(graph, k, deadline)
        clusters = find_core(graph, k, deadline)
        with replacing(cnf, drat) as (cnf_file, drat_file):

            def write(lines: bytes) -> None:
                deadline.check()
                drat_file.write(lines)

            for lines in formula.dimacs():
                deadline.check()
                cnf_file.write(lines)
            method = _refute(formula, clusters, write, deadline)
    except (FlowNotFoundError, TimeoutError):
        raise TimeoutError(
            f"the time limit of {deadline.seconds:g} s ran out before there was a proof, and "
            "nothing was written; raise time_limit"
        ) from None
    return NoFlowProof(cnf, drat, reason, method)


def _reason(graph: IndexedGraph, k: Ratio, deadline: Deadline) -> str:
    try:
        values = find_circular_flow(graph, k, deadline)
    except NoFlowError as error:
        return str(error)
    raise FlowExistsError(
        f"the graph has a nowhere-zero {k}-flow, so no proof was written", flow_dict(graph, values)
    )


def _refute(
    formula: Formula, clusters: Ints, write: Callable[[bytes], None], deadline: Deadline
) -> str:
    """Give the dead states a turn, and then the solver, and then each four times as long a one."""
    order, is_narrow = _edges_between(formula.graph, clusters)
    ranks = {edge: rank - len(order) for rank, edge in enumerate(order)}
    adder = Adder(write, lambda term: ranks.get(term.number, term.number), len(formula.terms))
    equations = list(map(adder.total, _sums_by_cluster(formula, clusters)))
    edges = [formula.terms[edge] for edge in order]
    spell = Speller(formula.k.numerator * adder.num_terms)
    states = DeadStates([terms for each in equations for terms in each.sums()], edges, deadline)
    with contextlib.ExitStack() as stack:
        solver = None
        for effort in (4**i for i in itertools.count()):
            if is_narrow and states.run(effort * _FIRST_LINES * len(edges)):
                for lines in states.proof(spell):
                    write(lines)
                return "dead states"
            solver = solver or stack.enter_context(_solver(edges, equations, deadline))
            if any(solver("refute") for _ in range(effort)):
                while len(codes := solver("read")):
                    write(spell(codes))
                break
    write(b"0\n")
    return "SAT solver"


def _edges_between(graph: IndexedGraph, clusters: Ints) -> tuple[list[int], bool]:
    """The edges between clusters, and whether they are in an order that keeps a search narrow."""
    ends = clusters[np.array([graph.tails, graph.heads])]
    edges = np.flatnonzero(ends[0] != ends[1])
    ends = np.where(ends[:, edges] == FREE, graph.n + edges, ends[:, edges])  # each to a leaf
    order = edge_order(IndexedGraph.from_pairs(ends.T.tolist()))
    return (edges if order is None else edges[order]).tolist(), order is not None


def _sums_by_cluster(formula: Formula, clusters: Ints) -> Iterator[list[Sum]]:
    """The sums of each constrained cluster, with neighbours close together."""
    sums: dict[int, list[Sum]] = defaultdict(list)
    for vertex in banded_order(formula.graph):
        sums[int(clusters[vertex])] += formula.sums[vertex]
    return (each for cluster, each in sums.items() if each and cluster != FREE)


def _solver(
    edges: list[Term], equations: list[Equation], deadline: Deadline
) -> contextlib.AbstractContextManager[Call]:
    clauses = [clause for edge in edges for clause in edge.clauses()]
    clauses += (clause for equation in equations for clause in equation.clauses)
    make = functools.partial(LoggingSolver, clauses)
    return hosted(make, deadline, apart=len(clauses) > _MOST_CLAUSES_IN_PROCESS)

"""The commands that write a graph's CNF: prove, and model --export NAME.cnf."""

import dataclasses
from collections.abc import Iterator
from typing import ClassVar

import networkx as nx

from ..arguments import Deadline, Ratio
from ..errors import FlowExistsError
from ..exact.proofs.formula import Formula
from ..exact.proofs.prove import prove
from ..graphs.indexed import index_graph
from .inputs import Item, Single, singles
from .records import Record, Report, examine, listed

__all__ = ["Cnf", "proof_report"]


@dataclasses.dataclass(frozen=True)
class Cnf:
    """A task that gives the formula to export, and its size."""

    k: Ratio

    paid_solver: ClassVar[None] = None

    def __call__(self, item: Item) -> Iterator[Report]:
        return (examine(single, self.k, self._answer).report() for single in singles(item))

    def _answer(self, G: nx.Graph) -> Record:
        formula = Formula(index_graph(G), self.k)
        size = {"variables": formula.num_variables, "clauses": formula.num_clauses}
        return {"encoding": "cnf", **size, "export": b"".join(formula.dimacs())}


def proof_report(single: Single, k: Ratio, stem: str, time_limit: float | None) -> Report:
    """Write one graph's proof. That streams to the user's disk, so it is no task for a worker."""

    def answer(G: nx.Graph) -> Record:
        try:
            proof = prove(index_graph(G), k, stem, Deadline(time_limit))
        except FlowExistsError as error:
            flow = error.flow or {}
            return {"status": "found", "reason": str(error), "flow": listed(flow, flow.values())}
        files = {"cnf": str(proof.cnf), "drat": str(proof.drat)}
        return {"status": "impossible", "reason": proof.reason, "method": proof.method, **files}

    return examine(single, k, answer).report()

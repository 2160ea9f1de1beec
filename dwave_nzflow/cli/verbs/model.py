"""the size of the QUBO"""

import dataclasses

import networkx as nx

from ...arguments import Ratio
from ...catalogue.records import Record
from ...catalogue.tasks import Task
from ...exact.proofs.formula import Formula
from ...graphs.indexed import index_graph
from ..call import Call, exit_code
from ..flags import MODEL, RECORDS, K, flag
from ..printing import TableStyle

_SAVE = "save the model for dimod.BQM.from_file; as NAME.cnf, the formula of 'prove' instead"
FLAGS = [K, *MODEL, flag("--export FILE", _SAVE), *RECORDS]
_COLUMNS = ["k", "encoding", "variables", "couplers", "max_coefficient", "dynamic_range", "gap"]


def run(call: Call) -> int:
    if not call.options.get("export", "").lower().endswith(".cnf"):
        return exit_code(call.record(call.task(Model), TableStyle(_COLUMNS)))
    if unused := sorted(call.options.keys() - {"k", "export"}):
        name = unused[0].replace("_", "-")
        raise ValueError(f"--{name} describes a QUBO, and a .cnf file holds none")
    return exit_code(call.record(call.task(Cnf), TableStyle(["k", "variables", "clauses"])))


class Model(Task):
    k: Ratio

    def answer(self, G: nx.Graph) -> Record:
        from ...algorithms.qubo import flow_model  # which loads Ocean

        model = flow_model(G, self.k, **self.choices)
        record = {"encoding": model.encoding, **dataclasses.asdict(model.stats())}
        if self.export:
            with model.bqm.to_file() as file:
                record["export"] = file.read()
        return record


class Cnf(Task):
    k: Ratio

    def answer(self, G: nx.Graph) -> Record:
        formula = Formula(index_graph(G), self.k)
        size = {"variables": formula.num_variables, "clauses": formula.num_clauses}
        return {"encoding": "cnf", **size, "export": b"".join(formula.dimacs())}

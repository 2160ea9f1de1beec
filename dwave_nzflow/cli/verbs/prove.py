"""write a DIMACS formula and a DRAT proof that there is no k-flow"""

import itertools
import os
from collections.abc import Iterable, Iterator
from functools import partial

import networkx as nx

from ...arguments import Deadline, Ratio
from ...catalogue.inputs import Single
from ...catalogue.records import Record, Report, examine, listed
from ...catalogue.tasks import Task
from ...errors import FlowExistsError
from ...exact.proofs.prove import proof_paths, prove
from ...graphs.indexed import index_graph
from ..call import Call, exit_code
from ..flags import FORCE, INPUT, JSON, TIME_LIMIT, K, flag
from ..printing import TableStyle

_FILES = "write STEM.cnf and STEM.drat; for several graphs, STEM-0.cnf and so on"
_STEM = flag("-o --output STEM", _FILES, dest="stem", required=True)
FLAGS = [K, TIME_LIMIT, _STEM, FORCE, JSON, INPUT]


def run(call: Call) -> int:
    """Here a proof succeeds, and a flow fails."""
    stem = call.options.pop("stem").removesuffix(".cnf").removesuffix(".drat")
    if not os.path.basename(stem):
        raise ValueError(f"--output needs the stem of a file's name, such as {stem}proof")
    names = [stem] if call.inputs.holds_one() else (f"{stem}-{i}" for i in itertools.count())
    style = TableStyle(["k"], "cnf", lambda cnf: f"no flow: wrote {cnf} and {cnf[:-4]}.drat")
    tally = call.record(call.task(Prove, stems=_free(call, names)), style)
    tally["impossible"] = tally["found"]
    return exit_code(tally)


def _free(call: Call, stems: Iterable[str]) -> Iterator[str]:
    for stem in stems:
        for path in proof_paths(stem):
            call.check_free(str(path))
        yield stem


class Prove(Task):
    """A proof streams to the user's disk, so this is no task for a worker."""

    k: Ratio

    def report(self, single: Single) -> Report:
        return examine(single, self.k, partial(self._write, next(self.choices["stems"]))).report()

    def _write(self, stem: str, G: nx.Graph) -> Record:
        try:
            proof = prove(index_graph(G), self.k, stem, Deadline(self.time_limit))
        except FlowExistsError as error:
            flow = error.flow or {}
            return {"status": "found", "reason": str(error), "flow": listed(flow, flow.values())}
        files = {"cnf": str(proof.cnf), "drat": str(proof.drat)}
        return {"status": "impossible", "reason": proof.reason, "method": proof.method, **files}

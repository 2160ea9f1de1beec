"""count the k-flows, or without -k give the flow polynomial"""

from ...arguments import Deadline
from ...catalogue.records import Record
from ...catalogue.tasks import Exact
from ...exact.counting.count import Counter
from ...exact.counting.planning import MAX_MEMORY, MAX_WORK, Limits
from ...exact.counting.polynomial import FlowPolynomial
from ...graphs.indexed import IndexedGraph
from ..call import Call, exit_code
from ..flags import RECORDS, TIME_LIMIT, flag, positive, whole_k
from ..printing import TableStyle

FLAGS = [
    flag("-k K", "the modulus", whole_k),
    flag("--max-memory BYTES", "for each worker; default: 3e9", positive),
    flag("--max-work UNITS", "refuse more; a core does 1e9 a second; default: 1e13", positive),
    TIME_LIMIT,
    *RECORDS,
]
_COUNT = TableStyle(["k"], "count", "{} flows".format)
_POLYNOMIAL = TableStyle(["k"], "coefficients", lambda each: str(FlowPolynomial(tuple(each))))


def run(call: Call) -> int:
    return exit_code(call.record(call.task(Count), _COUNT if "k" in call.options else _POLYNOMIAL))


class Count(Exact):
    k: int | None
    divides_one_graph = True

    def solve(self, graph: IndexedGraph, deadline: Deadline) -> Record:
        memory, work = self.choices.get("max_memory"), self.choices.get("max_work")
        counter = Counter(Limits(memory or MAX_MEMORY, work or MAX_WORK), deadline, self.workers)
        if self.k is None:
            return {"coefficients": counter.polynomial(graph).coefficients}
        return {"count": counter.count(graph, self.k)}

"""set the flow encodings beside colouring QUBOs"""

from ...catalogue.records import Record
from ...table import COMPARISON_DETAILS, Table
from ..call import Call, exit_code
from ..flags import RECORDS, TIMEOUT, TOPOLOGIES, either, flag, group, positive, sampler, whole_k
from ..printing import TableStyle

FLAGS = [
    flag("-k K", "the modulus; default: 5", whole_k, default=5),
    group(
        "each of these may be repeated",
        flag("--encoding NAME", "of the flow; default: all", dest="encodings", action="append"),
        flag(
            "--coloring NAME",
            "vertex_color_qubo, one_hot or domain_wall; default: all, but for 'compare' on a chip "
            "or at D-Wave only the first",
            dest="colorings",
            action="append",
        ),
        flag("--target", "count qubits on it", dest="targets", action="append", choices=TOPOLOGIES),
    ),
    either(
        flag("--no-tune", "use default schedules", dest="tune", action="store_false"),
        flag("--tuning-time SECONDS", "for each model; default: 3", positive),
    ),
    TIMEOUT,
    *sampler(),
    *RECORDS,
]


def run(call: Call) -> int:
    from ...experiments.study_run import Compare  # which loads Ocean

    return exit_code(call.record(call.task(Compare), TableStyle(["k"], below=_rows)))


def _rows(record: Record) -> str:
    return str(Table(record.get("rows", ()), record.get("note", ""), COMPARISON_DETAILS))

"""find flux biases that cancel a chip's bias, and save them with the embedding"""

import dataclasses

import networkx as nx

from ... import runs
from ...arguments import Ratio
from ...catalogue.records import Record
from ...catalogue.sampled import Sampled, cut_off
from ...graphs.indexed import index_graph
from ..call import Call, exit_code
from ..flags import CHIP, MODEL, RECORDS, K, flag
from ..printing import TableStyle

FLAGS = [
    K,
    *MODEL,
    flag("--sampler", "'qpu' spends your Leap time", choices=["simulated", "qpu"], required=True),
    flag("--embedding FILE", "default: the one of 'find'"),
    flag("--export FILE", "save it here, for 'find --embedding'"),
    flag("--dry-run", "show the submissions and their QPU time, and submit nothing"),
    *CHIP,
    *RECORDS,
]
_COLUMNS = [
    "k",
    "encoding",
    "copies",
    "submissions",
    "qpu_access_time",
    "bias_before",
    "bias_after",
]


def run(call: Call) -> int:
    if not call.options.keys() & {"export", "dry_run"}:
        raise ValueError("--export must name the file for the calibrated embedding")
    return exit_code(call.record(call.task(Calibrate), TableStyle(_COLUMNS)))


@dataclasses.dataclass(frozen=True, kw_only=True)
class Calibrate(Sampled):
    """A `FluxBiasShim`. After an error, the offsets that were paid for are still exported."""

    k: Ratio
    dry_run: bool = False
    num_reads: int | None = None
    annealing_time: float | None = None

    def sample(self, G: nx.Graph, request: "runs.Request", record: Record) -> None:
        from ...experiments.shim import ANNEALING_TIME, READS, ROUNDS, Calibration  # loads Ocean

        reads, time = self.num_reads or READS, self.annealing_time or ANNEALING_TIME
        shim = Calibration(index_graph(G), self.k, request, ROUNDS, reads, time)
        record.update(status="ok", encoding=shim.embedding.encoding)
        record.update(copies=len(shim.embedding.copies))
        record.update(submissions=shim.submissions, qpu_access_time=shim.qpu_access_time)
        if self.dry_run:
            return
        try:
            shim.run()
        except (Exception, KeyboardInterrupt) as error:
            record.update(cut_off(error))
        rounds = shim.history.to_records()
        charged = sum(run.get("qpu_access_time") or 0 for run in rounds) or None
        record.update(submissions=len(rounds), qpu_access_time=charged, runs=rounds)
        record.update(bias_before=shim.bias_before, bias_after=shim.bias_after)
        record["export"] = shim.embedding

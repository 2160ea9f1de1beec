"""embed the QUBO and report on it, submitting nothing"""

import networkx as nx

from ...arguments import Ratio
from ...catalogue.records import Record
from ...catalogue.tasks import Task
from ..call import Call, exit_code
from ..flags import CHIP, MODEL, RECORDS, TIMEOUT, WALK, K, flag
from ..printing import TableStyle

_QPU = flag("--qpu", "use a real QPU's working graph and ranges")
FLAGS = [K, *MODEL, *CHIP, WALK, TIMEOUT, _QPU, flag("--export FILE", "save it"), *RECORDS]
_COLUMNS = ["k", "encoding", "target", "method", "qubits", "longest_chain", "scaled_gap", "copies"]
_COLUMNS += ["protocol", "num_reads", "annealing_time", "qpu_access_time", "chance"]


def run(call: Call) -> int:
    given = call.options.keys()
    # The stand-in is a perfect chip, which can be given a schedule.
    offline = "simulated" if given & {"schedule", "millikelvin"} else None
    kind = "qpu" if given & {"qpu", "solver"} else offline
    style = TableStyle(_COLUMNS, below=_about_chance)
    return exit_code(call.record(call.task(Embed, sampler=kind, qpu=None), style))


def _about_chance(record: Record) -> str | None:
    if reason := record.get("chance_unknown"):
        return f"the chance is unknown: {reason}"
    return record.get("advice") and f"hopeless. {record['advice']}"


class Embed(Task):
    """The dry run, on a real solver's working graph or else on a perfect chip."""

    k: Ratio

    def answer(self, G: nx.Graph) -> Record:
        from ...algorithms.embedding import dry_run  # which loads Ocean

        choices = dict(self.choices)
        target = self.sampler.sampler() if self.sampler else choices.pop("topology", "zephyr")
        record = dict(vars(dry_run(G, self.k, target, **choices)))
        embedding = record.pop("embedding")
        return record | {"export": embedding} if self.export else record

"""The command that calibrates an embedding on a chip."""

import dataclasses

import networkx as nx

from ..analysis.shim import FluxBiasShim
from ..arguments import Ratio
from ..errors import explain
from .inputs import Single
from .models import ModelTask
from .records import Record, Report, examine, unfinished
from .sampled import halt_for
from .samplers import SamplerName

__all__ = ["Calibrate"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Calibrate(ModelTask):
    """A `FluxBiasShim`. After an error, the offsets that were paid for are still exported."""

    k: Ratio
    sampler: SamplerName
    export: str | None = None
    dry_run: bool = False
    embedding_path: str | None = None

    @property
    def paid_solver(self) -> Record | None:
        return self.sampler.paid_solver()

    def report(self, single: Single) -> Report:
        halts: list[BaseException] = []

        def answer(G: nx.Graph) -> Record:
            shim = FluxBiasShim(G, self.k, self.sampler.sampler(), **self.choices)
            embedding = shim.embedding
            record: Record = {"encoding": embedding.encoding, "copies": len(embedding.copies)}
            record.update(submissions=shim.submissions, qpu_access_time=shim.qpu_access_time)
            if self.dry_run:
                return record
            try:
                shim.run()
            except (Exception, KeyboardInterrupt) as error:
                record.update(unfinished(explain(error)))
                halts.append(halt_for(error))
            runs = shim.history.to_records()
            charged = sum(run.get("qpu_access_time") or 0 for run in runs) or None
            record.update(submissions=len(runs), qpu_access_time=charged, runs=runs)
            record.update(bias_before=shim.bias_before, bias_after=shim.bias_after)
            return record | {"export": shim.embedding}

        report = examine(single, self.k, answer).report()
        report.halt = next(iter(halts), None)
        return report

"""What one run returned, which can be saved, loaded and fetched again."""

import math
import os
from dataclasses import dataclass, field, replace
from typing import Any

import dimod
import numpy as np

from ..encodings.model import FlowModel
from ..encodings.problem import Problem, sample_bits
from ..errors import FlowNotFoundError, warn_caller
from ..graphs.flows import Flow
from ..hardware.embedding.flow_embedding import FlowEmbedding, copies_of
from ..hardware.walk import window_of
from ..pickling import PickledByName
from ..storage import write_atomically
from .chip.trace import Walk, trace_walk
from .fetching import fetch
from .receipt import Receipt
from .samples_file import read_samples, samples_bytes

__all__ = ["OVERRULING_ADVICE", "FlowSamples", "no_success_rate"]

#: `FlowSamples.retrieve` refuses an answer that has a hindrance. If the hindrance ends with these
#: words, it is only that a composite would have changed the samples, which the caller may accept.
OVERRULING_ADVICE = ". Pass unprocessed=True for the QPU's own reads"


@dataclass(frozen=True)
class FlowSamples(Receipt, PickledByName):
    """The outcome of `sample_flows`, and the record of what was paid for it.

    Attributes
    ----------
    flows : list of dict
        The distinct verified flows, in order of appearance.
    successes, reads : int
        How many reads were flows, and how many there were.
    success_rate : float
        `successes` over `reads`. It raises ValueError if reads were dropped, or are a walk's.
    walk : Walk or None
        For a walk, the defects of each read and the QPU time to the first flow.
    dropped_by : str or None
        The sampler or composite that dropped reads, such as ``TruncateComposite``, if one did.
    chain_break_fraction : float or None
        The mean share of chains broken in a read, if the sampler reports it.
    timing : dict
        The sampler's own timing information. A QPU's is in microseconds.
    seconds : float
        The wall time of the sampler's call.
    problem_id : str or None
        Leap's id of the submission. If composites made several, it is the last of `problem_ids`.
    solver, graph_id : str or None
        The solver's name, and the id of its working graph.
    qpu_access_time : float or None
        The QPU time of all the submissions, in microseconds. It is what a QPU solver charges.
    charge_time : float or None
        What a hybrid solver charged, in microseconds.
    arguments : dict
        What the sampler was called with, the label included, as plain data.
    sampleset : dimod.SampleSet
        BINARY, on the variables of `model`. If the model leaves out the penalty of a hub, the
        samples also have that vertex's auxiliary bits, but the energies are those of `model`.
    model : FlowModel
        In a comparison it may be a `ColoringModel`, and then there are no `flows`.
    encoding : str
        The name of that model's encoding.
    embedding : FlowEmbedding or None
        On a chip, unless a composite found one and did not keep it.
    """

    successes: int
    reads: int
    seconds: float
    sampleset: dimod.SampleSet = field(repr=False)
    flows: list[Flow] = field(repr=False)
    model: FlowModel
    dropped_by: str | None = field(default=None, repr=False, kw_only=True)
    embedding: FlowEmbedding | None = field(default=None, repr=False, kw_only=True)
    walk: Walk | None = field(default=None, repr=False, kw_only=True)

    @classmethod
    def without_reads(
        cls, problem: Problem, receipt: Receipt, embedding: FlowEmbedding | None
    ) -> "FlowSamples":
        """Return the record of a run whose answer is not there yet.

        :meta private:
        """
        empty = dimod.SampleSet.from_samples([], dimod.BINARY, [])
        model: Any = problem
        return cls(0, 0, 0.0, empty, [], model, embedding=embedding, **receipt.receipt_fields())

    def with_sampleset(self, sampleset: dimod.SampleSet) -> "FlowSamples":
        """Return this record with a BINARY sample set, and with the flows that are verified in it.

        :meta private:
        """
        successes = int(sampleset.record.num_occurrences[self.model.solved(sampleset)].sum())
        flows = self.model.flows(sampleset)
        return replace(self, sampleset=sampleset, successes=successes, flows=flows)

    @property
    def encoding(self) -> str:
        return self.model.encoding

    @property
    def success_rate(self) -> float:
        self.check_complete()
        return self.successes / self.reads if self.reads else 0.0

    @property
    def chain_break_fraction(self) -> float | None:
        record = self.sampleset.record
        if not len(record) or "chain_break_fraction" not in record.dtype.names:
            return None
        return float(np.average(record.chain_break_fraction, weights=record.num_occurrences))

    @property
    def timing(self) -> dict[str, Any]:
        return dict(self.sampleset.info.get("timing", {}))

    def check_complete(self) -> None:
        """Raise ValueError unless the reads are a fair sample, and independent."""
        if self.walk is not None:
            raise ValueError(
                "each read of a walk starts from the one before, so they have no success rate. "
                "See walk.time_to_flow and walk.defects"
            )
        if self.dropped_by:
            raise no_success_rate(self.dropped_by)

    def lowest_energy(self) -> float:
        """Return the lowest energy, or inf if there is no sample.

        It is computed afresh, since samplers have been known to drop the offset.

        :meta private:
        """
        variables = list(self.model.bqm.variables)
        energies = self.model.bqm.energies((sample_bits(self.sampleset, variables), variables))
        return float(energies.min(initial=math.inf))

    def not_found(self, finding: str, advice: str) -> FlowNotFoundError:
        """Make the error for a search that ended with these samples, and hand them to it.

        :meta private:
        """
        paid = f". {self.submitted_as()}" if self.problem_ids else ""
        error = FlowNotFoundError(
            f"{finding}. That proves nothing. {advice}, or no sampler for an exact answer{paid}",
            self.lowest_energy() if len(self.sampleset) else None,
        )
        error.samples = self
        return error

    def to_bytes(self) -> bytes:
        """Return the content of the file that `save` writes.

        :meta private:
        """
        return samples_bytes(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write JSON that ``dimod.SampleSet.from_serializable`` reads, and `load` reads in full.

        The file is replaced whole or not at all. A node that is not a number, a string or a tuple
        of those is saved as its ``str``.
        """
        write_atomically(path, self.to_bytes())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "FlowSamples":
        """Read what `save` or ``nzflow --save-samples`` wrote. The flows are verified afresh.

        Raises
        ------
        ValueError
            If the file is damaged, or holds no flow model.
        """
        stored = cls(successes=0, flows=[], **read_samples(path))
        return stored.with_sampleset(stored.sampleset)

    def retrieve(self, client: Any, *, unprocessed: bool = False) -> "FlowSamples":
        """Fetch the answers to `problem_ids` from Leap, and decode them. That costs nothing.

        It serves the ``samples`` of an error, such as a timeout, that came before the answer.

        Parameters
        ----------
        client : dwave.cloud.Client
            Such as ``DWaveSampler().client``.
        unprocessed : bool, default False
            Whether to take the QPU's own reads, where a composite such as
            ``SteepestDescentComposite`` would have changed them or dropped some.

        Raises
        ------
        ValueError
            If nothing was submitted, or if the result could differ from the live one.
        """
        if not self.problem_ids:
            raise ValueError("retrieve needs a problem id, and there is none")
        if self.hindrance and not (unprocessed and self.hindrance.endswith(OVERRULING_ADVICE)):
            raise ValueError(
                f"a fetched answer would not equal the live one, since {self.hindrance}. "
                "client.retrieve_answer(problem_id) has the qubits' values"
            )
        samples = self.fetched(client, skip_unanswered=False)
        assert samples is not None
        if self.hindrance is None and not samples.flows:
            warn_caller(
                "the answer holds no flow, and an earlier release did not record the run's "
                "composites. If one of them reversed spins, these samples are still reversed"
            )
        return samples

    def fetched(self, client: Any, skip_unanswered: bool) -> "FlowSamples | None":
        """Return this record with its answers from Leap. `fetching.fetch` says when it is None.

        :meta private:
        """
        copies = copies_of(self.embedding) if self.embedding else []
        if (answer := fetch(client, self, self.model.bqm, copies, skip_unanswered)) is None:
            return None
        window = window_of(self.arguments or {})
        walk = window and trace_walk(self.model, answer.sampleset, window, len(copies) or 1)
        samples = replace(self, reads=answer.reads, dropped_by=None, walk=walk, **answer.receipt)
        return samples.with_sampleset(answer.sampleset)

    def __setstate__(self, state: dict[str, Any]) -> None:
        state.pop("voucher", None)  # release 0.4.1 kept a second copy of the receipt here
        # Before 0.5, a run on a colouring was pickled without its model.
        vars(self).update({"flows": [], "model": None} | state)


def no_success_rate(layer: str) -> ValueError:
    """Make the error for a success rate under a layer that drops reads."""
    return ValueError(
        f"{layer} drops reads before they can be counted, so a success rate would be wrong. "
        "Measure with a sampler that returns every read"
    )

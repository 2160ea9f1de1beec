"""The outcome of a run on a flow model, which can be saved, loaded and fetched again."""

import os
import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import dimod

from ..encodings.model import FlowModel
from ..graphs.flows import Flow, flow_dict
from ..hardware.embedding.flow_embedding import FlowEmbedding, copies_of
from ..hardware.walk import window_of
from ..storage import write_atomically
from .fetching import check_readable, fetch
from .outcome import Outcome
from .samples_file import read_samples, samples_bytes
from .trace import Walk, trace_walk

__all__ = ["FlowSamples", "distinct_flows"]

_UNKNOWN_STACK = (
    "the answer holds no flow, and an earlier release did not record the run's composites. If one "
    "of them reversed spins, these samples are still reversed"
)


@dataclass(frozen=True)
class FlowSamples(Outcome):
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
        What the solver charged for all the submissions, in microseconds.
    arguments : dict
        What the sampler was called with, the label included, as plain data.
    sampleset : dimod.SampleSet
        BINARY, on the variables of `model`.
    model : FlowModel
    embedding : FlowEmbedding or None
        On a chip, unless a composite found one and did not keep it.
    """

    flows: list[Flow] = field(repr=False)
    model: FlowModel
    embedding: FlowEmbedding | None = field(default=None, repr=False, kw_only=True)
    walk: Walk | None = field(default=None, repr=False, kw_only=True)

    def check_complete(self) -> None:
        """Raise ValueError unless the reads are a fair sample, and independent."""
        if self.walk is not None:
            raise ValueError(
                "each read of a walk starts from the one before, so they have no success rate. "
                "See walk.time_to_flow and walk.defects"
            )
        super().check_complete()

    def to_bytes(self) -> bytes:
        """The content of the file that `save` writes.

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
        fields = read_samples(path)
        return cls(successes=0, flows=[], **fields)._decoded()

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
        check_readable(self.hindrance, unprocessed)
        copies, arguments = (
            copies_of(self.embedding) if self.embedding else [],
            self.arguments or {},
        )
        samples, reads, time = fetch(client, self.problem_ids, self.model.bqm, copies, arguments)
        window = window_of(arguments)
        fetched = replace(
            self,
            sampleset=samples,
            reads=reads,
            dropped_by=None,
            walk=window and trace_walk(self.model, samples, window, len(copies) or 1),
            qpu_access_time=time,
        )._decoded()
        if self.hindrance is None and not fetched.flows:
            warnings.warn(_UNKNOWN_STACK, stacklevel=2)
        return fetched

    def _decoded(self) -> "FlowSamples":
        successes = self.sampleset.record.num_occurrences[self.model.solved(self.sampleset)].sum()
        flows = distinct_flows(self.model, self.sampleset)
        return replace(self, successes=int(successes), flows=flows)


def distinct_flows(model: FlowModel, samples: dimod.SampleSet) -> list[Flow]:
    """The verified flows among the samples, in order of appearance."""
    values, is_flow = model.decode_rows(samples)
    distinct = {row.tobytes(): row for row in values[is_flow]}
    return [flow_dict(model.graph, row) for row in distinct.values()]

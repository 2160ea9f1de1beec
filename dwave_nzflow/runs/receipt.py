"""The record of where a run went, and what it cost."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import dimod

from ..samplers.leap import answer_info
from ..samplers.stack import Stack
from ..storage import plain

__all__ = ["Receipt", "charges", "receipt_of"]


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """Where a run went, and what it cost. `FlowSamples` describes the attributes."""

    problem_ids: tuple[str, ...] = field(default=(), repr=False)
    solver: str | None = field(default=None, repr=False)
    graph_id: str | None = field(default=None, repr=False)
    qpu_access_time: float | None = field(default=None, repr=False)
    charge_time: float | None = field(default=None, repr=False)
    arguments: Mapping[str, Any] | None = field(default=None, repr=False)
    #: What `Adapter.unfetchable_reason` said, under the name that stored files give it.
    #: It is None if an earlier release did not record that.
    hindrance: str | None = field(default=None, repr=False)

    @property
    def problem_id(self) -> str | None:
        """Leap's id of the submission; of the last one, if composites made several."""
        return self.problem_ids[-1] if self.problem_ids else None

    def receipt(self) -> dict[str, Any]:
        """The problem id, solver, graph id, QPU time and arguments, as plain data.

        Returns
        -------
        dict
            Empty if the run went neither to D-Wave nor to a stand-in. It also has ``problem_ids``
            if there were several, and ``charge_time`` from a hybrid solver.
        """
        if self.solver is None and not self.problem_ids:
            return {}
        several = {"problem_ids": list(self.problem_ids)} if len(self.problem_ids) > 1 else {}
        charged = [] if self.charge_time is None else ["charge_time"]
        names = "solver", "graph_id", "qpu_access_time", *charged, "arguments"
        return {"problem_id": self.problem_id, **several, **{n: getattr(self, n) for n in names}}

    def receipt_fields(self) -> dict[str, Any]:
        """Return every field of `Receipt`, and none that a subclass adds.

        :meta private:
        """
        return {each.name: getattr(self, each.name) for each in dataclasses.fields(Receipt)}

    def submitted_as(self) -> str:
        """Return a sentence with the problem ids, for an error.

        :meta private:
        """
        noun = "problem id" if len(self.problem_ids) == 1 else "problem ids"
        return (
            f"Submitted to {self.solver or 'the solver'} with {noun} {', '.join(self.problem_ids)}"
        )


def receipt_of(
    stack: Stack, arguments: Mapping[str, Any], problems: list[Any], sampleset: dimod.SampleSet
) -> Receipt:
    """Make the receipt from the client's futures, or from the samples if there was no client."""
    info = sampleset.info
    ids = [problem.id for problem in problems if problem.id] or [info.get("problem_id")]
    solver = problems[-1].solver if problems else getattr(stack.qpu, "solver", None)
    name = getattr(solver, "name", None) or getattr(stack.qpu, "properties", {}).get("chip_id")
    sent = {name: value for name, value in arguments.items() if name != "return_embedding"}
    if "chain_strength" in sent:  # a function is recorded by the number that it gave
        context = info.get("embedding_context", {})
        sent["chain_strength"] = context.get("chain_strength", sent["chain_strength"])
    if problems and sent.get("srts") is not None:  # one for each problem id, after an error too
        rows = zip(sent["srts"], problems, strict=False)
        sent["srts"] = [row for row, problem in rows if problem.id]
    return Receipt(
        problem_ids=tuple(filter(None, ids)),
        solver=plain(name),
        graph_id=plain(getattr(solver, "graph_id", None)),
        arguments=plain(sent),
        **charges(list(filter(None, map(answer_info, problems))) or [info]),
    )


def charges(infos: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Add up `qpu_access_time` and `charge_time` over the ``info`` of some sample sets.

    A QPU reports the first under "timing". A hybrid solver reports both, and charges the second.
    """
    timings = [{**info, **info.get("timing", {})} for info in infos]
    names = "qpu_access_time", "charge_time"
    return {name: plain(sum(each.get(name) or 0 for each in timings)) or None for name in names}

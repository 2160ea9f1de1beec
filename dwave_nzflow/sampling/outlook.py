"""The chance that a run on a chip finds a flow, and what would help one that is hopeless."""

import math
from typing import NamedTuple

from ..encodings.model import FlowModel
from ..hardware.embedding.embedder import choose_method
from ..hardware.embedding.flow_embedding import FlowEmbedding, copies_of
from ..hardware.rules import anneal_length
from ..hardware.walk import READ
from .difficulty import hardness, hazard
from .planning import HOPELESS, typical_qubits
from .run import Run

__all__ = ["Outlook", "outlook_of", "percent"]

#: D-Wave promises only this chance that a problem on all the qubits is programmed without error.
_WELL_PROGRAMMED = 0.9
#: About the most reads of a walk that one run holds.
_LONGEST_WALK = 1_800


class Outlook(NamedTuple):
    """The chance of a flow, if the graph has one. Only a hopeless run has `advice`."""

    chance: float
    advice: str | None


def percent(chance: float) -> str:
    """A chance in words that claim neither certainty nor impossibility."""
    return f"{min(chance, 0.99):.0%}" if chance >= 0.01 else "under 1%"


def outlook_of(run: Run[FlowModel], embedding: FlowEmbedding) -> Outlook:
    """The estimate for a run on the copies of an embedding."""
    model, chip, arguments = run.problem, run.stack.hardware, run.arguments
    copies = copies_of(embedding)
    factor = run.plan.hardness if run.plan else hardness(model, copies[0], chip, arguments)
    size = factor * typical_qubits(embedding)
    reads = arguments.get("num_reads", 1) * run.stack.repeats(arguments) * len(copies)
    each_read = hazard(size, anneal_length(chip.properties, arguments), run.window is not None)
    share = sum(copy.num_qubits for copy in copies) / len(chip.graph)
    chance = -math.expm1(-reads * each_read) * _WELL_PROGRAMMED**share if model.bqm else 1.0
    return Outlook(chance, _advice(model, embedding, size) if chance < HOPELESS else None)


def _advice(model: FlowModel, embedding: FlowEmbedding, size: float) -> str:
    """The first change that would give a fair chance, as a sentence without its full stop."""
    if _LONGEST_WALK * hazard(size, READ, is_walk=True) >= 1:
        return "Try a long walk: protocol='walk' on the bare QPU, with its reads left to us"
    if better := model.better_model():
        return f"Try another model: {better}"
    if embedding.couplings is None and choose_method(model).method == "routed":
        return "Try method='routed' on the bare QPU, if the model is small enough for that"
    return "Try a smaller graph, a larger k, or the local annealer"

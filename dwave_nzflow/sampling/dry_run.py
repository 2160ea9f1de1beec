"""What a QPU would be given, worked out without submitting anything."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import dimod
from dwave.embedding import embed_bqm

from ..encodings.model import FlowModel
from ..hardware.chip import Chip
from ..hardware.embedding.chain_strength import Chains, ChainStrength, safe_chain_strength
from ..hardware.embedding.couplings import Copy
from ..hardware.embedding.flow_embedding import FlowEmbedding, copies_of
from ..hardware.ranges import range_ratios
from ..hardware.timing import access_time, affordable_reads, check_run
from .planning import USUAL_READS, Plan

__all__ = ["DryRun", "describe_run"]


@dataclass(frozen=True)
class DryRun:
    """A model on a chip. Printing it gives a short report; make one with `dry_run`.

    Attributes
    ----------
    encoding, target, method : str
    variables, couplers : int
        The size of the model.
    qubits, longest_chain : int
        In the first copy.
    mean_chain : float
        In the first copy too.
    chain_strength : float
        The strength in use. For a routed model it is the wires', in the model's units.
    safe_chain_strength : float
        The uniform strength that provably keeps ground states unbroken.
    scale : float
        What the model is divided by to fit the solver's ranges.
    limiting_range : str
        The solver property that sets `scale`.
    scaled_gap : float
        The model's gap after scaling. A broken chain can cost less, but a broken wire cannot.
    control_error : float
        The assumed standard deviation of each programmed bias.
    gap_to_error : float
        `scaled_gap` over `control_error`. Errors on many biases add up, so this should be large.
    embedding : FlowEmbedding
        The first copy, or all of them if `copies` or `embedding` was given. For
        ``FixedEmbeddingComposite``, ask for ``method="chains"``: a routed one does worse there.
    copies, total_qubits, num_reads : int
    annealing_time : float
        In microseconds.
    qpu_access_time : float or None
        In microseconds, from Ocean's estimator. None if the target has no timing data.
    chance : float or None
        Our estimate that the run finds a flow, if there is one. It is fitted to a classical
        stand-in, and is None for models on which it was not.
    """

    encoding: str
    target: str
    variables: int
    couplers: int
    qubits: int
    longest_chain: int
    mean_chain: float
    chain_strength: float
    safe_chain_strength: float
    scale: float
    limiting_range: str
    scaled_gap: float
    control_error: float
    gap_to_error: float
    embedding: Chains = field(repr=False)
    method: str = "chains"
    copies: int = 1
    total_qubits: int = 0
    annealing_time: float = 20.0
    num_reads: int = 1
    qpu_access_time: float | None = None
    chance: float | None = None

    def __str__(self) -> str:
        lines = {
            "model": f"{self.encoding}: {self.variables} variables, {self.couplers} couplers",
            "method": self.method,
            "qubits": f"{self.qubits} on {self.target}",
        }
        if self.method == "chains":
            safe = f"provably safe: {self.safe_chain_strength:.3g}"
            lines["chains"] = f"longest {self.longest_chain}, mean {self.mean_chain:.2f}"
            lines["chain strength"] = f"{self.chain_strength:.3g} ({safe})"
        errors = f"{self.gap_to_error:.3g} times a control error of {self.control_error:g}"
        lines |= {
            "auto-scale": f"divides by {self.scale:.3g}, set by {self.limiting_range}",
            "scaled gap": f"{self.scaled_gap:.3g}, or {errors}",
            "copies": f"{self.copies}, on {self.total_qubits:,} qubits",
            "reads": f"{self.num_reads:,} of {self.annealing_time:,g} µs",
        }
        if self.qpu_access_time is not None:
            lines["QPU time"] = f"{self.qpu_access_time / 1e3:,.0f} ms, in one submission"
        if self.chance is not None:
            lines["chance"] = (
                f"{min(self.chance, 0.99):.0%} of a flow if there is one, by a classical estimate"
            )
        return "\n".join(f"{name:16}{value}" for name, value in lines.items())


def describe_run(
    model: FlowModel,
    chip: Chip,
    embedding: FlowEmbedding,
    plan: Plan | None,
    given: Mapping[str, Any],
    control_error: float,
) -> DryRun:
    """Measure what the composites would make of an embedding, a plan and the `given` arguments."""
    ising, copies = model.bqm.spin, copies_of(embedding)
    strength: ChainStrength = given["chain_strength"]
    strength = strength(ising, embedding) if callable(strength) else strength
    physical = dimod.BQM(dimod.SPIN)
    for copy in copies:
        physical.update(_physical(ising, copy, chip, strength))
    ratios = range_ratios(physical, chip)
    limiting = max(ratios, key=ratios.__getitem__)
    scale = ratios[limiting] or 1.0
    if (couplings := embedding.couplings) is not None:
        strength = couplings.wire_strength * model.gap / couplings.gap
        scale *= model.gap / min(copy.couplings.gap for copy in copies if copy.couplings)
    lengths = [len(embedding[variable]) for variable in ising.variables]
    run = _run(chip, plan, given)
    check_run(chip.properties, physical.num_variables, **run)
    return DryRun(
        encoding=model.encoding,
        target=chip.name,
        variables=ising.num_variables,
        couplers=ising.num_interactions,
        qubits=sum(lengths),
        longest_chain=max(lengths, default=0),
        mean_chain=sum(lengths) / max(1, len(lengths)),
        chain_strength=max(strength.values()) if isinstance(strength, Mapping) else strength,
        safe_chain_strength=safe_chain_strength(ising, embedding),
        scale=scale,
        limiting_range=limiting,
        scaled_gap=model.gap / scale,
        control_error=control_error,
        gap_to_error=model.gap / scale / control_error,
        embedding=embedding,
        method=embedding.method,
        copies=len(copies),
        total_qubits=physical.num_variables,
        **run,
        qpu_access_time=access_time(chip.properties, physical.num_variables, **run),
        chance=plan.chance if plan else None,
    )


def _run(chip: Chip, plan: Plan | None, given: Mapping[str, Any]) -> dict[str, Any]:
    """The annealing time and the reads: the plan's, or else the usual ones."""
    if plan is not None:
        return plan.arguments
    time = given.get("annealing_time", chip.properties.get("default_annealing_time", 20.0))
    affordable = affordable_reads(chip.properties, len(chip.graph), annealing_time=time)
    return {
        "annealing_time": time,
        "num_reads": given.get("num_reads", min(USUAL_READS, affordable)),
    }


def _physical(ising: dimod.BQM, copy: Copy, chip: Chip, strength: object) -> dimod.BQM:
    if copy.couplings is not None:
        return copy.couplings.bqm
    used = chip.graph.subgraph(copy.qubits)
    return embed_bqm(ising, copy.chains, used, strength) if ising else ising

"""What a QPU would be given, worked out without submitting anything."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dwave.embedding import EmbeddedStructure

from ..encodings.model import FlowModel
from .chain_strength import Chains, ChainStrength, safe_chain_strength
from .chip import Chip
from .limits import range_ratios

__all__ = ["DryRun", "plan_run"]


@dataclass(frozen=True)
class DryRun:
    """A model on a chip. Printing it gives a short report; make one with `dry_run`.

    Attributes
    ----------
    encoding, target : str
    variables, couplers, qubits, longest_chain : int
    mean_chain : float
    chain_strength, safe_chain_strength : float
        The strength in use, and the one that provably keeps ground states unbroken.
    scale : float
        What ``auto_scale`` divides the problem by.
    limiting_range : str
        The solver property that sets `scale`.
    scaled_gap : float
        The logical model's gap after scaling. A broken chain can cost less.
    control_error : float
        The assumed standard deviation of each programmed bias.
    gap_to_error : float
        `scaled_gap` over `control_error`. Errors on many biases add up, so this should be large.
    embedding : mapping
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

    def __str__(self) -> str:
        return (
            f"model           {self.encoding}: {self.variables} variables, "
            f"{self.couplers} couplers\n"
            f"qubits          {self.qubits} on {self.target}\n"
            f"chains          longest {self.longest_chain}, mean {self.mean_chain:.2f}\n"
            f"chain strength  {self.chain_strength:.3g} "
            f"(provably safe: {self.safe_chain_strength:.3g})\n"
            f"auto-scale      divides by {self.scale:.3g}, set by {self.limiting_range}\n"
            f"scaled gap      {self.scaled_gap:.3g}, or {self.gap_to_error:.3g} times a control "
            f"error of {self.control_error:g}"
        )


def plan_run(
    model: FlowModel,
    chip: Chip,
    embedding: Chains,
    chain_strength: ChainStrength,
    control_error: float,
) -> DryRun:
    """Embed the model as Ocean's composites would, and measure the result."""
    ising = model.bqm.spin
    strength = chain_strength(ising, embedding) if callable(chain_strength) else chain_strength
    structure = EmbeddedStructure(chip.graph.edges, embedding)
    ratios = range_ratios(structure.embed_bqm(ising, strength) if ising else ising, chip)
    limiting = max(ratios, key=ratios.__getitem__)
    scale = ratios[limiting] or 1.0
    lengths = [len(embedding[variable]) for variable in ising.variables]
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
    )

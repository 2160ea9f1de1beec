"""What a QPU would be given, worked out without submitting anything."""

from dataclasses import dataclass, field

from ...encodings.problem import as_ising
from ...encodings.registry import ModelName
from ...hardware.embedding.chain_strength import Chains, flow_chain_strength, safe_chain_strength
from ...hardware.embedding.embedder import Embedder
from ...hardware.embedding.flow_embedding import FlowEmbedding, copies_of
from ...hardware.ranges import range_ratios
from ...hardware.rules import anneal_length
from ...hardware.scaling import largest, physical_problem, strength_for
from ...hardware.schedule import schedule_of
from ...hardware.stack import ChipStack
from ...hardware.submissions import check_submission, total_access_time
from ...hardware.walk import Window
from ...pickling import PickledByName
from ...policy.success_estimate import percent
from ...table import describe_pieces
from ..run import Run
from .advice import forecast

__all__ = ["DryRun", "describe_run"]

#: Follows the name of another solver, whose annealing schedule the estimate had to borrow.
_BORROWED_SCHEDULE = "'s, for want of this solver's own"


@dataclass(frozen=True)
class DryRun(PickledByName):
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
        The length of a read, in microseconds.
    qpu_access_time : float or None
        In microseconds, from Ocean's estimator. None if the target has no timing data.
    chance : float or None
        Our estimate that the run finds a flow, if there is one. It is fitted to a classical
        stand-in. It allows for the risk that the chip is programmed wrongly, and assumes that a
        walk has the right window. It is None if the run is unlike those that we have measured.
    chance_unknown : str or None
        Why `chance` is None, if it is.
    protocol : {"forward", "walk"}
    walk_window : (float, float) or None
    reason : str
        Why it has this model and this method.
    keeps_all_flows : bool
        False if only some flows are ground states, so that the run serves only to find one.
    advice : str or None
        What would help, if the chance is under 10%.
    pieces, distinct_pieces, largest_piece : int or None
        If the graph is cut: into how many pieces, how many of those the model holds, which are
        the ones that are not isomorphic, and the vertices of the largest.
    schedule : str
        Whose annealing schedule and temperature set the window of a walk.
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
    protocol: str = "forward"
    walk_window: Window | None = None
    reason: str = ""
    keeps_all_flows: bool = True
    advice: str | None = None
    schedule: str = ""
    chance_unknown: str | None = None
    pieces: int | None = None
    distinct_pieces: int | None = None
    largest_piece: int | None = None

    def __str__(self) -> str:
        lines: dict[str, object] = {
            "model": f"{self.encoding}: {self.variables} variables, {self.couplers} couplers",
            "flows": "" if self.keeps_all_flows else "it keeps only some, to find one",
            "pieces": self.pieces and describe_pieces(vars(self)),
            "method": self.method,
            "why": self.reason,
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
        if self.walk_window is not None:
            lines["walk"] = "each read goes on from the last, at s = {:g} to {:g}".format(
                *self.walk_window
            )
        lines["schedule"] = self.schedule
        if self.qpu_access_time is not None:
            lines["QPU time"] = f"{self.qpu_access_time / 1e3:,.0f} ms, in one submission"
        if self.chance is not None:  # an earlier release's report may have none
            smaller_k = ModelName.parse(self.encoding).smaller_k
            wanted = f"a {smaller_k}-flow" if smaller_k else "one"
            estimate = f"of a flow if there is {wanted}, by a classical estimate"
            lines["chance"] = f"{percent(self.chance)} {estimate}"
        elif self.chance_unknown:
            lines["chance"] = f"unknown: {self.chance_unknown}"
        lines["hopeless"] = self.advice or ""
        return "\n".join(f"{name:16}{value}" for name, value in lines.items() if value)


def describe_run(run: Run, control_error: float) -> DryRun:
    """Work out what the composites would make of a run on a chip, and report on it."""
    model, stack = run.problem, run.stack
    assert isinstance(stack, ChipStack)
    chip, ising, embedding = stack.hardware, as_ising(model.bqm), _embedding(run, stack)
    copies = copies_of(embedding)
    strength = strength_for(run.arguments.get("chain_strength", flow_chain_strength), ising, copies)
    physical = physical_problem(ising, copies, chip, strength)
    ratios = range_ratios(physical, chip)
    limiting = max(ratios, key=ratios.__getitem__)
    scale = ratios[limiting] or 1.0
    if (couplings := embedding.couplings) is not None:
        strength = couplings.wire_strength * model.gap / couplings.gap
        scale *= model.gap / min(copy.couplings.gap for copy in copies if copy.couplings)
    lengths = [len(embedding[variable]) for variable in ising.variables]
    if stack.qpu is not None and len(physical) > stack.qubits_for(
        ising
    ):  # more is known of its size now
        check_submission(stack, run.arguments, len(physical))
    asked = run.request.chip.copies is not None or run.request.chip.embedding is not None
    expected = forecast(run, stack, embedding)
    return DryRun(
        encoding=model.encoding,
        target=chip.name,
        variables=ising.num_variables,
        couplers=ising.num_interactions,
        qubits=sum(lengths),
        longest_chain=max(lengths, default=0),
        mean_chain=sum(lengths) / max(1, len(lengths)),
        chain_strength=largest(strength),
        safe_chain_strength=safe_chain_strength(ising, embedding),
        scale=scale,
        limiting_range=limiting,
        scaled_gap=model.gap / scale,
        control_error=control_error,
        gap_to_error=model.gap / scale / control_error,
        embedding=embedding if asked or run.embedding is None else embedding.copies[0],
        method=embedding.method,
        copies=len(copies),
        total_qubits=physical.num_variables,
        annealing_time=anneal_length(chip.properties, run.arguments),
        num_reads=run.arguments.get("num_reads", 1),
        qpu_access_time=total_access_time(stack, run.arguments, len(physical)),
        chance=expected.chance,
        protocol="forward" if run.window is None else "walk",
        walk_window=run.window,
        reason=run.reason,
        keeps_all_flows=model.keeps_all_flows,
        advice=expected.advice,
        chance_unknown=expected.unknown_because,
        **model.piece_counts(),
        schedule=chip.schedule.name + ("" if schedule_of(chip.properties) else _BORROWED_SCHEDULE),
    )


def _embedding(run: Run, stack: ChipStack) -> FlowEmbedding:
    """Return the run's embedding. If a composite has yet to find one, find chains like its own."""
    if run.embedding is not None:
        return run.embedding
    method = "routed" if stack.is_routed else "chains"
    options = run.request.chip._replace(method=method, embedding=stack.fixed_embedding)
    return Embedder(run.problem, stack.hardware, options.for_embedder(run.request.seed)).embedding()

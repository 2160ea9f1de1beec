"""Reading an answer from Leap by its problem id, as the composites would have read it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import dimod
from dwave.embedding import chain_breaks

from ..encodings.problem import as_ising
from ..hardware.embedding.composite import unembed
from ..hardware.embedding.couplings import Copy
from ..hardware.traits import Trait
from .receipt import heeding_ctrl_c
from .stack import Stack

__all__ = ["answer_to", "check_readable", "fetch", "has_no_answer", "hindrance_of"]

#: The ways to read a broken chain that need nothing but the answer.
_MENDS = {method.__name__: method for method in (chain_breaks.majority_vote, chain_breaks.discard)}
#: A layer with one of these hands its child another problem, or reads its answer in its own way.
_OPAQUE = Trait.UNKNOWN | Trait.DROPS_VARIABLES
_PROCESSES = "works on the samples afterwards. Pass unprocessed=True for the QPU's own reads"


class Fetched(NamedTuple):
    """BINARY samples, the reads behind them, and their QPU access time."""

    samples: dimod.SampleSet
    reads: int
    qpu_access_time: float | None


def hindrance_of(stack: Stack, arguments: Mapping[str, Any]) -> str:
    """Why a fetched answer could differ from the live one; empty if it cannot."""
    if layer := stack.layer_with(_OPAQUE, composite=True):
        return f"we cannot repeat what {type(layer).__name__} does"
    transforms = arguments.get("num_spin_reversal_transforms")
    is_reversed = stack.has(Trait.EACH_TRANSFORM) and transforms != 0
    if is_reversed and not (stack.reverses_model and arguments.get("srts") is not None):
        return "its spin reversals could not be recorded"
    if stack.embedder is not None and not stack.known_copies:
        return "the composites kept no embedding for it"
    mend = arguments.get("chain_break_method")
    if mend is not None and mend not in _MENDS.values():
        return "that chain_break_method cannot be repeated"
    layer = stack.layer_with(Trait.KEEPS_BEST | Trait.CHANGES_SAMPLES, composite=True)
    return f"{type(layer).__name__} {_PROCESSES}" if layer else ""


def check_readable(hindrance: str | None, unprocessed: bool) -> None:
    """Refuse an answer that would not be the live one, unless the caller knows how it differs."""
    if hindrance and not (unprocessed and hindrance.endswith(_PROCESSES)):
        raise ValueError(
            f"a fetched answer would not equal the live one, since {hindrance}. "
            "client.retrieve_answer(problem_id) has the qubits' values"
        )


def answer_to(client: Any, problem_id: str) -> dimod.SampleSet:
    """Wait for a problem's answer, on the qubits."""
    samples = heeding_ctrl_c(client.retrieve_answer(problem_id)).sampleset
    samples.resolve()
    return samples


def has_no_answer(error: BaseException) -> bool:
    """Whether an error of `answer_to` says that the problem failed, was cancelled or is unknown."""
    from dwave.cloud.api.exceptions import ResourceNotFoundError
    from dwave.cloud.exceptions import CanceledFutureError, SolverFailureError

    return isinstance(error, (CanceledFutureError, SolverFailureError, ResourceNotFoundError))


def fetch(
    client: Any,
    problem_ids: Sequence[str],
    bqm: dimod.BQM,
    copies: list[Copy],
    arguments: Mapping[str, Any],
) -> Fetched:
    """The answers to all the problems."""
    ising, parts, reads, charged = as_ising(bqm), [], 0, 0.0
    mend = _MENDS.get(arguments.get("chain_break_method", ""))
    reversals = arguments.get("srts") or [[False] * len(bqm)] * len(problem_ids)
    for problem_id, flips in zip(problem_ids, reversals, strict=True):
        samples = answer_to(client, problem_id)
        charged += samples.info.get("timing", {}).get("qpu_access_time", 0)
        reads += int(samples.record.num_occurrences.sum()) * (len(copies) or 1)
        sent, flipped = ising.copy(), [v for v, f in zip(bqm.variables, flips, strict=True) if f]
        for variable in flipped:
            sent.flip_variable(variable)
        if copies:
            samples = unembed(copies, sent, mend)(samples)
        elif set(samples.variables) != set(bqm.variables):
            raise ValueError("the answer is on qubits, and the composite kept no embedding for it")
        samples = samples.change_vartype(dimod.BINARY, inplace=False)
        samples.record.sample[:, [samples.variables.index(v) for v in flipped]] ^= 1
        samples.record.energy = bqm.energies(samples)
        parts.append(samples)
    whole = dimod.concatenate(parts)
    whole.info.update(parts[-1].info)
    return Fetched(whole, reads, charged or None)

"""Reading a run's answers from Leap by their ids, as the composites would have read them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import dimod
from dwave.embedding import chain_breaks

from ..encodings.problem import as_ising
from ..hardware.embedding.composite import unembed
from ..hardware.embedding.couplings import Copy
from ..samplers.leap import fetch_answer, has_no_answer
from .receipt import Receipt, charges

__all__ = ["REPEATABLE_CHAIN_BREAK_METHODS", "Fetched", "fetch"]

#: By name, the ways to read a broken chain that need nothing but the answer.
REPEATABLE_CHAIN_BREAK_METHODS = {
    method.__name__: method for method in (chain_breaks.majority_vote, chain_breaks.discard)
}


class Fetched(NamedTuple):
    """BINARY samples on the model's variables, and the number of reads behind them."""

    sampleset: dimod.SampleSet
    reads: int
    #: The fields of the receipt that the answers have changed.
    receipt: dict[str, Any]


def fetch(
    client: Any, receipt: Receipt, bqm: dimod.BQM, copies: list[Copy], skip_unanswered: bool
) -> Fetched | None:
    """Fetch the answer to each problem of a run, and join them.

    With `skip_unanswered`, a problem that has no answer is left out, and not an error. The result
    is then None if none has an answer.
    """
    arguments = dict(receipt.arguments or {})
    reversals = arguments.get("srts") or [[False] * len(bqm)] * len(receipt.problem_ids)
    answers: dict[str, tuple[dimod.SampleSet, Sequence[bool]]] = {}
    for problem_id, flips in zip(receipt.problem_ids, reversals, strict=True):
        try:
            answers[problem_id] = fetch_answer(client, problem_id, receipt.solver), flips
        except Exception as error:
            if not (skip_unanswered and has_no_answer(error)):
                raise
    if not answers:
        return None

    if arguments.get("srts"):
        arguments["srts"] = [flips for _, flips in answers.values()]
    raw = [answer for answer, _ in answers.values()]
    reads = sum(int(answer.record.num_occurrences.sum()) for answer in raw) * (len(copies) or 1)
    changed = {"problem_ids": tuple(answers), "arguments": arguments}
    parts = [_on_variables(*each, bqm, copies, arguments) for each in answers.values()]
    sampleset = dimod.concatenate(parts)
    sampleset.info.update(parts[-1].info)
    return Fetched(sampleset, reads, changed | charges(answer.info for answer in raw))


def _on_variables(
    answer: dimod.SampleSet,
    flips: Sequence[bool],
    bqm: dimod.BQM,
    copies: list[Copy],
    arguments: Mapping[str, Any],
) -> dimod.SampleSet:
    """Undo the embedding and the spin reversal of one answer, and give it the model's energies."""
    flipped = [variable for variable, flip in zip(bqm.variables, flips, strict=True) if flip]
    if copies:
        submitted = as_ising(bqm)
        for variable in flipped:
            submitted.flip_variable(variable)
        method = REPEATABLE_CHAIN_BREAK_METHODS.get(arguments.get("chain_break_method", ""))
        answer = unembed(copies, submitted, method)(answer)
    elif set(answer.variables) != set(bqm.variables):
        if "charge_time" not in answer.info:
            raise ValueError("the answer is on qubits, and the composite kept no embedding for it")
        # Ocean sends a large model to a hybrid solver with its variables numbered.
        answer = answer.relabel_variables(dict(enumerate(bqm.variables)), inplace=False)
    answer = answer.change_vartype(dimod.BINARY, inplace=False)
    answer.record.sample[:, [answer.variables.index(variable) for variable in flipped]] ^= 1
    answer.record.energy = bqm.energies(answer)
    return answer

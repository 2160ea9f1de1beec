"""The ledger, through which every run that may cost money is submitted.

Each run has a key, made from all that affects its answer. Submitting a run whose key the ledger
knows costs nothing: its samples are returned, or fetched from Leap if an error cut them off. So an
experiment that was interrupted resumes by submitting its runs again.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import warn_caller
from ..hardware.embedding.file import from_document, to_document
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..samplers.leap import has_no_answer
from ..storage import plain
from .receipt import Receipt
from .samples import OVERRULING_ADVICE, FlowSamples

if TYPE_CHECKING:
    from ..arguments import Ratio
    from ..encodings.problem import Problem
    from .run import Run

__all__ = ["Ledger"]

#: The version of an entry as plain data. Entries of version 1 do not say so.
_VERSION = 2
#: The sampler's arguments that may change without making it another run.
_UNKEYED = ("label", "time_limit")
#: What stands in a key in place of the settings, for an entry that holds only an embedding.
_EMBEDDING_ONLY = "embedding"


class _Key(NamedTuple):
    """What a run must share with an earlier one for that run's answer to serve it."""

    #: The question, the encoding, and a digest of the model's biases.
    model: str
    #: A digest of the solver and of the caller's choices.
    settings: str


class _Entry(NamedTuple):
    """A submission, with the embedding by which its answer is read."""

    receipt: Receipt
    embedding: FlowEmbedding | None


class Ledger:
    """The runs that one call, one experiment or one graph of the command has submitted.

    Attributes
    ----------
    history : list of FlowSamples
        The samples of each run that went to D-Wave or to a stand-in, in order. Those of a run that
        an error cut off have no reads.
    """

    def __init__(self) -> None:
        #: What Leap knows each run by. This is small, and the command stores it.
        self._entries: dict[_Key, _Entry] = {}
        #: The samples of each run that has finished in this process.
        self._answers: dict[_Key, FlowSamples] = {}
        #: The runs whose error said that a problem has no answer, so that a fetch may find none.
        self._failed: set[_Key] = set()
        self.history: list[FlowSamples] = []

    def submit(self, run: Run, stop_at_flow: bool = False) -> FlowSamples:
        """Return a run's samples. The sampler is called only if they cannot be had for free.

        An error after a submission keeps its type. It gains a note with the problem ids, and the
        attribute ``samples``, which has no reads but all that is needed to fetch them.
        """
        key = _key_of(run)
        if key not in self._answers:
            samples = self._fetched(key, run) or run.call_sampler(
                stop_at_flow, on_failure=lambda *failure: self._note_failure(key, *failure)
            )
            self.keep(run, samples)
        return self._answers[key]

    def keep(self, run: Run, samples: FlowSamples) -> None:
        """Record that a run has these samples."""
        key = _key_of(run)
        self._answers[key] = samples
        if samples.problem_ids:
            self._entries[key] = _Entry(Receipt(**samples.receipt_fields()), samples.embedding)
        if samples.receipt():
            self.history.append(samples)

    def answer(self, run: Run) -> FlowSamples | None:
        """Return the samples of a run if the ledger holds them, and otherwise None."""
        return self._answers.get(_key_of(run))

    def is_paid(self, run: Run) -> bool:
        """Return whether submitting this run should cost nothing more."""
        key = _key_of(run)
        entry = self._entry_for(key, run)
        can_fetch = entry is not None and not entry.receipt.hindrance and key not in self._failed
        return key in self._answers or can_fetch

    def attach_to(self, error: BaseException, finished: object) -> None:
        """Give an error what had `finished` before it, and a note of every problem id so far."""
        vars(error)["finished"] = finished
        for samples in self.history:
            notes = "\n".join(getattr(error, "__notes__", ()))
            if not all(problem_id in notes for problem_id in samples.problem_ids):
                error.add_note(samples.submitted_as())

    # A later try uses the embedding of an earlier one, since it would not find the same again.

    def keep_embedding(self, run: Run) -> None:
        """Record the embedding of a run that is not itself submitted, but that others build on."""
        key = _Key(_model_key(run.problem), _EMBEDDING_ONLY)
        self._entries[key] = _Entry(Receipt(), run.embedding)

    def embedding_for(self, problem: Problem, method: str) -> FlowEmbedding | None:
        """Return the latest embedding of this problem that suits the method, if there is one."""
        model = _model_key(problem) if self._entries else None
        for key, (_, embedding) in reversed(self._entries.items()):
            if key.model == model and embedding and method in ("auto", embedding.method):
                return embedding
        return None

    def embedded_encodings(self, k: Ratio) -> set[str]:
        """Return the names of the models at this k that the ledger has an embedding of."""
        embeddings = filter(None, (entry.embedding for entry in self._entries.values()))
        return {each.encoding for each in embeddings if str(each.model["k"]) == str(k)}

    # The command stores the ledger of an unfinished graph in its record.

    def to_plain(self) -> list[dict[str, Any]]:
        """Return the entries as JSON holds them. The samples are left out: Leap has those."""
        return [
            {
                "version": _VERSION,
                "key": ", ".join(key),
                "receipt": {n: x for n, x in receipt.receipt_fields().items() if x is not None},
                "embedding": to_document(embedding.stored()) if embedding else None,
            }
            for key, (receipt, embedding) in self._entries.items()
        ]

    @classmethod
    def from_plain(cls, entries: Iterable[Mapping[str, Any]]) -> Ledger:
        """Return the ledger that `to_plain` described, in this release or an earlier one."""
        ledger = cls()
        for stored in entries:
            if (version := stored.get("version", 1)) > _VERSION:
                raise ValueError("a later release recorded what was paid; upgrade dwave-nzflow")
            if version == 1:
                question, method, digest = stored["key"].rsplit(", ", 2)
                key = _Key(f"{question}, {digest}", _unrecorded_settings(method))
            else:
                key = _Key(*stored["key"].rsplit(", ", 1))
            fields = stored["receipt"] | {"problem_ids": tuple(stored["receipt"]["problem_ids"])}
            document = stored["embedding"]
            embedding = FlowEmbedding.restored(from_document(document)) if document else None
            ledger._entries[key] = _Entry(Receipt(**fields), embedding)
        return ledger

    def _entry_for(self, key: _Key, run: Run) -> _Entry | None:
        method = run.embedding.method if run.embedding else None
        of_version_1 = key._replace(settings=_unrecorded_settings(method))
        return self._entries.get(key) or self._entries.get(of_version_1)

    def _fetched(self, key: _Key, run: Run) -> FlowSamples | None:
        """Fetch the answer that an earlier try paid for. Return None if there is none to be had."""
        if (entry := self._entry_for(key, run)) is None:
            return None
        unanswered = FlowSamples.without_reads(run.problem, *entry)
        if unanswered.hindrance:
            warn_caller(
                f"{unanswered.submitted_as()}, and now submitted again: a fetched answer would not "
                f"equal the live one, since {unanswered.hindrance.removesuffix(OVERRULING_ADVICE)}"
            )
            return None
        try:
            samples = unanswered.fetched(run.stack.layers[-1].client, skip_unanswered=True)
        except BaseException as error:
            self._note_failure(key, unanswered, error)
            raise
        if samples is None:
            self._entries = {k: each for k, each in self._entries.items() if each is not entry}
        elif len(samples.problem_ids) < run.submissions:
            warn_caller(
                f"only {len(samples.problem_ids)} of this run's {run.submissions} submissions were "
                f"answered before an error, so it has {samples.reads:,} reads"
            )
        return samples

    def _note_failure(self, key: _Key, unanswered: FlowSamples, error: BaseException) -> None:
        """Record a run that an error cut off, and tell the error what was submitted."""
        if has_no_answer(error):
            self._failed.add(key)
        # Of several problems, the others may have answers even if one has failed.
        if len(unanswered.problem_ids) > 1 or not has_no_answer(error):
            receipt = Receipt(**unanswered.receipt_fields())
            self._entries[key] = _Entry(receipt, unanswered.embedding)
        self.history.append(unanswered)
        vars(error)["samples"] = unanswered
        error.add_note(unanswered.submitted_as())


def _key_of(run: Run) -> _Key:
    """Make a run's key from the caller's choices, and not from what we drew at random for them.

    Without a seed, a second try would draw another embedding and another start for a walk. The
    solver counts by its name alone, so an answer outlives a change of the working graph. Time
    limits are left out, since a user who resumes often raises them.
    """
    request, given = run.request, run.request.chip.embedding
    settings = {
        "layers": [type(layer).__name__ for layer in request.stack.layers],
        "solver": getattr(request.stack.solver, "name", None),
        "arguments": {name: x for name, x in request.arguments.items() if name not in _UNKEYED},
        "chip": request.chip._replace(embedding=None, timeout=0),
        "embedding": to_document(given.stored()) if isinstance(given, FlowEmbedding) else given,
        "seed": request.seed,
        "step": run.step,
    }
    text = json.dumps(plain(settings), sort_keys=True)
    return _Key(_model_key(run.problem), _digest(text.encode()))


def _model_key(problem: Problem) -> str:
    linear, (rows, columns, biases), _ = problem.bqm.to_numpy_vectors(sort_indices=True)
    parts = (part.astype(float).tobytes() for part in (linear, rows, columns, biases))
    return f"{problem.title}, {problem.encoding}, {_digest(b''.join(parts))}"


def _unrecorded_settings(method: str | None) -> str:
    """Return the settings in the key of an entry of version 1, which recorded only the method."""
    return f"any settings with method {method}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]

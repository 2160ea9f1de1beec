"""What an unfinished record keeps of each paid run, so that the next try fetches it for free."""

import dataclasses
import hashlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..encodings.problem import Problem
from ..hardware.embedding.file import from_document, to_document
from ..hardware.embedding.flow_embedding import FlowEmbedding
from .receipt import Receipt

__all__ = ["Voucher", "voucher_key"]


class Voucher(NamedTuple):
    """A run's receipt, with the embedding that its answer is read by."""

    key: str
    receipt: Receipt
    embedding: FlowEmbedding | None

    def to_plain(self) -> dict[str, Any]:
        """As JSON holds it."""
        names = (each.name for each in dataclasses.fields(Receipt))
        embedding = self.embedding and to_document(self.embedding.stored())
        receipt = {name: getattr(self.receipt, name) for name in names}
        return {"key": self.key, "receipt": receipt, "embedding": embedding}

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "Voucher":
        """The inverse of `to_plain`."""
        receipt = plain["receipt"] | {"problem_ids": tuple(plain["receipt"]["problem_ids"])}
        embedding = plain["embedding"] and FlowEmbedding.restored(from_document(plain["embedding"]))
        return cls(plain["key"], Receipt(**receipt), embedding or None)


def voucher_key(problem: Problem, embedding: FlowEmbedding | None) -> str:
    """What a later run must share with one that was paid for: the model, and the method."""
    linear, (rows, columns, biases), _ = problem.bqm.to_numpy_vectors(sort_indices=True)
    parts = (part.astype(float).tobytes() for part in (linear, rows, columns, biases))
    digest = hashlib.sha256(b"".join(parts)).hexdigest()[:16]
    return f"{problem.title}, {problem.encoding}, {embedding and embedding.method}, {digest}"

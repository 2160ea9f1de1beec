"""An embedding that knows what it was made for: its check, and its file format."""

import hashlib
import json
import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any

import dimod
from dwave.embedding import diagnose_embedding

from ..encodings.model import FlowModel
from ..errors import EmbeddingError
from ..storage import check_format, differences, write_atomically
from .chain_strength import Chains
from .chip import Chip, Target, as_chip

__all__ = [
    "FlowEmbedding",
    "check_embedding",
    "describe_chip",
    "describe_model",
    "recorded_encoding",
]

_FORMAT = "dwave-nzflow-embedding"
_VERSION = 1


class FlowEmbedding(dict[Hashable, tuple[Hashable, ...]]):
    """A dict from each variable to its chain of qubits, ready for ``FixedEmbeddingComposite``.

    Attributes
    ----------
    model, target : dict
        Plain descriptions of the model and the working graph that it was found for.
    """

    def __init__(self, chains: Chains, model: Mapping[str, Any], target: Mapping[str, Any]) -> None:
        super().__init__((variable, tuple(chain)) for variable, chain in chains.items())
        self.model, self.target = dict(model), dict(target)

    @property
    def encoding(self) -> str:
        """The concrete name of the model's encoding."""
        return str(self.model["encoding"])

    @property
    def num_qubits(self) -> int:
        """The number of qubits in all chains."""
        return sum(map(len, self.values()))

    @property
    def longest_chain(self) -> int:
        """The number of qubits in the longest chain."""
        return max(map(len, self.values()), default=0)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write versioned JSON. The file is replaced whole or not at all."""
        document = {
            "format": _FORMAT,
            "version": _VERSION,
            "model": self.model,
            "target": self.target,
        }
        write_atomically(path, (json.dumps({**document, "chains": self}) + "\n").encode())

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        model: FlowModel | None = None,
        target: Target | None = None,
    ) -> "FlowEmbedding":
        """Read a saved embedding, and check it against a `model` and a `target` if given.

        Raises
        ------
        EmbeddingError
            If the file is not an embedding, or does not fit; the message says what differs. A
            working graph that has changed without touching the embedding gives only a warning.
        """
        try:
            document = json.loads(Path(path).read_bytes())
            check_format(document, _FORMAT, _VERSION)
            chains = {variable: _tuples(chain) for variable, chain in document["chains"].items()}
            embedding = cls(chains, document["model"], document["target"])
            for missing in {"encoding", "k"} - embedding.model.keys():
                raise KeyError(missing)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise EmbeddingError(f"cannot read an embedding from {path}: {cause}") from None
        if model is not None and (changes := _changes(embedding.model, describe_model(model))):
            raise EmbeddingError(f"{path} was made for another model: {changes}")
        if target is not None:
            chip = as_chip(target)
            bqm = model.bqm if model else dimod.BQM(dict.fromkeys(embedding, 0), {}, 0, "BINARY")
            check_embedding(embedding, bqm, chip)
            if changes := _changes(embedding.target, describe_chip(chip)):
                warnings.warn(
                    f"{path} was made for another working graph, "
                    f"but its chains are intact: {changes}",
                    stacklevel=2,
                )
        return embedding


def recorded_encoding(encoding: str, k: int, embedding: Chains | None) -> str:
    """Let an embedding settle "auto", which may choose differently from when it was made."""
    if encoding == "auto" and isinstance(embedding, FlowEmbedding) and embedding.model["k"] == k:
        return embedding.encoding
    return encoding


def describe_model(model: FlowModel) -> dict[str, Any]:
    """What an embedding needs to be the same in a model. Biases do not matter."""
    return {
        "encoding": model.encoding,
        "k": model.k,
        "nodes": model.graph.n,
        "edges": model.graph.m,
        "variables": model.bqm.num_variables,
        "couplers": model.bqm.num_interactions,
        "coupler_digest": _digest(model.bqm.quadratic),
    }


def describe_chip(chip: Chip) -> dict[str, Any]:
    """What tells one working graph from another, even under the same solver name."""
    return {
        "topology": chip.name,
        "qubits": len(chip.graph),
        "couplers": chip.graph.number_of_edges(),
        "coupler_digest": _digest(chip.graph.edges),
    }


def check_embedding(embedding: Chains, bqm: dimod.BinaryQuadraticModel, chip: Chip) -> None:
    """Raise EmbeddingError unless all chains exist, work, are connected, disjoint and coupled."""
    if not isinstance(embedding, Mapping):
        raise TypeError(
            f"embedding must map variables to chains, not be a {type(embedding).__name__}"
        )
    fault = next(diagnose_embedding(embedding, dimod.to_networkx_graph(bqm), chip.graph), None)
    if fault is not None:
        kind, *details = fault
        message = f"the embedding does not fit this model on this working graph: {kind(*details)}"
        if isinstance(embedding, FlowEmbedding):
            message += (
                f" ({_changes(embedding.target, describe_chip(chip)) or 'the chip is the same'})"
            )
        raise EmbeddingError(message)


def _changes(saved: Mapping[str, Any], current: Mapping[str, Any]) -> str:
    changes = differences(saved, current, (name for name in current if name != "coupler_digest"))
    if not changes and saved.get("coupler_digest") != current["coupler_digest"]:
        return "the sizes agree, but the couplers differ"
    return changes


def _digest(pairs: Iterable[Iterable[Hashable]]) -> str:
    lines = sorted(" ".join(sorted(map(str, pair))) for pair in pairs)
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


def _tuples(value: Any) -> Any:
    """JSON turns chains, and coordinate labels, into lists."""
    return tuple(map(_tuples, value)) if isinstance(value, list) else value

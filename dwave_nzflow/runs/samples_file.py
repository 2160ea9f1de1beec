"""The file format of samples: Ocean's own, with one more key that holds what decodes them."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import dimod
import numpy as np

from ..encodings.model import FlowModel
from ..hardware.embedding.file import from_document, to_document
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..storage import DAMAGE, check_format, damage, plain
from .chip.trace import Walk

if TYPE_CHECKING:
    from .samples import FlowSamples

__all__ = ["read_samples", "samples_bytes"]

_KEY = "dwave_nzflow"
_FORMAT = "dwave-nzflow-samples"
#: Version 2 adds what `retrieve` must heed. A file is written in the lowest version that holds it.
_NEWEST = 2
#: The fields of `FlowSamples` that are stored as they are. Early files lack the last two.
_RUN = (
    *("problem_ids", "solver", "graph_id", "qpu_access_time", "arguments"),
    *("reads", "seconds", "dropped_by", "hindrance", "charge_time"),
)


def samples_bytes(result: "FlowSamples") -> bytes:
    """Return the content of the file. The model of a colouring is stored as null."""
    embedding, walk, samples = result.embedding, result.walk, result.sampleset
    document = dimod.SampleSet(
        samples.record, samples.variables, plain(samples.info), samples.vartype
    ).to_serializable()
    placed = embedding and to_document(embedding.stored())
    is_plain = not (result.hindrance or (result.arguments or {}).get("srts"))
    document[_KEY] = {
        "format": _FORMAT,
        "version": 1 if is_plain else _NEWEST,
        "run": {name: getattr(result, name) for name in _RUN},
        "model": result.model and result.model.to_plain(),
        "embedding": placed or None,
        "walk": walk and plain(vars(walk)),
    }
    return (json.dumps(document) + "\n").encode()


def read_samples(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return the stored fields of a `FlowSamples`."""
    try:
        document = json.loads(Path(path).read_bytes())
        ours = document.get(_KEY)
        check_format(ours, _FORMAT, _NEWEST)
        if ours["model"] is None:
            raise ValueError("it holds a colouring; dimod.SampleSet.from_serializable reads it")
        stored = {
            name: ({"hindrance": None, "charge_time": None} | ours["run"])[name] for name in _RUN
        }
        stored["problem_ids"] = tuple(stored["problem_ids"])
        stored["model"] = FlowModel.from_plain(ours["model"])
        stored["sampleset"] = dimod.SampleSet.from_serializable(document)
        if ours["embedding"]:
            stored["embedding"] = FlowEmbedding.restored(from_document(ours["embedding"]))
        if walk := ours["walk"]:
            arrays = {"window": tuple(walk["window"]), "defects": np.array(walk["defects"])}
            stored["walk"] = Walk(**walk | arrays)
    except DAMAGE as error:
        raise ValueError(f"cannot read samples from {path}: {damage(error)}") from None
    return stored

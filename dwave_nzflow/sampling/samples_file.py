"""The file format of samples: Ocean's own, with one more key that holds what decodes them."""

import json
import os
from dataclasses import fields
from fractions import Fraction
from pathlib import Path
from typing import Any

import dimod
import numpy as np

from ..encodings.model import FlowModel
from ..graphs.indexed import IndexedGraph
from ..hardware.embedding.file import from_document, to_document
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..storage import DAMAGE, check_format, damage, plain, tuples
from .outcome import Outcome
from .trace import Walk

__all__ = ["read_samples", "samples_bytes"]

_KEY = "dwave_nzflow"
_FORMAT = "dwave-nzflow-samples"
#: Version 2 adds what `retrieve` must heed. A file is written in the lowest version that holds it.
_NEWEST = 2
#: The fields of an outcome that are stored as they are.
_RUN = [
    each.name for each in fields(Outcome) if each.name not in ("sampleset", "successes", "voucher")
]


def samples_bytes(outcome: Outcome) -> bytes:
    """The file's content. A run on a colouring has no flow model, embedding or walk."""
    model, embedding, walk = map(vars(outcome).get, ("model", "embedding", "walk"))
    samples = outcome.sampleset
    document = dimod.SampleSet(
        samples.record, samples.variables, plain(samples.info), samples.vartype
    ).to_serializable()
    placed = embedding and to_document(embedding.stored())
    is_plain = not (outcome.hindrance or (outcome.arguments or {}).get("srts"))
    document[_KEY] = {
        "format": _FORMAT,
        "version": 1 if is_plain else _NEWEST,
        "run": {name: getattr(outcome, name) for name in _RUN},
        "model": model and _plain_model(model),
        "embedding": placed or None,
        "walk": walk and plain(vars(walk)),
    }
    return (json.dumps(document) + "\n").encode()


def read_samples(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The stored fields of a `FlowSamples`."""
    try:
        document = json.loads(Path(path).read_bytes())
        ours = document.get(_KEY)
        check_format(ours, _FORMAT, _NEWEST)
        if ours["model"] is None:
            raise ValueError("it holds a colouring; dimod.SampleSet.from_serializable reads it")
        stored = {name: ({"hindrance": None} | ours["run"])[name] for name in _RUN}
        stored["problem_ids"] = tuple(stored["problem_ids"])
        stored["model"] = _model(ours["model"])
        stored["sampleset"] = dimod.SampleSet.from_serializable(document)
        if ours["embedding"]:
            stored["embedding"] = FlowEmbedding.restored(from_document(ours["embedding"]))
        if walk := ours["walk"]:
            arrays = {"window": tuple(walk["window"]), "defects": np.array(walk["defects"])}
            stored["walk"] = Walk(**walk | arrays)
    except DAMAGE as error:
        raise ValueError(f"cannot read samples from {path}: {damage(error)}") from None
    return stored


def _plain_model(model: FlowModel) -> dict[str, Any]:
    """An edge is the numbers of its ends, and then its key if it has one."""
    graph = model.graph
    return {
        "nodes": plain(list(graph.nodes)),
        "edges": plain([(*ends, *e[2:]) for ends, e in zip(graph.pairs, graph.edges, strict=True)]),
        "directed": graph.directed,
        "k": plain(model.k),
        "encoding": model.encoding,
        "root": model.root_index,
        "penalties": model.weights,
    }


def _model(stored: dict[str, Any]) -> FlowModel:
    nodes, edges = tuples(stored["nodes"]), tuples(stored["edges"])
    tails, heads = np.array([edge[:2] for edge in edges], np.int64).reshape(-1, 2).T.copy()
    named = [(nodes[tail], nodes[head], *key) for tail, head, *key in edges]
    graph = IndexedGraph(nodes, named, tails, heads, stored["directed"])
    root = None if stored["root"] is None else nodes[stored["root"]]
    return FlowModel(graph, Fraction(stored["k"]), stored["encoding"], root, *stored["penalties"])

"""The file format of embeddings.

Version 1 holds the chains of one copy. Version 2 adds their couplings, if they are routed, and
any other copies. A file is written in the lowest version that holds it.
"""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import dimod

from ...errors import EmbeddingError
from ...storage import DAMAGE, check_format, damage, tuples, write_atomically
from .couplings import Copy, Couplings

__all__ = ["from_document", "read_embedding", "to_document", "write_embedding"]

_FORMAT = "dwave-nzflow-embedding"
_NEWEST = 2

#: The descriptions of the model and of the target, and the copies.
Stored: TypeAlias = tuple[dict[str, Any], dict[str, Any], list[Copy]]


def write_embedding(path: str | os.PathLike[str], stored: Stored) -> None:
    write_atomically(path, (json.dumps(to_document(stored)) + "\n").encode())


def read_embedding(path: str | os.PathLike[str]) -> Stored:
    try:
        return from_document(json.loads(Path(path).read_bytes()))
    except DAMAGE as error:
        raise EmbeddingError(f"cannot read an embedding from {path}: {damage(error)}") from None


def to_document(stored: Stored) -> dict[str, Any]:
    model, target, copies = stored
    first, *others = map(_plain, copies)
    document = {"format": _FORMAT, "version": 1, "model": model, "target": target, **first}
    if others or "couplings" in first or isinstance(model.get("k"), str):
        document.update(version=_NEWEST, other_copies=others)
    return document


def from_document(document: Any) -> Stored:
    """Raises one of `storage.DAMAGE` if it is not an embedding."""
    check_format(document, _FORMAT, _NEWEST)
    copies = [_copy(plain) for plain in (document, *document.get("other_copies", ()))]
    model, target = dict(document["model"]), dict(document["target"])
    if missing := {"encoding", "k"} - model.keys():
        raise KeyError(min(missing))
    if len({(frozenset(chains), couplings is None) for chains, couplings in copies}) > 1:
        raise ValueError("its copies are not of one model and one method")
    return model, target, copies


def _plain(copy: Copy) -> dict[str, Any]:
    plain: dict[str, Any] = {"chains": {v: list(chain) for v, chain in copy.chains.items()}}
    if couplings := copy.couplings:
        bqm = couplings.bqm
        plain["couplings"] = {
            "qubits": [[qubit, couplings.signs[qubit], h] for qubit, h in bqm.iter_linear()],
            "couplers": list(bqm.iter_quadratic()),
            "offset": bqm.offset,
            "gap": couplings.gap,
            "gadgets": couplings.gadgets,
            "wires": couplings.wires,
        }
    return plain


def _copy(plain: Mapping[str, Any]) -> Copy:
    chains = {variable: tuple(tuples(chain)) for variable, chain in plain["chains"].items()}
    if "couplings" not in plain:
        return Copy(chains)
    part = {name: tuples(value) for name, value in plain["couplings"].items()}
    bqm = dimod.BQM({qubit: h for qubit, _, h in part["qubits"]}, {}, part["offset"], dimod.SPIN)
    bqm.add_quadratic_from(part["couplers"])
    signs = {qubit: sign for qubit, sign, _ in part["qubits"]}
    mentioned = set(bqm.variables).union(*part["gadgets"], *part["wires"])
    if not Copy(chains).qubits == mentioned == signs.keys() or not set(signs.values()) <= {-1, 1}:
        raise ValueError("its couplings are not on the qubits of its chains, each with a sign")
    if not math.isfinite(bqm.energy(signs) + part["gap"]):
        raise ValueError("its couplings are not all finite")
    return Copy(chains, Couplings(bqm, signs, part["gap"], [*part["gadgets"]], [*part["wires"]]))

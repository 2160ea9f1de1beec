"""The file format of embeddings.

Version 1 holds the chains of one copy. Version 2 adds their couplings, if they are routed, and
any other copies. Version 3 adds flux biases. A file is written in the lowest version that holds it.
"""

import datetime
import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import dimod

from ...errors import EmbeddingError
from ...storage import DAMAGE, check_format, damage, tuples, write_atomically
from .couplings import Copy, Couplings
from .flux import FluxBiases

__all__ = ["Stored", "from_document", "read_embedding", "to_document", "write_embedding"]

_FORMAT = "dwave-nzflow-embedding"
_NEWEST = 3


class Stored(NamedTuple):
    """The descriptions of the model and of the target, the copies, and their offsets."""

    model: dict[str, Any]
    target: dict[str, Any]
    copies: list[Copy]
    flux_biases: FluxBiases | None


def write_embedding(path: str | os.PathLike[str], stored: Stored) -> None:
    write_atomically(path, (json.dumps(to_document(stored)) + "\n").encode())


def read_embedding(path: str | os.PathLike[str]) -> Stored:
    try:
        return from_document(json.loads(Path(path).read_bytes()))
    except DAMAGE as error:
        raise EmbeddingError(f"cannot read an embedding from {path}: {damage(error)}") from None


def to_document(stored: Stored) -> dict[str, Any]:
    model, target, copies, flux = stored
    first, *others = map(_plain, copies)
    document = {"format": _FORMAT, "version": 1, "model": model, "target": target, **first}
    if others or "couplings" in first or isinstance(model.get("k"), str):
        document.update(version=2, other_copies=others)
    if flux is not None:
        offsets = list(flux.offsets.items())
        plain = {"offsets": offsets, "solver": flux.solver, "date": flux.date}
        document.update(version=_NEWEST, flux_biases=plain)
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
    flux = _flux_biases(document["flux_biases"]) if "flux_biases" in document else None
    return Stored(model, target, copies, flux)


def _flux_biases(plain: Mapping[str, Any]) -> FluxBiases:
    offsets = {qubit: float(offset) for qubit, offset in plain["offsets"]}
    if not all(map(math.isfinite, offsets.values())):
        raise ValueError("its flux biases are not all finite")
    if datetime.datetime.fromisoformat(plain["date"]).tzinfo is None:
        raise ValueError("the date of its flux biases has no time zone")
    return FluxBiases(offsets, plain["solver"], plain["date"])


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

"""A part of a chip as arrays, with every seat that it has for a cell."""

import numpy as np
import scipy

from ....graphs.indexed import Ints
from .moves import Fabric

__all__ = ["fabric_of"]

_PORTS = 6


def fabric_of(couplers: "scipy.sparse.csr_array") -> Fabric:
    """Find the seats: two coupled pairs of qubits that share six neighbours, its ports.

    They are found from the couplers that work, so Pegasus, Zephyr and their faults are all alike.
    """
    qubits = couplers.shape[0]
    t, m = scipy.sparse.triu((couplers @ couplers).multiply(couplers) >= _PORTS).nonzero()
    shared = couplers[t].multiply(couplers[m]).tocsr()
    i, j = scipy.sparse.triu(shared @ shared.T >= _PORTS, 1).nonzero()
    ports = _rows(shared[i].multiply(shared[j]).tocsr())
    cores = np.stack([t[i], t[j], m[i], m[j]], axis=1)

    first, second = (ends.ravel() for ends in np.broadcast_arrays(ports[..., None], ports[:, None]))
    u, v = couplers.nonzero()
    coupled = np.isin(first * qubits + second, u.astype(np.int64) * qubits + v) & (second >= 0)
    coupled = coupled.reshape(*ports.shape, ports.shape[1])
    partners = np.where(coupled.any(axis=2), coupled.argmax(axis=2), -1)

    usable = np.flatnonzero((partners >= 0).sum(axis=1) >= 4)  # two pairs
    order = usable[np.argsort(ports[usable, 0], kind="stable")]
    first_seat = np.searchsorted(ports[order, 0], np.arange(qubits + 1))
    parts = couplers.indptr, couplers.indices, first_seat, cores[order], ports[order]
    return Fabric(*(np.array(part, np.int64, order="C") for part in (*parts, partners[order])))


def _rows(matrix: "scipy.sparse.csr_array") -> Ints:
    """The columns that each row has, padded with −1."""
    sizes = np.diff(matrix.indptr)
    table = np.full((len(sizes), sizes.max(initial=_PORTS)), -1)
    table[np.arange(table.shape[1]) < sizes[:, None]] = matrix.indices
    return table

"""A part of a chip as arrays, with every seat that it has for a cell."""

import numpy as np
import scipy

from ....graphs.indexed import Ints
from .moves import Fabric

__all__ = ["fabric_of"]

#: For each bit of a cell.
_PORTS = 3


def fabric_of(couplers: "scipy.sparse.csr_array") -> Fabric:
    """Find the seats from the couplers that work, so that all chips and their faults are alike.

    Each bit of a cell needs a coupled pair (t, m), and ports that are coupled to both and to the
    other bit's t. On Zephyr the two bits' ports may thus lie in neighbouring columns.
    """
    qubits = couplers.shape[0]
    t, m = ((couplers @ couplers).multiply(couplers) >= _PORTS).nonzero()
    shared = couplers[t].multiply(couplers[m]).tocsr()
    # Two of the ports must be coupled: find the couplers with both ends beside a pair, or a qubit.
    ends = scipy.sparse.triu(couplers).nonzero()
    of_pairs, of_qubits = (
        near[:, ends[0]].multiply(near[:, ends[1]]) for near in (shared, couplers)
    )
    suits = (shared @ couplers >= _PORTS).multiply(of_pairs @ of_qubits.T).tocsr()[:, t]
    i, j = suits.multiply(suits.T).nonzero()
    apart = (t[i] != t[j]) & (t[i] != m[j]) & (m[i] != t[j]) & (m[i] != m[j])
    i, j = i[apart], j[apart]
    cores = np.stack([t[i], t[j], m[i], m[j]], axis=1)
    by_bit = shared[np.stack([i, j], axis=1).ravel()].multiply(couplers[cores[:, 1::-1].ravel()])
    ports = _rows(by_bit.tocsr())
    ports = ports.reshape(-1, 2, ports.shape[1])

    # Seats on the same qubits differ in name only. This also sorts them by their first port.
    names = np.hstack([ports[:, 0], ports[:, 1], np.sort(cores)]).astype(">u4")
    _, distinct = np.unique(names.view(f"V{4 * names.shape[1]}"), return_index=True)
    cores, ports = cores[distinct], ports[distinct]

    first_seat = np.searchsorted(ports[:, 0, 0], np.arange(qubits + 1))
    parts = couplers.indptr, couplers.indices, first_seat, cores, ports, _partners(ports, couplers)
    return Fabric(*(np.array(part, np.int64, order="C") for part in parts))


def _rows(matrix: "scipy.sparse.csr_array") -> Ints:
    """The columns that each row has, in order and padded with −1."""
    matrix.sort_indices()
    sizes = np.diff(matrix.indptr)
    table = np.full((len(sizes), sizes.max(initial=_PORTS)), -1)
    table[np.arange(table.shape[1]) < sizes[:, None]] = matrix.indices
    return table


def _partners(ports: Ints, couplers: "scipy.sparse.csr_array") -> Ints:
    """For each port, the place in its row of one that it is coupled to, or −1."""
    table = np.zeros(np.add(couplers.shape, 1), bool)  # the padding finds an empty last row
    table[couplers.nonzero()] = True
    coupled = table[ports[..., None], ports[..., None, :]]
    return np.where(coupled.any(axis=-1), coupled.argmax(axis=-1), -1)

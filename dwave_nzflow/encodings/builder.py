"""The shared penalty builder: it expands each kind of gadget once and tiles it over the graph."""

from typing import NamedTuple

import dimod
import numpy as np
import scipy

from ..errors import TooLargeError
from ..graphs.indexed import IndexedGraph, Ints
from .base import Encoding, Floats, Gadget

__all__ = ["MAX_TERMS", "Layout", "build_bqm", "lay_out"]

#: The most linear and quadratic terms that a model may have before like ones are merged.
MAX_TERMS = 20_000_000


class VertexClass(NamedTuple):
    """Constrained vertices with equal in- and out-degrees, which therefore share a gadget."""

    sigma: Ints
    vertices: Ints
    edges: Ints  #: [vertex, position in sigma]
    auxiliaries: Ints  #: [vertex, bit], as variable numbers


class Layout(NamedTuple):
    """Where the variables of a model are: the edges' bits in order, then the vertices'."""

    labels: list[str]
    edge_bits: Ints  #: [edge, bit], as variable numbers
    classes: list[VertexClass]


def lay_out(graph: IndexedGraph, encoding: Encoding, root: int | None) -> Layout:
    """Number and label the variables, unless the model would be too large."""
    degrees = graph.degrees.copy()
    if root is not None:
        degrees[root] = 0
    _check_size(graph, encoding, degrees)
    width = encoding.width if graph.m else 0
    distinct, inverse = np.unique(degrees, return_inverse=True)
    counts = np.array([encoding.num_auxiliaries(d) for d in distinct.tolist()], np.int64)[inverse]
    first_auxiliary = graph.m * width + np.cumsum(counts) - counts

    # Each vertex's edges side by side, those that leave it first.
    tails, heads = graph.tails[graph.links], graph.heads[graph.links]
    ports = np.tile(graph.links, 2)[np.argsort(np.concatenate([tails, heads]), kind="stable")]
    first_port = np.cumsum(graph.degrees) - graph.degrees
    kinds = degrees * (graph.m + 1) + np.bincount(tails, minlength=graph.n)
    classes = []
    for kind in np.unique(kinds[degrees > 0]).tolist():
        degree, leaving = divmod(kind, graph.m + 1)
        vertices = np.flatnonzero(kinds == kind)
        sigma = np.where(np.arange(degree) < leaving, 1, -1)
        edges = ports[first_port[vertices, None] + np.arange(degree)]
        auxiliaries = first_auxiliary[vertices, None] + np.arange(counts[vertices[0]])
        classes.append(VertexClass(sigma, vertices, edges, auxiliaries))

    suffixes = [f"_{j}" for j in range(max(width + 1, counts.max(initial=0)))]
    residues = suffixes[1 : width + 1]
    labels = [stem + j for stem in map("x{}".format, range(graph.m)) for j in residues]
    labels += [f"p{v}{j}" for v, count in enumerate(counts.tolist()) for j in suffixes[:count]]
    return Layout(labels, np.arange(graph.m * width).reshape(graph.m, width), classes)


def _check_size(graph: IndexedGraph, encoding: Encoding, degrees: Ints) -> None:
    distinct, counts = (a.tolist() for a in np.unique(degrees, return_counts=True))
    sizes = [encoding.width, *(d * encoding.width + encoding.num_auxiliaries(d) for d in distinct)]
    terms = sum(
        n * size * (size + 1) // 2 for n, size in zip([graph.m, *counts], sizes, strict=True)
    )
    if terms > MAX_TERMS:
        raise TooLargeError(
            f"the {encoding.name!r} model at k = {encoding.k} is too large: it has up to "
            f"{terms:,} terms, and the limit is {MAX_TERMS:,}"
        )


def build_bqm(
    encoding: Encoding, layout: Layout, edge_weight: float, vertex_weight: float
) -> dimod.BinaryQuadraticModel:
    """Sum the weighted penalties into a BINARY model with no zero coupler."""
    edge_terms, vertex_terms = [], []
    if len(layout.edge_bits):
        edge = _gadget(np.ones(1, np.int64), encoding.width, 0)
        edge_terms.append(_tile(encoding.edge_penalty(edge), layout.edge_bits))
    for sigma, vertices, edges, auxiliaries in layout.classes:
        vertex = _gadget(sigma, encoding.width, auxiliaries.shape[1])
        variables = np.hstack([layout.edge_bits[edges].reshape(len(vertices), -1), auxiliaries])
        vertex_terms.append(_tile(encoding.vertex_penalty(vertex), variables))

    # Each sum is exact. Only weighting rounds, so only there can a zero come out as 1e-17.
    edge_Q, edge_offset = _merge(edge_terms, len(layout.labels), edge_weight)
    vertex_Q, vertex_offset = _merge(vertex_terms, len(layout.labels), vertex_weight)
    Q = edge_Q + vertex_Q
    if edge_Q.nnz:
        Q -= Q.multiply(1e-13 * abs(edge_Q) > abs(Q))
    if not (np.isfinite(Q.data).all() and np.isfinite(edge_offset + vertex_offset)):
        raise ValueError("edge_penalty or vertex_penalty is so large that the model overflows")
    couplers = scipy.sparse.triu(Q, 1, format="coo")
    bqm = dimod.BinaryQuadraticModel.from_numpy_vectors(
        Q.diagonal(),
        (couplers.row, couplers.col, couplers.data),
        edge_offset + vertex_offset,
        dimod.BINARY,
    )
    # dimod's semi-public way to label. `variable_order` would take longer than all the rest.
    bqm.variables._clear()
    bqm.variables._extend(layout.labels)
    return bqm


class _Terms(NamedTuple):
    rows: Ints
    columns: Ints
    biases: Floats
    offset: float


def _gadget(sigma: Ints, width: int, num_auxiliaries: int) -> Gadget:
    """The forms for these edges and auxiliary bits."""
    ports = len(sigma) * width
    forms = np.eye(1 + ports + num_auxiliaries)
    x = forms[1 : 1 + ports].reshape(len(sigma), width, len(forms))
    return Gadget(forms[0], x, forms[1 + ports :], sigma)


def _tile(penalty: Floats, variables: Ints) -> _Terms:
    """One copy of the penalty on each row of variables, as upper-triangular terms."""
    both = penalty + penalty.T
    Q = np.triu(both[1:, 1:], 1) + np.diag(penalty.diagonal()[1:] + both[0, 1:])  # x² = x
    i, j = np.nonzero(Q)
    narrow = variables.astype(np.int32)
    u, v = narrow[:, i].ravel(), narrow[:, j].ravel()
    biases = np.tile(Q[i, j], len(variables))
    return _Terms(np.minimum(u, v), np.maximum(u, v), biases, penalty[0, 0] * len(variables))


def _merge(terms: list[_Terms], size: int, weight: float) -> "tuple[scipy.sparse.csr_array, float]":
    """Add up like terms and weight them. Empties `terms`, to free their memory."""
    if not terms:
        return scipy.sparse.csr_array((size, size)), 0.0
    rows, columns, biases = (np.concatenate([part[i] for part in terms]) for i in range(3))
    offset = sum(part.offset for part in terms)
    terms.clear()
    Q = scipy.sparse.csr_array((biases, (rows, columns)), shape=(size, size))
    with np.errstate(over="ignore"):
        Q.data *= weight
    return Q, weight * float(offset)

"""The shared penalty builder: it expands each kind of gadget once and tiles it over the graph."""

from typing import NamedTuple

import dimod
import numpy as np
import scipy

from .. import fitted
from ..arguments import Deadline
from ..errors import TooLargeError
from ..graphs.indexed import Ints
from .base import Encoding, Floats, Gadget
from .rewriting import RewrittenGraph

__all__ = ["MAX_TERMS", "Layout", "assemble", "build_bqm", "count_terms", "lay_out", "tile"]

#: The most linear and quadratic terms that a model may have before like ones are merged.
MAX_TERMS = 20_000_000


class VertexClass(NamedTuple):
    """Constrained vertices whose edges are alike, which therefore share a gadget."""

    sigma: Ints
    vertices: Ints
    edges: Ints  #: [vertex, position in sigma]
    auxiliaries: Ints  #: [vertex, bit], as variable numbers
    inner: int = 0  #: how many of a vertex's edges are inner ones

    def gadget_of(self, encoding: Encoding) -> Encoding:
        """The encoding that describes these vertices."""
        return encoding.at_vertex(len(self.sigma), self.inner)


class Layout(NamedTuple):
    """Where the variables of a model are: the edges' bits in order, then the vertices'."""

    labels: list[str]
    edge_bits: Ints  #: [edge, bit], as variable numbers; −1 for a bit that the edge lacks
    classes: list[VertexClass]

    @property
    def edge_labels(self) -> list[str]:
        """The labels of the edges' bits."""
        return self.labels[: self.edge_bits.max(initial=-1) + 1]


def lay_out(rewritten: RewrittenGraph, encoding: Encoding, root: int | None) -> Layout:
    """Number and label the variables, unless the model would be too large."""
    graph = rewritten.graph
    degrees = graph.degrees.copy()
    if root is not None:
        degrees[root] = 0
    _check_size(encoding, graph.m, degrees)
    is_inner = np.arange(graph.m) >= graph.m - rewritten.inner
    width = encoding.width if graph.m else 0
    widths = width - encoding.inner_only * ~is_inner
    edge_bits = (np.cumsum(widths) - widths)[:, None] + np.arange(width)
    edge_bits[np.arange(width) >= widths[:, None]] = -1

    # Each vertex's edges side by side: those that leave it first, and of those the inner last.
    ends = np.concatenate([graph.tails[graph.links], graph.heads[graph.links]])
    links, leaves = np.tile(graph.links, 2), np.arange(len(ends)) < len(graph.links)
    ports = links[np.argsort(ends, kind="stable")]
    first_port = np.cumsum(graph.degrees) - graph.degrees
    roles = leaves, is_inner[links], leaves & is_inner[links]
    tallies = np.array([degrees, *(np.bincount(ends[role], minlength=graph.n) for role in roles)])
    kinds = np.ravel_multi_index(tuple(tallies), tallies.max(axis=1, initial=0) + 1)
    classes, counts = [], np.zeros(graph.n, np.int64)
    for kind in np.unique(kinds[degrees > 0]).tolist():
        vertices = np.flatnonzero(kinds == kind)
        degree, leaving, inner, _ = tallies[:, vertices[0]].tolist()
        sigma = np.where(np.arange(degree) < leaving, 1, -1)
        edges = ports[first_port[vertices, None] + np.arange(degree)]
        counts[vertices] = count = encoding.at_vertex(degree, inner).num_auxiliaries(degree)
        classes.append(VertexClass(sigma, vertices, edges, np.arange(count), inner))
    first = widths.sum() + np.cumsum(counts) - counts
    classes = [c._replace(auxiliaries=first[c.vertices, None] + c.auxiliaries) for c in classes]

    suffixes = [f"_{j}" for j in range(max(width + 1, counts.max(initial=0)))]
    labels = [f"x{e}{j}" for e, last in enumerate(widths.tolist()) for j in suffixes[1 : last + 1]]
    labels += [f"p{v}{j}" for v, count in enumerate(counts.tolist()) for j in suffixes[:count]]
    return Layout(labels, edge_bits, classes)


def count_terms(encoding: Encoding, edges: int, degrees: Ints) -> int:
    """The linear and quadratic terms of a model, before like ones are merged."""
    distinct, counts = (a.tolist() for a in np.unique(degrees, return_counts=True))
    sizes = [encoding.width, *(d * encoding.width + encoding.num_auxiliaries(d) for d in distinct)]
    return sum(n * size * (size + 1) // 2 for n, size in zip([edges, *counts], sizes, strict=True))


def _check_size(encoding: Encoding, edges: int, degrees: Ints) -> None:
    if (terms := count_terms(encoding, edges, degrees)) > MAX_TERMS:
        raise TooLargeError(
            f"the {encoding.name!r} model at k = {encoding.k} is too large: it has up to "
            f"{terms:,} terms, and the limit is {MAX_TERMS:,}"
        )
    Deadline.current().check(needed=fitted.BUILD_SECONDS_PER_TERM * terms)


def build_bqm(
    encoding: Encoding, layout: Layout, costs: Floats, edge_weight: float, vertex_weight: float
) -> dimod.BinaryQuadraticModel:
    """Sum the weighted penalties into a BINARY model with no zero coupler.

    The penalty of edge e counts ``costs[e]`` times.
    """
    edge_terms, vertex_terms = [], []
    for cost in np.unique(costs[costs > 0]).tolist() if encoding.has_edge_penalty else ():
        bits = layout.edge_bits[costs == cost]
        edge = _gadget(np.ones(1, np.int64), bits[:1], 0)
        edge_terms.append(tile(cost * encoding.edge_penalty(edge), bits))
    for kind in layout.classes:
        Deadline.current().check()
        bits = layout.edge_bits[kind.edges]
        vertex = _gadget(kind.sigma, bits[0], kind.auxiliaries.shape[1])
        variables = np.hstack([bits.reshape(len(bits), -1), kind.auxiliaries])
        vertex_terms.append(tile(kind.gadget_of(encoding).vertex_penalty(vertex), variables))
    return assemble(layout.labels, edge_terms, edge_weight, vertex_terms, vertex_weight)


def assemble(
    labels: list[str],
    edge_terms: list["Terms"],
    edge_weight: float,
    vertex_terms: list["Terms"],
    vertex_weight: float,
) -> dimod.BinaryQuadraticModel:
    """The weighted sum of two kinds of terms."""
    # Each sum is exact. Only weighting rounds, so only there can a zero come out as 1e-17.
    edge_Q, edge_offset = _merge(edge_terms, len(labels), edge_weight)
    vertex_Q, vertex_offset = _merge(vertex_terms, len(labels), vertex_weight)
    Deadline.current().check()
    Q = edge_Q + vertex_Q
    if edge_Q.nnz:
        Q -= Q.multiply(1e-13 * abs(edge_Q) > abs(Q))
    if not (np.isfinite(Q.data).all() and np.isfinite(edge_offset + vertex_offset)):
        raise ValueError("edge_penalty or vertex_penalty is so large that the model overflows")
    couplers = scipy.sparse.triu(Q, 1, format="coo")
    Deadline.current().check()
    bqm = dimod.BinaryQuadraticModel.from_numpy_vectors(
        Q.diagonal(),
        (couplers.row, couplers.col, couplers.data),
        edge_offset + vertex_offset,
        dimod.BINARY,
    )
    # dimod's semi-public way to label. `variable_order` would take longer than all the rest.
    bqm.variables._clear()
    bqm.variables._extend(labels)
    return bqm


class Terms(NamedTuple):
    """Upper-triangular entries, of which several may be in one place."""

    rows: Ints
    columns: Ints
    biases: Floats
    offset: float


def _gadget(sigma: Ints, edge_bits: Ints, num_auxiliaries: int) -> Gadget:
    """The forms for edges with these bits, and for auxiliary bits. A bit that is lacking is 0."""
    ports = edge_bits.size
    forms = np.eye(1 + ports + num_auxiliaries)
    x = forms[1 : 1 + ports].reshape(*edge_bits.shape, len(forms))
    x[edge_bits < 0] = 0
    return Gadget(forms[0], x, forms[1 + ports :], sigma)


def tile(penalty: Floats, variables: Ints) -> Terms:
    """One copy of the penalty on each row of variables, as upper-triangular terms."""
    both = penalty + penalty.T
    Q = np.triu(both[1:, 1:], 1) + np.diag(penalty.diagonal()[1:] + both[0, 1:])  # x² = x
    i, j = np.nonzero(Q)
    narrow = variables.astype(np.int32)
    u, v = narrow[:, i].ravel(), narrow[:, j].ravel()
    biases = np.tile(Q[i, j], len(variables))
    return Terms(np.minimum(u, v), np.maximum(u, v), biases, penalty[0, 0] * len(variables))


def _merge(terms: list[Terms], size: int, weight: float) -> "tuple[scipy.sparse.csr_array, float]":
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

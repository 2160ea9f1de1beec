"""The paper's implementation checks C1, C2 and C3, for any graph and any encoding."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import dimod
import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..algorithms.qubo import flow_model
from ..arguments import check_integer, check_k, check_seed
from ..encodings.base import Bits, Floats, binary
from ..encodings.model import FlowModel
from ..encodings.tiling import Tiling
from ..exact.counting.count import Counter
from ..exact.search.enumeration import enumerate_flows
from ..graphs.indexed import IndexedGraph, Ints

__all__ = ["C3_BUDGET", "EncodingChecks", "check_encoding"]

#: The paper's limit on the number of labellings that C3 goes through.
C3_BUDGET = 2 * 10**7
#: Rows are encoded or decoded in chunks of about this many entries.
_CHUNK = 2**22


@dataclass(frozen=True)
class EncodingChecks:
    """The outcome of `check_encoding`.

    Attributes
    ----------
    flows : int
        The number of flows that C1 tried.
    c1, c2, c3 : bool or None
        Whether each check passed. It is None if there was nothing to check, or too much.
    c3_count : int or None
        The number of distinct flows that C3 found at zero energy.
    """

    flows: int
    c1: bool | None
    c2: bool | None
    c3: bool | None
    c3_count: int | None

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return False not in (self.c1, self.c2, self.c3)


def check_encoding(
    G: nx.Graph,
    k: int,
    *,
    max_flows: int = 10**6,
    samples: int = 200,
    seed: int | None = 0,
    **model_options: Any,
) -> EncodingChecks:
    """Check a model against the exact list of flows, with the paper's three checks.

    C1
        Every flow encodes to a state of zero energy.
    C2
        A random labelling of the edges that is not a flow has positive energy, whatever the
        auxiliary bits are.
    C3
        The labellings that the auxiliary bits can bring to zero energy are flows, and there are
        F(G; k) of them. This goes through every labelling, so it is skipped past 20 million.

    If the graph is rewritten, C2 and C3 label the edges of the new graph.

    Parameters
    ----------
    G : NetworkX graph
        Of any class. Loops and parallel edges are allowed.
    k : int
        The modulus, at least 2. Listing circular flows is not implemented, so k must be whole.
    max_flows : int, default 1,000,000
        The most flows that C1 tries.
    samples : int, default 200
        The number of random labellings that C2 tries.
    seed : int or None, default 0
        For those labellings.
    **model_options
        Passed to `flow_model`. A model that keeps only some flows is refused.

    Returns
    -------
    EncodingChecks
        With the result of each check, and ``.passed`` for all three.

    Examples
    --------
    >>> check_encoding(nx.complete_graph(4), 4, encoding="modular")
    EncodingChecks(flows=6, c1=True, c2=True, c3=True, c3_count=6)
    """
    k = check_k(k, "the checks list flows, and listing circular flows is not implemented")
    model = flow_model(G, k, **model_options)
    words = _words(model)
    graph, tolerance = model.graph, 1e-6 * model.gap
    rng = np.random.default_rng(check_seed(seed))
    step = 1 + _CHUNK // (1 + graph.m + model.bqm.num_variables)

    flows, c1 = 0, True
    pending = itertools.islice(enumerate_flows(graph, k), check_integer("max_flows", max_flows, 1))
    while chunk := list(itertools.islice(pending, step)):
        bits = model.encode_rows(np.array(chunk, np.int64))
        c1 &= bool((abs(model.bqm.energies((bits, model.bqm.variables))) < tolerance).all())
        flows += len(chunk)

    sizes = np.array([len(each) for each in words], np.int64)
    labellings = rng.integers(sizes, size=(check_integer("samples", samples, 1), len(words)))
    wrong = labellings[~_decode(model, words, labellings)[1]]
    c2 = (
        bool((_lowest_energy(model, words, list(wrong.T)) > tolerance).all())
        if len(wrong)
        else None
    )

    c3 = c3_count = None
    if np.log(sizes).sum() <= math.log(C3_BUDGET):
        shape = tuple(sizes[sizes > 1].tolist())
        axes = iter(np.indices(shape, sparse=True))
        grid = [next(axes) if size > 1 else np.zeros(1, np.int64) for size in sizes]
        zeros = np.flatnonzero(
            np.broadcast_to(_lowest_energy(model, words, grid) < tolerance, shape or 1)
        )
        strides = sizes.prod() // sizes.cumprod()
        c3, found = True, set[bytes]()
        for start in range(0, len(zeros), step):
            labellings = zeros[start : start + step, None] // strides % sizes
            values, is_flow = _decode(model, words, labellings)
            c3 &= bool(is_flow.all())
            found.update(row.tobytes() for row in values.astype(np.min_scalar_type(k)))
        c3_count = len(found)
        c3 &= c3_count == Counter().count(graph, k)
    return EncodingChecks(flows, c1 if flows else None, c2, c3, c3_count)


def _tiling(model: FlowModel) -> Tiling:
    if not isinstance(model.codec, Tiling):
        raise ValueError(f"the checks label edges, and {model.encoding!r} has no bits on them")
    return model.codec


def _words(model: FlowModel) -> list[Bits]:
    """The bit patterns that each edge of the rewritten graph takes in encoded flows.

    Two parallel edges show them all, but for an inner edge, which takes any.
    """
    rewritten, scheme = _tiling(model).rewritten, _tiling(model).scheme
    if not rewritten.graph.m:
        return []
    values = np.arange(1, scheme.p)
    digon = IndexedGraph.from_pairs([(0, 1), (0, 1)])
    bits = scheme.write(digon, np.stack([values, scheme.p - values], axis=1))
    words = [np.unique(np.concatenate(bits), axis=0)] * (rewritten.graph.m - rewritten.inner)
    return words + [
        binary(np.arange(2**scheme.width), scheme.width) for _ in range(rewritten.inner)
    ]


def _decode(
    model: FlowModel, words: list[Bits], labellings: Ints
) -> tuple[Ints, NDArray[np.bool_]]:
    rows = np.zeros((len(labellings), len(_tiling(model).layout.edge_labels)), np.int8)
    for (edge, j), variable in np.ndenumerate(_tiling(model).layout.edge_bits):
        if variable >= 0:
            rows[:, variable] = words[edge][labellings[:, edge], j]
    return model.decode_rows((rows, _tiling(model).layout.edge_labels))


def _lowest_energy(model: FlowModel, words: list[Bits], choices: Sequence[Ints]) -> Floats:
    """The model's minimum over its auxiliary bits, when edge e carries ``words[e][choices[e]]``.

    The arrays in `choices` are broadcast together. Terms on the same edges are summed first, and
    the later edges last, so that few sums have the full size.
    """
    bqm, labels = model.bqm, _tiling(model).layout.labels
    edge_of, bit = {}, {}
    for (edge, j), variable in np.ndenumerate(_tiling(model).layout.edge_bits):
        if variable >= 0:
            edge_of[labels[variable]], bit[labels[variable]] = edge, words[edge][choices[edge], j]

    terms: dict[frozenset[int], Any] = defaultdict(float)
    for v, edge in edge_of.items():
        terms[frozenset([edge])] += bqm.linear[v] * bit[v]
    auxiliaries = nx.empty_graph(labels[len(bit) :])
    for u, v, bias in bqm.iter_quadratic():
        if u in bit and v in bit:
            terms[frozenset([edge_of[u], edge_of[v]])] += bias * bit[u] * bit[v]
        elif u not in bit and v not in bit:
            auxiliaries.add_edge(u, v)

    for cluster in map(sorted, nx.connected_components(auxiliaries)):
        field = {
            u: bqm.linear[u] + sum(b * bit[v] for v, b in bqm.adj[u].items() if v in bit)
            for u in cluster
        }
        lowest: Any = np.inf
        for ones in _distinct_states(bqm, cluster):
            inner = sum(bqm.get_quadratic(u, v, 0) for u, v in itertools.combinations(ones, 2))
            lowest = np.minimum(lowest, sum((field[u] for u in ones), inner))
        edges = frozenset(edge_of[v] for u in cluster for v in bqm.adj[u] if v in bit)
        terms[edges] = terms[edges] + lowest
    in_order = sorted(terms, key=lambda edges: max(edges, default=0))
    return np.asarray(sum((terms[edges] for edges in in_order), bqm.offset))


def _distinct_states(bqm: dimod.BinaryQuadraticModel, cluster: list[str]) -> Iterator[list[str]]:
    """Each set of bits that may be on, up to swapping bits that the model cannot tell apart."""

    def profile(u: str, other: str) -> object:
        return bqm.linear[u], {v: bias for v, bias in bqm.adj[u].items() if v != other}

    groups: list[list[str]] = []
    for u in cluster:
        twins = next((g for g in groups if profile(u, g[0]) == profile(g[0], u)), [])
        if not twins:
            groups.append(twins)
        twins.append(u)
    for counts in itertools.product(*(range(len(group) + 1) for group in groups)):
        yield [u for group, n in zip(groups, counts, strict=True) for u in group[:n]]

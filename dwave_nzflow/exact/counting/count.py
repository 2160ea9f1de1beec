"""Exact flow counts and polynomials: split the graph, choose a route, and keep within memory."""

import math

import numpy as np

from ...arguments import Deadline
from ...errors import TooLargeError
from ...graphs.indexed import IndexedGraph, Ints
from ...graphs.structure import find_bridge, split
from .contraction import Contraction
from .polynomial import FlowPolynomial
from .residues import Lanes, combine, interpolate, primes_beyond
from .subsets import SubsetConvolution

__all__ = ["MAX_MEMORY", "count", "polynomial"]

#: The default limit on the tables of a count, in bytes.
MAX_MEMORY = 3 * 10**9
#: More than this is never planned, as ranks of partitions are 32-bit.
_CEILING = 5 * 10**10
#: Wider batches of lanes than fit in this many bytes are no faster.
_BATCH_BYTES = 2**28
#: The most edges of a block that is counted: the work grows with at least their square.
_MAX_EDGES = 20_000


def count(graph: IndexedGraph, k: int, max_memory: float, deadline: Deadline) -> int:
    """F(G; k)."""
    if k == 2:
        return int(not (graph.degrees % 2).any())
    if find_bridge(graph) is not None:
        return 0
    return math.prod(_count(piece, k, max_memory, deadline) for piece in split(graph).graphs())


def polynomial(graph: IndexedGraph, max_memory: float, deadline: Deadline) -> FlowPolynomial:
    """F(G; k) as a polynomial in k."""
    if find_bridge(graph) is not None:
        return FlowPolynomial((0,))
    product = np.ones(1, object)
    for piece in split(graph).graphs():
        factor = _coefficients(piece, max_memory, deadline)
        product = np.convolve(product, np.array(factor, object))
    return FlowPolynomial(tuple(product))


def _count(piece: IndexedGraph, k: int, max_memory: float, deadline: Deadline) -> int:
    if piece.n == 1:
        return k - 1
    bound = 2 * (k - 1) ** (piece.m - piece.n + 1)
    route = _plan(piece, k, bound.bit_length() // 31 + 1, max_memory, deadline)
    primes = primes_beyond(bound, coprime_to=k)
    return combine(_evaluate(route, [k], primes, max_memory)[0].tolist(), primes)


def _coefficients(piece: IndexedGraph, max_memory: float, deadline: Deadline) -> list[int]:
    if piece.n == 1:
        return [-1, 1]
    points = list(range(1, piece.m - piece.n + 3))
    route = _plan(piece, points[-1], len(points) * (piece.m // 31 + 1), max_memory, deadline)
    primes = primes_beyond(2 ** (piece.m + 1))  # the coefficients count sets of edges, with signs
    coefficients = interpolate(_evaluate(route, points, primes, max_memory), primes)
    return [combine(remainders, primes) for remainders in coefficients.tolist()]


def _plan(
    piece: IndexedGraph, largest_k: int, lanes: int, max_memory: float, deadline: Deadline
) -> Contraction | SubsetConvolution:
    """The cheaper of the routes that can run one lane within the limit."""
    what = f"a block of {piece.n:,} vertices and {piece.m:,} edges"
    if piece.m > _MAX_EDGES:
        raise TooLargeError(f"{what} is past the limit for counting, {_MAX_EDGES:,} edges")
    limit = min(max_memory, _CEILING)
    routes: list[Contraction | SubsetConvolution] = [
        Contraction(piece, largest_k, lanes, limit, deadline),
        SubsetConvolution(piece, deadline),
    ]
    needs = {route: route.shared_bytes + route.lane_bytes for route in routes}
    if (least := min(needs.values())) > limit:
        advice = "max_memory raises the limit" if least <= _CEILING else "it is out of reach"
        raise TooLargeError(
            f"counting on {what} would need some {least / 1e9:.3g} GB, and the limit is "
            f"{limit / 1e9:.3g} GB; {advice}"
        )
    return min((route for route in routes if needs[route] <= limit), key=lambda route: route.cost)


def _evaluate(
    route: Contraction | SubsetConvolution, points: list[int], primes: list[int], max_memory: float
) -> Ints:
    """The table of F(G; point) mod prime, computed in as many slices as memory demands."""
    p = np.tile(primes, len(points))
    k = np.repeat(points, len(primes)) % p
    step = max(1, int(min(max_memory - route.shared_bytes, _BATCH_BYTES)) // route.lane_bytes)
    slices = [
        route.evaluate(Lanes(k[i : i + step], p[i : i + step])) for i in range(0, len(p), step)
    ]
    return np.concatenate(slices).reshape(len(points), len(primes))

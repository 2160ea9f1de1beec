"""Draw a model on a square the way its graph is shaped, as a hint for the embedder."""

import math
import random

import numpy as np
import scipy

from ...arguments import Deadline
from ...compiled import hot, run
from ...encodings.base import Floats
from ...graphs.indexed import Ints

__all__ = ["place_spins"]

_TEMPERATURES = 60
#: At each temperature a vertex is offered n²/`_HASTE` moves, within these bounds. A large graph
#: needs that many: its wires take the room that decides whether it fits.
_HASTE = 30
_MOST_MOVES = 2_000
_NOISE = 4_093


def place_spins(sites: Ints, u: Ints, v: Ints, rng: random.Random, deadline: Deadline) -> Floats:
    """A point of the unit square for each spin: at its vertex, or midway along its edge.

    `sites` is as `Problem.sites` gives it, and spin ``u[i]`` is coupled to spin ``v[i]``.
    """
    _, sites = np.unique(sites, return_inverse=True)
    # Vertices attract if a spin lies between them, or if spins on them are coupled.
    on_vertex = sites[:, 0] == sites[:, 1]
    coupled = np.stack([sites[u, 0], sites[v, 0]], axis=1)[on_vertex[u] & on_vertex[v]]
    pairs = np.vstack([sites, coupled])
    generator = np.random.default_rng(rng.getrandbits(64))
    points = _place_on_grid(sites.max() + 1, pairs[pairs[:, 0] != pairs[:, 1]], generator, deadline)
    return np.asarray(points[sites].mean(axis=1))


def _place_on_grid(n: int, pairs: Ints, rng: np.random.Generator, deadline: Deadline) -> Floats:
    """Give each vertex a cell of its own, annealing swaps to shorten the edges."""
    side = math.ceil(math.sqrt(n))
    cells = side * side  # the empty ones hold lone vertices
    ends = np.vstack([pairs, pairs[:, ::-1]]).T
    graph = scipy.sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), (cells, cells))
    start, neighbours = (part.astype(np.int64) for part in (graph.indptr, graph.indices))
    occupant = rng.permutation(cells)
    x, y = np.divmod(np.argsort(occupant), side)
    moves = int(n * min(max(n, n * n // _HASTE), _MOST_MOVES))
    for temperature in np.geomspace(side / 4, 0.25, _TEMPERATURES).tolist():
        if not deadline.remaining:
            break
        tolerances = rng.exponential(temperature, _NOISE).astype(np.int64)
        state = start, neighbours, occupant, x, y, tolerances
        reach, seed = max(2, int(2 * temperature)), int(rng.integers(1, 2**31))
        run(_swap, *state, int(n), side, reach, moves, seed, steps=10 * moves * _TEMPERATURES)
    return np.asarray((np.stack([x[:n], y[:n]], axis=1) + 0.5) / side)


@hot
def _swap(
    start: Ints, neighbours: Ints, occupant: Ints, x: Ints, y: Ints, tolerances: Ints,
    n: int, side: int, reach: int, moves: int, seed: int,
) -> None:  # fmt: skip
    """Offer each vertex in turn a cell within `reach`. Qubits make length Manhattan length."""
    span = 2 * reach + 1
    for move in range(moves):
        seed = (seed * 1_664_525 + 1_013_904_223) & 0xFFFF_FFFF
        u = move % n
        x0, y0 = x[u], y[u]
        x1 = x0 - reach + ((seed >> 22) * span >> 10)
        y1 = y0 - reach + ((seed >> 12 & 1023) * span >> 10)
        if 0 <= x1 < side and 0 <= y1 < side:
            v = occupant[x1 * side + y1]
            change = _stretch(start, neighbours, x, y, u, v)
            change += _stretch(start, neighbours, x, y, v, u)
            if change <= tolerances[seed % _NOISE]:
                x[u], y[u], x[v], y[v] = x1, y1, x0, y0
                occupant[x1 * side + y1], occupant[x0 * side + y0] = u, v


@hot
def _stretch(start: Ints, neighbours: Ints, x: Ints, y: Ints, u: int, v: int) -> int:
    """How much longer the edges of u become if it changes places with v."""
    change = 0
    for i in range(start[u], start[u + 1]):
        w = neighbours[i]
        if w != v:
            change += abs(x[v] - x[w]) + abs(y[v] - y[w]) - abs(x[u] - x[w]) - abs(y[u] - y[w])
    return change

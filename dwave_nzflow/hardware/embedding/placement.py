"""Draw a model on a square the way its graph is shaped, as a hint for the embedder."""

import math
import random

import numpy as np
from numpy.typing import NDArray

from ...arguments import Deadline
from ...graphs.indexed import Ints

__all__ = ["place_spins"]

_TEMPERATURES = 60


def place_spins(
    sites: Ints, u: Ints, v: Ints, rng: random.Random, deadline: Deadline
) -> NDArray[np.float64]:
    """A point of the unit square for each spin: at its vertex, or midway along its edge.

    `sites` is as `Problem.sites` gives it, and spin ``u[i]`` is coupled to spin ``v[i]``.
    """
    _, sites = np.unique(sites, return_inverse=True)
    # Vertices attract if a spin lies between them, or if spins on them are coupled.
    on_vertex = sites[:, 0] == sites[:, 1]
    coupled = np.stack([sites[u, 0], sites[v, 0]], axis=1)[on_vertex[u] & on_vertex[v]]
    neighbours: list[list[int]] = [[] for _ in range(sites.max() + 1)]
    for a, b in np.unique(np.sort(np.vstack([sites, coupled])), axis=0).tolist():
        if a != b:
            neighbours[a].append(b)
            neighbours[b].append(a)
    return np.asarray(_place_on_grid(neighbours, rng, deadline)[sites].mean(axis=1))


def _place_on_grid(
    neighbours: list[list[int]], rng: random.Random, deadline: Deadline
) -> NDArray[np.float64]:
    """Give each vertex a cell of its own, annealing swaps to shorten the edges.

    Qubits run along rows and columns, so length is Manhattan length.
    """
    n = len(neighbours)
    side = math.ceil(math.sqrt(n))
    neighbours = neighbours + [[]] * (side * side - n)  # the empty cells hold lone vertices
    occupant = rng.sample(range(side * side), side * side)
    x, y = (coordinates.tolist() for coordinates in np.divmod(np.argsort(occupant), side))
    for temperature in np.geomspace(side / 2.5, 0.25, _TEMPERATURES).tolist():
        if not deadline.remaining:
            break
        reach = max(2, int(2 * temperature))
        for _ in range(n * min(n, 100)):
            u = int(rng.random() * n)
            x0, y0 = x[u], y[u]
            x1 = x0 - reach + int(rng.random() * (2 * reach + 1))
            y1 = y0 - reach + int(rng.random() * (2 * reach + 1))
            if not (0 <= x1 < side and 0 <= y1 < side):
                continue
            v = occupant[x1 * side + y1]
            change = 0
            for mover, partner, sign in (u, v, 1), (v, u, -1):
                for w in neighbours[mover]:
                    if w != partner:
                        change += sign * (
                            abs(x1 - x[w]) + abs(y1 - y[w]) - abs(x0 - x[w]) - abs(y0 - y[w])
                        )
            if change <= 0 or rng.random() < math.exp(-change / temperature):
                x[u], y[u], x[v], y[v] = x1, y1, x0, y0
                occupant[x1 * side + y1], occupant[x0 * side + y0] = u, v
    return np.asarray((np.array([x[:n], y[:n]]).T + 0.5) / side)

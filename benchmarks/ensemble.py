"""The stand-in's three dynamics, 15 to 100 times as fast, for measurements that need many flows.

Ocean's samplers make one read at a time. Here `LANES` replicas of ``anneal`` or ``rotor`` share
each instruction, and a world line of ``path_integral`` is the 64 bits of a word. Random numbers
come from small pools. ``walking ensemble`` sets the results beside the stand-in's.
"""

import math

import numba
import numpy as np
import scipy

from .lanes import LANES, if_less, load, popcount, spread, store

POOL = 4_096
SLICES = 64
#: The fields are held still for a stage, of which an anneal has this many.
STAGES = 100
_QUANTILES = (np.arange(POOL) + 0.5) / POOL


class Ensemble:
    """Replicas of one Ising problem, which keep their states from anneal to anneal."""

    def __init__(self, ising, dynamics, rng, shuffled=False):
        self.qubits, self.dynamics, self.rng = sorted(ising.variables), dynamics, rng
        self.h, (self.p, self.q, self.J), _ = ising.to_numpy_vectors(self.qubits)
        self.shuffled = shuffled  # whether sweeps pick their qubits at random
        self.replicas = 1 if dynamics == "path_integral" else LANES
        self.spins = rng.choice([-1, 1], (len(self.h), self.replicas))

    def restart(self, replicas):
        self.spins[:, replicas] = self.rng.choice([-1, 1], (len(self.h), replicas.sum()))

    def program(self, control_error):
        """Draw new errors."""
        h, J = (self.rng.normal(biases, control_error) for biases in (self.h, self.J))
        upper = scipy.sparse.coo_array((J, (self.p, self.q)), (len(h), len(h)))
        matrix = (upper + upper.T).tocsr()
        indices = (part.astype(np.uint32) for part in (matrix.indptr, matrix.indices))
        self.problem = *indices, matrix.data.astype(np.float32), h.astype(np.float32)

    def anneal(self, betas, gammas):
        """One read of each replica, through the fields of each sweep. Returns a row for each."""
        parts = (np.array_split(field, min(STAGES, len(field))) for field in (betas, gammas))
        stages = [(np.median(b), np.median(g), len(b)) for b, g in zip(*parts, strict=True)]
        (self._bend_lines if self.dynamics == "path_integral" else self._turn_rotors)(stages)
        return self.spins.T.astype(np.int8)

    def _turn_rotors(self, stages):
        """A Metropolis spin is a rotor that always proposes half a turn."""
        z, x = _aligned(self.spins.size), _aligned(self.spins.size)
        z[:] = self.spins.ravel()
        for beta, gamma, sweeps in stages:
            turns = np.ones(POOL + LANES, np.float32)
            if self.dynamics == "rotor":
                turns = self.rng.uniform(-1, 1, len(turns)).astype(np.float32) * min(
                    1, gamma / beta
                )
            angles = (np.pi * turns).astype(np.float32)
            pool = -np.log(self.rng.permutation(_QUANTILES)).astype(np.float32)
            top = LANES + pool[LANES:].argmax()
            pools = np.cos(angles), np.sin(angles), np.concatenate([pool, pool[:LANES]]), top
            seed = self.rng.integers(2**62)
            _turn(*self.problem, z, x, *pools, beta, gamma, sweeps, self.shuffled, seed)
        self.spins[:] = np.where(z > 0, 1, -1).reshape(self.spins.shape)

    def _bend_lines(self, stages):
        lines = -(self.spins[:, 0] > 0).astype(np.int64)
        pool = 2 * np.arctanh(_QUANTILES)
        for beta, gamma, sweeps in stages:
            count = self.rng.binomial(POOL * SLICES, math.tanh(gamma / SLICES))
            places, cuts = self.rng.integers(POOL * SLICES, size=count), np.zeros(POOL, np.int64)
            np.bitwise_or.at(cuts, places // SLICES, np.int64(1) << places % SLICES)
            _bend(*self.problem, lines, cuts, pool, beta, sweeps, self.rng.integers(2**62))
        self.spins[:, 0] = 2 * (lines & 1) - 1


def _aligned(size):
    """Zeros that start on a cache line."""
    room = np.zeros(size + 16, np.float32)
    return room[-room.ctypes.data % 64 // 4 :][:size]


@numba.njit(inline="always")
def _next(seed):
    return seed * 6364136223846793005 + 1442695040888963407


@numba.njit(cache=True, error_model="numpy")
def _turn(start, near, J, h, z, x, cos, sin, thresholds, top, beta, gamma, sweeps, shuffled, seed):
    for _ in range(sweeps):
        thresholds[top] = math.log(POOL) + np.random.exponential()  # the tail beyond the pool
        for q in range(len(h)):
            if shuffled:
                seed = _next(seed)
                q = (seed >> 32 & 0xFFFFFFFF) * len(h) >> 32
            seed = _next(seed)
            field = spread(h[q])
            for i in range(start[q], start[q + 1]):
                field = field + spread(J[i]) * load(z, near[i] * LANES)
            turn, threshold = seed >> 52 & POOL - 1, load(thresholds, seed >> 40 & POOL - 1)
            c, s, z0, x0 = load(cos, turn), load(sin, turn), load(z, q * LANES), load(x, q * LANES)
            z1, x1 = z0 * c - x0 * s, x0 * c + z0 * s
            rise = spread(beta) * field * (z1 - z0) - spread(gamma) * (x1 - x0)
            store(z, q * LANES, if_less(rise, threshold, z1, z0))
            store(x, q * LANES, if_less(rise, threshold, x1, x0))


@numba.njit(cache=True, error_model="numpy")
def _bend(start, near, J, h, lines, cuts, thresholds, beta, sweeps, seed):
    """Cut a random world line at its kinks and at random, and draw each piece's spin afresh."""
    for _ in range(sweeps):
        thresholds[-1] = math.log(2 * POOL) + np.random.exponential()
        for _ in range(len(h)):
            seed = _next(seed)
            q = (seed >> 32 & 0xFFFFFFFF) * len(h) >> 32
            seed, line = _next(seed), lines[q]
            ends = cuts[seed >> 52 & POOL - 1] | line ^ (line << 1 | line >> 63 & 1)
            end, done, line = ends & -ends, 0, 0
            while done != -1:
                ends ^= end
                piece = (ends & -ends) - end if ends else ~done  # the last one wraps round
                size = popcount(piece)
                field = h[q] * size
                for i in range(start[q], start[q + 1]):
                    field += J[i] * (2 * popcount(lines[near[i]] & piece) - size)
                seed = _next(seed)
                threshold = thresholds[seed >> 52 & POOL - 1] * ((seed >> 50 & 2) - 1)
                line |= piece & -int(2 * beta * field / SLICES < threshold)
                done, end = done | piece, ends & -ends
            lines[q] = line

"""The search for a better gadget at a cubic vertex, at k = 5."""

import itertools
from unittest import mock

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import dwave_nzflow as nzf
from dwave_nzflow.encodings import staircase

from .harness import main

#: No energy of a gadget with |J| ≤ 1 and |h| ≤ 2 on nine spins is larger than this.
CEILING = 108


def best_gadget(auxiliaries, max_couplers, seconds):
    """Maximise the gap of an Ising gadget on three gaussian edges, with |J| ≤ 1 and |h| ≤ 2.

    The energies are linear in the biases. Binary unknowns choose the couplers, and the auxiliary
    state that brings each conserved state to zero.
    """
    spins = np.array(list(itertools.product((-1, 1), repeat=6 + auxiliaries)))
    pairs = list(itertools.combinations(spins.T, 2))
    energy = np.column_stack([np.ones(len(spins)), spins, *(a * b for a, b in pairs)])
    conserved = spins[:, :6] @ np.tile([1, 2], 3) % 5 == 0
    sizes = [1, energy.shape[1], conserved.sum(), len(pairs)]  # gap, biases, witnesses, couplers

    def rows(low, high, *blocks):
        height = max(len(block) for block in blocks if block is not None)
        parts = (
            np.zeros((height, n)) if b is None else b for b, n in zip(blocks, sizes, strict=True)
        )
        return LinearConstraint(np.hstack(list(parts)), low, high)

    J, used = np.eye(sizes[1])[-len(pairs) :], np.eye(len(pairs))
    one_each = np.kron(np.eye(sizes[2] >> auxiliaries), np.ones(2**auxiliaries))
    limits = np.array([CEILING, CEILING, *[2] * spins.shape[1], *[1] * (2 * len(pairs) + sizes[2])])
    binary = np.repeat([0, 0, 1, 1], sizes)
    return milp(
        -np.eye(sum(sizes))[0],
        integrality=binary,
        bounds=Bounds(np.where(binary, 0, -limits), limits),
        constraints=[
            rows(0, np.inf, -1.0 * ~conserved[:, None], energy, None, None),
            rows(-np.inf, CEILING, None, energy[conserved], CEILING * np.eye(sizes[2]), None),
            rows(1, 1, None, None, one_each, None),
            rows(-np.inf, 0, None, np.vstack([J, -J]), None, -np.vstack([used, used])),
            rows(0, max_couplers, None, None, None, np.ones((1, len(pairs)))),
        ],
        options={"time_limit": seconds},
    )


def linear_programs():
    """the largest gap at |J| ≤ 1; gaussian has 2 auxiliaries, 18 couplers and a gap of 1"""
    for auxiliaries, couplers in (0, 15), (1, 21), (2, 28), (2, 18), (2, 17), (3, 36):
        result = best_gadget(auxiliaries, couplers, seconds=120)
        gap = None if result.x is None else round(max(0.0, -result.fun), 3)
        yield {
            "auxiliaries": auxiliaries,
            "couplers at most": couplers,
            "gap": gap,
            "proved best": result.success,
        }


def plateau():
    """TTS in ms of staircase by its plateau, 100 reads, on graphs that it was not tuned on"""
    for name in "flower:19", "cubic:120,201", "cubic:160,202":
        row = {"graph": name}
        for height in 1, 1.25, 1.5, staircase.PLATEAU, 1.75, 2:
            with mock.patch.object(staircase, "PLATEAU", height):
                result = nzf.time_to_solution(
                    nzf.named_graph(name), 5, encoding="staircase", seed=1
                )
            row[str(height)] = 1e3 * result.tts
        yield row


if __name__ == "__main__":
    main(linear_programs, plateau)

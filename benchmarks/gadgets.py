"""The search for better gadgets: at a cubic vertex at k = 5, and in staircase."""

import itertools
from fractions import Fraction
from unittest import mock

import dimod
import neal
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import dwave_nzflow as nzf
from dwave_nzflow.encodings import staircase

from .harness import main, timed

#: No energy of a gadget with |J| ≤ 1 and |h| ≤ 2 on nine spins is larger than this.
CEILING = 108


def best_gadget(auxiliaries, max_couplers, symmetric):
    """Maximise the gap of an Ising gadget on three gaussian edges, with |J| ≤ 1 and |h| ≤ 2.

    The energies are linear in the biases. Binary unknowns choose the couplers, and the auxiliary
    state that brings each conserved state to zero. A symmetric gadget treats its edges alike.
    """
    spins = np.array(list(itertools.product((-1, 1), repeat=6 + auxiliaries)))
    orbits = {}
    for term in (
        t for size in range(3) for t in itertools.combinations(range(6 + auxiliaries), size)
    ):
        kind = (*sorted(i % 2 if i < 6 else i for i in term), len({i // 2 for i in term if i < 6}))
        orbits.setdefault(kind if symmetric else term, []).append(term)
    orbits = list(orbits.values())
    if symmetric:
        spins = spins[(np.diff(spins[:, :6].reshape(-1, 3, 2) @ [1, 2]) >= 0).all(axis=1)]
    energy = np.column_stack(
        [sum(spins[:, term].prod(axis=1) for term in orbit) for orbit in orbits]
    )
    conserved = spins[:, :6] @ np.tile([1, 2], 3) % 5 == 0
    limits = np.array([(CEILING, 2, 1)[len(orbit[0])] for orbit in orbits])
    sizes = [1, len(orbits), conserved.sum(), len(orbits)]  # gap, biases, witnesses, terms in use

    def rows(low, high, *blocks):
        height = max(len(block) for block in blocks if block is not None)
        parts = (
            np.zeros((height, n)) if b is None else b for b, n in zip(blocks, sizes, strict=True)
        )
        return LinearConstraint(np.hstack(list(parts)), low, high)

    bias, one_each = (
        np.eye(len(orbits)),
        np.kron(np.eye(sizes[2] >> auxiliaries), np.ones(2**auxiliaries)),
    )
    couplers = np.array([[len(orbit) * (len(orbit[0]) == 2) for orbit in orbits]])
    binary = np.repeat([0, 0, 1, 1], sizes)
    result = milp(
        -np.eye(sum(sizes))[0],
        integrality=binary,
        bounds=Bounds(np.where(binary, 0, -CEILING), np.where(binary, 1, CEILING)),
        constraints=[
            rows(0, np.inf, -1.0 * ~conserved[:, None], energy, None, None),
            rows(-np.inf, CEILING, None, energy[conserved], CEILING * np.eye(sizes[2]), None),
            rows(1, 1, None, None, one_each, None),
            rows(
                -np.inf, 0, None, np.vstack([bias, -bias]), None, -np.vstack([bias, bias]) * limits
            ),
            rows(0, max_couplers, None, None, None, couplers),
        ],
        options={"time_limit": 120},
    )
    biases = zip(orbits, result.x[1:].round(6), strict=False)
    return (
        {term: b for orbit, b in biases for term in orbit if b},
        round(max(0.0, -result.fun), 3),
        result.success,
    )


def time_on_j9(gadget, gap):
    """The gadget's TTS in ms on J9, on the best of three linear schedules."""
    G, bqm = nzf.flower_snark(9), dimod.BQM("SPIN")
    for v in G:
        ports = [
            ((e, bit), 1 if v == ends[0] else -1)
            for e, ends in enumerate(G.edges)
            if v in ends
            for bit in (0, 1)
        ]
        ports += [(("t", v, j), 1) for j in range(3)]
        for term, bias in gadget.items():
            variables, bias = (
                [ports[i][0] for i in term],
                bias / gap * np.prod([ports[i][1] for i in term]),
            )
            if term:
                (bqm.add_linear, bqm.add_quadratic)[len(term) - 1](*variables, bias)
            else:
                bqm.offset += bias
    times = []
    for betas in (1.5, 4), (2.5, 6), (3.5, 8):
        options = {"num_reads": 500, "num_sweeps": 1300, "beta_schedule_type": "linear", "seed": 1}
        samples, seconds = timed(
            neal.SimulatedAnnealingSampler().sample, bqm, beta_range=betas, **options
        )
        times.append(nzf.TimeToSolution(int((samples.record.energy < 0.5).sum()), 500, seconds).tts)
    return 1e3 * min(times)


def linear_programs():
    """the largest gap at |J| ≤ 1; gaussian has 2 auxiliaries, 18 couplers and a gap of 1"""
    cases = [
        (0, 15, False),
        (1, 21, False),
        (2, 28, False),
        (2, 18, True),
        (2, 17, True),
        (3, 36, True),
        (3, 21, True),
    ]
    for auxiliaries, most, symmetric in cases:
        gadget, gap, proved = best_gadget(auxiliaries, most, symmetric)
        row = {
            "auxiliaries": auxiliaries,
            "symmetric": symmetric,
            "most couplers": most,
            "gap": gap,
            "proved best": proved,
        }
        if gap:
            row |= {
                "couplers": sum(len(term) == 2 for term in gadget),
                "TTS on J9": time_on_j9(gadget, gap),
            }
        yield row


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


def fractions():
    """flows in 400 reads of staircase at a fraction, with and without its wall and its slope"""
    for name, k in (
        ("flower:5", "9/2"),
        ("flower:9", "9/2"),
        ("flower:7", "13/3"),
        ("flower:5", "14/3"),
    ):
        row = {"graph": name, "k": k}
        for column, wall, slope in (
            ("neither", False, 1),
            ("wall", True, 1),
            ("both", True, staircase.CIRCULAR_SLOPE),
        ):
            with (
                mock.patch.object(staircase, "CIRCULAR_SLOPE", slope),
                mock.patch.object(staircase.Staircase, "has_edge_penalty", wall),
            ):
                G = nzf.named_graph(name)
                row[column] = nzf.time_to_solution(G, Fraction(k), num_reads=400, seed=1).successes
        yield row


if __name__ == "__main__":
    main(linear_programs, plateau, fractions)

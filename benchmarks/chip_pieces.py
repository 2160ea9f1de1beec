"""Pieces and faces on a chip, and how far the dry run's chances can be believed.

Every figure is from a classical stand-in at 1% control error, and none is from a QPU.
"""

import itertools
from fractions import Fraction
from unittest import mock

import networkx as nx

import dwave_nzflow as nzf
from dwave_nzflow.encodings import choice

from . import families, small_cuts
from .chip_census import default_run, described, simulated
from .chips import SOLVERS, real_qpu
from .harness import main, timed
from .small_cuts import FAMILIES, FOUR_CUTS, K4, K33, PETERSEN

DYNAMICS = "anneal", "rotor"


def faces(qpu_data):
    """ms to a flow on one copy on Z12, under anneal: the best model of edges, and the faces"""
    cases = [
        *itertools.product(("wheel, odd rim", "prism"), (24, 90), (4, 5)),
        *itertools.product(("triangulation", "square grid"), (24, 150), (4, 5)),
        *itertools.product(("square grid", "triangular grid"), (24, 150), (3,)),
        *itertools.product(("hexagonal grid",), (60, 240), (4, 5)),
    ]
    for family, m, k in cases:
        G = families.member(family, m, 7)
        row = {"graph": family, "edges": G.size(), "k": k}
        for side, encoding in ("edges", "auto"), ("faces", "faces"):
            with mock.patch.object(choice._Rules, "_faces", return_value=[]):
                run = default_run(qpu_data, G, k, "Z12", encoding=encoding, copies=1)
            row[f"{side}: model"] = f"{run.problem.encoding}, {run.embedding.num_qubits} qubits"
            row[f"{side}: ms"] = simulated(run, "anneal", 1.5).split(":")[0]
        yield row


def solved(qpu_data, G, run, chip, dynamics, times):
    """How many of so many calls on a run's embedding find a flow, each with its own errors."""
    qpu, k = real_qpu(qpu_data, chip, dynamics=dynamics), run.problem.k
    options = {"embedding": run.embedding, "encoding": run.problem.encoding}
    calls = (timed(nzf.nowhere_zero_flow, G, k, qpu, seed=i, **options) for i in range(times))
    return sum(nzf.is_nowhere_zero_flow(G, flow, k) for flow, _ in calls)


def small_pieces(qpu_data):
    """ten submissions under each dynamics, on graphs with about 500 vertices and small pieces"""
    cases = [
        ("K4 with triangles", small_cuts.triangle_graph(500, 3), 4),
        ("K4 with triangles", small_cuts.triangle_graph(500, 3), 5),
        ("Petersen across 3-cuts", small_cuts.glued([PETERSEN] * 62, 3, 3), 5),
        ("ring of K3,3", small_cuts.ring([K33] * 83), 3),
        ("ring of K6", small_cuts.ring([nx.complete_graph(6)] * 83), 4),
        ("mixed across 2-cuts", FAMILIES["mixed across 2-cuts"](750, 3), 5),
        ("mixed across 3-cuts", FAMILIES["mixed across 3-cuts"](950, 3), 5),
    ]
    for (name, G, k), chip in zip(cases, itertools.cycle(SOLVERS)):
        run, seconds = timed(default_run, qpu_data, G, k, chip)
        row = described(f"{name}, {len(G)}", chip, run) | run.problem.piece_counts()
        yield row | {"s": seconds} | {d: solved(qpu_data, G, run, chip, d, 10) for d in DYNAMICS}


def chances(qpu_data):
    """the stated chance, and five submissions under anneal, on cases that it was not fitted on"""
    triangles = small_cuts.triangle_graph(100, 1)
    cases = [
        ("K4", K4, Fraction(9, 2), {}),
        ("K4", K4, Fraction(9, 2), {"encoding": "domain_wall"}),
        ("K3,3", K33, Fraction(7, 2), {}),
        ("K5", nx.complete_graph(5), Fraction(5, 2), {}),
        ("flower snark, 20", nzf.flower_snark(5), Fraction(9, 2), {}),
        ("Petersen", PETERSEN, Fraction(11, 2), {}),
        ("K4 with triangles, 100", triangles, 4, {}),
        ("K4 with triangles, 100", triangles, 4, {"encoding": "klein"}),
        ("line graph of random", FAMILIES["line graph of random"](100, 3), 4, {}),
        ("line graph of tree", FAMILIES["line graph of tree"](200, 3), 5, {}),
        ("pancake, 24", small_cuts.pancake_graph(40), 4, {}),
        ("affine, 110", small_cuts.affine_graph(170), 4, {}),
        ("affine, 110", small_cuts.affine_graph(170), 5, {}),
        ("cube-connected cycles, 64", small_cuts.cube_connected_cycles(100), 4, {}),
        ("circulant, 40", small_cuts.circulant(100), 4, {}),
        ("Möbius ladder, 102", FOUR_CUTS["Möbius ladder"](153, 3), 3, {}),
        ("Möbius ladder, 100", FOUR_CUTS["Möbius ladder"](150, 3), 5, {}),
        ("K3,3 across 4-cuts", FOUR_CUTS["K3,3 across 4-cuts"](150, 3), 4, {}),
        ("Petersen across 4-cuts", FOUR_CUTS["Petersen across 4-cuts"](150, 3), 5, {}),
        ("triangulation, 60", families.triangulation(60, 3), 4, {}),
    ]
    for (name, G, k, options), chip in zip(cases, itertools.cycle(SOLVERS)):
        run = default_run(qpu_data, G, k, chip, **options)
        yield described(name, chip, run) | {"of 5": solved(qpu_data, G, run, chip, "anneal", 5)}


if __name__ == "__main__":
    main(faces, small_pieces, chances)

"""Flows beside colourings, with the same tuning for each: on neal, and on the stand-in.

No figure is from a QPU. The stand-in runs on the `Ensemble`, and is timed by Ocean's estimator.
"""

import itertools
import math
import random
from unittest import mock

import neal
import networkx as nx
import numpy as np
import scipy

import dwave_nzflow as nzf
from dwave_nzflow.encodings.base import binary, product
from dwave_nzflow.encodings.coloring import ColoringModel, Items
from dwave_nzflow.encodings.colors import CODES, ColorCode
from dwave_nzflow.encodings.registry import compact_encoding
from dwave_nzflow.experiments.contenders import Contender, contenders
from dwave_nzflow.experiments.tuning import TUNING_TIME, Setting, Tuner, read_seconds
from dwave_nzflow.graphs.indexed import index_graph
from dwave_nzflow.hardware.embedding.embedder import Embedder

from .chips import real_qpu
from .harness import drop_in_encoding, main, timed
from .rates import quick_stand_in


def triangulation(n, seed):
    """The convex hull of n random points on a sphere."""
    points = np.random.default_rng(seed).normal(size=(n, 3))
    hull = scipy.spatial.ConvexHull(points / np.linalg.norm(points, axis=1, keepdims=True))
    G = nx.Graph()
    for triangle in hull.simplices.tolist():
        nx.add_cycle(G, triangle)
    return G


def planar_cubic(n, k, seed):
    """The dual of a triangulation. For k = 3 that is subdivided first, so the dual is bipartite."""
    if k > 3:
        return nx.Graph(nzf.planar_dual(triangulation(n // 2 + 2, seed)))
    finer = nx.Graph()
    for face, edges in nzf.planar_dual(triangulation(n // 12 + 2, seed)).adjacency():
        for edge in itertools.chain.from_iterable(edges.values()):
            finer.add_edges_from([(edge, ("face", face)), *((edge, v) for v in edge)])
            finer.add_edges_from((v, ("face", face)) for v in edge)
    return nx.Graph(nzf.planar_dual(finer))


def grid(n, seed):
    """The squarest with n vertices, which are numbered at random."""
    rows = max(r for r in range(1, math.isqrt(n) + 1) if n % r == 0)
    edges = list(nx.grid_2d_graph(rows, n // rows).edges)
    return nx.Graph(random.Random(seed).sample(edges, len(edges)))


def colourable_cubic(n, seed):
    draws = (nzf.random_cubic_graph(n, 1_000 * seed + i) for i in itertools.count())
    return next(G for G in draws if nzf.flow_number(G) <= 4 and not nx.is_planar(G))


FAMILIES = {
    "planar cubic": (planar_cubic, (3, 4, 5)),
    "triangulation": (lambda n, k, seed: triangulation(n, seed), (3, 4, 5)),
    "grid": (lambda n, k, seed: grid(n, seed), (3, 4, 5)),
    "random cubic": (lambda n, k, seed: colourable_cubic(n, seed), (4,)),
}
CASES = [(name, make, k) for name, (make, ks) in FAMILIES.items() for k in ks]


def best_of_each(name, k, study):
    """For each problem, the model with the least median on the largest graphs."""
    largest = max(row["vertices"] for row in study.times)
    rows = [row for row in study.times if row["vertices"] == largest]
    fits = {row["model"]: row for row in study.growth}
    for problem in dict.fromkeys(row["model"].partition(",")[0] for row in rows):
        models = [row for row in rows if row["model"].startswith(problem)]
        best = min(models, key=lambda row: (row["tts"] is None, row["bound"], row["tts"]))
        row = {"graphs": name, "k": k, "vertices": largest, "model": best["model"]}
        if best["tts"] is not None:
            ends = "{:.2g}–{:.2g}".format(1e3 * best["low"], 1e3 * best["high"])
            row["ms"] = f"{'over ' * best['bound']}{1e3 * best['tts']:.2g} ({ends})"
        if (fit := fits.get(best["model"])) and not fit["bound"]:
            row["power"] = "{power:.1f} ({power_low:.1f}–{power_high:.1f})".format(**fit)
        yield row | {name: value for name, value in best.items() if name.endswith("_qubits")}


def annealed(make, k):
    graphs = [make(n, k, seed) for n in (24, 48, 96) for seed in range(7)]
    encodings = [compact_encoding(k), "staircase", "signed"]
    return nzf.study_coloring(graphs, k, encodings=encodings, colorings=CODES, tuning_time=1)


def annealer():
    """neal on 24, 48 and 96 vertices: tuned on two graphs of each size, and measured on five"""
    for name, make, k in CASES:
        yield from best_of_each(name, k, annealed(make, k))


def chip(qpu_data):
    """about 36 edges on Z12, in 200 reads of 20 µs: tuned on one graph, and measured on three"""
    search, found = Embedder._embed, {}

    def once(self, routed, chip, effort):  # both dynamics get the same quick embeddings
        bqm = self.problem.bqm
        key = routed, frozenset(bqm.iter_quadratic() if routed else bqm.quadratic), len(bqm)
        if key not in found:
            found[key] = search(self, routed, chip, effort / 10)
        return found[key]

    with quick_stand_in(), mock.patch.object(Embedder, "_embed", once):
        for (name, make, k), dynamics in itertools.product(CASES, ("anneal", "rotor")):
            graphs = [make(14 if name == "triangulation" else 24, k, seed) for seed in range(4)]
            qpu = real_qpu(qpu_data, "Z12", dynamics)
            options = {"encodings": ["tree"], "colorings": CODES, "targets": [qpu], "timeout": 15}
            study = nzf.study_coloring(
                graphs, k, qpu, tuning_graphs=1, num_reads=200, annealing_time=20, **options
            )
            yield from ({"dynamics": dynamics} | row for row in best_of_each(name, k, study))


def search():
    """TTS in ms at the usual search's setting, and at that of one with ten times the time"""
    cases = ("gp:12,2", 5), ("grid on 60", 3), ("cubic:60,9", 4)
    for name, k in cases:
        graph = index_graph(grid(60, 9) if k == 3 else nzf.named_graph(name))
        for contender in contenders(graph, k, [compact_encoding(k), "signed"], CODES):
            usual, larger = (
                Tuner(neal.Neal(), {}, seconds, np.random.default_rng(1))
                for seconds in (TUNING_TIME, 10 * TUNING_TIME)
            )
            ours = usual.tune(contender).setting
            with mock.patch("dwave_nzflow.experiments.tuning._GENERATIONS", 32):
                theirs = larger.tune(contender).setting
            times = [1e3 * usual.measure(contender, setting).tts for setting in (ours, theirs)]
            row = {"graph": name, "k": k, "problem": contender.problem}
            row |= {"encoding": contender.name, "usual": times[0], "larger": times[1]}
            yield row | {"ratio": times[0] / times[1]}


def work():
    """tuning's estimate of a read's CPU time, over the measured time, on models of many shapes"""
    ratios = []
    for name, k in ("cube", 4), ("prism:30", 4), ("gp:40,2", 5), ("wheel:21", 3), ("prism:150", 5):
        for contender in contenders(index_graph(nzf.named_graph(name)), k, None, CODES):
            for sweeps in 3, 30, 300:
                estimate = read_seconds(contender.model, sweeps)
                tuner = Tuner(
                    neal.Neal(),
                    {"num_reads": int(0.02 / estimate) + 1},
                    1,
                    np.random.default_rng(1),
                )
                result = tuner.measure(contender, Setting(sweeps, 2, 8, 1))
                ratios.append(estimate * result.reads / result.seconds)
    yield {f"{p}th percentile": float(np.percentile(ratios, p)) for p in (5, 50, 95)}


def schedule():
    """TTS in ms on our default schedule, and at the tuned setting"""
    cases = (
        ("heawood", 3),
        ("dodecahedron", 4),
        ("cubic:100,9", 4),
        ("petersen", 5),
        ("flower:9", 5),
    )
    for name, k in cases:
        G = nzf.named_graph(name)
        options = {"encodings": [drop_in_encoding(G, k)], "colorings": []}
        tuned = nzf.compare_with_coloring(G, k, **options)[0]
        default = nzf.compare_with_coloring(G, k, tune=False, num_reads=500, **options)[0]
        row = {"graph": name, "k": k, "encoding": tuned["encoding"]}
        yield row | {"default": 1e3 * default["tts"], "tuned": 1e3 * tuned["tts"]}


def qubits():
    """the qubits of a random cubic graph on 100 vertices at k = 4, on a perfect Z12"""
    options = {"encodings": ["klein"], "colorings": CODES, "targets": ["zephyr"], "timeout": 20}
    G = nzf.named_graph("cubic:100,1")
    for row in nzf.compare_with_coloring(G, 4, tune=False, seed=1, **options):
        yield {name: row[name] for name in ("model", "variables", "couplers", "Z12_qubits")}


def duration():
    """CPU seconds for a comparison with default arguments, on 60 vertices"""
    for name, k in ("prism:30", 4), ("prism:30", 5):
        table, seconds = timed(nzf.compare_with_coloring, nzf.named_graph(name), k)
        yield {"graph": name, "k": k, "rows": len(table), "s": seconds}


class Binary(ColorCode):
    """Four colours in two bits, with their product as a third, by Rosenberg's penalty."""

    name, width = "binary", 3

    def indicators(self, one, x):
        a, b, both = x
        return np.array([one - a - b + both, a - both, b - both, both])

    def invalid(self, one, x):
        a, b, both = x
        return product(a, b) + product(both, 3 * one - 2 * a - 2 * b)

    def write(self, colors):
        return np.concatenate([binary(colors, 2), colors[..., None] == 3], axis=-1)

    def gain(self, degrees):
        return degrees


def binary_code():
    """tuned TTS in ms of four colours on the faces; with three, binary is the domain wall"""
    graphs = {"planar cubic": planar_cubic(96, 4, 9), "triangulation": triangulation(96, 9)}
    for name, G in (graphs | {"grid": grid(96, 9)}).items():
        faces, row = Items.faces(index_graph(G)), {"graph": name}
        tuner = Tuner(neal.Neal(), {}, TUNING_TIME, np.random.default_rng(1))
        with mock.patch.dict(CODES, binary=Binary):
            for code in CODES:
                contender = Contender(
                    "", code, lambda r, f=faces, c=code: ColoringModel(f, 4, c, r), True
                )
                row[code] = 1e3 * tuner.measure(contender, tuner.tune(contender).setting).tts
        yield row


if __name__ == "__main__":
    main(annealer, chip, search, work, schedule, qubits, duration, binary_code)

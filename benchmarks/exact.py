"""The exact solvers, against SageMath and a plain CNF."""

import importlib.util
import itertools
import json
import subprocess
import sys
from typing import NamedTuple

import networkx as nx
from pysat.solvers import Cadical195

import dwave_nzflow as nzf

from .harness import isolated, main, timed

#: For each k it prints the CPU seconds of a call, those of listing the edges, and the peak MB.
PROBE = """
import contextlib, gc, json, resource, sys, time, timeit
import dwave_nzflow as nzf

def seconds(G, k):
    start = time.process_time()
    with contextlib.suppress(nzf.NoFlowError):
        nzf.nowhere_zero_flow(G, k)
    return time.process_time() - start

name, ks, is_warm = json.loads(sys.argv[1])
G = nzf.named_graph(name)
nzf.nowhere_zero_flow(nzf.named_graph("cube"), 4)
for k in ks:
    if is_warm:
        seconds(nzf.named_graph("complete:600"), k)
    best = min(seconds(G, k) for _ in range(3 if is_warm else 1))
    listing = min(timeit.repeat(lambda: list(iter(G.edges)), gc.enable, time.process_time, 3, 1))
    print(json.dumps([best, listing, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3]))
"""


def ours(G, k):
    return nzf.is_nowhere_zero_flow(G, timed(nzf.nowhere_zero_flow, G, k)[0], k)


def plain_cnf(G, k):
    """One-hot values, and at each cubic vertex a clause for each pair of values."""
    p, q = k.numerator, k.denominator
    values = range(q, p - q + 1)
    ports = {v: [] for v in G}
    solver = Cadical195()
    for e, (u, v) in enumerate(G.edges):
        literals = {a: e * len(values) + a - q + 1 for a in values}
        solver.add_clause(list(literals.values()))
        solver.append_formula([-a, -b] for a, b in itertools.combinations(literals.values(), 2))
        ports[u].append(literals)
        ports[v].append({p - a: literal for a, literal in literals.items()})
    for x, y, z in ports.values():
        for a, b in itertools.product(values, repeat=2):
            c = -(a + b) % p
            solver.add_clause([-x[a], -y[b], *([z[c]] if c in z else [])])
    return solver.solve()


def race(name, k, peer, cap):
    """Best of three for us and the peer alike, unless a run takes a second or more."""
    G = nzf.named_graph(name)
    runs = []
    for solver, limit in (ours, None), (peer, cap):
        tries = [isolated(solver, G, k, cap=limit)]
        tries += [isolated(solver, G, k) for _ in range(2) if tries[0].seconds < 1]
        runs.append(min(tries, key=lambda run: run.seconds))
    mine, theirs = runs
    assert theirs.result in (None, mine.result)
    over = ">" if theirs.result is None else ""
    ratio = theirs.seconds / mine.seconds
    return {
        "graph": name,
        "k": k,
        "flow": mine.result,
        "seconds": mine.seconds,
        "MB": mine.megabytes,
        "peer": f"{over}{theirs.seconds:.3g}",
        "ratio": f"{over}{ratio:.1f}",
    }


def sage():
    """against SageMath's nowhere_zero_flow, capped at 20 s (the extra 'sage')"""
    if not importlib.util.find_spec("sage"):
        return
    import sage.all__sagemath_graphs
    import sage.all__sagemath_polyhedra  # noqa: F401
    from sage.categories.sets_cat import EmptySetError
    from sage.graphs.graph import Graph

    def peer(G, k):
        try:
            return Graph(G).nowhere_zero_flow(k) is not None
        except EmptySetError:
            return False

    for warm_up in ours, peer:
        warm_up(nx.complete_graph(4), 4)
    small = (
        ("complete:4", 4),
        ("petersen", 4),
        ("petersen", 5),
        ("dodecahedron", 4),
        ("complete:10", 3),
    )
    for name, k in *small, ("flower:5", 4), ("flower:7", 4), ("flower:25", 5), ("cubic:100,1", 5):
        yield race(name, k, peer, 20)


def cnf():
    """against a plain one-hot CNF on CaDiCaL, capped at 60 s; the memory includes the graph"""
    for k in 4, 5:  # so that neither an import nor the loading of a compiled loop is timed
        ours(nzf.flower_snark(5001), k)
    for name, k in (
        ("flower:25", 4),
        ("flower:101", 4),
        ("cubic:1000,1", 5),
        ("cubic:10000,1", 4),
        ("cubic:10000,1", 5),
        ("cubic:100000,1", 5),
    ):
        yield race(name, k, plain_cnf, 60)


class Probe(NamedTuple):
    seconds: float
    listing: float
    megabytes: float


def probe(name, ks, is_warm=False):
    """Time a fresh process: its first call, or the best of three when it is warm."""
    output = subprocess.check_output([sys.executable, "-c", PROBE, json.dumps([name, ks, is_warm])])
    return [Probe(*json.loads(line)) for line in output.splitlines()]


def growth(names, ks):
    """Each graph has ten times the edges of the one before."""
    before = {}
    for name in names:
        for k, run in zip(ks, probe(name, ks, is_warm=True), strict=True):
            row = {"graph": name, "k": k, "seconds": run.seconds, "MB": run.megabytes}
            if k in before:
                row["growth"] = run.seconds / before[k].seconds
                row["of listing edges"] = run.listing / before[k].listing
            before[k] = run
            if k == 5:
                row["first call"] = probe(name, [k])[0].seconds
            yield row


def sparse():
    """nowhere_zero_flow on random cubic graphs: CPU seconds, and memory with the graph's"""
    return growth([f"cubic:{10**power},1" for power in (4, 5, 6)], [4, 5])


def dense():
    """nowhere_zero_flow on dense graphs: CPU seconds, and memory with the graph's"""
    for names in ("bipartite:71,73", "bipartite:225,227"), ("complete:474", "complete:1500"):
        yield from growth(names, [2, 3, 4, 5, 6, 7])


def first_calls():
    """CPU seconds for one call in a fresh process, which may load Numba"""
    for name, k in (
        ("petersen", 4),
        ("flower:7", 4),
        ("cubic:100,1", 5),
        ("cubic:1000,1", 5),
        ("flower:101", 4),
        ("flower:10001", 4),
        ("gp:10001,2", 4),
        ("wheel:10000", 4),
    ):
        yield {"graph": name, "k": k, "seconds": probe(name, [k])[0].seconds}


if __name__ == "__main__":
    main(sparse, dense, first_calls, cnf, sage)

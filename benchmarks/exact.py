"""The exact solvers, against SageMath, a plain CNF on CaDiCaL, and NetworkX's Tutte polynomial."""

import importlib.util
import itertools

import networkx as nx
from pysat.solvers import Cadical195

import dwave_nzflow as nzf

from .harness import isolated, main, timed


def ours(G, k):
    return nzf.is_nowhere_zero_flow(G, timed(nzf.nowhere_zero_flow, G, k)[0], k)


def plain_cnf(G, k):
    """One-hot values, and at each cubic vertex a clause for each pair of values."""
    ports = {v: [] for v in G}
    solver = Cadical195()
    for e, (u, v) in enumerate(G.edges):
        literals = {a: e * (k - 1) + a for a in range(1, k)}
        solver.add_clause(list(literals.values()))
        solver.append_formula([-a, -b] for a, b in itertools.combinations(literals.values(), 2))
        ports[u].append(literals)
        ports[v].append({k - a: literal for a, literal in literals.items()})
    for x, y, z in ports.values():
        for a, b in itertools.product(range(1, k), repeat=2):
            solver.add_clause([-x[a], -y[b], *([z[-(a + b) % k]] if (a + b) % k else [])])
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
    ours(nzf.flower_snark(25), 4)  # so that no import is timed
    for name, k in (
        ("flower:25", 4),
        ("flower:101", 4),
        ("cubic:1000,1", 5),
        ("cubic:10000,1", 4),
        ("cubic:10000,1", 5),
        ("cubic:100000,1", 5),
    ):
        yield race(name, k, plain_cnf, 60)


def by_tutte(G):
    tutte = nx.tutte_polynomial(G).subs({"x": 0, "y": 1 - 5})
    return abs(int(tutte))


def counting():
    """F(G; 5) and the whole polynomial, against NetworkX's Tutte polynomial capped at 20 s"""
    by_tutte(nx.complete_graph(3))
    nzf.count_flows(nzf.flower_snark(9), 5)
    for name in "petersen", "flower:5", "complete:12", "gp:16,6", "flower:101":
        G = nzf.named_graph(name)
        count, peer = isolated(nzf.count_flows, G, 5), isolated(by_tutte, G, cap=20)
        polynomial = isolated(nzf.flow_polynomial, G)
        assert polynomial.result(5) == count.result == (peer.result or count.result)
        yield {
            "graph": name,
            "F(5)": float(count.result),
            "count s": count.seconds,
            "polynomial s": polynomial.seconds,
            "Tutte s": peer.seconds if peer.result else ">20",
        }


def cages(data):
    """F(G; 5) of the (3,9)-cages on 58 vertices"""
    for file in sorted(data.glob("cages/cage?")):
        run = isolated(nzf.count_flows, next(nzf.read_graphs(file)), 5)
        yield {"graph": file.name, "F(5)": run.result, "seconds": run.seconds, "MB": run.megabytes}


if __name__ == "__main__":
    main(cnf, counting, cages, sage)

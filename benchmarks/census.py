"""The call with default arguments on every kind of graph, at each k from its flow number to 8.

A part lists every miss. Nothing was tuned on the seeds and sizes that are used here.
"""

import statistics

import neal
import networkx as nx

import dwave_nzflow as nzf

from . import families, small_cuts
from .harness import main, timed

SIZES, LARGER_SIZES, SEED = (30, 100, 330, 1_000), (200, 1_000, 5_000), 7


def annealed(name, cases):
    """One row for (label, graph) pairs, each at every k."""
    times, misses = [], []
    for label, G in cases:
        for k in families.orders(G):
            flow, seconds = timed(nzf.nowhere_zero_flow, G, k, neal.Neal(), seed=k)
            times.append((seconds, f"{label}, k = {k}"))
            misses += [] if nzf.is_nowhere_zero_flow(G, flow, k) else [times[-1][1]]
    row = {"graphs": name, "calls": len(times), "median s": statistics.median(t for t, _ in times)}
    return (
        row
        | dict(zip(("longest s", "on"), max(times), strict=True))
        | {"misses": "; ".join(misses)}
    )


def small():
    """neal on every bridgeless graph with up to 7 vertices, and on real networks"""
    graphs = families.small_graphs()
    codes = (nx.to_graph6_bytes(G, header=False).decode().strip() for G in graphs)
    yield annealed(f"all {len(graphs)} small", zip(codes, graphs, strict=True))
    yield annealed("networks", ((name, families.network(name)) for name in families.NETWORKS))


def growing():
    """neal on each family, with up to 30, 100, 330 and 1,000 edges"""
    for family in families.FAMILIES:
        graphs = (families.member(family, m, SEED) for m in SIZES)
        yield annealed(family, ((f"{G.size()} edges", G) for G in graphs))


def of_larger_sizes(makers):
    for family, make in makers.items():
        graphs = (make(m, SEED) for m in LARGER_SIZES)
        yield annealed(family, ((f"{G.size()} edges", G) for G in graphs))


def glued():
    """neal on gluings, rings, line graphs and Cayley graphs, with 200, 1,000 and 5,000 edges"""
    return of_larger_sizes(small_cuts.FAMILIES)


def four_cuts():
    """the same on graphs with many cuts of four edges"""
    return of_larger_sizes(small_cuts.FOUR_CUTS)


def networks(data):
    """neal on a power grid and on four arc-routing networks"""
    for name, G in small_cuts.real_networks(data):
        yield annealed(name, [(f"{G.size()} edges", G)])


def large():
    """neal on graphs that the rewritings make small"""
    cases = [(f"cycle:{10_000}", k) for k in (3, 4, 5, 8)] + [
        ("complete:200", k) for k in (3, 4, 5, 8)
    ]
    for name, k in cases:
        G = nzf.named_graph(name)
        flow, seconds = timed(nzf.nowhere_zero_flow, G, k, neal.Neal(), seed=1)
        yield {"graph": name, "k": k, "solved": nzf.is_nowhere_zero_flow(G, flow, k), "s": seconds}


if __name__ == "__main__":
    main(small, growing, glued, four_cuts, networks, large)

"""Circular flows: the exact number against a plain CNF, and the annealer at a fraction."""

import itertools
import random
import statistics
from collections import Counter
from fractions import Fraction

import neal
import networkx as nx

import dwave_nzflow as nzf

from .exact import plain_cnf
from .harness import main, timed

#: House of Graphs' counts of the snarks of girth at least 5, by order and circular flow number.
PUBLISHED = {
    10: {"5": 1},
    18: {"9/2": 2},
    20: {"9/2": 6},
    22: {"9/2": 20},
    24: {"9/2": 38},
    26: {"13/3": 57, "9/2": 223},
    28: {"13/3": 1258, "9/2": 1641, "5": 1},
}
#: The CNF is timed on this many snarks of each order, drawn at random.
SAMPLE = 25


def snarks(data, order):
    return list(nzf.read_graphs(data / "snarks" / f"cubic_cc04_g05.{order}.snark"))


def tally(numbers):
    return {str(number): times for number, times in sorted(Counter(numbers).items())}


def warm_up():
    """Load the compiled loops, so that no row pays for that."""
    nzf.circular_flow_number(nzf.flower_snark(301))


def by_cnf(G):
    """Try each candidate from the smallest up. It is told that a snark's number is in (4, 5]."""
    largest = G.number_of_edges() - len(G) + 2
    fractions = {Fraction(p, q) for p in range(largest + 1) for q in range(1, p)}
    return next((k for k in sorted(fractions) if 4 < k < 5 and plain_cnf(G, k)), 5)


def table(data):
    """House of Graphs' table, and CPU ms a graph for us and for a plain CNF on the same sample"""
    warm_up()
    for order, published in PUBLISHED.items():
        graphs = snarks(data, order)
        numbers, seconds = zip(*(timed(nzf.circular_flow_number, G) for G in graphs), strict=True)
        sample = random.Random(0).sample(range(len(graphs)), min(SAMPLE, len(graphs)))
        theirs = [timed(by_cnf, graphs[i]) for i in sample]
        assert [number for number, _ in theirs] == [numbers[i] for i in sample]
        peer = statistics.mean(spent for _, spent in theirs)
        yield {
            "vertices": order,
            "numbers": tally(numbers),
            "as published": tally(numbers) == published,
            "ms": 1e3 * statistics.mean(seconds),
            "CNF ms": 1e3 * peer,
            "ratio": peer / statistics.mean(seconds[i] for i in sample),
        }


def larger_snarks(data):
    """the circular flow numbers of the snarks on 36 and on 76 vertices, with CPU seconds in all"""
    warm_up()
    for name in "Generated_100_36vert_snarks.g6", "3TF1-03.g6":
        graphs = list(nzf.read_graphs(data / "snarks" / name))
        numbers, seconds = timed(tally, map(nzf.circular_flow_number, graphs))
        yield {"file": name, "numbers": numbers, "seconds": seconds}


def flowers():
    """flower snarks of growing size, until one takes more than a minute of CPU time"""
    warm_up()
    for t in itertools.chain([50, 500], itertools.count(4000, 4000)):
        G = nzf.flower_snark(2 * t + 1)
        number, seconds = timed(nzf.circular_flow_number, G)
        assert number == 4 + Fraction(1, t)
        yield {"graph": f"J{2 * t + 1}", "vertices": len(G), "seconds": seconds}
        if seconds > 60:
            return


def wide():
    """graphs too wide for the sweep, with a limit of 10 s: the bounds reached and CPU seconds"""
    warm_up()
    graphs = {
        "K50": nx.complete_graph(50),
        "K200": nx.complete_graph(200),
        "K201,201": nx.complete_bipartite_graph(201, 201),
        "cubic, 20000": nzf.random_cubic_graph(20_000, seed=1),
        "7-regular, 24": nx.random_regular_graph(7, 24, seed=1),
        "5-regular, 40": nx.random_regular_graph(5, 40, seed=1),
        "5-regular, 100": nx.random_regular_graph(5, 100, seed=1),
    }
    for name, G in graphs.items():
        bounds, seconds = timed(nzf.circular_flow_bounds, G, time_limit=10)
        yield {"graph": name, "lower": str(bounds.lower), "upper": str(bounds.upper), "s": seconds}


def anneal(graphs, k):
    runs = [timed(nzf.nowhere_zero_flow, G, k, neal.SimulatedAnnealingSampler()) for G in graphs]
    seconds = [spent for _, spent in runs]
    return {
        "k": str(k),
        "snarks": len(graphs),
        "solved": sum(isinstance(flow, dict) for flow, _ in runs),
        "median s": statistics.median(seconds),
        "longest s": max(seconds),
    }


def nine_halves(data):
    """default arguments with neal at 9/2, on every snark with 18 to 26 vertices; CPU seconds"""
    yield anneal([G for order in range(18, 27, 2) for G in snarks(data, order)], Fraction(9, 2))


def thirteen_thirds(data):
    """default arguments with neal at 13/3, on the 26-vertex snarks that have such a flow"""
    k = Fraction(13, 3)
    yield anneal([G for G in snarks(data, 26) if nzf.circular_flow_number(G) == k], k)


if __name__ == "__main__":
    main(table, larger_snarks, flowers, wide, nine_halves, thirteen_thirds)

import itertools
import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.arguments import Deadline
from dwave_nzflow.exact.circular.cuts import CutFormula
from dwave_nzflow.exact.circular.routing import route
from dwave_nzflow.exact.circular.sweep import Sweep
from dwave_nzflow.exact.circular.theory import candidates_around, degree_bound
from dwave_nzflow.graphs.indexed import index_graph
from tests import oracle


def hoffman(G):
    """The least, over orientations, of the largest |cut| / |edges leaving|, over all cuts."""
    links = [(u, v) for u, v in G.edges() if u != v]
    sides = [dict(zip(G, bits, strict=True)) for bits in itertools.product((0, 1), repeat=len(G))]
    crossings = np.array([[side[u] - side[v] for u, v in links] for side in sides], int)
    crossings = crossings[crossings.any(axis=1)]
    if not links:
        return 2
    sizes = abs(crossings).sum(axis=1)
    leaving = (
        sizes + np.array(list(itertools.product((1, -1), repeat=len(links)))) @ crossings.T
    ) // 2
    with np.errstate(divide="ignore"):
        least = (sizes / leaving).max(axis=1).min()
    return least if least == math.inf else Fraction(least).limit_denominator(len(links))


def jaeger(G):
    """Hoffman's formula over out-degrees, not orientations, for a connected graph on 0…n−1."""
    sets = np.array(list(itertools.product((0, 1), repeat=len(G))))[1:-1]
    sizes = sum(sets[:, u] ^ sets[:, v] for u, v in G.edges())
    choices = itertools.product(*(range(2 - d, d - 1, 2) for _, d in sorted(G.degree)))
    balances = np.array([w for w in choices if sum(w) == 0])
    ratio = Fraction((balances @ sets.T / sizes).max(axis=1).min()).limit_denominator(100)
    return 2 / (1 - ratio)


def matchings(seed):
    """A cycle and three perfect matchings: a 5-regular multigraph."""
    rng = random.Random(seed)
    G = nx.cycle_graph(8, nx.MultiGraph)
    for order in (rng.sample(range(8), 8) for _ in range(3)):
        G.add_edges_from(zip(order[::2], order[1::2], strict=True))
    return G


def odd_multigraph(seed, nodes=6, edges=13):
    """A cycle with random chords, some of them parallel, and so a single block."""
    rng = random.Random(seed)
    G = nx.cycle_graph(rng.randint(2, nodes), nx.MultiDiGraph)
    while G.number_of_edges() < edges - seed % 4:
        G.add_edge(*rng.sample(list(G), 2))
    return G


def check(G, number):
    bounds = nzf.circular_flow_bounds(G)
    assert (bounds.lower, bounds.upper) == (number, number)
    if number == math.inf:
        assert bounds.flow is None
    else:
        assert type(bounds.upper) is Fraction
        assert oracle.is_flow(G, bounds.flow, number)


def test_the_number_is_hoffmans_on_small_multigraphs():
    graphs = [
        *oracle.CORNER_CASES.values(),
        *(oracle.random_multigraph(seed, nodes=6, edges=13) for seed in range(60)),
        *(odd_multigraph(seed) for seed in range(60)),
    ]
    numbers = [hoffman(G) for G in graphs]
    assert len(set(numbers)) >= 8
    for G, number in zip(graphs, numbers, strict=True):
        check(G, number)


@pytest.mark.parametrize("t", [1, 2, 3, 4, 7])
def test_known_families(t):
    check(nx.complete_graph(2 * t + 2), 2 + Fraction(2, t))
    check(nx.complete_bipartite_graph(2 * t + 1, 2 * t + 1), 2 + Fraction(1, t))
    check(nzf.theta_graph(2 * t + 1), 2 + Fraction(1, t))
    check(nx.complete_graph(2 * t + 1), 2)
    check(nzf.flower_snark(2 * t + 1), 4 + Fraction(1, t))


def test_the_worst_block_sets_the_number():
    G = nx.disjoint_union_all([nx.complete_graph(8), nzf.flower_snark(7), nzf.flower_snark(5)])
    G = nx.contracted_nodes(nx.MultiGraph(G), 0, 8)
    u, v, _ = list(G.edges)[-1]
    G.remove_edge(u, v)
    G.add_edges_from([(u, "middle"), (v, "middle"), (u, u)])
    check(G, Fraction(9, 2))
    assert nzf.circular_flow_number(nx.petersen_graph()) == 5


def by_sweep(piece, k):
    return Sweep(piece, Deadline()).run(k, 10**4)


def by_cuts(piece, k):
    return CutFormula(piece, k, np.zeros(piece.n, int), Deadline()).run(10**6)


@pytest.mark.parametrize("search", [by_sweep, by_cuts])
def test_each_search_alone_finds_the_threshold(search):
    cases = [(G := matchings(seed), jaeger(G)) for seed in range(30)]
    cases += [(nx.petersen_graph(), 5), (nzf.flower_snark(5), Fraction(9, 2))]
    refuted = 0
    for G, number in cases:
        piece = index_graph(G)
        assert not route(piece, number, search(piece, number), Deadline())[1].any()
        if (below := number - Fraction(1, 1000)) >= degree_bound(piece)[0]:
            refuted += 1
            with pytest.raises(nzf.NoFlowError):
                search(piece, below)
    assert refuted >= 10


def test_a_narrow_beam_proves_nothing():
    assert Sweep(index_graph(nx.petersen_graph()), Deadline()).run(Fraction(14, 3), 1) is None


def test_candidates_are_the_nearest_fractions_with_a_small_numerator():
    rng = random.Random(0)
    for edges in range(7, 30):
        candidates = {Fraction(p, q) for p in range(1, edges + 1) for q in range(1, p + 1)}
        theta = index_graph(nzf.theta_graph(edges))
        for q in (rng.randint(1, 40) for _ in range(20)):
            k = Fraction(rng.randint(2 * q, 6 * q), q)
            assert candidates_around(theta, k) == (
                max(c for c in candidates if c <= k),
                min(c for c in candidates if c > k),
            )


@pytest.mark.parametrize("polls", [0, 3, 10, 30, 100])
def test_a_time_limit_gives_true_bounds(polls, monkeypatch):
    left = itertools.count(polls, -1)

    def check_clock(deadline):
        if deadline.seconds < math.inf and next(left) <= 0:
            raise TimeoutError

    monkeypatch.setattr(Deadline, "check", check_clock)
    G = nx.disjoint_union(nzf.flower_snark(31), nzf.flower_snark(33))
    bounds = nzf.circular_flow_bounds(G, time_limit=1000)
    assert 4 <= bounds.lower <= Fraction(61, 15) <= bounds.upper <= 6
    assert bounds.lower < bounds.upper
    assert oracle.is_flow(G, bounds.flow, bounds.upper) if bounds.flow else bounds.upper == 6
    with pytest.raises(nzf.FlowNotFoundError, match=r"at least 4.* and at most [456]"):
        nzf.circular_flow_number(G, time_limit=1000)

import itertools
from fractions import Fraction

import networkx as nx
import pytest

import dwave_nzflow as nzf
from tests import oracle


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_against_brute_force(k):
    for G in (
        *oracle.CORNER_CASES.values(),
        *(oracle.random_multigraph(seed, 5, 6 if k == 5 else 8) for seed in range(40)),
    ):
        expected, listed = oracle.flows(G, k), list(nzf.all_flows(G, k))
        assert nzf.count_flows(G, k) == nzf.flow_polynomial(G)(k) == len(listed) == len(expected)
        assert oracle.as_set(listed) == oracle.as_set(expected)


@pytest.mark.parametrize("seed", range(6))
def test_against_the_tutte_polynomial(seed):
    G = nx.gnm_random_graph(7, 11, seed)
    sign = (-1) ** (11 - 7 + nx.number_connected_components(G))
    T, F = nx.tutte_polynomial(G), nzf.flow_polynomial(G)
    for k in -3, 0, Fraction(5, 2), 7, 8, 9, 10:
        assert F(k) == sign * T.subs({"x": 0, "y": 1 - k})


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("petersen", {4: 0, 5: 240, 6: 1920}),
        ("heawood", {3: 2, 4: 48, 5: 1692}),
        ("dodecahedron", {3: 0, 4: 60, 5: 16080}),
        ("flower:7", {4: 0, 5: 455280}),
        ("gp:16,6", {5: 2127816}),
        ("complete:10", {3: 1718599680, 4: 11252642810929920}),
    ],
)
def test_known_values(name, counts):
    G = nzf.named_graph(name)
    F = nzf.flow_polynomial(G)
    assert {k: nzf.count_flows(G, k) for k in counts} == {k: F(k) for k in counts} == counts


@pytest.mark.parametrize("k", [5, 2**31 - 1, 10**12])
def test_counts_far_beyond_64_bits(k):
    """A wheel is its own dual, and the chromatic polynomial of one is known."""
    assert nzf.count_flows(nx.wheel_graph(61), k) == (k - 2) ** 60 + (k - 2)


def test_hubs_do_not_make_a_graph_wide():
    assert nzf.count_flows(nx.wheel_graph(1001), 5) == 3**1000 + 3
    # At k = 3 each of the 300 sends the same value to all three hubs, and those values add up to 0.
    assert nzf.count_flows(nx.complete_bipartite_graph(3, 300), 3) == (2**300 + 2) // 3


def test_limits():
    with pytest.raises(nzf.TooLargeError, match="out of reach"):
        nzf.count_flows(nzf.random_cubic_graph(400, 1), 5)
    with pytest.raises(nzf.TooLargeError, match=r"some \S+ units of work, or .* max_work raises"):
        nzf.count_flows(nzf.random_cubic_graph(160, 1), 5)
    with pytest.raises(nzf.TooLargeError, match="more max_memory may lessen the work"):
        nzf.count_flows(nx.complete_graph(14), 5, max_memory=1e5, max_work=1e6)
    with pytest.raises(nzf.TooLargeError, match="more max_memory may give one"):
        nzf.count_flows(nzf.flower_snark(41), 5, max_memory=1)
    with pytest.raises(TimeoutError):
        nzf.flow_polynomial(nzf.flower_snark(101), time_limit=0.001)


def test_enumeration_is_lazy_but_checks_at_once():
    G = nzf.flower_snark(101)
    first = list(itertools.islice(nzf.all_flows(G, 5), 5))
    assert len(oracle.as_set(first)) == 5
    assert all(oracle.is_flow(G, flow, 5) for flow in first)
    with pytest.raises(ValueError, match="k must"):
        nzf.all_flows(G, 1)

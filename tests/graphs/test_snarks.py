import networkx as nx
import pytest

import dwave_nzflow as nzf


@pytest.mark.parametrize(
    ("name", "order", "girth", "symmetries"),
    [
        ("tietze", 12, 3, 12),
        ("blanusa:1", 18, 5, 8),
        ("blanusa:2", 18, 5, 4),
        ("double_star", 30, 6, 80),
        ("goldberg:5", 40, 5, 20),
    ],
)
def test_the_named_snarks_have_their_published_invariants(name, order, girth, symmetries):
    G = nzf.named_graph(name)
    assert (sorted(G), nx.girth(G), nzf.flow_number(G)) == (list(range(order)), girth, 5)
    assert nx.is_regular(G)
    assert len(list(nx.isomorphism.GraphMatcher(G, G).isomorphisms_iter())) == symmetries

"""Random graphs in many layouts, and random damage to them."""

import contextlib
import random

import networkx as nx
import pytest

import dwave_nzflow as nzf
from tests.formats.layouts import BINARY, EXACT, LOOSE, MATRICES, isomorphic, read_warned

LAYOUTS = EXACT | MATRICES | LOOSE | BINARY


def multigraph(rng):
    """A shuffled cycle with some more edges, which in one graph of two may repeat or be loops."""
    n = rng.randint(3, 8)
    G = nx.empty_graph(n, nx.MultiGraph)
    nx.add_cycle(G, rng.sample(range(n), n))
    simple = rng.random() < 0.5
    for _ in range(rng.randint(0, 2 * n)):
        u, v = rng.randrange(n - 1), rng.randrange(n)  # multi_code has no list for the last
        if not (simple and (u == v or G.has_edge(u, v))):
            G.add_edge(u, v)
    return G


def encoded(data):
    return data.encode() if isinstance(data, str) else data


@pytest.mark.parametrize("name", EXACT | BINARY)
def test_exact_layouts_read_silently(name):
    rng = random.Random(name)
    for _ in range(10):
        G = multigraph(rng)
        for format in None, name.split(",")[0]:
            graphs, warnings = read_warned(LAYOUTS[name](G), format)
            assert isomorphic(graphs, [G])
            assert not warnings


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_is_read_right_or_warned_of_or_refused(name):
    rng = random.Random(name)
    for count in [1, 1, 2, 3] * 4:
        written = [multigraph(rng) for _ in range(count)]
        data = (b"" if name in BINARY else b"\n").join(encoded(LAYOUTS[name](G)) for G in written)
        with contextlib.suppress(nzf.GraphFileError):
            graphs, warnings = read_warned(data)
            assert warnings or isomorphic(graphs, written), data


@pytest.mark.parametrize("name", EXACT | MATRICES | BINARY)
def test_a_damaged_file_gives_graphs_or_our_error(name):
    rng = random.Random(name)
    clean = encoded(LAYOUTS[name](nx.wheel_graph(5))) * (2 if name in BINARY else 1)
    alphabet = b"\0\0\1\2\3\5\6\xff>" if name in BINARY else b'01239 \n\t,;:{}[]<>"-.#ep\xe9'
    for _ in range(200 if name in BINARY else 40):
        data = bytearray(clean)
        for _ in range(rng.randint(1, 4)):
            start = rng.randint(0, len(data))
            data[start : start + rng.randint(0, 6)] = rng.choices(alphabet, k=rng.randint(0, 4))
        with contextlib.suppress(nzf.GraphFileError):
            graphs, _ = read_warned(bytes(data), rng.choice([None, name.split(",")[0]]))
            assert graphs
            assert all(isinstance(G, nx.Graph) for G in graphs)

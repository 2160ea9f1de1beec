import io
import random

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.formats.entry import singles
from dwave_nzflow.formats.reader import read_pages
from tests.formats.layouts import BINARY, PETERSEN, binary, read, shape


@pytest.mark.parametrize("n", [254, 256, 257, 300, 512, 513])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("name", ["multi_code", "planar_code"])
def test_two_byte_entries_in_either_order_among_others(n, order, name):
    planar, G = name == "planar_code", nx.cycle_graph(n)
    data = (binary(G, planar, order) + binary(PETERSEN, planar)) * 2
    for header in b"", f">>{name}<<".encode():
        assert list(map(shape, read(header + data))) == [shape(G), shape(PETERSEN)] * 2


@pytest.mark.parametrize("n", [256, 300])
def test_two_byte_entries_without_the_opening_zero(n):
    G = nx.cycle_graph(n)
    data = binary(G, False, "<", marked=False) + binary(PETERSEN, False)
    assert list(map(shape, read(data))) == [shape(G), shape(PETERSEN)]


@pytest.mark.parametrize("planar", [False, True])
def test_no_number_of_vertices_is_taken_for_text_or_a_signature(planar):
    for n in range(2, 256):
        G = nx.empty_graph(n)
        G.add_edges_from((0, v) for v in range(max(1, n - 7), n))
        assert list(map(shape, read(binary(G, planar)))) == [shape(G)], n


@pytest.mark.parametrize("name", BINARY)
def test_the_edges_come_without_networkx_in_its_order(name):
    G = nx.MultiGraph([(0, 3), (0, 1), (0, 3), (1, 1), (2, 1), (2, 3)])
    G = nx.compose(nx.empty_graph(4, nx.MultiGraph), G)
    first, second = singles(read_pages(io.BytesIO(BINARY[name](G) * 2), None, None))
    assert (first.line, second.line, first.digest) == (1, 2, second.digest)
    assert first.read().listing.edges == list(first.read().listing.graph().edges())


@pytest.mark.parametrize("name", BINARY)
def test_a_record_that_is_cut_short_is_never_a_graph(name):
    data = BINARY[name](PETERSEN)
    for end in range(len(data)):
        with pytest.raises(nzf.GraphFileError):
            read(data[:end], name.split(",")[0])


def test_random_bytes_are_refused():
    rng = random.Random(0)
    for _ in range(300):
        with pytest.raises(nzf.GraphFileError):
            read(rng.randbytes(rng.randint(1, 9)) + b"\0\0" + rng.randbytes(200))


@pytest.mark.parametrize(
    ("data", "format", "message"),
    [
        (b">>multi_code<<", None, "holds no graph"),
        (b">>multi_code<<\2\2\0\3\2\0", None, "graph 2: the multi_code is damaged or cut short"),
        (b">>multi_code<<\2\7\0", None, "graph 1: the multi_code lists vertex 7, but has only 2"),
        (b">>multi_code<<\3\2\0\1\0", None, "graph 1: vertex 2 lists 1"),
        (b">>planar_code<<\2\2\0\0", None, "graph 1: the adjacency is not symmetric"),
        (b">>planar_code<<\1\0", "multi_code", "this is planar_code, not multi_code"),
        (b"\3\2\0\0", "graph6", "this is binary data, not graph6"),
        (b">>edge_code<<\3\0", None, "a binary code other than"),
    ],
)
def test_errors_give_the_graph_and_the_cause(data, format, message):
    with pytest.raises(nzf.GraphFileError, match=message):
        read(data, format)

import contextlib
import gzip
import io
import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import dwave_nzflow as nzf

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)


def read(data, *args, **options):
    return list(
        nzf.read_graphs(
            io.BytesIO(data.encode() if isinstance(data, str) else data), *args, **options
        )
    )


def shape(G):
    """The multiset of edges, with the nodes numbered in sorted order."""
    rank = {node: i for i, node in enumerate(sorted(G, key=int))}
    return len(G), Counter(frozenset((rank[u], rank[v])) for u, v in G.edges())


def neighbours(G, u, base=0):
    return " ".join(str(v + base) for _, v in G.edges(u) for _ in range(1 + (u == v)))


def rows(template, G, base=0):
    return "".join(template.format(u + base, v + base) for u, v in G.edges())


WRITERS = {
    "sparse6": lambda G: nx.to_sparse6_bytes(G).decode(),
    "sparse6, bare": lambda G: nx.to_sparse6_bytes(G, header=False).decode(),
    "edgelist": lambda G: "source,target\n" + rows("{},{}\n", G),
    "edgelist, dashes": lambda G: rows("{}--{},", G),
    "dimacs": lambda G: f"c a graph\np edge {len(G)} {G.size()}\n" + rows("e {} {}\n", G, 1),
    "adjlist": lambda G: "".join(f"{u + 1}: {neighbours(G, u, 1)}\n" for u in G),
    "matrix": lambda G: "".join(
        " ".join(str(G.number_of_edges(u, v) * (1 + (u == v))) for v in G) + "\n" for u in G
    ),
    "ba": lambda G: (
        f"1\n{{ a graph }}\n1\n{len(G)}\n" + "".join(f"{neighbours(G, u)}\n" for u in G)
    ),
    "graphml": lambda G: "\n".join(nx.generate_graphml(G)),
    "gml": lambda G: "\n".join(nx.generate_gml(G)),
}
SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", " \r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no final newline": str.rstrip,
    "gzip": lambda text: gzip.compress(text.encode("utf-16"), mtime=0),
}
PETERSEN = nx.petersen_graph()


@pytest.mark.parametrize("name", WRITERS)
@seeded
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=15))
def test_round_trip_with_loops_and_parallel_edges(name, extra):
    G = nx.cycle_graph(7, nx.MultiGraph)
    G.add_edges_from(extra)
    for format in None, name.split(",")[0]:
        assert list(map(shape, read(WRITERS[name](G), format))) == [shape(G)]


@pytest.mark.parametrize(("name", "saving"), list(itertools.product(WRITERS, SAVED_AS)))
def test_files_as_people_save_them(name, saving):
    assert list(map(shape, read(SAVED_AS[saving](WRITERS[name](PETERSEN))))) == [shape(PETERSEN)]


@pytest.mark.parametrize("name", ["sparse6", "adjlist", "matrix", "dimacs"])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_many_graphs_in_a_file(name, gap):
    graphs = [PETERSEN, nx.complete_graph(4), nx.cubical_graph()]
    assert list(map(shape, read(gap.join(map(WRITERS[name], graphs))))) == list(map(shape, graphs))


@pytest.mark.parametrize("n", [0, 1, 2, 36, 49, 60, 63, 80])  # 36, 49 and 60 start with c, p and {
def test_graph6_of_every_first_character(n):
    G = nx.gnp_random_graph(n, 0.3, seed=n)
    assert list(map(shape, read(nx.to_graph6_bytes(G, header=False) * 2))) == [shape(G)] * 2


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 1",
        "1\t2\n2  3\n 3 \t 1",
        "1;2;0,5\n2;3;1\n3;1;2,5",
        "1 2 0,5\n2 3 1,5\n3 1 2,5",
        "1, 2,\n,,\n2, 3,\n3, 1,",
        '"1","2"\n"2","3"\n"3.0","01"',
        "My triangle\nKnoten,Nachbar\n1,2\n2,3\n3,1",
        "A triangle, of 3 edges\n\n1 2\n2 3\n3 1",
        "sep=;\nid;To;From;colour\n1;2;1;red\n2;3;2;red\n3;1;3;",
        ",source,target\n0,1,2\n1,2,3\n2,3,1",
        "# comment\n% comment\n1 2 # first\n// comment\n2 3\n3 1",
        "1 2 {}\n2 3 {'weight': 2}\n3 1 {}",
        "Triangle\n1 -- 2, 2--3,\n3--1",
        "1 2 3\n2 3 1\n3 1 2",
        "1E+00,2\n2,3\n3.000000000000000000e+00,1",
    ],
)
def test_edge_lists_of_a_triangle(text):
    (G,) = read(text)
    assert list(G.edges) == [(1, 2), (1, 3), (2, 3)]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_named_nodes(encoding):
    (G,) = read(
        'from,to\nZürich,"Genève, GE"\n"Genève, GE",La Paz\nLa Paz,Zürich\n'.encode(encoding)
    )
    assert list(G) == ["Zürich", "Genève, GE", "La Paz"]
    assert G.size() == 3


@pytest.mark.parametrize("text", ["u v\nv w\nw u", "leaf a\na b\nb c", "a b\nc d\ne f"])
def test_a_first_edge_is_not_taken_for_a_header(text):
    assert read(text)[0].size() == 3


@pytest.mark.parametrize("text", ["1 2\n2 1\n2 3\n3 2", "p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2"])
def test_edges_listed_both_ways_are_neither_merged_nor_doubled_silently(text):
    with pytest.raises(nzf.GraphFileError, match="both ways round"):
        read(text)
    assert [read(text, mirrored=rule)[0].size() for rule in ("merge", "keep")] == [2, 4]


@pytest.mark.parametrize("n", [3, 4])
def test_matrices_as_numpy_saves_them(n):
    np.savetxt("matrix", nx.to_numpy_array(nx.complete_graph(n)))
    assert list(map(shape, nzf.read_graphs("matrix"))) == [shape(nx.complete_graph(n))]


def test_graphml_keeps_directions_every_graph_and_edges_with_one_id():
    graph = (
        '<graph edgedefault="directed">' + '<edge id="e" source="b" target="a"/>' * 2 + "</graph>"
    )
    graphs = read(f"<graphml>{graph * 2}</graphml>")
    assert [list(G.edges()) for G in graphs] == [[("b", "a")] * 2] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no graph"),
        ("# nothing", "holds no graph"),
        ("C~\nC~~\n", "line 2: graph6 on 4 vertices has 1 characters"),
        ("C~\nC~\nC 1\n", "line 3: ' ' cannot occur"),
        ("&C~~~", "digraph6 is not read"),
        (":~~?zekg?", "line 1: 1,00.* vertices are past the limit"),
        ("p edge 1000000000 1\ne 1 2", "line 1: 1,000,000,000 vertices are past the limit"),
        ("1\n1\n1000000000\n", "line 3: 1,000,000,000 vertices are past the limit"),
        ("p edge 3 3\ne 1 2", "line 1: 3 edges are announced, but 1"),
        ("p edge 3 1\ne 0 2", "line 2: edge 0 2 leaves"),
        ("p cnf 3 1\n1 2 0", "line 1: expected 'p edge"),
        ("{ one }\n{ open\n1\n1\n2\n1\n0", "line 2: the comment .* is never closed"),
        ("2\n1\n2\n1\n0", "line 1: 2 graphs are announced, but 1"),
        ("1\n1\n3\n1\n0", "line 5: the file ends"),
        ("1: 2 3\n2: 1\n3: 2", "line 1: the adjacency is not symmetric"),
        ("1: 2\n2: 1 7", "line 2: vertex 2 lists 7, which has no row"),
        ("0 1 1 0\n1 0 0 1\n1 0 0 1", "line 3: the matrix has 4 columns"),
        ("0 1 1 0\n1 0 0\n1 0 0 1\n0 1 1 0", "line 2: the row has 3 entries"),
        ("0 1\n1 0", "line 1: .*a matrix or an edge list"),
        ("3 3\n0 1\n1 2\n2 0", "line 1: .*the size of the graph or an edge"),
        ("Figure 9\n1 2\n2 3\n3 1", "line 1: .*a heading or an edge"),
        ("2 triangles\n1 2\n2 3\n3 1", "line 1: .*a heading or an edge"),
        ("left right\na b\nb c\nc a", "line 1: .*a heading or an edge"),
        ("1 2\n2\n3 1", "line 2: expected two nodes"),
        ("1,2\n,3\n3,1", "line 2: an end of the edge is missing"),
        ("(1, 2)\n(2, 3)", "line 1: .* is not the name of a node"),
        ("1 -> 2\n2 -> 3", "line 1: '->' is not the name of a node"),
        ("1,2\n#REF!,3\n3,1", "line 2: '#REF!' marks a missing value"),
        ("1,2\n2,NaN\n3,1", "line 2: 'NaN' marks a missing value"),
        ("1--2--3,", "line 1: expected edges such as"),
        ("<graphml>\n\n<graph>\n</graphml>", "line 4: bad XML"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "line 1: XML entity"),
        ("graph [\n\nnode [ id 1 ]\n? ]", "line 4: bad GML"),
        (b"PK\x03\x04\x00\x00", "zip data is damaged"),
        (gzip.compress(b"C~\n" * 9, mtime=0)[:-9], "gzip data is damaged"),
    ],
)
def test_errors_give_the_file_the_line_and_the_cause(text, message, tmp_path):
    path = tmp_path / "graph.dat"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    with pytest.raises(nzf.GraphFileError, match=rf"graph\.dat.*{message}"):
        list(nzf.read_graphs(path))


def test_reading_is_lazy_and_leaves_the_stream_open():
    stream = io.BytesIO(b"C~\n" * 10**6)
    graphs = nzf.read_graphs(stream)
    assert next(graphs).size() == 6
    graphs.close()
    assert stream.tell() < 10**5


@pytest.mark.parametrize("name", WRITERS)
@settings(seeded, max_examples=150)
@given(st.data())
def test_a_damaged_file_gives_graphs_or_our_error(name, data):
    text = bytearray(WRITERS[name](nx.wheel_graph(5)).encode())
    junk = st.binary(max_size=3) | st.text('01239 \n\t,;:{}[]<>"-.#ep', max_size=4).map(str.encode)
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(text)))
        text[start : start + data.draw(st.integers(0, 8))] = data.draw(junk)
    with contextlib.suppress(nzf.GraphFileError):
        graphs = read(bytes(text), data.draw(st.sampled_from([None, name.split(",")[0]])))
        assert graphs
        assert all(isinstance(G, nx.Graph) for G in graphs)

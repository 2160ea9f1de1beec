"""A guess that has no rival must still be believable, and a declared format reads as it says."""

import json

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.formats.base import Listing
from dwave_nzflow.formats.ranking import Candidate, points
from tests.formats.layouts import PETERSEN, complaint, isomorphic, read, read_warned

pytestmark = pytest.mark.filterwarnings("error::dwave_nzflow.GraphFileWarning")

TRIANGLE = "*Vertices 3\n*Edges\n1 2\n2 3\n3 1\n"
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 {}\n3 1 {}\n3 2 {}\n"


@pytest.mark.parametrize(
    ("text", "reason", "name"),
    [
        ("a b|c\nb a|c\nc a|b", "made of other names", "edgelist"),
        ('{"G": [[0, 1], [1, 2], [2, 0]]}', "different kinds of name", "literal"),
        (nx.to_pandas_edgelist(PETERSEN).to_json(), "name of a field", "literal"),
        ('{"source": [0, 0, 1], "target": [1, 2, 2]}', "name of a field", "literal"),
    ],
)
def test_an_absurd_guess_is_refused_unless_its_format_is_named(text, reason, name):
    with pytest.raises(nzf.GraphFileError, match=f"{reason}.*--format {name}"):
        read(text)
    assert len(read(text, name)) == 1


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("a b.\nb c.\nc a.\na c.\nb a.\nc b", "made of other names"),
        ("id,a,b\n1,1,\n2,1,\n3,2,", "more columns than the rows"),
        ("0 1 1\n0 0 1\n0 0 0", "values were passed over"),
        ("0,1\n0,1\n1,0", "could be an adjacency matrix"),
        ("0 2 1\n2 0 5\n1 5 0", "if they are weights"),
        ('{"e1": ["a", "b"], "e2": ["b", "c"], "e3": ["b", "a"]}', "could be edges"),
        ("a b c d\nb a c d\nc a b d\nd a b", "each entry was read as an edge"),
        ("[0, 1, 1]\n[1, 2, 1]\n[2, 0, 1]", "where a matrix would end"),
        ("a,length,b\n1,5,2\n2,6,3\n3,7,1", "'source' and 'target'"),
        ("u,v,w\na,b,2\na,c,0\na,d,3\nb,c,2\nb,d,0\nc,d,5", "every pair of nodes has a row"),
        ("a x\nb y\nc z\nd w\n#\na b\na c\na d\nb c\nc d", "if they list the nodes"),
    ],
)
def test_a_doubtful_guess_is_never_silent(text, reason):
    assert reason in complaint(text)


@pytest.mark.parametrize(
    "text",
    [
        "0 1\n0 2\n0 3\n0 4",
        "0 3\n0 4\n1 3\n1 4\n2 3\n2 4",
        "a a\na b\na b",
        "New York,La Paz\nLa Paz,San Juan\nSan Juan,New York",
        "a a'\na b\nb b'\na' b'",
        "10.0.0.1 10.0.0.2\n10.0.0.2 10.0.0.3\n10.0.0.3 10.0.0.1",
        "source,target,id\na,b,0\nb,c,1\nc,a,2",
        "source,target,key\na,b,0\na,b,1\nb,c,0\nc,a,0",
        "source,target\nann|x,1\nann|x,2\nbo|y,1\nbo|y,2",
    ],
)
def test_odd_graphs_in_plain_layouts_are_believed(text):
    assert read(text)[0].size() == len(text.splitlines()) - text.startswith("source")


@pytest.mark.parametrize(
    "text",
    [
        "ann film1 0.5\nann film2 1.5\nbob film3 2.5\nbob film4 2.5",
        "ann@x.org,1\nann@x.org,2\nann@x.org,3\nbo@y.org,4",
        "a,a-b\nb,a-b\nb,b-c\nc,b-c\nc,c-a\na,c-a",
        "source 1\nsource 2\nsource 3",
    ],
)
def test_odd_names_alone_never_refuse_a_file(text):
    assert read_warned(text)[0][0].size() == len(text.splitlines())


@pytest.mark.parametrize("indent", [None, 1])
def test_a_json_string_is_never_a_comment(indent):
    G = nx.cycle_graph(["#1", "%2", "//3", 'a"]'])
    for value in list(G.edges), nx.to_dict_of_lists(G):
        (H,), _ = read_warned(json.dumps(value, indent=indent))
        assert nx.utils.edges_equal(H.edges, G.edges)


@pytest.mark.parametrize("orient", ["columns", "index"])
@pytest.mark.parametrize("options", [{}, {"dtype": bool}, {"nonedge": float("nan")}])
def test_a_matrix_as_json(orient, options):
    (G,) = read(nx.to_pandas_adjacency(PETERSEN, **options).to_json(orient=orient))
    assert nx.utils.edges_equal(G.edges, PETERSEN.edges)


def test_backslashes_in_sparse6_as_a_cell_and_as_a_string():
    for seed in range(30):
        G = nx.random_regular_graph(3, 14, seed)
        code = nx.to_sparse6_bytes(G, header=False).decode().strip()
        for text in f'"{code}"', json.dumps(code), f"Graph({code!r})":
            assert isomorphic(read(text), [G])


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (" one  two\n   0    1\n   0    2\n   1    2", "01 02 12"),
        (";source;target\n0;3;2\n1;3;4\n2;0;4\n3;0;1\n4;2;1", "32 34 04 01 21"),
        ("0,c,d,1\n1,c,b,4\n2,c,a,7\n3,d,a,3\n4,d,b,6\n5,a,b,2", "cd cb ca da db ab"),
    ],
)
def test_tables_from_pandas_that_the_first_releases_read(text, edges):
    (G,), _ = read_warned(text)
    assert nx.utils.edges_equal(nx.relabel_nodes(G, str).edges, map(tuple, edges.split()))


def test_edges_with_colons_are_not_silently_a_catalogue_of_lists():
    graphs, warned = read_warned("1:0\n2:0\n1:2\n2:1\n1:1\n0:1")
    assert ["could be edges" in message for message in warned] == [True] * len(graphs)


@pytest.mark.parametrize("titles", ["", "My graphs\n", "My graphs,\nfrom nauty,\n"])
def test_titles_above_a_column_of_codes(titles):
    table = '"","g6"\n"1","IheA@GUAo"\n"2","C~"\n'
    assert isomorphic(read(titles + table), [PETERSEN, nx.complete_graph(4)])


def test_a_misspelt_sign_is_an_error():
    listing = Listing([0, 1], [(0, 1)], signs={"a leef": 1})
    with pytest.raises(KeyError, match="a leef"):
        points(Candidate("edgelist", graphs=[listing]))


@pytest.mark.parametrize("weights", [(0.5, 2, 1), ("1,5", "2e0", "+.5"), (1, 1, 1)])
def test_weights_in_matrix_market(weights):
    assert isomorphic(read(MARKET.format(*weights)), [nx.cycle_graph(3)])


def test_an_empty_matrix_market_array():
    assert len(read("%%MatrixMarket matrix array real general\n0 0")[0]) == 0


def test_matrix_market_drops_zeros_and_refuses_what_is_no_number():
    assert read(MARKET.format(0, 0.5, 0.5))[0].size() == 2
    with pytest.raises(nzf.GraphFileError, match="line 4: expected an entry"):
        read(MARKET.format(1, "1x", 1))


@pytest.mark.parametrize(
    "text",
    [
        "*Network graph [1]\n" + TRIANGLE,
        'A title\n*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges :1 "likes"\n1 2\n2 3\n3 1',
        "*Vertices 3\n*Matrix\n0 2 0.5\n2 0 1\n0.5 1 0",
        "*Vertices 3\n*Matrix\n0 1 0\n0 0 1\n1 0 0",
    ],
)
def test_pajek(text):
    assert isomorphic(read(text), [nx.cycle_graph(3)])


def test_a_damaged_matrix_is_not_blamed_on_its_labels():
    frame = nx.to_pandas_adjacency(nx.cycle_graph("abcdef"), dtype=int)
    assert "'checked' is not a whole number" in complaint(frame.assign(note="checked").to_csv())
    assert "has 6 columns, but ends after 5 rows" in complaint(frame[:-1].to_csv())

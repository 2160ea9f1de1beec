import bz2
import gzip
import io
import itertools
import lzma
import pickle
import zipfile
import zlib

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.formats import FORMAT_NAMES
from dwave_nzflow.formats.entry import Page, singles
from dwave_nzflow.formats.reader import EmptyFileError, read_pages
from tests.formats.layouts import (
    BINARY,
    EXACT,
    LOOSE,
    MATRICES,
    PETERSEN,
    isomorphic,
    read,
    read_warned,
    shape,
)

pytestmark = pytest.mark.filterwarnings("error::dwave_nzflow.GraphFileWarning")

MARKET = "%%MatrixMarket matrix coordinate integer symmetric\n"


def zipped(files):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        for name, text in files.items():
            file.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return archive.getvalue()


class Pipe(io.BufferedIOBase):
    """It gives one piece at a time. Asking for a piece of None would wait for ever."""

    def __init__(self, pieces):
        self.pieces = iter(pieces)

    def read1(self, size):
        piece = next(self.pieces, b"")
        assert piece is not None
        return piece


def entries(data, format=None):
    return list(singles(read_pages(io.BytesIO(data.encode()), format, None)))


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", " \r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16"), mtime=0),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "zip": lambda text: zipped({"graph": text, "__MACOSX/._graph": "", "folder/": ""}),
}


@pytest.mark.parametrize("name", FORMAT_NAMES)
def test_every_format_loads_and_is_documented(name):
    with pytest.raises(EmptyFileError):
        read("", name)
    assert f'"{name}"' in nzf.read_graphs.__doc__


@pytest.mark.parametrize("name", EXACT | MATRICES)
def test_files_as_people_save_them(name):
    text = (EXACT | MATRICES)[name](PETERSEN)
    (G,) = read(text)
    assert isomorphic([G], [PETERSEN])
    for saving, save in SAVED_AS.items():
        assert [list(H.edges) for H in read(save(text))] == [list(G.edges)], saving


@pytest.mark.parametrize(
    "name", ["sparse6", "adjlist", "matrix", "dimacs", "showg", "genreg", "dot"]
)
@pytest.mark.parametrize("gap", ["", "\n"])
def test_many_graphs_in_a_file(name, gap):
    graphs = [PETERSEN, nx.complete_graph(4), nx.cubical_graph()]
    text = gap.join(map((EXACT | MATRICES)[name], graphs))
    assert list(map(shape, read(text))) == list(map(shape, graphs))


@pytest.mark.parametrize("n", [0, 1, 2, 36, 49, 60, 63, 80])  # 36, 49 and 60 start with c, p and {
def test_graph6_of_every_first_character(n):
    G = nx.gnp_random_graph(n, 0.3, seed=n)
    assert list(map(shape, read(nx.to_graph6_bytes(G, header=False) * 2))) == [shape(G)] * 2


@pytest.mark.parametrize("text", ['"C~"\n"A_"', "C~,,\n,,\nA_,,", "```\nC~\nA_\n```"])
def test_graph6_as_spreadsheets_save_it_and_people_paste_it(text):
    assert [G.size() for G in read(text)] == [6, 1]


def test_matrices_too_narrow_to_rule_out_an_edge_list():
    assert [G.size() for G in read("0 1 1\n1 0 1\n1 1 0\n\n0 1\n1 0")] == [3, 1]
    assert [G.size() for G in read_warned("2\n0 3\n3 0")[0]] == [3]


def test_an_odd_entry_shows_that_the_diagonal_counts_loops():
    (G,), (warning,) = read_warned("3 1 1 1\n1 2 1 1\n1 1 0 1\n1 1 1 0")
    assert "was read as loops" in warning
    assert nx.number_of_selfloops(G) == 5


def test_labels_name_the_nodes_of_a_matrix():
    (G,), (warning,) = read_warned(',"La Paz",b,c\n"La Paz",0,2,0\nb,2,0,1\nc,0,1,0')
    assert "read as parallel edges" in warning
    assert list(G.edges()) == [("La Paz", "b"), ("La Paz", "b"), ("b", "c")]


def test_digraph6_as_in_nautys_description_of_it():
    (G,) = read(">>digraph6<<&DI?AO?")
    assert G.is_directed()
    assert (len(G), list(G.edges)) == (5, [(0, 2), (0, 4), (3, 1), (3, 4)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no graph"),
        ("# nothing", "holds no graph"),
        ("C~\nC~~\n", "line 2: graph6 on 4 vertices has 1 characters"),
        ("C~\nC~\nC 1\n", "line 3: ' ' cannot occur"),
        ("C~\nB~", "line 2: the graph6 padding is not zero"),
        ("&C~~~", "line 1: the digraph6 padding is not zero"),
        (":BoN\n;f", "line 2: incremental sparse6 is not read"),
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
        ("0 1\n1 0", "line 1: this could be an adjacency matrix .*, or an edge list"),
        ("1 2\n2\n3 1", "line 2: expected two nodes"),
        ("1,2\n,3\n3,1", "line 2: a node is missing"),
        ("1 2 3 4\n1 2\n2 3\n3 1", "line 1: expected two nodes"),
        ("0 1\n1--2,2--0", "line 2: '1--2' is not the name of a node"),
        ("u,v,multiplicity\n1,2,1000000000", "line 2: 1,000,000,000 edges are past the limit"),
        ("u,v,multiplicity\n1,2,0.5", "line 2: '0.5' is not a whole number"),
        ("5\n0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0", "line 1: the size line says '5'"),
        ("4 7\n0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0", "line 1: .* 4 vertices and 6 edges"),
        (
            ",0,1,2,3\n0,0,1,0,0\n1,0,0,1,0\n2,0,0,0,1\n3,1,0,0,0",
            "line 2: the adjacency is not symmetric",
        ),
        (",b,a,c,d\na,0,1,1,1\nb,1,0,1,1\nc,1,1,0,1\nd,1,1,1,0", "line 1: .*the same order"),
        ("Graph 1, order 3.\n 0 : 1;\n 1 : 0;", "line 1: 3 vertices are announced, but 2"),
        ("Graph 1, order 3.\n3 3\n0 1  1 2", "line 2: 3 edges are announced, but 2"),
        ("Graph 1, order 3.\n3 2\n0 1  1 7", "line 2: .* is not one of the 3 vertices"),
        ("Graph 1, order 2.\n01\n10\n11", "line 4: .*a row too many"),
        ("source\n1\n2\n3", "line 4: expected two nodes"),
        ("NaN,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0", "line 1: 'NaN' is not a whole number"),
        ("3 3 0 1 0 2 1 2", "line 1: .*directg -T"),
        ("2 1  0 2 3", "line 1: an edge leaves the 2 vertices"),
        (zipped({"a": "C~", "b": "C~"}), "the zip holds 2 files"),
        (zipped({"xl/workbook.xml": ""}), "save the sheet as CSV"),
        (bz2.compress(b"C~\n" * 9)[:-9], "bzip2 data is damaged"),
        (lzma.compress(b"C~\n" * 9, preset=0)[:-9], "xz data is damaged"),
        (b"\x28\xb5\x2f\xfd\0\0", "Zstandard"),
        (b"C~\n" * 200 + b"\0", "line 201: the text turns into binary data"),
        ("1,2\n#REF!,3\n3,1", "line 2: '#REF!' marks a missing value"),
        ("1,2\n2,NaN\n3,1", "line 2: 'NaN' marks a missing value"),
        ("1--2--3,", "line 1: expected two nodes"),
        ("[(1, 2), (2, 3)", "line 1: the text ends before"),
        ("[(1, 2), __import__('os').getcwd()]", "line 1: "),
        ("[1, " * 10**5, "line 1: .*deep"),
        ("*Vertices 1000000000\n*Edges\n1 2", "line 1: 1,000,000,000 vertices are past the limit"),
        ("p tw 1000000000 1\n1 2", "line 1: 1,000,000,000 vertices are past the limit"),
        (MARKET + "1000000000 1000000000 1\n2 1 1", "1,000,000,000 vertices are past the limit"),
        (MARKET + "2 2 1\n2 1 1000000000", "1,000,000,000 edges are past the limit"),
        (MARKET + "2 2 3\n2 1 1", "announced"),
        (str([[10**9] * 5] * 5), "edges are past the limit"),
        ("Just some words about a graph.", "line 1: "),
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


@pytest.mark.parametrize(
    "name", ["adjlist", "matrix", "matrix, pandas", "dimacs", "showg", "multig", *BINARY]
)
def test_an_endless_catalogue_streams(name):
    data = (EXACT | MATRICES | BINARY)[name](PETERSEN)
    pipe = Pipe([data if name in BINARY else data.encode()] * 400 + [None])
    assert [G.size() for G in itertools.islice(nzf.read_graphs(pipe), 5)] == [15] * 5


@pytest.mark.parametrize("name", ["multi_code", "multi_code, little", "matrix", "bare edges"])
def test_damage_that_a_guess_meets_is_not_taken_for_the_end(name):
    data = (BINARY | MATRICES | LOOSE)[name](nx.complete_graph(30))
    packed = gzip.compress(data if name in BINARY else data.encode())
    with pytest.raises(nzf.GraphFileError, match="cut short"):
        read(packed[:-4])


def test_a_slow_producer_is_not_waited_for():
    packer = zlib.compressobj(wbits=31)
    packed = packer.compress(b"C~\n") + packer.flush(zlib.Z_SYNC_FLUSH)
    for piece in b"C~\n", packed, b"\4\2\3\4\0\3\4\0\4\0" * 2:
        assert next(nzf.read_graphs(Pipe([piece, None]))).size() == 6


@pytest.mark.parametrize("saving", SAVED_AS)
def test_where_the_reads_fall_does_not_matter(saving):
    data = SAVED_AS[saving]("# é\n>>graph6<<C~\n\nIheA@GUAo\n")
    whole, trickled = (
        [(entry.line, entry.digest) for entry in singles(read_pages(file, None, None))]
        for file in (io.BytesIO(data), Pipe(data[i : i + 1] for i in range(len(data))))
    )
    assert trickled == whole
    assert len(whole) == 2


def test_pages_hold_whole_lines_and_know_their_numbers():
    text = "# K4\r\n" + "C~\r\n" * 30_000 + "junk"
    pages = pickle.loads(pickle.dumps(list(read_pages(io.BytesIO(text.encode()), None, None))))
    assert len(pages) > 1
    assert all(isinstance(page, Page) and page.data.endswith(b"\n") for page in pages)
    assert next(pages[0].entries()).line == 2
    *_, last = pages[-1].entries()
    with pytest.raises(nzf.GraphFileError, match="line 30002"):
        last.read()


def test_the_size_limits_hold_after_decompression(monkeypatch):
    monkeypatch.setattr("dwave_nzflow.formats.text.MAX_LINE", 10**5)
    monkeypatch.setattr("dwave_nzflow.formats.base._MAX_LINES", 100)
    for text, limit in ("~" * 10**6, "100,000 characters"), ("1 2\n" * 10**5, "100 lines"):
        for saving in "bzip2", "xz", "zip":
            with pytest.raises(nzf.GraphFileError, match=f"past the limit of {limit}"):
                read(SAVED_AS[saving](text))


@pytest.mark.parametrize(
    ("text", "line", "digest"),
    [
        ("# K4\n>>graph6<<C~\n", 2, "d65ffb1d8d01"),
        ("Title\n1 2\n# note\n\n2 3 \n3 1", 1, "05f5653bf71e"),
        ("\n1: 2\n2: 1", 2, "d7a32aa42fb2"),
        ("0 1 1\n1 0 1\n1 1 0", 1, "9c0a500a6b64"),
        ("c K2\np edge 2 1\ne 1 2", 2, "0adab904811b"),
        ("1\n1\n2\n1\n0", 3, "2e0703185841"),
        (
            '<graphml>\n<graph><node id="a"/><edge source="a" target="a"/></graph></graphml>',
            2,
            "658c1766f915",
        ),
        ("# K1\ngraph [ node [ id 1 ] ]", 1, "120ba06b2745"),
    ],
)
def test_lines_and_digests_are_those_that_result_files_hold(text, line, digest):
    assert [(entry.line, entry.digest) for entry in entries(text)] == [(line, digest)]


def test_a_guess_that_could_be_wrong_is_described():
    def how(*args):
        return entries(*args)[0].read().how

    assert (
        how(",a,b\n0,5,6")
        == "<stream> was read as an edge list from line 2 with the columns index,source,target"
    )
    assert how("1: 2\n2: 1") == "<stream> was read as an adjacency list"
    assert how("1: 2\n2: 1", "adjlist") is how("A_") is None

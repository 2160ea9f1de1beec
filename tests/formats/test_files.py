"""Files as other programs write them."""

import ast
import json
import re
from pathlib import Path

import networkx as nx
import pytest
import scipy

import dwave_nzflow as nzf
from tests.formats.layouts import PETERSEN, isomorphic, read, read_warned

FILES = Path(__file__).parent / "files"
#: The numbers of nowhere-zero 5-flows of each graph in the file.
COUNTS = {
    "genreg.asc": [240],
    "graph6.bz2": [240],
    "graph6.xz": [240],
    "graph6.zip": [240],
    "dot_one_line.dot": [240],
    "hog_invariants.txt": [240],
    "igraph_multigraph.gml": [12],
    "listg_y.dot": [240],
    "matrix_with_title.csv": [240],
    "multicode.mc": [240],
    "multig_G.txt": [24],
    "multig_T.txt": [12],
    "multiplicity_column.csv": [12],
    "nx_adjlist.adjlist": [240],
    "nx_adjlist_k33.adjlist": [60],
    "nx_edgelist_comma.csv": [240],
    "nx_edgelist_tuple_nodes.txt": [240],
    "order_then_matrix.txt": [240],
    "pandas_adjacency.csv": [240],
    "pandas_adjacency_no_index.csv": [240],
    "pandas_adjacency_triangle.csv": [4],
    "pandas_index_after_advice.csv": [240],
    "pandas_index_header_ab.csv": [240],
    "planarg.pc": [24],
    "plantri_default.pc": [96, 156],
    "showg_A.txt": [240],
    "showg_a_q.txt": [240],
    "showg_default.txt": [240],
    "showg_default_cubic8.txt": [156, 144, 96, 144, 120],
    "showg_e.txt": [240],
    "showg_packed.txt": [240],
    "size_line_both_ways.txt": [240],
}


def doubled_diagonal(text):
    return re.sub(r"\A2", "4", text)


def below_edges(text):
    return re.split(r"(?i)\*edges\n", text)[1]


#: What the warning or the error must say; then the file, or the options, that follow its advice.
ADVICE = {
    "cubic_neighbour_rows.txt": ("rows of neighbours", {"format": "neighbours"}, [240]),
    "dashed_graph_per_line.txt": ("several graphs", {"format": "edgelists"}, [4, 12, 24]),
    "edge_lists_blank_line.txt": ("several graphs", {"format": "edgelists"}, [4, 12, 24]),
    "graphml_to_directed.graphml": ("both ways round", {"mirrored": "merge"}, [240]),
    "nx_adjlist_oriented_petersen.adjlist": ("NetworkX adjlist", {"format": "nx_adjlist"}, [240]),
    "graph6_pandas.csv": ("graph6 with another column", lambda t: t.split(",")[-1], [240]),
    "igraph_pajek.net": ("Pajek", below_edges, [240]),
    "nx_pajek.net": ("Pajek", below_edges, [240]),
    "letter_pairs_as_graph6.txt": (
        "padding is not zero",
        lambda text: re.sub(r"(\w)(\w)", r"\1 \2", text),
        [4],
    ),
    "mathematica_rules.txt": (
        "Mathematica",
        lambda text: "\n".join(map(" ".join, re.findall(r"(\d+) -> (\d+)", text))),
        [240],
    ),
    "numpy_matrix_two_loops.txt": ("diagonal is ambiguous", doubled_diagonal, [384]),
    "pandas_default_header_0_1.csv": ("'0,1'.* may be the header", lambda t: "#" + t, [240]),
    "pandas_index_no_header.csv": ("counts the rows", lambda t: "index,source,target\n" + t, [240]),
}
#: The message holds a line of Python that converts the file.
CONVERTED = {
    "matrix_market.mtx": "Matrix Market",
    "node_link.json": "JSON",
    "nx_multiline.adjlist": "NetworkX multiline adjlist",
    "python_dict.txt": "Python literal",
    "python_edges.txt": "Python literal",
}
#: The advice is to run another program, whose output is among the files above.
NAMED = {
    "genreg.scd": "binary shortcode; run genreg with -a",
    "listg_M.txt": "Magma",
    "listg_W.txt": "Maple",
    "plantri_ascii.txt": "plantri ascii.* without -a",
    "showg_c_cubic8.txt": "dreadnaut compact form",
    "showg_c_k4.txt": "dreadnaut compact form",
    "showg_d.dre": "dreadnaut.* dretog",
}


def counts(graphs):
    return [nzf.count_flows(G, 5) for G in graphs]


def test_every_file_is_tested():
    names = {path.name for path in FILES.glob("[!.]*")}
    assert names == {*COUNTS, *ADVICE, *CONVERTED, *NAMED}


@pytest.mark.parametrize("name", COUNTS)
def test_files_that_leave_no_doubt(name):
    graphs, warnings = read_warned((FILES / name).read_bytes())
    assert (counts(graphs), warnings) == (COUNTS[name], [])


@pytest.mark.parametrize("name", ADVICE)
def test_following_the_advice_gives_the_graph(name):
    text, (cause, fix, expected) = (FILES / name).read_text(), ADVICE[name]
    try:
        (message,) = read_warned(text)[1]
    except nzf.GraphFileError as error:
        message = str(error)
    assert re.search(cause, message)
    if callable(fix):
        assert counts(read_warned(fix(text))[0]) == expected
    else:
        assert all(f"--{option} {value}" in message for option, value in fix.items())
        assert counts(read(text, **fix)) == expected


@pytest.mark.parametrize("name", CONVERTED)
def test_the_conversion_in_the_message_works(name):
    path = FILES / name
    with pytest.raises(nzf.GraphFileError, match=CONVERTED[name]) as refusal:
        list(nzf.read_graphs(path))
    with path.open() as file:
        known = {"ast": ast, "json": json, "nx": nx, "scipy": scipy}
        known |= {"path": path, "file": file, "text": path.read_text()}
        eval(str(refusal.value).partition("in Python with ")[2], known)
    assert isomorphic(list(nzf.read_graphs("graph.s6")), [PETERSEN])


@pytest.mark.parametrize("name", NAMED)
def test_other_formats_are_named(name):
    with pytest.raises(nzf.GraphFileError, match=NAMED[name]):
        next(nzf.read_graphs(FILES / name))

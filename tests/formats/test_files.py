"""Files as other programs write them."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

import dwave_nzflow as nzf
from tests.formats.layouts import complaint, read, read_warned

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
    "cubic_neighbour_rows.txt": [240],
    "graph6_pandas.csv": [240],
    "igraph_pajek.net": [240],
    "mathematica_rules.txt": [240],
    "matrix_market.mtx": [240],
    "node_link.json": [240],
    "nx_multiline.adjlist": [240],
    "nx_pajek.net": [240],
    "pandas_index_no_header.csv": [240],
    "python_dict.txt": [240],
    "python_edges.txt": [240],
    "plain_adjlist.lst": [144],
    "nx_generate_adjlist.txt": [144],
    "comma_adjlist_theta.txt": [12],
    "comma_adjlist_prism.txt": [48],
    "count_1000.txt": [4],
    "dict.json": [4],
    "rows_in_braces.txt": [4],
    "escaped_sparse6.json": [768],
    "matrix.net": [4],
    "name_like_a_header.csv": [0],
    "pandas_adjacency.json": [240],
    "r_graph6_column.csv": [24, 240],
    "real.mtx": [4],
    "sage_call.txt": [24],
    "tuple_nodes_weighted.txt": [4],
    "nx_edgelist_theta.txt": [12],
    "weighted_3x3.txt": [0],
}
K4_FILES = """
    labelled_blocks.txt size_line_and_blank.txt r_neighbour_table.csv neighbour_table.csv
    pandas_neighbours.csv sif.sif word_between.txt word_before.txt dash_and_weight.txt sentinel.txt
    id_column.csv numbered_edges.txt quoted_graph6.txt sage_matrix.txt single_dash.txt
    count_then_adjlist.txt terminated_adjlist.txt count_then_pairs.txt igraph.lgl
    r_write_table.txt pace.gr
"""
COUNTS |= {name: [24] for name in K4_FILES.split()}


def doubled_diagonal(text):
    return re.sub(r"\A2", "4", text)


#: What the warning or the error must say; then the file, or the options, that follow its advice.
ADVICE = {
    "dashed_graph_per_line.txt": ("several edge lists", {"format": "edgelists"}, [4, 12, 24]),
    "edge_lists_blank_line.txt": ("several edge lists", {"format": "edgelists"}, [4, 12, 24]),
    "graphml_to_directed.graphml": ("both ways round", {"mirrored": "merge"}, [240]),
    "nx_adjlist_oriented_petersen.adjlist": (
        "a node and its neighbours",
        {"format": "nx_adjlist"},
        [240],
    ),
    "letter_pairs_as_graph6.txt": (
        "padding is not zero",
        lambda text: re.sub(r"(\w)(\w)", r"\1 \2", text),
        [4],
    ),
    "numpy_matrix_two_loops.txt": ("diagonal is ambiguous", doubled_diagonal, [384]),
    "pandas_default_header_0_1.csv": ("could be .* from line 2", lambda t: "#" + t, [240]),
    "multigraph.mtx": ("read as parallel edges", {"format": "matrix_market"}, [12]),
    "weights.mtx": ("if they are weights", lambda t: re.sub(r"[35]\n(?!2 1)", "1\n", t), [0]),
    "two_codes.json": ("each on a line", lambda t: "\n".join(json.loads(t)), [24, 240]),
    "nested.json": ("not under 'graph'", lambda t: json.dumps(json.loads(t)["graph"]), [24]),
    "columns.json": (
        "header 'source,target'",
        lambda t: pd.DataFrame(json.loads(t)).to_csv(),
        [24],
    ),
    "triple_edge.txt": ("read as .* from line 1", lambda t: "source target\n" + t, [12]),
}
#: These are refused. Most advice is to run another program, whose output is among the files above.
NAMED = {
    "arrow_lists.txt": "line 1: expected",
    "undeclared_node.json": "an edge ends at 'c', which is not among the nodes",
    "colon.s6": "the sparse6 ends",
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
    assert names == {*COUNTS, *ADVICE, *NAMED}


@pytest.mark.parametrize("name", COUNTS)
def test_files_that_leave_no_doubt(name):
    graphs, warnings = read_warned((FILES / name).read_bytes())
    assert (counts(graphs), warnings) == (COUNTS[name], [])


@pytest.mark.parametrize("name", ADVICE)
def test_following_the_advice_gives_the_graph(name):
    text, (cause, fix, expected) = (FILES / name).read_text(), ADVICE[name]
    message = complaint(text)
    assert re.search(cause, message)
    if callable(fix):
        assert counts(read_warned(fix(text))[0]) == expected
    else:
        assert all(f"--{option} {value}" in message for option, value in fix.items())
        assert counts(read(text, **fix)) == expected


@pytest.mark.parametrize("name", NAMED)
def test_a_refusal_names_its_cause(name):
    with pytest.raises(nzf.GraphFileError, match=NAMED[name]):
        next(nzf.read_graphs(FILES / name))

"""Files in which names look like headers, or one table looks like another."""

import networkx as nx
import pandas as pd
import pytest

import dwave_nzflow as nzf
from tests.formats.layouts import isomorphic, read, read_warned

pytestmark = pytest.mark.filterwarnings("error::dwave_nzflow.GraphFileWarning")

K4 = nx.complete_graph(4)
GRAPHS = [nx.cycle_graph(3), K4, nx.complete_bipartite_graph(3, 3), nx.petersen_graph()]


def named(G, start=1):
    return nx.relabel_nodes(G, lambda v: f"v{v + start}")


def named_k4(start):
    return "".join(f"{u} {v}\n" for u, v in named(K4, start).edges)


@pytest.mark.parametrize(("top", "start"), [("4 6", 0), ("Complete graph", 1), ("x y", 1)])
def test_the_edge_v1_v2_is_no_header(top, start):
    assert isomorphic(read(f"{top}\n" + named_k4(start)), [K4])


@pytest.mark.parametrize("header", ["", "source,target\n"])
def test_the_theta_graph_on_v1_and_v2(header):
    (G,) = read(header + "v1,v2\n" * 3)
    assert isomorphic([G], [nzf.theta_graph(3)])


def test_several_lists_on_such_names():
    text = named_k4(0)
    assert [G.number_of_edges() for G in read(f"{text}\n{text}", "edgelists")] == [6, 6]


@pytest.mark.parametrize("G", GRAPHS)
@pytest.mark.parametrize("index", [False, True])
def test_a_matrix_whose_labels_look_like_the_ends(G, index):
    (found,) = read(nx.to_pandas_adjacency(named(G), dtype=int).to_csv(index=index))
    assert nx.utils.edges_equal(found.edges, named(G).edges)


@pytest.mark.parametrize("header", ["i,source,target", "i,u,v", "start,from,to", "end,tail,head"])
def test_the_ends_are_the_names_that_go_together(header):
    (G,) = read(f"{header}\n" + "".join(f"{i},{u},{v}\n" for i, (u, v) in enumerate(K4.edges)))
    assert isomorphic([G], [K4])


def test_the_less_ambiguous_of_two_pairs_of_names_are_the_ends():
    body = "5,6,0,1\n7,8,1,2\n9,10,2,0\n"
    assert isomorphic(read("start,end,u,v\n" + body), [nx.cycle_graph(3)])
    assert isomorphic(read("start,end,source,target\n" + body), [nx.cycle_graph(3)])


def test_joined_tables_do_not_merge_in_silence():
    tables = {name: nx.to_pandas_edgelist(G) for name, G in zip("AB", GRAPHS[1:], strict=False)}
    for joined in pd.concat(tables), pd.concat(tables.values()):
        (warning,) = read_warned(joined.to_csv())[1]
        assert "line 8" in warning
        assert "index starts again" in warning
    (G,) = read(joined.to_csv(index_label="row"))
    assert G.number_of_edges() == 15
    with pytest.raises(nzf.GraphFileError, match=r"line 8.*names several graphs"):
        read(pd.concat(tables, names=["graph", "row"]).to_csv())


@pytest.mark.parametrize("G", [*GRAPHS, nx.cycle_graph(4)])
@pytest.mark.parametrize("separator", [" ", ",", ", "])
def test_lists_of_named_neighbours(G, separator):
    (found,) = read("".join(f"{v}: {separator.join(near)}\n" for v, near in named(G).adjacency()))
    assert isomorphic([found], [G])


@pytest.mark.parametrize("G", [nx.complete_bipartite_graph(n, n) for n in (2, 3, 4)])
@pytest.mark.parametrize("format", [None, "matrix"])
def test_blanks_for_zeros_are_refused(G, format):
    text = nx.to_pandas_adjacency(G, dtype=int).to_csv(index=False, header=False).replace("0", "")
    with pytest.raises(nzf.GraphFileError, match="fill them with 0"):
        read(text, format)


def test_a_flag_overrides_the_likelier_format():
    G = nx.petersen_graph()
    text = "".join("{} {} {}\n".format(*G[v]) for v in G)
    assert isomorphic(read(text), [G])
    assert read_warned(text, "edgelist")[0][0].number_of_edges() == 10


def test_a_row_of_totals_is_no_edge():
    table = "id,source,target\n1,0,1\n2,1,2\n3,2,0\n"
    assert isomorphic(read(table + "Total,3,3\n"), [nx.cycle_graph(3)])


@pytest.mark.parametrize(
    "table", [",graph6\n0,C~\n", "C~,6\n", ",V1,V2,V3\n1,2,3,4\n2,1,3,4\n3,1,2,4\n4,1,2,3\n"]
)
def test_empty_rows_of_a_spreadsheet_change_nothing(table):
    assert isomorphic(read(table + ",,\n,,\n"), [K4])


def test_a_column_of_graph6_under_a_title():
    assert isomorphic(read("My graphs,\n,\nname,graph6\nK4,C~\n"), [K4])


def test_a_damaged_table_of_neighbours_is_no_edge_list_in_silence():
    assert read_warned(",V1,V2,V3\n1,2,3,4\n2,1,3,4\n3,1,2,4\n4,1,2,2\n")[1]

"""GraphML, GML and DOT, and the rule on edges that are listed both ways round."""

import math
import warnings
from pathlib import Path

import networkx as nx
import pytest
import scipy.io

import dwave_nzflow as nzf
from tests.formats.layouts import read, read_warned

NODES = '<node id="a"/><node id="b"/>'
EDGE = '<edge source="b" target="a"/>'


def graphml(body, default="undirected"):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y">'
        f'<graph edgedefault="{default}">{body}</graph></graphml>'
    )


def gml(*edges, extra=""):
    body = "".join(f"edge [ source {u} target {v} {extra} ]\n" for u, v in edges)
    return f"graph [\nnode [ id 0 ]\nnode [ id 1 ]\n{body}]"


def test_graphml_keeps_directions_every_graph_and_edges_with_one_id():
    edges = '<edge id="e" source="b" target="a"/>' * 2
    graph = f'<graph edgedefault="directed">{NODES}{edges}</graph>'
    graphs = read(f"<graphml>{graph * 2}</graphml>")
    assert [list(G.edges()) for G in graphs] == [[("b", "a")] * 2] * 2


@pytest.mark.parametrize(
    ("default", "own", "expected"),
    [
        ("undirected", ["true"], [("b", "a")]),
        ("directed", ["false"], [("a", "b")]),
        ("undirected", ["false", "1"], [("b", "a")] * 2),
    ],
)
def test_graphml_honours_the_direction_of_an_edge(default, own, expected):
    edges = "".join(EDGE.replace("/>", f' directed="{value}"/>') for value in own)
    assert list(read(graphml(NODES + edges, default))[0].edges()) == expected


def test_graphml_has_nested_graphs_but_no_foreign_edges():
    foreign = f'<y:edge source="a" target="b"/><y:group>{EDGE}</y:group><data key="d">{EDGE}</data>'
    nested = '<node id="c"><graph><node id="d"/><edge source="a" target="d"/></graph></node>'
    (G,) = read(graphml(NODES + foreign + nested))
    assert (list(G), list(G.edges)) == (list("abcd"), [("a", "d")])


def test_gml_as_igraph_writes_it():
    text = gml((0, 1), (0, 1), extra='name "a Inf b" weight Inf low -Inf gap NaN')
    (G,) = read('Creator "igraph graph [ 1"\n' + text)
    assert [(d["name"], d["weight"], d["low"]) for *_, d in G.edges(data=True)] == [
        ("a Inf b", math.inf, -math.inf)
    ] * 2


@pytest.mark.parametrize(
    ("text", "nodes", "edges"),
    [
        ("graph { a -- b -- c; d }", "abcd", ["ab", "bc"]),
        (
            '/* K2 */ graph "my graph"\n{ "a":n -- b:p:s [label="c -> d"]\na -- b }',
            "ab",
            ["ab"] * 2,
        ),
        ("strict graph { a -- b; b -- a; a -- b }", "ab", ["ab"]),
        ("digraph { node [shape=box]; rankdir=LR; a; b -> a }", "ab", ["ba"]),
        ("graph { a -- {b -- c} -- d }", "abcd", ["ab", "ac", "bc", "bd", "cd"]),
        ("graph { subgraph cluster_0 { a -- b }\ngraph [x=1]\n b -- b }", "ab", ["ab", "bb"]),
    ],
)
def test_dot(text, nodes, edges):
    (G,) = read(text)
    assert (list(G), sorted(map("".join, G.edges()))) == (list(nodes), edges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml('<node id="a"/>' + EDGE), "undeclared node 'b'"),
        (graphml("<locator/>"), "<locator> says that the graph is in another file"),
        (graphml(NODES + "<hyperedge/>"), "hyperedges are not read"),
        (graphml(NODES + '<edge source="a"/>'), "has no target"),
        (gml((0, 7)), "bad GML: .* undefined target 7"),
        ("graph { a -> b }", "a graph cannot have '->'"),
        ("\ngraph {\na -- b\nc -- \n}", "line 4: bad DOT"),
        ("graph { a -- b } junk", "bad DOT"),
        ("graph { a } graph { b }", "several DOT graphs share a line"),
        ("graph " + "{" * 30 + "}" * 30, "6 levels of braces"),
    ],
)
def test_refusals(text, message, capsys):
    with pytest.raises(nzf.GraphFileError, match=message):
        read(text)
    assert not capsys.readouterr().out


MIRRORED_AND_KEPT = [
    graphml(NODES + EDGE + '<edge source="a" target="b"/>'),
    graphml(NODES + EDGE + '<edge source="a" target="b"/>', "directed"),
    gml((0, 1), (1, 0)),
    gml((0, 1), (1, 0)).replace("[", "[ directed 1", 1),
    "digraph { a -> b -> a }",
    "&AW",
]


@pytest.mark.parametrize("text", ["1 2\n2 3\n2 1\n3 2", "p edge 3 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2"])
def test_lists_with_every_edge_both_ways_round_are_refused(text):
    with pytest.raises(nzf.GraphFileError, match="both ways round"):
        read(text)
    assert [read(text, mirrored=rule)[0].size() for rule in ("merge", "keep")] == [2, 4]


@pytest.mark.parametrize("text", MIRRORED_AND_KEPT)
def test_formats_that_define_each_edge_keep_both_and_warn(text):
    (G,), (warning,) = read_warned(text)
    assert G.size() == 2
    assert "both ways round" in warning
    for rule, size in ("merge", 1), ("keep", 2):
        (G,), warnings = read_warned(text, mirrored=rule)
        assert (G.size(), warnings) == (size, [])


def test_a_catalogue_warns_once():
    with pytest.warns(nzf.GraphFileWarning, match="line 1") as caught:
        assert len(read("&AW\n" * 5)) == 5
    assert len(caught) == 1


@pytest.mark.parametrize("field", ["unsigned-integer", "double"])
def test_matrix_market_in_any_real_field_and_with_no_warning_from_scipy(field, monkeypatch):
    read = scipy.io.mmread

    def as_in_scipy_1_18(source, *, spmatrix=None):
        if spmatrix is None:
            warnings.warn("the default of spmatrix is changing", DeprecationWarning, stacklevel=2)
        with warnings.catch_warnings(action="ignore"):
            return read(source)

    monkeypatch.setattr(scipy.io, "mmread", as_in_scipy_1_18)
    banner = f"%%MatrixMarket matrix coordinate {field} symmetric"
    Path("graph.mtx").write_text(f"{banner}\n3 3 3\n2 1 1\n3 1 1\n3 2 1\n")
    with warnings.catch_warnings(action="error"):
        (G,) = nzf.read_graphs("graph.mtx")
    assert nx.is_isomorphic(G, nx.cycle_graph(3))

import re

import networkx as nx
import pytest

from tests.formats.layouts import PETERSEN, complaint, isomorphic, read, read_warned, rows

pytestmark = pytest.mark.filterwarnings("error::dwave_nzflow.GraphFileWarning")

K4 = rows("{} {}\n", nx.complete_graph(4))


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n3 1",
        "1\t2\n2  3\n 3 \t 1",
        "1;2;0,5\n2;3;1\n3;1;2,5",
        "1 2 0,5\n2 3 1,5\n3 1 2,5",
        "1, 2,\n,,\n2, 3,\n3, 1,",
        '"1","2"\n"2","3"\n"3.0","1"',
        "My triangle\nKnoten,Nachbar\n1,2\n2,3\n3,1",
        "A triangle, of 3 edges\n\n1 2\n2 3\n3 1",
        "sep=;\nid;To;From;colour\n1;2;1;red\n2;3;2;red\n3;1;3;",
        ",source,target\n0,1,2\n1,2,3\n2,3,1",
        "# comment\n% comment\n1 2 # first\n// comment\n2 3\n3 1",
        "1 2 {}\n2 3 {'weight': 2}\n3 1 {}",
        "Triangle\n1 -- 2, 2--3,\n3--1",
        "a,b,weight\n1,2,3\n2,3,4\n3,1,2",
        "1 2 1\n2 3 1\n3 1 1",
        "1,2,{}\n2,3,{'weight': 2, 'colour': 'red'}\n3,1,{}",
        'from,to,note\n1,2,"one\n\n# two\n4,5,six"\n2,3,"a ""b"""\n3,1,5" pipe',
        ",a,b\n0,1,2\n1,2,3\n7,3,1",
        ",0,1,2\n0,1,2,0.5\n1,2,3,1.5\n2,3,1,2.5",
        "#;Knoten;Nachbar\n1;1;2\n2;2;3\n3;3;1",
        '"V1" "V2"\n"1" 1 2\n"2" 2 3\n"3" 3 1',
        "   0  1\n0  1  2\n1  2  3\n2  3  1",
        "3\n1 2\n2 3\n3 1",
        "3 3\n1 2\n2 1\n2 3\n3 2\n3 1\n1 3",
        "```csv\n1,2\n2,3\n3,1\n```",
        '"1 2",\n"2 3",\n"3 1",',
        "1 2;;\n2 3;;\n3 1;;",
        "target,source,\n2,1,0\n3,2,1\n1,3,2",
        "Graph 1\n1 2\n2 3\n3 1",
        "source,target\n1 2\n2 3\n3 1",
        "1 2\n\n2 3\n# the last\n3 1",
        "3 3\n1 2\n2 3\n3 1",
        "Figure 9\n1 2\n2 3\n3 1",
        "1 2\n2 3\n3 1\nTotal 15",
        "1-2 2-3\n3-1",
        "1 -> 2\n2 -> 3\n3 -> 1",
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


@pytest.mark.parametrize("text", ["u v\nv w\nw u", "leaf a\na b\nb c", "a b\nb c"])
def test_a_first_edge_is_not_taken_for_a_header(text):
    assert read(text)[0].size() == len(text.splitlines())


@pytest.mark.parametrize(
    ("text", "size", "warning"),
    [
        ("0,1\n0,1\n1,2\n2,0", 4, "line 1: .*could be an edge list from line 2"),
        ("0,1\n1,2\n2,3\n3,1", 4, "line 1: .*could be an edge list from line 2"),
        ("2 triangles\n1 2\n2 3\n3 1", 3, "line 1: .*could be an edge list from line 1"),
        ("1 2 3\n1 3 1\n2 3 2", 3, "line 1: .*a multiplicity"),
        ("from,to,count\n1,2,3", 1, "line 2: column 3 was ignored"),
        ("0 1 2\n1 2 3\n2 3 4\n3 4 1", 4, "index,source,target.* could be .*source,target,weight"),
        ("a b\nb c\nc A", 3, "line 3: 'a' and 'A' differ only in case"),
        ("1 2\n2 3\n3 01", 3, "line 3: '01' and '1' were read as one node"),
        ("a b\nb #c\n#c a", 2, "line 2: .* '#c' is skipped as a comment"),
        ("a b\nb c\nc a\nthe end", 4, "line 4: 'the end' was read as an edge"),
        ("1 2\n2 3\n3 1\nthe end", 4, "line 4: 'the end' was read as an edge"),
        ("4 7\n" + K4, 7, "line 1: .*if it is the size, it should be '4 6'"),
        ("0 1\n1 2\n2 0\n\n3 4\n4 5\n5 3", 6, "could be several edge lists"),
        (K4 + K4, 12, "line 7: .*several graphs"),
        ("(1, 2) (2, 3)\n(2, 3) (3, 4)", 2, "could be a literal"),
    ],
)
def test_a_plausible_reading_is_kept_and_its_trap_is_named(text, size, warning):
    (G,), warnings = read_warned(text)
    assert G.size() == size
    assert re.search(warning, warnings[0])


def test_nodes_may_have_the_names_of_a_header():
    assert read("start a\na end\nstart end")[0].size() == 3


def test_edges_in_groups_are_one_graph():
    groups = ("0 1,1 2,2 3,3 4,4 0", "0 5,1 6,2 7,3 8,4 9", "5 7,7 9,9 6,6 8,8 5")
    text = "".join("# next\n" + group.replace(",", "\n") + "\n" for group in groups)
    assert isomorphic(read(text), [PETERSEN])


@pytest.mark.parametrize("title", ["source target\n", "Graph 7\n", "\n4\n"])
def test_edge_lists_under_their_own_headings_are_several_graphs(title):
    assert [G.size() for G in read((title + K4) * 3)] == [6] * 3


@pytest.mark.parametrize("delimiter", [" ", ",", ";", "\t"])
@pytest.mark.parametrize(
    ("text", "graphs"),
    [
        ("2 triangles\n1 2\n2 3\n3 1", [(3, 3), (4, 4)]),
        ("2 1\n1 2\n2 1", [(2, 3), (2, 1)]),
        ("0 1 2\n1 2 3\n2 3 4\n3 4 1", [(4, 4), (5, 4)]),
    ],
)
def test_each_header_that_is_advised_works(text, graphs, delimiter):
    lines = text.replace(" ", delimiter).split("\n")
    advice = r"with the columns (\S+).*?above line (\d+)"
    if len(lines[0]) == 5 and delimiter != " ":  # or it would be the header that pandas gives
        lines[0] += ".0"
    found = []
    for header, number in re.findall(advice, complaint("\n".join(lines))):
        above, below = lines[: int(number) - 1], lines[int(number) - 1 :]
        fixed = [*(f"#{line}" for line in above), header, *below]
        (G,), _ = read_warned("\n".join(fixed), mirrored="merge")
        found.append((len(G), G.size()))
    assert found == graphs


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        (f"{K4}\n{K4}", {"edgelists": [6, 6], "edgelist": [12]}),
        ("0--1,1--2,2--0\n" * 2, {"edgelists": [3, 3], "edgelist": [6]}),
        ("0 1\n1 0", {"matrix": [1], "edgelist": [2]}),
        ("0 1 2\n1 2\n2 3\n3 0", {"nx_adjlist": [5], "edgelist": [4]}),
        ("0 1 2 3\n1 2 3\n2 3", {"nx_adjlist": [6]}),
    ],
)
def test_each_format_that_is_advised_works(text, sizes):
    advised = re.findall(r"--format (\w+)", complaint(text))
    found = {name: read_warned(text, name, mirrored="keep")[0] for name in advised}
    assert {name: [G.size() for G in graphs] for name, graphs in found.items()} == sizes

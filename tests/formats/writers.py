"""A writer for each layout: a graph on the nodes 0 to n − 1, and a base to number them from."""

import io
import json
import sys
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import scipy

from tests.formats import layouts
from tests.formats.layouts import saved, spaced, written


class Sample(NamedTuple):
    """A graph with its edges and rows in the order in which they are to be written."""

    nodes: list
    edges: list

    def near(self, u):
        return [
            b if a == u else a for a, b in self.edges if u in (a, b) for _ in range(1 + (a == b))
        ]

    def graph(self):
        G = nx.empty_graph(self.nodes, nx.Graph if self.is_simple else nx.MultiGraph)
        G.add_edges_from(self.edges)
        return G

    @property
    def is_simple(self):
        return len({frozenset(e) for e in self.edges if e[0] != e[1]}) == len(self.edges)

    def renamed(self, name):
        return Sample([name(v) for v in self.nodes], [(name(u), name(v)) for u, v in self.edges])

    def counted_from(self, base):
        shift = base - min(self.nodes)
        return self.renamed(lambda v: v + shift)

    def lettered(self):
        return self.counted_from(0).renamed(lambda v: chr(97 + v) if v < 26 else f"v{v}")

    def matrix(self):
        return nx.to_numpy_array(self.graph(), dtype=int) * (1 + np.eye(len(self.nodes), dtype=int))

    def frame(self, columns=None):
        return pd.DataFrame(self.edges, columns=columns)


class Layout(NamedTuple):
    write: Callable
    #: What joins the graphs of a catalogue, if the layout has those.
    between: str | bytes | None = None
    holds_isolated: bool = False
    holds_multigraphs: bool = True
    #: The most vertices that it is tried on.
    most: int = 1_000


def each(template, between="", first_weight=2):
    """In the template: the ends u and v, the edge's number i from 0 or j from 1, and a weight w."""
    return lambda g: between.join(
        template.format(u=u, v=v, i=i, j=i + 1, w=1 + (first_weight - 1 + 3 * i) % 7)
        for i, (u, v) in enumerate(g.edges)
    )


def rows(template, between=" "):
    """In the template: the node u, its degree d, and its neighbours."""

    def row(u, near):
        return template.format(u=u, d=len(near), near=between.join(map(str, near)))

    return lambda g: "".join(row(u, g.near(u)) for u in g.nodes)


def under(top, write):
    return lambda g: top.format(n=len(g.nodes), m=len(g.edges)) + write(g)


def based(base, write):
    """For a layout whose rows are in order, and numbered in its own way."""
    return lambda g: write(Sample(sorted((h := g.counted_from(base)).nodes), h.edges))


def lettered(write):
    return lambda g: write(g.lettered())


def grid(row, between=" ", entry=str):
    return lambda g: "".join(row.format(between.join(map(entry, r))) for r in g.matrix().tolist())


def through(write, **options):
    return lambda g: written(write, g.graph(), **options)


def adjacency_frame(g):
    return pd.DataFrame(g.matrix(), g.nodes, g.nodes)


def neighbour_frame(g):
    rows = [g.near(u) for u in g.nodes]
    width = max(map(len, rows))
    return pd.DataFrame([row + [None] * (width - len(row)) for row in rows], g.nodes)


def code(g):
    write = nx.to_graph6_bytes if g.is_simple else nx.to_sparse6_bytes
    return write(g.graph(), header=False).decode().strip()


def market(g, **options):
    file = io.BytesIO()
    dense = options.pop("dense", False)
    scipy.io.mmwrite(file, g.matrix() if dense else scipy.sparse.coo_array(g.matrix()), **options)
    return file.getvalue().decode()


def printed(array, show=str):
    with np.printoptions(threshold=sys.maxsize):
        return show(array) + "\n"


def curly(value):
    return str(value).translate(str.maketrans("[]()", "{}{}")) + "\n"


def lgl(g):
    tails = dict.fromkeys(u for u, _ in g.edges)
    return "".join(f"# {u}\n" + "".join(f"{v}\n" for a, v in g.edges if a == u) for u in tails)


def multiplicities(g):
    return "u,v,multiplicity\n" + "".join(
        f"{u},{v},{k}\n" for (u, v), k in Counter(g.edges).items()
    )


def r_matrix(array):
    head = "     " + spaced(f"[,{j + 1}]" for j in range(array.shape[1])) + "\n"
    return head + "".join(f"[{i}] {spaced(r)}\n".replace("]", ",]") for i, r in enumerate(array, 1))


def from_layouts(write):
    return based(0, lambda g: write(nx.MultiGraph(g.graph())))


PLAIN, COLON = each("{u} {v}\n"), rows("{u}: {near}\n")
ANY = {"holds_isolated": True}
MATRIX = {"holds_isolated": True, "most": 100}
READ = {
    # edge lists
    "edges": Layout(PLAIN),
    "edges, commas": Layout(each("{u},{v}\n")),
    "edges, letters": Layout(lettered(PLAIN)),
    "edges, header": Layout(under("source,target\n", each("{u},{v}\n")), ""),
    "edges, other header": Layout(under("Knoten;Nachbar\n", each("{u};{v}\n"))),
    "edges, titles": Layout(under("Graph 1\n", PLAIN), "\n"),
    "edges, weights": Layout(each("{u} {v} 0.{w}\n")),
    "edges, whole weights": Layout(each("{u}\t{v}\t{w}\n")),
    "edges, weights of 1.0": Layout(each("{u} {v} 1.0\n")),
    "edges, multiplicities": Layout(multiplicities),
    "edges, NetworkX": Layout(through(nx.write_edgelist)),
    "edges, NumPy": Layout(lambda g: saved(g.edges)),
    "edges, order": Layout(under("{n}\n", PLAIN)),
    "edges, size": Layout(under("{n} {m}\n", PLAIN), "", **ANY),
    "edges, PACE": Layout(based(1, under("c a graph\np tw {n} {m}\n", PLAIN)), "", **ANY),
    "edges, end marker": Layout(lambda g: PLAIN(g) + "-1 -1\n"),
    "edges, SIF": Layout(each("{u}\tpp\t{v}\n")),
    "edges, word between": Layout(each("{u} to {v}\n")),
    "edges, word before": Layout(each("edge {u} {v}\n")),
    "edges, named": Layout(each("e{j}: {u} {v}\n")),
    "edges, ids": Layout(under("id,a,b\n", each("{j},{u},{v}\n"))),
    "edges, dash": Layout(each("{u}-{v}\n")),
    "edges, dash and weight": Layout(each("{u}-{v} 1\n")),
    "edges, arrow": Layout(each("{u} -> {v}\n")),
    "edges, dashes in a line": Layout(lambda g: each("{u}--{v},")(g)[:-1] + "\n"),
    "edges, pandas": Layout(lambda g: g.frame().to_csv()),
    "edges, pandas with names": Layout(lambda g: g.frame(["a", "b"]).to_csv()),
    "edges, pandas printed": Layout(lambda g: g.frame().to_string() + "\n"),
    "edges, R": Layout(under("from to\n", each("{j} {u} {v}\n"))),
    "edges, R's csv": Layout(under('"","V1","V2"\n', each('"{j}",{u},{v}\n'))),
    "edges, R printed": Layout(lambda g: r_matrix(np.array(g.edges))),
    # adjacency lists
    "list": Layout(COLON, "\n", **ANY),
    "list, commas": Layout(rows("{u}: {near}\n", ", "), "\n", **ANY),
    "list, tight": Layout(rows("{u}:{near}\n", ","), "\n", **ANY),
    "list, brackets": Layout(rows("{u}: [{near}]\n", ", "), "\n", **ANY),
    "list, letters": Layout(lettered(COLON), **ANY),
    "list, order": Layout(under("{n}\n", COLON), "", **ANY),
    "list, ended by 0": Layout(based(1, under("N={n}\n", rows("{u}: {near} 0\n"))), "", **ANY),
    "list, invariants": Layout(lambda g: COLON(g) + "\nAcyclic: No\nGirth: 3\n", "\n", **ANY),
    "list, NetworkX": Layout(through(nx.write_adjlist), **ANY),
    "list, NetworkX bare": Layout(
        lambda g: "\n".join(nx.generate_adjlist(g.graph())) + "\n", **ANY
    ),
    "list, NetworkX multiline": Layout(through(nx.write_multiline_adjlist), **ANY),
    "list, LGL": Layout(lgl),
    "table": Layout(rows("{u} {near}\n"), **ANY),
    "table, header": Layout(under("vertex,n1,n2,n3\n", rows("{u},{near}\n", ",")), **ANY),
    "table, pandas": Layout(lambda g: neighbour_frame(g).to_csv(), **ANY),
    "table, METIS": Layout(based(1, under("{n} {m}\n", rows("{near}\n")))),
    # matrices
    "matrix": Layout(grid("{}\n"), "\n", **MATRIX),
    "matrix, commas": Layout(grid("{}\n", ","), **MATRIX),
    "matrix, bits": Layout(grid("{}\n", ""), "\n", holds_multigraphs=False, **MATRIX),
    "matrix, order": Layout(under("{n}\n", grid("{}\n")), "", **MATRIX),
    "matrix, title": Layout(under("My graph\n", grid("{}\n", "\t")), "\n", **MATRIX),
    "matrix, NumPy": Layout(lambda g: saved(g.matrix()), **MATRIX),
    "matrix, pandas": Layout(lambda g: adjacency_frame(g).to_csv(), "", **MATRIX),
    "matrix, pandas, no index": Layout(lambda g: adjacency_frame(g).to_csv(index=False), **MATRIX),
    "matrix, pandas, letters": Layout(lettered(lambda g: adjacency_frame(g).to_string()), **MATRIX),
    "matrix, R printed": Layout(lambda g: r_matrix(g.matrix()), **MATRIX),
    "Matrix Market": Layout(market, "", **ANY),
    "Matrix Market, general": Layout(lambda g: market(g, symmetry="general", field="real"), **ANY),
    "Matrix Market, dense": Layout(lambda g: market(g, dense=True), **MATRIX),
    # literals
    "Python pairs": Layout(lambda g: f"{g.edges}\n", ""),
    "Python pairs, a line each": Layout(each("({u}, {v})\n")),
    "Python pairs, order": Layout(under("{n}\n", lambda g: f"{g.edges}\n")),
    "Python EdgeView": Layout(lettered(lambda g: repr(g.graph().edges))),
    "Python dict": Layout(lambda g: f"{ {u: g.near(u) for u in g.nodes} }\n", "", **ANY),
    "Python dict of dicts": Layout(lambda g: str(nx.to_dict_of_dicts(g.graph())), **ANY),
    "Python matrix": Layout(lambda g: f"{g.matrix().tolist()}\n", "", **MATRIX),
    "NumPy matrix": Layout(lambda g: printed(g.matrix().astype(float)), **MATRIX),
    "NumPy array of pairs": Layout(lambda g: printed(np.array(g.edges, np.int32), repr)),
    "Sage edges": Layout(lambda g: str([(*edge, None) for edge in g.edges])),
    "Sage matrix": Layout(grid("[{}]\n"), **MATRIX),
    "Mathematica rules": Layout(lambda g: "{" + each("{u} -> {v}, ")(g)[:-2] + "}\n", ""),
    "Mathematica graph": Layout(
        lambda g: f"Graph[{curly(g.nodes)}, {{{each('UndirectedEdge[{u}, {v}], ')(g)[:-2]}}}]",
        **ANY,
    ),
    "Mathematica pairs": Layout(lambda g: curly(g.edges)),
    "Mathematica matrix": Layout(lambda g: curly(g.matrix().tolist()), **MATRIX),
    "Mathematica rows": Layout(grid("{{{}}}\n", ", "), **MATRIX),
    "JSON node-link": Layout(
        lambda g: json.dumps(nx.node_link_data(g.graph(), edges="links"), indent=1), "\n", **ANY
    ),
    "JSON dict": Layout(lambda g: json.dumps({u: g.near(u) for u in g.nodes}), "\n", **ANY),
    # codes and markup
    "graph6": Layout(lambda g: code(g) + "\n", "", **MATRIX),
    "graph6, repr": Layout(lambda g: repr((code(g) + "\n").encode()) + "\n", "", **MATRIX),
    "graph6, column": Layout(lambda g: f"id,graph6,edges\n0,{code(g)},{len(g.edges)}\n", **MATRIX),
    "Pajek": Layout(through(nx.write_pajek), "", **ANY),
    "Pajek, igraph": Layout(based(1, under("*Vertices {n}\n*Edges\n", PLAIN)), "", **ANY),
    "ba": Layout(from_layouts(layouts.EXACT["ba"])),
    **{
        name: Layout(from_layouts(layouts.EXACT[name]), "", **ANY)
        for name in ("dimacs", "showg", "showg, edges", "showg, edges, quiet", "genreg", "multig")
    },
    **{name: Layout(from_layouts(layouts.EXACT[name])) for name in ("graphml", "gml")},
    "dot": Layout(from_layouts(layouts.EXACT["dot"]), "", most=4),
    **{
        name: Layout(from_layouts(layouts.BINARY[name]), b"", True, False, 255)
        for name in ("multi_code, header", "planar_code, header")
    },
}
#: These must be refused, or else be read rightly after all.
UNREAD = {
    "edges in one line": Layout(lambda g: each("{u} {v}, ")(g)[:-2] + "\n"),
    "edges, numbered with colons": Layout(each("{j}: {u} {v}\n")),
    "edges, two weights": Layout(each("{u} {v} {w} 0.5\n")),
    "edges, colours": Layout(lambda g: each("{u} {v} c{w}\n")(g)),
    "edges as facts": Layout(each("edge({u},{v}).\n")),
    "edges as calls": Layout(each("G.add_edge({u}, {v})\n")),
    "edges in TikZ": Layout(each("\\draw ({u}) -- ({v});\n")),
    "edges in Markdown": Layout(under("| u | v |\n|---|---|\n", each("| {u} | {v} |\n"))),
    "edges in YAML": Layout(under("edges:\n", each("- [{u}, {v}]\n"))),
    "edges in Mermaid": Layout(under("graph TD\n", each("{u} --> {v}\n"))),
    "edges with colons": Layout(each("{u}:{v}\n")),
    "list with arrows": Layout(rows("{u} -> {near}\n", ", ")),
    "list with degrees": Layout(
        lambda g: "".join(f"{u} ({len(g.near(u))}): {spaced(g.near(u))}\n" for u in g.nodes)
    ),
    "Laplacian": Layout(
        lambda g: saved(np.diag(g.matrix().sum(0)) - g.matrix(), fmt="%d"), **MATRIX
    ),
    "matrix in LaTeX": Layout(grid("{} \\\\\n", " & "), **MATRIX),
    "matrix in MATLAB": Layout(lambda g: "[" + grid("{}; ")(g)[:-2] + "]\n", **MATRIX),
    "matrix of truths": Layout(grid("{}\n", ",", lambda x: str(bool(x))), **MATRIX),
}

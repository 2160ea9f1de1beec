"""What other programs print and people paste, as templates. None is promised to be read."""

import itertools
import json

from tests.formats.writers import each, grid, rows, under


def edges(row, top="", between="\n", end="\n"):
    body = each(row, between, first_weight=1)
    return under(top, lambda g: body(g) + end)


def nodes(row, mark=" ", top=""):
    return under(top, rows(row + "\n", mark))


def pairs(row, yes, no, top=""):
    """A row for every pair of nodes, where x says whether it is an edge."""
    return lambda g: (
        top
        + "".join(
            row.format(u=u, v=v, x=yes if v in g.near(u) else no)
            for u, v in itertools.combinations(g.nodes, 2)
        )
    )


def marks(g):
    """A labelled matrix with an x for each edge, and other cells empty."""
    body = ([u, *("x" * (v in g.near(u)) for v in g.nodes)] for u in g.nodes)
    return "".join(",".join(map(str, row)) + "\n" for row in (["", *g.nodes], *body))


def declared(node, middle, edge):
    """The nodes, and then the edges."""
    return lambda g: nodes(node)(g) + edges(edge, middle)(g)


def value(build):
    return lambda g: json.dumps(build(g))


PASTED = {
    "Trivial Graph Format": declared("{u} node{u}", "#\n", "{u} {v}"),
    "Trivial Graph Format, labels": declared("{u} node{u}", "#\n", "{u} {v} edge{j}"),
    "GDF": declared("{u},n{u}", "edgedef>node1 VARCHAR,node2 VARCHAR\n", "{u},{v}"),
    "gSpan": declared("v {u} 0", "", "e {u} {v} 0"),
    "two tables": declared("{u},n{u}", "\nfrom,to\n", "{u},{v}"),
    "SIF": edges("{u} pp {v}"),
    "SIF, a node a line": nodes("{u} pp {near}"),
    "Mermaid": edges("    {u} --- {v}", "graph TD\n"),
    "Mermaid, labels": edges("    {u} -->|{w}| {v}", "flowchart LR\n"),
    "PlantUML": edges("[{u}] -- [{v}]", "@startuml\n", end="\n@enduml\n"),
    "TikZ": edges(r"\draw ({u}) -- ({v});"),
    "TikZ, foreach": edges("{u}/{v}", r"\foreach \a/\b in {{", ",", "}\n"),
    "Prolog": edges("edge({u},{v})."),
    "Prolog, weights": edges("edge({u}, {v}, {w})."),
    "Cypher": edges("CREATE (n{u})-[:LINK]->(n{v})"),
    "N-Triples": edges("<{u}> <link> <{v}> ."),
    "SQL": edges("({u}, {v})", "INSERT INTO edges VALUES\n", ",\n", ";\n"),
    "SQL, a row each": edges("INSERT INTO edges VALUES ({j}, {u}, {v});"),
    "psql": edges(" {j} | {u} | {v}", " id | a | b\n----+---+---\n", end="\n(rows)\n"),
    "sqlite3": edges("{j}|{u}|{v}"),
    "Markdown": edges("| {u} | {v} |", "| from | to |\n|---|---|\n"),
    "Markdown, neighbours": nodes("| {u} | {near} |", ", ", "| node | near |\n|---|---|\n"),
    "YAML, pairs": edges("  - [{u}, {v}]", "edges:\n"),
    "YAML, objects": edges("- source: {u}\n  target: {v}"),
    "YAML, nested pairs": edges("- - {u}\n  - {v}"),
    "YAML, neighbours": nodes("{u}:\n- {near}", "\n- "),
    "TOML": edges("[[edge]]\nfrom = {u}\nto = {v}\n"),
    "INI": nodes("{u} = {near}", ", ", "[graph]\n"),
    "XML": edges('<edge from="{u}" to="{v}"/>', "<graph>\n", end="\n</graph>\n"),
    "Lisp": edges("({u} . {v})", "(", " ", ")\n"),
    "Lisp, neighbours": lambda g: "(" + rows("({u} {near})\n ")(g).rstrip() + ")\n",
    "C": edges("{{{u}, {v}}}", "int edges[{m}][2] = {{", ", ", "};\n"),
    "calls": edges("G.add_edge({u}, {v})"),
    "MATLAB": edges("{u} {v}", "E = [", "; ", "];\n"),
    "MATLAB, sparse": edges("   ({u},{v})        1"),
    "Julia": edges("Edge {u} => {v}"),
    "R, igraph": edges("{u}--{v}", "+ {m}/{m} edges from 1a2b3c4:\n [1] ", " "),
    "R, matrix": edges(" [{j},]    {u}    {v}", "      [,1] [,2]\n"),
    "R, list": nodes("[[{u}]]\n[1] {near}\n"),
    "R, tibble": edges(" {j}  {u}  {v}", "# A tibble: {m} x 2\n  from to\n  <int> <int>\n"),
    "Mathematica": edges("UndirectedEdge[{u}, {v}]", "Graph[{{", ", ", "}]\n"),
    "Sage": edges("({u}, {v}, None)", "[", ", ", "]\n"),
    "STP": edges("E {u} {v} {w}", "SECTION Graph\nNodes {n}\nEdges {m}\n", end="\nEND\n"),
    "DIMACS, arcs": edges("a {u} {v} {w}", "p sp {n} {m}\n"),
    "SPICE": edges("R{j} {u} {v} {w}k"),
    "SPICE, whole values": edges("R{j} {u} {v} {w}"),
    "bonds": edges("  {u}  {v}  1  0  0  0  0"),
    "PDB": nodes("CONECT {u} {near}"),
    "prose": edges("{u} is joined to {v}."),
    "prose, neighbours": nodes("{u}: {near}", " and "),
    "a walk from each node": nodes("{u} -> {near} -> NULL", " -> "),
    "degrees first": nodes("{d} {near}", top="{n}\n"),
    "degrees second": nodes("{u} {d} {near}"),
    "degrees after a colon": nodes("{u}: {d} {near}"),
    "degrees in brackets": nodes("{u} ({d}): {near}"),
    "degrees last": nodes("{u},{near},{d}", ","),
    "rows that end in -1": nodes("{u} {near} -1"),
    "weights first": edges("{w},{u},{v}", "weight,a,b\n"),
    "lengths between": edges("{u},{w},{v}", "a,length,b\n"),
    "flat, after a size": edges("{u} {v}", "{n} {m}\n", " "),
    "a number a line": edges("{u}\n{v}"),
    "letters run together": edges("{u}{v}", between=" "),
    "long matrix": pairs("{u},{v},{x}\n", 1, 0, "source,target,weight\n"),
    "long matrix, truths": pairs("{u},{v},{x}\n", True, False, "a,b,adjacent\n"),
    "long matrix, bare": pairs("{u} {v} {x}\n", 1, 0),
    "long matrix, words": pairs("{u},{v},{x}\n", "yes", "no", "from,to,linked\n"),
    "marks": marks,
    "marks and dots": grid("{}\n", entry=lambda x: "1" if x else "."),
    "bars": grid("| {} |\n"),
    "LaTeX's rows": grid("{} \\\\\n", " & "),
    "infinite distances": grid("{}\n", entry=lambda x: "1" if x else "inf"),
    "JSON lines, triples": edges("[{u}, {v}, {w}]"),
    "JSON lines, objects": edges('{{"u": {u}, "v": {v}}}'),
    "JSON lines, neighbours": nodes('{{"{u}": [{near}]}}', ", "),
    "JSON lines, nodes": nodes('{{"id": {u}, "near": [{near}]}}', ", "),
    "edge_index": value(lambda g: {"edge_index": [*zip(*g.edges, strict=True)]}),
    "row and col": value(
        lambda g: {"row": [u for u, _ in g.edges], "col": [v for _, v in g.edges]}
    ),
    "JSON Graph Format": value(
        lambda g: {"graph": {"edges": [{"source": u, "target": v} for u, v in g.edges]}}
    ),
    "objects that hold neighbours": value(lambda g: {u: {"near": g.near(u)} for u in g.nodes}),
    "neighbours with weights": value(lambda g: {u: [[v, 1] for v in g.near(u)] for u in g.nodes}),
}

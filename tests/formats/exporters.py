"""Every text exporter of NetworkX, pandas, NumPy and SciPy, and what people type, by the option.

None of these is promised to be read. None may become another graph without a warning.
"""

import csv
import io
import itertools
import json
import pprint
import re
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import scipy

from tests.formats.layouts import saved, written
from tests.formats.pasted import PASTED
from tests.formats.writers import Layout, code, neighbour_frame, printed

CITIES = ["New York", "La Paz", "San Juan", "Le Mans", "Oslo", "Lima", "El Paso", "Rome"]
NAMES = {
    "numbers": lambda g: g,
    "letters": lambda g: g.lettered(),
    "tuples": lambda g: g.renamed(lambda v: divmod(v, 3)),
    "cities": lambda g: g.renamed(lambda v: CITIES[v % 8] + "s" * (v // 8)),
}
WEIGHTS = {"no weights": None, "whole weights": 1, "real weights": 0.25}
DELIMITERS = [" ", ",", ";", "\t", "|", ":", ", "]
#: How a program may print a value.
SHOW = {
    "str": str,
    "pprint": partial(pprint.pformat, sort_dicts=False),
    "json": partial(json.dumps, default=list),
    "json, indented": partial(json.dumps, default=list, indent=1),
}


def options(**choices):
    """Every combination."""
    return [dict(zip(choices, row, strict=True)) for row in itertools.product(*choices.values())]


def weighted(g, unit):
    G = g.graph()
    for i, (*_, data) in enumerate(G.edges(data=True) if unit else ()):
        data["weight"] = unit * (1 + 3 * i % 7)
    return G


def through_text(write, *arguments, **settings):
    file = io.StringIO()
    write(*arguments, file, **settings)
    return file.getvalue()


def networkx():
    """Name and writer, from a NetworkX graph."""
    for how in options(delimiter=DELIMITERS):
        for data in True, False:
            yield f"edgelist {how} {data}", partial(written, nx.write_edgelist, data=data, **how)
        for write in nx.write_weighted_edgelist, nx.write_adjlist, nx.write_multiline_adjlist:
            yield f"{write.__name__} {how}", partial(written, write, **how)
        yield f"generate_adjlist {how}", lambda G, how=how: "\n".join(nx.generate_adjlist(G, **how))
    for write in nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek:
        yield write.__name__, partial(written, write)
    yield "network text", lambda G: "\n".join(nx.generate_network_text(G))
    yield "network text, ASCII", lambda G: "\n".join(nx.generate_network_text(G, ascii_only=True))
    yield "latex", lambda G: nx.to_latex(G, pos=dict.fromkeys(G, (0, 0)))
    for view in "edges", "adj":
        yield f"repr of {view}", lambda G, view=view: repr(getattr(G, view))
    yield "repr of edges with data", lambda G: repr(G.edges(data=True))
    yield "a line an edge", lambda G: "".join(f"{e}\n" for e in G.edges(data="weight"))
    yield "a line a node", lambda G: "".join(f"{u} {list(G[u])}\n" for u in G)
    values = {
        "node_link_data": partial(nx.node_link_data, edges="edges"),
        "node_link_data, renamed": partial(nx.node_link_data, edges="arcs", source="a", target="b"),
        "node_link_data, from and to": partial(
            nx.node_link_data, edges="links", source="from", target="to", name="name"
        ),
        "adjacency_data": nx.adjacency_data,
        "cytoscape_data": nx.cytoscape_data,
        "to_dict_of_lists": nx.to_dict_of_lists,
        "to_dict_of_dicts": nx.to_dict_of_dicts,
        "to_dict_of_dicts of 1": partial(nx.to_dict_of_dicts, edge_data=1),
        "to_edgelist": lambda G: list(nx.to_edgelist(G)),
        "adjacency": lambda G: list(nx.to_dict_of_lists(G).items()),
        "nested": lambda G: {"graph": {"n": len(G), "edges": list(G.edges())}},
        "named": lambda G: {"G": list(G.edges())},
        "V and E": lambda G: {"V": list(G), "E": list(G.edges())},
        "nodes, then edges": lambda G: [list(G), list(G.edges())],
        "edges, twice": lambda G: {"edges": list(G.edges())[:2], "links": list(G.edges())[2:]},
        "ids": lambda G: {f"e{i}": e for i, e in enumerate(G.edges())},
        "numbered ids": lambda G: dict(enumerate(G.edges())),
        "columns": lambda G: list(zip(*G.edges(), strict=True)),
        "strings": lambda G: [f"{u}-{v}" for u, v in G.edges()],
        "weights by edge": lambda G: {(u, v): w for u, v, w in G.edges(data="weight", default=1)},
    }
    for (name, value), (style, show) in itertools.product(values.items(), SHOW.items()):
        yield f"{name}, {style}", lambda G, value=value, show=show: show(value(G))


def pandas():
    frames = {
        "edges": nx.to_pandas_edgelist,
        "edges, other names": partial(nx.to_pandas_edgelist, source="one", target="two"),
        "edges, across": lambda G: nx.to_pandas_edgelist(G).T,
        "adjacency": nx.to_pandas_adjacency,
        "adjacency, bits": partial(nx.to_pandas_adjacency, dtype=int, weight=None),
        "adjacency, truths": partial(nx.to_pandas_adjacency, dtype=bool),
        "adjacency, gaps": partial(nx.to_pandas_adjacency, nonedge=np.nan),
        "adjacency, long": lambda G: (
            nx.to_pandas_adjacency(G).melt(ignore_index=False).reset_index()
        ),
        "lists": lambda G: pd.Series(nx.to_dict_of_lists(G), name="near").to_frame(),
    }
    both = True, False
    exports = {
        "to_csv": [
            *options(sep=",;\t |", index=both, header=both),
            *options(quoting=[csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC], index=both),
            {"sep": ";", "decimal": ","},
        ],
        "to_json": [
            *options(orient=["columns", "index", "records", "split", "table", "values"]),
            {"orient": "records", "lines": True},
        ],
        "to_dict": options(orient=["dict", "list", "split", "tight", "records", "index"]),
        "to_string": options(index=both, header=both),
        "to_latex": options(index=both),
        "to_html": [{}],
        "to_xml": [{"parser": "etree", "pretty_print": False}],
    }
    for (name, frame), (method, settings) in itertools.product(frames.items(), exports.items()):
        for how in settings:
            yield (
                f"{name}, {method} {how}",
                lambda G, f=frame, m=method, how=how: str(getattr(f(G), m)(**how)),
            )


def arrays():
    """Those of NumPy and SciPy, whose nodes are numbers."""
    matrices = {
        "adjacency": nx.to_numpy_array,
        "upper": lambda G: np.triu(nx.to_numpy_array(G)),
        "Laplacian": lambda G: nx.laplacian_matrix(G).toarray(),
        "incidence": lambda G: nx.incidence_matrix(G).toarray(),
        "oriented incidence": lambda G: nx.incidence_matrix(G, oriented=True).toarray().T,
    }
    dense = matrices | {
        "edges": lambda G: np.array(G.edges()),
        "edges, across": lambda G: np.array(G.edges()).T,
        "weighted edges": lambda G: np.array([*G.edges(data="weight", default=1)]),
        "argwhere": lambda G: np.argwhere(nx.to_numpy_array(G)),
    }
    shows = {
        **{
            f"savetxt {how}": partial(saved, **how)
            for how in options(fmt=["%g", "%.18e", "%5.2f"], delimiter=DELIMITERS)
        },
        "savetxt, header": partial(saved, fmt="%g", header="my graph", comments=""),
        "savetxt, one line": partial(saved, fmt="%g", newline="; "),
        "flat": lambda array: ",".join(map(str, array.flat)),
        "str": printed,
        "repr": partial(printed, show=repr),
        "commas": partial(printed, show=partial(np.array2string, separator=",")),
        "tolist": lambda array: str(array.tolist()),
    }
    for (name, array), (style, show) in itertools.product(dense.items(), shows.items()):
        yield f"{name}, {style}", lambda G, array=array, show=show: show(array(G))
    sparse = {
        **{
            f"mmwrite {how}": lambda A, how=how: written(lambda f: scipy.io.mmwrite(f, A, **how))
            for how in options(field=[None, "real", "pattern"], symmetry=["AUTO", "general"])
        },
        "mmwrite, dense": lambda A: written(lambda f: scipy.io.mmwrite(f, A.toarray())),
        "hb_write": lambda A: through_text(lambda f: scipy.io.hb_write(f, A.tocsc())),
        "print": lambda A: str(scipy.sparse.coo_array(A, maxprint=10**6)),
        "print, no title": lambda A: "".join(f"  {e}\t{w}\n" for e, w in A.todok().items()),
        "lil rows": lambda A: str(A.tolil().rows.tolist()),
        "csr": lambda A: str({n: getattr(A.tocsr(), n).tolist() for n in ("indptr", "indices")}),
        "nonzero": lambda A: str(A.nonzero()),
    }
    for (name, array), (style, show) in itertools.product(matrices.items(), sparse.items()):
        yield f"{name}, {style}", lambda G, a=array, s=show: s(scipy.sparse.coo_array(a(G)))


def typed():
    """Edges and rows of neighbours, with each separator, from a sample."""
    tight = [",", ";", "|", ":", "-", "--", "->", "<->", "=>", "/", "~", "=", ">", "&", "_", "."]
    marks = [" ", "\t", ", ", "; ", ": ", " and ", " to ", *tight, *(f" {m} " for m in tight)]
    for mark, end in itertools.product(marks, ["\n", ";\n", ",\n", ".\n", " ", ", ", "; ", ","]):
        if end not in mark and mark not in end:
            yield (
                f"edges {mark!r} {end!r}",
                lambda g, mark=mark, end=end: end.join(f"{u}{mark}{v}" for u, v in g.edges),
            )
    forms = "- {1}|* {1}|{0}. {1}|{0}) {1}|edge {0}: {1}|e{0} = {1}|({1})|<{1}>|{{{1}}}|'{1}'"
    for form, mark in itertools.product(forms.split("|"), [" ", ",", ", ", "-", " - ", " -> "]):
        yield (
            f"edges {form!r} {mark!r}",
            lambda g, form=form, mark=mark: "\n".join(
                form.format(i, f"{u}{mark}{v}") for i, (u, v) in enumerate(g.edges, 1)
            ),
        )
    keys = [" ", "\t", ",", ";", "|", ":", ": ", *(f" {m} " for m in tight[1:9]), " = ", ") ", ". "]
    for key, mark, form in itertools.product(
        keys, [" ", ",", ", ", ";", "|", "-", " -> "], ["{}", "[{}]", "{{{}}}", '"{}"']
    ):
        yield (
            f"rows {key!r} {mark!r} {form!r}",
            lambda g, key=key, mark=mark, form=form: "\n".join(
                f"{u}{key}{form.format(mark.join(map(str, g.near(u))))}" for u in g.nodes
            ),
        )


def pasted():
    return PASTED.items()


def codes():
    for style, show in SHOW.items():
        yield f"a code, {style}", lambda g, show=show: show([code(g)])
        yield f"a named code, {style}", lambda g, show=show: show({"g6": code(g)})
    yield "a code, JSON string", lambda g: json.dumps(code(g))
    yield "a code, Sage", lambda g: f"Graph({code(g)!r})"
    yield "a code, R", lambda g: f'"","g6"\n"1","{code(g)}"\n'
    yield "a code and its name", lambda g: f"graph1 {code(g)}\n"
    for how in options(index=[True, False], header=[True, False]):
        yield f"neighbours {how}", lambda g, how=how: neighbour_frame(g).to_csv(**how)


def _layout(write, name, unit=False):
    """The files that an exporter refuses to write are empty."""

    def text(g):
        try:
            return write(NAMES[name](g) if unit is False else weighted(NAMES[name](g), unit))
        except (TypeError, ValueError, KeyError, nx.NetworkXError):
            return ""

    return Layout(text, holds_multigraphs=False, most=30)


#: These write, to the byte, what another graph is in a layout that we read.
SOUND = re.compile(
    r"gaps, to_csv {'sep': ' '"  # the empty cells vanish
    r"|lists, .*'index': False.*tuples"  # lists of pairs, a graph on each line
    r"|networkx: .*'delimiter': ' '.*cities"  # each word is a node
)
_PLAIN = "numbers", "letters"
_ALL = {
    f"{source.__name__}: {title}; {name}, {weights}": _layout(write, name, unit)
    for source, names in ((networkx, NAMES), (pandas, NAMES), (arrays, ["numbers"]))
    for title, write in source()
    for name in names
    for weights, unit in WEIGHTS.items()
} | {
    f"{source.__name__}: {title}; {name}": _layout(write, name)
    for source, names in ((typed, _PLAIN), (pasted, _PLAIN), (codes, ["numbers"]))
    for title, write in source()
    for name in names
}
EXPORTED = {name: layout for name, layout in _ALL.items() if not SOUND.search(name)}

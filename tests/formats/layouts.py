"""Ways to write a graph, or a list of graphs, on the nodes 0 to n − 1, and helpers to read them."""

import io
import struct
import warnings
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd

import dwave_nzflow as nzf

PETERSEN = nx.petersen_graph()


def read(data, *args, **options):
    """The graphs in some text or bytes."""
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    return list(nzf.read_graphs(file, *args, **options))


def read_warned(data, *args, **options):
    """The graphs, and the warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        graphs = read(data, *args, **options)
    return graphs, [str(warning.message) for warning in caught]


def complaint(text):
    """The one warning, or the error."""
    try:
        (message,) = read_warned(text)[1]
    except nzf.GraphFileError as error:
        return str(error)
    return message


def shape(G):
    """The multiset of edges, with the nodes numbered in sorted order."""
    rank = {node: i for i, node in enumerate(sorted(G, key=int))}
    return len(G), Counter(frozenset((rank[u], rank[v])) for u, v in G.edges())


def isomorphic(graphs, others):
    """Whether two lists hold the same graphs, whatever their names and directions."""

    def plain(G):
        H = nx.empty_graph(G, nx.MultiGraph)
        H.add_edges_from(G.edges())
        return H

    return len(graphs) == len(others) and all(
        map(nx.is_isomorphic, map(plain, graphs), map(plain, others))
    )


def neighbours(G, u, base=0):
    return sorted(v + base for _, v in G.edges(u) for _ in range(1 + (u == v)))


def spaced(numbers):
    return " ".join(map(str, numbers))


def rows(template, G, base=0):
    return "".join(template.format(u + base, v + base) for u, v in G.edges())


def binary(G, planar, order=None, marked=True):
    """A record of planar_code or multi_code, of two-byte entries if they have a byte order."""
    entries = [len(G)]
    for u in range(len(G) - (not planar)):
        higher = [v + 1 for _, v in G.edges(u) if v >= u]
        entries += [*(neighbours(G, u, 1) if planar else higher), 0]
    if order is None:
        return bytes(entries)
    return b"\0" * marked + struct.pack(f"{order}{len(entries)}H", *entries)


def written(write, *args, **options):
    file = io.BytesIO()
    write(*args, file, **options)
    return file.getvalue().decode()


def saved(array, **options):
    file = io.StringIO()
    np.savetxt(file, array, **options)
    return file.getvalue()


def lettered(G):
    return nx.relabel_nodes(G, lambda v: chr(ord("a") + v))


def from_one(G):
    return nx.relabel_nodes(G, lambda v: v + 1)


def edge_frame(G, columns=None):
    return pd.DataFrame(list(G.edges()), columns=columns)


def counted_frame(G, name):
    return edge_frame(G, ["u", "v"]).value_counts().reset_index(name=name)


def adjacency_frame(G):
    return nx.to_pandas_adjacency(G, dtype=int)


def hog_list(G):
    return "".join(f"{u + 1}: {spaced(neighbours(G, u, 1))}\n" for u in G)


def matrix(G, between=" "):
    entries = ((G.number_of_edges(u, v) * (1 + (u == v)) for v in G) for u in G)
    return "".join(between.join(map(str, row)) + "\n" for row in entries)


def neighbour_rows(G, base=0):
    return "".join(spaced(neighbours(G, u, base)) + "\n" for u in G)


def showg_pairs(G):
    return f"{len(G)} {G.size()}\n" + "  ".join(map(spaced, G.edges())) + "\n"


def multig(G):
    counts = Counter(list(G.edges()))
    return f"{len(G)} {len(counts)} " + "".join(f" {u} {v} {k}" for (u, v), k in counts.items())


#: The start of each name is its ``format``. These layouts leave no doubt about any multigraph.
EXACT = {
    "sparse6": lambda G: nx.to_sparse6_bytes(G).decode(),
    "sparse6, bare": lambda G: nx.to_sparse6_bytes(G, header=False).decode(),
    "edgelist": lambda G: "source,target\n" + rows("{},{}\n", G),
    "edgelist, dashes": lambda G: rows("{}--{},", G) + "\n",
    "edgelist, pandas": lambda G: nx.to_pandas_edgelist(G).to_csv(),
    "edgelist, pandas without names": lambda G: edge_frame(G).to_csv(),
    "edgelist, multiplicities": lambda G: counted_frame(G, "multiplicity").to_csv(),
    "dimacs": lambda G: f"c a graph\np edge {len(G)} {G.size()}\n" + rows("e {} {}\n", G, 1),
    "adjlist": hog_list,
    "adjlist, invariants": lambda G: hog_list(G) + "\nAcyclic: No\nGirth: 3\n\n",
    "nx_adjlist": lambda G: written(nx.write_adjlist, G),
    "ba": lambda G: f"1\n{{ a graph }}\n1\n{len(G)}\n" + neighbour_rows(G),
    "showg": lambda G: (
        f"\nGraph 1, order {len(G)}.\n"
        + "".join(f"  {u} : {spaced(neighbours(G, u))};\n" for u in G)
    ),
    "showg, edges": lambda G: f"\nGraph 1, order {len(G)}.\n" + showg_pairs(G),
    "showg, edges, quiet": showg_pairs,
    "genreg": lambda G: (
        "\nGraph 1:\n\n"
        + hog_list(G).replace(":", " :")
        + "Taillenweite: 3\n\n1 : 2 1 3\nOrdnung: 2\n"
    ),
    "multig": lambda G: multig(G) + "\n",
    "graphml": lambda G: "\n".join(nx.generate_graphml(G)),
    "gml": lambda G: "\n".join(nx.generate_gml(G)),
    "dot": lambda G: "graph G {\n" + rows("{} -- {};\n", G) + "}\n",
}
MATRICES = {
    "matrix": matrix,
    "matrix, title": lambda G: "My graph, of 2024\n" + matrix(G, ","),
    "matrix, order": lambda G: f"{len(G)}\n" + matrix(G),
    "matrix, size": lambda G: f"{len(G)} {G.size()}\n" + matrix(G, "\t"),
    "matrix, NumPy": lambda G: saved(nx.to_numpy_array(G)),
    "matrix, pandas": lambda G: adjacency_frame(G).to_csv(),
    "matrix, pandas in floats": lambda G: nx.to_pandas_adjacency(from_one(G)).to_csv(sep=";"),
    "matrix, pandas with a corner": lambda G: adjacency_frame(G).to_csv(index_label="node"),
    "matrix, pandas without index": lambda G: adjacency_frame(G).to_csv(index=False),
    "matrix, pandas without header": lambda G: adjacency_frame(G).to_csv(header=False),
    "matrix, letters": lambda G: adjacency_frame(lettered(G)).to_csv(sep="\t"),
    "matrix, letters without index": lambda G: adjacency_frame(lettered(G)).to_csv(index=False),
    "matrix, printed": lambda G: adjacency_frame(lettered(G)).to_string() + "\n",
}
#: Some graphs cannot be told from others in these.
LOOSE = {
    "bare edges": lambda G: rows("{} {}\n", G),
    "bare edges from 1": lambda G: rows("{},{}\n", G, 1),
    "weights": lambda G: rows("{} {} 0.5\n", G),
    "whole weights": lambda G: "".join(f"{u} {v} {1 + (u + v) % 3}\n" for u, v in G.edges()),
    "dashes": lambda G: rows("{}--{},", G)[:-1] + "\n",
    "both ways round": lambda G: rows("{0} {1}\n{1} {0}\n", G),
    "size line": lambda G: f"{len(G)} {G.size()}\n" + rows("{} {}\n", G),
    "order line": lambda G: f"{len(G)}\n" + rows("{} {}\n", G, 1),
    "title": lambda G: "Graph 1\n" + rows("{} {}\n", G),
    "total": lambda G: rows("{} {}\n", G) + f"Total {G.size()}\n",
    "neighbours": neighbour_rows,
    "METIS": lambda G: f"{len(G)} {G.size()}\n" + neighbour_rows(G, 1),
    "NumPy edges": lambda G: saved(list(G.edges()), delimiter=","),
    "NetworkX edges": lambda G: written(nx.write_edgelist, G),
    "NetworkX edges, commas": lambda G: written(nx.write_edgelist, G, delimiter=","),
    "NetworkX edges, letters": lambda G: written(nx.write_edgelist, lettered(G), data=False),
    "NetworkX adjlist, bare": lambda G: "\n".join(nx.generate_adjlist(G)) + "\n",
    "NetworkX adjlist, letters": lambda G: written(nx.write_adjlist, lettered(G), delimiter=","),
    "NetworkX multiline adjlist": lambda G: written(nx.write_multiline_adjlist, G),
    "NetworkX Pajek": lambda G: written(nx.write_pajek, G),
    "NetworkX directed GML": lambda G: written(nx.write_gml, G.to_directed()),
    "pandas, a and b": lambda G: edge_frame(G, ["a", "b"]).to_csv(),
    "pandas, id": lambda G: edge_frame(G, ["a", "b"]).to_csv(index_label="id"),
    "pandas, counts": lambda G: counted_frame(G, "count").to_csv(index=False),
    "pandas, counts alone": lambda G: counted_frame(G, "n").to_csv(index=False, header=False),
    "pandas, no header": lambda G: edge_frame(G).to_csv(header=False),
    "pandas, no header, from 1": lambda G: edge_frame(from_one(G)).to_csv(header=False),
    "pandas, no header, letters": lambda G: edge_frame(lettered(G)).to_csv(header=False),
    "pandas, no index, from 1": lambda G: edge_frame(from_one(G)).to_csv(index=False),
    "pandas, no index, letters": lambda G: edge_frame(lettered(G)).to_csv(index=False),
    "pandas, shuffled, weights": lambda G: (
        edge_frame(G).sample(frac=1, random_state=0, ignore_index=True).assign(w=2)
    ).to_csv(header=False),
    "pandas, printed": lambda G: edge_frame(G).to_string() + "\n",
}
BINARY = {
    "multi_code": lambda G: binary(G, planar=False),
    "multi_code, header": lambda G: b">>multi_code<<" + binary(G, planar=False),
    "multi_code, little": lambda G: binary(G, False, "<"),
    "multi_code, big": lambda G: b">>multi_code be<<" + binary(G, False, ">"),
    "planar_code": lambda G: binary(G, planar=True),
    "planar_code, header": lambda G: b">>planar_code<<" + binary(G, planar=True),
    "planar_code, little": lambda G: b">>planar_code le<<" + binary(G, True, "<"),
    "planar_code, big": lambda G: b">>planar_code<<" + binary(G, True, ">"),
}

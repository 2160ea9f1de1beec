"""The formats by name."""

from .adjacency import ADJACENCY_LIST, BA, MATRIX
from .dimacs import DIMACS
from .edge_list import EDGE_LIST
from .graph6 import GRAPH6
from .markup import GML, GRAPHML

__all__ = ["FORMATS"]

#: In the order in which they are tried.
FORMATS = {
    "graphml": GRAPHML,
    "gml": GML,
    "graph6": GRAPH6,
    "sparse6": GRAPH6,
    "dimacs": DIMACS,
    "ba": BA,
    "adjlist": ADJACENCY_LIST,
    "matrix": MATRIX,
    "edgelist": EDGE_LIST,
}

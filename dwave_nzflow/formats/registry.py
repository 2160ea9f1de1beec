"""The formats by name."""

from .adjacency import ADJACENCY_LIST, NEIGHBOURS, NX_ADJLIST
from .ba import BA
from .base import Format
from .binary import MULTI_CODE, PLANAR_CODE, Code
from .dimacs import DIMACS
from .dot import DOT
from .edge_list import EDGE_LIST, EDGE_LISTS
from .gml import GML
from .graph6 import GRAPH6
from .graphml import GRAPHML
from .matrix import MATRIX
from .printouts import GENREG, MULTIG, SHOWG

__all__ = ["CODES", "FORMATS", "TEXT_FORMATS"]

CODES = {"multi_code": MULTI_CODE, "planar_code": PLANAR_CODE}
TEXT_FORMATS = {
    "graph6": GRAPH6,
    "sparse6": GRAPH6,
    "digraph6": GRAPH6,
    "showg": SHOWG,
    "multig": MULTIG,
    "genreg": GENREG,
    "edgelist": EDGE_LIST,
    "edgelists": EDGE_LISTS,
    "adjlist": ADJACENCY_LIST,
    "nx_adjlist": NX_ADJLIST,
    "neighbours": NEIGHBOURS,
    "matrix": MATRIX,
    "dimacs": DIMACS,
    "ba": BA,
    "graphml": GRAPHML,
    "gml": GML,
    "dot": DOT,
}
FORMATS: dict[str, Format | Code] = {**CODES, **TEXT_FORMATS}

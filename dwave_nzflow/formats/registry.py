"""The formats by name. Each is loaded on first use, so ``--help`` and graph6 wait for no other."""

import functools
import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .base import Format

__all__ = ["FORMAT_NAMES", "text_format"]

#: The module of each text format, and its name there.
_TEXT_FORMATS = {
    "graph6": ("graph6", "GRAPH6"),
    "sparse6": ("graph6", "GRAPH6"),
    "digraph6": ("graph6", "GRAPH6"),
    "showg": ("printouts", "SHOWG"),
    "multig": ("printouts", "MULTIG"),
    "genreg": ("printouts", "GENREG"),
    "edgelist": ("edge_list", "EDGE_LIST"),
    "edgelists": ("edge_list", "EDGE_LISTS"),
    "adjlist": ("adjacency", "ADJACENCY_LIST"),
    "nx_adjlist": ("adjacency", "NX_ADJLIST"),
    "neighbours": ("adjacency", "NEIGHBOURS"),
    "matrix": ("matrix", "MATRIX"),
    "dimacs": ("dimacs", "DIMACS"),
    "ba": ("ba", "BA"),
    "graphml": ("graphml", "GRAPHML"),
    "gml": ("gml", "GML"),
    "dot": ("dot", "DOT"),
}
FORMAT_NAMES = (*_TEXT_FORMATS, "multi_code", "planar_code")


@functools.cache
def text_format(name: str) -> "Format":
    """The text format of that name. The binary ones are in `binary.CODES`."""
    module, attribute = _TEXT_FORMATS[name]
    found: Format = getattr(importlib.import_module(f".{module}", __package__), attribute)
    return found

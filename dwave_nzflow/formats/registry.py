"""The formats by name. Each is loaded on first use, so ``--help`` and graph6 wait for no other."""

import functools
import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .base import Format

__all__ = ["FORMAT_NAMES", "TEXT_FORMATS", "text_format"]

#: The module of each text format, where its name is in capitals. They are tried in this order, in
#: which those that can stream come before those that need the whole file.
TEXT_FORMATS = {
    "graphml": "markup.graphml",
    "dot": "markup.dot",
    "pajek": "markup.pajek",
    "gml": "markup.gml",
    "matrix_market": "markup.matrix_market",
    "dimacs": "markup.dimacs",
    "graph6": "codes.graph6",
    "graph6_column": "tables.codes",
    "genreg": "codes.printouts",
    "multig": "codes.printouts",
    "ba": "codes.ba",
    "literal": "markup.literals",
    "adjlist": "tables.lists",
    "matrix": "tables.matrix",
    "showg": "codes.printouts",
    "nx_multiline": "tables.lists",
    "lgl": "tables.lists",
    "edgelist": "tables.edges",
    "edgelists": "tables.edges",
    "nx_adjlist": "tables.lists",
    "neighbours": "tables.lists",
}
FORMAT_NAMES = (*TEXT_FORMATS, "sparse6", "digraph6", "multi_code", "planar_code")


@functools.cache
def text_format(name: str) -> "Format":
    """The text format of that name. The binary ones are in `codes.binary.CODES`."""
    name = "graph6" if name in ("sparse6", "digraph6") else name
    module = importlib.import_module(f".{TEXT_FORMATS[name]}", __package__)
    found: Format = getattr(module, name.upper())
    return found

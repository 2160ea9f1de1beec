"""Graph files: one module a family of formats, over one reader of bytes and one of text."""

__all__ = ["FORMAT_NAMES"]

#: The keys of `registry.FORMATS`, for ``--help``, which must not wait for NetworkX to load.
FORMAT_NAMES = (
    "graph6",
    "sparse6",
    "digraph6",
    "multi_code",
    "planar_code",
    "showg",
    "multig",
    "genreg",
    "edgelist",
    "edgelists",
    "adjlist",
    "nx_adjlist",
    "neighbours",
    "matrix",
    "dimacs",
    "ba",
    "graphml",
    "gml",
    "dot",
)

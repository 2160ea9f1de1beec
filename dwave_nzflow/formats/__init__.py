"""Graph files: one module a family of formats, over one reader of bytes and one of text."""

__all__ = ["FORMAT_NAMES"]

#: The keys of `registry.FORMATS`, for ``--help``, which must not wait for NetworkX to load.
FORMAT_NAMES = (
    "graph6",
    "sparse6",
    "edgelist",
    "adjlist",
    "matrix",
    "dimacs",
    "ba",
    "graphml",
    "gml",
)

"""Formats that are not read: how to know each one, and how to convert it."""

import re

from .base import content
from .cells import rows_of
from .graph6 import is_certain_code
from .text import Line, LineError

__all__ = ["binary_cause", "refuse_foreign"]

_AN_EDGE_A_LINE = "write each edge on a line of its own, as in '1 2'"
_LISTG = "give the graph6 file that it was made from"
#: The ba format has comments in braces too, but numbers on lines of their own follow them.
_NOT_BA = r"(?!.*^\d+$)"


def _through_networkx(graph: str) -> str:
    return f"convert it in Python with nx.write_sparse6(nx.MultiGraph({graph}), 'graph.s6')"


#: A pattern for the start of the file without its comments, its name, and what to do.
_TEXT = [
    (r"\*(network|vertices)\b", "Pajek", "keep only the lines below *Edges or *Arcs"),
    (
        r'\[?\s*\{\s*"(directed|multigraph|graph|nodes|links|edges)"',
        "JSON",
        "if it is node-link data, "
        + _through_networkx(
            "nx.node_link_graph(d := json.load(file), edges='links' if 'links' in d else 'edges')"
        ),
    ),
    (
        _NOT_BA + r"(Graph\[)?\{\s*(\w+\s*(<?->|\\\[\w+Edge\])|\w+Edge\[|\{\d)",
        "a Mathematica literal",
        _AN_EDGE_A_LINE,
    ),
    (
        r"\[\s*\[",
        "a JSON or Python literal",
        "take out the brackets, and put each edge or each row of a matrix on a line of its own",
    ),
    (
        _NOT_BA + r"""([\[({]\s*\([^()]*\)\s*[,\])}]|\{\s*['"]?\w+['"]?: ?[\[{])""",
        "a Python literal",
        _through_networkx("ast.literal_eval(text)"),
    ),
    (r"[\[({]\d+, ?\d+[\])}]\n[\[({]", "a list of pairs in brackets", _AN_EDGE_A_LINE),
    (r"\w+ ?:= ?Graph<", "Magma", _LISTG),
    (r"\w+ ?:= ?(Matrix|array)\(", "Maple", _LISTG),
    (r"\w+ ?:= ?\[\s*rec\(", "GAP's GRAPE", _LISTG),
    (r"G\[\d+\] ?:= ?\{", "the output of tutte", "give the file that tutte read"),
    (r"NAME ?:.*^TYPE ?:", "TSPLIB", _LISTG),
    (r";n\d+g", "the dreadnaut compact form of showg -c", _LISTG),
    (r"(![^\n]*\n)*n ?= ?\d+ (\$=\d+ )?(d )?g\b", "dreadnaut", "convert it with nauty's dretog"),
    (r"\d+ [a-z]+(,[a-z]+)+$(?=\n\d+ [a-z]+,|\Z)", "plantri ascii", "run plantri without -a"),
    (
        r"([^\n]+[ ,\t]\d+\n)+?[^\s,]+[ ,\t]\{('[^\n]*)?\}$",
        "a NetworkX multiline adjlist",
        _through_networkx("nx.read_multiline_adjlist(path, create_using=nx.MultiGraph)"),
    ),
    (r"Graph \d+ has \d+ vertices", "the summary of listg -s", _LISTG),
]
_BINARY = [
    (rb">>\w+_code", "a binary code other than planar_code and multi_code; have it written as one"),
    (rb"\x00\x02\x03", "genreg's binary shortcode; run genreg with -a instead of -s"),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard; unpack it with zstd -d"),
    (rb"7z\xbc\xaf|Rar!|.{257}ustar", "an archive; unpack it, and give the files in it"),
    (rb"\xd0\xcf\x11\xe0", "a spreadsheet's workbook; save the sheet as CSV"),
    (rb"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"),
    (rb"\x80[\x02-\x05]", "a pickle; load the graph in Python, and save it with nx.write_sparse6"),
]


def refuse_foreign(sample: list[Line]) -> None:
    """Raise LineError if these are the first lines of a format that we know and do not read."""
    lines = list(content(sample))
    text = "\n".join(text[:1000] for _, text in lines).lstrip()
    for pattern, name, advice in _TEXT:
        if re.match(pattern, text, re.IGNORECASE | re.DOTALL | re.MULTILINE):
            raise _refusal(lines[0], name, advice)
    # With its size line made a comment, such a file is an edge list.
    if re.match(r"%%MatrixMarket", sample[0].text) and re.match(r"(\d+) +\1\b", text):
        graph = "nx.from_scipy_sparse_array(scipy.io.mmread(path))"
        raise _refusal(sample[0], "Matrix Market", _through_networkx(graph))
    if all(map(_is_nauty_line, lines)):
        advice = "run directg without -T, and multig with -T"
        raise _refusal(lines[0], "the text of directg -T, vcolg -T or multig -A", advice)
    if (column := _graph6_column(lines)) is not None:
        advice = f"keep only column {column + 1}, without its heading"
        raise _refusal(lines[0], "graph6 with another column", advice)


def binary_cause(head: bytes) -> str:
    """What to say of binary data that is not one of the codes that we read."""
    for pattern, cause in _BINARY:
        if re.match(pattern, head, re.DOTALL):
            return f"this is {cause}"
    return "this is binary data, and is neither multi_code nor planar_code, or is cut short"


def _refusal(line: Line, name: str, advice: str) -> LineError:
    return LineError(line.number, f"this looks like {name}, which is not read; {advice}")


def _is_nauty_line(line: Line) -> bool:
    """The order; then the size, perhaps colours, and the arcs; or else half a matrix."""
    if not re.fullmatch(r"[1-9]\d{0,6}( +\d{1,9}){5,}", line.text):
        return False
    n, m, *rest = map(int, line.text.split())
    return len(rest) in (2 * m, n + 2 * m, n * (n + 1) // 2 - 1)


def _graph6_column(lines: list[Line]) -> int | None:
    """The column of a table that holds codes, if one does. Two such columns are an edge list."""
    rows = [row.cells for row in rows_of(lines)]
    rows = rows[1:] or rows
    width = min(map(len, rows), default=0)
    columns = [
        column
        for column in range(width)
        if 2 * sum(is_certain_code(row[column]) for row in rows) >= len(rows)
    ]
    return columns[0] if len(columns) == 1 < width else None

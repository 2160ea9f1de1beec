"""Formats that are not read: how to know each one, and what to give instead."""

import re

from .base import content
from .text import Line

__all__ = ["binary_cause", "refuse_foreign", "refuse_nauty_text"]

_LISTG = "give the graph6 file that it was made from"
#: A pattern for the start of the file without its comments, its name, and what to do.
_TEXT = [
    (r"\w+ ?:= ?Graph<", "Magma", _LISTG),
    (r"\w+ ?:= ?(Matrix|array)\(", "Maple", _LISTG),
    (r"\w+ ?:= ?\[\s*rec\(", "GAP's GRAPE", _LISTG),
    (r"G\[\d+\] ?:= ?\{", "the output of tutte", "give the file that tutte read"),
    (r"NAME ?:.*^TYPE ?:", "TSPLIB", _LISTG),
    (r";n\d+g", "the dreadnaut compact form of showg -c", _LISTG),
    (r"(![^\n]*\n)*n ?= ?\d+ (\$=\d+ )?(d )?g\b", "dreadnaut", "convert it with nauty's dretog"),
    (r"\d+ [a-z]+(,[a-z]+)+$(?=\n\d+ [a-z]+,|\Z)", "plantri ascii", "run plantri without -a"),
    (r"Graph \d+ has \d+ vertices", "the summary of listg -s", _LISTG),
    (r"LEDA\.GRAPH|\(tlp |dl n ?=", "LEDA, Tulip or UCINET", "save it as GraphML"),
    (r"[^\n]*\\((begin|draw|node)\b|\\$)", "LaTeX", "write each edge on a line of its own"),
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
            raise lines[0].error(f"this looks like {name}, which is not read; {advice}")


def refuse_nauty_text(sample: list[Line]) -> None:
    """Refuse lines of the order and then half a matrix, or the size, any colours and the arcs."""
    for _, text in content(sample):
        if not re.fullmatch(r"[1-9]\d{0,6}( +\d{1,9}){5,}", text):
            return
        n, m, *rest = map(int, text.split())
        if len(rest) not in (2 * m, n + 2 * m, n * (n + 1) // 2 - 1):
            return
    raise next(content(sample)).error(
        "this looks like the text of directg -T, vcolg -T or multig -A, which is not read; run "
        "directg without -T, and multig with -T"
    )


def binary_cause(head: bytes) -> str:
    """What to say of binary data that is not one of the codes that we read."""
    for pattern, cause in _BINARY:
        if re.match(pattern, head, re.DOTALL):
            return f"this is {cause}"
    return "this is binary data, and is neither multi_code nor planar_code, or is cut short"

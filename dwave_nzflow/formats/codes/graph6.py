"""nauty's graph6, sparse6 and digraph6: a graph a line.

NetworkX parses the first two, once we have checked them.
"""

import re
from collections.abc import Iterator

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from ..base import Format, Listing, check_size, content, holds
from ..text import Line, quote

__all__ = ["GRAPH6", "is_certain_code", "is_code", "split_codes"]

_HEADER = re.compile(r'^[\s"]*(>>(graph|sparse|digraph)6<<)?')
#: A code as a string or bytes of Python or JSON, perhaps in a call of Sage's.
_STRING = re.compile(r"""\s*(?:(?:\w+ ?= ?)?Graph\()?b?(['"])(.*?)(\\n)?\1\)?,?""")
_CODE = re.compile(r"[:;&]?[?-~]*")
#: Some words, such as "Graphs", are valid graph6 too.
_WORD = re.compile(r"[A-Z]?[a-z_]+|[A-Z_]+")


def is_code(text: str) -> bool:
    """Whether this is valid graph6, sparse6 or digraph6."""
    return bool(text) and holds(_check, Line(0, text))


def is_certain_code(text: str) -> bool:
    """Whether this is a valid code that nobody would write as a title or a name."""
    if re.match(r"\s*>>(graph|sparse|digraph)6<<", text):
        return True
    return len(text) > 1 and not _WORD.fullmatch(text.lstrip(":&")) and is_code(text)


def _starts_with_code(sample: list[Line]) -> bool:
    """Whether one of the first lines is valid. The others may be damaged."""
    return any(is_code(line.text) for (line,) in split_codes(iter(sample)))


def _resembles(sample: list[Line]) -> bool:
    """Most of its lines are in the alphabet of the codes."""
    codes = [bool(_CODE.fullmatch(line.text)) for (line,) in split_codes(iter(sample))]
    return 2 * sum(codes) > len(codes)


def split_codes(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A block for each code, without a header, quotes, or the commas of a spreadsheet."""
    for number, text in content(lines):
        if string := ("'" in text or '"' in text) and _STRING.fullmatch(text):
            is_cell = text.lstrip()[0] == '"' and _is_unescaped(string[2] + (string[3] or ""))
            text = text if is_cell else string[2].replace("\\\\", "\\")
        if code := _HEADER.sub("", text).rstrip('",;'):
            yield [Line(number, code)]


def _is_unescaped(text: str) -> bool:
    """Whether what stood in double quotes is a spreadsheet's cell, and not a string of JSON."""

    def is_standard(code: str) -> bool:
        if not code.startswith(":") or not is_code(code):
            return is_code(code)
        G = nx.from_sparse6_bytes(code.encode())  # which has no length to check
        return bool(nx.to_sparse6_bytes(G, header=False).strip() == code.encode())

    if "\\" not in text or "\\" in re.sub(r"\\\\|\\n$", "", text):
        return True
    return is_standard(text) and not is_standard(text.removesuffix("\\n").replace("\\\\", "\\"))


def _check(line: Line) -> tuple[int, str]:
    """The number of vertices of a valid code, and the characters that follow it."""
    name = {":": "sparse6", "&": "digraph6"}.get(line.text[0], "graph6")
    if line.text[0] == ";":
        raise line.error("incremental sparse6 is not read; convert it with nauty's copyg -s")
    code = line.text if name == "graph6" else line.text[1:]
    if stray := re.search("[^?-~]", code):
        raise line.error(f"{quote(stray[0])} cannot occur in {name}")
    try:
        n, rest = data_to_n([ord(c) - 63 for c in code[:8]])
    except IndexError:
        raise line.error(f"the {name} ends before its number of vertices does") from None
    check_size(line, n)
    data = code[len(code[:8]) - len(rest) :]
    if name == "sparse6":  # an edge takes 1 + log n bits, and so at most does each step to a vertex
        check_size(line, edges=6 * len(data) // (1 + max(1, (n - 1).bit_length())) - n)
        return n, data
    bits = n * n if name == "digraph6" else n * (n - 1) // 2
    if len(data) != (due := (bits + 5) // 6):
        raise line.error(
            f"{name} on {n} vertices has {due} characters after the size, not {len(data)}"
        )
    if data and (ord(data[-1]) - 63) % 2 ** (6 * due - bits):
        advice = "; if that is an edge, put a space between its ends" * line.text.isalpha()
        raise line.error(f"the {name} padding is not zero in {quote(line.text)}{advice}")
    check_size(line, edges=sum(data.count(c) * (ord(c) - 63).bit_count() for c in set(data)))
    return n, data


def _parse(block: list[Line]) -> list[Listing]:
    (line,) = block
    n, data = _check(line)
    signs = {"a mark of the format": 1 + is_certain_code(line.text), "a declared shape": 1}
    if line.text[0] == "&":
        bits = "".join(f"{ord(c) - 63:06b}" for c in data)
        arcs = [divmod(one.start(), n) for one in re.finditer("1", bits)]
        return [Listing(range(n), arcs, directed=True, if_mirrored="warn", signs=signs)]
    parse = nx.from_sparse6_bytes if line.text[0] == ":" else nx.from_graph6_bytes
    return [Listing.of(parse(line.text.encode()))._replace(signs=signs)]


GRAPH6 = Format(split_codes, _parse, "graph6", _starts_with_code, _resembles)

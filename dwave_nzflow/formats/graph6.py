"""nauty's graph6, sparse6 and digraph6: a graph a line.

NetworkX parses the first two, once we have checked them.
"""

import re
from collections.abc import Iterator

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from .base import Format, Listing, check_size, content, quote
from .text import Line, LineError

__all__ = ["GRAPH6", "is_certain_code", "is_graph6", "split_codes"]

_HEADER = re.compile(r'^[\s"]*(>>(graph|sparse|digraph)6<<)?')
_CODE = re.compile(r'[\s"]*(>>\w+6<<.*|[:;&]?[?-~]+[",;]*)')
#: Some words, such as "Graphs", are valid graph6 too.
_WORD = re.compile(r"[A-Z]?[a-z_]+|[A-Z_]+")


def is_certain_code(text: str) -> bool:
    """Whether this is a valid code that nobody would write as a title or a name."""
    if re.match(r"\s*>>(graph|sparse|digraph)6<<", text):
        return True
    return (
        len(text) > 1 and not _WORD.fullmatch(text.lstrip(":&")) and _error(Line(0, text)) is None
    )


def is_graph6(sample: list[Line]) -> bool:
    """Most of its lines look like codes. Refuses a file of words, though a few may be valid."""
    lines = list(content(sample))
    if all(_WORD.fullmatch(text) for _, text in lines):
        errors = [error for line in lines if (error := _error(line))]
        if len(lines) > 1 and 2 * len(errors) > len(lines):
            raise LineError(
                errors[0].number,
                f"the lines look like graph6, but {errors[0].cause}; if each line is an edge, "
                "put a space between its ends",
            )
    codes = sum(bool(_CODE.fullmatch(text)) for _, text in lines)
    # At a tie, a word such as "Edge" is the title of a one-line edge list.
    return 2 * codes > len(lines) or (
        2 * codes == len(lines) and not any(re.search(r"\d\W+\d", text) for _, text in lines)
    )


def split_codes(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A block for each code, without a header or the quotes and commas of a spreadsheet."""
    for number, text in content(lines):
        if code := _HEADER.sub("", text).rstrip('",;'):
            yield [Line(number, code)]


def _error(line: Line) -> LineError | None:
    try:
        _check(line)
    except LineError as error:
        return error
    return None


def _check(line: Line) -> tuple[int, str]:
    """The number of vertices of a valid code, and the characters that follow it."""
    name = {":": "sparse6", "&": "digraph6"}.get(line.text[0], "graph6")
    if line.text[0] == ";":
        raise LineError(
            line.number, "incremental sparse6 is not read; convert it with nauty's copyg -s"
        )
    code = line.text if name == "graph6" else line.text[1:]
    if stray := re.search("[^?-~]", code):
        raise LineError(line.number, f"{quote(stray[0])} cannot occur in {name}")
    try:
        n, rest = data_to_n([ord(c) - 63 for c in code[:8]])
    except IndexError:
        raise LineError(line.number, "the line ends before its number of vertices does") from None
    check_size(line, n)
    data = code[len(code[:8]) - len(rest) :]
    if name == "sparse6":  # an edge takes 1 + log n bits, and so at most does each step to a vertex
        check_size(line, edges=6 * len(data) // (1 + max(1, (n - 1).bit_length())) - n)
        return n, data
    bits = n * n if name == "digraph6" else n * (n - 1) // 2
    if len(data) != (due := (bits + 5) // 6):
        raise LineError(
            line.number,
            f"{name} on {n} vertices has {due} characters after the size, not {len(data)}",
        )
    if data and (ord(data[-1]) - 63) % 2 ** (6 * due - bits):
        raise LineError(line.number, f"the {name} padding is not zero in {quote(line.text)}")
    check_size(line, edges=sum(data.count(c) * (ord(c) - 63).bit_count() for c in set(data)))
    return n, data


def _parse(block: list[Line]) -> Listing:
    (line,) = block
    n, data = _check(line)
    if line.text[0] == "&":
        bits = "".join(f"{ord(c) - 63:06b}" for c in data)
        arcs = [divmod(one.start(), n) for one in re.finditer("1", bits)]
        return Listing(range(n), arcs, directed=True, if_mirrored="warn")
    parse = nx.from_sparse6_bytes if line.text[0] == ":" else nx.from_graph6_bytes
    return Listing.of(parse(line.text.encode()))


GRAPH6 = Format(split_codes, _parse)

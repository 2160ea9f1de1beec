"""What generators print for people to read: nauty's showg, listg and multig, and genreg."""

import math
import re
from collections.abc import Iterator

from .adjacency import list_rows
from .base import Format, Listing, check_size, content, integers, quote, sections
from .matrix import MATRIX
from .symmetric import join_rows
from .text import Line, LineError

__all__ = ["GENREG", "MULTIG", "SHOWG", "is_genreg", "is_multig", "is_showg"]

_SHOWG_TITLE = re.compile(r"\s*Graph \d+, order (\d+)\.$")
_GENREG_TITLE = re.compile(r"\s*Graph \d+:$")
_SIZE = re.compile(r"\d+ \d+( 1)?")  # -E adds a 1
_PAIRS = re.compile(r"\d+ \d+(  \d+ \d+)*")
_MULTIG = re.compile(r"\d+ 0( \d+)?|\d+ \d+( \d+)? ( \d+ \d+ \d+)+")


def is_showg(sample: list[Line]) -> bool:
    """It has showg's title or, with -q, a size above rows that end in ';' or above pairs."""
    first, *rest = (text for _, text in content(sample))
    if first.strip().isdecimal():
        return any(re.fullmatch(r"\s*\d+ :[\d ]*;?", text) for text in rest[:2])
    if _SIZE.fullmatch(first):
        is_pairs = all(_PAIRS.fullmatch(text) or _SIZE.fullmatch(text) for text in rest)
        return is_pairs and any("  " in text for text in rest)
    return bool(_SHOWG_TITLE.match(first))


def _split_showg(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """Cut at each title or, if there are none, once as much is listed as a size line announced."""
    due: float = 0
    pairs = False

    def starts(line: Line) -> bool:
        nonlocal due, pairs
        if _SHOWG_TITLE.match(line.text):
            due = math.inf
        elif due > 0:
            is_wrapped = re.search(r"^\s|:", line.text) and not line.text.endswith(";")
            due -= len(line.text.split()) if pairs else not is_wrapped
            return False
        else:
            n, *m = integers(line, line.text.split())
            due, pairs = 2 * m[0] if m else n, bool(m)
        return True

    return sections(content(lines), starts)


def _parse_showg(block: list[Line]) -> Listing:
    first, *body = block
    title = _SHOWG_TITLE.match(first.text)
    n, *m = integers(first, title.groups() if title else first.text.split())
    check_size(first, n)
    if m:
        listing = _pairs(block)
    elif not body:
        listing = Listing([], [])
    elif ":" in body[0].text:
        listing = _lists(body)
    elif re.match(rf"\s*{n} \d", body[0].text):  # no row of a matrix of bits starts so
        listing = _pairs(body)
    else:
        listing = MATRIX.parse(body)
        if len(body) > n:
            raise LineError(body[n].number, f"the matrix of order {n} has a row too many")
    if (found := len(listing.nodes)) != n:
        raise LineError(first.number, f"{n} vertices are announced, but {found} are listed")
    return listing


def _lists(block: list[Line]) -> Listing:
    """Rows that may be wrapped. With -t they list each edge only at its lower end."""
    unwrapped = sections(block, lambda line: ":" in line.text)
    rows = list_rows([Line(r[0].number, " ".join(text for _, text in r)) for r in unwrapped])
    edges = [(u, v) for u, (_, row) in rows.items() for v in row.elements()]
    if all(u <= v and v in rows for u, v in edges) and any(u < v for u, v in edges):
        return Listing(list(rows), edges)
    return join_rows(rows)


def _pairs(block: list[Line]) -> Listing:
    """The numbers of vertices and edges, then the ends of the edges, from 0 or from 1."""
    first = block[0]
    n, m, *_ = integers(first, first.text.split())
    check_size(first, n, m)
    ends = [end for line in block[1:] for end in integers(line, line.text.split())]
    if len(ends) != 2 * m:
        raise LineError(first.number, f"{m} edges are announced, but {len(ends) / 2:g} are listed")
    base = int(n in ends)
    if stray := [end for end in ends if not base <= end < base + n]:
        raise LineError(first.number, f"{stray[0]} is not one of the {n} vertices announced")
    return Listing(range(base, base + n), list(zip(ends[::2], ends[1::2], strict=True)))


def is_genreg(sample: list[Line]) -> bool:
    """It has genreg's title, above a row such as ``1 : 2 3 4``."""
    title, *rest = (text for _, text in content(sample))
    return bool(_GENREG_TITLE.match(title) and rest and re.match(r"\s*1 :", rest[0]))


def _parse_genreg(block: list[Line]) -> Listing:
    """The rows end at the girth ("Taillenweite"). The graph's automorphisms follow it."""
    if not _GENREG_TITLE.match(block[0].text):
        raise LineError(block[0].number, f"expected 'Graph 1:', not {quote(block[0].text)}")
    rows = next(sections(block[1:], lambda line: "Taillenweite" in line.text), None)
    if rows is None:
        raise LineError(block[0].number, "the graph has no rows")
    return join_rows(list_rows(rows))


def is_multig(sample: list[Line]) -> bool:
    """Each line is a size, two spaces, and as many triples as the size announces."""
    lines = [text for _, text in content(sample)]
    return any("  " in text for text in lines) and all(
        _MULTIG.fullmatch(text)
        and str(len(text.partition("  ")[2].split()) // 3) == text.split()[1]
        for text in lines
    )


def _parse_multig(block: list[Line]) -> Listing:
    (line,) = block
    if not is_multig([line]) and not re.fullmatch(r"\d+ 0( \d+)?", line.text):
        raise LineError(
            line.number, f"expected 'N M', then M times 'U V MULTIPLICITY', not {quote(line.text)}"
        )
    size, _, rest = line.text.partition("  ")
    n, numbers = integers(line, size.split())[0], integers(line, rest.split())
    triples = list(zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True))
    check_size(line, n, sum(numbers[2::3]))
    if any(max(u, v) >= n for u, v, _ in triples):
        raise LineError(line.number, f"an edge leaves the {n} vertices announced")
    return Listing(range(n), [(u, v) for u, v, count in triples for _ in range(count)])


SHOWG = Format(_split_showg, _parse_showg, "the output of nauty's showg")
GENREG = Format(
    lambda lines: sections(content(lines), lambda line: _GENREG_TITLE.match(line.text)),
    _parse_genreg,
)
MULTIG = Format(
    lambda lines: ([line] for line in content(lines)), _parse_multig, "the output of multig -T"
)

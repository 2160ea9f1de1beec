"""What generators print for people to read: nauty's showg, listg and multig, and genreg."""

import math
import re
from collections.abc import Iterator

from ..base import Doubt, Format, Listing, check_size, content, integers, sections, whole_number
from ..symmetric import join_rows
from ..tables.lists import ADJLIST, list_rows
from ..tables.matrix import MATRIX
from ..text import Line

__all__ = ["GENREG", "MULTIG", "SHOWG"]

_SHOWG_TITLE = re.compile(r"\s*Graph \d+, order (\d+)\.$")
_GENREG_TITLE = re.compile(r"\s*Graph \d+:$")
_SIZE = re.compile(r"\d+ \d+( 1)?")  # -E adds a 1
_MULTIG = re.compile(r"\d+ 0( \d+)?|\d+ \d+( \d+)? ( \d+ \d+ \d+)+")


def _has_showg_title(sample: list[Line]) -> bool:
    return bool(_SHOWG_TITLE.match(next(content(sample)).text))


def _has_size(sample: list[Line]) -> bool:
    """With -q, a graph opens with its order, or with its order and size."""
    (_, first), *rest = content(sample)
    if not (first.strip().isdecimal() or _SIZE.fullmatch(first)):
        return False
    n, *m = (whole_number(word) or 0 for word in first.split())
    ends = (whole_number(word) or 0 for _, text in rest for word in text.split())
    return n > 0 and (sum(m) < 1000 or max(ends, default=0) <= n)  # to spare a long edge list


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


def _parse_showg(block: list[Line]) -> list[Listing]:
    first, *body = block
    title = _SHOWG_TITLE.match(first.text)
    n, *m = integers(first, title.groups() if title else first.text.split())
    check_size(first, n)
    if m:
        listing = _pairs(block)
    elif not body:
        listing = Listing([], [])
    elif ":" in body[0].text:
        rows = sections(body, lambda line: ":" in line.text)  # which may be wrapped
        (listing,) = ADJLIST.parse([Line(r[0].number, " ".join(x.text for x in r)) for r in rows])
    elif title and re.match(rf"\s*{n} \d", body[0].text):  # no row of a matrix of bits starts so
        listing = _pairs(body)
    else:
        if len(body) > n:
            raise body[n].error(f"the matrix of order {n} has a row too many")
        listing = MATRIX.parse(body)[0]
    if not (title or n):
        raise first.error("expected the order of a graph, not 0")
    if (found := len(listing.nodes)) != n:
        raise first.error(f"{n} vertices are announced, but {found} are listed")
    if m and not title and any(len(text.split()) % 2 for _, text in body):
        raise first.error("expected pairs of vertices under the size")
    is_typical = any("  " in text for _, text in body[bool(not m) :]) or bool(title)
    signs = {"a size that is right": 1 + (sum(m[:1]) > 3), "a mark of the format": is_typical}
    is_loose = m and not is_typical and any(text.count(" ") != 1 for _, text in body)
    doubt = Doubt(first.number, "the rows were read as pairs; if not, give --format neighbours")
    signs |= {"a rare format": bool(is_loose), "several edge lists": bool(m) and not is_typical}
    return [listing.with_signs(signs)._replace(doubts=[doubt] if is_loose else listing.doubts)]


def _pairs(block: list[Line]) -> Listing:
    """The numbers of vertices and edges, then the ends of the edges, from 0 or from 1."""
    first = block[0]
    n, m, *_ = integers(first, first.text.split())
    check_size(first, n, m)
    ends = [end for line in block[1:] for end in integers(line, line.text.split())]
    if len(ends) != 2 * m:
        raise first.error(f"{m} edges are announced, but {len(ends) / 2:g} are listed")
    base = int(n in ends)
    if stray := [end for end in ends if not base <= end < base + n]:
        raise first.error(f"{stray[0]} is not one of the {n} vertices announced")
    return Listing(range(base, base + n), list(zip(ends[::2], ends[1::2], strict=True)))


def _is_genreg(sample: list[Line]) -> bool:
    """It has genreg's title, above a row such as ``1 : 2 3 4``."""
    title, *rest = (text for _, text in content(sample))
    return bool(_GENREG_TITLE.match(title) and rest and re.match(r"\s*1 :", rest[0]))


def _parse_genreg(block: list[Line]) -> list[Listing]:
    """The rows end at the girth ("Taillenweite"). The graph's automorphisms follow it."""
    if not _GENREG_TITLE.match(block[0].text):
        raise block[0].expected("'Graph 1:'")
    rows = next(sections(block[1:], lambda line: "Taillenweite" in line.text), None)
    if rows is None:
        raise block[0].error("the graph has no rows")
    return [join_rows(list_rows(rows))]


def _is_multig(sample: list[Line]) -> bool:
    """Each line is a size, two spaces, and as many triples as the size announces."""
    lines = [text for _, text in content(sample)]
    return any("  " in text for text in lines) and all(
        _MULTIG.fullmatch(text)
        and str(len(text.partition("  ")[2].split()) // 3) == text.split()[1]
        for text in lines
    )


def _parse_multig(block: list[Line]) -> list[Listing]:
    (line,) = block
    if not _is_multig([line]) and not re.fullmatch(r"\d+ 0( \d+)?", line.text):
        raise line.expected("'N M', then M times 'U V MULTIPLICITY'")
    size, _, rest = line.text.partition("  ")
    n, numbers = integers(line, size.split())[0], integers(line, rest.split())
    triples = list(zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True))
    check_size(line, n, sum(numbers[2::3]))
    if any(max(u, v) >= n for u, v, _ in triples):
        raise line.error(f"an edge leaves the {n} vertices announced")
    edges = [(u, v) for u, v, count in triples for _ in range(count)]
    return [Listing(range(n), edges, signs={"a mark of the format": 2, "a declared shape": 1})]


SHOWG = Format(
    _split_showg, _parse_showg, "the output of nauty's showg", _has_size, is_signed=_has_showg_title
)
GENREG = Format(
    lambda lines: sections(content(lines), lambda line: _GENREG_TITLE.match(line.text)),
    _parse_genreg,
    is_signed=_is_genreg,
)
MULTIG = Format(
    lambda lines: ([line] for line in content(lines)),
    _parse_multig,
    "the output of multig -T",
    _is_multig,
    _is_multig,
)

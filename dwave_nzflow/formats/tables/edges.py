"""Edge lists, alone or several to a file: a row an edge, or ``a--b``."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

from ..base import LONG, Format, Listing, holds, readings, sections, whole_number, words
from ..text import Line, quote
from .cells import Sheet, is_number, one_sheet, table_lines
from .columns import from_columns
from .ends import from_ends, repeating_blocks
from .frame import GRAPH_TITLE, Frame, counts_up, frames, named_ends

__all__ = ["EDGELIST", "EDGELISTS"]

_DASHED = re.compile(r"(?<![\w.])([\w.]+)\s*(--|<?->|[-–—→↔])\s*(?<!\s-)([\w.]+)(?![\w.])")
_FOOTER = re.compile(r"(grand )?(totals?|sum):?|(the )?end|eof|-1", re.IGNORECASE)
#: Without a header that names them, the ends are among so many columns.
_WIDEST = 6


def _parse(block: list[Line]) -> list[Listing]:
    sheet = Sheet.of(block)
    possible = list(frames(sheet))
    likely = [frame for frame in possible if len(sheet) <= LONG or _may_fit(frame)]
    attempts = [partial(_table, sheet, frame) for frame in likely or possible]
    if any(_DASHED.match(text.lstrip(' \t"')) for _, text in block[-2:]):
        attempts.append(partial(_dashed, block))
    if not (found := readings(attempts)):
        raise block[0].error("no edges were found")
    return found


def _may_fit(frame: Frame) -> bool:
    """Whether it could be that of a long table: no words above numbers, and no wrong size."""
    first, last, rows = frame.body[0].cells[:2], frame.body[-1].cells[:2], len(frame.body)
    if not any(map(is_number, first)) and all(map(is_number, last)):
        return False
    size = [whole_number(word) or 0 for _, text in frame.sizes for word in words(text)]
    if len(size) < 2 or frame.header:
        return True
    loops = sum(len(cells) > 1 and cells[0] == cells[1] for _, cells in frame.body)
    return any(0 <= rows - m <= 1 for m in (size[-1], 2 * size[-1] - loops))  # 1 for a last word


def _table(sheet: Sheet, frame: Frame) -> list[Listing]:
    """Each choice of two columns as the ends, for which the others can be explained."""
    body = [row for row in frame.body if len(row.cells) > 1 or not row.cells[0].endswith(":")]
    if not body:
        return []
    line, (first, *rest) = body[-1]
    is_footer = _FOOTER.fullmatch(first if rest else line.text)
    if body[1:] and is_footer and sheet.uses[first] == 1 + rest.count(first):
        body = body[:-1]
    words_above = None if all(map(is_number, frame.header)) else frame.header
    for line, cells in body:
        if cells == words_above or (cells[0][:1] in "Gg" and GRAPH_TITLE.fullmatch(line.text)):
            raise line.error(
                f"{quote(line.text)} is a heading, not an edge; if the file holds several graphs, "
                "give --format edgelists"
            )
    width, header = max(len(row.cells) for row in body), frame.header
    if len(header) == width - 1 and all(len(row.cells) == width for row in body):
        # R and a printed DataFrame leave out the heading of the row numbers.
        header = ["", *header] if counts_up([row.cells[0] for row in body]) else header
    named = named_ends(header, sheet)
    limit = len(header) if named else _WIDEST
    for line, cells in body:
        if len(cells) > limit or len(cells) < 2:
            as_headed = named and f"{limit} cells, as in the header"
            raise line.expected(as_headed or "two nodes and perhaps a weight")
    if not named and len(header) != width:
        is_wider = sheet.delimiter != " " and len([*filter(None, header)]) > width
        header, noted = [], Counter({"the header has more columns than the rows": is_wider})
        frame = frame._replace(signs=frame.signs + noted)
    frame = frame._replace(body=body, header=header)
    columns = [[row[i] if i < len(row) else "" for _, row in body] for i in range(width)]
    if len(body) <= width + 1 and _is_matrix([row.cells for row in body], width):
        if not all(cell.isdecimal() for row in body[-width:] for cell in row.cells):
            raise body[0].line.error("this matrix has entries that do not count edges")
        frame = frame._replace(signs=frame.signs + Counter(["rows that are a symmetric matrix"]))
    columns += [[""] * len(body)] * (len(frame.header) - width)
    choices = named or list(itertools.combinations(range(width), 2))
    if len(body) > LONG and choices[1:]:
        sample = frame._replace(body=body[:LONG], sizes=[]), [cells[:LONG] for cells in columns]
        choices = [x for x in choices if holds(from_columns, *sample, x, named)] or choices[:1]
    found = readings([partial(from_columns, frame, columns, ends, named) for ends in choices], min)
    if body[1:] and body[-1].cells == ["0", "0"] and sheet.uses["0"] == 2:
        signs = frame.signs + Counter(["a line of zeros at the end"])
        found += _table(sheet, frame._replace(body=body[:-1], signs=signs))
    return found


def _is_matrix(rows: list[list[str]], n: int) -> bool:
    """Any two edges of a path are symmetric, so they also need pandas' header and no loops."""
    square = rows[-n:]
    is_telling = n == 3 or (rows[:-2] == [["0", "1"]] and square[0][0] == square[1][1] == "0")
    return is_telling and square == [list(column) for column in zip(*square, strict=False)]


def _dashed(block: list[Line]) -> list[Listing]:
    """Any number of edges such as ``a--b`` to a line, or one with a weight; titles come first."""
    found: list[tuple[Line, str, str, str]] = []
    weights: set[str] = set()
    for line in block:
        pairs, rest = _DASHED.findall(line.text), _DASHED.sub("", line.text).strip(' \t,;"')
        is_title = not found and "--" not in line.text.strip("- ") and re.search(r"[^\W\d]", rest)
        if len(pairs) == 1 and is_number(rest) and " " not in rest and ", " not in line.text:
            weights.add(rest)
        elif rest and not is_title:
            raise line.error(f"expected edges such as 'a--b,', not {quote(rest)}")
        found += () if is_title else ((line, *pair) for pair in pairs)
    if not found:
        return []
    lines, tails, dashes, heads = map(list, zip(*found, strict=True))
    signs = {"single dashes" if "-" in dashes else "double dashes": 1}
    signs["values were passed over"] = len(weights) > 1
    listing = from_ends(lines, tails, heads)
    if len({*lines}) < len(lines):  # then each line may be a graph
        lines = [Line(2 * number, text) for number, text in lines]
    signs["a block that repeats edges of another"] = repeating_blocks(lines, listing.edges)
    return [listing._replace(signs=signs, layout=" of dashes", advice="write '--' for each dash")]


def _split_several(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A graph ends at a blank line, a comment, a heading, or the end of a line of ``a--b``."""
    previous, has_edges = Line(0, ""), False
    nodes: set[str] = set()

    def starts(line: Line) -> bool:
        nonlocal previous, has_edges
        cells = words(line.text)
        is_heading = not line.text[0].isdecimal() and bool(
            (nodes.isdisjoint(cells) and named_ends(cells)) or GRAPH_TITLE.fullmatch(line.text)
        )
        is_apart = line.number > previous.number + previous.text.count("\n") + 1
        is_full = previous.text.count("--") > 1 and not previous.text.endswith(",")
        if cut := has_edges and (is_heading or is_apart or is_full):
            nodes.clear()
        may_be_edge = not is_heading and (len(cells) > 1 or bool(_DASHED.search(line.text)))
        has_edges = (has_edges and not cut) or (may_be_edge and not _is_prose(cells))
        nodes.update(cells[:2] * may_be_edge)
        previous = line
        return cut

    return sections((line for line in table_lines(lines) if line.text.strip(' \t,;"')), starts)


def _is_prose(cells: list[str]) -> bool:
    return len(cells) > 2 and all(cell.isalpha() for cell in cells[1:3])


def _parse_one_of_several(block: list[Line]) -> list[Listing]:
    return [x.with_signs({"several edge lists": 1}) for x in _parse(block)]


EDGELIST = Format(one_sheet, _parse, "an edge list")
EDGELISTS = Format(_split_several, _parse_one_of_several, "several edge lists")

"""Edge lists as people type them and spreadsheets save them: a row an edge, or ``a--b,``."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator

from .base import Doubt, Format, Listing, check_size, quote, sections, whole_file, words
from .cells import Row, cells_of, delimiter_of, join_quoted, node
from .columns import GRAPH_TITLE, has_leaf, table_ends
from .headers import Ends, names_the_ends
from .text import Line, LineError

__all__ = ["DASHED", "EDGE_LIST", "EDGE_LISTS"]

DASHED = re.compile(r"(?<![\w.])([\w.]+)\s*--\s*([\w.]+)(?![\w.])")
_MISSING = re.compile(r"#.*[!?]|#?n/a|nan|-?inf|<na>|none|null", re.IGNORECASE)
#: A comment, or the dict of an edge's data that NetworkX writes.
_TRAILER = re.compile(r"""\s(#\s.*|\{[^{]*\})$|[\s,;]\{('.*)?\}$""")
_TUPLES = re.compile(r"(\([^()]*\))[ ,](\([^()]*\))[ ,]\{('.*)?\}")
_SEVERAL = "if the file holds several graphs, give --format edgelists"


def _content(lines: Iterator[Line]) -> Iterator[Line]:
    """The rows that are not comments. A '#' that heads a column of row numbers is not one."""
    heading = None
    for line in join_quoted(lines):
        if line.is_comment:
            heading = line if re.match(r"\s*#\s*[,;\t]", line.text) else None
            continue
        if heading and re.match(r"[01][,;\t]", line.text):
            delimiter = delimiter_of([line])
            if len(cells_of(heading, delimiter)) == len(cells_of(line, delimiter)) > 2:
                yield heading
        heading = None
        yield line


def _split_several(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A graph ends at a blank line, a comment, a heading, or the end of a line of ``a--b``."""
    previous, has_edges = Line(0, ""), False
    nodes: set[str] = set()

    def starts(line: Line) -> bool:
        nonlocal previous, has_edges
        is_heading = not line.text[0].isdecimal() and names_the_ends(line)
        is_heading = is_heading and nodes.isdisjoint(words(line.text))  # as in the edge "v1 v2"
        is_heading = is_heading or bool(GRAPH_TITLE.fullmatch(line.text))
        is_apart = line.number > previous.number + previous.text.count("\n") + 1
        is_full = previous.text.count("--") > 1 and not previous.text.endswith(",")
        cut = has_edges and (is_heading or is_apart or is_full)
        has_edges = (has_edges and not cut) or (not is_heading and _may_be_edge(line))
        if cut:
            nodes.clear()
        if not is_heading:
            nodes.update(words(line.text)[:2])
        previous = line
        return cut

    return sections((line for line in _content(lines) if line.text.strip(' \t,;"')), starts)


def _may_be_edge(line: Line) -> bool:
    cells = words(_TRAILER.sub("", line.text))
    return len(cells) == 2 or (len(cells) > 2 and cells[2][-1].isdecimal()) or "--" in line.text


def _parse(block: list[Line]) -> Listing:
    block = [_bare(line) if "#" in line.text or "{" in line.text else line for line in block]
    dashed = any(DASHED.match(text.lstrip(' \t"')) for _, text in block[-2:])
    ends = _dashed_ends(block) if dashed else table_ends(block)
    rows = ends.rows
    if not rows:
        raise LineError(block[-1].number, "no edges were found, and no other format fits")
    names: dict[str, Hashable] = {}
    for line, cells in rows:
        for name in cells:
            if name not in names:
                names[name] = node(line, name)
    check_size(rows[-1].line, len(names), len(rows))
    nodes = list(dict.fromkeys(names.values()))
    numbers = [v for v in nodes if isinstance(v, int)]
    doubts = [*ends.doubts, *_twins(rows, names)]
    if len(numbers) < len(nodes):
        doubts += _stray_words(rows, names, mostly_numbers=2 * len(numbers) >= len(nodes))
    columns = " and ".join(str(column + 1) for column in ends.columns)
    layout = f", with the ends in columns {columns}" if columns else ""
    return Listing(
        sorted(numbers) if len(numbers) == len(nodes) else nodes,
        [(names[u], names[v]) for _, (u, v) in rows],
        if_mirrored=ends.if_mirrored,
        doubts=doubts,
        layout=layout,
    )


def _bare(line: Line) -> Line:
    if tuples := _TUPLES.fullmatch(line.text):
        return Line(line.number, f"{tuples[1]}\t{tuples[2]}")
    return Line(line.number, _TRAILER.sub("", line.text))


def _dashed_ends(block: list[Line]) -> Ends:
    rows: list[Row] = []
    for line in block:
        pairs = DASHED.findall(line.text)
        is_title = not rows and "--" not in line.text.strip("- ")
        is_title = is_title and not re.fullmatch(r"\s*\d+\W+\d+\W*", line.text)
        if not is_title and (rest := DASHED.sub("", line.text).strip(' \t,;"')):
            raise LineError(line.number, f"expected edges such as 'a--b,', not {quote(rest)}")
        rows += (Row(line, list(pair)) for pair in pairs)
    return Ends(rows)


def _first_line(rows: list[Row], name: str) -> int:
    return next(line.number for line, cells in rows if name in cells)


def _twins(rows: list[Row], names: dict[str, Hashable]) -> list[Doubt]:
    """Two names that may be meant as one node, or as two."""
    seen: dict[Hashable, str] = {}
    for name, v in names.items():
        twin = seen.setdefault(v.casefold() if isinstance(v, str) else v, name)
        both = f"{quote(twin)} and {quote(name)}" if twin != name else ""
        if names[twin] != v:
            cause = f"{both} differ only in case, and were read as two nodes"
        elif len(twin) != len(name) and (twin + name).isdecimal():
            cause = f"{both} are the same number, and were read as one node"
        elif name[0] in "#%" and not _MISSING.fullmatch(name):
            cause = f"a row that starts with the node {quote(name)} is skipped as a comment"
        else:
            continue
        return [Doubt(_first_line(rows, name), f"{cause}; rename the node if that is wrong")]
    return []


def _is_heading(row: Row, rows: list[Row]) -> bool:
    """Whether it is a title, or a header whose words are not nodes of any other edge."""
    if not (names_the_ends(row.line) and len(row.cells[0]) > 1):
        return bool(GRAPH_TITLE.fullmatch(row.line.text))
    others = [cells for _, cells in rows if cells != row.cells]
    return bool(others) and all(set(cells).isdisjoint(row.cells) for cells in others)


def _stray_words(rows: list[Row], names: dict[str, Hashable], mostly_numbers: bool) -> list[Doubt]:
    """Refuse or doubt a row that is more likely prose, a heading or a gap than an edge."""
    uses = Counter(name for row in rows for name in row.cells)
    text = {name for name, v in names.items() if isinstance(v, str)}
    first_only = text - {row.cells[1] for row in rows}
    strays = []
    for line, cells in rows:
        if text.isdisjoint(cells):
            continue
        if mostly_numbers and (gap := next(filter(_MISSING.fullmatch, cells), None)):
            raise LineError(line.number, f"{quote(gap)} marks a missing value, not a node")
        if cells[0] in first_only and _is_heading(Row(line, cells), rows):
            raise LineError(
                line.number, f"{quote(line.text)} is a heading, not an edge; {_SEVERAL}"
            )
        leaves = [name for name in cells if uses[name] == 1]
        if len(leaves) == 2 or (mostly_numbers and text.intersection(leaves)):
            strays.append((line, len(leaves) == 2))
    if not strays:
        return []
    line, is_apart = max(strays, key=lambda stray: stray[1])
    advice = "if it is not an edge, put a '#' before it"
    # A header vouches for the row below it.
    is_vouched = line == rows[0].line
    if mostly_numbers and is_apart and not is_vouched and all(uses[name] == 1 for name in text):
        raise LineError(
            line.number,
            f"{quote(line.text)} could be prose or an edge; {advice}, and if it is, "
            "number its ends",
        )
    skipped = {line for line, _ in strays}
    others = [row.cells for row in rows if row.line not in skipped]
    if len(rows) == 1 or (not mostly_numbers and len(skipped) > 2 and has_leaf(others)):
        return []
    return [Doubt(line.number, f"{quote(line.text)} was read as an edge; {advice}")]


EDGE_LIST = Format(lambda lines: whole_file(_content(lines)), _parse, "an edge list")
EDGE_LISTS = Format(_split_several, _parse, "several edge lists")

"""Edge lists: a row an edge, in which every column is an end or has an explanation; or ``a--b``."""

import itertools
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import Any

from ..base import Doubt, Format, Listing, check_size, integers, quote, readings, sections, words
from ..text import Line, LineError
from .cells import Row, Sheet, is_mark, is_number, node, one_sheet, table_lines
from .frame import GRAPH_TITLE, Frame, counts_up, frames, named_ends, sized

__all__ = ["EDGELIST", "EDGELISTS"]

_DASHED = re.compile(r"(?<![\w.])([\w.]+)\s*(--|<?->|[-–—→↔])\s*([\w.]+)(?![\w.])")
_MISSING = re.compile(r"#.*[!?]|#?n/?a|nan|-?inf|<na>|none|null", re.IGNORECASE)
_FOOTER = re.compile(r"(grand )?(totals?|sum):?|(the )?end|eof|-1", re.IGNORECASE)
#: What opens a row of neighbours, and so is neither a filler nor an index.
_KEY = re.compile(r"[\W\d]*\d\W*:|\S+ [-=]+> \S+")
#: What the name of a column says of it.
_INDEX = re.compile(r"|#|id|index|idx|no\.?|nr\.?|edge([ _]?id)?|unnamed: 0", re.IGNORECASE)
_MULTIPLICITY = re.compile(r"mult(iplicity)?", re.IGNORECASE)
_COUNT = re.compile(r"[nm#]|count|times|copies|edges|freq\w*|(num|mult|parallel).*", re.IGNORECASE)
_WEIGHT = re.compile(r"w|weights?|cost|length|dist(ance)?|cap(acity)?|flow|key", re.IGNORECASE)
_GRAPH = re.compile(r"graph([ _]?(id|name|no|number|index))?", re.IGNORECASE)
#: Without a header that names them, the ends are among so many columns.
_WIDEST = 6


def _parse(block: list[Line]) -> list[Listing]:
    sheet = Sheet.of(block)
    attempts = [partial(_table, sheet, frame) for frame in frames(sheet)]
    if any(_DASHED.match(text.lstrip(' \t"')) for _, text in block[-2:]):
        attempts.append(partial(_dashed, block))
    if not (found := readings(attempts)):
        raise LineError(block[0].number, "no edges were found")
    return found


def _table(sheet: Sheet, frame: Frame) -> list[Listing]:
    """Each choice of two columns as the ends, for which the others can be explained."""
    body = [row for row in frame.body if len(row.cells) > 1 or not row.cells[0].endswith(":")]
    if not body:
        return []
    line, (first, *rest) = body[-1]
    if (
        body[1:]
        and _FOOTER.fullmatch(line.text if not rest else first)
        and _is_alone(body[-1], sheet)
    ):
        body = body[:-1]
    for line, cells in body:
        is_header = cells == frame.header and not all(map(is_number, cells))
        if is_header or (cells[0][:1] in "Gg" and GRAPH_TITLE.fullmatch(line.text)):
            raise LineError(
                line.number,
                f"{quote(line.text)} is a heading, not an edge; if the file holds several graphs, "
                "give --format edgelists",
            )
    width, header = max(len(row.cells) for row in body), frame.header
    if len(header) == width - 1 and all(len(row.cells) == width for row in body):
        # R and a printed DataFrame leave out the heading of the row numbers.
        header = ["", *header] if counts_up([row.cells[0] for row in body]) else header
    named = named_ends(header, sheet.uses)
    limit = len(header) if named else _WIDEST
    for line, cells in body:
        if len(cells) > limit or len(cells) < 2:
            expected = (
                f"{limit} cells, as in the header" if named else "two nodes and perhaps a weight"
            )
            raise LineError(line.number, f"expected {expected}, not {quote(line.text)}")
    frame = frame._replace(body=body, header=header if named or len(header) == width else [])
    columns = [
        [*column] for column in itertools.zip_longest(*(r.cells for r in body), fillvalue="")
    ]
    is_symmetric = width == 3 == len(body) and columns == [row.cells for row in body]
    if is_symmetric and not all(map(str.isdecimal, itertools.chain(*columns))):
        raise LineError(body[0].line.number, "this matrix has entries that do not count edges")
    columns += [[""] * len(body)] * (len(frame.header) - width)
    choices = named or list(itertools.combinations(range(width), 2))
    found = readings([partial(_columns, frame, columns, ends, named) for ends in choices], min)
    if body[1:] and body[-1].cells == ["0", "0"] and sheet.uses["0"] == 2:
        ended = frame._replace(
            body=body[:-1], signs=frame.signs + Counter(["a line of zeros at the end"])
        )
        found += _table(sheet, ended)
    return found


def _is_alone(row: Row, sheet: Sheet) -> bool:
    return sheet.uses[row.cells[0]] == row.cells.count(row.cells[0])


def _columns(
    frame: Frame, columns: list[list[str]], ends: tuple[int, int], named: list[tuple[int, int]]
) -> list[Listing]:
    """The graph with these ends, if every other column has a role."""
    lines, signs = [row.line for row in frame.body], Counter(frame.signs)
    tails, heads = (columns[end] for end in ends)
    roles, doubts = {ends[0]: "source", ends[1]: "target"}, []
    for i in sorted(set(range(len(columns))) - set(ends)):
        name, cells = frame.header[i] if frame.header else None, columns[i]
        roles[i] = "other" if named else _role(name, i, ends, columns, lines, signs)
        doubts += _several_graphs(name, cells, lines)
        unheaded = roles[i] == "weight" and not _WEIGHT.fullmatch(name or "")
        if name and _MULTIPLICITY.fullmatch(name):
            roles[i] = "multiplicity"
        elif (unheaded or _COUNT.fullmatch(name or "")) and (
            _may_be_counts(cells, tails, heads)
            or (roles.get(0) == "index" and signs["whole weights"])
        ):
            cause = (
                f"column {i + 1} was ignored; if it is a multiplicity, head it 'multiplicity', and "
                "if not, 'weight', as in the header 'source,target,weight'"
            )
            doubts.append(Doubt(lines[0].number, cause))
    if signs["an index with no heading"] and signs["whole weights"] and not frame.header:
        raise _too_wide(lines[0])

    listing = _listing(lines, tails, heads)
    signs["a header that names the ends"] = bool(named)
    signs["a second choice of ends"] = bool(named) and ends != named[0]
    signs["an end that never varies"] = (
        0 if named or frame.sizes else (len({*tails}) == 1 < len(lines)) + (len({*heads}) == 1)
    )
    signs["an end headed as an index"] = any(map(_INDEX.fullmatch, frame.header[ends[0] :][:1]))
    signs["a second weight"] = max(0, [*roles.values()].count("weight") - 1)
    signs["a first row out of order"] = not named and _starts_out_of_order(listing.edges)
    signs["a block that repeats edges of another"] = _repeating_blocks(lines, listing.edges)
    signs["a mark of the format"] = sum(line.text[0] + line.text[-1] == "()" for line in lines[:3])
    doubts += [] if named or frame.sizes else _doubtful_rows(listing.edges, lines)
    edges = listing.edges
    for i in (i for i, role in roles.items() if role == "multiplicity"):
        counts = [integers(x, [cell or "1"])[0] for x, cell in zip(lines, columns[i], strict=True)]
        check_size(lines[counts.index(max(counts))], edges=sum(counts))
        edges = [e for e, count in zip(listing.edges, counts, strict=True) for _ in range(count)]
    listing = listing._replace(edges=edges, signs=signs, doubts=[*doubts, *listing.doubts])
    return [sized(_explained(listing, frame, roles), frame.sizes)]


def _role(
    name: str | None,
    i: int,
    ends: tuple[int, int],
    columns: list[list[str]],
    lines: list[Line],
    signs: Counter[str],
) -> str:
    """What column i is, by its place and its cells: a filler, an index or a weight."""
    cells, values = columns[i], set(columns[i])
    numbers = all(is_number(value) for value in values - {""})
    if not numbers and any(map(_KEY.fullmatch, values)):
        raise _too_wide(lines[0])
    if values == {""} or (len(values) == 1 and not numbers and (cells[1:] or is_mark(cells[0]))):
        return "other"
    if i < ends[0] and not any(map(any, columns[:i])):
        if name is not None and _INDEX.fullmatch(name):
            signs["an index under its heading"] = not name or len(values) == len(cells)
            return "index"
        nodes = {*columns[ends[0]], *columns[ends[1]]}
        labels = not numbers and nodes.isdisjoint(value.rstrip(": ") for value in values)
        is_alike = is_number(columns[ends[0]][0]) == is_number(columns[ends[1]][0])
        if len(values) == len(cells) > 1 and (labels or (counts_up(cells) and is_alike)):
            signs["an index with no heading"] = not cells[0].endswith(":")
            return "index"
    is_next = not any(map(any, columns[ends[1] + 1 : i]))
    if numbers and i > ends[1] and (name is not None or is_next or "." in cells[0]):
        signs["whole weights"] = all(map(str.isdecimal, values)) and not _WEIGHT.fullmatch(
            name or ""
        )
        signs["weights on some rows only"] = "" in values
        return "weight"
    raise _too_wide(next((line for line, cell in zip(lines, cells, strict=True) if cell), lines[0]))


def _too_wide(line: Line) -> LineError:
    return LineError(
        line.number,
        f"expected two nodes and perhaps a weight, not {quote(line.text)}; other columns need a "
        "header that names 'source' and 'target'",
    )


def _may_be_counts(cells: list[str], tails: list[str], heads: list[str]) -> bool:
    """They are whole, and not all 0 or all 1, and no edge is repeated already."""
    are_counts = {*cells} not in ({"0"}, {"1"}) and all(map(str.isdecimal, cells))
    are_counts = are_counts and not counts_up(cells)
    return are_counts and len(set(zip(tails, heads, strict=True))) == len(cells)


def _starts_out_of_order(edges: Sequence[tuple[Hashable, Hashable]]) -> bool:
    """Whether the rows are sorted by their first node, all but the first."""
    tails = [u for u, _ in edges[:100] if isinstance(u, int)]
    return len(tails) > 3 and tails[1:] == sorted(tails[1:]) and tails[0] > tails[-1]


def _repeating_blocks(lines: list[Line], edges: Sequence[tuple[Hashable, Hashable]]) -> int:
    """Of the blocks that blank lines or comments set apart, how many look like a fresh start."""
    gaps = [i for i in range(1, len(lines)) if lines[i].number > lines[i - 1].number + 1]
    blocks = [set(edges[i:j]) for i, j in itertools.pairwise([0, *gaps[:20], None])] if gaps else []
    return sum(
        len(b) > 2 and not b.isdisjoint(set().union(*blocks[:i])) for i, b in enumerate(blocks)
    )


def _doubtful_rows(edges: Sequence[tuple[Any, Any]], lines: list[Line]) -> Iterator[Doubt]:
    """A first row that may be a wrong size, and sorted rows that start again with no gap."""
    if len(edges) < 4 or not all(type(u) is type(v) is int for u, v in edges):
        return
    (n, m), rest = edges[0], Counter(end for edge in edges[1:] for end in edge)
    if n == len(rest) < m and m not in rest and 1 not in rest.values():
        cause = f"was read as an edge; if it is the size, it should be '{n} {len(edges) - 1}'"
        yield Doubt(lines[0].number, f"{quote(lines[0].text)} {cause}")
    falls = [i for i in range(1, len(edges)) if edges[i][0] < edges[i - 1][0]]
    runs = [edges[i:j] for i, j in itertools.pairwise([0, *falls, None])]
    if falls and all(
        len(run) > 2 and run[0][0] == n and {*run[:9]} & {*edges[: falls[0]][:9]} for run in runs
    ):
        cause = "one graph was read, but the edges start again here; if they are several graphs"
        yield Doubt(lines[falls[0]].number, f"{cause}, part them with blank lines")


def _explained(listing: Listing, frame: Frame, roles: dict[int, str]) -> Listing:
    """With what its columns were taken for, and the header that would say so."""
    names = [roles[i] for i in sorted(roles)]
    layout = f" from line {frame.body[0].line.number} with the columns {','.join(names)}"
    above = " and a '#' before each line above" * bool(frame.sizes or frame.signs)
    advice = f"put those names above line {frame.body[0].line.number}{above}"
    return listing._replace(layout=layout, advice=advice)


def _several_graphs(name: str | None, cells: list[str], lines: list[Line]) -> list[Doubt]:
    """Refuse a column that sorts the edges into graphs, and doubt an index that starts again."""
    if name and _GRAPH.fullmatch(name) and len(set(cells) - {""}) > 1:
        raise LineError(
            next(
                n for (n, _), cell in zip(lines, cells, strict=True) if cell not in ("", cells[0])
            ),
            f"the column {quote(name)} names several graphs; save each in a file of its own, or "
            "rename the column if they are one",
        )
    if name != "" or cells[:2] != ["0", "1"] or "0" not in cells[2:]:
        return []
    cause = (
        "one graph was read, but the index starts again here, as in tables that were joined; if "
        "they are several graphs, save each in a file of its own, and if not, name the index column"
    )
    return [Doubt(lines[cells.index("0", 2)].number, cause)]


def _dashed(block: list[Line]) -> list[Listing]:
    """Any number of edges such as ``a--b`` to a line, or one with a weight; titles come first."""
    found: list[tuple[Line, str, str, str]] = []
    for line in block:
        pairs, rest = _DASHED.findall(line.text), _DASHED.sub("", line.text).strip(' \t,;"')
        is_title = not found and "--" not in line.text.strip("- ") and re.search(r"[^\W\d]", rest)
        if (
            rest
            and not is_title
            and not (len(pairs) == 1 and is_number(rest) and ", " not in line.text)
        ):
            raise LineError(line.number, f"expected edges such as 'a--b,', not {quote(rest)}")
        found += () if is_title else ((line, *pair) for pair in pairs)
    if not found:
        return []
    lines, tails, dashes, heads = map(list, zip(*found, strict=True))
    signs = {"single dashes" if "-" in dashes else "double dashes": 1}
    listing = _listing(lines, tails, heads)
    by_line = (
        [Line(2 * number, text) for number, text in lines] if len({*lines}) < len(lines) else lines
    )
    signs["a block that repeats edges of another"] = _repeating_blocks(by_line, listing.edges)
    return [listing._replace(signs=signs, layout=" of dashes", advice="write '--' for each dash")]


def _listing(lines: list[Line], tails: list[str], heads: list[str]) -> Listing:
    names: dict[str, Hashable] = {}
    places: dict[str, Line] = {}
    for line, *ends in zip(lines, tails, heads, strict=True):
        for name in ends:
            if name not in names:
                names[name], places[name] = node(line, name), line
    check_size(lines[-1], len(names), len(lines))
    nodes = list(dict.fromkeys(names.values()))
    edges = [(names[u], names[v]) for u, v in zip(tails, heads, strict=True)]
    text = {name: places[name] for name, v in names.items() if isinstance(v, str)}
    doubts = [
        Doubt(places[name].number, f"{quote(name)} and '{v}' were read as one node")
        for name, v in names.items()
        if name.isdecimal() and name != str(v) in names
    ]
    if not text:
        return Listing(sorted(nodes), edges, doubts=doubts[:1])  # type: ignore[type-var]
    doubts += _doubtful_names(text, Counter(tails + heads), 2 * len(text) <= len(nodes))
    return Listing(nodes, edges, doubts=doubts[:1])


def _doubtful_names(text: dict[str, Line], uses: Counter[str], few: bool) -> Iterator[Doubt]:
    """Names that may be prose, a gap or a slip. If they are `few`, the nodes are mostly numbers."""
    for name, line in text.items():
        if few and _MISSING.fullmatch(name):
            raise LineError(line.number, f"{quote(name)} marks a missing value, not a node")
    strays = Counter(line for name, line in text.items() if uses[name] == 1)
    has_few_leaves = sum(count == 1 for count in uses.values()) <= 4 < sum(uses.values())
    for line, count in strays.items():
        if few or (count == 2 and has_few_leaves):
            advice = "if it is not an edge, put a '#' before it"
            yield Doubt(line.number, f"{quote(line.text)} was read as an edge; {advice}")
    seen: dict[str, str] = {}
    for name, line in text.items():
        if (twin := seen.setdefault(name.casefold(), name)) != name:
            cause = (
                f"{quote(twin)} and {quote(name)} differ only in case, and were read as two nodes"
            )
        elif is_number(name) and " " in name:
            raise LineError(line.number, f"{quote(name)} is no node; put each edge on its own line")
        elif name[0] in "#%":
            cause = f"a row that starts with the node {quote(name)} is skipped as a comment"
        else:
            continue
        yield Doubt(line.number, f"{cause}; rename the node if that is wrong")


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
    return [x._replace(signs={**x.signs, "several edge lists": 1}) for x in _parse(block)]


EDGELIST = Format(one_sheet, _parse, "an edge list")
EDGELISTS = Format(_split_several, _parse_one_of_several, "several edge lists")

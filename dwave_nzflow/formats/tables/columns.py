"""The columns of an edge list: two are the ends, and each other one needs an explanation."""

import re
from collections import Counter

from ..base import Doubt, Listing, check_size, integers
from ..text import Line, LineError, quote
from .cells import is_mark, is_number
from .ends import doubtful_rows, from_ends, repeating_blocks, starts_out_of_order
from .frame import Frame, counts_up, sized

__all__ = ["from_columns"]

#: What opens a row of neighbours, and so is neither a filler nor an index.
_KEY = re.compile(r"[\W\d]*\d\W*:|\S+ [-=]+> \S+")
#: What the name of a column says of it.
_INDEX = re.compile(r"|#|id|index|idx|no\.?|nr\.?|edge([ _]?id)?|unnamed: 0", re.IGNORECASE)
_MULTIPLICITY = re.compile(r"mult(iplicity)?", re.IGNORECASE)
_COUNT = re.compile(r"[nm#]|count|times|copies|edges|freq\w*|(num|mult|parallel).*", re.IGNORECASE)
_MEASURE = re.compile(r"weights?|cost|length|dist(ance)?|cap(acity)?", re.IGNORECASE)
_WEIGHT = re.compile(rf"{_MEASURE.pattern}|w|flow|key", re.IGNORECASE)
_GRAPH = re.compile(r"graph([ _]?(id|name|no|number|index))?", re.IGNORECASE)
_NO_EDGE = re.compile(r"0|0\.0+|false|f|no|n|nan?|inf", re.IGNORECASE)


def from_columns(
    frame: Frame, columns: list[list[str]], ends: tuple[int, int], named: list[tuple[int, int]]
) -> list[Listing]:
    """The graph with these ends, if every other column has a role."""
    lines, signs = [row.line for row in frame.body], Counter(frame.signs)
    tails, heads = (columns[end] for end in ends)
    titles = [frame.header[end] for end in ends if frame.header]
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
    is_bare = not frame.header and (is_number(tails[0]) or is_number(heads[0]))
    is_weight = columns[2:] and any(map(_MEASURE.fullmatch, titles))
    if is_weight or (signs["an index with no heading"] and signs["whole weights"] and is_bare):
        raise _too_wide(lines[0])

    listing = from_ends(lines, tails, heads)
    signs["a header that names the ends"] = bool(named)
    signs["a second choice of ends"] = bool(named) and ends != named[0]
    fixed = [column.count(column[0]) == len(lines) for column in (tails, heads)[len(lines) < 2 :]]
    signs["an end that never varies"] = 0 if named or frame.sizes else sum(fixed)
    signs["an end headed as an index"] = any(map(_INDEX.fullmatch, titles[:1]))
    weights = [columns[i] for i, role in roles.items() if role == "weight"]
    is_headed = any(map(_WEIGHT.fullmatch, frame.header))
    signs["values were passed over"] += not is_headed and any(len({*w}) > 1 for w in weights)
    signs["a declared shape"] = bool(named) and (len(columns) < 5 or len(titles[0]) > 1)
    signs["values were passed over"] += bool(named)
    signs["there are hardly any rows"] = bool(weights) and len(lines) < 3
    signs["a second weight"] = max(0, len(weights) - 1)
    signs["a first row out of order"] = not named and starts_out_of_order(listing.edges)
    signs["a block that repeats edges of another"] = repeating_blocks(lines, listing.edges)
    signs["a mark of the format"] = sum(line.text[0] + line.text[-1] == "()" for line in lines[:3])
    doubts += [] if named or frame.sizes else doubtful_rows(listing.edges, lines)
    ignored = [columns[i] for i, role in roles.items() if role in ("weight", "other")]
    if _may_be_long_matrix(listing, ignored):
        cause = "every pair of nodes has a row, and those that say 0 or False were read as edges"
        doubts.append(Doubt(lines[0].number, cause, True))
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
            signs["values were passed over"] = len(values) < len(cells)
            return "index"
        nodes = {*columns[ends[0]], *columns[ends[1]]}
        labels = not numbers and nodes.isdisjoint(value.rstrip(": ") for value in values)
        is_alike = is_number(columns[ends[0]][0]) == is_number(columns[ends[1]][0])
        if len(values) == len(cells) > 1 and (labels or (counts_up(cells) and is_alike)):
            signs["an index with no heading"] = not cells[0].endswith(":")
            free = [nodes.isdisjoint(re.findall(r"\w+", cell)) for cell in cells[:99] if labels]
            signs["the labels of the rows hold names of nodes"] = 4 * sum(free) < len(free)
            digits = [re.sub(r"\D", "", cell) for cell in cells[:99]]  # as in e1, e2, e3
            signs["values were passed over"] = not counts_up(digits)
            return "index"
    is_next = not any(map(any, columns[ends[1] + 1 : i]))
    if numbers and i > ends[1] and (name is not None or is_next or "." in cells[0]):
        is_headed = _WEIGHT.fullmatch(name or "")
        signs["whole weights"] = all(map(str.isdecimal, values)) and not is_headed
        signs["weights on some rows only"] = "" in values
        return "weight"
    raise _too_wide(next((line for line, cell in zip(lines, cells, strict=True) if cell), lines[0]))


def _too_wide(line: Line) -> LineError:
    return line.error(
        f"expected two nodes and perhaps a weight, not {quote(line.text)}; other columns need a "
        "header that names 'source' and 'target'"
    )


def _may_be_counts(cells: list[str], tails: list[str], heads: list[str]) -> bool:
    """They are whole, and not all 0 or all 1, and no edge is repeated already."""
    are_counts = (values := {*cells}) not in ({"0"}, {"1"}) and all(map(str.isdecimal, values))
    are_counts = are_counts and not counts_up(cells)
    return are_counts and len(set(zip(tails, heads, strict=True))) == len(cells)


def _may_be_long_matrix(listing: Listing, ignored: list[list[str]]) -> bool:
    """Each pair of nodes has one row, and a column that is no index says that some are no edge."""
    n, m = len(listing.nodes), len(listing.edges)
    is_full = 2 * m >= n * (n - 1) and len(set(listing.edges)) == m
    columns = ({*cells} for cells in ignored if is_full)
    return any(1 < len(values) < m and any(map(_NO_EDGE.fullmatch, values)) for values in columns)


def _several_graphs(name: str | None, cells: list[str], lines: list[Line]) -> list[Doubt]:
    """Refuse a column that sorts the edges into graphs, and doubt an index that starts again."""
    if name and _GRAPH.fullmatch(name) and len(set(cells) - {""}) > 1:
        second = next(i for i, cell in enumerate(cells) if cell not in ("", cells[0]))
        raise lines[second].error(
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


def _explained(listing: Listing, frame: Frame, roles: dict[int, str]) -> Listing:
    """With what its columns were taken for, and the header that would say so."""
    names = [roles[i] for i in sorted(roles)]
    layout = f" from line {frame.body[0].line.number} with the columns {','.join(names)}"
    above = " and a '#' before each line above" * bool(frame.sizes or frame.signs)
    advice = f"put those names above line {frame.body[0].line.number}{above}"
    return listing._replace(layout=layout, advice=advice)

"""Choose among the formats that are nothing but rows of numbers or names.

No mark tells these apart, so each is tried on the whole file. Where two fit, the file is
refused, unless an edge list or a matrix of bits is much the likelier. That is read with a warning.
"""

import itertools
import re
from typing import NamedTuple

from .base import Doubt, Listing, quote, sections, words
from .columns import has_leaf
from .edge_list import DASHED
from .headers import PREAMBLE, names_the_ends
from .matrix import resembles_matrix
from .registry import text_format
from .text import Line, LineError

__all__ = ["Guess", "choose"]

#: So many lines are enough to rule a reading out, which spares a long edge list the trials.
_GLANCE = 2000
_PATHS = [["0", "1"], ["1", "2"]], [["1", "2"], ["2", "3"]]
_SEVERAL = (
    "if they are several graphs, keep a blank line between them and give --format edgelists, "
    "and if they are one, give --format edgelist"
)


class Guess(NamedTuple):
    format: str
    doubts: tuple[Doubt, ...] = ()


class _Rival(NamedTuple):
    """A reading other than one edge list, which accounts for the whole file."""

    format: str
    convincing: bool  #: whether it is likelier than an edge list that fits too
    certain: bool = False  #: whether the edge list is then not worth a warning


def choose(block: list[Line]) -> Guess:
    """The format of a whole file. If none fits, the likeliest, whose parser will say why not."""
    if any(map(names_the_ends, block[:PREAMBLE])) and _widths(block[-1:]) != {1}:
        matrix = _as_matrices(block)  # its labels may be such as v1, v2 and v3
        return Guess("matrix") if matrix and matrix.certain else _one_or_several(block)
    tries = _as_neighbours, _as_matrices, _as_counted_lists, _as_networkx
    rivals = [rival for attempt in tries if (rival := attempt(block))]
    if not rivals:
        return Guess("matrix") if resembles_matrix(block) else _one_or_several(block)
    order = [rival.format for rival in rivals if rival.convincing]
    if _fit("edgelist", block) and not any(rival.certain for rival in rivals):
        order.append("edgelist")
    taken, *others = order + [rival.format for rival in rivals if not rival.convincing]
    if not others:
        return Guess(taken)
    first, second = (text_format(name).described for name in (taken, others[0]))
    advice = f"give --format {taken} or --format {others[0]}"
    if taken != "edgelist" and not any(rival.certain for rival in rivals):
        raise LineError(block[0].number, f"this could be {first} or {second}; {advice}")
    cause = f"the file was read as {first}, but could be {second}; {advice}"
    return Guess(taken, (Doubt(block[0].number, cause),))


def _fit(format: str, block: list[Line]) -> list[Listing]:
    """The graphs of the whole file in that format, or none if it does not fit."""
    form = text_format(format)
    try:
        return [form.parse(part) for part in form.split(iter(block))]
    except LineError:
        return []


def _has_loop(listing: Listing) -> bool:
    return any(u == v for u, v in listing.edges)


def _widths(block: list[Line]) -> set[int]:
    return {len(words(text)) for _, text in block}


def _as_neighbours(block: list[Line]) -> _Rival | None:
    if len(block) > _GLANCE and _widths(block[:_GLANCE]) == {2}:
        return None
    for listing in _fit("neighbours", block):
        widest, loops = max(_widths(block)), _has_loop(listing)
        if [words(text)[:1] for _, text in block] == [[str(v)] for v in listing.nodes]:
            return None  # each row starts with its own vertex, which is no loop
        if widest > 2 and (len(block) > 3 or not loops):
            return _Rival("neighbours", len(block) > 3 and not loops)
        if widest == 2 and len(block) > 3 and not loops:
            return _Rival("neighbours", False)
    return None


def _as_matrices(block: list[Line]) -> _Rival | None:
    """Only matrices of up to three columns get this far."""
    if not (graphs := _fit("matrix", block)):
        return None
    loops, orders = any(map(_has_loop, graphs)), {len(graph.nodes) for graph in graphs}
    if orders == {1} and (loops or len(graphs) > 1):  # any column of numbers would fit
        return None
    if orders != {2} or block[0].text[0] in ",;\t":  # pandas leaves the corner empty
        edges = graphs[0].edges
        is_bits = len(set(edges)) == len(edges) and not graphs[0].doubts
        return _Rival("matrix", is_bits or not loops, certain=is_bits)
    if len(block) == 2 and not loops:
        raise LineError(
            block[0].number,
            "this could be a matrix or an edge list; give --format matrix or --format edgelist",
        )
    # Two edges in a row make a symmetric matrix whenever one starts where the other ends.
    is_path = [words(text) for _, text in block[-2:]] in _PATHS
    opens_with_pair = len(block) > 2 and re.match(r"[1-9]\d*\W+\d", block[0].text)
    is_list = orders == {2} and (len(graphs) > 1 or opens_with_pair)
    has_sizes = any(text.isdecimal() for _, text in block)
    return None if is_path or (is_list and not has_sizes) else _Rival("matrix", False)


def _as_counted_lists(block: list[Line]) -> _Rival | None:
    """Several edge lists, each under its numbers of vertices and edges."""
    graphs = _fit("showg", block)
    several = len(graphs) > 1 and all(len(graph.edges) > 2 for graph in graphs)
    return _Rival("showg", True) if several and _widths(block) == {2} else None


def _as_networkx(block: list[Line]) -> _Rival | None:
    """NetworkX gives every node a row. With two columns it is an edge list, or a damaged one."""
    if len({tuple(words(text)[:1]) for _, text in block[:_GLANCE]}) < len(block[:_GLANCE]):
        return None
    for listing in _fit("nx_adjlist", block):
        widths, loops = _widths(block), _has_loop(listing)
        if len(listing.nodes) > len(block) or max(widths) <= 2:
            return None
        if len(widths) > 1:
            return _Rival("nx_adjlist", not loops)
        # Rows of one width are more often a table under an index, unless each edge is in two.
        if not loops and (listing.is_mirrored() or _fit("edgelist", block)):
            return _Rival("nx_adjlist", False)
    return None


def _one_or_several(block: list[Line]) -> Guess:
    """An edge list may be several, set apart by blank lines, by headings or not at all."""
    apart = list(text_format("edgelists").split(iter(block)))
    if 1 < len(apart) < len(block) and not _fit("edgelist", block):
        # What the one list was refused for, such as a title, must not pass as a graph of one edge.
        listings = _fit("edgelists", block)
        if listings and not any(
            len(x.edges) == len(part) == 1 for x, part in zip(listings, apart, strict=True)
        ):
            return Guess("edgelists")
    by_line = [[line] for line in block] if block[-1].text.count("--") > 1 else []
    for parts, marked in (apart, True), (by_line, True), (_restarts(block[:_GLANCE]), False):
        graphs = [edges for part in parts if (edges := _pairs(part))] if len(parts) > 1 else []
        # A blank line after every row sets nothing apart.
        if len(graphs) < 2 or 2 * sum(len(edges) > 1 for edges in graphs) < len(graphs):
            continue
        line = parts[1][0]
        cause = f"the edges from {quote(line.text)} on may start another graph; {_SEVERAL}"
        if _are_whole_graphs(graphs) and marked:
            raise LineError(line.number, cause)
        if _are_whole_graphs(graphs) or (marked and _may_be_graphs(graphs)):
            return Guess("edgelist", (Doubt(line.number, f"one graph was read, but {cause}"),))
    return Guess("edgelist")


def _pairs(part: list[Line]) -> list[tuple[str, ...]]:
    rows = (DASHED.findall(text) or [tuple(words(text)[:2])] for _, text in part)
    pairs = [pair for row in rows for pair in row if len(pair) == 2]
    return [pair for pair in pairs if pair[0].isdecimal() or not pairs[-1][0].isdecimal()]


def _restarts(block: list[Line]) -> list[list[Line]]:
    """Cut where the first node comes round again as the start of a row."""
    first, previous = words(block[0].text)[:1], None

    def starts(line: Line) -> bool:
        nonlocal previous
        was, previous = previous, words(line.text)[:1] == first
        return previous and not was

    return list(sections(block, starts))


def _are_whole_graphs(graphs: list[list[tuple[str, ...]]]) -> bool:
    """Each is simple and has a cycle and the least node, and their union repeats an edge."""
    if not _share_a_node(graphs):
        return False
    simple = all(
        len({frozenset(e) for e in edges if e[0] != e[1]}) == len(edges) for edges in graphs
    )
    cyclic = all(len(set(itertools.chain(*edges))) <= len(edges) > 2 for edges in graphs)
    return simple and cyclic and len(set(itertools.chain(*graphs))) < sum(map(len, graphs))


def _may_be_graphs(graphs: list[list[tuple[str, ...]]]) -> bool:
    """No part has a loose end, or the parts do not run on in order and have something in common."""
    if not any(map(has_leaf, graphs)):
        return True
    tails = [tail for edges in graphs for tail, _ in edges]
    runs_on = len(list(itertools.groupby(tails))) == len(set(tails))
    repeats = len(set(itertools.chain(*graphs))) < sum(len(set(edges)) for edges in graphs)
    return repeats or (not runs_on and _share_a_node(graphs))


def _share_a_node(graphs: list[list[tuple[str, ...]]]) -> bool:
    """Whether the numbering starts afresh in each: all have the least node."""
    return len({min((len(v), v) for edge in edges for v in edge) for edges in graphs}) == 1

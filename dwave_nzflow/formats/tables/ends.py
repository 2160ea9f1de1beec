"""From the names at the ends of the edges to a graph, with what is doubtful about them."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from ..base import Doubt, Listing, check_size
from ..text import Line, quote
from .cells import is_number, node, plain_node

__all__ = ["doubtful_rows", "from_ends", "repeating_blocks", "starts_out_of_order"]

_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17})\0)*+")
_MISSING = re.compile(r"#.*[!?]|#?n/?a|nan|-?inf|<na>|none|null", re.IGNORECASE)


def from_ends(lines: list[Line], tails: list[str], heads: list[str]) -> Listing:
    ends = [*itertools.chain.from_iterable(zip(tails, heads, strict=True))]
    if _NUMBERS.fullmatch("\0".join([*ends, ""])):
        numbers = [*map(int, ends)]
        check_size(lines[-1], len(ordered := sorted({*numbers})), len(lines))
        return Listing(ordered, [*zip(numbers[::2], numbers[1::2], strict=True)])
    check_size(lines[-1], len(uses := Counter(ends)), len(lines))

    @functools.cache
    def places() -> dict[str, Line]:
        """The first line of each name. Only an odd name needs one."""
        return {ends[i]: lines[i // 2] for i in reversed(range(len(ends)))}

    names = {n: v if (v := plain_node(n)) is not None else node(places()[n], n) for n in uses}
    named = ends if [*names] == [*names.values()] else [*map(names.get, ends)]
    nodes, edges = [*dict.fromkeys(names.values())], [*zip(named[::2], named[1::2], strict=True)]
    doubts = [
        Doubt(places()[name].number, f"{quote(name)} and '{v}' were read as one node")
        for name, v in (names.items() if len(nodes) < len(names) else ())
        if name.isdecimal() and name != str(v) in names
    ]
    if not (text := [name for name, v in names.items() if isinstance(v, str)]):
        return Listing(sorted(nodes), edges, doubts=doubts[:1])  # type: ignore[type-var]
    doubts += _doubtful_names(text, places, uses, 2 * len(text) <= len(nodes))
    return Listing(nodes, edges, doubts=doubts[:1])


def _doubtful_names(
    text: list[str], places: Callable[[], dict[str, Line]], uses: Counter[str], few: bool
) -> Iterator[Doubt]:
    """Names that may be prose, a gap or a slip. If they are `few`, the nodes are mostly numbers."""
    if all(name.lower() in ("true", "false") for name in uses):
        raise places()[text[0]].error("True and False are no nodes; write 1 and 0")
    for name in filter(_MISSING.fullmatch, text if few else ()):
        raise places()[name].error(f"{quote(name)} marks a missing value, not a node")
    has_few_leaves = [*uses.values()].count(1) <= 4 < uses.total()
    suspects = text if few or has_few_leaves else ()
    strays = Counter(places()[name] for name in suspects if uses[name] == 1)
    for line in (line for line, count in strays.items() if few or count == 2):
        advice = "if it is not an edge, put a '#' before it"
        yield Doubt(line.number, f"{quote(line.text)} was read as an edge; {advice}")
    seen: dict[str, str] = {}
    for name in text:
        if (twin := seen.setdefault(name.casefold(), name)) != name:
            cause = f"{quote(twin)} and {quote(name)} differ only in case, but are two nodes"
        elif " " in name and is_number(name):
            raise places()[name].error(f"{quote(name)} is no node; put each edge on its own line")
        elif name[0] in "#%":
            cause = f"a row that starts with the node {quote(name)} is skipped as a comment"
        else:
            continue
        yield Doubt(places()[name].number, f"{cause}; rename the node if that is wrong")


def doubtful_rows(edges: Sequence[tuple[Any, Any]], lines: list[Line]) -> Iterator[Doubt]:
    """A table of nodes or a wrong size on top, and sorted rows that start again with no gap."""
    gap = next(_gaps(lines), 0)
    listed = {u for u, _ in edges[:gap]}
    if len(listed) == gap > 2 and listed == {*itertools.chain.from_iterable(edges[gap:])}:
        cause = "the rows above were read as edges; if they list the nodes, delete them"
        yield Doubt(lines[gap].number, cause, True)
    if len(edges) < 4 or not all(type(u) is type(v) is int for u, v in edges):
        return
    (n, m), ends = edges[0], [*itertools.chain.from_iterable(edges[1:])]
    if m not in ends and n == len(rest := Counter(ends)) < m and 1 not in rest.values():
        cause = f"was read as an edge; if it is the size, it should be '{n} {len(edges) - 1}'"
        yield Doubt(lines[0].number, f"{quote(lines[0].text)} {cause}")
    falls = [i for i in range(1, len(edges)) if edges[i][0] < edges[i - 1][0]]
    runs = (edges[i:j] for i, j in itertools.pairwise([0, *falls, None]))
    if falls and all(
        len(run) > 2 and run[0][0] == n and {*run[:9]} & {*edges[: falls[0]][:9]} for run in runs
    ):
        cause = "one graph was read, but the edges start again here; if they are several graphs"
        yield Doubt(lines[falls[0]].number, f"{cause}, part them with blank lines")


def starts_out_of_order(edges: Sequence[tuple[Hashable, Hashable]]) -> bool:
    """Whether the rows are sorted by their first node, all but the first."""
    tails = [u for u, _ in edges[:100] if isinstance(u, int)]
    return len(tails) > 3 and tails[1:] == sorted(tails[1:]) and tails[0] > tails[-1]


def repeating_blocks(lines: list[Line], edges: Sequence[tuple[Hashable, Hashable]]) -> int:
    """Of the blocks that blank lines or comments set apart, how many look like a fresh start."""
    gaps = [*itertools.islice(_gaps(lines), 20)]
    blocks = [set(edges[i:j]) for i, j in itertools.pairwise([0, *gaps, None])] if gaps else []
    return sum(
        len(b) > 2 and not b.isdisjoint(set().union(*blocks[:i])) for i, b in enumerate(blocks)
    )


def _gaps(lines: list[Line]) -> Iterator[int]:
    return (i for i in range(1, len(lines)) if lines[i].number > lines[i - 1].number + 1)

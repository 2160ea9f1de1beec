"""Whether a guess is a believable graph, whatever else the file could have been.

Almost any text can be read as some graph. But a misread one shows it: separators stay in its
names, and what were keys or rows become vertices that nothing else meets.
"""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Hashable, Sequence

from .base import Listing, whole_number
from .signs import EVEN_ROWS, SIGNS
from .text import quote

__all__ = ["TUPLE", "is_checked", "objections", "shape"]

#: From these totals on, a guess gets a warning, or is refused.
_WARN, _REFUSE = 4, 8
#: Names are judged on so many edges.
_SAMPLE = 1000
_FIELD = re.compile(
    r"(source|target|weight|row|col(umn)?|node|graph)s?|from|ind(ex|ices|ptr)|data|value"
)
_LISTED = re.compile(r"\s(<?[-=]+>|--|=|\|)\s|^\W*\d+([ ,;|]+\d+){2}")
TUPLE = re.compile(r"\([^()]*\)")
_PUNCTUATION = re.compile(r"[^\w\s'.-]|^['.-]|^[\W\d]*[.-][\W\d]*$")


def is_checked(graph: Listing) -> bool:
    """Whether the reading has passed a check that a misreading would have failed."""
    return any(0 < SIGNS[sign].enough <= times for sign, times in graph.signs.items())


def objections(graph: Listing) -> tuple[list[str], bool]:
    """The reasons to doubt a reading, if they are enough; and whether they make it absurd."""
    if is_checked(graph):
        return [], False
    edges = graph.edges[:_SAMPLE]
    names = dict.fromkeys(itertools.chain(*edges) if edges else graph.nodes)
    tails, heads = ({edge[end] for edge in edges} for end in (0, 1))
    are_apart = len(edges) > 0 and tails.isdisjoint(heads)
    found, holds_structure = _odd_names(names)
    noted = {sign: SIGNS[sign].doubt for sign, n in graph.signs.items() if n and SIGNS[sign].doubt}
    if are_apart and {*map(shape, tails)}.isdisjoint(map(shape, heads)):
        found["the two ends have different kinds of name"] = 2
        holds_structure |= EVEN_ROWS in noted or tuple in map(type, heads)
    found |= noted | ({} if edges else {"there are no edges": _WARN})
    if not found:  # a tree, a multigraph or a bipartite graph is believable by itself
        return [], False
    links = {frozenset(edge) for edge in edges if edge[0] != edge[1]}
    has_repeats = len(links) < len(edges) and bool(noted or are_apart)
    degrees = [*Counter(itertools.chain.from_iterable(graph.edges)).values()]
    is_leafy = 2 * degrees.count(1) >= len(degrees) > 0
    found["no key or first end is ever a neighbour"] = 2 * (are_apart and len(edges) > 1)
    found["there are loops or repeated edges"] = 2 * has_repeats
    found["most vertices are leaves"] = 2 * is_leafy
    total = sum(found.values())
    has_fields = len(tails) > 1 and any(_FIELD.fullmatch(str(name)) for name in names)
    is_wrecked = holds_structure and (is_leafy or has_repeats)
    is_absurd = total >= _REFUSE and (is_wrecked or (has_fields and are_apart and bool(noted)))
    return [reason for reason in found if found[reason] and total >= _WARN], is_absurd


def _odd_names(names: Collection[Hashable]) -> tuple[dict[str, int], bool]:
    """Their points, and whether they seem to hold what was the file's structure."""
    texts = [str(name)[:100] for name in names if type(name) is not int or name < 0]
    if len(texts) == len(names) and all(map(TUPLE.fullmatch, texts)):
        return {}, False
    fields = [text for text in texts if _FIELD.fullmatch(text)]
    compounds = [name for name in names if _is_compound(name, names)]
    marked = [text for text in texts if _PUNCTUATION.search(text)]
    kinds: list[tuple[Sequence[Hashable], str, int]] = [
        (marked, "holds punctuation", 2 if 2 * len(texts) > len(names) else 4),
        ([text for text in texts if " " in text and not marked], "holds spaces", 1),
        (fields, "is the name of a field", 3),
        (compounds, "is made of other names", 4),
    ]
    found = {f"{quote(odd[0])} {reason}": points for odd, reason, points in kinds if odd}
    return found, bool(compounds or fields[1:] or any(map(_LISTED.search, texts)))


def _is_compound(name: Hashable, names: Collection[Hashable]) -> bool:
    words = name if isinstance(name, tuple) else re.findall(r"[\w']+", str(name))
    parts = [whole_number(str(word)) if str(word).isdecimal() else word for word in words]
    return type(name) is not int and parts not in ([], [name]) and all(p in names for p in parts)


def shape(name: Hashable) -> str:
    """Such as "a" for one letter, "aa" for more, and "a0" for a letter and a number."""
    return re.sub("aa+", "aa", re.sub(r"\d+", "0", re.sub(r"[^\W\d]", "a", str(name))))

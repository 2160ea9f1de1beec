"""Whether a guess is a believable graph, whatever else the file could have been.

Almost any text can be read as some graph. But a misread one shows it: separators stay in its
names, and what were keys or rows become vertices that nothing else meets.
"""

import itertools
import math
import re
from collections import Counter
from collections.abc import Collection, Hashable

from .base import Listing, whole_number
from .text import quote

__all__ = ["REFUSE", "WARN", "is_checked", "objections", "shape"]

#: From these totals on, a guess gets a warning, or is refused.
WARN, REFUSE = 4, 8
#: Names are judged on so many edges.
_SAMPLE = 1000
#: The checks that a misreading would not pass so many times.
_CHECKS = {
    "a declared shape": 1,
    "labels that agree": 1,
    "a size that is right": 2,
    "an edge listed at both ends": 3,
}
#: What only a parser can tell, as signs of its reading, and their points.
_NOTED = {
    "values were passed over": 2,
    "there are hardly any rows": 2,
    "the tuples stand in no list, and could be nodes": 4,
    "many lines were passed over as titles": 4,
    "the labels of the rows hold names of nodes": 4,
    "the rows could be edges, or those of a matrix": 4,
}
_FIELD = re.compile(r"(source|target|weight|column|node|graph)s?|from|index|indices|data|value")
_TUPLE = re.compile(r"\([^()]*\)")
_PUNCTUATION = re.compile(r"[^\w\s'.-]|^['.-]|^[^a-zA-Z]*[.-][^a-zA-Z]*$")


def is_checked(graph: Listing) -> bool:
    """Whether the reading has passed a check that a misreading would have failed."""
    return any(graph.signs.get(sign, 0) >= times for sign, times in _CHECKS.items())


def objections(graph: Listing) -> tuple[int, list[str]]:
    """The points against a reading, and their reasons. Plain names are never enough to refuse."""
    if is_checked(graph):
        return 0, []
    edges = graph.edges[:_SAMPLE]
    names = dict.fromkeys(itertools.chain(*edges) if edges else graph.nodes)
    found = _odd_names(names)
    tails, heads = ({edge[end] for edge in edges} for end in (0, 1))
    are_apart = len(edges) > 0 and tails.isdisjoint(heads)
    if are_apart and {*map(shape, tails)}.isdisjoint(map(shape, heads)):
        found["the two ends have different kinds of name"] = 2
    most = math.inf if found else WARN
    noted = {sign: points for sign, points in _NOTED.items() if graph.signs.get(sign)}
    found |= noted | ({} if edges else {"there are no edges": 4})
    if found:  # a tree, a multigraph or a bipartite graph is believable by itself
        links = {frozenset(edge) for edge in edges if edge[0] != edge[1]}
        repeats = (len(links) < len(edges)) + (2 * len(links) <= len(edges) and len(names) > 3)
        degrees = [*Counter(itertools.chain.from_iterable(graph.edges)).values()]
        found |= {
            "no key or first end is ever a neighbour": 2 * (are_apart and len(edges) > 1),
            "there are loops or repeated edges": 2 * repeats * bool(noted or are_apart),
            "most vertices are leaves": 2 * (2 * degrees.count(1) >= len(degrees) > 0),
        }
    return int(min(sum(found.values()), most)), [reason for reason in found if found[reason]]


def _odd_names(names: Collection[Hashable]) -> dict[str, int]:
    texts = [str(name) for name in names if type(name) is not int or name < 0]
    if len(texts) == len(names) and all(map(_TUPLE.fullmatch, texts)):
        return {}
    tests = [
        ("{} holds punctuation", 2, filter(_PUNCTUATION.search, texts)),
        ("{} holds spaces", 1, filter(re.compile(r"[\w ]* [\w ]*").fullmatch, texts)),
        ("{} is the name of a field", 3, filter(_FIELD.fullmatch, texts)),
        ("{} is made of other names", 4, (name for name in names if _is_compound(name, names))),
    ]
    return {
        reason.format(quote(name)): points
        for reason, points, odd in tests
        for name in itertools.islice(odd, 1)
    }


def _is_compound(name: Hashable, names: Collection[Hashable]) -> bool:
    words = name if isinstance(name, tuple) else re.findall(r"[\w']+", str(name))
    parts = [whole_number(str(word)) if str(word).isdecimal() else word for word in words]
    return type(name) is not int and parts not in ([], [name]) and all(p in names for p in parts)


def shape(name: Hashable) -> str:
    """Such as "a" for one letter, "aa" for more, and "a0" for a letter and a number."""
    return re.sub("aa+", "aa", re.sub(r"\d+", "0", re.sub(r"[^\W\d]", "a", str(name))))

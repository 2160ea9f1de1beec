"""Tell a file's format from its content, reading no further ahead than that needs."""

import copy
import itertools
import re
from collections.abc import Iterator

from .adjacency import is_adjacency_list, is_named_list
from .ba import is_ba
from .base import content, words
from .binary import CODES
from .dimacs import is_dimacs
from .dot import is_dot
from .edge_list import EDGE_LIST
from .foreign import binary_cause, refuse_foreign
from .gml import is_gml
from .graph6 import is_graph6
from .graphml import is_graphml
from .headers import names_the_ends
from .matrix import MATRIX
from .printouts import is_genreg, is_multig, is_showg
from .rivals import Guess, choose
from .stream import StreamError
from .text import Line, LineError, Run, lines_of

__all__ = ["guess_code", "guess_text"]

#: The first lines of a file show the marks of its format. These are enough of them.
_SAMPLE = 20
#: Past so many lines, comments are left out of the sample.
_COMMENTS = 1000
#: Random bytes are unlikely to list this many edges correctly.
_TELLING_EDGES = 6


def guess_code(head: bytes, chunks: Iterator[bytes]) -> str:
    """The binary code whose first records are valid. `chunks` is `rewindable`, and is kept."""
    for name, code in CODES.items():
        edges = 0
        try:
            for block in itertools.islice(code.split(copy.copy(chunks)), _SAMPLE):
                if (edges := edges + len(code.parse(block).edges)) >= _TELLING_EDGES:
                    break
        except LineError:
            continue
        return name
    raise StreamError(binary_cause(head))


def guess_text(runs: Iterator[Run]) -> Guess:
    """The format of a text file. `runs` is `rewindable`, and is kept."""

    def lines() -> Iterator[Line]:
        return lines_of(copy.copy(runs))

    sample = _sample(lines())
    marked = {
        "graphml": is_graphml,
        "dot": is_dot,
        "gml": is_gml,
        "showg": is_showg,
        "multig": is_multig,
    }
    if name := next((name for name, fits in marked.items() if fits(sample)), None):
        return Guess(name)
    refuse_foreign(sample)
    marked = {
        "nx_adjlist": lambda sample: _is_from_networkx(sample) or is_named_list(sample),
        "graph6": is_graph6,
        "dimacs": is_dimacs,
        "genreg": is_genreg,
        "matrix": lambda sample: _opens_with_matrices(lines()),
        "ba": is_ba,
        "adjlist": is_adjacency_list,
    }
    if name := next((name for name, fits in marked.items() if fits(sample)), None):
        return Guess(name)
    return choose(next(EDGE_LIST.split(lines())))


def _sample(lines: Iterator[Line]) -> list[Line]:
    """Some lines that are no format's comments, or a megabyte of them, and those in between."""
    sample: list[Line] = []
    telling = size = 0
    for line in lines:
        if len(sample) < _COMMENTS or not line.is_comment:
            sample.append(line)
        telling += not (line.is_comment or line.text.split(maxsplit=1)[0] in ("c", "{"))
        size += len(line.text)
        if telling == _SAMPLE or (size > 10**6 and telling > 2) or len(sample) == 10**5:
            break
    return sample


def _is_from_networkx(sample: list[Line]) -> bool:
    """`write_adjlist` puts the time in a comment. With two columns, this is an edge list too."""
    dated = any(re.match(r"# GMT \w{3} \w{3} ", text) for _, text in sample[:3])
    return dated and any(len(words(text)) != 2 for _, text in content(sample))


def _opens_with_matrices(lines: Iterator[Line]) -> bool:
    """Whether valid matrices come first, up to one that is too wide to be an edge list."""
    try:
        for block in itertools.islice(MATRIX.split(lines), _SAMPLE):
            listing = MATRIX.parse(block)
            order, width = len(listing.nodes), len(words(block[-1].text))
            is_plain = order > 3 and all(u != v for u, v in listing.edges)
            if not is_plain and any(map(names_the_ends, block[:-order])):
                return False
            if order > 1 and width not in (2, 3):
                return True
    except LineError:
        pass
    return False

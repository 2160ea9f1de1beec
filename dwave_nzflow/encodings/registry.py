"""The models by name: an encoding, which may follow a rewriting of the graph and a plus sign."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..arguments import Ratio, check_circular_k
from ..graphs.indexed import IndexedGraph
from .base import Encoding
from .domain_wall import DomainWall
from .gaussian import Gaussian
from .klein import Klein
from .modular import Modular
from .rewriting import RewrittenGraph, in_series, split_to_cubic, with_trees
from .signed import Signed
from .staircase import Staircase
from .support import Support, support_encoding
from .tree import TREE, TREES

__all__ = [
    "PIECES",
    "PINNED",
    "SERIES",
    "SPLIT",
    "TUTTE",
    "ModelName",
    "Recipe",
    "compact_encoding",
    "encoding_names",
    "recipe_for",
]

#: The k that serves every bridgeless graph, if Tutte's conjecture is true.
TUTTE = 5
#: Two rewritings: merging edges in series, and splitting edges off until the graph is cubic.
SERIES, SPLIT = "series", "split"
#: Two ways to hold a graph's pieces: once for each shape, or with pinned copies beside that.
PIECES, PINNED = "pieces", "pinned"
_NAME = re.compile(r"(?:([1-9]\d?)-flow\+)?(?:(series|split|tree)\+)?(?:(pieces|pinned)\+)?(\w+)")

_ENCODINGS: dict[str, type[Encoding]] = {
    encoding.name: encoding
    for encoding in (Modular, Signed, DomainWall, Staircase, Klein, Gaussian)
}


class ModelName(NamedTuple):
    """The name of a model. Its written parts are joined by plus signs, in the order of their use.

    Examples are "klein", "series+klein", "split+pieces+signed" and "4-flow+pieces+tree".
    """

    encoding: str
    #: "series", "split" or "tree", if the graph is rewritten.
    rewriting: str = ""
    #: "pieces" or "pinned", if the graph is then cut into pieces.
    cutting: str = ""
    #: The smaller k whose flows are sampled, if there is one.
    smaller_k: int | None = None

    @classmethod
    def parse(cls, name: object) -> "ModelName":
        """Take a written name apart. `check_name` says whether the parts serve some k."""
        if not (parts := _NAME.fullmatch(name) if isinstance(name, str) else None):
            raise _unknown(name)
        smaller_k, rewriting, cutting, encoding = parts.groups("")
        if cutting and rewriting not in ("", SPLIT):
            raise _unknown(name)
        return cls(encoding, rewriting, cutting, int(smaller_k) if smaller_k else None)

    def __str__(self) -> str:
        smaller = f"{self.smaller_k}-flow" if self.smaller_k else ""
        return "+".join(filter(None, [smaller, self.rewriting, self.cutting, self.encoding]))

    @property
    def keeps_all_flows(self) -> bool:
        """Whether every flow is a ground state of the model."""
        return not (self.rewriting == SPLIT or self.cutting or self.smaller_k)

    def sampled_k(self, k: Ratio) -> Ratio:
        """Return the k whose flows are the ground states, when the model serves this k."""
        return TUTTE if self.rewriting == SPLIT else self.smaller_k or k


class Recipe(NamedTuple):
    """What a name stands for. Under "split", the scheme's k is 5 whatever the caller's."""

    rewrite: Callable[[IndexedGraph], RewrittenGraph]
    scheme: Encoding

    def rewritten(self, graph: IndexedGraph) -> RewrittenGraph:
        """The graph that the scheme's gadgets are tiled over."""
        rewritten = self.rewrite(graph)
        return rewritten.then(self.scheme.rewritten(rewritten.graph))


def encoding_names(k: Ratio) -> list[str]:
    """List the encodings that serve `k`. The zero-energy states of each are exactly the flows.

    Parameters
    ----------
    k : int or Fraction
        At least 2.

    Returns
    -------
    list of str
        Names for `flow_model`. It also takes ``"auto"``, ``"faces"`` for a planar graph,
        ``"support"`` for flows with zeros, and names such as ``"series+signed"``.

    Examples
    --------
    >>> encoding_names(4)
    ['modular', 'signed', 'domain_wall', 'staircase', 'klein', 'tree']
    >>> from fractions import Fraction
    >>> encoding_names(Fraction(9, 2))
    ['signed', 'domain_wall', 'staircase']
    """
    k = check_circular_k(k)
    names = [name for name, encoding in _ENCODINGS.items() if encoding.serves(k)]
    return [*names, TREE] if k in TREES else names


def compact_encoding(k: Ratio) -> str:
    """The name of the encoding with the fewest couplers on a cubic graph."""
    return (Klein if k == 4 else Gaussian if k == 5 else DomainWall).name


def recipe_for(name: ModelName, k: Ratio) -> Recipe:
    """Return what a name stands for. A ValueError says why it is not a model that serves k."""
    encoding, rewriting = name.encoding, name.rewriting
    is_plain = encoding in (*_ENCODINGS, Support.name)
    if is_plain and rewriting in ("", SERIES):
        return Recipe(in_series if rewriting else RewrittenGraph.of, _scheme(encoding, k))
    if name == ModelName(TREE):
        if k not in TREES:
            raise _unserved(TREE, "k = 3, 4 or 5", k)
        tree = TREES[int(k)]
        return Recipe(partial(with_trees, largest=tree.largest, strands=tree.strands), tree(k))
    if name == ModelName(Support.name, TREE):
        return Recipe(with_trees, _scheme(Support.name, k))
    if rewriting == SPLIT and encoding in _ENCODINGS and _ENCODINGS[encoding].serves(TUTTE):
        if k < TUTTE:
            raise _unserved(str(name), f"k ≥ {TUTTE}", k)
        return Recipe(split_to_cubic, _scheme(encoding, TUTTE))
    raise _unknown(str(name))


def _unknown(name: object) -> ValueError:
    return ValueError(
        f"encoding must be one of auto, {', '.join(_ENCODINGS)}, tree, faces and support, "
        f"or a name such as series+klein, tree+support, split+gaussian or 4-flow+pieces+klein, "
        f"with its parts in that order; not {name!r}"
    )


def _scheme(name: str, k: Ratio) -> Encoding:
    encoding = _ENCODINGS.get(name, support_encoding(k))
    if not encoding.serves(k):
        raise _unserved(name, f"k = {encoding.only_k}" if encoding.only_k else "an integer k", k)
    return encoding(k)


def _unserved(name: str, needed: str, k: Ratio) -> ValueError:
    return ValueError(
        f"encoding {name!r} needs {needed}, not k = {k}; "
        f"use one of auto, {', '.join(encoding_names(k))}"
    )

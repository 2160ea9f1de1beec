"""The models by name: an encoding, which may follow a rewriting of the graph and a plus sign."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..arguments import Ratio, check_circular_k
from ..graphs.indexed import IndexedGraph
from .base import Encoding
from .canvas import Canvas, in_series, split_to_cubic, with_trees
from .domain_wall import DomainWall
from .gaussian import Gaussian
from .klein import Klein
from .modular import Modular
from .signed import Signed
from .staircase import Staircase
from .support import Support, support_encoding
from .tree import TREE, TREES

__all__ = ["TUTTE", "Recipe", "compact_encoding", "encoding_names", "keeps_all_flows", "recipe_for"]

#: The k that serves every bridgeless graph, if Tutte's conjecture is true.
TUTTE = 5

_ENCODINGS: dict[str, type[Encoding]] = {
    encoding.name: encoding
    for encoding in (Modular, Signed, DomainWall, Staircase, Klein, Gaussian)
}


class Recipe(NamedTuple):
    """What a name stands for. Under "split", the scheme's k is 5 whatever the caller's."""

    rewrite: Callable[[IndexedGraph], Canvas]
    scheme: Encoding

    def canvas(self, graph: IndexedGraph) -> Canvas:
        """The graph that the scheme's gadgets are tiled over."""
        rewritten = self.rewrite(graph)
        return rewritten.then(self.scheme.canvas(rewritten.graph))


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


def keeps_all_flows(name: str) -> bool:
    """Whether every flow is a ground state of the model with this name."""
    return not name.startswith("split+")


def recipe_for(name: str, k: Ratio) -> Recipe:
    """Read a name other than "auto". ValueError says why it is not one that serves k."""
    match name.split("+") if isinstance(name, str) else None:
        case ["tree"] if k in TREES:
            tree = TREES[int(k)]
            return Recipe(partial(with_trees, largest=tree.largest, strands=tree.strands), tree(k))
        case ["tree"]:
            raise _unserved(name, "k = 3, 4 or 5", k)
        case ["tree", Support.name]:
            return Recipe(with_trees, _scheme(Support.name, k))
        case ["series", encoding] if encoding in (*_ENCODINGS, Support.name):
            return Recipe(in_series, _scheme(encoding, k))
        case ["split", encoding] if encoding in _ENCODINGS and _ENCODINGS[encoding].serves(TUTTE):
            if k < TUTTE:
                raise _unserved(name, f"k ≥ {TUTTE}", k)
            return Recipe(split_to_cubic, _scheme(encoding, TUTTE))
        case [encoding] if encoding in (*_ENCODINGS, Support.name):
            return Recipe(Canvas.of, _scheme(encoding, k))
    raise ValueError(
        f"encoding must be one of auto, {', '.join(_ENCODINGS)}, tree, faces and support, "
        f"or a name such as series+klein, tree+support or split+gaussian; not {name!r}"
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

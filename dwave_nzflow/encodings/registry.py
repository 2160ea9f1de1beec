"""The models by name: an encoding, which may follow a rewriting of the graph and a plus sign."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..arguments import Ratio, check_circular_k
from ..errors import TooLargeError
from ..graphs.indexed import IndexedGraph
from .base import Encoding
from .builder import lay_out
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
    "SERIES",
    "SPLIT",
    "TUTTE",
    "ModelName",
    "Recipe",
    "compact_encoding",
    "encoding_names",
    "recipe_for",
    "variables_of",
]

#: The k that serves every bridgeless graph, if Tutte's conjecture is true.
TUTTE = 5
#: Two rewritings: merging edges in series, and splitting edges off until the graph is cubic.
SERIES, SPLIT = "series", "split"

_ENCODINGS: dict[str, type[Encoding]] = {
    encoding.name: encoding
    for encoding in (Modular, Signed, DomainWall, Staircase, Klein, Gaussian)
}


class ModelName(NamedTuple):
    """The name of a model, which is written as "series+klein", or as "klein" with no rewriting."""

    encoding: str
    rewriting: str = ""

    @classmethod
    def parse(cls, name: object) -> "ModelName":
        """Take a written name apart. `recipe_for` checks that the parts exist."""
        if not isinstance(name, str) or name.startswith("+"):
            raise _unknown(name)
        rewriting, _, encoding = name.rpartition("+")
        return cls(encoding, rewriting)

    def __str__(self) -> str:
        return f"{self.rewriting}+{self.encoding}" if self.rewriting else self.encoding

    @property
    def keeps_all_flows(self) -> bool:
        """Whether every flow is a ground state of the model."""
        return self.rewriting != SPLIT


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
    encoding, rewriting = name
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


def variables_of(name: ModelName, graph: IndexedGraph, k: Ratio) -> set[str] | None:
    """Return a model's variables without building it, or None if it is too large to build."""
    recipe = recipe_for(name, k)
    rewritten = recipe.rewritten(graph)
    root = rewritten.graph.n - 1 if recipe.scheme.rooted and rewritten.graph.n else None
    try:
        return set(lay_out(rewritten, recipe.scheme, root).labels)
    except TooLargeError:
        return None


def _unknown(name: object) -> ValueError:
    return ValueError(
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

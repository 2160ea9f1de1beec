"""The encodings by name, and the choice that ``"auto"`` makes among them."""

from ..arguments import Ratio, check_circular_k
from ..graphs.indexed import IndexedGraph
from .base import Encoding
from .domain_wall import DomainWall
from .gaussian import Gaussian
from .klein import Klein
from .modular import Modular
from .signed import Signed
from .staircase import Staircase
from .support import Support, support_encoding

__all__ = ["compact_encoding", "encoding_names", "select_encoding"]

_ENCODINGS: dict[str, type[Encoding]] = {
    encoding.name: encoding
    for encoding in (Modular, Signed, DomainWall, Staircase, Klein, Gaussian)
}


def encoding_names(k: Ratio) -> list[str]:
    """List the encodings that serve `k`.

    Parameters
    ----------
    k : int or Fraction
        At least 2.

    Returns
    -------
    list of str
        The names that `flow_model` accepts at this k, besides ``"auto"``, and ``"support"``,
        which is made for flows with zeros.

    Examples
    --------
    >>> encoding_names(4)
    ['modular', 'signed', 'domain_wall', 'staircase', 'klein']
    >>> from fractions import Fraction
    >>> encoding_names(Fraction(9, 2))
    ['signed', 'domain_wall', 'staircase']
    """
    k = check_circular_k(k)
    return [name for name, encoding in _ENCODINGS.items() if encoding.serves(k)]


def compact_encoding(k: Ratio) -> str:
    """The name of the encoding with the fewest couplers."""
    return (Klein if k == 4 else Gaussian if k == 5 else DomainWall).name


def select_encoding(name: str, graph: IndexedGraph, k: Ratio) -> Encoding:
    """The encoding called `name`, with ``"auto"`` resolved for this graph."""
    names = ["auto", *_ENCODINGS, Support.name]
    if not isinstance(name, str) or name not in names:
        raise ValueError(f"encoding must be one of {', '.join(names)}; not {name!r}")
    encoding = _choose(graph, k) if name == "auto" else _ENCODINGS.get(name, support_encoding(k))
    if not encoding.serves(k):
        needed = f"k = {encoding.only_k}" if encoding.only_k else "an integer k"
        raise ValueError(
            f"encoding {name!r} needs {needed}, not k = {k}; "
            f"use one of auto, {', '.join(encoding_names(k))}"
        )
    return encoding(k)


def _choose(graph: IndexedGraph, k: Ratio) -> type[Encoding]:
    """The rule that benchmarks/encodings.py supports; docs/encodings.md gives the reasons."""
    largest = graph.degrees.max(initial=0)
    cubic, branching = (graph.degrees == 3).sum(), (graph.degrees > 2).sum()
    if k == 2 or (k == 3 and (largest <= 4 or branching <= 8)):
        return DomainWall
    if k == 4 and (largest <= 6 or 2 * cubic > branching):
        return Klein
    # Cubic vertices set the difficulty at k = 5. Up to 120, annealers solve gaussian, which also
    # suits a chip. Above 5,000 they solve neither model, and gaussian is cheaper to build.
    if k == 5:
        return Signed if 120 < cubic <= 5_000 else Gaussian
    return Staircase

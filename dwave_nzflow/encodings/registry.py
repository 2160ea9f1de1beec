"""The encodings by name, and the choice that ``"auto"`` makes among them."""

from ..graphs.indexed import IndexedGraph
from .base import Encoding
from .domain_wall import DomainWall
from .gaussian import Gaussian
from .klein import Klein
from .modular import Modular
from .signed import Signed
from .staircase import Staircase

__all__ = ["compact_encoding", "encoding_names", "select_encoding"]

_ENCODINGS: dict[str, type[Encoding]] = {
    encoding.name: encoding
    for encoding in (Modular, Signed, DomainWall, Staircase, Klein, Gaussian)
}


def encoding_names(k: int) -> list[str]:
    """The names of the encodings that serve `k`.

    >>> encoding_names(4)
    ['modular', 'signed', 'domain_wall', 'staircase', 'klein']
    """
    return [name for name, encoding in _ENCODINGS.items() if encoding.only_k in (None, k)]


def compact_encoding(k: int) -> str:
    """The name of the encoding with the fewest couplers."""
    return {4: Klein, 5: Gaussian}.get(k, DomainWall).name


def select_encoding(name: str, graph: IndexedGraph, k: int) -> Encoding:
    """The encoding called `name`, with ``"auto"`` resolved for this graph."""
    if not isinstance(name, str) or name not in {"auto", *_ENCODINGS}:
        raise ValueError(f"encoding must be one of auto, {', '.join(_ENCODINGS)}; not {name!r}")
    return (_choose(graph, k) if name == "auto" else _ENCODINGS[name])(k)


def _choose(graph: IndexedGraph, k: int) -> type[Encoding]:
    """The rule that benchmarks/encodings.py supports; docs/encodings.md gives the reasons."""
    largest = graph.degrees.max(initial=0)
    cubic, branching = (graph.degrees == 3).sum(), (graph.degrees > 2).sum()
    if k == 2 or (k == 3 and (largest <= 4 or branching <= 8)):
        return DomainWall
    if k == 4 and (largest <= 6 or 2 * cubic > branching):
        return Klein
    # At k = 5 cubic vertices make the difficulty. Few of them, and the compact model is solved
    # too, and suits a chip; very many, and neither is solved, so the compact one is the cheaper.
    if k == 5:
        return Signed if 120 < cubic <= 5_000 else Gaussian
    return Staircase

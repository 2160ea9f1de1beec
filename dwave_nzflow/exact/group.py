"""The group in which the exact solver looks for flows."""

from ..graphs.flows import klein_to_residues
from ..graphs.indexed import IndexedGraph, Ints

__all__ = ["Group"]


class Group:
    """Zₖ on the elements 0…k−1, except that at k = 4 it is Z₂ × Z₂.

    Every abelian group of order k has equally many flows (Tutte). In Z₂ × Z₂ each element is its
    own negative, so the local search may cross an edge either way, and SAT has more symmetry to
    break.
    """

    def __init__(self, k: int) -> None:
        self.order, self.is_klein = k, k == 4
        self.sums = [[a ^ b if self.is_klein else (a + b) % k for b in range(k)] for a in range(k)]
        self._negatives = [row.index(0) for row in self.sums]

    def signed(self, sign: int, element: int) -> int:
        """The element if `sign` is +1, and its negative if it is −1."""
        return element if sign > 0 else self._negatives[element]

    def residues(self, graph: IndexedGraph, flow: Ints) -> Ints:
        """The Zₖ-flow that stands for a flow in this group."""
        return klein_to_residues(graph, flow) if self.is_klein else flow

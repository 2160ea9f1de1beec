"""Gadgets for a graph whose large vertices are paths of small ones, so that it grows linearly.

An inner edge of such a path carries the sum of the edges before it, and so may be zero.
"""

from typing import ClassVar

from .base import Encoding
from .domain_wall import DomainWall
from .klein import Klein
from .staircase import Staircase
from .support import GaussianWithZero, KleinSupport

__all__ = ["TREE", "TREES"]

TREE = "tree"


class Tree(Encoding):
    """An encoding for the graph that `with_trees` makes with these arguments."""

    name = TREE
    largest: ClassVar[int] = 3
    strands: ClassVar[int] = 1


class ThreeTree(Tree, Staircase):
    """An inner edge is two edges side by side. A cubic vertex is `DomainWall`'s ferromagnet."""

    largest, strands = 5, 2

    def at_vertex(self, degree: int, inner: int) -> Encoding:
        return DomainWall(self.k) if degree <= 3 else self


class KleinTree(Tree, Klein):
    """An inner edge has no penalty, and beside one a coordinate may be absent from a vertex."""

    def at_vertex(self, degree: int, inner: int) -> Encoding:
        return KleinSupport(self.k) if inner else self


class GaussianTree(Tree, GaussianWithZero):
    """Only an inner edge has the third bit, which lets it be zero."""

    inner_only = 1


#: By k.
TREES: dict[int, type[Tree]] = {3: ThreeTree, 4: KleinTree, 5: GaussianTree}

"""The group in which the exact solver looks for k-flows: Zₖ, except that at k = 4 it is Z₂ × Z₂.

Every abelian group of order k has equally many flows (Tutte). In Z₂ × Z₂ a sum is an exclusive or,
each element is its own negative, and a search has more symmetry to break. The elements are 0…k−1.
"""

from ...compiled import hot
from ...graphs.adjacency import Ints

__all__ = ["KLEIN", "along", "fill_excess", "minus", "plus"]

KLEIN = 4


@hot
def plus(k: int, a: int, b: int) -> int:
    """The sum of two elements."""
    if k == KLEIN:
        return a ^ b
    return a + b - k * (a + b >= k)


@hot
def minus(k: int, a: int) -> int:
    """The negative of an element."""
    return a if k == KLEIN or a == 0 else k - a


@hot
def along(k: int, dart: int, a: int) -> int:
    """What an edge gains when `a` is sent along one of its darts."""
    return minus(k, a) if dart & 1 else a


@hot
def fill_excess(k: int, n: int, tails: Ints, heads: Ints, values: Ints, excess: Ints) -> None:
    """Work out by how much each vertex's inflow exceeds its outflow."""
    for vertex in range(n):
        excess[vertex] = 0
    for edge in range(len(values)):
        excess[heads[edge]] = plus(k, excess[heads[edge]], values[edge])
        excess[tails[edge]] = plus(k, excess[tails[edge]], minus(k, values[edge]))

"""What is known of a graph's circular flows before any search."""

from fractions import Fraction

from ...arguments import Ratio
from ...graphs.indexed import IndexedGraph
from ...graphs.structure import check_obstructions, degree_sides, no_flow

__all__ = ["candidates_around", "check_circular_obstructions", "degree_bound", "largest_balance"]


def largest_balance(k: Ratio, size: int) -> int:
    """The largest balance that Hoffman's condition allows a set that `size` edges leave or enter.

    That balance has the parity of `size`, so the answer is −1 if none is allowed.
    """
    most = size * (k.numerator - 2 * k.denominator) // k.numerator
    return most - (size - most) % 2


def check_circular_obstructions(graph: IndexedGraph, k: Ratio) -> None:
    """Raise NoFlowError if a linear-time argument rules out a k-flow. k may be whole."""
    check_obstructions(graph, k)
    least, reason = degree_bound(graph)
    if k < least:
        raise no_flow(k, f"{reason}, so k must be at least {least}")


def degree_bound(graph: IndexedGraph) -> tuple[Fraction, str]:
    """The least k that the degrees of a bridgeless graph allow, and the reason.

    A vertex of odd degree d has a balance other than 0, which takes k ≥ 2 + 2/(d − 1). Below
    2 + 2/(d − 2), two such neighbours cannot have balances of the same sign.
    """
    odd = graph.degrees[graph.degrees % 2 == 1]
    if not len(odd):
        return Fraction(2), "every degree is even"
    d = int(odd.min())
    if degree_sides(graph, d) is None:
        return 2 + Fraction(2, d - 2), f"its vertices of degree {d} span an odd cycle"
    node = graph.nodes[(graph.degrees == d).argmax()]
    return 2 + Fraction(2, d - 1), f"node {node!r} has degree {d}"


def candidates_around(piece: IndexedGraph, k: Ratio) -> tuple[Fraction, Fraction]:
    """The nearest values at or below k, and above k, that a piece's circular flow number may have.

    That number is a ratio within one minimal cut, so its numerator is at most m − n + 2. The
    search goes down the Stern–Brocot tree, and takes each run of equal turns in one step.
    """
    p, q = k.numerator, k.denominator
    limit = max(piece.m - piece.n + 2, p // q + 1)  # the second keeps the answer finite
    a, b, c, d = 0, 1, 1, 0  # a/b ≤ k < c/d
    while a + c <= limit:
        below, above = p * b - a * q, c * q - p * d
        if below >= above:
            turns = min(below // above, (limit - a) // c)
            a, b = a + turns * c, b + turns * d
        else:
            turns = min((above - 1) // below if below else limit, (limit - c) // a)
            c, d = c + turns * a, d + turns * b
    return Fraction(a, b), Fraction(c, d)

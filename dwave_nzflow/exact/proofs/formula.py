"""The plain CNF that is satisfiable exactly when a graph has a k-flow. docs/proofs.md proves it."""

import itertools
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from ...arguments import Ratio
from ...errors import TooLargeError
from ...graphs.indexed import IndexedGraph

__all__ = ["Clause", "Formula", "Sum", "Term", "as_lines", "at_most_one", "sum_clauses"]

Clause: TypeAlias = list[int]

_MAX_CLAUSES = 10**7
#: A name is cut to this many characters, since some checkers refuse a long comment.
_LONGEST_NAME = 200

_PREAMBLE = """\
c Satisfiable exactly when the graph below has a nowhere-zero {k}-flow: a value
c from {q} to {most} on each edge, with outflow equal to inflow mod {p} at each vertex.
c A term is a number mod {p}. Variable {p}*t + a + 1 says that term t has the value a.
c The clauses say that each term has exactly one value, which on an edge is from
c {q} to {most}, and then that each of the sums listed at the vertices is 0 mod {p}.
c The graph has {n} vertices and {m} edges.
"""


class Term(NamedTuple):
    """A number mod p with a variable for each value, or the negative of such a number."""

    number: int
    p: int
    least: int  #: of the values that it may take, which are the same for its negative
    sign: int = 1

    def __neg__(self) -> "Term":
        return self._replace(sign=-self.sign)

    @property
    def values(self) -> range:
        """Those that it may take."""
        return range(self.least, self.p - max(self.least - 1, 0))

    def equals(self, value: int) -> int:
        """The variable that says so."""
        return self.p * self.number + self.sign * value % self.p + 1

    def clauses(self) -> Iterator[Clause]:
        """It has exactly one of its values."""
        yield from ([-self.equals(a)] for a in range(self.p) if a not in self.values)
        yield list(map(self.equals, self.values))
        yield from at_most_one(self)


#: Up to three terms that add up to 0.
Sum: TypeAlias = tuple[Term, ...]


def at_most_one(term: Term) -> Iterator[Clause]:
    """The term has no two of its values."""
    return ([-a, -b] for a, b in itertools.combinations(map(term.equals, term.values), 2))


def sum_clauses(terms: Sum) -> Iterator[Clause]:
    """Any values of the other terms imply that of the last."""
    *others, last = terms
    for values in itertools.product(*(term.values for term in others)):
        given = [-term.equals(value) for term, value in zip(others, values, strict=True)]
        yield [*given, last.equals(-sum(values))]


def as_lines(clauses: Iterable[Clause], prefix: str = "") -> bytes:
    """The clauses as DIMACS and DRAT write them."""
    return "".join(f"{prefix}{' '.join(map(str, clause))} 0\n" for clause in clauses).encode()


class Formula:
    """The formula for one graph and one k. Raises TooLargeError before anything is built.

    Attributes
    ----------
    terms : list of Term
        One for each edge, and then the running totals of the vertices of degree above 3.
    sums : list of list of Sum
        For each vertex, those that together say that its net outflow is 0.
    """

    def __init__(self, graph: IndexedGraph, k: Ratio) -> None:
        self.graph, self.k, p, q = graph, k, k.numerator, k.denominator
        self.num_clauses = _count_clauses(graph, p, q)
        if self.num_clauses > _MAX_CLAUSES:
            raise TooLargeError(
                f"the formula at k = {k} would have {self.num_clauses:,} clauses, "
                f"and the limit is {_MAX_CLAUSES:,}"
            )
        self.terms = [Term(edge, p, q) for edge in range(graph.m)]
        self.sums = [
            list(self._sums_of([Term(edge, p, q, sign) for edge, _, sign in incident]))
            for incident in graph.incidence
        ]
        self.num_variables = p * len(self.terms)

    def dimacs(self) -> Iterator[bytes]:
        """The file, a few lines at a time."""
        yield from (line.encode() for line in self._comments())
        yield f"p cnf {self.num_variables} {self.num_clauses}\n".encode()
        yield from (as_lines(term.clauses()) for term in self.terms)
        yield from (as_lines(sum_clauses(terms)) for sums in self.sums for terms in sums)

    def _sums_of(self, outflows: list[Term]) -> Iterator[Sum]:
        """Replace the first two terms by their total, until only three are left."""
        stack = outflows[::-1]
        while len(stack) > 3:
            self.terms.append(total := Term(len(self.terms), self.k.numerator, 0))
            yield stack.pop(), stack.pop(), -total
            stack.append(total)
        if stack:
            yield tuple(stack[::-1])

    def _comments(self) -> Iterator[str]:
        graph, p, q = self.graph, self.k.numerator, self.k.denominator
        yield _PREAMBLE.format(k=self.k, p=p, q=q, most=p - q, n=graph.n, m=graph.m)
        for term in self.terms:
            meaning = "a running total"
            if term.number < graph.m:
                meaning = "edge {} -> {}".format(*graph.pairs[term.number])
            yield f"c t{term.number}: {meaning}, variables {term.equals(0)} to {term.equals(-1)}\n"
        for vertex, (node, sums) in enumerate(zip(graph.nodes, self.sums, strict=True)):
            name = "" if node == vertex else f" is named {_spelt(node)}"
            if name or not sums:
                yield f"c vertex {vertex}{name or ' has no sum'}\n"
            for terms in sums:
                spelt = " ".join(f"{'+' if term.sign > 0 else '-'}t{term.number}" for term in terms)
                yield f"c vertex {vertex}: {spelt} = 0\n"


def _count_clauses(graph: IndexedGraph, p: int, q: int) -> int:
    allowed, degrees = p - 2 * q + 1, graph.degrees.tolist()
    totals = sum(max(degree - 3, 0) for degree in degrees)
    for_edges = graph.m * (p - allowed + 1 + allowed * (allowed - 1) // 2)
    for_totals = totals * (1 + p * (p - 1) // 2 + p * allowed)
    return int(for_edges + for_totals + sum(allowed ** min(d - 1, 2) for d in degrees if d))


def _spelt(node: Hashable) -> str:
    """With no space in it: drat-trim looks for the header at each word, even of a comment."""
    return ascii(str(node))[:_LONGEST_NAME].replace(" ", "\\x20")

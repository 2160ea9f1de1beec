"""Adding up the vertices of a cluster, within the proof.

Resolution alone takes exponential time to see that the flow across a cut is 0. With new variables
for running totals, which DRAT allows, two equations are added in one pass over their terms, if both
list them in the same order. Adding by halves then takes m·log n steps in all.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .formula import Clause, Sum, Term, as_lines, at_most_one, sum_clauses

__all__ = ["Adder", "Equation"]


class Equation(NamedTuple):
    """Terms that add up to 0, by clauses that unit propagation can follow in either direction."""

    terms: list[Term]
    totals: list[Term | None]  #: the sum of the terms up to each, or None where that is 0
    clauses: list[Clause]
    is_derived: bool

    def sums(self) -> list[Sum]:
        """The steps from each total to the next, but for those that only rename a term."""
        steps = zip([None, *self.totals], self.terms, self.totals, strict=False)
        sums = itertools.starmap(_adding_up_to, steps)
        return [terms for terms in sums if len({term.number for term in terms}) == len(terms)]


@dataclass
class Adder:
    """Writes derivations. `rank` orders the terms, and those from `num_terms` on are new."""

    write: Callable[[bytes], None]
    rank: Callable[[Term], int]
    num_terms: int

    def total(self, sums: Sequence[Sum]) -> Equation:
        """Derive the sum of some of the formula's sums. Neighbours should stand close together."""
        if len(sums) > 1:
            half = len(sums) // 2
            return self._add(self.total(sums[:half]), self.total(sums[half:]))
        terms = sorted(sums[0], key=self.rank)
        totals = [*[terms[0], -terms[-1]][: len(terms) - 1], None]
        return Equation(terms, totals, list(sum_clauses(sums[0])), is_derived=False)

    def _add(self, first: Equation, second: Equation) -> Equation:
        """After each term, derive that the totals of the two add up to that of the result."""
        steps = sorted(
            (self.rank(term), side, term, total)
            for side, equation in enumerate((first, second))
            for term, total in zip(equation.terms, equation.totals, strict=True)
        )
        result = Equation([], [], [], is_derived=True)
        totals: list[Term | None] = [None, None]
        ours = None
        lemmas: list[Clause] = []
        for _, group in itertools.groupby(steps, key=lambda step: step[0]):
            occurrences = list(group)
            term = occurrences[0][2]
            for _, side, _, total in occurrences:
                totals[side] = total
            if len(occurrences) == 1:  # or else it leaves one and enters the other
                ours = term if ours is None else self._define(ours, term, result.clauses)
                result.terms.append(term)
                result.totals.append(ours)
            claim = _adding_up_to(totals[0], totals[1], ours)
            earlier, lemmas = lemmas, self._by_cases(sum_clauses(claim) if claim else (), term)
            self._delete(earlier)
        result.clauses.extend(lemmas)  # which say that the last total is 0
        result.totals[-1:] = [None] * bool(result.totals)
        for equation in first, second:
            self._delete(equation.clauses if equation.is_derived else ())
        return result

    def _define(self, before: Term, term: Term, clauses: list[Clause]) -> Term:
        """A new term for their sum. In this order, each clause is a RAT on its first literal."""
        after = Term(self.num_terms, term.p, 0)
        self.num_terms += 1
        definition = [*sum_clauses((after, -term, -before)), *at_most_one(after)]
        definition += (clause[::-1] for clause in sum_clauses((before, term, -after)))
        self.write(as_lines(definition))
        clauses += definition
        return after

    def _by_cases(self, clauses: Iterable[Clause], term: Term) -> list[Clause]:
        """Derive clauses that follow by unit propagation from any value of the term."""
        lemmas = _proper(clauses)
        # The last value is left when the others are ruled out.
        denials = [-term.equals(value) for value in term.values[:-1]]
        cases = _proper([*lemma, no] for lemma in lemmas for no in denials if no not in lemma)
        self.write(as_lines([*cases, *lemmas]))
        self._delete(cases)
        return lemmas

    def _delete(self, clauses: Iterable[Clause]) -> None:
        """Checkers read every clause to check a RAT. They disagree on what deleting a unit does."""
        self.write(as_lines((clause for clause in clauses if len(clause) > 1), "d "))


def _adding_up_to(first: Term | None, second: Term | None, total: Term | None) -> Sum:
    return tuple(term for term in (first, second, total and -total) if term)


def _proper(clauses: Iterable[Clause]) -> list[Clause]:
    """Without tautologies and repeated literals, which arise where a total is one of the terms."""
    return [[*dict.fromkeys(c)] for c in clauses if not any(-literal in c for literal in c)]

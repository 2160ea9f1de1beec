"""Exact integers from arithmetic in 64 bits, modulo numbers that have no factor in common."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...graphs.indexed import Ints

__all__ = ["FEWEST_BITS", "Lanes", "Question", "combine", "interpolate"]

#: Below 2 to this power, a sum of two products of residues fits in 64 bits, with room to spare.
FEWEST_BITS = 30
#: No modulus has one of these factors, so that a route can divide by a small number.
_SMALL_FACTORS = math.lcm(*range(1, 65))


class Lanes(NamedTuple):
    """Independent evaluations, run side by side: lane i computes F(G; k[i]) mod p[i]."""

    k: list[int]
    p: list[int]

    def part(self, some: slice) -> "Lanes":
        """Some of the lanes."""
        return Lanes(self.k[some], self.p[some])

    def powers(self, bases: Iterable[int], exponent: int) -> Ints:
        """Each lane's base to a power, which may be negative, as the residue nearest 0."""
        pairs = zip(bases, self.p, strict=True)
        return np.array([(pow(b, exponent, p) + p // 2) % p - p // 2 for b, p in pairs], np.int64)

    def clashes(self, edges: int) -> Ints:
        """What so many edges weigh if their ends have the same colour."""
        return self.powers((1 - k for k in self.k), edges)


class Question(NamedTuple):
    """The values of k that are wanted, and a bound on the size of the numbers to be recovered."""

    points: Sequence[int]
    bound: int

    def num_moduli(self, bits: int) -> int:
        """How many it takes, if each has up to so many bits."""
        return math.ceil((self.bound.bit_length() + 1) / (bits - 0.01))

    def num_lanes(self, bits: int) -> int:
        """One for each point and each of those moduli."""
        return len(self.points) * self.num_moduli(bits)

    def moduli(self, bits: int) -> list[int]:
        """As few as possible, and then as small, since those need reducing least often."""
        needed = (self.bound.bit_length() + 1) / self.num_moduli(bits)
        candidate = 2 ** min(bits, max(FEWEST_BITS, math.ceil(needed + 0.01))) - 1
        factors = math.lcm(*self.points, _SMALL_FACTORS)
        moduli, product = [], 1
        while product <= 2 * self.bound:
            if math.gcd(candidate, factors) == 1 == math.gcd(candidate, product):
                moduli.append(candidate)
                product *= candidate
            candidate -= 2
        return moduli

    def lanes(self, moduli: list[int]) -> Lanes:
        """Every modulus of the first point, then of the second, and so on."""
        return Lanes([k for k in self.points for _ in moduli], moduli * len(self.points))


def combine(remainders: Iterable[int], moduli: Sequence[int]) -> int:
    """The integer nearest zero with these remainders (the Chinese remainder theorem)."""
    value, product = 0, 1
    for remainder, modulus in zip(remainders, moduli, strict=True):
        value += product * ((remainder - value) * pow(product, -1, modulus) % modulus)
        product *= modulus
    return value - product if 2 * value > product else value


def interpolate(values: Sequence[int], moduli: Sequence[int]) -> list[list[int]]:
    """Each coefficient's remainders, lowest first, from the `Question.lanes` of k = 1, 2, 3…"""
    p = np.array(moduli, object)
    newton = np.array(values, object).reshape(-1, len(p))
    for order in range(1, len(newton)):
        inverse = np.array([pow(order, -1, modulus) for modulus in moduli], object)
        newton[order:] = (newton[order:] - newton[order - 1 : -1]) * inverse % p
    coefficients = np.zeros_like(newton)
    for x in range(len(newton), 0, -1):
        coefficients = (np.vstack([newton[x - 1], coefficients[:-1]]) - x * coefficients) % p
    return list(coefficients.tolist())

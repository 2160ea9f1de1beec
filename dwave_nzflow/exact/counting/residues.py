"""Exact integers from arithmetic modulo 31-bit primes, whose products fit in 64 bits."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...graphs.indexed import Ints

__all__ = ["Lanes", "combine", "interpolate", "primes_beyond"]


class Lanes(NamedTuple):
    """Independent evaluations, run side by side: lane i computes F(G; k[i]) mod p[i]."""

    k: Ints
    p: Ints

    def power(self, base: Ints, exponent: int) -> Ints:
        """Each lane's base to a power, which may be negative."""
        pairs = zip(base.tolist(), self.p.tolist(), strict=True)
        return np.array([pow(b, exponent, p) for b, p in pairs], np.int64)


def primes_beyond(bound: int, coprime_to: int = 1) -> list[int]:
    """Primes just below 2³¹ whose product exceeds `bound`."""
    divisors = np.arange(3, math.isqrt(2**31) + 1, 2)
    primes: list[int] = []
    candidate, product = 2**31 - 1, 1
    while product <= bound:
        if coprime_to % candidate and (candidate % divisors).all():
            primes.append(candidate)
            product *= candidate
        candidate -= 2
    return primes


def combine(remainders: Iterable[int], primes: Sequence[int]) -> int:
    """The integer nearest zero with these remainders (the Chinese remainder theorem)."""
    value, modulus = 0, 1
    for remainder, prime in zip(remainders, primes, strict=True):
        value += modulus * ((remainder - value) * pow(modulus, -1, prime) % prime)
        modulus *= prime
    return value - modulus if 2 * value > modulus else value


def interpolate(values: Ints, primes: Sequence[int]) -> Ints:
    """Coefficients, lowest first, of the polynomials with ``values[x - 1, prime]`` at x = 1, 2…"""
    p = np.array(primes)
    newton = values.copy()
    for order in range(1, len(values)):
        inverse = np.array([pow(order, -1, prime) for prime in primes])
        newton[order:] = (newton[order:] - newton[order - 1 : -1]) * inverse % p
    coefficients = np.zeros_like(values)
    for x in range(len(values), 0, -1):
        coefficients = (np.vstack([newton[x - 1], coefficients[:-1]]) - x * coefficients) % p
    return coefficients

"""Polynomials with exact integer coefficients."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

__all__ = ["FlowPolynomial"]


@dataclass(frozen=True)
class FlowPolynomial:
    """A flow polynomial. Call it to evaluate it; integers and fractions give exact results.

    Attributes
    ----------
    coefficients : tuple of int
        ``coefficients[i]`` multiplies kⁱ. The zero polynomial is ``(0,)``.

    Examples
    --------
    >>> F = FlowPolynomial((2, -3, 1))
    >>> print(F)
    k^2 - 3*k + 2
    >>> F(5), F.degree
    (12, 2)
    """

    coefficients: tuple[int, ...]

    @property
    def degree(self) -> int:
        """The highest power: the cycle rank of a bridgeless graph."""
        return len(self.coefficients) - 1

    def __call__(self, k: Any) -> Any:
        k = int(k) if isinstance(k, Integral) else k  # NumPy integers would overflow
        value = 0
        for coefficient in reversed(self.coefficients):
            value = value * k + coefficient
        return value

    def __str__(self) -> str:
        terms = []
        for power, coefficient in reversed(list(enumerate(self.coefficients))):
            factors = [str(coefficient), f"k^{power}" if power > 1 else "k"]
            if coefficient:
                terms.append("*".join(factors[coefficient == 1 :]) if power else factors[0])
        return " + ".join(terms).replace("+ -", "- ") or "0"

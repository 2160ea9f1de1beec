"""Ways to write one of k colours in bits, and the QUBO of a colouring in any of them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import dimod
import numpy as np

from ..errors import TooLargeError
from ..graphs.indexed import Ints
from .base import Bits, Floats, product, square, unary
from .builder import MAX_TERMS, assemble, tile

__all__ = ["CODES", "ColorCode", "OneHot"]


@dataclass(frozen=True)
class ColorCode(ABC):
    """A clash costs the product of two items' indicators, summed over the colours."""

    colors: int

    name: ClassVar[str]

    @property
    @abstractmethod
    def width(self) -> int:
        """The number of bits on an item."""

    @abstractmethod
    def indicators(self, one: Floats, x: Floats) -> Floats:
        """For each colour, the form that is 1 if the bits x stand for it, and 0 for another."""

    @abstractmethod
    def invalid(self, one: Floats, x: Floats) -> Floats:
        """A penalty that is 0 if the bits stand for a colour, and otherwise at least 1."""

    @abstractmethod
    def write(self, colors: Ints) -> Bits:
        """The bits of each colour, along a new last axis."""

    def gain(self, degrees: Ints) -> Ints:
        """The most that an invalid item can take off the clashes, for each unit of its penalty."""
        return 0 * degrees

    def read(self, x: Bits) -> Ints:
        """The inverse of `write`, with −1 where the bits stand for no colour."""
        forms = np.eye(1 + self.width)
        marks = np.insert(x, 0, 1, axis=-1) @ self.indicators(forms[0], forms[1:]).T
        is_valid = (abs(marks).sum(axis=-1) == 1) & (marks.sum(axis=-1) == 1)
        return np.where(is_valid, marks.argmax(axis=-1), -1)

    def labels(self, items: int, pairs: int) -> list[str]:
        """The variables of a model with so many items and pairs, unless it would be too large."""
        if (terms := (items + 4 * pairs) * self.width**2 // 2) > MAX_TERMS:
            raise TooLargeError(
                f"a model with {self.colors:,} colours is too large: it has up to {terms:,} "
                f"terms, and the limit is {MAX_TERMS:,}"
            )
        return [f"v{item}_{bit}" for item in range(items) for bit in range(self.width)]

    def build(
        self, labels: list[str], pairs: Ints, penalties: Floats, clash: float, invalid: float
    ) -> dimod.BinaryQuadraticModel:
        """`clash` for each pair of one colour, and `invalid` times its penalty for each item."""
        bits = np.arange(len(labels)).reshape(len(penalties), self.width)
        one, *x = np.eye(1 + self.width)
        alone = self.invalid(one, np.array(x))
        items = [tile(each * alone, bits[penalties == each]) for each in np.unique(penalties)]
        one, *x = np.eye(1 + 2 * self.width)
        both = product(*(self.indicators(one, half) for half in np.split(np.array(x), 2)))
        clashes = [tile(both, bits[pairs].reshape(len(pairs), 2 * self.width))]
        return assemble(labels, clashes, clash, items, invalid)


class OneHot(ColorCode):
    """A bit for each colour."""

    name = "one_hot"

    @property
    def width(self) -> int:
        return self.colors

    def indicators(self, one: Floats, x: Floats) -> Floats:
        return x

    def invalid(self, one: Floats, x: Floats) -> Floats:
        return square(x.sum(axis=0) - one)

    def write(self, colors: Ints) -> Bits:
        return np.asarray(colors[..., None] == np.arange(self.colors), np.int8)


class Wall(ColorCode):
    """Chancellor's domain wall: colour c is c ones, and then zeros."""

    name = "domain_wall"

    @property
    def width(self) -> int:
        return self.colors - 1

    def indicators(self, one: Floats, x: Floats) -> Floats:
        return -np.diff(np.vstack([one, x, 0 * one]), axis=0)

    def invalid(self, one: Floats, x: Floats) -> Floats:
        return product(x[1:], one - x[:-1])

    def write(self, colors: Ints) -> Bits:
        return unary(colors, self.width)

    def gain(self, degrees: Ints) -> Ints:
        """A one after a zero is an indicator of −1, which can meet a +1 in each neighbour."""
        return degrees


CODES: dict[str, type[ColorCode]] = {code.name: code for code in (OneHot, Wall)}

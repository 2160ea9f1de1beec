"""Long proofs as text, an array of literals at a time."""

import numpy as np

from ...graphs.adjacency import Ints

__all__ = ["DELETION", "END", "NOTHING", "Speller", "denial"]

# As in binary DRAT, the code of a literal is twice its variable, plus 1 if it is negative.
END, DELETION, NOTHING = 0, 1, -1


def denial(variables: Ints) -> Ints:
    """The codes of the literals that say that these variables are false."""
    return 2 * variables + 1


class Speller:
    """Turns codes into lines of DRAT."""

    def __init__(self, num_variables: int) -> None:
        words = [b"%d " % (sign * v) for v in range(1, num_variables + 1) for sign in (1, -1)]
        self._words = np.array([b"0\n", b"d ", *words, b""])

    def __call__(self, codes: Ints) -> bytes:
        return self._words.take(codes).tobytes().translate(None, b"\0")

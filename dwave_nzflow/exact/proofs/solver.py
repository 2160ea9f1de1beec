"""A refutation from CaDiCaL, for wide graphs."""

import weakref

import numpy as np
import pysolvers
from pysat.solvers import Cadical195

from ...graphs.adjacency import Ints
from ..search.sat import solve_slice
from .formula import Clause
from .text import DELETION, END, NOTHING

__all__ = ["LoggingSolver"]

_BYTES_A_READ = 2**20


class LoggingSolver:
    """A solver that logs what it learns, in binary DRAT, to a temporary file."""

    def __init__(self, clauses: list[Clause]) -> None:
        self._solver = Cadical195(with_proof=True)
        weakref.finalize(self, _release, self._solver)
        self._solver.append_formula(clauses)
        self._read = 0

    def refute(self) -> bool:
        """Carry on for a slice. Returns whether the proof is complete."""
        satisfiable = solve_slice(self._solver)
        if satisfiable:
            raise AssertionError("the search for a proof found a flow; please report this graph")
        return satisfiable is False

    def read(self) -> Ints:
        """The codes of the next lines of the complete proof, or none at its end.

        python-sat's own ``get_proof`` would hold all of it in memory, as a list of strings.
        """
        pysolvers.flushpr(self._solver.prfp)
        self._solver.prfile.seek(self._read)
        data = self._solver.prfile.read(_BYTES_A_READ)
        data = data[: data.rfind(0) + 1]
        self._read += len(data)
        return _decode(np.frombuffer(data, np.uint8).astype(np.int64))


def _release(solver: Cadical195) -> None:
    """python-sat closes the proof's file, but never the C stream on top of it.

    What that still held would be written at exit, to whichever file had the descriptor by then.
    """
    pysolvers.flushpr(solver.prfp)
    solver.delete()


def _decode(data: Ints) -> Ints:
    """A line is "a" or "d", its codes in groups of 7 bits with the lowest first, and a 0."""
    starts = np.flatnonzero(np.roll(data, 1) < 128)
    places = np.arange(len(data)) - np.repeat(starts, np.diff(starts, append=len(data)))
    codes = np.add.reduceat((data & 127) << 7 * places, starts)
    marks = np.where(codes == ord("d"), DELETION, NOTHING)
    return np.where(np.roll(codes, 1) == END, marks, codes)

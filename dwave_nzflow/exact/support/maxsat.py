"""The cheapest zeros on a wide graph, by python-sat's RC2, whose lower bound rises as it goes."""

from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, wait

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from ..search.sat import flow_clauses, read_model

__all__ = ["rising_bounds"]

_POLL_SECONDS = 0.005


def rising_bounds(
    piece: IndexedGraph, k: int, weights: Ints, deadline: Deadline
) -> Generator[tuple[int, Ints | None], None, None]:
    """Yield the lower bound now and then, and at last with the values that attain it."""
    from pysat.examples.rc2 import RC2  # only now, since every command loads this module
    from pysat.formula import WCNF

    formula = WCNF()
    for clauses in flow_clauses(piece, k, zeros=True):
        deadline.check()
        formula.extend(clauses)
    formula.extend([[-(k * edge + 1)] for edge in range(piece.m)], weights.tolist())
    # Glucose can be interrupted, unlike CaDiCaL, and unlike RC2's own shrinking of cores.
    with RC2(formula, solver="g4") as solver, ThreadPoolExecutor(1) as thread:
        model = thread.submit(solver.compute, expect_interrupt=True)
        try:
            while not wait([model], _POLL_SECONDS).done:
                yield solver.cost, None
                deadline.check()
        finally:
            while not model.done():
                solver.interrupt()
                wait([model], _POLL_SECONDS)
        yield solver.cost, read_model(model.result(), piece.m, k)

"""CaDiCaL in a process of its own, which can be stopped at any moment.

CaDiCaL returns only after a given number of conflicts. On a large formula it may simplify for many
seconds between two of them, and would hold up a time limit or Ctrl-C for as long.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ...arguments import Deadline
from ...graphs.indexed import IndexedGraph, Ints
from .sat import SLICE, FlowFormula

__all__ = ["open_formula"]

#: Up to this many edges a slice takes a few tenths of a second, as does starting a process.
_MOST_EDGES_IN_PROCESS = 1_000
_POLL_SECONDS = 0.02


@contextlib.contextmanager
def open_formula(
    graph: IndexedGraph, k: int, deadline: Deadline
) -> Iterator["FlowFormula | _DistantFormula"]:
    """A `FlowFormula`, or for a large graph one that works alike in a child process."""
    if graph.m <= _MOST_EDGES_IN_PROCESS:
        yield FlowFormula(graph, k, deadline)
        return
    command = [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with ThreadPoolExecutor(1) as thread:
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere, env=environment)
        try:
            formula = _DistantFormula(child, thread, deadline)
            formula.ask((graph.n, graph.tails, graph.heads, k))
            yield formula
        finally:
            child.kill()
            thread.shutdown()
            child.communicate()


class _DistantFormula:
    """The parent's side. A thread does the talking, so that the caller is never blocked."""

    def __init__(
        self, child: subprocess.Popen[bytes], thread: ThreadPoolExecutor, deadline: Deadline
    ) -> None:
        self._child, self._thread, self._deadline = child, thread, deadline

    def solve(self, conflicts: int) -> bool | None:
        verdicts = (self.ask("solve") for _ in range(0, conflicts, SLICE))
        return next((verdict for verdict in verdicts if verdict is not None), None)

    def flow(self) -> Ints:
        values: Ints = self.ask("flow")
        return values

    def ask(self, request: object) -> Any:
        answer = self._thread.submit(self._exchange, request)
        while not wait([answer], _POLL_SECONDS).done:
            self._deadline.check()
        return answer.result()

    def _exchange(self, request: object) -> Any:
        requests, answers = self._child.stdin, self._child.stdout
        assert requests
        assert answers
        try:
            pickle.dump(request, requests)
            requests.flush()
            return pickle.load(answers)
        except (EOFError, OSError):
            raise MemoryError(
                "the SAT solver's process died, most likely for lack of memory"
            ) from None


def _serve() -> None:
    """The child's side. It works a slice at a time, so it soon follows a parent that dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    n, tails, heads, k = pickle.load(sys.stdin.buffer)
    formula = FlowFormula(IndexedGraph.from_arrays(n, tails, heads), k, Deadline())
    answer: object = None
    while True:
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.flush()
        answer = formula.flow() if pickle.load(sys.stdin.buffer) == "flow" else formula.solve(SLICE)

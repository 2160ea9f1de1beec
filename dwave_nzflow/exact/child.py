"""An object in a process of its own, whose methods can be stopped at any moment."""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import IO, Any, TypeAlias

from ..arguments import Deadline

__all__ = ["Call", "hosted"]

#: Takes the name of a method, and its arguments.
Call: TypeAlias = Callable[..., Any]

_POLL_SECONDS = 0.02
#: The child's first words. Whatever its Python printed while it started comes before them.
_GREETING = b"dwave_nzflow is listening\n"
#: A program that has not greeted us after this many seconds is no Python of ours.
_PATIENCE = 60.0


class _NoPythonError(Exception):
    """The child did not start."""


@contextlib.contextmanager
def hosted(make: Callable[[], object], deadline: Deadline, apart: bool) -> Iterator[Call]:
    """Make an object, and give the function that calls a method by its name, while there is time.

    If it is to be `apart`, it lives in a child process. A method should return now and then, so
    that the child follows a parent that dies. If no child can be started, there is a warning.
    """
    with contextlib.ExitStack() as stack:
        if child := _start(stack, deadline) if apart else None:
            child.ask(make)
        local = None if child else make()

        def call(method: str, *arguments: object) -> Any:
            deadline.check()
            return child.ask((method, *arguments)) if child else getattr(local, method)(*arguments)

        yield call


def _start(stack: contextlib.ExitStack, deadline: Deadline) -> "_Child | None":
    try:
        return _Child(stack, deadline)
    except TimeoutError:
        raise
    except (OSError, _NoPythonError) as error:
        stack.close()
        warnings.warn(
            f"sys.executable, {sys.executable!r}, does not run this package ({error}). The SAT "
            "solver stays in this process, and may be slow to heed a time limit or Ctrl-C",
            RuntimeWarning,
            stacklevel=1,
        )
        return None


class _Child:
    """The parent's side. A thread does the talking, so that the caller is never blocked."""

    def __init__(self, stack: contextlib.ExitStack, deadline: Deadline) -> None:
        self._deadline = deadline
        self._log = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._thread = ThreadPoolExecutor(1)
        self._process = subprocess.Popen(
            [sys.executable or "", "-P", "-c", f"from {__name__} import _serve; _serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
        stack.callback(self._end)
        if not self._wait(self._is_greeted, _PATIENCE):
            raise _NoPythonError(self._last_words() or "it gave no answer")

    def ask(self, request: object) -> Any:
        answer = self._wait(lambda: self._exchange(request), float("inf"))
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _wait(self, talk: Callable[[], Any], seconds: float) -> Any:
        answer, end = self._thread.submit(talk), time.monotonic() + seconds
        while not wait([answer], _POLL_SECONDS).done:
            self._deadline.check()
            if time.monotonic() > end:
                return None
        return answer.result()

    def _is_greeted(self) -> bool:
        return any(line.endswith(_GREETING) for line in self._process.stdout or ())

    def _exchange(self, request: object) -> Any:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests
        assert answers
        try:
            _say(request, requests)
            return pickle.load(answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            code, words = self._process.wait(), self._last_words()
        if code == -9 or "bad_alloc" in words:  # the system kills a process that takes too much
            return MemoryError("the SAT solver's process died, most likely for lack of memory")
        return ChildProcessError(f"the SAT solver's process died with status {code}: {words}")

    def _last_words(self) -> str:
        self._log.seek(0)
        return self._log.read().decode(errors="replace").strip().rpartition("\n")[2]

    def _end(self) -> None:
        self._process.kill()
        self._thread.shutdown()
        self._process.communicate()


def _say(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _serve() -> None:
    """The child's side. It keeps its standard output for answers, whatever else would print."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)
        answers.write(_GREETING)
        answers.flush()
        host = None
        while True:
            request, answer = pickle.load(sys.stdin.buffer), None
            try:
                if host is None:
                    host = request()
                else:
                    answer = getattr(host, request[0])(*request[1:])
            except Exception as error:
                answer = error
            _say(answer, answers)

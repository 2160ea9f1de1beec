"""The problems that Ocean's cloud client submits to Leap: hearing of them, and fetching them.

A composite hides the problem ids from its caller if it fails, so we listen to the client itself.
The client is slow to import, and is imported only once a sampler has done so.
"""

import contextlib
import sys
import time
from collections.abc import Iterator
from contextvars import ContextVar
from functools import cache
from http import HTTPStatus
from typing import Any

import dimod

from ..signals import ENDINGS, handled, raise_interruption

__all__ = ["answer_info", "fetch_answer", "has_no_answer", "submitted_problems"]

#: After a failure, seconds to wait for Leap to name a problem, and then to hear of its cancelling.
_ID_SECONDS, _CANCEL_SECONDS = 5.0, 2.0
#: While we wait for an answer, we wake this often to hear Ctrl-C.
_WAKING_SECONDS = 0.1

_problems: ContextVar[list[Any]] = ContextVar("problems")


@contextlib.contextmanager
def submitted_problems() -> Iterator[list[Any]]:
    """Collect the client's future for each problem that the block submits.

    If the block fails, each problem is given time to get its id. Ctrl-C cancels those that are
    pending, and so do SIGTERM and SIGHUP where they would have ended the process.
    """
    has_client = "dwave.cloud" in sys.modules
    if has_client:
        _listen_to_client()
    problems: list[Any] = []
    token = _problems.set(problems)
    with handled(ENDINGS if has_client else (), raise_interruption, only_default=True):
        try:
            yield problems
        except BaseException as error:
            with contextlib.suppress(KeyboardInterrupt):  # a second one only cuts the waiting short
                _wait_for_ids(problems, cancel=isinstance(error, KeyboardInterrupt))
            raise
        finally:
            _problems.reset(token)


def answer_info(problem: Any) -> dict[str, Any]:
    """Return the ``info`` of a future's sample set, or an empty dict if it has no answer yet."""
    with contextlib.suppress(Exception):  # a failed problem raises its error again
        if problem.done():
            result = problem.result()
            return dict(result["sampleset"].info if "sampleset" in result else result)
    return {}


def fetch_answer(client: Any, problem_id: str, solver_name: str | None) -> dimod.SampleSet:
    """Wait for the answer to a problem, and return it as the solver gave it. That costs nothing.

    To decode an answer, the client looks the solver up by its name and its ``graph_id``. That fails
    once the working graph has changed, so we hand it the solver that has the name today.
    """
    from dwave.cloud.exceptions import SolverNotFoundError

    solvers = (client.get_solvers(name=solver_name, online=state) for state in (True, False))
    solver = next(filter(None, solvers), [None])[0] if solver_name else None

    def fetch() -> dimod.SampleSet:
        problem = _interruptible(client.retrieve_answer(problem_id))
        problem.solver = problem.solver or solver
        samples = problem.sampleset
        samples.resolve()
        return samples

    try:
        return fetch()
    except SolverNotFoundError:  # the client's thread may have had the answer before the solver
        return fetch()


def has_no_answer(error: BaseException) -> bool:
    """Return whether an error says that a problem failed, was cancelled, or is unknown to Leap.

    After any other error the answer may still exist, and the problem must not be paid for again.
    """
    from dwave.cloud import exceptions

    if isinstance(error, exceptions.SolverNotFoundError):
        return False
    failures = (
        exceptions.CanceledFutureError,
        exceptions.ProblemNotFoundError,
        exceptions.SolverFailureError,
        exceptions.SolverOfflineError,
    )
    is_forgotten = getattr(error, "error_code", None) in (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
    return is_forgotten or isinstance(error, failures)


@cache
def _listen_to_client() -> None:
    """Have the client report each problem that it submits from now on."""
    from dwave.cloud.events import add_handler

    def note(event: str, return_value: Any = None, **_: Any) -> None:
        if return_value is not None and (problems := _problems.get(None)) is not None:
            problems.append(_interruptible(return_value))

    add_handler("after_sample", note)


def _interruptible(problem: Any) -> Any:
    """Make a future wait in short spells, and return it.

    Ocean waits on a lock, and would sleep through a Ctrl-C that another thread receives.
    """
    wait = problem.wait

    def wait_in_spells(timeout: float | None = None) -> bool:
        while timeout is None and not wait(_WAKING_SECONDS):
            pass
        return bool(wait(timeout or 0))

    problem.wait = wait_in_spells
    return problem


def _wait_for_ids(problems: list[Any], cancel: bool) -> None:
    """Wait a few seconds for each pending problem to get its id, and `cancel` it if asked to."""
    pending = [problem for problem in problems if not problem.done()]
    for problem in pending if cancel else ():
        problem.cancel()
    end = time.monotonic() + _ID_SECONDS
    for problem in pending:
        while problem.id is None and time.monotonic() < end and not problem.wait(0.02):
            pass
    # The client cancels from a thread of its own, which would end with this process.
    end = time.monotonic() + _CANCEL_SECONDS
    for problem in pending if cancel else ():
        problem.wait(max(0, end - time.monotonic()))

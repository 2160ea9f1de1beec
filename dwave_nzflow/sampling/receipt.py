"""What was paid for: the problems that Ocean's client submits while a sampler is being called."""

import contextlib
import sys
import time
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import dimod

from ..signals import ENDINGS, handled, raise_interruption
from ..storage import plain
from .stack import Stack

__all__ = ["Receipt", "heeding_ctrl_c", "receipt_of", "submitted_problems"]

#: After a failure, seconds to wait for Leap to name a problem, and then to hear of its cancelling.
_ID_SECONDS, _CANCEL_SECONDS = 5.0, 2.0
_WAKING_SECONDS = 0.1

_problems: ContextVar[list[Any]] = ContextVar("problems")


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """Where a run went, and what it cost. `FlowSamples` describes the attributes."""

    problem_ids: tuple[str, ...] = field(default=(), repr=False)
    solver: str | None = field(default=None, repr=False)
    graph_id: str | None = field(default=None, repr=False)
    qpu_access_time: float | None = field(default=None, repr=False)
    arguments: Mapping[str, Any] | None = field(default=None, repr=False)
    #: Why its answer cannot be fetched as it was, or "". None if an earlier release did not say.
    hindrance: str | None = field(default=None, repr=False)

    @property
    def problem_id(self) -> str | None:
        """Leap's id of the submission; of the last one, if composites made several."""
        return self.problem_ids[-1] if self.problem_ids else None

    def receipt(self) -> dict[str, Any]:
        """The problem id, solver, graph id, QPU time and arguments, as plain data.

        Returns
        -------
        dict
            Empty if the run went neither to D-Wave nor to a stand-in. It has ``problem_ids`` too,
            if there were several.
        """
        if self.solver is None and not self.problem_ids:
            return {}
        several = {"problem_ids": list(self.problem_ids)} if len(self.problem_ids) > 1 else {}
        names = "solver", "graph_id", "qpu_access_time", "arguments"
        return {"problem_id": self.problem_id, **several, **{n: getattr(self, n) for n in names}}

    def submitted_as(self) -> str:
        """A sentence with the problem ids, for an error.

        :meta private:
        """
        noun = "problem id" if len(self.problem_ids) == 1 else "problem ids"
        return (
            f"Submitted to {self.solver or 'the solver'} with {noun} {', '.join(self.problem_ids)}"
        )


@contextlib.contextmanager
def submitted_problems() -> Iterator[list[Any]]:
    """The client's future for each problem that the block submits, under whatever composites.

    If the block fails, each problem is given time to get its id. Ctrl-C cancels those pending,
    and so do SIGTERM and SIGHUP where they would have ended the process.
    """
    if "dwave.cloud" in sys.modules:  # or else no sampler can reach it
        _listen()
    problems: list[Any] = []
    token = _problems.set(problems)
    with handled(ENDINGS if "dwave.cloud" in sys.modules else (), raise_interruption, True):
        try:
            yield problems
        except BaseException as error:
            with contextlib.suppress(KeyboardInterrupt):  # a second one only cuts the waiting short
                _wind_up(problems, cancel=isinstance(error, KeyboardInterrupt))
            raise
        finally:
            _problems.reset(token)


def receipt_of(
    stack: Stack, arguments: Mapping[str, Any], problems: list[Any], samples: dimod.SampleSet
) -> Receipt:
    """The receipt, from the client's futures; or from the samples, if the sampler has no client."""
    info = samples.info
    ids = [problem.id for problem in problems if problem.id] or [info.get("problem_id")]
    solver = problems[-1].solver if problems else getattr(stack.qpu, "solver", None)
    name = getattr(solver, "name", None) or getattr(stack.qpu, "properties", {}).get("chip_id")
    graph_id = getattr(solver, "graph_id", None)
    times = [_access_time(problem) for problem in problems]
    reported = info.get("timing", {}).get("qpu_access_time", info.get("qpu_access_time"))
    sent = {name: value for name, value in arguments.items() if name != "return_embedding"}
    if "chain_strength" in sent:  # a function is recorded by the number that it gave
        context = info.get("embedding_context", {})
        sent["chain_strength"] = context.get("chain_strength", sent["chain_strength"])
    if problems and sent.get("srts") is not None:  # one for each problem id, after an error too
        sent["srts"] = [
            row for row, problem in zip(sent["srts"], problems, strict=False) if problem.id
        ]
    return Receipt(
        problem_ids=tuple(filter(None, ids)),
        solver=plain(name),
        graph_id=plain(graph_id),
        qpu_access_time=sum(times) or plain(reported),
        arguments=plain(sent),
    )


@cache
def _listen() -> None:
    from dwave.cloud.events import add_handler

    def note(event: str, return_value: Any = None, **_: Any) -> None:
        if return_value is not None and (problems := _problems.get(None)) is not None:
            problems.append(heeding_ctrl_c(return_value))

    add_handler("after_sample", note)


def heeding_ctrl_c(problem: Any) -> Any:
    """Ocean waits for an answer on a lock, and sleeps through a Ctrl-C that another thread gets."""
    wait = problem.wait

    def wait_and_listen(timeout: float | None = None) -> bool:
        while timeout is None and not wait(_WAKING_SECONDS):
            pass
        return bool(wait(timeout or 0))

    problem.wait = wait_and_listen
    return problem


def _wind_up(problems: list[Any], cancel: bool) -> None:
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


def _access_time(problem: Any) -> float:
    """Microseconds, or 0 if the problem has no answer."""
    with contextlib.suppress(Exception):  # a failed problem raises its error again
        if problem.done():
            return float(problem.timing["qpu_access_time"])
    return 0

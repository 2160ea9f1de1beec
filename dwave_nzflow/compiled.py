"""Hot loops, written once: interpreted while that is cheap, and compiled by Numba once it pays.

A loop is a plain function over integers, NumPy arrays and named tuples of those, marked `@hot`.
It calls other hot functions as usual, and other code calls it through `run` or `finish`. It must
mean the same to Python and to Numba, so its arithmetic stays within signed 64 bits. It makes
a new array only by calling ``np``, and returns none to another loop.
"""

import contextlib
import hashlib
import inspect
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from types import FunctionType
from typing import Any, TypeVar

import numpy as np

from .arguments import Deadline

__all__ = ["budgets", "finish", "hot", "run"]

_Result = TypeVar("_Result")
_Loop = TypeVar("_Loop", bound=Callable[..., Any])

#: The first and the largest budget that `finish` gives a loop. A step is one turn of an inner loop.
_FIRST_STEPS = 2**12
_MOST_STEPS = 2**24
#: About what a step takes in the interpreter.
_STEP_SECONDS = 1e-6
#: About what it takes to import Numba and read one loop from its cache, and then each further one.
_FIRST_LOAD_SECONDS = 0.5
_LOAD_SECONDS = 0.05

_hot: set[Callable[..., Any]] = set()
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_interpreted_seconds: dict[Callable[..., Any], float] = defaultdict(float)


def hot(loop: _Loop) -> _Loop:
    """Mark a module's function as one that Numba may compile. The function is not changed."""
    _hot.add(loop)
    return loop


def run(loop: Callable[..., _Result], *arguments: Any, steps: int) -> _Result:
    """Call a hot loop that will take about `steps` steps.

    The loop is compiled as soon as interpreting it, in this call and all earlier ones, would take
    longer than loading it. Each new combination of argument types is compiled afresh, so give a
    loop the same types every time: Python ints, and writable contiguous arrays of one dtype.
    """
    if loop not in _compiled:
        price = _LOAD_SECONDS if _compiled else _FIRST_LOAD_SECONDS
        if _interpreted_seconds[loop] + steps * _STEP_SECONDS < price:
            start = time.thread_time()
            result = loop(*arguments)
            _interpreted_seconds[loop] += time.thread_time() - start
            return result
        with Deadline.paused():
            _compiled[loop] = _compile(loop, arguments)
    result = _compiled[loop](*arguments)
    return result


def finish(
    loop: Callable[..., bool], *arguments: Any, steps: int, poll: Callable[[], object]
) -> None:
    """Call ``loop(*arguments, budget)`` again and again, until it returns True.

    The loop keeps its place in its arrays, and returns False once it has taken about `budget`
    steps. Ctrl-C takes effect between calls, and so does `poll`, which may raise. The budget
    doubles up to a limit. `steps` is the least that the whole job is expected to take.
    """
    for budget in budgets(steps):
        if run(loop, *arguments, budget, steps=budget):
            return
        poll()


def budgets(least: int) -> Iterator[int]:
    """Budgets without end, which start small so that a short job stays in the interpreter."""
    budget = min(max(least, _FIRST_STEPS), _MOST_STEPS)
    while True:
        yield budget
        budget = min(2 * budget, _MOST_STEPS)


def _compile(loop: Any, arguments: tuple[Any, ...]) -> Any:
    """Read the loop from Numba's cache, or else compile it for arguments like these."""
    import numba
    from numba.core import event

    if numba.config.DISABLE_JIT:
        return loop

    class Notice(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            _announce()

        def on_end(self, _: object) -> None:
            pass

    for callee in tuple(_hot):
        _register(callee)
    twin = FunctionType(loop.__code__, loop.__globals__)
    signature = tuple(map(numba.typeof, arguments))
    # Numba watches only the loop's own file, but it names the cache after the function.
    twin.__qualname__ += "_" + _fingerprint(loop.__module__)
    with event.install_listener("numba:compile", Notice()):
        with contextlib.suppress(RuntimeError, OSError):  # no folder can hold a cache
            dispatcher = numba.njit(twin, cache=True, nogil=True, **_options(loop))
            try:
                dispatcher.compile(signature)
            except Exception:  # a damaged file can raise anything as it is unpickled
                dispatcher.recompile()  # which empties the cache's index
                dispatcher.compile(signature)
            return dispatcher
        dispatcher = numba.njit(twin, nogil=True, **_options(loop))
        dispatcher.compile(signature)
    return dispatcher


@cache
def _register(loop: Callable[..., Any]) -> None:
    """Let compiled code call the loop."""
    from numba.extending import register_jitable

    register_jitable(**_options(loop))(loop)


def _options(loop: Callable[..., Any]) -> dict[str, Any]:
    """A loop that makes no array need not count references. That saves a third on small graphs."""
    return {"error_model": "numpy", "_nrt": "np" in loop.__code__.co_names}


@cache
def _announce() -> None:
    """Explain the wait on a terminal. Among a pool's workers, the first speaks for all."""
    import multiprocessing

    _, _, worker = multiprocessing.current_process().name.partition("-")
    if worker in ("", "1") and sys.stderr is not None and sys.stderr.isatty():
        print("nzflow: compiling its inner loops, which takes some ten seconds", file=sys.stderr)


def _fingerprint(module: str) -> str:
    """A digest of a module's source and constants, and those of the modules whose loops it uses."""
    digest = hashlib.sha256()
    modules = [module]
    for name in modules:
        digest.update(inspect.getsource(sys.modules[name]).encode())
        for value in vars(sys.modules[name]).values():
            is_loop = isinstance(value, FunctionType) and (value in _hot or value is hot)
            is_record = isinstance(value, type) and hasattr(value, "_fields")
            if (is_loop or is_record) and value.__module__ not in modules:
                modules.append(value.__module__)
            elif isinstance(value, int | float | np.ndarray):
                digest.update(repr(np.asarray(value).tolist()).encode())
    return digest.hexdigest()[:16]

"""The workers of a Dask cluster, any of which may be lost, or have another release installed."""

import contextlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from typing import Any

from .. import __version__
from . import Workers

try:
    import dask
    import distributed
except ImportError:
    raise ValueError("--scheduler needs Dask: install the extra, dwave-nzflow[dask]") from None

__all__ = ["dask_workers"]

#: The scheduler is asked this often, in seconds, whether it has workers.
_CHECK_INTERVAL = 1.0
#: A scheduler that is well lets a client go in far less than this many seconds.
_CLOSING_SECONDS = 2.0


class _Cluster(Workers):
    """`Workers` on a Dask client. Every failure of the cluster becomes a `BrokenExecutor`.

    Dask cannot interrupt a call, so those in hand run to their end.
    """

    def __init__(self, client: distributed.Client, address: str, patience: float) -> None:
        self._client, self._address, self._patience = client, address, patience
        super().__init__(client.get_executor(pure=False))
        self._checked = -_CHECK_INTERVAL
        self.size = 0
        self.check()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        call = pickle.dumps((function, arguments))
        with self._failures():
            return super().submit(_guarded_call(), __version__, call)

    def result(self, future: Future[Any]) -> Any:
        with self._failures():
            version, answer = future.result()
        if version != __version__:
            installed = "lacks dwave-nzflow" if version is None else f"has dwave-nzflow {version}"
            raise BrokenExecutor(
                f"the Dask worker at {answer} {installed}; install {__version__} on every worker"
            )
        return pickle.loads(answer)

    def check(self) -> None:
        """Count the workers' threads. If there are none, give some time for workers to start."""
        start = time.monotonic()
        if start < self._checked + _CHECK_INTERVAL:
            return
        while not (threads := self._threads()):
            if time.monotonic() > start + self._patience:
                raise BrokenExecutor(
                    f"the Dask scheduler at {self._address} has had no workers for "
                    f"{self._patience:g} s"
                )
            time.sleep(0.1)
        self.size, self._checked = threads, time.monotonic()

    def _threads(self) -> int:
        with self._failures():
            if self._client.status != "running":
                raise CancelledError
            ask = self._client.scheduler.ncores
            return sum(self._client.sync(ask, callback_timeout=self._patience).values())

    @contextlib.contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except distributed.KilledWorker:
            raise BrokenExecutor(
                "each Dask worker that was given the same work died, perhaps for want of memory"
            ) from None
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise BrokenExecutor(f"the Dask scheduler at {self._address} is lost") from None
            raise


def _guarded_call() -> Callable[[str, bytes], tuple[str | None, Any]]:
    """The function that a worker runs. It returns the worker's release, and the pickled result.

    A nested function is pickled whole, where others are pickled by name. So the scheduler needs
    no copy of this package, and a worker reads nothing of ours until its release is known to be
    the same. A worker with another release returns its address in place of a result.
    """

    def nzflow(version: str, call: bytes) -> tuple[str | None, Any]:
        try:
            import dwave_nzflow
        except ImportError:
            return None, distributed.get_worker().address
        if (installed := getattr(dwave_nzflow, "__version__", None)) != version:
            return installed, distributed.get_worker().address
        function, arguments = pickle.loads(call)
        return version, pickle.dumps(function(*arguments))

    return nzflow


@contextlib.contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    """Connect to a running scheduler. No wait is longer than Dask's timeout for connecting."""
    patience = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
    with _logs_silenced():
        try:
            client = distributed.Client(address, timeout=patience, set_as_default=False)
        except OSError:
            raise BrokenExecutor(
                f"no Dask scheduler answered at {address} within {patience:g} s"
            ) from None
        except (ValueError, TypeError) as error:
            raise ValueError(f"Dask cannot use the address {address!r}: {error}") from None
        try:
            yield _Cluster(client, address, patience)
        finally:
            with contextlib.suppress(OSError):
                client.close(_CLOSING_SECONDS)


@contextlib.contextmanager
def _logs_silenced() -> Iterator[None]:
    """Dask, Tornado and asyncio log a lost connection with tracebacks. We report it in one line."""
    logging.disable()
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)

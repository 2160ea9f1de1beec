"""The ``nzflow`` command: arguments and printing only."""

import argparse
import atexit
import contextlib
import gc
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor

from ..catalogue.flags import with_flags
from ..signals import Terminated
from .parser import EXIT_CODES, build_parser
from .terminal import complain

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    try:
        arguments = build_parser().parse_args(argv)
        if argv is None:  # the process is ours
            _tune_process(arguments)
        from .commands import run  # only now, so that --help need not wait for NumPy

        code = run(arguments)
        sys.stdout.flush()
        return code
    except KeyboardInterrupt as interrupt:
        with contextlib.suppress(OSError):  # after SIGHUP there is no terminal
            complain(
                ". ".join([str(interrupt) or "interrupted", *getattr(interrupt, "__notes__", ())])
            )
        return 128 + (interrupt.args[0] if isinstance(interrupt, Terminated) else signal.SIGINT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes on exit
        return 141
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except (TypeError, ValueError, BrokenExecutor) as error:
        complain(with_flags(str(error)))
    except Exception as error:
        from ..errors import explain, is_from_leap

        if not is_from_leap(error):
            traceback.print_exc()
            return 70  # a fault of ours; Python's own exit code would claim a proof
        complain(explain(error))
    return EXIT_CODES["error"]


def _tune_process(arguments: argparse.Namespace) -> None:
    """Spare a short run a third of its time, with settings that hold for the whole process."""
    gc.set_threshold(100_000)  # or Python keeps looking for cycles among the modules it imports
    atexit.register(gc.freeze)
    if arguments.command == "filter" or getattr(arguments, "sampler", None) == "exact":
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin as they start

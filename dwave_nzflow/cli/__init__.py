"""The ``nzflow`` command: find the verb, run it, and turn whatever happens into an exit code."""

import argparse
import ast
import atexit
import contextlib
import gc
import importlib
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path

from .. import __version__
from ..catalogue.wording import with_flags
from ..signals import Terminated
from .flags import EPILOG
from .terminal import complain

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    if argv is None:  # the process is ours, and these spare a short run a third of its time
        gc.set_threshold(100_000)  # or Python keeps looking for cycles among the modules it imports
        atexit.register(gc.freeze)
        os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")  # or its idle threads spin
    try:
        arguments = _parse(sys.argv[1:] if argv is None else argv)
        from .call import carry_out

        return carry_out(vars(arguments))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes on exit
        return 141
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except (TypeError, ValueError, BrokenExecutor) as error:
        complain(with_flags(str(error)))
    except (Exception, KeyboardInterrupt) as error:
        from ..errors import explain, is_from_leap

        if isinstance(error, Exception) and not is_from_leap(error):
            traceback.print_exc()
            return 70  # a fault of ours; Python's own exit code would claim a proof
        with contextlib.suppress(OSError):  # after SIGHUP there is no terminal
            complain(explain(error))
        if isinstance(error, KeyboardInterrupt):
            return 128 + int(error.args[0] if isinstance(error, Terminated) else signal.SIGINT)
    return 2


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    """Only the verb that is named gets imported, so that ``--help`` need not wait for NumPy."""
    plain = argparse.RawDescriptionHelpFormatter
    about = "Nowhere-zero flows: exactly, by annealing, or on a D-Wave QPU."
    parser = argparse.ArgumentParser("nzflow", None, about, EPILOG, formatter_class=plain)
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="verb", required=True, metavar="COMMAND")
    files = {file.stem: file for file in sorted(Path(__file__).parent.glob("verbs/[!_]*.py"))}
    for name in files.keys() & argv[:1] or files:
        summary = ast.get_docstring(ast.parse(files[name].read_bytes()))
        command = commands.add_parser(name, help=summary, formatter_class=plain, allow_abbrev=False)
        if name in argv[:1]:
            verb = importlib.import_module(f".verbs.{name}", __package__)
            command.description, command.epilog = summary, EPILOG
            command.set_defaults(run=verb.run)
            for add in verb.FLAGS:
                add(command)
    return parser.parse_args(argv)

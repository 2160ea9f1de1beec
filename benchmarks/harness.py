"""What the benchmarks share: the command line, timing, and runs in a process of their own."""

import argparse
import inspect
import multiprocessing
import resource
import time
from pathlib import Path
from typing import NamedTuple

import dwave_nzflow as nzf

PICTURES = Path(__file__).parent.parent / "docs" / "images"


def main(*parts):
    """Run the parts named on the command line, or all. Each yields the rows of one table.

    A part with a parameter ``data`` needs the folder of public graph files.
    """
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(by_name))
    parser.add_argument("--data", type=Path, help="see docs/benchmarks.md")
    arguments = parser.parse_args()
    for name in arguments.parts or by_name:
        part = by_name.get(name) or parser.error(f"no part is called {name!r}")
        print(f"\n{name}: {inspect.getdoc(part)}", flush=True)
        if "data" not in inspect.signature(part).parameters:
            print(nzf.Table(part()), flush=True)
        else:
            print(nzf.Table(part(arguments.data)) if arguments.data else "needs --data", flush=True)


def timed(function, *args, **kwargs):
    """The result, or the error that says there is none, and the seconds taken."""
    start = time.perf_counter()
    try:
        result = function(*args, **kwargs)
    except (nzf.NoFlowError, nzf.FlowNotFoundError, nzf.EmbeddingError) as error:
        result = error
    return result, time.perf_counter() - start


class Run(NamedTuple):
    result: object
    seconds: float
    megabytes: float | None


def isolated(function, *args, cap=None):
    """Time a call in a forked process, with that process's peak memory. Kill it after `cap` s."""

    def child():
        result, seconds = timed(function, *args)
        sender.send(Run(result, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    run = receiver.recv() if receiver.poll(cap) else Run(None, float(cap), None)
    process.kill()
    process.join()
    return run


def save_picture(ax, name):
    ax.figure.savefig(PICTURES / f"{name}.png", dpi=100)

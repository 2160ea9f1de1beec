"""What the benchmarks share: the command line, timing, and runs in a process of their own."""

import argparse
import inspect
import multiprocessing
import resource
import time
from pathlib import Path
from typing import NamedTuple

import dwave_nzflow as nzf
from dwave_nzflow.encodings.choice import Goal, Machine, candidate_models
from dwave_nzflow.graphs.indexed import index_graph

PICTURES = Path(__file__).parent.parent / "docs" / "images"
#: What a part may need from outside the project. It asks by naming a parameter.
PATHS = {
    "data": "the folder of public graph files",
    "qpu_data": "the folder of working graphs, schedules and runs of real QPUs",
    "previous": "a checkout of the previous release",
    "peer": "the C program criticalityChecker",
    "drat_trim": "the program drat-trim",
    "cake_lpr": "the program cake_lpr",
}


def main(*parts):
    """Run the parts named on the command line, or all. Each yields the rows of one table.

    A part gets each of the `PATHS` that it has a parameter for. If one is not given, the part is
    skipped, unless that parameter has a default.
    """
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(epilog="docs/benchmarks.md says where each path comes from.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(by_name))
    for name, meaning in PATHS.items():
        parser.add_argument(_flag(name), type=_existing, metavar="PATH", help=meaning)
    arguments = parser.parse_args()
    for name in arguments.parts or by_name:
        part = by_name.get(name) or parser.error(f"no part is called {name!r}")
        print(f"\n{name}: {inspect.getdoc(part)}", flush=True)
        parameters = inspect.signature(part).parameters
        given = {key: path for key in PATHS if key in parameters and (path := vars(arguments)[key])}
        missing = [
            _flag(key)
            for key, parameter in parameters.items()
            if key not in given and parameter.default is parameter.empty
        ]
        print(f"needs {' and '.join(missing)}" if missing else nzf.Table(part(**given)), flush=True)


def _flag(name):
    return "--" + name.replace("_", "-")


def _existing(text):
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return Path(text).resolve()


def timed(function, *args, **kwargs):
    """The result, or the error that says there is none, and the CPU seconds taken."""
    start = time.process_time()
    try:
        result = function(*args, **kwargs)
    except (nzf.NoFlowError, nzf.FlowNotFoundError, nzf.EmbeddingError) as error:
        result = error
    return result, time.process_time() - start


def drop_in_encoding(G, k):
    """The model that `nowhere_zero_flow` first gives the local annealer."""
    return str(candidate_models(index_graph(G), k, Goal.ONE_FLOW, Machine.LOCAL_ANNEALER)[0].name)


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

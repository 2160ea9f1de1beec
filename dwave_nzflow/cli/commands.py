"""From parsed arguments to printed results."""

import argparse
import contextlib
import io
import itertools
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from ..analysis.paper import TABLES
from ..catalogue.inputs import Inputs, Item, file_digest
from ..catalogue.results import open_results
from ..catalogue.tasks import Record, Task
from ..catalogue.workers import dask_workers, local_workers
from .parser import EXIT_CODES
from .printing import RecordPrinter, error_message, paper_table, print_json
from .terminal import Progress, complain

__all__ = ["run"]

#: The arguments that say where graphs come from and records go, rather than what to compute.
_PLUMBING = {
    "command",
    "graphs",
    "format",
    "mirrored",
    "json",
    "jobs",
    "scheduler",
    "output",
    "resume",
    "force",
}


def run(arguments: argparse.Namespace) -> int:
    """Carry out a command, and return its exit code."""
    sys.set_int_max_str_digits(0)  # counts run to thousands of digits
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments.command == "paper":
        return _paper(arguments.tables or list(TABLES), arguments.json)

    options = {
        name: value
        for name, value in vars(arguments).items()
        if name not in _PLUMBING and value is not None
    }
    task = Task(arguments.command, options)
    inputs = Inputs(arguments.graphs, arguments.format, arguments.mirrored)
    _check_files(arguments)
    task.check()
    items = iter(inputs)
    first = list(itertools.islice(items, 2))
    if "export" in options and len(first) > 1:
        raise ValueError("--export takes one graph, and the input holds more")
    tally = _run_task(arguments, task, inputs, itertools.chain(first, items), alone=len(first) == 1)
    return next(code for status, code in reversed(EXIT_CODES.items()) if tally[status] or not code)


def _check_files(arguments: argparse.Namespace) -> None:
    if arguments.resume and not arguments.output:
        raise ValueError("--resume needs the --output file of the run to finish")
    export = getattr(arguments, "export", None)
    read = [*arguments.graphs, getattr(arguments, "embedding", None)]
    if (
        export
        and arguments.output
        and os.path.realpath(export) == os.path.realpath(arguments.output)
    ):
        raise ValueError("--export and --output name the same file")
    for path, resumable in (arguments.output, True), (export, False):
        if path and os.path.exists(path):
            if any(
                other and os.path.exists(other) and os.path.samefile(path, other) for other in read
            ):
                raise ValueError(f"{path} is an input too, and will not be overwritten")
            if not (arguments.force or (resumable and arguments.resume)):
                resume = "--resume finishes it, and " if resumable else ""
                raise ValueError(f"{path} exists; {resume}--force overwrites it")


def _run_task(
    arguments: argparse.Namespace, task: Task, inputs: Inputs, items: Iterator[Item], alone: bool
) -> Counter[str]:
    tally: Counter[str] = Counter()
    show = print_json if arguments.json else RecordPrinter(task.command, inputs.sources, alone)
    progress = Progress()
    with contextlib.ExitStack() as stack:
        stack.callback(progress.clear)
        records: Iterable[Record] = map(task, items)
        if arguments.scheduler:
            records = stack.enter_context(dask_workers(arguments.scheduler)).map(task, items)
        elif arguments.jobs > 1 and not alone:
            records = stack.enter_context(local_workers(arguments.jobs)).map(task, items)
        results = None
        if arguments.output:
            results = stack.enter_context(
                open_results(arguments.output, _describe(arguments, task, inputs), arguments.force)
            )
            tally.update(record["status"] for record in results.replay(items))

        for index, answer in enumerate(records, tally.total()):
            record = {"index": index, **answer}
            tally[record["status"]] += 1
            if results:
                results.append(record)
            if record["status"] == "error":
                progress.clear()
                complain(error_message(record))
            if arguments.json or not results:
                if sys.stdout.isatty():
                    progress.clear()
                show(record)
            progress.advance()
    if results and not arguments.json:
        print(", ".join(f"{count:,} {status.replace('_', ' ')}" for status, count in tally.items()))
    return tally


def _describe(arguments: argparse.Namespace, task: Task, inputs: Inputs) -> dict[str, Any]:
    """Everything that the records depend on."""
    reading = {
        name: value for name in ("format", "mirrored") if (value := getattr(arguments, name))
    }
    if "embedding" in task.options:
        reading["embedding"] = file_digest(task.options["embedding"])
    return {
        "command": task.command,
        "options": task.options | reading,
        "inputs": inputs.fingerprints(),
    }


def _paper(names: list[str], as_json: bool) -> int:
    if unknown := set(names) - TABLES.keys():
        raise ValueError(
            f"no table is called {unknown.pop()!r}; the tables are {', '.join(TABLES)}"
        )
    agreement: Counter[bool] = Counter()
    for name in names:
        cells = list(TABLES[name]())
        agreement.update(cell.agrees for cell in cells if cell.printed is not None)
        if as_json:
            for cell in cells:
                print_json({"table": name, **cell._asdict(), "agrees": cell.agrees})
        else:
            print(f"{TABLES[name].__doc__}: computed [printed]\n{paper_table(cells)}\n", flush=True)
    if not as_json:
        print(f"{agreement[True]} figures agree with the paper, and {agreement[False]} differ.")
    return int(agreement[False] > 0)

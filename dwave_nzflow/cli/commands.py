"""From parsed arguments to printed results."""

import argparse
import contextlib
import io
import itertools
import json
import os
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from typing import Any

from ..catalogue.inputs import Inputs, file_digest
from ..catalogue.passed import PassedFile
from ..catalogue.records import numbered
from ..catalogue.results import ResultFile
from ..catalogue.running import reports_of
from ..catalogue.tasks import Task, make_task, question
from ..storage import write_atomically
from .parser import EXIT_CODES
from .printing import RecordPrinter, filter_summary
from .saving import check_folder, save_samples
from .terminal import Terminal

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
    "quiet",
    "plot",
}
#: The options that may change when a run is resumed. The solver has a check of its own.
_RESUMABLE = {"label", "save_samples", "solver"}


def run(arguments: argparse.Namespace) -> int:
    """Carry out a command, and return its exit code."""
    sys.set_int_max_str_digits(0)  # counts run to thousands of digits
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with Terminal(getattr(arguments, "quiet", False)) as terminal:
        if arguments.command == "paper":
            from .paper import print_tables

            return print_tables(arguments.tables, arguments.json)
        if not arguments.graphs and os.isatty(0) and arguments.command != "filter":
            raise ValueError("give a GRAPH, such as a file or 'petersen', or pipe graphs in")
        arguments.graphs = arguments.graphs or ["-"]
        if arguments.command == "prove":
            from .proving import write_proofs

            return _exit_code(write_proofs(arguments, terminal))
        _settle_k(arguments)
        try:
            verb = {"filter": _filter, "study": _study}.get(arguments.command, _record)
            tally = verb(arguments, terminal)
        except BrokenExecutor as error:
            if not arguments.output:
                raise
            raise BrokenExecutor(f"{error}; --resume finishes {arguments.output}") from None
    return _exit_code(tally)


def _settle_k(arguments: argparse.Namespace) -> None:
    if arguments.command == "number" and arguments.resistance:
        arguments.k = arguments.k or 4
    elif arguments.command == "number" and arguments.k:
        raise ValueError("-k is for --resistance; the flow number is the least k that serves")


def _exit_code(tally: Counter[str]) -> int:
    return next(code for status, code in reversed(EXIT_CODES.items()) if tally[status] or not code)


def _filter(arguments: argparse.Namespace, terminal: Terminal) -> Counter[str]:
    """Pass graphs on, end with the counts, and return those that bear on the exit code."""
    inputs = Inputs(arguments.graphs, arguments.format, arguments.mirrored, allow_empty=True)
    _check_files(arguments)
    task = make_task("filter", _options(arguments))
    tally: Counter[str] = Counter()
    passed = None

    def summary() -> str:
        return filter_summary(passed.tally if passed else tally, _options(arguments))

    try:
        with contextlib.ExitStack() as stack:
            reports = stack.enter_context(
                reports_of(task, inputs, arguments.jobs, arguments.scheduler)
            )
            if arguments.output:
                passed = PassedFile(arguments.output, _describe(arguments, inputs, task))
                stack.callback(passed.close)
                passed.start(inputs, arguments.resume)
                stack.callback(passed.save)
            for report in reports:
                with terminal.showing(report):
                    if passed:
                        passed.append(report)
                    else:
                        print(*report.lines, sep="", end="", flush=True)
                        tally.update(report.tally)
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(summary() + f"; --resume finishes {arguments.output}" * bool(passed))
        raise
    if not arguments.quiet:
        terminal.say(summary())
    failures = (passed.tally if passed else tally).copy()
    del failures["impossible"]  # to a filter, a proof is no failure
    return failures


def _record(arguments: argparse.Namespace, terminal: Terminal) -> Counter[str]:
    """Print or save a record for each graph, and return how many have each status."""
    inputs = Inputs(arguments.graphs, arguments.format, arguments.mirrored)
    _check_files(arguments)
    task = make_task(arguments.command, _options(arguments))
    if "export" in _options(arguments) and not inputs.holds_one():
        raise ValueError("--export takes one graph, and the input holds none or more")
    tally: Counter[str] = Counter()
    asked = question(arguments.command, _options(arguments))
    table = RecordPrinter(asked, inputs.sources, _shows_one_flow(asked, arguments, inputs))
    with contextlib.ExitStack() as stack:
        reports = stack.enter_context(reports_of(task, inputs, arguments.jobs, arguments.scheduler))
        results = None
        indexes: Iterator[int] = itertools.count()
        if arguments.output:
            results = ResultFile(
                arguments.output, _describe(arguments, inputs, task), arguments.force
            )
            stack.callback(results.close)
            tally, indexes = results.replay(inputs, "solver" in _options(arguments))
        halt = None
        for report in reports:
            if report.export is not None:
                _export(report.export, arguments.export)
            lines = numbered(report.lines, indexes)
            if report.samples:
                lines = [save_samples(arguments.save_samples, lines[0], report.samples, terminal)]
            tally.update(report.tally)
            if results:
                results.append(lines)
            with terminal.showing(report):
                if arguments.json:
                    print("".join(lines), end="", flush=True)
                elif not results:
                    table(map(json.loads, lines))
            halt = halt or report.halt
        if halt:
            raise halt
    if results and not arguments.json:
        counts = [f"{count:,} {status.replace('_', ' ')}" for status, count in tally.items()]
        print(", ".join(counts) or "no graphs")
    return tally


def _study(arguments: argparse.Namespace, terminal: Terminal) -> Counter[str]:
    from ..catalogue.study import StudyTask
    from .studying import check_plot, print_study

    inputs = Inputs(arguments.graphs, arguments.format, arguments.mirrored)
    _check_files(arguments)
    if arguments.plot:
        check_plot(arguments.plot)
    task = make_task("study", _options(arguments))
    assert isinstance(task, StudyTask)
    if not arguments.output:
        return print_study(arguments, task, inputs, None, terminal)
    run = _describe(arguments, inputs, task)
    with contextlib.closing(ResultFile(arguments.output, run, arguments.force)) as results:
        return print_study(arguments, task, inputs, results, terminal)


def _shows_one_flow(asked: str, arguments: argparse.Namespace, inputs: Inputs) -> bool:
    """Whether the table will have just one flow, and so has room for all of it."""
    has_flows = asked in ("find", "circular", "resistance")
    return has_flows and not (arguments.json or arguments.output) and inputs.holds_one()


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given or have a default, and that bear on the answers."""
    return {
        name: value
        for name, value in vars(arguments).items()
        if name not in _PLUMBING and value is not None
    }


def _check_files(arguments: argparse.Namespace) -> None:
    if arguments.resume and not arguments.output:
        raise ValueError("--resume needs the --output file of the run to finish")
    if folder := getattr(arguments, "save_samples", None):
        check_folder(folder)
    export, plot = (getattr(arguments, name, None) for name in ("export", "plot"))
    for path in filter(None, (export, plot)):  # now, and not once the work is done or paid for
        if not os.path.isdir(folder := os.path.dirname(path) or "."):
            raise ValueError(f"there is no folder {folder}")
    read = [*arguments.graphs, *(getattr(arguments, n, None) for n in ("embedding", "schedule"))]
    for flag, path in ("--export", export), ("--plot", plot):
        if (
            path
            and arguments.output
            and os.path.realpath(path) == os.path.realpath(arguments.output)
        ):
            raise ValueError(f"{flag} and --output name the same file")
    for path, resumable in (arguments.output, True), (export, False), (plot, True):
        if path and os.path.exists(path):
            if any(
                other and os.path.exists(other) and os.path.samefile(path, other) for other in read
            ):
                raise ValueError(f"{path} is an input too, and will not be overwritten")
            if not (arguments.force or (resumable and arguments.resume)):
                resume = "--resume finishes it, and " if resumable else ""
                raise ValueError(f"{path} exists; {resume}--force overwrites it")


def _export(content: Any, path: str) -> None:
    """Save a model, which comes as bytes, or an embedding."""
    if isinstance(content, bytes):
        write_atomically(path, content)
    else:
        content.save(path)


def _describe(arguments: argparse.Namespace, inputs: Inputs, task: Task) -> dict[str, Any]:
    """Everything that the records depend on."""
    options = {name: value for name, value in _options(arguments).items() if name not in _RESUMABLE}
    options |= {
        name: value for name in ("format", "mirrored") if (value := getattr(arguments, name))
    }
    options |= {
        name: file_digest(options[name]) for name in ("embedding", "schedule") if name in options
    }
    run = {"command": arguments.command, "options": options, "inputs": inputs.fingerprints()}
    return run | ({"solver": task.paid_solver} if task.paid_solver else {})

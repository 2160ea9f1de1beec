"""The runner that all verbs share: from flags and a task to records, files and an exit code."""

import contextlib
import dataclasses
import functools
import hashlib
import io
import itertools
import json
import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any, TypeVar

from ..catalogue.inputs import Inputs, read_inputs
from ..catalogue.output.results import ResultFile
from ..catalogue.records import Record, Report
from ..catalogue.running import reports_of, stored
from ..catalogue.tasks import Task, sort_out
from ..storage import check_writable
from .printing import RecordPrinter, TableStyle
from .terminal import Terminal

__all__ = ["Call", "carry_out", "exit_code"]

_Task = TypeVar("_Task", bound=Task)
#: By a record's status. A run exits with the first of these that occurred in it, or else with 0.
_EXIT_CODES = {"error": 2, "not_found": 3, "impossible": 1}
#: The options that may change when a run is resumed. The solver has a check of its own.
_RESUMABLE = {"label", "save_samples", "solver"}
_FILES = ("embedding", "schedule")
_CHIPS = ("simulated", "qpu")
#: The samplers on which an option has an effect.
_SAMPLERS = {
    "num_reads": ("anneal", "tabu", *_CHIPS),
    "time_limit": ("exact", "anneal", "hybrid"),
    "tuning_time": ("anneal",),
    "solver": ("qpu", "hybrid"),
    **dict.fromkeys(("label", "save_samples"), (*_CHIPS, "hybrid")),
    **dict.fromkeys(("topology", "chain_strength", "embedding", "schedule"), _CHIPS),
    **dict.fromkeys(("method", "copies", "annealing_time", "protocol", "walk_window"), _CHIPS),
}


def carry_out(arguments: dict[str, Any]) -> int:
    """Run a verb, and return its exit code."""
    sys.set_int_max_str_digits(0)  # counts run to thousands of digits
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    run = arguments.pop("run")
    own, options = sort_out(Call, {name: x for name, x in arguments.items() if x is not None})
    with Terminal(own.get("quiet", False)).opened() as terminal:
        try:
            code: int = run(Call(options, terminal, **own))
        except BrokenExecutor as error:
            advice = f"; --resume finishes {own['output']}" if "output" in own else ""
            raise BrokenExecutor(f"{error}{advice}") from None
    sys.stdout.flush()
    return code


def exit_code(tally: Counter[str]) -> int:
    """From how many graphs have each status."""
    return next((code for status, code in _EXIT_CODES.items() if tally[status]), 0)


@dataclasses.dataclass
class Call:
    """One use of a verb. Its `options` bear on the answers; the other flags say where things go."""

    options: dict[str, Any]
    terminal: Terminal
    verb: str
    graphs: Sequence[str] = ()
    format: str | None = None
    mirrored: str | None = None
    json: bool = False
    jobs: int = 1
    scheduler: str | None = None
    output: str | None = None
    resume: bool = False
    force: bool = False
    quiet: bool = False

    @functools.cached_property
    def inputs(self) -> Inputs:
        if not self.graphs and os.isatty(0):
            raise ValueError("give a GRAPH, such as a file or 'petersen', or pipe graphs in")
        return read_inputs(self.graphs or ["-"], self.format, self.mirrored)

    def task(self, kind: type[_Task], **more: Any) -> _Task:
        """Raises ValueError for what would be every graph's error or, worse, have no effect."""
        options, inputs = self.options, self.inputs
        if self.resume and not self.output:
            raise ValueError("--resume needs the --output file of the run to finish")
        if self.output:
            self.check_free(self.output, is_resumable=True)
        if "export" in options:
            # The run that is being resumed may have exported what it had so far.
            is_resumed = self.resume and os.path.exists(self.output or "")
            self.check_free(options["export"], "--export", may_exist=is_resumed)
        sampler = options.get("sampler")
        for name in filter(options.__contains__, _SAMPLERS if sampler else ()):
            if sampler not in _SAMPLERS[name] and not (name == "method" and "targets" in options):
                flag, takers = name.replace("_", "-"), " or ".join(_SAMPLERS[name])
                raise ValueError(f"--{flag} needs --sampler {takers}, not {sampler}")
        if "chain_strength" in options:  # which has no use if the embedding is to be routed
            from ..hardware.embedding.embedder import EmbeddingOptions

            EmbeddingOptions(options.get("method", "auto")).with_chains("--chain-strength")
        task = kind.of(options | more)
        if task.export and not inputs.holds_one():
            raise ValueError("--export takes one graph, and the input holds none or more")
        return task

    def check_free(
        self,
        path: str,
        flag: str | None = None,
        is_resumable: bool = False,
        may_exist: bool = False,
    ) -> None:
        """Refuse a file that cannot be written now, and not once the work is done or paid for."""
        if not os.path.isdir(folder := os.path.dirname(path) or "."):
            raise ValueError(f"there is no folder {folder}")
        if flag:  # it is written beside its place at the end, and then renamed
            check_writable(path)
        if flag and self.output and os.path.realpath(path) == os.path.realpath(self.output):
            raise ValueError(f"{flag} and --output name the same file")
        if not os.path.exists(path):
            return
        read = [*self.graphs, *(self.options.get(name, "") for name in _FILES)]
        if any(os.path.exists(other) and os.path.samefile(path, other) for other in read):
            raise ValueError(f"{path} is an input too, and will not be overwritten")
        if os.path.isdir(path):
            raise ValueError(f"{path} is a directory")
        if not (self.force or may_exist or (is_resumable and self.resume)):
            resume = "--resume finishes it, and " * is_resumable
            raise ValueError(f"{path} exists; {resume}--force overwrites it")

    def record(self, task: Task, style: TableStyle) -> Counter[str]:
        """Print or save a record for each graph, and return how many have each status."""
        is_table = not (self.json or self.output)
        in_full = style.has_flows and is_table and self.inputs.holds_one()
        table = RecordPrinter(style, self.inputs.sources, in_full)
        with self.reports(task) as reports, self.results(task) as results:
            replayed = results and results.replay(self.inputs, "solver" in self.options)
            tally, indexes = replayed or (Counter(), itertools.count())
            for report in stored(reports, task, indexes, results):
                tally.update(report.tally)
                self.show(report, table if is_table else None)
        if self.output and not self.json:
            counts = [f"{count:,} {status.replace('_', ' ')}" for status, count in tally.items()]
            print(", ".join(counts) or "no graphs")
        return tally

    def reports(self, task: Task) -> contextlib.AbstractContextManager[Iterator[Report]]:
        """Those of the task on all the graphs, from the workers if there are any."""
        return reports_of(task, self.inputs, self.jobs, self.scheduler)

    def results(self, task: Task) -> contextlib.AbstractContextManager[ResultFile | None]:
        """The file of records, if one is asked for."""
        if not self.output:
            return contextlib.nullcontext()
        return contextlib.closing(ResultFile(self.output, self.describe(task), self.force))

    def show(self, report: Report, table: RecordPrinter | None = None) -> None:
        """Its messages, and its records as JSON or in a table."""
        with self.terminal.showing(report):
            if self.json:
                print("".join(report.lines), end="", flush=True)
            elif table:
                table(map(json.loads, report.lines))

    def describe(self, task: Task) -> Record:
        """Everything that the records depend on."""
        options = self.options | {"format": self.format, "mirrored": self.mirrored}
        kept = {name: x for name, x in options.items() if x is not None and name not in _RESUMABLE}
        kept |= {name: _sha256(kept[name]) for name in _FILES if name in kept}
        sums = [_sha256(s) if s != "-" and os.path.isfile(s) else None for s in self.inputs.sources]
        return task.describe(self.verb, kept, sums)


def _sha256(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

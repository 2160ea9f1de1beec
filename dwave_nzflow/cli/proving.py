"""``nzflow prove``, whose output is a pair of files for each graph."""

import argparse
import json
import os
from collections import Counter

from ..catalogue.inputs import Inputs, singles
from ..catalogue.proofs import proof_report
from ..catalogue.records import numbered
from ..exact.proofs.prove import proof_paths
from .printing import RecordPrinter
from .terminal import Terminal

__all__ = ["write_proofs"]


def write_proofs(arguments: argparse.Namespace, terminal: Terminal) -> Counter[str]:
    """Returns the counts that bear on the exit code: here a proof succeeds, and a flow fails."""
    inputs = Inputs(arguments.graphs, arguments.format, arguments.mirrored)
    stem = arguments.output.removesuffix(".cnf").removesuffix(".drat")
    if not os.path.basename(stem):
        raise ValueError(f"--output needs the stem of a file's name, such as {stem}proof")
    if not os.path.isdir(folder := os.path.dirname(stem) or "."):
        raise ValueError(f"there is no folder {folder}")
    table, is_alone = RecordPrinter("prove", inputs.sources, in_full=False), inputs.holds_one()
    tally: Counter[str] = Counter()
    for index, single in enumerate(single for item in inputs for single in singles(item)):
        name = stem if is_alone else f"{stem}-{index}"
        _check_free(name, arguments)
        report = proof_report(single, arguments.k, name, arguments.time_limit)
        tally.update(report.tally)
        with terminal.showing(report):
            if arguments.json:
                print(*numbered(report.lines, iter([index])), end="", flush=True)
            else:
                table(map(json.loads, report.lines))
    tally["found"], tally["impossible"] = tally["impossible"], tally["found"]
    return tally


def _check_free(stem: str, arguments: argparse.Namespace) -> None:
    for path in filter(os.path.exists, proof_paths(stem)):
        if any(os.path.exists(graph) and path.samefile(graph) for graph in arguments.graphs):
            raise ValueError(f"{path} is an input too, and will not be overwritten")
        if path.is_dir():
            raise ValueError(f"{path} is a directory")
        if not arguments.force:
            raise ValueError(f"{path} exists; --force overwrites it")

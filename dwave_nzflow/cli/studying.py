"""``nzflow study``, whose output is two tables and a plot."""

import argparse
import os
from collections import Counter

from ..catalogue.inputs import Inputs
from ..catalogue.records import Report
from ..catalogue.results import ResultFile
from ..catalogue.study import StudyTask, run_study
from ..drawing.studies import draw_study
from .saving import save_samples
from .terminal import Terminal

__all__ = ["check_plot", "print_study"]


def check_plot(path: str) -> None:
    """Raise ValueError now, and not after the study, if the plot could not be written."""
    try:
        from matplotlib.backend_bases import FigureCanvasBase
    except ImportError:
        raise ValueError("--plot needs matplotlib: install the extra, dwave-nzflow[plot]") from None
    kinds = FigureCanvasBase.get_supported_filetypes()
    if os.path.splitext(path)[1][1:].lower() not in kinds:
        raise ValueError(f"--plot needs a name that ends in one of {', '.join(kinds)}")


def print_study(
    arguments: argparse.Namespace,
    task: StudyTask,
    inputs: Inputs,
    results: ResultFile | None,
    terminal: Terminal,
) -> Counter[str]:
    """Returns how many graphs have each status."""

    def keep(report: Report, lines: list[str], left: int) -> list[str]:
        if report.samples:
            lines = [save_samples(arguments.save_samples, lines[0], report.samples, terminal)]
        with terminal.showing(report):
            if arguments.json:
                print("".join(lines), end="", flush=True)
        return lines

    workers = arguments.jobs, arguments.scheduler
    study = run_study(task, inputs, workers, results, bool(arguments.solver), keep)
    terminal.clear()
    if not arguments.json:
        print(study)
    if arguments.plot:
        from matplotlib.figure import Figure  # needs no screen

        figure = Figure(layout="constrained")
        draw_study(study, ax=figure.subplots()).set_title(f"{arguments.k}-flows beside colourings")
        figure.savefig(arguments.plot, dpi=150)
    return Counter(record["status"] for record in study.records)

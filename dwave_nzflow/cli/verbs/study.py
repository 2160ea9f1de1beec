"""compare over many graphs, with medians and their growth; tunes on some of each size"""

import os
from collections import Counter

from ..call import Call, exit_code
from ..flags import flag, integer
from . import compare

FLAGS = [
    flag("--tuning-graphs N", "of each size; default: 2", integer(0)),
    flag("--plot FILE", "draw the medians, as .pdf, .png or .svg"),
    *compare.FLAGS,
]


def run(call: Call) -> int:
    from ...drawing.studies import draw_study
    from ...experiments.study_run import StudyTask, run_study  # which loads Ocean

    if plot := call.options.pop("plot", None):
        call.check_free(plot, "--plot", is_resumable=True)
        _check_plot(plot)
    task, workers = call.task(StudyTask), (call.jobs, call.scheduler)
    with call.results(task) as results:
        study = run_study(task, call.inputs, workers, results, "solver" in call.options, call.show)
    call.terminal.count.clear()
    if not call.json:
        print(study)
    if plot:
        from matplotlib.figure import Figure  # needs no screen

        figure = Figure(layout="constrained")
        draw_study(study, ax=figure.subplots()).set_title(f"{task.k}-flows beside colourings")
        figure.savefig(plot, dpi=150)
    return exit_code(Counter(record["status"] for record in study.records))


def _check_plot(path: str) -> None:
    try:
        from matplotlib.backend_bases import FigureCanvasBase
    except ImportError:
        raise ValueError("--plot needs matplotlib: install the extra, dwave-nzflow[plot]") from None
    kinds = FigureCanvasBase.get_supported_filetypes()
    if os.path.splitext(path)[1][1:].lower() not in kinds:
        raise ValueError(f"--plot needs a name that ends in one of {', '.join(kinds)}")

"""A comparison with colouring over many graphs: tune on some of each size, measure on the rest."""

import contextlib
import dataclasses
import itertools
import json
import math
import os
import statistics
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Self

import dimod
import networkx as nx

from ..analysis.coloring import WHOLE_K, check_coloring
from ..arguments import check_integer, check_k, check_positive
from ..catalogue.inputs import Given, Inputs, Single
from ..catalogue.output.results import ResultFile
from ..catalogue.records import Record, Report, failure_recorded
from ..catalogue.running import reports_of, stored
from ..catalogue.sampled import Sampled
from ..catalogue.tasks import sort_out
from ..encodings.coloring import COLORINGS
from ..encodings.model import check_encoding_name
from ..formats.entry import digest
from ..graphs.indexed import index_graph
from ..hardware.chip import Target, as_chip
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT
from ..progress import ProgressLine
from ..runs.request import Request, adapter_for
from ..storage import plain
from ..table import Table
from .coloring_sweep import ChipTuning
from .comparison import rules_of
from .rows import RULE_KEYWORDS, SETTINGS, Comparison, Rules, Settings
from .study import Study
from .tuning import TUNING_TIME

__all__ = ["Compare", "StudyTask", "run_study", "study_coloring"]

_TUNING_GRAPHS = 2


@dataclasses.dataclass(frozen=True, kw_only=True)
class Compare(Sampled):
    """The rows of `compare_with_coloring`, as the record of a graph."""

    k: int
    rules: Rules
    other_keywords = RULE_KEYWORDS

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        own, others = sort_out(Rules, options)
        for name in (rules := Rules(**own)).encodings or ():
            check_encoding_name(name, options["k"])
        for name in rules.colorings or ():
            check_coloring(name)
        return super().of(others | {"rules": rules})

    def table(self, comparison: Comparison, size: int) -> Table:
        """The rows for a graph with so many vertices."""
        return comparison.table({})

    def sample(self, G: nx.Graph, request: Request, record: Record) -> None:
        table: Table | None = None
        try:
            table = self.table(Comparison(index_graph(G), self.k, request, self.rules), len(G))
            record["status"] = "ok"
        except BaseException as error:
            table = getattr(error, "finished", None)
            raise
        finally:
            if table is not None:
                # JSON has no infinity. A success rate of 0 tells this null from "not sampled".
                rows = [{n: None if v == math.inf else v for n, v in row.items()} for row in table]
                record.update(rows=rows, note=table.note)


@dataclasses.dataclass(frozen=True, kw_only=True)
class StudyTask(Compare):
    """One graph of a study. While `settings` is None, the graphs serve for tuning."""

    tuning_graphs: int = _TUNING_GRAPHS
    #: By the number of vertices.
    settings: Mapping[int, Settings] | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        return super().of({"colorings": COLORINGS, **options})

    @property
    def tunes(self) -> bool:
        """Only the local annealer and the stand-in are tuned: their reads cost nothing."""
        request = self.request()
        return self.rules.tunes(request) or (self.rules.tune and request.stack.is_simulated)

    def sample(self, G: nx.Graph, request: Request, record: Record) -> None:
        record["role"] = "tuning" if self.settings is None else "measuring"
        super().sample(G, request, record)

    def table(self, comparison: Comparison, size: int) -> Table:
        settings = (self.settings or {}).get(size, {})
        if not settings and self.rules.tune and comparison.request.stack.is_simulated:
            return ChipTuning(comparison).run()
        return comparison.table(settings)


def study_coloring(
    graphs: Iterable[nx.Graph],
    k: int,
    sampler: dimod.Sampler | None = None,
    *,
    encodings: Iterable[str] | None = None,
    colorings: Iterable[str] = COLORINGS,
    targets: Iterable[Target] = (),
    method: str | None = None,
    tune: bool = True,
    tuning_time: float = TUNING_TIME,
    tuning_graphs: int = _TUNING_GRAPHS,
    jobs: int = 1,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    **options: Any,
) -> Study:
    """Run `compare_with_coloring` on many graphs, and fit the growth of each model's time.

    Graphs with the same number of vertices are one size. The first of each size serve for tuning,
    and the others are measured at the geometric mean of their best settings.

    Parameters
    ----------
    graphs : iterable of NetworkX graphs
    k : int
    sampler : dimod sampler, optional
        The local annealer and `SimulatedQPU` are tuned. Any other is called **once for each row
        of each graph**, at the default settings.
    encodings, colorings, targets, method, tune, tuning_time, timeout, **options
        As for `compare_with_coloring`, but all colourings are there by default on any sampler.
    tuning_graphs : int, default 2
        For each size, and never more than half of it. A lone graph is tuned on itself.
    jobs : int, default 1
        Local processes. A script that uses several needs ``if __name__ == "__main__":``.
    output : path, optional
        A results file, as the command writes it, which gets each graph's record at once.
    resume : bool, default False
        Whether to finish the study that wrote `output`. It needs the same graphs and options.

    Returns
    -------
    Study
        With the tables ``.times`` and ``.growth``. `draw_study` plots it.

    Examples
    --------
    >>> prisms = [nzf.prism_graph(n) for n in (4, 8)]
    >>> options = {"encodings": ["klein"], "colorings": ["one_hot"], "tuning_time": 0.05}
    >>> study = study_coloring(prisms, 4, **options)
    >>> [row["model"] for row in study.growth]
    ['flow, klein', 'face colouring, one_hot', 'edge colouring, one_hot']
    """
    if isinstance(graphs, nx.Graph):
        raise TypeError("graphs must be several graphs; compare_with_coloring takes one")
    rules = rules_of(encodings, colorings, targets, method, tune, tuning_time)
    stack, jobs = adapter_for(sampler).stack, check_integer("jobs", jobs, 1)
    fields = vars(rules) | {
        "k": check_k(k, WHOLE_K),
        "tuning_graphs": check_integer("tuning_graphs", tuning_graphs, 0),
        "timeout": check_positive("timeout", timeout),
    }
    task = dataclasses.replace(StudyTask.of(fields | {"sampler": stack.sampler}), choices=options)
    task.request()
    inputs = Inputs([_given(G, number) for number, G in enumerate(graphs, 1)])
    if output is None:
        if resume:
            raise ValueError("resume needs the output file of the study to finish")
        return _watched(task, inputs, jobs, None)
    if os.path.exists(output) and not resume:
        raise ValueError(f"{output} exists; resume=True finishes it")
    named = fields | options | {"sampler": [type(layer).__name__ for layer in stack.layers]}
    named["targets"] = [as_chip(target).name for target in rules.targets]
    run = task.describe("study", plain(named), [])
    with contextlib.closing(ResultFile(os.fspath(output), run, overwrite=False)) as results:
        return _watched(task, inputs, jobs, results)


def _given(G: nx.Graph, place: int) -> Given:
    graph = index_graph(G)
    return Given("graphs", digest(str((graph.n, graph.pairs))), place, G)


def run_study(
    task: StudyTask,
    inputs: Inputs,
    workers: tuple[int, str | None],
    results: ResultFile | None,
    solver_is_named: bool,
    show: Callable[[Report], None],
) -> Study:
    """The graphs for tuning come first, and then the others at the settings that those gave."""
    for_tuning, others = _share_out(list(inputs.skip()), task.tuning_graphs if task.tunes else 0)
    inputs.put_back([*for_tuning, *others])
    records: dict[int, Record] = {}
    indexes: Iterator[int] = itertools.count()
    if results:
        _, indexes = results.replay(inputs, solver_is_named)
        records = {record["index"]: record for record in results.records()}
    pending = list(zip(inputs.skip(), indexes, strict=False))
    for is_tuning, part in itertools.groupby(pending, lambda each: each[1] < len(for_tuning)):
        graphs, numbers = zip(*part, strict=True)
        settings = None if is_tuning else _settings(records.values())
        stage = dataclasses.replace(task, settings=settings)
        with reports_of(stage, Inputs(graphs), *workers) as reports:
            for report in stored(reports, stage, iter(numbers), results):
                show(report)
                records |= {record["index"]: record for record in map(json.loads, report.lines)}
    return Study(records[index] for index in sorted(records))


def _watched(task: StudyTask, inputs: Inputs, jobs: int, results: ResultFile | None) -> Study:
    """An error has the attribute ``finished``, with the study of the graphs before it."""
    lines_so_far: list[str] = []
    with ProgressLine() as show:

        def keep(report: Report) -> None:
            for message in *report.warnings.values(), *report.complaints:
                warnings.warn(message, stacklevel=5)
            lines_so_far.extend(report.lines)
            show(f"{len(lines_so_far):,} graphs done")

        try:
            return run_study(task, inputs, (jobs, None), results, False, keep)
        except BaseException as error:
            vars(error)["finished"] = Study(map(json.loads, lines_so_far))
            raise


def _share_out(graphs: list[Single], each: int) -> tuple[list[Single], list[Single]]:
    """Up to `each` graphs of every size for tuning, and the others."""
    by_size: dict[int, list[int]] = defaultdict(list)
    for place, graph in enumerate(graphs):
        with failure_recorded({}):  # its record will say what is wrong with it
            by_size[len(graph.read().listing.graph())].append(place)
    chosen = {place for same in by_size.values() for place in same[: min(each, len(same) // 2)]}
    return [graphs[p] for p in sorted(chosen)], [g for p, g in enumerate(graphs) if p not in chosen]


def _settings(records: Iterable[Record]) -> dict[int, Settings]:
    """For each size and model, the geometric mean of the best settings on the graphs for tuning."""
    found: dict[int, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        for row in record.get("rows", ()) if record.get("role") == "tuning" else ():
            if row.get("tuning_s"):
                found[record["nodes"]][row["model"]].append(row)
    return {
        size: {model: _mean_setting(rows) for model, rows in models.items()}
        for size, models in found.items()
    }


def _mean_setting(rows: list[Record]) -> dict[str, float]:
    names = [name for name in SETTINGS if all(row.get(name) for row in rows)]
    return {name: round(statistics.geometric_mean(row[name] for row in rows), 3) for name in names}

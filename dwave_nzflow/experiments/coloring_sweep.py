"""A comparison with colouring that is tuned on a paid solver, as a plan that waits to be run."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import dimod
import networkx as nx

from ..analysis.coloring import WHOLE_K
from ..arguments import check_integer, check_k, check_positive
from ..encodings.choice import Goal, best_for_chip
from ..encodings.colors import CODES
from ..graphs.indexed import index_graph
from ..hardware.chip import Target
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT
from ..runs.request import Request
from ..runs.run import Run
from ..runs.samples import FlowSamples
from ..table import COMPARISON_DETAILS, Table
from .comparison import rules_of
from .experiment import Experiment
from .rows import Case, Comparison
from .success import TimeToSolution

__all__ = ["ChipTuning", "ColoringSweep"]

_TIMES, _RATIOS, _READS = (20, 200), (1, 2, 4), 100
_KEYWORDS = ("encodings", "colorings", "annealing_times", "penalty_ratios", "targets")
_WINDOW_SHIFTS = (-0.04, 0.0, 0.04)


class _Trial(NamedTuple):
    case: Case
    setting: dict[str, float]
    run: Run


class ChipTuning(Experiment):
    """The same grid of settings for each row of a comparison. `ColoringSweep` describes it."""

    def __init__(
        self,
        comparison: Comparison,
        times: Sequence[float] = _TIMES,
        ratios: Sequence[float] = _RATIOS,
    ) -> None:
        self._comparison, self._times, self._ratios = comparison, times, ratios
        self._trials = [trial for case in comparison.cases for trial in self._trials_of(case)]
        self._ledger = comparison.request.ledger

    @property
    def samples(self) -> list[FlowSamples]:
        return list(filter(None, (self._ledger.answer(trial.run) for trial in self._trials)))

    def run(self) -> Table:
        """Make the trials, and then measure each row afresh at its best setting.

        Results are kept: after an error or Ctrl-C, a second call fetches an answer that was lost on
        its way, and submits only what is missing.

        Returns
        -------
        Table
            As from `compare_with_coloring`, with each row's setting, and in ``tuning_s`` the time
            that its trials took.
        """
        results: dict[str, list[tuple[_Trial, TimeToSolution, float]]] = {}
        for trial in self._trials:
            outcome = self._ledger.submit(trial.run)
            faults = trial.run.problem.defects(outcome.sampleset).sum(axis=1).mean()
            result = trial, TimeToSolution.of_run(trial.run, outcome), faults
            results.setdefault(trial.case.key, []).append(result)
        best = {
            key: min(tried, key=lambda each: (each[1].tts, each[2]))[0].setting
            for key, tried in results.items()
        }
        table = self._comparison.table(best)
        rows, notes = table.to_records(), [table.note]
        for row in rows:
            if tried := results.get(row["model"]):
                row["tuning_s"] = sum(result.seconds for _, result, _ in tried)
                row["at_edge"] = _at_edge(best[row["model"]], [each.setting for each, *_ in tried])
                if edge := " and ".join(row["at_edge"]):
                    notes.append(f"The best setting of {row['model']} is an extreme of {edge}.")
        return Table(rows, "\n".join(notes), COMPARISON_DETAILS)

    def _trials_of(self, case: Case) -> Iterator[_Trial]:
        """Yield a trial for each setting of the grid. Every case gets the same reads in all."""
        comparison = self._comparison
        ratios = self._ratios if case.contender.has_ratio else [1.0]
        reads = (
            comparison.request.arguments.get("num_reads", _READS) * len(self._ratios) // len(ratios)
        )
        for ratio in ratios:
            usual = {"ratio": ratio} if case.contender.has_ratio else {}
            if (run := comparison.run_of(case, usual)) is None:
                continue
            axis = [{"annealing_time": time} for time in self._times]
            if run.window:
                axis = [{"walk_start": round(run.window[0] + d, 3)} for d in _WINDOW_SHIFTS]
            elif "annealing_time" in run.request.arguments or not run.stack.takes("annealing_time"):
                axis = [{}]
            for setting in (usual | each for each in axis):
                run = comparison.run_of(case, setting)
                assert run is not None
                trial = run.for_request(run.request.with_arguments(num_reads=reads))
                yield _Trial(case, setting, replace(trial, step=f"trial for {run.step}"))

    def _planned_runs(self) -> Iterator[Run]:
        yield from (trial.run for trial in self._trials)
        for case, trials in itertools.groupby(self._trials, key=lambda trial: trial.case):
            finals = list(filter(None, (self._comparison.run_of(case, t.setting) for t in trials)))
            if not any(map(self._ledger.is_paid, finals)):
                yield max(finals, key=lambda run: run.access_time() or 0)


class ColoringSweep(ChipTuning):
    """A plan to tune every row of `compare_with_coloring` on a QPU. Nothing is sent until `run`.

    Each row gets the same reads, shared among its settings, and then one fresh submission at its
    best setting.

    Parameters
    ----------
    G : NetworkX graph
    k : int
    sampler : dimod sampler
    encodings, colorings : iterable of str, optional
        By default the flow model that a chip solves best, "one_hot" and "domain_wall".
    annealing_times : iterable of float, default (20, 200)
        Microseconds. With ``protocol="walk"``, three windows 0.04 apart take their place.
    penalty_ratios : iterable of float, default (1, 2, 4)
        As multiples of each model's default. A model with only one penalty pools their reads.
    num_reads : int, default 100
        For each setting, and for the fresh submission.
    targets, method, timeout, **options
        As for `compare_with_coloring`.

    Attributes
    ----------
    submissions : int
        How many submissions `run` has still to make.
    qpu_access_time : float or None
        The most that they can cost, in microseconds, by Ocean's estimator.
    samples : list of FlowSamples
        What each trial so far returned, with its sample set and its problem id.

    Examples
    --------
    >>> qpu = nzf.SimulatedQPU("zephyr", seed=1)
    >>> options = {"method": "chains", "annealing_times": [20], "penalty_ratios": [1, 2]}
    >>> sweep = ColoringSweep(nzf.theta_graph(), 3, qpu, num_reads=20, seed=1, **options)
    >>> sweep
    <ColoringSweep: 9 submissions to make, for at most ... ms of QPU time>
    >>> [row["encoding"] for row in sweep.run()], sweep.submissions
    (['domain_wall', 'one_hot', 'domain_wall'], 0)
    """

    def __init__(
        self,
        G: nx.Graph,
        k: int,
        sampler: dimod.Sampler,
        *,
        encodings: Iterable[str] | None = None,
        colorings: Iterable[str] | None = None,
        annealing_times: Iterable[float] = _TIMES,
        penalty_ratios: Iterable[float] = _RATIOS,
        num_reads: int = _READS,
        targets: Iterable[Target] = (),
        method: str | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        **options: Any,
    ) -> None:
        graph, k = index_graph(G), check_k(k, WHOLE_K)
        if encodings is None:
            encodings = [str(best_for_chip(graph, k, Goal.ALL_FLOWS, may_route=method != "chains"))]
        rules = rules_of(
            encodings, CODES if colorings is None else colorings, targets, method, False
        )
        times = _positive("annealing_times", annealing_times)
        ratios = _positive("penalty_ratios", penalty_ratios)
        reads = {"num_reads": check_integer("num_reads", num_reads, 1)}
        request = Request.of(sampler, options | reads, timeout, _KEYWORDS)
        super().__init__(Comparison(graph, k, request, rules), times, ratios)

    def __repr__(self) -> str:
        return f"<ColoringSweep: {self._workload(reads=None)}{self._price('at most ')}>"


def _positive(name: str, values: Iterable[float]) -> list[float]:
    if not (checked := [check_positive(f"each of {name}", value) for value in values]):
        raise ValueError(f"{name} must not be empty")
    return checked


def _at_edge(best: dict[str, float], tried: list[dict[str, float]]) -> list[str]:
    """List the settings that had several values, of which the least or the greatest was best."""
    axes = {name: {setting[name] for setting in tried} for name in best}
    return [n for n, each in axes.items() if len(each) > 1 and best[n] in (min(each), max(each))]

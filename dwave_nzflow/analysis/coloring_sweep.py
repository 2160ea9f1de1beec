"""A comparison with colouring that is tuned on a paid solver, as a plan that waits to be run."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import dimod
import networkx as nx

from ..arguments import check_integer, check_k, check_positive
from ..encodings.choice import Chooser
from ..encodings.colors import CODES
from ..encodings.problem import Problem
from ..graphs.indexed import index_graph
from ..hardware.chip import Target
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT
from ..sampling.outcome import Outcome
from ..sampling.request import Request, read_sampler
from ..sampling.run import Run
from ..sampling.send import send
from ..table import COMPARISON_DETAILS, Table
from .coloring import WHOLE_K
from .comparison import rules_of
from .priced import Priced
from .rows import Case, Comparison
from .success import TimeToSolution

__all__ = ["ChipTuning", "ColoringSweep"]

_TIMES, _RATIOS, _READS = (20, 200), (1, 2, 4), 100
_WINDOW_SHIFTS = (-0.04, 0.0, 0.04)


class _Trial(NamedTuple):
    case: Case
    setting: dict[str, float]
    run: Run[Problem]


class ChipTuning(Priced):
    """The same grid of settings for each row of a comparison. `ColoringSweep` describes it."""

    def __init__(
        self,
        comparison: Comparison,
        times: Sequence[float] = _TIMES,
        ratios: Sequence[float] = _RATIOS,
    ) -> None:
        self._comparison, self._times, self._ratios = comparison, times, ratios
        self._trials = [trial for case in comparison.cases for trial in self._trials_of(case)]
        self.samples: list[Outcome] = []

    def run(self) -> Table:
        """Make the trials, and then measure each row afresh at its best setting.

        Results are kept: after an error or Ctrl-C, a second call submits only what is missing.

        Returns
        -------
        Table
            As from `compare_with_coloring`, with each row's setting, and in ``tuning_s`` the time
            that its trials took.
        """
        for trial in self._trials[len(self.samples) :]:
            self.samples.append(send(trial.run))
        results: dict[str, list[tuple[_Trial, TimeToSolution, float]]] = {}
        for trial, outcome in zip(self._trials, self.samples, strict=True):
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
                yield _Trial(
                    case, setting, run.for_request(run.request.with_arguments(num_reads=reads))
                )

    def _unsent(self) -> list[Run[Problem]]:
        """The trials to come, and for each row to come its most expensive setting."""
        runs = [trial.run for trial in self._trials[len(self.samples) :]]
        waiting = self._comparison.cases[len(self._comparison.rows) :]
        for case, trials in itertools.groupby(self._trials, key=lambda trial: trial.case):
            if case in waiting:
                finals = filter(None, (self._comparison.run_of(case, t.setting) for t in trials))
                runs.append(max(finals, key=lambda run: run.access_time() or 0))
        return runs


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
        By default the flow model that `sample_flows` takes on a chip, "one_hot" and "domain_wall".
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
    samples : list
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
            encodings = [Chooser(graph, k).for_chip(may_route=method != "chains")[0].encoding]
        rules = rules_of(
            encodings, CODES if colorings is None else colorings, targets, method, False
        )
        times = _positive("annealing_times", annealing_times)
        ratios = _positive("penalty_ratios", penalty_ratios)
        reads = {"num_reads": check_integer("num_reads", num_reads, 1)}
        request = Request.of(read_sampler(sampler), options | reads, timeout)
        super().__init__(Comparison(graph, k, request, rules), times, ratios)

    def __repr__(self) -> str:
        time = self.qpu_access_time
        price = f", for at most {time / 1e3:,.0f} ms of QPU time" if time else ""
        return f"<ColoringSweep: {self.submissions} submissions to make{price}>"


def _positive(name: str, values: Iterable[float]) -> list[float]:
    if not (checked := [check_positive(f"each of {name}", value) for value in values]):
        raise ValueError(f"{name} must not be empty")
    return checked


def _at_edge(best: dict[str, float], tried: list[dict[str, float]]) -> list[str]:
    """The axes of several values on which the best is the least or the greatest."""
    axes = {name: {setting[name] for setting in tried} for name in best}
    return [n for n, each in axes.items() if len(each) > 1 and best[n] in (min(each), max(each))]

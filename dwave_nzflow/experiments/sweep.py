"""Measure which chain strength, or which window for a walk, suits a model on a chip."""

import abc
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any, Generic, TypeVar

import dimod
import networkx as nx

from ..arguments import Ratio, check_circular_k, check_positive
from ..encodings.choice import Goal
from ..errors import warn_caller
from ..graphs.indexed import index_graph
from ..hardware.embedding.chain_strength import Chains, flow_chain_strength
from ..hardware.stack import ChipStack
from ..hardware.walk import Window, check_window, shifted
from ..runs.prepare import check_worth_sampling, prepare_run
from ..runs.request import Request
from ..runs.run import Run
from ..runs.samples import FlowSamples
from ..table import RECEIPT_COLUMNS, Table
from .experiment import Experiment
from .success import TimeToSolution, check_countable

__all__ = ["ChainStrengthSweep", "Sweep", "WalkWindowSweep"]

_S = TypeVar("_S")

_MULTIPLES = (0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0)
_SHIFTS = (-0.06, -0.03, 0.0, 0.03, 0.06)
#: Enough reads for the defects to settle, at about the cost of programming the chip again.
_SHORT_WALK = 60


class Sweep(Experiment, Generic[_S]):
    """Runs on one embedding that differ in one setting from the `base` run."""

    def __init__(self, base: Run) -> None:
        self._base, self._ledger = base, base.request.ledger
        #: The run for each setting that was ever listed, and for each time that it was listed.
        self._runs: dict[tuple[_S, int], Run] = {}
        list(self._planned_runs())  # so that a bad setting is refused now

    @property
    @abc.abstractmethod
    def _settings(self) -> list[_S]:
        """The public list of settings, to which the caller may add."""

    @abc.abstractmethod
    def _request_with(self, setting: _S) -> Request:
        """Return the base run's request with one of the settings."""

    @abc.abstractmethod
    def _row(self, setting: _S, samples: FlowSamples) -> dict[str, Any]:
        """Return what the run with one setting showed."""

    def _planned_runs(self) -> Iterator[Run]:
        seen: Counter[_S] = Counter()
        for setting in self._settings:
            seen[setting] += 1  # a setting that is listed twice is measured twice
            if (key := (setting, seen[setting])) not in self._runs:
                run = self._base.for_request(self._request_with(setting))
                self._runs[key] = replace(run, step=f"repeat {seen[setting]}")
            yield self._runs[key]

    @property
    def samples(self) -> list[FlowSamples]:
        return list(filter(None, map(self._ledger.answer, self._runs.values())))

    @property
    def _reads(self) -> int | None:
        return self._base.arguments.get("num_reads")

    def run(self) -> Table:
        """Submit once for each setting, and return a row for each.

        Results are kept: after an error or Ctrl-C, a second call fetches an answer that was lost on
        its way, and submits only what is missing.

        Returns
        -------
        Table
            A row also holds the ``encoding`` and, on a chip, `FlowSamples.receipt`, which are not
            printed.
        """
        rows = []
        for setting, run in zip(self._settings, list(self._planned_runs()), strict=True):
            samples = self._ledger.submit(run)
            rows.append(self._row(setting, samples) | samples.receipt())
            rows[-1]["encoding"] = samples.encoding
        note = f"The model is {self._base.problem.encoding}."
        return Table(rows, note, unprinted=(*RECEIPT_COLUMNS, "encoding"))


def _base_run(G: nx.Graph, k: Ratio, request: Request) -> Run:
    """Prepare the run that a sweep varies."""
    graph, k = index_graph(G), check_circular_k(k)
    check_worth_sampling(graph, k, request)
    return prepare_run(graph, k, request)


class ChainStrengthSweep(Sweep[float]):
    """A plan to try several chain strengths. Nothing is submitted until you call `run`.

    Each row gives the success rate with its 95% interval, the share of broken chains, and the TTS.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    sampler : dimod sampler
        A structured sampler, on which one embedding serves the whole sweep, or one that embeds
        with chains itself.
    strengths : iterable of float, optional
        By default seven, from 0.5 to 3 times `flow_chain_strength`.
    encoding, root, edge_penalty, vertex_penalty, embedding, seed, **sampler_args
        As for `sample_flows`.

    Attributes
    ----------
    strengths : list of float
    submissions : int
        How many submissions `run` has still to make, with one for each spin-reversal transform
        or reverse-annealing schedule that you ask for.
    qpu_access_time : float or None
        Their cost in microseconds, by Ocean's estimator.
    samples : list of FlowSamples
        Those of the submissions so far.

    Examples
    --------
    >>> qpu = nzf.SimulatedQPU("zephyr", seed=1)
    >>> sweep = ChainStrengthSweep(nx.complete_graph(4), 4, qpu, [0.5, 1], num_reads=50)
    >>> sweep
    <ChainStrengthSweep: 2 submissions of 50 reads to make>
    >>> [row["chain_strength"] for row in sweep.run()]
    [0.5, 1.0]
    """

    def __init__(
        self,
        G: nx.Graph,
        k: Ratio,
        sampler: dimod.Sampler,
        strengths: Iterable[float] | None = None,
        *,
        encoding: str = "auto",
        root: Hashable | None = None,
        edge_penalty: float | None = None,
        vertex_penalty: float | None = None,
        embedding: Chains | None = None,
        seed: int | None = None,
        **sampler_args: Any,
    ) -> None:
        options = {
            "encoding": encoding,
            "root": root,
            "edge_penalty": edge_penalty,
            "vertex_penalty": vertex_penalty,
            "embedding": embedding,
            "seed": seed,
        }
        request = Request.of(sampler, options | sampler_args, other_keywords=["strengths"])
        if "chain_strength" in request.arguments:
            warn_caller("chain_strength= has no effect on a sweep, which tries each of strengths=")
        chains_only = request.chip.for_embedder(seed).with_chains("a sweep")  # refuses "routed"
        request = request.with_chip(method=chains_only.method)
        if not (isinstance(request.stack, ChipStack) and request.stack.has_chains):
            raise TypeError(
                "sampler must be structured, as DWaveSampler is, or take a chain_strength, "
                f"and {sampler!r} does neither"
            )
        check_countable(request.stack, sampler_args)
        if strengths is not None:
            strengths = [check_positive("each of strengths", strength) for strength in strengths]
        base = _base_run(G, k, request)
        if strengths is None:
            ours = flow_chain_strength(base.problem.bqm)
            strengths = [multiple * ours for multiple in _MULTIPLES]
        self.strengths = list(strengths)
        super().__init__(base)

    def __repr__(self) -> str:
        return f"<ChainStrengthSweep: {self._workload(self._reads)}>"

    @property
    def _settings(self) -> list[float]:
        return self.strengths

    def _request_with(self, setting: float) -> Request:
        return self._base.request.with_arguments(chain_strength=setting)

    def _row(self, setting: float, samples: FlowSamples) -> dict[str, Any]:
        result = TimeToSolution.of(samples)
        low, high = result.probability_interval
        return {
            "chain_strength": setting,
            "success_rate": result.probability,
            "success_low": low,
            "success_high": high,
            "chain_break_fraction": samples.chain_break_fraction,
            "tts": result.tts,
        }


class WalkWindowSweep(Sweep[Window]):
    """A plan for a short walk in each of several windows. Nothing is submitted until `run`.

    Each row gives the window, the walk's `Walk.diagnosis`, its mean defects, their movement, and
    the reads and QPU microseconds to its first flow.

    Parameters
    ----------
    G : NetworkX graph
    k : int or Fraction
    sampler : dimod sampler
        A QPU. One embedding serves the whole sweep.
    windows : iterable of (float, float), optional
        By default five: our own, and those that are hotter and colder by 0.03 and 0.06.
    num_reads : int, default 60
        The length of each walk.
    **options
        As for `sample_flows`. Five windows lie round `walk_window`, if that is given.

    Attributes
    ----------
    windows : list of (float, float)
    submissions : int
        How many submissions `run` has still to make.
    qpu_access_time : float or None
        Their cost in microseconds, by Ocean's estimator.
    samples : list of FlowSamples
        Those of the submissions so far.
    embedding : FlowEmbedding or None
        The one in use, for the walk that follows the sweep.

    Examples
    --------
    >>> qpu = nzf.SimulatedQPU("zephyr", seed=1)
    >>> sweep = WalkWindowSweep(nx.complete_graph(4), 5, qpu, num_reads=10, seed=1)
    >>> sweep
    <WalkWindowSweep: 5 submissions of 10 reads to make, for ... ms of QPU time>
    >>> len(sweep.run()), sweep.best_window in sweep.windows
    (5, True)
    """

    def __init__(
        self,
        G: nx.Graph,
        k: Ratio,
        sampler: dimod.Sampler,
        windows: Iterable[Window] | None = None,
        *,
        num_reads: int = _SHORT_WALK,
        **options: Any,
    ) -> None:
        if options.setdefault("protocol", "walk") != "walk":
            raise ValueError(f"a sweep of windows walks, and protocol is {options['protocol']!r}")
        windows = None if windows is None else list(map(check_window, windows))
        request = Request.of(
            sampler, options | {"num_reads": num_reads}, other_keywords=["windows"]
        )
        request = request.with_goal(Goal.ONE_FLOW)  # the window is for that model
        base = _base_run(G, k, request)
        if base.window is None:
            raise ValueError("this graph's model has no variables, so there is nothing to walk")
        if windows is None:
            windows = [shifted(base.window, shift) for shift in _SHIFTS]
        self.windows, self.embedding = windows, base.embedding
        super().__init__(base)

    def __repr__(self) -> str:
        return f"<WalkWindowSweep: {self._workload(self._reads)}{self._price()}>"

    @property
    def best_window(self) -> Window:
        """The window to use, once the sweep has run.

        It is the one with the fewest defects among the walks that were not too cold. If that walk
        was too hot, or all were too cold, it is the next window to try beyond.
        """
        if not (walks := [samples.walk for samples in self.samples if samples.walk]):
            raise ValueError("there is no best window before the sweep has run")
        if lively := [walk for walk in walks if walk.diagnosis != "too cold"]:
            best = min(lively, key=lambda walk: (walk.reads_to_flow is None, walk.mean_defects))
            is_coldest = best.window == max(walk.window for walk in walks)
            return best.next_window if is_coldest else best.window
        return min(walks, key=lambda walk: walk.window).next_window

    @property
    def _settings(self) -> list[Window]:
        return self.windows

    def _request_with(self, setting: Window) -> Request:
        return self._base.request.with_chip(walk_window=setting)

    def _row(self, setting: Window, samples: FlowSamples) -> dict[str, Any]:
        s0, s1 = setting
        names = "diagnosis", "mean_defects", "movement", "reads_to_flow", "time_to_flow"
        return {"s0": s0, "s1": s1} | {name: getattr(samples.walk, name, None) for name in names}

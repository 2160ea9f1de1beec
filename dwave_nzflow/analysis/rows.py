"""The rows of a comparison on one graph: each model's size, its qubits, and its measurement."""

import contextlib
import math
import string
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from ..encodings.coloring import COLORINGS, OCEAN
from ..encodings.problem import Problem
from ..errors import EmbeddingError, NoFlowError
from ..graphs.indexed import IndexedGraph
from ..graphs.structure import check_obstructions
from ..hardware.chip import Chip, Target, as_chip
from ..hardware.embedding.embedder import METHODS, Embedder
from ..hardware.embedding.routing.router import can_route_on
from ..hardware.walk import window_at
from ..progress import ProgressLine
from ..sampling.outcome import check_countable
from ..sampling.request import Request
from ..sampling.run import Run, make_run
from ..sampling.send import send
from ..table import COMPARISON_DETAILS, Table
from .contenders import OTHER_QUESTION, Contender, contenders
from .success import TimeToSolution
from .tuning import SCHEDULE, TRIALS, TUNING_TIME, Annealer, Setting

__all__ = ["SETTINGS", "Case", "Comparison", "Rules", "Settings"]

#: The columns that hold a row's setting. `walk_start` is the hot end of a walk's window.
SETTINGS = (*Setting._fields, "annealing_time", "walk_start")
#: By `Case.key`, some of `SETTINGS`.
Settings: TypeAlias = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Rules:
    """The caller's choices, which `compare_with_coloring` describes."""

    encodings: Sequence[str] | None = None
    colorings: Sequence[str] | None = None
    targets: Sequence[Target] = ()
    method: str | None = None
    tune: bool = True
    tuning_time: float = TUNING_TIME

    def tunes(self, request: Request) -> bool:
        """Whether the sampler is the bare local annealer, and its schedule is left to us."""
        is_annealer = isinstance(request.stack.sampler, SimulatedAnnealingSampler)
        return self.tune and is_annealer and not request.arguments.keys() & SCHEDULE


class Case(NamedTuple):
    """A row before it is measured. Its method is None if no chip is in play."""

    contender: Contender
    method: str | None
    is_sampled: bool

    @property
    def key(self) -> str:
        """What tells it from the others, on this graph and on any other."""
        return ", ".join(filter(None, [self.contender.problem, self.contender.name, self.method]))


class Comparison:
    """One graph's table. It keeps its finished rows, so that none is paid for twice."""

    def __init__(self, graph: IndexedGraph, k: int, request: Request, rules: Rules) -> None:
        stack, self.request, self.rules = request.stack, request, rules
        check_countable(stack, {})
        self._chips = [as_chip(target) for target in rules.targets]
        self._own_chip = None if stack.chip is None else stack.hardware
        self._runs: dict[tuple[str, float], Run[Problem] | None] = {}
        self.rows: list[dict[str, Any]] = []
        self.notes: list[str] = []
        try:
            check_obstructions(graph, k)
        except NoFlowError as proof:
            self.notes.append(f"Nothing was sampled, since {proof}.")

        colorings = rules.colorings
        if colorings is None:
            colorings = COLORINGS if stack.is_free else [OCEAN]
        models, ways = contenders(graph, k, rules.encodings, colorings), self._methods()
        # If we do not embed, each model is sampled once. A composite that embeds has only chains.
        sampled = ways if self._own_chip else ["chains"] if stack.embedder else ways[:1]
        is_on_chip, has_hope = bool(self._chips or self._own_chip), not self.notes
        self.cases = [
            Case(
                model,
                way if is_on_chip else None,
                has_hope and way in sampled and model.problem != OTHER_QUESTION,
            )
            for way in ways
            for model in models
            if way == ways[0] or model.suits_routing
        ]
        self.cases.sort(key=lambda case: case.contender.problem == OTHER_QUESTION)
        if any(model.problem == OTHER_QUESTION for model in models):
            self.notes.append(
                "No colouring is equivalent here: vertex colouring is a comparison of size only."
            )
        elif rules.colorings is None and not stack.is_free:
            self.notes.append(
                "Each row is a submission, so only Ocean's colouring is here. It is seldom the "
                "best: add 'one_hot' and 'domain_wall' to colorings."
            )

    def run_of(self, case: Case, setting: Mapping[str, float]) -> Run[Problem] | None:
        """The run at a setting. None if the case is not sampled, or does not fit the chip."""
        if not case.is_sampled:
            return None
        ratio, request = setting.get("ratio", 1.0), self.request
        if self._own_chip:
            request = replace(request, placing=replace(request.placing, method=case.method or ""))
        if (case.key, ratio) not in self._runs:
            self._runs[case.key, ratio] = None
            with contextlib.suppress(EmbeddingError):
                self._runs[case.key, ratio] = make_run(case.contender.at_ratio(ratio), request)
        if "annealing_time" in setting:
            request = request.with_arguments(annealing_time=setting["annealing_time"])
        if "walk_start" in setting:
            request = replace(request, window=window_at(setting["walk_start"]))
        run = self._runs[case.key, ratio]
        return run and (run.for_request(request) if setting.keys() - {"ratio"} else run)

    def table(self, settings: Settings) -> Table:
        """Measure the rows that are missing. On the annealer, one with no setting is tuned first.

        An error has the attribute ``finished``, with the table so far.
        """
        is_tuned, cases = self.rules.tunes(self.request), self.cases[len(self.rows) :]
        rng = np.random.default_rng(self.request.placing.seed)
        sampler, arguments = self.request.stack.sampler, self.request.arguments
        annealer = Annealer(sampler, arguments, self.rules.tuning_time, rng)
        # Prepare every row first, so that errors come before any cost.
        given = [settings.get(case.key, {}) for case in cases]
        runs = [None if is_tuned else self.run_of(*each) for each in zip(cases, given, strict=True)]
        sizes = [self._size(*each) for each in zip(cases, runs, strict=True)]
        try:
            with ProgressLine() as show:
                for case, setting, run, size in zip(cases, given, runs, sizes, strict=True):
                    show(f"row {len(self.rows) + 1} of {len(self.cases)}: {case.key}")
                    if is_tuned and case.is_sampled:
                        self.rows.append(size | _annealed(annealer, case.contender, setting))
                    else:
                        self.rows.append(size | _sent(run) | dict(setting))
        except BaseException as error:
            self.request.hand_over(error, self._finished())
            raise
        return self._finished()

    def _finished(self) -> Table:
        rows, notes = self.rows, list(self.notes)
        if groups := _groups(rows):
            notes.append(
                "tts_low and tts_high are a 95% interval. Rows that share a letter cannot be told "
                "apart, since their intervals overlap."
            )
        if tuned := [row for row in rows if "tuning_s" in row]:
            notes.append(
                f"Each row was tuned with {TRIALS} trials in at most {self.rules.tuning_time:g} s, "
                f"{sum(row['tuning_s'] for row in tuned):.1f} s in all, and then measured afresh. "
                "The intervals are for those settings, which may be 2.5 times slower than the best."
            )
        notes += [
            f"The best setting of {row['model']} lies at the edge of the search, in {edge}."
            for row in rows
            if (edge := " and ".join(row.get("at_edge") or ()))
        ]
        lettered = (row | {"group": groups.get(i)} for i, row in enumerate(rows))
        return Table(lettered, "\n".join(notes), COMPARISON_DETAILS)

    def _methods(self) -> list[str]:
        """The methods to show, with chains first."""
        chosen, implied = self.rules.method, self.request.placing.method
        chips = self._chips if self._own_chip is None else [self._own_chip, *self._chips]
        if chosen is None:
            routable = implied == "auto" and chips and all(map(can_route_on, chips))
            return ["chains", "routed"] if routable else ["chains"]
        if chosen not in METHODS:
            raise ValueError(f"method must be 'routed' or 'chains', not {chosen!r}")
        if not chips:
            raise ValueError("method= needs a structured sampler or a target")
        if chosen == "routed" and self._own_chip and implied == "chains":
            raise ValueError("an argument for chains has no use with method='routed'")
        return [chosen]

    def _size(self, case: Case, run: Run[Problem] | None) -> dict[str, Any]:
        model = run.problem if run else case.contender.model
        stats = model.stats()
        row = {
            "problem": case.contender.problem,
            "encoding": model.encoding,
            "equivalent": case.contender.problem != OTHER_QUESTION,
            "variables": stats.variables,
            "couplers": stats.couplers,
            "range": stats.dynamic_range,
            "gap": stats.gap,
            **({"method": case.method} if case.method else {}),
            "model": case.key,
        }
        embedded: dict[Chip, Any] = {}
        if self._own_chip and case.is_sampled:
            embedded[self._own_chip] = run and run.embedding
        for chip in self._chips:  # a model is not embedded twice on one working graph
            twin = next((other for other in embedded if chip.has_couplers_of(other)), chip)
            if twin not in embedded:
                placing = replace(self.request.placing, method=case.method or "", copies=None)
                embedded[chip] = None
                with contextlib.suppress(EmbeddingError):
                    embedded[chip] = Embedder(model, chip, placing).embedding()
            found = embedded[twin]
            row[f"{chip.name}_qubits"] = None if found is None else found.num_qubits
            row[f"{chip.name}_chain"] = None if found is None else found.longest_chain
        return row


def _annealed(annealer: Annealer, contender: Contender, given: Mapping[str, Any]) -> dict[str, Any]:
    cost: dict[str, Any] = {}
    if given:
        setting = Setting.at(np.log([given.get(name) or 1 for name in Setting._fields]))
    else:
        setting, cost["tuning_s"], cost["at_edge"] = annealer.tune(contender)
    shown = setting._asdict() | ({} if contender.has_ratio else {"ratio": None})
    return _times(annealer.measure(contender, setting)) | shown | cost


def _sent(run: Run[Problem] | None) -> dict[str, Any]:
    if run is not None:
        with contextlib.suppress(EmbeddingError):  # a composite's fixed embedding did not fit
            outcome = send(run)
            walked = {"success_rate": None} if run.window else {}
            return _times(TimeToSolution.of_run(run, outcome)) | walked | outcome.receipt()
    return dict.fromkeys(("success_rate", "tts", "tts_low", "tts_high", "group"))


def _times(result: TimeToSolution) -> dict[str, Any]:
    low, high = result.tts_interval
    times = {"tts": result.tts, "tts_low": low, "tts_high": high, "group": None}
    counts = {"successes": result.successes, "reads": result.reads, "clock": result.clock}
    return {"success_rate": result.probability, **times, **counts}


def _groups(rows: Sequence[Mapping[str, Any]]) -> dict[int, str]:
    """For each measured row, a letter for each largest set of intervals that overlap its own."""
    spans = {i: (r["tts_low"], r["tts_high"]) for i, r in enumerate(rows) if r["tts"] is not None}
    letters, last = dict.fromkeys(spans, ""), -math.inf
    names = iter(string.ascii_letters)
    for end in sorted(high for _, high in spans.values()):
        members = [i for i, (low, high) in spans.items() if low <= end <= high]
        if any(spans[i][0] > last for i in members):
            letter, last = next(names, "?"), end
            letters |= {i: letters[i] + letter for i in members}
    return letters

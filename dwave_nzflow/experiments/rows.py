"""The rows of a comparison on one graph: each model's size, its qubits, and its measurement."""

import contextlib
import math
import string
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..encodings.coloring import COLORINGS, OCEAN
from ..encodings.model import ModelOptions
from ..errors import EmbeddingError, NoFlowError, warn_caller
from ..graphs.indexed import IndexedGraph
from ..graphs.structure import check_obstructions
from ..hardware.chip import Chip, Target, as_chip
from ..hardware.embedding.embedder import METHODS, Embedder
from ..hardware.embedding.routing.router import can_route_on
from ..hardware.stack import ChipStack
from ..hardware.walk import window_at
from ..progress import ProgressLine
from ..runs.request import Request
from ..runs.run import Run
from ..table import COMPARISON_DETAILS, Table
from .contenders import OTHER_QUESTION, Contender, contenders
from .success import TimeToSolution, check_countable
from .tuning import SCHEDULE, TRIALS, TUNING_TIME, Setting, Tuner

__all__ = ["RULE_KEYWORDS", "SETTINGS", "Case", "Comparison", "Rules", "Settings"]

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
        """Return whether the sampler is the bare local annealer, and its schedule is left to us."""
        has_schedule = request.arguments.keys() & SCHEDULE
        return self.tune and request.stack.is_bare_annealer and not has_schedule


RULE_KEYWORDS = [each.name for each in fields(Rules)]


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
    """One graph's table. Its runs go through the request's ledger, so none is paid for twice."""

    def __init__(self, graph: IndexedGraph, k: int, request: Request, rules: Rules) -> None:
        stack, self.request, self.rules = request.stack, request, rules
        check_countable(stack, {})
        _warn_of_model_options(request.model)
        self._chips = [as_chip(target) for target in rules.targets]
        #: The sampler's chip, if it is we who embed on it.
        self._own_chip = stack.hardware if isinstance(stack, ChipStack) and stack.chip else None
        self._runs: dict[tuple[str, float], Run | None] = {}
        self._sizes: dict[tuple[str, float], dict[str, Any]] = {}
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

    def run_of(self, case: Case, setting: Mapping[str, float]) -> Run | None:
        """Return a case's run at a setting, or None if it is not sampled or does not embed."""
        if not case.is_sampled:
            return None
        ratio, request = setting.get("ratio", 1.0), self.request
        if self._own_chip:
            request = request.with_chip(method=case.method)
        if (case.key, ratio) not in self._runs:
            self._runs[case.key, ratio] = None
            with contextlib.suppress(EmbeddingError):
                problem = case.contender.at_ratio(ratio)
                self._runs[case.key, ratio] = request.adapter.prepare(problem, request)
        if (run := self._runs[case.key, ratio]) is None:
            return None
        if "annealing_time" in setting:
            request = request.with_arguments(annealing_time=setting["annealing_time"])
        if "walk_start" in setting:
            request = request.with_chip(walk_window=window_at(setting["walk_start"]))
        run = run.for_request(request) if setting.keys() - {"ratio"} else run
        return replace(run, step=f"row {self.cases.index(case)}")

    def table(self, settings: Settings) -> Table:
        """Measure each row at its setting. On the local annealer, one with none is tuned first.

        An error has the attribute ``finished``, with the table so far.
        """
        request, is_tuned = self.request, self.rules.tunes(self.request)
        rng = np.random.default_rng(request.seed)
        tuner = Tuner(request.stack.sampler, request.arguments, self.rules.tuning_time, rng)
        # Prepare every row first, so that errors come before any cost.
        prepared = []
        for case in self.cases:
            setting = settings.get(case.key, {})
            run = None if is_tuned else self.run_of(case, setting)
            if (key := (case.key, setting.get("ratio", 1.0))) not in self._sizes:
                self._sizes[key] = self._size(case, run)
            prepared.append((case, setting, run, self._sizes[key]))
        rows: list[dict[str, Any]] = []
        try:
            with ProgressLine() as show:
                for case, setting, run, size in prepared:
                    show(f"row {len(rows) + 1} of {len(prepared)}: {case.key}")
                    if is_tuned and case.is_sampled:
                        rows.append(size | _annealed(tuner, case.contender, setting))
                    else:
                        rows.append(size | _submitted(run) | dict(setting))
        except BaseException as error:
            request.ledger.attach_to(error, finished=self._table_of(rows))
            raise
        return self._table_of(rows)

    def _table_of(self, rows: list[dict[str, Any]]) -> Table:
        """Return the table of these rows, with their letters and the notes on them."""
        notes = list(self.notes)
        if groups := _groups(rows):
            notes.append(
                "tts_low and tts_high are a 95% interval. Rows that share a letter cannot be told "
                "apart, since their intervals overlap."
            )
        if tuned := [row for row in rows if "tuning_s" in row]:
            notes.append(
                f"Each row was tuned with {TRIALS} trials in at most {self.rules.tuning_time:g} s "
                f"of estimated work, which took {sum(row['tuning_s'] for row in tuned):.1f} s in "
                "all, and then measured afresh. "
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
        """List the methods to show, with chains first."""
        chosen, implied = self.rules.method, self.request.chip.method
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

    def _size(self, case: Case, run: Run | None) -> dict[str, Any]:
        """Return the columns that give a row's size, and its qubits on each target."""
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
                chosen = self.request.chip._replace(method=case.method or "", copies=None)
                options = chosen.for_embedder(self.request.seed)
                embedded[chip] = None
                with contextlib.suppress(EmbeddingError):
                    embedded[chip] = Embedder(model, chip, options).embedding()
            found = embedded[twin]
            row[f"{chip.name}_qubits"] = None if found is None else found.num_qubits
            row[f"{chip.name}_chain"] = None if found is None else found.longest_chain
        return row


def _warn_of_model_options(options: ModelOptions) -> None:
    """Warn of each option of `flow_model` that was given: a comparison builds its own models."""
    for name, default in vars(ModelOptions()).items():
        if getattr(options, name) != default:
            advice = "Did you mean encodings=?" if name == "encoding" else "Each model has its own"
            warn_caller(f"{name}= has no effect on a comparison. {advice}")


def _annealed(tuner: Tuner, contender: Contender, given: Mapping[str, Any]) -> dict[str, Any]:
    """Measure a row on the local annealer, at the setting that is given or else at a tuned one."""
    cost: dict[str, Any] = {}
    if given:
        setting = Setting.at(np.log([given.get(name) or 1 for name in Setting._fields]))
    else:
        setting, cost["tuning_s"], cost["at_edge"] = tuner.tune(contender)
    shown = setting._asdict() | ({} if contender.has_ratio else {"ratio": None})
    return _times(tuner.measure(contender, setting)) | shown | cost


def _submitted(run: Run | None) -> dict[str, Any]:
    """Submit a row's run, and return its columns. They are empty if it has no run."""
    if run is not None:
        with contextlib.suppress(EmbeddingError):  # a composite's fixed embedding did not fit
            outcome = run.request.ledger.submit(run)
            walked = {"success_rate": None} if run.window else {}
            return _times(TimeToSolution.of_run(run, outcome)) | walked | outcome.receipt()
    return dict.fromkeys(("success_rate", "tts", "tts_low", "tts_high", "group"))


def _times(result: TimeToSolution) -> dict[str, Any]:
    low, high = result.tts_interval
    times = {"tts": result.tts, "tts_low": low, "tts_high": high, "group": None}
    counts = {"successes": result.successes, "reads": result.reads, "clock": result.clock}
    return {"success_rate": result.probability, **times, **counts}


def _groups(rows: Sequence[Mapping[str, Any]]) -> dict[int, str]:
    """Give each measured row a letter for each largest set of intervals that overlap its own."""
    spans = {i: (r["tts_low"], r["tts_high"]) for i, r in enumerate(rows) if r["tts"] is not None}
    letters, last = dict.fromkeys(spans, ""), -math.inf
    names = iter(string.ascii_letters)
    for end in sorted(high for _, high in spans.values()):
        members = [i for i, (low, high) in spans.items() if low <= end <= high]
        if any(spans[i][0] > last for i in members):
            letter, last = next(names, "?"), end
            letters |= {i: letters[i] + letter for i in members}
    return letters

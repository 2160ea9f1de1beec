"""From a command and its options to the task that answers it for each graph."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol

from ..arguments import check_circular_k
from .inputs import Item
from .records import Record, Report

__all__ = ["Task", "make_task", "question"]

_QUESTIONS = ("circular", "resistance", "critical")
_CHIPS = ("simulated", "qpu")
#: The samplers on which an option has an effect.
_SAMPLER_OPTIONS = {
    "num_reads": ("anneal", "tabu", *_CHIPS),
    "time_limit": ("exact", "anneal", "hybrid"),
    "circular": ("exact",),
    "tuning_time": ("anneal",),
    "solver": ("qpu", "hybrid"),
    **dict.fromkeys(("label", "save_samples"), (*_CHIPS, "hybrid")),
    **dict.fromkeys(("topology", "chain_strength", "embedding", "schedule"), _CHIPS),
    **dict.fromkeys(("method", "copies", "annealing_time", "protocol", "walk_window"), _CHIPS),
}


class Task(Protocol):
    """It never fails on account of one graph, opens no file, and can be pickled for a worker."""

    @property
    def paid_solver(self) -> Record | None:
        """The solver that each graph costs time on, if there is one."""

    def __call__(self, item: Item) -> Iterable[Report]:
        """The reports on an item's graphs, in order."""


def make_task(command: str, options: dict[str, Any]) -> Task:
    """Check the options, and import only what this command needs.

    Raises ValueError for what would otherwise be every graph's error or, worse, have no effect.
    """
    if "k" in options:
        check_circular_k(options["k"])
    if sampler := options.get("sampler"):
        for option, takers in _SAMPLER_OPTIONS.items():
            for_targets = option == "method" and "targets" in options
            if option in options and sampler not in takers and not for_targets:
                samplers = " or ".join(takers)
                raise ValueError(f"{_flag(option)} needs --sampler {samplers}, not {sampler}")
    if question(command, options) == "cnf":
        return _cnf_task(options)
    if "encoding" in options:
        from .models import check_encodings

        check_encodings([options["encoding"]], options["k"])
    if command in ("count", "filter") or sampler == "exact":
        return _exact_task(command, options)
    return _model_task(command, dict(options))


def question(command: str, options: Mapping[str, Any]) -> str:
    """The command, or the option that makes it ask something else."""
    if command == "model" and options.get("export", "").lower().endswith(".cnf"):
        return "cnf"
    return next((name for name in _QUESTIONS if name in options), command)


def _cnf_task(options: dict[str, Any]) -> Task:
    from .proofs import Cnf

    if unused := sorted(options.keys() - {"k", "export"}):
        raise ValueError(f"{_flag(unused[0])} describes a QUBO, and a .cnf file holds none")
    return Cnf(options["k"])


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _exact_task(command: str, options: dict[str, Any]) -> Task:
    from .exact import CircularNumber, Count, Exact, Find, Number, Resistance
    from .sieve import CriticalSieve, Sieve

    kinds: dict[str, type[Exact]] = {
        "find": Find,
        "filter": Sieve,
        "critical": CriticalSieve,
        "number": Number,
        "circular": CircularNumber,
        "resistance": Resistance,
        "count": Count,
    }
    return kinds[question(command, options)].of(options)


def _model_task(command: str, options: dict[str, Any]) -> Task:
    """The solver is chosen and the user's embedding read here, and both travel with the task."""
    from ..hardware.embedding.embedder import EmbeddingOptions
    from ..hardware.embedding.flow_embedding import FlowEmbedding
    from ..hardware.schedule_table import read_schedule
    from .calibration import Calibrate
    from .models import Embed, Model, ModelTask
    from .sampled import Compare, Find, Number, Resistance, Sampled
    from .samplers import SamplerName
    from .study import StudyTask

    if path := options.get("embedding"):
        options.update(embedding=FlowEmbedding.load(path), embedding_path=path)
    if "chain_strength" in options:  # which has no use if the embedding is to be routed
        EmbeddingOptions(options.get("method", "auto")).with_chains("--chain-strength")
    table, millikelvin = (options.pop(name, None) for name in ("schedule", "millikelvin"))
    if (table is None) != (millikelvin is None):
        raise ValueError("--schedule and --millikelvin go together")
    schedule = None if table is None else read_schedule(table, millikelvin)
    if command == "embed" and schedule and not options.keys() & {"qpu", "solver"}:
        options["sampler"] = "simulated"  # a perfect chip, which can be given a schedule
    if command == "calibrate" and not options.keys() & {"export", "dry_run"}:
        raise ValueError("--export must name the file for the calibrated embedding")
    if options.pop("qpu", False) or (command == "embed" and "solver" in options):
        options["sampler"] = "qpu"
    if "sampler" in options:
        topology, solver = (options.pop(name, None) for name in ("topology", "solver"))
        options["sampler"] = SamplerName(options["sampler"], topology, solver, schedule).pinned()
    kinds: dict[str, type[ModelTask]] = {
        "model": Model,
        "embed": Embed,
        "calibrate": Calibrate,
        "find": Find,
        "number": Number,
        "resistance": Resistance,
        "compare": Compare,
        "study": StudyTask,
    }
    kind = kinds[question(command, options)]
    task = kind.of({name: value for name, value in options.items() if name not in _QUESTIONS})
    if isinstance(task, Sampled):
        task.check()
    return task

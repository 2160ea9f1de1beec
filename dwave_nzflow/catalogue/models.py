"""The commands that build a QUBO and submit nothing: model and embed."""

import abc
import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self

import networkx as nx

from ..algorithms.embedding import dry_run
from ..algorithms.qubo import flow_model
from ..arguments import Ratio
from ..encodings.model import ModelOptions
from ..graphs.indexed import index_graph
from ..hardware.embedding.embedder import DEFAULT_TIMEOUT
from .inputs import Item, Single, singles
from .records import Record, Report, examine
from .samplers import SamplerName

__all__ = ["Embed", "Model", "ModelTask", "check_encodings"]


def check_encodings(names: Iterable[str], k: Ratio) -> None:
    """Raise ValueError unless each name is that of an encoding which serves k."""
    for name in names:
        ModelOptions(name).check(index_graph(nx.Graph()), k)


@dataclasses.dataclass(frozen=True, kw_only=True)
class ModelTask(abc.ABC):
    """A task that takes its graphs one at a time, as NetworkX graphs.

    Its fields are the options that it acts on. The others are `choices`, for the library's call.
    """

    choices: Mapping[str, Any]
    k: Ratio | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        """The task with these options."""
        own = {field.name for field in dataclasses.fields(cls)} & options.keys()
        choices = {name: value for name, value in options.items() if name not in own}
        return cls(choices=choices, **{name: options[name] for name in own})

    @property
    def paid_solver(self) -> Record | None:
        """The solver that each graph costs time on, if there is one."""
        return None

    def __call__(self, item: Item) -> Iterator[Report]:
        return map(self.report, singles(item))

    @abc.abstractmethod
    def report(self, single: Single) -> Report:
        """The report on one graph."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class Model(ModelTask):
    """The size of the QUBO."""

    k: Ratio
    export: str | None = None

    def report(self, single: Single) -> Report:
        return examine(single, self.k, self._answer).report()

    def _answer(self, G: nx.Graph) -> Record:
        model = flow_model(G, self.k, **self.choices)
        record = {"encoding": model.encoding, **dataclasses.asdict(model.stats())}
        if self.export:
            with model.bqm.to_file() as file:
                record["export"] = file.read()
        return record


@dataclasses.dataclass(frozen=True, kw_only=True)
class Embed(ModelTask):
    """The dry run, on a real solver's working graph or else on a perfect chip."""

    k: Ratio
    sampler: SamplerName | None = None
    topology: str = "zephyr"
    seed: int | None = None
    timeout: float = DEFAULT_TIMEOUT
    export: str | None = None

    def report(self, single: Single) -> Report:
        return examine(single, self.k, self._answer).report()

    def _answer(self, G: nx.Graph) -> Record:
        target = self.sampler.sampler() if self.sampler else self.topology
        run = dry_run(
            G, self.k, target, random_seed=self.seed, timeout=self.timeout, **self.choices
        )
        record = dict(vars(run))
        embedding = record.pop("embedding")
        return record | {"export": embedding} if self.export else record

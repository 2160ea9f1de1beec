"""The commands that build a QUBO: model, embed, compare, and find or number with a sampler."""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import networkx as nx

from ..algorithms.embedding import dry_run
from ..algorithms.flows import flow_number
from ..algorithms.qubo import flow_model
from ..analysis.comparison import compare_with_coloring
from ..arguments import Ratio
from ..encodings.model import ModelOptions
from ..errors import EmbeddingError, NoFlowError
from ..graphs.indexed import index_graph
from ..hardware.embedding.embedder import EmbeddingOptions
from ..hardware.embedding.flow_embedding import FlowEmbedding
from ..sampling.search import first_flow, flow_submission
from ..sampling.submission import Request
from .inputs import Item, singles
from .records import BRIDGE, Record, Report, examine, failure_recorded, listed
from .samplers import make_sampler

__all__ = ["check_encodings", "sampled_task"]


@dataclasses.dataclass(frozen=True)
class Sampled:
    """A task that calls ``answer(G, **options)`` on each graph."""

    answer: Callable[..., Record]
    options: dict[str, Any]

    def __call__(self, item: Item) -> Iterator[Report]:
        answer = functools.partial(self.answer, **self.options)
        return (examine(single, self.options.get("k"), answer).report() for single in singles(item))


def sampled_task(command: str, options: dict[str, Any]) -> Sampled:
    """The task for a command. The user's embedding is read here, and travels with the task."""
    if path := options.get("embedding"):
        options = options | {"embedding": FlowEmbedding.load(path), "embedding_path": path}
    placing = EmbeddingOptions(
        options.get("method", "auto"), options.get("copies"), options.get("embedding")
    )
    if "chain_strength" in options:
        placing.with_chains("--chain-strength")  # raises if the embedding is to be routed
    if name := "qpu" if "qpu" in options else options.get("sampler"):
        make_sampler(name, options.get("topology"))
    answers: dict[str, Callable[..., Record]] = {
        "find": _find,
        "number": _number,
        "model": _model,
        "embed": _embed,
        "compare": _compare,
    }
    return Sampled(answers[command], options)


def check_encodings(names: Iterable[str], k: Ratio) -> None:
    """Raise ValueError unless each name is that of an encoding which serves k."""
    for name in names:
        ModelOptions(name).resolve(index_graph(nx.Graph()), k)


def _find(
    G: nx.Graph,
    k: Ratio,
    sampler: str,
    topology: str | None = None,
    time_limit: float | None = None,
    embedding_path: str | None = None,
    **options: Any,
) -> Record:
    """The steps of `nowhere_zero_flow`, which does not say what it chose."""
    model = ModelOptions(**_taken(options, "encoding", "edge_penalty", "vertex_penalty"))
    arguments = _taken(options, "num_reads", "annealing_time")
    request = Request(make_sampler(sampler, topology), arguments, **options)
    try:
        submission = flow_submission(index_graph(G), k, model, request, frugal=True)
    except EmbeddingError as error:
        if embedding_path:  # the user's own embedding is bad input, whereas ours is a miss
            raise ValueError(f"{embedding_path}: {error}") from None
        raise
    record: Record = {"status": "found", "encoding": submission.problem.encoding}
    if embedding := submission.embedding:
        record.update(method=embedding.method, copies=len(embedding.copies))
        record.update(_taken(submission.arguments(), "annealing_time", "num_reads"))
    with failure_recorded(record):
        flow = first_flow(submission, time_limit)
        record["flow"] = listed(flow, flow.values())
    return record


def _taken(options: dict[str, Any], *names: str) -> dict[str, Any]:
    """Remove and return those of these options that are there."""
    return {name: options.pop(name) for name in names if name in options}


def _number(G: nx.Graph, sampler: str, topology: str | None = None, **options: Any) -> Record:
    number = flow_number(G, make_sampler(sampler, topology), **options)
    if number == math.inf:
        raise NoFlowError(BRIDGE)
    return {"status": "found", "upper_bound": number}


def _model(G: nx.Graph, k: Ratio, export: str | None = None, **options: Any) -> Record:
    model = flow_model(G, k, **options)
    record = {"encoding": model.encoding, **dataclasses.asdict(model.stats())}
    if export:
        with model.bqm.to_file() as file:
            record["export"] = file.read()
    return record


def _embed(
    G: nx.Graph,
    k: Ratio,
    topology: str | None = None,
    qpu: bool = False,
    export: str | None = None,
    seed: int | None = None,
    **options: Any,
) -> Record:
    target = make_sampler("qpu", topology) if qpu else topology or "zephyr"
    record = dict(vars(dry_run(G, k, target, random_seed=seed, **options)))
    embedding = record.pop("embedding")
    return record | {"export": embedding} if export else record


def _compare(
    G: nx.Graph, k: int, sampler: str, topology: str | None = None, **options: Any
) -> Record:
    table = compare_with_coloring(G, k, make_sampler(sampler, topology), **options)
    # JSON has no infinity. A success rate of 0 beside it tells this null from "not sampled".
    rows = [{**row, "tts": None if row["tts"] == math.inf else row["tts"]} for row in table]
    return {"rows": rows, "note": table.note}

"""The questions that can be put to a graph, each answered as one record of plain data."""

import dataclasses
import math
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import dimod
import networkx as nx
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

from ..algorithms.counting import count_flows, flow_polynomial
from ..algorithms.embedding import dry_run
from ..algorithms.flows import flow_number, nowhere_zero_flow
from ..algorithms.qubo import flow_model
from ..analysis.comparison import compare_with_coloring
from ..arguments import check_k
from ..encodings.registry import select_encoding
from ..errors import EmbeddingError, FlowNotFoundError, NoFlowError
from ..graphs.indexed import index_graph
from ..hardware.embedding import FlowEmbedding, recorded_encoding
from ..storage import write_atomically
from .inputs import Item

__all__ = ["Record", "Task", "make_sampler"]

Record: TypeAlias = dict[str, Any]

_CHIPS = ("simulated", "qpu")
_SAMPLER_OPTIONS = {
    "num_reads": ("anneal", "tabu", *_CHIPS),
    "time_limit": ("exact", "anneal", "hybrid"),
    **dict.fromkeys(("topology", "chain_strength", "embedding"), _CHIPS),
}


@cache
def make_sampler(name: str, topology: str | None = None) -> dimod.Sampler | None:
    """A sampler by name, made once in each process. "exact" is no sampler at all."""
    if name in ("exact", "anneal", "tabu"):
        return {"anneal": SimulatedAnnealingSampler(), "tabu": TabuSampler()}.get(name)
    # These imports load the cloud client, which takes a while.
    from dwave.cloud.exceptions import SolverError
    from dwave.system import DWaveSampler, LeapHybridSampler

    from ..hardware.simulated import SimulatedQPU

    if name == "simulated":
        return SimulatedQPU(topology or "zephyr", control_error=0.01)
    try:
        if name == "hybrid":
            return LeapHybridSampler()
        return DWaveSampler(**({"solver": {"topology__type": topology}} if topology else {}))
    except (ValueError, SolverError) as error:
        if "token" in str(error).lower():
            raise ValueError(
                f"--sampler {name} needs a valid Leap API token: set DWAVE_API_TOKEN or run "
                "'dwave config create', or try --sampler simulated"
            ) from None
        raise ValueError(f"no {name} solver is available: {error}") from None


@dataclasses.dataclass(frozen=True)
class Task:
    """A command with its options, which are plain data so that they can be sent and stored."""

    command: str
    options: dict[str, Any]

    def check(self) -> None:
        """Raise now what would otherwise be every graph's error, or worse, have no effect."""
        options = self.options
        k = check_k(options.get("k", 2))
        for name in options.get("encodings", [options.get("encoding", "auto")]):
            select_encoding(name, index_graph(nx.Graph()), k)
        name = options.get("sampler", "qpu" if "qpu" in options else None)
        for option, takers in _SAMPLER_OPTIONS.items():
            if option in options and "sampler" in options and name not in takers:
                flag = "--" + option.replace("_", "-")
                raise ValueError(f"{flag} needs --sampler {' or '.join(takers)}, not {name}")
        if "embedding" in options:
            FlowEmbedding.load(options["embedding"])
        if name:
            make_sampler(name, options.get("topology"))

    def __call__(self, item: Item) -> Record:
        """Never fails on account of one graph: what went wrong is in ``status`` and ``reason``."""
        record: Record = {"source": item.source, "line": item.line, "digest": item.digest}
        try:
            G = item.graph()
            record.update(nodes=len(G), edges=G.number_of_edges())
            record.update({"k": self.options["k"]} if "k" in self.options else {}, status="ok")
            record.update(_COMMANDS[self.command](G, **self.options))
        except NoFlowError as proof:
            record.update(status="impossible", reason=str(proof))
        except (FlowNotFoundError, EmbeddingError, TimeoutError) as miss:
            record.update(status="not_found", reason=str(miss))
        except (ValueError, TypeError, MemoryError) as error:
            record.update(status="error", reason=str(error) or "out of memory")
        return record


def _find(
    G: nx.Graph,
    k: int,
    sampler: str,
    topology: str | None = None,
    embedding: str | None = None,
    **options: Any,
) -> Record:
    chains = FlowEmbedding.load(embedding) if embedding else None
    try:
        flow = nowhere_zero_flow(G, k, make_sampler(sampler, topology), embedding=chains, **options)
    except EmbeddingError as error:  # the user's own is bad input, whereas ours is a miss
        raise ValueError(f"{embedding}: {error}") if embedding else error from None
    record: Record = {"status": "found"}
    if sampler != "exact":
        name = recorded_encoding(options.get("encoding", "auto"), k, chains)
        record["encoding"] = select_encoding(name, index_graph(G), k).name
    return record | {"flow": [[u, v, value] for (u, v, *_), value in flow.items()]}


def _number(G: nx.Graph, sampler: str, topology: str | None = None, **options: Any) -> Record:
    number = flow_number(G, make_sampler(sampler, topology), **options)
    if number == math.inf:
        raise NoFlowError("the graph has a bridge, so it has no nowhere-zero flow at any k")
    return {"status": "found", "flow_number" if sampler == "exact" else "upper_bound": number}


def _count(G: nx.Graph, k: int | None = None, **options: Any) -> Record:
    if k is None:
        return {"coefficients": list(flow_polynomial(G, **options).coefficients)}
    return {"count": count_flows(G, k, **options)}


def _model(G: nx.Graph, k: int, export: str | None = None, **options: Any) -> Record:
    model = flow_model(G, k, **options)
    if export:
        with model.bqm.to_file() as file:
            write_atomically(export, file.read())
    return {"encoding": model.encoding, **dataclasses.asdict(model.stats())}


def _embed(
    G: nx.Graph,
    k: int,
    topology: str | None = None,
    qpu: bool = False,
    export: str | None = None,
    seed: int | None = None,
    **options: Any,
) -> Record:
    target = make_sampler("qpu", topology) if qpu else topology or "zephyr"
    record = dict(vars(dry_run(G, k, target, random_seed=seed, **options)))
    embedding = record.pop("embedding")
    if export:
        embedding.save(export)
    return record


def _compare(
    G: nx.Graph, k: int, sampler: str, topology: str | None = None, **options: Any
) -> Record:
    table = compare_with_coloring(G, k, make_sampler(sampler, topology), **options)
    # JSON has no infinity. A success rate of 0 beside it tells this null from "not sampled".
    rows = [{**row, "tts": None if row["tts"] == math.inf else row["tts"]} for row in table]
    return {"rows": rows, "note": table.note}


_COMMANDS: dict[str, Callable[..., Record]] = {
    "find": _find,
    "number": _number,
    "count": _count,
    "model": _model,
    "embed": _embed,
    "compare": _compare,
}

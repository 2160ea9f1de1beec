"""What comes back for a graph: a record of plain data, whatever went wrong."""

import contextlib
import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

import networkx as nx

from ..arguments import Ratio
from ..errors import EmbeddingError, FlowNotFoundError, NoFlowError
from .inputs import Item

__all__ = ["BRIDGE", "Record", "Report", "json_line", "listed", "report_on"]

Record: TypeAlias = dict[str, Any]

BRIDGE = "the graph has a bridge, so it has no nowhere-zero flow at any k"


def _plain(value: object) -> int | str:
    """A fraction as JSON holds it exactly: an int if it is whole, and otherwise "9/2"."""
    if not isinstance(value, Fraction):
        raise TypeError(f"JSON cannot hold {value!r}")
    return value.numerator if value.denominator == 1 else str(value)


#: Makes one line of strict JSON in ASCII, without its newline.
json_line = json.JSONEncoder(
    separators=(",", ":"), allow_nan=False, check_circular=False, default=_plain
).encode


@dataclass
class Report:
    """The outcome for some consecutive graphs. It is ready to write, so that workers do the work.

    Attributes
    ----------
    lines : list of str
        What to write: a record in JSON for each graph, or the text that a filter passes on.
    tally : Counter
        How many of the graphs have each status.
    complaints, warnings : list of str
        For standard error. A warning is shown only the first time that it occurs.
    export : bytes or FlowEmbedding, optional
        What the user's process is to save, since a worker never opens the user's files.
    """

    lines: list[str] = field(default_factory=list)
    tally: Counter[str] = field(default_factory=Counter)
    complaints: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    export: Any = None

    @classmethod
    def of(cls, records: Iterable[Record]) -> "Report":
        """The report that lists these records."""
        report = cls()
        for record in records:
            report.export = record.pop("export", None)
            report.lines.append(json_line(record))
            report.tally[record["status"]] += 1
            if record["status"] == "error":
                report.complaints.append(error_message(record))
        return report


def report_on(item: Item, k: Ratio | None, answer: Callable[[nx.Graph], Record]) -> Report:
    """Read one graph, and record the answer for it."""
    record: Record = {"source": item.source, "line": item.line, "digest": item.digest}
    with failure_recorded(record):
        G = item.graph()
        record.update(nodes=len(G), edges=G.number_of_edges())
        record.update({"k": k} if k else {}, status="ok")
        record.update(answer(G))
    return Report.of([record])


@contextlib.contextmanager
def failure_recorded(record: Record) -> Iterator[None]:
    """If the block finds no answer for its graph, say why in ``status`` and ``reason``."""
    try:
        yield
    except NoFlowError as proof:
        record.update(status="impossible", reason=str(proof))
    except (FlowNotFoundError, EmbeddingError, TimeoutError) as miss:
        record.update(status="not_found", reason=str(miss))
    except (ValueError, TypeError, MemoryError) as error:
        record.update(status="error", reason=str(error) or "out of memory")


def listed(edges: Iterable[tuple[Any, ...]], values: Iterable[int]) -> list[list[Any]]:
    """A flow as a record holds it: ``[u, v, value]`` for each edge u → v."""
    return [[edge[0], edge[1], value] for edge, value in zip(edges, values, strict=True)]


def error_message(record: Record) -> str:
    """A record's reason, after the graph's place unless it starts with that already."""
    source, line, reason = record["source"], record["line"], str(record["reason"])
    if reason.startswith((f"{source}:", f"{source}, line ")):
        return reason
    return f"{source}, line {line}: {reason}" if line else f"{source}: {reason}"

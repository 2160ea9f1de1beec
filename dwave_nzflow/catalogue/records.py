"""What comes back for a graph: a record of plain data, whatever went wrong."""

import contextlib
import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from ..arguments import Ratio
from ..errors import EmbeddingError, FlowNotFoundError, NoFlowError, explain
from ..graphs.indexed import index_graph
from ..graphs.structure import find_bridge
from .inputs import Single
from .wording import with_flags

Record: TypeAlias = dict[str, Any]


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
    """The outcome for some consecutive graphs, ready to write, so that workers do the work."""

    #: A record in JSON for each graph, or the text that a filter passes on.
    lines: list[str] = field(default_factory=list)
    tally: Counter[str] = field(default_factory=Counter)  #: how many graphs have each status
    complaints: list[str] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)  #: each is shown only if its key is new
    #: A worker never opens the user's files. These are bytes or an embedding to save for it, and
    #: the problem id and the file of each run on the one graph.
    export: Any = None
    samples: list[tuple[str | None, bytes]] = field(default_factory=list)
    #: What to end the run with, once all that has been paid for is written.
    halt: BaseException | None = None
    last: str = ""  #: from a filter, whose lines do not say so: the digest of the last graph

    @classmethod
    def of(cls, records: list[Record]) -> "Report":
        """The report that lists these records."""
        tally = Counter([record["status"] for record in records])
        complaints = [error_message(record) for record in records if record["status"] == "error"]
        return cls(list(map(json_line, records)), tally, complaints)


class Examined(NamedTuple):
    """One graph's record, what to warn of, and the NetworkX graph if one was made."""

    record: Record
    warnings: dict[str, str]
    graph: nx.Graph | None = None
    #: How its file was read, if the graph has a bridge and the file may have been misread.
    misread: str | None = None

    def report(self) -> Report:
        """The report that lists this record."""
        record, warnings = dict(self.record), self.all_warnings()
        export, halt = record.pop("export", None), record.pop("halt", None)
        if self.misread and "reason" in record:
            record["reason"] += f"; {self.misread}"
            warnings = self.warnings
        return replace(Report.of([record]), warnings=warnings, export=export, halt=halt)

    def all_warnings(self) -> dict[str, str]:
        """The warnings, with one for the bridge. That is for output which gives no reasons."""
        bridge = {self.misread: f"a graph has a bridge; {self.misread}"} if self.misread else {}
        return self.warnings | bridge


def place(single: Single) -> Record:
    """The fields that say which graph a record is of."""
    fields = {"source": single.source, "line": single.line or None, "digest": single.digest}
    return fields | ({"code": single.code} if single.code else {})


def examine(single: Single, k: Ratio | None, answer: Callable[[nx.Graph], Record]) -> Examined:
    """Read one graph, and record the answer for it."""
    record = place(single)
    warnings: dict[str, str] = {}
    G = how = None
    with failure_recorded(record):
        listing, warnings, how = single.read()
        G = listing.graph()
        record.update(nodes=len(G), edges=G.number_of_edges())
        record.update({"k": k} if k else {}, status="ok")
        record.update(answer(G))
    bridged = how and _says_no_flow(record) and find_bridge(index_graph(G)) is not None
    return Examined(record, warnings, G, how if bridged else None)


def _says_no_flow(record: Record) -> bool:
    nothing_counted = record.get("count") == 0 or record.get("coefficients") == (0,)
    return nothing_counted or record["status"] == "impossible"


@contextlib.contextmanager
def failure_recorded(record: Record) -> Iterator[None]:
    """If the block finds no answer for its graph, say why in ``status`` and ``reason``."""
    try:
        yield
    except NoFlowError as proof:
        record.update(status="impossible", reason=str(proof))
    except (FlowNotFoundError, EmbeddingError, TimeoutError) as miss:
        record.update(status="not_found", reason=with_flags(explain(miss)))
    except (ValueError, TypeError, MemoryError) as error:
        record.update(status="error", reason=with_flags(explain(error)) or "out of memory")


def unfinished(reason: str, halt: BaseException) -> Record:
    """The fields for a graph that was cut off through no fault of its own, and gets another try."""
    return {"status": "error", "reason": reason, "unfinished": True, "halt": halt}


def listed(edges: Iterable[tuple[Any, ...]], values: Iterable[int]) -> list[list[Any]]:
    """A flow as a record holds it: ``[u, v, value]`` for each edge u → v."""
    return [[edge[0], edge[1], value] for edge, value in zip(edges, values, strict=True)]


def error_message(record: Record) -> str:
    """A record's reason, after the graph's place unless it starts with that already."""
    source, line, reason = record["source"], record["line"], str(record["reason"])
    if reason.startswith((f"{source}:", f"{source}, ")):
        return reason
    return f"{source}, line {line}: {reason}" if line else f"{source}: {reason}"

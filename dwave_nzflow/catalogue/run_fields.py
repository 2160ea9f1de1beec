"""The fields of a graph's record that say what was sent to a sampler, and what that cost."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..runs.samples import FlowSamples

__all__ = ["failed_run_recorded", "run_fields"]


@contextlib.contextmanager
def failed_run_recorded(record: dict[str, Any]) -> Iterator[None]:
    """If the block fails after its one run, record that run."""
    try:
        yield
    except BaseException as error:
        record.update(run_fields(getattr(error, "samples", None)))
        raise


def run_fields(samples: FlowSamples | None) -> dict[str, Any]:
    """Return the fields for the run that gave these samples, if there was one."""
    if samples is None:
        return {}
    from ..hardware.rules import anneal_length  # an exact verb has no use for it

    record: dict[str, Any] = {"encoding": samples.model.encoding}
    if not samples.model.keeps_all_flows:
        record["keeps_all_flows"] = False
    record |= samples.model.piece_counts()
    if samples.embedding:
        sent = samples.arguments or {}
        record.update(method=samples.embedding.method, copies=len(samples.embedding.copies))
        if sent.keys() & {"annealing_time", "anneal_schedule"}:
            record["annealing_time"] = anneal_length({}, sent)
        protocol = "walk" if "anneal_schedule" in sent else "forward"
        record.update(num_reads=sent.get("num_reads"), protocol=protocol)
    if walk := samples.walk:
        names = "diagnosis", "next_window", "reads_to_flow", "time_to_flow"
        record.update(walk_window=walk.window, **{name: getattr(walk, name) for name in names})
        record["defects"] = walk.defects.min(axis=1).tolist()
    return record | samples.receipt()

"""What one call to a sampler returned, and how many reads stand behind it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import dimod
import numpy as np

from ..hardware.traits import Trait
from .receipt import Receipt
from .stack import Stack
from .vouchers import Voucher

__all__ = ["Outcome", "check_countable", "count_reads"]


@dataclass(frozen=True)
class Outcome(Receipt):
    """One call to a sampler, and its receipt.

    Attributes
    ----------
    successes, reads : int
        How many reads were verified solutions, and how many there were.
    seconds : float
        The wall time of the call, without the search for our embedding.
    sampleset : dimod.SampleSet
    dropped_by : str or None
        The sampler or composite that dropped reads, if one did. `successes` and `reads` then
        count only what it kept.
    """

    successes: int
    reads: int
    seconds: float
    sampleset: dimod.SampleSet = field(repr=False)
    dropped_by: str | None = field(default=None, repr=False, kw_only=True)
    #: What lets the command's next try fetch this run, if it has problem ids.
    voucher: Voucher | None = field(default=None, repr=False, compare=False, kw_only=True)

    @property
    def success_rate(self) -> float:
        """The share of reads that were solutions, or 0 if there were no reads.

        Raises ValueError if reads were dropped, since those kept are no fair sample.
        """
        self.check_complete()
        return self.successes / self.reads if self.reads else 0.0

    @property
    def chain_break_fraction(self) -> float | None:
        """The mean share of chains broken in a read, if the sampler reports it."""
        record = self.sampleset.record
        if not len(record) or "chain_break_fraction" not in record.dtype.names:
            return None
        return float(np.average(record.chain_break_fraction, weights=record.num_occurrences))

    @property
    def timing(self) -> dict[str, Any]:
        """The sampler's own timing information. A QPU's is in microseconds."""
        return dict(self.sampleset.info.get("timing", {}))

    def check_complete(self) -> None:
        """Raise ValueError if reads were dropped before they could be counted."""
        if self.dropped_by:
            raise _no_rate(self.dropped_by)


def check_countable(stack: Stack, options: Mapping[str, Any]) -> None:
    """Refuse to pay for a measurement whose reads will be dropped, or will not be independent."""
    if options.get("protocol") == "walk" or options.get("walk_window") is not None:
        raise ValueError(
            "each read of a walk starts from the one before, so they have no success rate. "
            "sample_flows reports a walk's QPU time to its first flow"
        )
    if stack.qpu is not None and (name := stack.name_of(Trait.KEEPS_BEST)):
        raise _no_rate(name)


def count_reads(
    stack: Stack, arguments: Mapping[str, Any], samples: dimod.SampleSet
) -> tuple[int, str | None]:
    """The reads behind `samples`, and the name of the layer that dropped some, if one did."""
    returned = int(samples.record.num_occurrences.sum())
    selective = Trait.KEEPS_BEST
    asked = None if "interrupt_function" in arguments else arguments.get("num_reads")
    if arguments.get("time_limit") and stack.has(Trait.KEEPS_BEST_IN_TIME):
        selective |= Trait.KEEPS_BEST_IN_TIME
        asked = samples.info.get("num_reads")
    if asked is None:
        return returned, stack.name_of(selective)
    made = int(asked) * stack.repeats(arguments) * stack.copies
    if returned >= made:
        return returned, None
    if "chain_break_method" in arguments and not stack.has(selective | Trait.UNKNOWN):
        return made, None  # a read that was discarded for a broken chain is a miss
    return returned, stack.name_of(selective) or stack.name_of(Trait.UNKNOWN | Trait.FORGETS_COUNTS)


def _no_rate(name: str) -> ValueError:
    return ValueError(
        f"{name} drops reads before they can be counted, so a success rate would be wrong. "
        "Measure with a sampler that returns every read"
    )

"""The slices of a sum, numbered so that they can be shared out, and the route that adds one up."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, Protocol

from .residues import Lanes

__all__ = ["JOB_WORK", "WORK_A_SECOND", "Colours", "Job", "Poll", "Route", "do_job", "jobs"]

#: The colour of each fixed vertex. Those in use are 0, 1, 2…
Colours = Sequence[int]
#: What a long computation calls now and then. It may raise.
Poll = Callable[[], None]

#: About what one core does. The unit is that of every estimate, and of `max_work`.
WORK_A_SECOND = 1e9
#: A job is about this much work, so that one that has begun is soon over.
JOB_WORK = 2e8


class Route(Protocol):
    """A way to add up slices. It can be pickled, and several threads may use it."""

    #: An estimate for the whole sum.
    work: float
    #: The moduli that it can compute in have up to this many bits.
    bits: int
    #: The lanes that it takes at once.
    batch: int
    num_fixed: int
    #: The edges between fixed vertices, by the places of their ends.
    fixed_edges: list[tuple[int, int]]

    def sums(self, slices: list[Colours], lanes: Lanes, poll: Poll) -> Iterator[list[int]]:
        """For each slice and lane, the sum over the other vertices.

        The slices have equally many colours.
        """


class Job(NamedTuple):
    """Some lanes of some slices with so many colours, and their share of the whole work."""

    colours: int
    ranks: range
    lanes: slice
    share: float


@cache
def _stirling(size: int, blocks: int) -> int:
    """The number of partitions of so many things into exactly so many blocks."""
    if not 0 < blocks < size:
        return int(blocks == size)
    return _stirling(size - 1, blocks - 1) + blocks * _stirling(size - 1, blocks)


def jobs(route: Route, lanes: Lanes) -> Iterator[Job]:
    """Every lane of every slice, once."""
    counts = [_stirling(route.num_fixed, b) for b in range(min(route.num_fixed, max(lanes.k)) + 1)]
    everything, num_lanes = sum(counts) * len(lanes.p), len(lanes.p)
    size = max(1, int(JOB_WORK / route.work * everything))  # in lanes of a slice
    width = min(num_lanes, math.ceil(size / route.batch) * route.batch)
    length = max(1, size // width)
    for colours, count in enumerate(counts):
        for start in range(0, count, length):
            ranks = range(start, min(start + length, count))
            for first in range(0, num_lanes, width):
                last = min(first + width, num_lanes)
                share = len(ranks) * (last - first) / everything
                yield Job(colours, ranks, slice(first, last), share)


def do_job(route: Route, lanes: Lanes, job: Job, poll: Poll) -> list[int]:
    """The job's part of the Potts sum, in each of its lanes."""
    slices = [_unrank(route.num_fixed, job.colours, rank) for rank in job.ranks]
    clashes = [sum(each[u] == each[v] for u, v in route.fixed_edges) for each in slices]
    totals: list[int] = []
    for first in range(job.lanes.start, job.lanes.stop, route.batch):
        batch = lanes.part(slice(first, min(first + route.batch, job.lanes.stop)))
        columns = zip(*route.sums(slices, batch, poll), strict=True)
        for k, p, column in zip(batch.k, batch.p, columns, strict=True):
            total = sum(x * pow(1 - k, count, p) for x, count in zip(column, clashes, strict=True))
            totals.append(total * math.perm(k, job.colours) % p)
    return totals


def _unrank(size: int, blocks: int, rank: int) -> Colours:
    """The last vertex has the last colour to itself, or else joins a block of the others."""
    colours = []
    for others in reversed(range(size)):
        if rank < (alone := _stirling(others, blocks - 1)):
            colour = blocks = blocks - 1
        else:
            rank, colour = divmod(rank - alone, blocks)
        colours.append(colour)
    return colours[::-1]

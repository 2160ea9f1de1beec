"""Flows with the fewest zeros, exactly and by annealing; and critical graphs."""

import contextlib
import filecmp
import itertools
import json
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path

import neal

import dwave_nzflow as nzf
from tests import oracle

from .catalogue import graph6_lines, measure, nzflow, write
from .harness import main, timed

SNARKS = {
    "snarks/cubic_cc04_g05.26.snark": 20_000,
    "snarks/cubic_cc04_g05.28.snark": 100_000,
    "snarks/Generated_100_36vert_snarks.g6": 20_000,
}


def catalogue(data):
    """number --resistance --json beside a plain CNF with a cardinality bound: CPU µs a graph"""
    with tempfile.TemporaryDirectory() as folder:
        source, sink = Path(folder, "graphs.g6"), Path(folder, "records")
        for name, length in SNARKS.items():
            graphs = list(nzf.read_graphs(data / name))
            some = graphs[:: 1 + len(graphs) // 300]
            expected, theirs = timed(list, (oracle.resistance(G, 4) for G in some))
            list(map(nzf.flow_resistance, graphs))  # loads the compiled loops
            found, calls = timed(list, map(nzf.flow_resistance, some))
            write(source, graph6_lines(some), length)
            ours = min(nzflow("number --resistance --json", source, sink).cpu for _ in range(2))
            records = map(json.loads, sink.read_text().splitlines()[: len(some)])
            assert [record["resistance"] for record in records] == found == expected
            yield {
                "vertices": len(graphs[0]),
                "graphs": length,
                "command": 1e6 * ours / length,
                "flow_resistance": 1e6 * calls / len(some),
                "plain CNF": 1e6 * theirs / len(some),
                "CNF / command": theirs / len(some) / (ours / length),
                "CNF / call": theirs / calls,
            }


def zeros(G, k, sampler, **options):
    with contextlib.suppress(nzf.FlowNotFoundError):
        return list(nzf.maximum_support_flow(G, k, sampler, seed=1, **options).values()).count(0)


def by_resistance(most, each):
    """Random cubic graphs on 60, 80 and 100 vertices in turn, with Petersen graphs grafted in."""
    graphs = defaultdict(list)
    for seed in itertools.count(1_000):
        G = oracle.with_petersens(60 + 20 * (seed % 3), 1 + seed // 3 % (most + 1), seed)
        graphs[nzf.flow_resistance(G)].append(G)
        if all(len(graphs[r]) >= each for r in range(1, most + 1)):
            return {r: graphs[r][:each] for r in range(1, most + 1)}


def annealing():
    """neal at k = 4: the graphs of 8 on which it reaches the optimum, and median CPU seconds"""
    sampler = neal.SimulatedAnnealingSampler()
    calls = {
        "default arguments": {},
        "30 reads, proved weight": {"num_reads": 30},
        "30 reads, 1.25": {"num_reads": 30, "vertex_penalty": 1.25},
    }
    for resistance, graphs in by_resistance(5, 8).items():
        row = {"resistance": resistance}
        row["exact s"] = statistics.median(timed(nzf.flow_resistance, G)[1] for G in graphs)
        for name, options in calls.items():
            found, seconds = zip(
                *(timed(zeros, G, 4, sampler, **options) for G in graphs), strict=True
            )
            row[name] = f"{found.count(resistance)} in {statistics.median(seconds):.1f} s"
        yield row


def other_cases():
    """The zeros left by neal with default arguments, and by 200 reads of the stand-in on Z12"""
    qpu = nzf.SimulatedQPU("zephyr", seed=1)
    for name, k in (
        ("petersen", 3),
        ("petersen", 4),
        ("petersen", 5),
        ("flower:5", 4),
        ("cubic:30,1", 3),
        ("cubic:60,1", 3),
    ):
        G = nzf.named_graph(name)
        row = {"graph": name, "k": k, "resistance": nzf.flow_resistance(G, k)}
        row["neal"] = zeros(G, k, neal.SimulatedAnnealingSampler())
        yield row | {"stand-in": zeros(G, k, qpu, num_reads=200) if len(G) <= 20 else "not run"}


def critical(data, peer):
    """filter -k 4 --critical beside the C program: CPU seconds, the best of two"""
    with tempfile.TemporaryDirectory() as folder:
        source, ours, theirs = (Path(folder, name) for name in ("graphs.g6", "ours", "theirs"))
        for name, length in SNARKS.items():
            graphs = list(nzf.read_graphs(data / name))
            write(source, graph6_lines(graphs), length)
            runs = [
                (nzflow("filter -k 4 --critical", source, ours), measure([peer], source, theirs))
                for _ in range(2)
            ]
            assert filecmp.cmp(ours, theirs, shallow=False)
            our_cpu, their_cpu = (min(side).cpu for side in zip(*runs, strict=True))
            yield {
                "vertices": len(graphs[0]),
                "graphs": length,
                "nzflow s": our_cpu,
                "C s": their_cpu,
                "nzflow / C": our_cpu / their_cpu,
            }


def critical_counts(data):
    """The critical snarks of each order, beside the known counts"""
    known = 1, 2, 1, 2, 0, 111, 33
    for file, expected in zip(sorted(data.glob("snarks/cubic_cc04_g05.*")), known, strict=True):
        found = sum(nzf.is_flow_critical(G, 4) for G in nzf.read_graphs(file))
        assert found == expected
        yield {"file": file.name, "critical": found}


if __name__ == "__main__":
    main(catalogue, annealing, other_cases, critical, critical_counts)

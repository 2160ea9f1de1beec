"""The command on catalogues, beside a C program.

Each figure is for a whole process, so it includes start-up unless its name says otherwise.
"""

import filecmp
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import dwave_nzflow as nzf

from .harness import main

ROOT = Path(__file__).parent.parent
#: The C program's speed on each kind of graph decides how long its catalogue is.
LENGTHS = {
    "snarks, 28 vertices": 100_000,
    "snarks, 36 vertices": 20_000,
    "random cubic, 28": 1_000_000,
    "random cubic, 36": 500_000,
}


class Usage(NamedTuple):
    cpu: float
    wall: float
    megabytes: float


def measure(command, source=os.devnull, sink=os.devnull):
    """Run a program from one file into another. The memory is that of its largest process."""
    with open(source, "rb") as stdin, open(sink, "wb") as stdout, tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdin=stdin,
            stdout=stdout,
            stderr=log,
            cwd=ROOT,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        assert process.returncode in (0, 1), log.read().decode()  # 1: some graph has no flow
    return Usage(
        usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / 1e3
    )


def nzflow(line, *files):
    return measure([sys.executable, "-m", "dwave_nzflow", *line.split()], *files)


def random_cubic(order):
    return (nzf.random_cubic_graph(order, seed) for seed in range(3000))


def graph6_lines(graphs):
    return [nx.to_graph6_bytes(G, header=False) for G in graphs]


def catalogues(data):
    """Each kind of graph, with its distinct lines of graph6 and the length to repeat them to."""
    kinds = (
        nzf.read_graphs(data / "snarks" / "cubic_cc04_g05.28.snark"),
        nzf.read_graphs(data / "snarks" / "Generated_100_36vert_snarks.g6"),
        random_cubic(28),
        random_cubic(36),
    )
    for (name, length), graphs in zip(LENGTHS.items(), kinds, strict=True):
        yield name, graph6_lines(graphs), length


def write(path, lines, length):
    with open(path, "wb") as file:
        file.writelines(itertools.islice(itertools.cycle(lines), length))
    return path


def sieve(data, peer):
    """filter -k 4: CPU seconds, the best of three"""
    with tempfile.TemporaryDirectory() as folder:
        graphs, ours, theirs = (Path(folder, name) for name in ("graphs.g6", "ours", "theirs"))
        for name, lines, length in catalogues(data):
            for count in 3000, length:
                write(graphs, lines, count)
                runs = [
                    (nzflow("filter -k 4", graphs, ours), measure([peer, "-3"], graphs, theirs))
                    for _ in range(3)
                ]
                assert filecmp.cmp(ours, theirs, shallow=False)
                our_cpu, their_cpu = (min(side).cpu for side in zip(*runs, strict=True))
                yield {
                    "catalogue": name,
                    "graphs": count,
                    "nzflow s": our_cpu,
                    "C s": their_cpu,
                    "nzflow / C": our_cpu / their_cpu,
                    "nzflow µs a graph": our_cpu / count * 1e6,
                }


def records(data):
    """--json: CPU µs a graph, with start-up"""
    with tempfile.TemporaryDirectory() as folder:
        graphs = Path(folder, "graphs.g6")
        for name, lines, length in catalogues(data):
            for command in "number", "find -k 5":
                line, count = f"{command} - --json", min(length, 100_000)
                each = nzflow(line, write(graphs, lines, count)).cpu / count * 1e6
                yield {"catalogue": name, "command": command, "graphs": count, "µs": each}


def binary_code(G, both_ends):
    rows = ([v + 1 for v in G[u] if both_ends or v > u] for u in range(len(G) - (not both_ends)))
    return bytes([len(G), *(entry for row in rows for entry in (*row, 0))])


def binary_codes():
    """A million random cubic graphs on 28 vertices: CPU seconds, the best of three"""
    graphs = list(random_cubic(28))
    codes = {
        "graph6": graph6_lines(graphs),
        "multi_code": [binary_code(G, False) for G in graphs],
        "planar_code": [binary_code(G, True) for G in graphs],
    }
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: write(Path(folder, name), code, 10**6) for name, code in codes.items()}
        for line in "filter -k 4", "filter -k 4 --without", "number --json":
            seconds = {
                n: min(nzflow(line, path).cpu for _ in range(3)) for n, path in paths.items()
            }
            ratios = {f"{n} / graph6": s / seconds["graph6"] for n, s in list(seconds.items())[1:]}
            yield {"command": line, "graph6 s": seconds["graph6"], **ratios}


def start_up():
    """CPU seconds for a small job; medians of seven"""
    for name, command in [
        ("import dwave_nzflow", ["-c", "import dwave_nzflow"]),
        ("nzflow --help", ["-m", "dwave_nzflow", "--help"]),
        ("nzflow number petersen", ["-m", "dwave_nzflow", "number", "petersen"]),
        ("nzflow find flower:5", ["-m", "dwave_nzflow", "find", "flower:5"]),
        ("nzflow count petersen", ["-m", "dwave_nzflow", "count", "petersen"]),
    ]:
        runs = [measure([sys.executable, *command]).cpu for _ in range(7)]
        yield {"job": name, "seconds": statistics.median(runs)}


def workers():
    """number --json on random cubic graphs with 36 vertices. The times need two idle cores"""
    lines = graph6_lines(random_cubic(36))
    with tempfile.TemporaryDirectory() as folder:
        graphs, one, two = (Path(folder, name) for name in ("graphs.g6", "1.jsonl", "2.jsonl"))
        for count in 100_000, 1_000_000:
            write(graphs, lines, count)
            serial = nzflow("number - --json", graphs, one)
            parallel = nzflow("number - --json --jobs 2", graphs, two)
            assert filecmp.cmp(one, two, shallow=False)
            yield {
                "graphs": count,
                "1 job s": serial.wall,
                "2 jobs s": parallel.wall,
                "1 job MB": serial.megabytes,
                "2 jobs MB": parallel.megabytes,
            }


if __name__ == "__main__":
    main(sieve, records, binary_codes, start_up, workers)

"""The command on a catalogue: speed by workers, and memory by length. Needs two idle cores."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx

import dwave_nzflow as nzf

from .harness import main


def nzflow(*arguments):
    """Seconds, and the peak megabytes of the largest process."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "dwave_nzflow", *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1e3


def catalogue():
    """nzflow number --output on cubic graphs with 28 vertices; medians of three, with start-up"""
    lines = b"".join(nx.to_sparse6_bytes(nzf.random_cubic_graph(28, seed)) for seed in range(5000))
    with tempfile.TemporaryDirectory() as folder:
        graphs, one, two = (Path(folder, name) for name in ("graphs.s6", "1.jsonl", "2.jsonl"))
        for copies in 1, 10:
            graphs.write_bytes(lines * copies)
            command = "number", graphs, "--force", "-o"
            runs = [(*nzflow(*command, one), *nzflow(*command, two, "-j2")) for _ in range(3)]
            serial, serial_mb, parallel, parallel_mb = map(
                statistics.median, zip(*runs, strict=True)
            )
            assert one.read_bytes() == two.read_bytes()
            yield {
                "graphs": 5000 * copies,
                "1 job s": serial,
                "2 jobs s": parallel,
                "ratio": serial / parallel,
                "1 job MB": serial_mb,
                "2 jobs MB": parallel_mb,
            }


if __name__ == "__main__":
    main(catalogue)

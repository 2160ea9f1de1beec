"""A real Dask cluster on loopback, whose processes all run in another directory than the user."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import dask
import dimod
import networkx as nx
import pytest

import dwave_nzflow as nzf

#: Makes a process see no dwave_nzflow at all.
WITHOUT_PACKAGE = "sys.modules['dwave_nzflow'] = None"
#: Makes a worker die on any graph.
FATAL = "import dwave_nzflow.catalogue.sharing as w; w.run_batch = lambda *_: os._exit(1)"


class Cluster:
    """A scheduler, which lacks our package, and the workers that a test adds."""

    def __init__(self, folder):
        self.folder, self.workers = folder, []
        self.scheduler = self._start(
            f"{WITHOUT_PACKAGE}; node = lambda: distributed.Scheduler(host='127.0.0.1', port=0, "
            "dashboard=False, dashboard_address='127.0.0.1:0', allowed_failures=0)"
        )
        self.address = self.scheduler.stdout.readline().strip()

    def add_worker(self, setup="pass"):
        worker = self._start(
            f"{setup}; node = lambda: distributed.Worker({self.address!r}, host='127.0.0.1', "
            "nthreads=2, dashboard_address='127.0.0.1:0', local_directory='.')"
        )
        self.workers.append(worker)
        return worker.stdout.readline().strip()

    def _start(self, setup):
        program = (
            f"import asyncio, os, sys, distributed; {setup}\n"
            "async def main():\n"
            "    async with node() as started:\n"
            "        print(started.address, flush=True)\n"
            "        await started.finished()\n"
            "asyncio.run(main())"
        )
        return subprocess.Popen(
            [sys.executable, "-c", program],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(Path(nzf.__file__).parents[1])},
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )

    def close(self):
        for process in *self.workers, self.scheduler:
            process.kill()
            process.wait()
            process.stdout.close()


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    with contextlib.closing(Cluster(tmp_path_factory.mktemp("far"))) as cluster:
        cluster.add_worker()
        yield cluster


@pytest.fixture
def bare(tmp_path_factory):
    """A cluster with no workers yet, for a client with little patience."""
    with (
        contextlib.closing(Cluster(tmp_path_factory.mktemp("far"))) as cluster,
        dask.config.set({"distributed.comm.timeouts.connect": "2s"}),
    ):
        yield cluster


def one_line(result):
    assert (result.code, result.err.count("\n")) == (2, 1), result
    return result.err


def test_results_do_not_depend_on_the_cluster(nzflow, sound):
    graphs = (nx.gnm_random_graph(8, 14, seed) for seed in range(40))
    Path("graphs.g6").write_bytes(b"".join(map(nx.to_graph6_bytes, graphs)) + b"G?bad\n")
    for line in "find graphs.g6 --json --sampler anneal --seed 1", "number graphs.g6 --json":
        assert nzflow(f"{line} --scheduler {sound.address}") == nzflow(line)


def test_a_cluster_shares_the_slices_of_one_count(nzflow, sound, monkeypatch):
    monkeypatch.setattr("dwave_nzflow.exact.counting.running.JOB_WORK", 0)
    monkeypatch.setattr("dwave_nzflow.exact.counting.slices.JOB_WORK", 1e7)
    monkeypatch.setattr("dwave_nzflow.exact.counting.running.Gauge.add", lambda *_: jobs.append(1))
    jobs, line = [], f"count gp:16,6 --max-memory 1e6 --json --scheduler {sound.address}"
    (record,) = nzflow(line).records
    assert nzf.FlowPolynomial(record["coefficients"])(5) == 2127816
    assert len(jobs) > 1


def test_only_the_users_process_opens_the_users_files(nzflow, sound):
    for name in "model.bqm", "chains.json":
        (sound.folder / name).write_text("the worker's own")
    far = f"--scheduler {sound.address}"
    assert nzflow(f"model petersen --export model.bqm {far}").code == 0
    with open("model.bqm", "rb") as file:
        assert dimod.BQM.from_file(file) == nzf.flow_bqm(nx.petersen_graph(), 5)
    assert nzflow(f"embed complete:4 -k 4 --export chains.json {far}").code == 0
    find = "find complete:4 -k 4 --sampler simulated --num-reads 20 --embedding chains.json"
    assert nzflow(f"{find} {far}").code == 0
    for name in "model.bqm", "chains.json":
        assert (sound.folder / name).read_text() == "the worker's own"


def test_a_cluster_that_cannot_do_the_work(nzflow, bare):
    line = f"number petersen cube -o out.jsonl --resume --scheduler {bare.address}"
    assert "no workers for 2 s; --resume finishes out.jsonl" in one_line(nzflow(line))
    for setup, message in [
        (WITHOUT_PACKAGE, "{} lacks dwave-nzflow"),
        ("import dwave_nzflow as n; n.__version__ = '0.0.7'", "{} has dwave-nzflow 0.0.7"),
        (FATAL, "died"),
    ]:
        address = bare.add_worker(setup)
        assert message.format(address) in one_line(nzflow(line))
        bare.workers[-1].kill()
    bare.close()
    assert "no Dask scheduler answered" in one_line(nzflow(line))
    assert nzflow("number petersen cube -o out.jsonl --resume")[:2] == (0, "2 found\n")


@pytest.mark.parametrize(
    ("victim", "stop", "message"),
    [
        ("scheduler", signal.SIGKILL, "is lost"),
        ("scheduler", signal.SIGSTOP, "is lost"),
        ("worker", signal.SIGKILL, "died|no workers"),
    ],
)
def test_a_loss_in_mid_run_gets_one_line_and_loses_nothing(nzflow, bare, victim, stop, message):
    bare.add_worker()
    output, graph = Path("out.jsonl"), b"IheA@GUAo\n"
    line = [sys.executable, "-m", "dwave_nzflow", "number", "-", "-o", output, "--resume"]
    with subprocess.Popen(
        [*line, "--scheduler", bare.address],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        bufsize=0,
        env=os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "2s"},
    ) as process:
        process.stdin.write(graph * 30)
        while process.poll() is None and (not output.exists() or output.stat().st_size < 500):
            time.sleep(0.01)
        (bare.scheduler if victim == "scheduler" else bare.workers[0]).send_signal(stop)
        assert process.wait(timeout=60) == 2  # although its input is still open
        assert re.fullmatch(
            f"nzflow: .*({message}).*; --resume finishes out.jsonl\n",
            process.stderr.read().decode(),
        )
    subprocess.run(line, input=graph * 40, check=True, capture_output=True)
    records = map(json.loads, output.read_text().splitlines()[1:])
    assert [(r["line"], r["flow_number"]) for r in records] == [(n + 1, 5) for n in range(40)]

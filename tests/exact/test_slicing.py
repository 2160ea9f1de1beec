"""Counts in slices: every route and every sharing gives the same integer, within its memory."""

import os
import pty
import random
import re
import signal
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.exact.counting import count, running, slices
from dwave_nzflow.exact.counting.contraction import ContractionModel
from dwave_nzflow.exact.counting.dense import DenseModel
from dwave_nzflow.exact.counting.sweep import _steps
from tests import oracle

GP, F5 = nzf.named_graph("gp:16,6"), 2127816


def force(monkeypatch, kind, seed, most_fixed=4):
    """Let each count take a random order, with random vertices fixed."""
    rng = random.Random(seed)

    def plan(piece, question, limits, _):
        vertices = rng.sample(range(piece.n), piece.n)
        size = rng.randint(0, min(most_fixed, piece.n))
        fixed, order = vertices[:size], vertices[size:]
        steps = _steps(piece, dict.fromkeys(fixed, 0), order)
        model = kind(piece, question, limits.max_memory)
        return model.sweep(fixed, order, [step.width for step in steps])

    monkeypatch.setattr(count, "plan", plan)


def graphs(number):
    return [oracle.random_multigraph(seed, 7, 18) for seed in range(number)]


@pytest.mark.parametrize("k", [3, 4, 5, 9, 2**31 - 1, 10**12, None])
def test_any_slicing_of_partitions_agrees_with_none(k, monkeypatch):
    ask = nzf.flow_polynomial if k is None else lambda G: nzf.count_flows(G, k)
    expected = list(map(ask, graphs(25)))
    force(monkeypatch, ContractionModel, seed=k or 0)
    assert list(map(ask, graphs(25))) == expected
    assert len(set(expected)) > 10


@pytest.mark.parametrize("k", [4, 5])
def test_any_slicing_of_dense_tables_agrees_with_none(k, mode, monkeypatch):
    some = [*graphs(12), nzf.theta_graph(90), nzf.doubled_graph(nx.complete_graph(5))]
    expected = [nzf.count_flows(G, k) for G in some]
    force(monkeypatch, DenseModel, seed=k)
    assert [nzf.count_flows(G, k) for G in some] == expected


@pytest.mark.parametrize("seed", range(4))
def test_the_planners_slicings_agree_with_none(seed):
    G = nx.gnm_random_graph(11, 26, seed) if seed % 2 else nzf.random_cubic_graph(26, seed)
    F = nzf.flow_polynomial(G)
    assert nzf.flow_polynomial(G, max_memory=3e5) == F
    assert all(nzf.count_flows(G, k, max_memory=5e3) == F(k) for k in (4, 5))


def test_a_long_ring_in_several_lanes():
    """The count is past 2⁹⁰, and the first cross-section has to be fixed."""
    G = nzf.generalized_petersen_graph(80, 3)
    assert nzf.count_flows(G, 5, max_memory=6e3) == nzf.count_flows(G, 5) > 2**90


def test_a_published_count():
    """From the table of geneweng/5-flow-conjecture on GitHub."""
    G = nzf.generalized_petersen_graph(35, 7)
    assert nzf.count_flows(G, 5, max_memory=1e6) == 9_958_206_060_000


@pytest.mark.parametrize(("name", "k"), [("gp:16,6", None), ("cubic:70,1", 5), ("complete:12", 9)])
def test_the_tables_stay_within_the_limit(name, k):
    G, limit = nzf.named_graph(name), 2e6
    ask = nzf.flow_polynomial if k is None else lambda G, **o: nzf.count_flows(G, k, **o)
    expected = ask(G, max_memory=limit)  # this also loads what is needed
    tracemalloc.start()
    try:
        assert ask(G, max_memory=limit) == expected
        assert tracemalloc.get_traced_memory()[1] < limit
    finally:
        tracemalloc.stop()


@pytest.fixture
def small_jobs(monkeypatch):
    monkeypatch.setattr(slices, "JOB_WORK", 3e6)
    monkeypatch.setattr(running, "JOB_WORK", 0)
    monkeypatch.setattr(running, "_JOBS_IN_HAND", 5)


@pytest.mark.parametrize("kind", ["threads", "processes"])
def test_an_executor_shares_the_work(kind, small_jobs):
    threads, futures = kind == "threads", []
    with ThreadPoolExecutor(2) if threads else ProcessPoolExecutor(2, get_context("spawn")) as pool:
        submit = pool.submit
        pool.submit = lambda *call: futures.append(submit(*call)) or futures[-1]
        assert nzf.flow_polynomial(GP, max_memory=2e6, executor=pool) == nzf.flow_polynomial(GP)
        assert nzf.count_flows(GP, 5, max_memory=1e5, executor=pool) == F5
    assert len(futures) > 10
    with pytest.raises(TypeError, match="executor must be"):
        nzf.count_flows(GP, 5, executor=2)


@pytest.mark.parametrize("is_shared", [False, True])
def test_a_time_limit_and_ctrl_c_leave_no_job_waiting(is_shared, small_jobs, monkeypatch):
    force(monkeypatch, ContractionModel, seed=0, most_fixed=16)
    monkeypatch.setattr(random.Random, "randint", lambda *_: 16)
    G = nzf.random_cubic_graph(20, 1)
    with ThreadPoolExecutor(1) as pool:  # which would wait for hours
        executor = pool if is_shared else None
        with pytest.raises(TimeoutError):
            nzf.count_flows(G, 5, time_limit=0.2, executor=executor)
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            nzf.count_flows(G, 5, executor=executor)


def test_the_command_shows_the_time_left_and_its_workers_stop_with_it():
    ours, theirs = pty.openpty()
    line = [sys.executable, "-m", "dwave_nzflow", "count", "flower:151", "-j", "2"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while not re.search(rb"counting: \d+\.\d%, about \d+ (s|min) left", shown):
            shown += os.read(ours, 1_000)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == b""  # which ends only when the workers have closed it too
    os.close(ours)
    assert process.returncode == 130


def test_the_command_names_its_flag(nzflow):
    result = nzflow("count gp:16,6 -k 5 --max-work 100")
    assert (result.code, "--max-work raises the limit" in result.err) == (2, True)

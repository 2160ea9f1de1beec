"""One submission with default arguments, on any graph and any k, on real working graphs.

Every figure is from a classical stand-in at 1% control error, and none is from a QPU. Times are
as in `walking`. Nothing was tuned on these seeds.
"""

import dataclasses
import itertools
import random

import networkx as nx

import dwave_nzflow as nzf
from dwave_nzflow.encodings.choice import Goal
from dwave_nzflow.graphs.indexed import index_graph
from dwave_nzflow.runs.chip.dry_run import describe_run
from dwave_nzflow.runs.prepare import prepare_run
from dwave_nzflow.runs.request import Request

from . import families
from .chips import SOLVERS, real_qpu
from .harness import main, timed
from .rates import measure

KARATE = families.network("karate club")
#: A name, a graph and k: at full size, and at half that size for the slower dynamics.
FULL = [
    ("5-regular, 100", nx.random_regular_graph(5, 100, 7), 5),
    ("K100", nx.complete_graph(100), 6),
    ("wheel, 100", nx.wheel_graph(100), 8),
    ("wheel, 50", nx.wheel_graph(50), 4),
    ("K12", nx.complete_graph(12), 4),
    ("karate club", KARATE, 4),
    ("karate club", KARATE, 3),
    ("5-regular, 60", nx.random_regular_graph(5, 60, 7), 3),
]
HALF = [
    ("5-regular, 50", nx.random_regular_graph(5, 50, 7), 5),
    ("K50", nx.complete_graph(50), 6),
    ("wheel, 26", nx.wheel_graph(26), 4),
    ("K9", nx.complete_graph(9), 4),
    ("karate club", KARATE, 4),
    ("karate club", KARATE, 3),
    ("5-regular, 30", nx.random_regular_graph(5, 30, 7), 3),
]


def default_run(qpu_data, G, k, chip, **options):
    """The run that `nowhere_zero_flow` would send."""
    request = Request.of(real_qpu(qpu_data, chip), {"seed": 1, **options})
    return prepare_run(index_graph(G), k, request.with_goal(Goal.ONE_FLOW), minimize_qpu_time=True)


def described(name, chip, run):
    report = describe_run(run, 0.01)
    fields = "encoding", "qubits", "copies", "protocol", "num_reads", "chance"
    row = {"graph": name, "k": run.problem.k, "chip": chip}
    return (
        row | {f: getattr(report, f) for f in fields} | {"ms": round(report.qpu_access_time / 1e3)}
    )


def submitted(run, times):
    """How many of so many submissions to the stand-in, each with its own errors, hold a flow."""
    runs = (dataclasses.replace(run, arguments=run.arguments | {"seed": i}) for i in range(times))
    return sum(bool(each.call_sampler(stop_at_flow=True).flows) for each in runs)


def simulated(run, dynamics, seconds, **options):
    """The time to a flow on one copy, and the chance that this gives the whole submission."""
    reads = {"annealing_time": run.plan.annealing_time, "num_reads": 1}
    protocol = {"protocol": "walk" if run.window else "forward", "walk_window": run.window}
    request = run.request.with_chip(embedding=run.embedding.copies[0], copies=None, **protocol)
    one = request.adapter.prepare(run.problem, request.with_arguments(**reads))
    rate = measure(one, dynamics, seconds, flows=40, **options)
    chance = 1 - (1 - rate.flows / rate.reads) ** (run.plan.num_reads * run.plan.copies)
    return f"{rate}: {chance:.0%}" if rate.flows else str(rate)


def full(qpu_data):
    """anneal: ten submissions, and the time to a flow with sweeps in order and at random"""
    for (name, G, k), chip in itertools.product(FULL, SOLVERS):
        run = default_run(qpu_data, G, k, chip)
        yield described(name, chip, run) | {
            "of 10": submitted(run, 10),
            "in order": simulated(run, "anneal", 3),
            "at random": simulated(run, "anneal", 5, shuffled=True),
        }


def half(qpu_data):
    """the time to a flow under rotor, and on Z12 under path_integral"""
    for (name, G, k), chip in itertools.product(HALF, SOLVERS):
        run = default_run(qpu_data, G, k, chip)
        row = described(name, chip, run) | {"rotor": simulated(run, "rotor", 20)}
        yield row | {
            "path_integral": simulated(run, "path_integral", 20) if chip == "Z12" else None
        }


def largest(qpu_data):
    """anneal on random cubic graphs with 300 vertices, with CPU seconds to embed"""
    for k, seed, chip in itertools.product((4, 5), (101, 102), SOLVERS):
        name = f"cubic:300,{seed}"
        run, seconds = timed(default_run, qpu_data, nzf.named_graph(name), k, chip)
        if isinstance(run, nzf.EmbeddingError):
            yield {"graph": name, "k": k, "chip": chip, "s": seconds}
        else:
            row = described(name, chip, run) | {"s": seconds, "method": run.embedding.method}
            yield row | {"time": simulated(run, "anneal", 20)}


def sample(qpu_data):
    """the stand-in under anneal, on 20 small graphs of the census and 40 with 30 to 100 edges"""
    rng = random.Random(7)
    graphs = [("small", G) for G in rng.sample(families.small_graphs(), 20)]
    for family in rng.choices(list(families.FAMILIES), k=40):
        graphs.append((family, families.member(family, rng.choice((30, 60, 100)), 7)))
    for name, G in graphs:
        least, chip = families.orders(G)[0], rng.choice(list(SOLVERS))
        k = rng.choice([max(3, least), max(4, least), rng.randint(5, 8)])
        run = default_run(qpu_data, G, k, chip)
        yield described(f"{name}, {G.size()} edges", chip, run) | {
            "solved": bool(submitted(run, 1))
        }


if __name__ == "__main__":
    main(full, half, largest, sample)

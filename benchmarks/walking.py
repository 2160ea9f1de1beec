"""Walks beside forward reads at k = 5, on the working graphs of real solvers.

Every figure is from a classical stand-in at 1% control error, and none is from a QPU. Times are
milliseconds of QPU time, with readouts but without the programming, and have 95% intervals.
"""

import dataclasses
import itertools

import dimod

import dwave_nzflow as nzf
from dwave_nzflow.hardware.walk import shifted

from .chips import SOLVERS, real_qpu
from .harness import main, save_picture, timed
from .rates import DYNAMICS_NAMES, embedded, measure, run_of


def hundred(qpu_data):
    """the mean time to a flow on one copy of 100 vertices; forward reads have their best length"""
    budgets = {"anneal": (15, 30), "rotor": (110, 110), "path_integral": (200, 100)}
    for (dynamics, seconds), chip in itertools.product(budgets.items(), SOLVERS):
        case = embedded(qpu_data, "cubic:100,2", chip)
        walk = measure(run_of(case, protocol="walk"), dynamics, seconds[0])
        forward = measure(run_of(case, annealing_time=2_000), dynamics, seconds[1])
        row = {"dynamics": dynamics, "chip": chip, "walk": str(walk), "flows": walk.flows}
        row |= {"forward": str(forward), "of reads": f"{forward.flows} of {forward.reads}"}
        yield row | {"ratio": forward.milliseconds / walk.milliseconds}


def window(qpu_data):
    """the time when the window or the temperature is off, and what a miss there would be told"""
    sizes = {"anneal": (100, 4), "rotor": (60, 12), "path_integral": (24, 10)}
    errors = [(shift, 1) for shift in (-0.06, -0.03, 0, 0.03, 0.06)] + [(0, 1.25), (0, 0.75)]
    for (dynamics, (n, seconds)), chip in itertools.product(sizes.items(), SOLVERS):
        case = embedded(qpu_data, f"cubic:{n},2", chip)
        usual = run_of(case, protocol="walk").window
        for shift, temperature in errors:
            run = run_of(case, walk_window=shifted(usual, shift))
            rate = measure(run, dynamics, seconds, temperature=temperature)
            missed = dataclasses.replace(rate.walk, defects=rate.walk.defects.clip(1))
            row = {"dynamics": dynamics, "vertices": n, "chip": chip, "shift": shift}
            row |= {"temperature": temperature, "time": str(rate)}
            row |= {"defects": rate.walk.mean_defects, "movement": rate.walk.movement}
            yield row | {"diagnosis": missed.diagnosis if rate.walk.mean_defects >= 1 else None}


def default_arguments(qpu_data):
    """nowhere_zero_flow(G, 5, qpu) on Z12 under anneal, by the stand-in itself"""
    qpu = dimod.TrackingComposite(real_qpu(qpu_data, "Z12"))
    for name in "flower:11", "flower:51", *(f"cubic:200,{seed}" for seed in range(101, 111)):
        qpu.clear()
        G = nzf.named_graph(name)
        flow, seconds = timed(nzf.nowhere_zero_flow, G, 5, qpu)
        row = {"graph": name, "solved": nzf.is_nowhere_zero_flow(G, flow, 5)}
        row |= {"submissions": len(qpu.inputs), "qubits": qpu.input["bqm"].num_variables}
        row |= {"reads": qpu.input["num_reads"], "to the flow": len(qpu.output)}
        yield row | {"CPU s": seconds}


def largest(qpu_data):
    """CPU seconds to route on Z12 within the default timeout, and then the time under anneal"""
    for name in "flower:75", "cubic:250,101", "cubic:250,102", "cubic:250,103", "cubic:300,101":
        case, seconds = timed(embedded, qpu_data, name, "Z12")
        row = {"graph": name, "routing s": seconds}
        if not isinstance(case, nzf.EmbeddingError):
            rate = measure(run_of(case, protocol="walk"), "anneal", 40, flows=10)
            row |= {"qubits": case[-1].num_qubits, "time": str(rate), "flows": rate.flows}
        yield row


def two_hundred(qpu_data):
    """the time on 200 vertices on Z12, beside forward reads under anneal"""
    case = embedded(qpu_data, "cubic:200,2", "Z12")
    walk, forward = run_of(case, protocol="walk"), run_of(case, annealing_time=2_000)
    for run, dynamics, seconds in (
        (walk, "anneal", 25),
        (forward, "anneal", 100),
        (walk, "rotor", 400),
    ):
        rate = measure(run, dynamics, seconds)
        row = {"dynamics": dynamics, "protocol": "walk" if run.window else "forward"}
        yield row | {"time": str(rate), "flows": rate.flows, "reads": rate.reads}


def ensemble(qpu_data):
    """the share of a walk's first reads, of 12 µs, that are flows: here, and in the stand-in"""
    G, _, embedding = case = embedded(qpu_data, "petersen", "Z12")
    options = {"protocol": "walk", "annealing_time": 12}
    for dynamics, reads in zip(DYNAMICS_NAMES, (300, 300, 100), strict=True):
        qpu = real_qpu(qpu_data, "Z12", dynamics)
        walks = [
            nzf.sample_flows(G, 5, qpu, embedding=embedding, num_reads=1, **options)
            for _ in range(reads)
        ]
        fast = measure(run_of(case, **options), dynamics, reads=10 * reads, restart=True)
        share = sum(walk.successes for walk in walks) / reads
        yield {"dynamics": dynamics, "reads": reads, "stand-in": share} | {
            "ensemble": fast.flows / fast.reads
        }


def picture(qpu_data):
    """three walks on 100 vertices under anneal, drawn as docs/images/walk.png"""
    G, qpu, embedding = case = embedded(qpu_data, "cubic:100,2", "Z12")
    usual, ax = run_of(case, protocol="walk").window, None
    for shift in -0.12, 0.08, 0:
        options = {"embedding": embedding, "walk_window": shifted(usual, shift), "seed": 1}
        walk = nzf.sample_flows(G, 5, qpu, num_reads=30, **options).walk
        ax = nzf.draw_walk(walk, ax=ax)
        yield {"window": walk.window, "diagnosis": walk.diagnosis, "movement": walk.movement}
    ax.set_title("Walks on 100 vertices, simulated")
    save_picture(ax, "walk")


if __name__ == "__main__":
    main(hundred, window, default_arguments, largest, two_hundred, ensemble, picture)

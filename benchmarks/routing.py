"""Routed embeddings beside chains, on the working graphs of real solvers.

Every success rate is from a classical stand-in at 1% control error, and none is from a QPU.
"""

import gzip
import json
import time

import dimod
import numpy as np
import scipy

import dwave_nzflow as nzf
from dwave_nzflow.hardware.timing import access_time

from .chips import SOLVERS, real_qpu, success
from .harness import main, timed

METHODS = "routed", "chains"


def side_by_side(qpu_data, cases, routings):
    for name, k, reads in cases:
        G = nzf.named_graph(name)
        for chip in SOLVERS:
            qpus = {dynamics: real_qpu(qpu_data, chip, dynamics) for dynamics in reads}
            for method in METHODS:
                embeddings = [
                    nzf.find_flow_embedding(G, k, qpus["anneal"], method=method, random_seed=seed)
                    for seed in range(routings if method == "routed" else 1)
                ]
                qubits = round(np.mean([embedding.num_qubits for embedding in embeddings]))
                row = {"graph": name, "k": k, "chip": chip, "method": method, "qubits": qubits}
                yield row | {d: success(G, k, qpus[d], embeddings, reads[d]) for d in reads}


def reads(qpu_data):
    """k = 5: the share of reads that are flows, for one copy and 20 µs"""
    cases = (
        ("petersen", 5, {"anneal": 2000, "rotor": 1000}),
        ("flower:5", 5, {"anneal": 2000, "rotor": 200}),
        ("gp:7,2", 5, {"anneal": 1000, "rotor": 200}),  # nothing was tuned on this one
    )
    yield from side_by_side(qpu_data, cases, routings=2)


def other_k(qpu_data):
    """the same at k = 3 and 4, and at degree 4"""
    reads = {"anneal": 1000, "rotor": 200}
    cases = ("prism:12", 3), ("dodecahedron", 4), ("complete:5", 4), ("complete:5", 5)
    yield from side_by_side(qpu_data, [(*case, reads) for case in cases], routings=1)


def speed(qpu_data):
    """CPU seconds to embed one copy and to fill the chip, once the router has been compiled"""
    nzf.find_flow_embedding(nzf.theta_graph(), 5, "zephyr", method="routed")
    for name, copies in ("petersen", 1), ("flower:25", 1), ("petersen", "fill"):
        for chip in SOLVERS:
            qpu, row = real_qpu(qpu_data, chip), {"graph": name, "chip": chip}
            for method in METHODS:
                options = {"method": method, "copies": copies, "random_seed": 1}
                found, seconds = timed(
                    nzf.find_flow_embedding, nzf.named_graph(name), 5, qpu, **options
                )
                row[method] = f"{len(found.copies)} x {found.num_qubits} qubits"
                row[f"{method} s"] = seconds
            yield row


def costs(qpu_data):
    """what the plain call would submit at k = 5, by the dry run"""
    for name in "petersen", "flower:5", "flower:7", "flower:11", "flower:25", "cubic:130,1":
        for chip in SOLVERS:
            run = nzf.dry_run(nzf.named_graph(name), 5, real_qpu(qpu_data, chip), random_seed=1)
            fields = "method", "qubits", "copies", "annealing_time", "num_reads", "chance"
            row = {"graph": name, "chip": chip} | {field: getattr(run, field) for field in fields}
            yield row | {"QPU ms": run.qpu_access_time / 1e3}


def plain_call(qpu_data, data):
    """nowhere_zero_flow(G, 5, qpu) on the real Z12 under anneal: J11, and ten of 36 vertices"""
    snarks = nzf.read_graphs(data / "snarks" / "Generated_100_36vert_snarks.g6")
    graphs = {"J11": nzf.flower_snark(11)} | {f"snark {i + 1}": next(snarks) for i in range(10)}
    qpu = dimod.TrackingComposite(real_qpu(qpu_data, "Z12"))
    for name, G in graphs.items():
        qpu.clear()
        flow, seconds = timed(nzf.nowhere_zero_flow, G, 5, qpu)
        row = {"graph": name, "solved": nzf.is_nowhere_zero_flow(G, flow, 5)}
        run = {name: qpu.input[name] for name in ("annealing_time", "num_reads")}
        qubits = qpu.input["bqm"].num_variables
        cost = access_time(qpu.child.properties, qubits, **run)
        yield row | {
            "submissions": len(qpu.inputs),
            "qubits": qubits,
            **run,
            "QPU ms": cost / 1e3,
            "CPU s": seconds,
        }


def reach(qpu_data, dynamics, sizes, hits, seconds):
    """Sample the planned copies a read at a time, until `hits` flows or `seconds` of CPU time.

    A whole submission takes hours to simulate. Its chance follows from that of one read, here
    from the lower end of a one-sided 95% interval.
    """
    qpu = real_qpu(qpu_data, "Z12", dynamics)
    for n in sizes:
        G = nzf.flower_snark(n)
        copies = nzf.dry_run(G, 5, qpu, copies="fill", random_seed=1)
        found, samples, end = 0, 0, time.process_time() + seconds
        while found < hits and time.process_time() < end:
            copy = copies.embedding.copies[samples % copies.copies]
            run = {"embedding": copy, "num_reads": 1, "annealing_time": copies.annealing_time}
            found, samples = found + nzf.sample_flows(G, 5, qpu, **run).successes, samples + 1
        least = float(scipy.special.betaincinv(found, samples - found + 1, 0.05)) if found else 0
        row = {"graph": f"J{n}", "copies": copies.copies, "µs": copies.annealing_time}
        row |= {"reads": copies.num_reads, "QPU ms": copies.qpu_access_time / 1e3}
        row |= {"flows": f"{found} of {samples}", "p at least": least}
        yield row | {"chance at least": 1 - (1 - least) ** (copies.copies * copies.num_reads)}


def largest_anneal(qpu_data):
    """the chance that one submission solves a flower snark on the real Z12, under anneal"""
    yield from reach(qpu_data, "anneal", (25, 35, 45), hits=4, seconds=400)


def largest_rotor(qpu_data):
    """the same under rotor"""
    yield from reach(qpu_data, "rotor", (7, 11, 15), hits=3, seconds=600)


def stand_ins(qpu_data):
    """both dynamics beside Advantage_system4.1, on Tasseff et al.'s 96 spins at 62.5 µs"""
    with gzip.open(qpu_data / "lanl_runs.jsonl.gz") as file:
        runs = [run for run in map(json.loads, file) if "Size-3" in run["instance"]]
    measured = np.array([run["reads_at_best"] / run["reads"] for run in runs])

    def percentiles(rates):
        return {f"{p}th": float(np.percentile(rates, p)) for p in (10, 50, 90)}

    yield {"sampler": "QPU"} | percentiles(measured)
    for dynamics, reads in ("anneal", 100), ("rotor", 30):
        qpu, rates = nzf.SimulatedQPU(dynamics=dynamics, control_error=0.01, seed=1), []
        for run in runs:
            h, J = dict(run["h"]), {(p, q): bias for p, q, bias in run["J"]}
            options = {"annealing_time": 62.5, "auto_scale": False, "answer_mode": "raw"}
            energies = qpu.sample_ising(h, J, num_reads=reads, **options).record.energy
            rates.append(np.mean(energies < run["best_energy"] + 1e-6))
        yield (
            {"sampler": dynamics}
            | percentiles(rates)
            | {
                "mean error": float(abs(rates - measured).mean()),
                "rank correlation": float(scipy.stats.spearmanr(rates, measured).statistic),
            }
        )


if __name__ == "__main__":
    main(reads, other_k, speed, costs, plain_call, largest_anneal, largest_rotor, stand_ins)

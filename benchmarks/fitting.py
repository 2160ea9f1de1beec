"""The constants of the stand-in and of the planner, fitted again.

Each part prints its fit beside the constant in the source, which is a rounded and cautious one.
"""

import gzip
import json
import math

import dimod
import numpy as np
import scipy

from dwave_nzflow.hardware.embedding.flow_embedding import copies_of
from dwave_nzflow.hardware.stand_in.dynamics import DYNAMICS
from dwave_nzflow.policy.success_estimate import Footprint, SuccessEstimate

from .ensemble import Ensemble
from .harness import main
from .rates import embedded, measure, run_of

#: A graph, k, an encoding and a method: those that "auto" takes, and some that it avoids.
MODELS = [
    ("cubic:24,1", 5, "gaussian", "routed"),
    ("cubic:60,1", 5, "gaussian", "routed"),
    ("cubic:60,1", 4, "klein", "routed"),
    ("cubic:20,1", 4, "klein", "chains"),
    ("complete:8", 4, "tree", "routed"),
    ("bipartite:5,5", 3, "tree", "routed"),
    ("bipartite:5,5", 3, "domain_wall", "routed"),
    ("wheel:12", 5, "tree", "routed"),
    ("cubic:14,1", 5, "gaussian", "chains"),
    ("wheel:10", 5, "gaussian", "chains"),
    ("cube", 6, "domain_wall", "chains"),
]


def sweeps(qpu_data):
    """each dynamics beside Advantage_system4.1, on Tasseff et al.'s 96 spins at 62.5 µs"""
    with gzip.open(qpu_data / "lanl_runs.jsonl.gz") as file:
        runs = [run for run in map(json.loads, file) if "Size-3" in run["instance"]]
    measured = np.array([run["reads_at_best"] / run["reads"] for run in runs])

    def percentiles(rates):
        return {f"{p}th": float(np.percentile(rates, p)) for p in (10, 50, 90)}

    yield {"sampler": "QPU"} | percentiles(measured)
    for name, kind in DYNAMICS.items():
        for factor in 1 / 3, 1:
            fields = kind("pegasus").plain_anneal(62.5 * factor)
            rates = [_share_at_best(run, name, fields) for run in runs]
            yield (
                {"sampler": name, "sweeps a µs": round(kind.rate * factor)}
                | percentiles(rates)
                | {
                    "mean error": float(abs(rates - measured).mean()),
                    "rank correlation": float(scipy.stats.spearmanr(rates, measured).statistic),
                }
            )


def _share_at_best(run, dynamics, fields):
    ising = dimod.BQM(dict(run["h"]), {(p, q): J for p, q, J in run["J"]}, 0, "SPIN")
    ensemble, energies = Ensemble(ising, dynamics, np.random.default_rng(1)), []
    while len(energies) < (20 if dynamics == "path_integral" else 128):
        ensemble.program(0.01)
        energies += ising.energies((ensemble.anneal(*fields), ensemble.qubits)).tolist()
    return np.mean(np.array(energies) < run["best_energy"] + 1e-6)


def law(qpu_data):
    """the planner's law beside rotor on Z12: a forward read of 200 µs, and ms of a walk's reads"""
    for name, k, encoding, method in MODELS:
        case = embedded(qpu_data, name, "Z12", k, method, encoding)
        run, (copy,) = run_of(case, annealing_time=200), copies_of(case[-1])
        estimate = SuccessEstimate.of(run.problem, copy, run.stack.hardware, {})
        footprint = Footprint.of(copy.chains)
        forward = measure(run, "rotor", 3, flows=200)
        walk = measure(run_of(case, protocol="walk", annealing_time=100), "rotor", 8, flows=100)
        yield {
            "model": f"{name}, {k}, {encoding}, {method}",
            "qubits": copy.num_qubits,
            "counts as": round(copy.num_qubits * estimate.hardness),
            "read, planned": -math.expm1(-estimate.rates(footprint, 200, is_walk=False)[0]),
            "read": f"{forward.flows} of {forward.reads}",
            "walk, planned": 0.1 / estimate.rates(footprint, 100, is_walk=True)[0],
            "walk": f"{'' if walk.flows else 'over '}{0.1 * walk.reads / max(1, walk.flows):.2g}",
        }


if __name__ == "__main__":
    main(sweeps, law)

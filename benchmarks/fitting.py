"""The constants of the stand-in and of the planner, fitted again.

Each part prints its fit beside the constant in the source, which is a rounded and cautious one.
"""

import gzip
import json
import math

import dimod
import numpy as np
import scipy

from dwave_nzflow.hardware.stand_in.dynamics import DYNAMICS
from dwave_nzflow.sampling import planning

from .ensemble import Ensemble
from .harness import main
from .rates import embedded, measure, run_of

#: Two sizes of graph for each law: k, the method, and the graphs.
FAMILIES = {
    ("gaussian", True): (5, "routed", "cubic:24,1", "cubic:60,1"),
    ("gaussian", False): (5, "chains", "cubic:10,1", "cubic:18,1"),
    ("klein", True): (4, "routed", "cubic:30,1", "cubic:60,1"),
    ("klein", False): (4, "chains", "cubic:40,1", "cubic:80,1"),
    ("domain_wall", True): (3, "routed", "gp:40,7", "gp:80,9"),
    ("domain_wall", False): (3, "chains", "gp:40,7", "gp:80,9"),
}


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


def laws(qpu_data):
    """the planner's laws under rotor on Z12: the constant that each measurement asks for"""
    for (encoding, routed), (k, method, *names) in FAMILIES.items():
        law = planning._LAWS[encoding, routed]
        yield {"model": f"{encoding}, {method}"} | law._asdict()
        for name in names:
            case = embedded(qpu_data, name, "Z12", k, method)
            size = case[-1].num_qubits
            short, long = (
                _log_misses(measure(run_of(case, annealing_time=time), "rotor", 2, flows=200))
                for time in (50, 500)
            )
            walk = measure(run_of(case, protocol="walk", annealing_time=100), "rotor", 5, flows=200)
            scale = (size / planning._USUAL_QUBITS) ** planning._WALK_POWER
            yield {
                "graph": name,
                "size": size,
                "qubits": size * (20 / 500) ** law.gain / long,
                "gain": math.log10(short / long),
                "walk": 100 * walk.reads / max(1, walk.flows) / scale,
            }


def _log_misses(rate):
    """−ln p, with half a flow more and half a miss more, so that it is finite."""
    return -math.log((rate.flows + 0.5) / (rate.reads + 1))


if __name__ == "__main__":
    main(sweeps, laws)

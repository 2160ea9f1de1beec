"""Routed embeddings beside chains, on the working graphs of real solvers.

Every success rate is from a classical stand-in at 1% control error, and none is from a QPU.
"""

import itertools

import dwave_nzflow as nzf

from .chips import SOLVERS, real_qpu
from .harness import main, timed
from .rates import embedded, measure, run_of

METHODS = "routed", "chains"


def side_by_side(qpu_data, cases):
    for (name, k), chip, method in itertools.product(cases, SOLVERS, METHODS):
        case = embedded(qpu_data, name, chip, k, method)
        run, qubits = run_of(case, annealing_time=20), case[-1].num_qubits
        row = {"graph": name, "k": k, "chip": chip, "method": method, "qubits": qubits}
        for dynamics in "anneal", "rotor":
            rate = measure(run, dynamics, reads=1_024)
            row[dynamics] = rate.flows / rate.reads
        yield row


def reads(qpu_data):
    """k = 5: the share of 1,024 forward reads that are flows, for one copy and 20 µs"""
    yield from side_by_side(qpu_data, [("petersen", 5), ("flower:5", 5), ("gp:7,2", 5)])


def other_k(qpu_data):
    """the same at k = 3 and 4, and at degree 4"""
    cases = ("prism:12", 3), ("dodecahedron", 4), ("complete:5", 4), ("complete:5", 5)
    yield from side_by_side(qpu_data, cases)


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
    """what a call with default arguments would submit at k = 5, by the dry run"""
    for name in "petersen", "flower:5", "flower:7", "flower:9", "flower:11", "flower:25":
        for chip in SOLVERS:
            run = nzf.dry_run(nzf.named_graph(name), 5, real_qpu(qpu_data, chip), random_seed=1)
            fields = "protocol", "qubits", "copies", "annealing_time", "num_reads", "chance"
            row = {"graph": name, "chip": chip} | {field: getattr(run, field) for field in fields}
            yield row | {"QPU ms": run.qpu_access_time / 1e3}


if __name__ == "__main__":
    main(reads, other_k, speed, costs)

"""Proofs that there is no flow: beside CaDiCaL, and through drat-trim and cake_lpr."""

import contextlib
import subprocess
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import networkx as nx
from pysat.formula import CNF
from pysat.solvers import Cadical195

import dwave_nzflow as nzf
from tests import oracle

from .catalogue import nzflow
from .harness import isolated, main, timed


@contextlib.contextmanager
def scratch_stem():
    with tempfile.TemporaryDirectory() as folder:
        nzf.prove_no_flow(nzf.flower_snark(1001), 4, Path(folder, "proof"))  # loads compiled loops
        yield Path(folder, "proof")


def check(proof, drat_trim, cake_lpr):
    """The seconds that it takes both to accept the proof."""
    start, lrat = time.perf_counter(), proof.drat.with_suffix(".lrat")
    for command in [drat_trim, proof.cnf, proof.drat, "-L", lrat], [cake_lpr, proof.cnf, lrat]:
        assert b"s VERIFIED" in subprocess.run(command, capture_output=True).stdout, command
    return time.perf_counter() - start


def snarks(data, drat_trim, cake_lpr):
    """Every snark of girth 5 on up to 28 vertices, at k = 4: means"""
    with scratch_stem() as stem:
        for file in sorted(data.glob("snarks/cubic_cc04_g05.*")):
            rows = []
            for G in nzf.read_graphs(file):
                proof, seconds = timed(nzf.prove_no_flow, G, 4, stem)
                rows.append((seconds, proof.drat.stat().st_size, check(proof, drat_trim, cake_lpr)))
            seconds, size, checking = (
                sum(column) / len(rows) for column in zip(*rows, strict=True)
            )
            yield {
                "vertices": len(G),
                "accepted by both": len(rows),
                "ms": 1e3 * seconds,
                "kB": size / 1e3,
                "checking ms": 1e3 * checking,
            }


def cadical(path):
    """The seconds of the search alone, and the size of its proof as text."""
    with Cadical195(CNF(path).clauses, with_proof=True) as solver:
        satisfiable, seconds = timed(solver.solve)
        assert not satisfiable
        return seconds, sum(len(line) + 1 for line in solver.get_proof())


def bridged(order):
    G = nx.disjoint_union(*(nzf.random_cubic_graph(order // 2, seed) for seed in (1, 2)))
    G.add_edge(0, order // 2)
    return G


def race(drat_trim, cake_lpr):
    """Beside CaDiCaL on the same formula, capped at 30 s. The command includes start-up"""
    graphs = {
        "flower:25": 4,
        "flower:101": 4,
        "flower:1001": 4,
        "flower:5": Fraction(13, 3),
        "cubic:1000,1": 3,
    }
    cases = [(name, nzf.named_graph(name), k) for name, k in graphs.items()]
    cases.append(("a bridge, 200 vertices", bridged(200), 5))
    cases.append(("grafted", oracle.graft(nx.petersen_graph(), nzf.named_graph("cubic:300,1")), 4))
    with scratch_stem() as stem:
        for name, G, k in cases:
            proof, seconds = min((timed(nzf.prove_no_flow, G, k, stem) for _ in "12"), key=_second)
            row = {"graph": name, "k": str(k), "method": proof.method, "seconds": seconds}
            row["MB"] = proof.drat.stat().st_size / 1e6
            row["checking s"] = check(proof, drat_trim, cake_lpr)
            if name in graphs:
                row["command s"] = nzflow(f"prove {name} -k {k} -o {stem} --force").cpu
            if peer := isolated(cadical, str(proof.cnf), cap=30).result:
                row |= {"CaDiCaL s": peer[0], "its MB": peer[1] / 1e6, "ratio": peer[0] / seconds}
            yield row


def _second(pair):
    return pair[1]


if __name__ == "__main__":
    main(snarks, race)

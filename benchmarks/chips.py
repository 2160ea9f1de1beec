"""The real working graphs, as classical stand-ins, and what the hardware benchmarks measure."""

import gzip
import json

import dwave_nzflow as nzf

SOLVERS = {"Z12": "advantage2_system1", "P16": "advantage_system4_1"}


def real_qpu(qpu_data, chip, dynamics="anneal", control_error=0.01, **options):
    """A stand-in with the working graph, ranges and timing of a real solver.

    With ``solver=``, it follows the schedule of another one.
    """
    with gzip.open(qpu_data / f"{SOLVERS[chip]}.json.gz") as file:
        properties = json.load(file)["properties"]
    properties["chip_id"] = options.pop("solver", properties["chip_id"])
    return nzf.SimulatedQPU(
        properties=properties, dynamics=dynamics, control_error=control_error, seed=1, **options
    )


def success(G, k, qpu, embeddings, reads, **options):
    """The share of `reads` that are flows, over ten submissions with errors of their own."""
    samples = [
        nzf.sample_flows(
            G, k, qpu, embedding=embeddings[i % len(embeddings)], num_reads=reads // 10, **options
        )
        for i in range(10)
    ]
    return sum(s.successes for s in samples) / sum(s.reads for s in samples)

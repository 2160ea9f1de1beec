"""The QPU time to a flow of a run that the product would submit, measured on the `Ensemble`."""

import functools
import math
import time
from typing import NamedTuple
from unittest import mock

import dimod
import numpy as np
import scipy

import dwave_nzflow as nzf
from dwave_nzflow.encodings.registry import compact_encoding
from dwave_nzflow.graphs.indexed import index_graph
from dwave_nzflow.hardware.embedding.composite import unembed
from dwave_nzflow.hardware.ranges import range_ratios
from dwave_nzflow.hardware.rules import anneal_length
from dwave_nzflow.hardware.scaling import physical_problem, strength_for
from dwave_nzflow.hardware.stand_in.dynamics import DYNAMICS
from dwave_nzflow.runs.chip.trace import movement
from dwave_nzflow.runs.prepare import prepare_run
from dwave_nzflow.runs.request import Request

from .chips import real_qpu
from .ensemble import Ensemble

DYNAMICS_NAMES = tuple(DYNAMICS)

#: A forward anneal is simulated at a tenth of its length where β / Γ is outside these: every
#: state is forgotten before, and none changes after.
MELTED, FROZEN = 0.6, 12


class Rate(NamedTuple):
    """Flows in so many reads, each of which costs `microseconds` with its readout."""

    flows: int
    reads: int
    microseconds: float
    walk: nzf.Walk

    @property
    def milliseconds(self):
        """The mean time to a flow, without the programming."""
        return self.reads * self.microseconds / 1e3 / self.flows if self.flows else math.inf

    @property
    def interval(self):
        """Poisson's, at 95%; one-sided if there was no flow."""
        total, ppf = self.reads * self.microseconds / 1e3, scipy.stats.gamma.ppf
        if not self.flows:
            return total / ppf(0.95, 1), math.inf
        return total / ppf(0.975, self.flows + 1), total / ppf(0.025, self.flows)

    def __str__(self):
        low, high = self.interval
        return (
            f"{self.milliseconds:.3g} ({low:.2g}–{high:.2g})" if self.flows else f"over {low:.2g}"
        )


@functools.cache
def embedded(qpu_data, name, chip, k=5, method="routed", encoding=None):
    """A named graph, the real chip, and one copy on it."""
    G, qpu = nzf.named_graph(name), real_qpu(qpu_data, chip)
    encoding = encoding or compact_encoding(k)
    options = {"method": method, "encoding": encoding, "random_seed": 1}
    return G, qpu, nzf.find_flow_embedding(G, k, qpu, **options)


def run_of(case, **options):
    """The run that `sample_flows` would send for what `embedded` returned."""
    G, qpu, embedding = case
    request = Request.of(qpu, {"embedding": embedding, "num_reads": 1, **options})
    return prepare_run(index_graph(G), embedding.model["k"], request)


def measure(
    run,
    dynamics,
    seconds=math.inf,
    *,
    flows=math.inf,
    reads=math.inf,
    temperature=1,
    restart=False,
    shuffled=False,
):
    """Simulate up to so many CPU seconds, flows or reads, at 1% control error.

    A walk starts afresh at each flow, or with `restart` at each read. Walks that are under way at
    the end count as time spent, so the figure errs against walks.
    """
    model, chip, copies = run.problem, run.stack.hardware, run.stack.known_copies
    strength = strength_for(run.arguments.get("chain_strength", 0), run.bqm, copies)
    ising = physical_problem(run.bqm, copies, chip, strength)
    ising.scale(1 / max(range_ratios(ising, chip).values()))
    qubits = list(ising.variables)
    loads = np.array([sum(ising.adj[qubit].values()) for qubit in qubits])
    bias = run.stack.qpu._bias(qubits, loads, run.arguments.get("flux_biases"))
    ising.add_linear_from(zip(qubits, bias, strict=True))
    fields = _fields(run, DYNAMICS[dynamics](chip.family, temperature, chip.schedule))
    ensemble = Ensemble(ising, dynamics, np.random.default_rng(1), shuffled)
    read = unembed(copies, run.bqm)
    ensemble.program(0.01)

    restart = restart or run.window is None
    trace, found, end = [], 0, time.process_time() + seconds
    while time.process_time() < end and found < flows and len(trace) * ensemble.replicas < reads:
        physical = dimod.SampleSet.from_samples(
            (ensemble.anneal(*fields), ensemble.qubits), "SPIN", 0
        )
        trace.append(model.defects(read(physical)))
        solved = ~trace[-1].any(axis=1)
        found += int(solved.sum())
        ensemble.restart(solved | restart)
        if restart or solved.any():
            ensemble.program(0.01)
    where = np.array(trace).swapaxes(0, 1)
    walk = nzf.Walk(run.window, where.sum(axis=2).T, movement(where, model.order), model.order)
    each = run.access_time(num_reads=2) - run.access_time(num_reads=1)
    return Rate(found, walk.defects.size, each, walk)


def _fields(run, dynamics):
    if run.window is not None:
        return dynamics.scheduled_anneal(run.arguments["anneal_schedule"])
    betas, gammas = dynamics.plain_anneal(anneal_length({}, run.arguments))
    kept = (gammas == 0) | ((betas > MELTED * gammas) & (betas < FROZEN * gammas))
    kept[::10] = True
    return betas[kept], gammas[kept]


def quick_stand_in():
    """A context in which the stand-in's forward anneal and rotor reads run on the `Ensemble`."""
    return mock.patch.dict(DYNAMICS, {name: _on_ensemble(name) for name in ("anneal", "rotor")})


def _on_ensemble(name):
    """The stand-in's dynamics of that name, run on many replicas at once."""

    class Fast(DYNAMICS[name]):
        def sample(self, ising, fields, num_reads, seed):
            ensemble, rows = Ensemble(ising, name, np.random.default_rng(seed)), []
            ensemble.program(0)  # the stand-in has added its errors
            while len(rows) < num_reads:
                ensemble.restart(np.ones(ensemble.replicas, bool))
                rows += list(ensemble.anneal(*fields))
            return dimod.SampleSet.from_samples_bqm((rows[:num_reads], ensemble.qubits), ising)

    return Fast

"""The drop-in call through every sampler and composite that runs offline."""

import inspect
import warnings
from collections.abc import Callable
from typing import NamedTuple

import dimod
import hybrid
import networkx as nx
import openjij
import pytest
from dwave import preprocessing, samplers, system
from dwave.samplers import SimulatedAnnealingSampler as Annealer

import dwave_nzflow as nzf
from dwave_nzflow.samplers.stack import Stack
from tests import oracle
from tests.runs.mocks import Qpu, Relay, clique_sampler

K4, THETA = nx.complete_graph(4), nzf.theta_graph()
REVERSE = [[0, 1], [5, 0.5], [10, 1]]


class Case(NamedTuple):
    """A stack over a fresh QPU, and the reads that each of its submissions should ask for."""

    stack: Callable
    reads: tuple = ()
    arguments: dict = {}  # noqa: RUF012
    G: nx.Graph = K4
    k: int = 4
    chip: tuple = ()


def embedded(qpu):
    return system.EmbeddingComposite(qpu, embedding_parameters={"random_seed": 1})


def chains(target):
    return dict(nzf.find_flow_embedding(K4, 4, target, random_seed=1))


def two_copies(qpu):
    first, rest = chains(qpu), qpu.to_networkx_graph()
    rest.remove_nodes_from(q for chain in first.values() for q in chain)
    return system.ParallelEmbeddingComposite(qpu, embeddings=[first, chains(rest)])


def local(sampler_class, **case):
    return Case(lambda qpu: sampler_class(), **case)


ONCE, SMALL = (1000,), {"G": THETA, "k": 3}
#: Where we embed and know what a read is, a plan needs far fewer than 1,000.
PLANNED = (pytest.approx(45, abs=25),)
#: Each goes over the annealer, over an embedding composite, and straight over the chip.
COMPOSITES = {
    "Clip": preprocessing.ClipComposite,
    "ConnectedComponents": preprocessing.ConnectedComponentsComposite,
    "CutOff": lambda child: system.CutOffComposite(child, 0.01),
    "FixVariables": lambda child: preprocessing.FixVariablesComposite(
        child, algorithm="roof_duality"
    ),
    "Scale": preprocessing.ScaleComposite,
    "SpinReversal": lambda child: preprocessing.SpinReversalTransformComposite(child, seed=1),
    "SteepestDescent": samplers.SteepestDescentComposite,
    "Tracking": dimod.TrackingComposite,
    "Truncate": lambda child: dimod.TruncateComposite(child, 5),
    "AutoEmbedding": system.AutoEmbeddingComposite,
}
CASES = {
    "dimod.Exact": local(dimod.ExactSolver),
    "dimod.Identity": local(dimod.IdentitySampler, **SMALL),
    "dimod.Random": local(dimod.RandomSampler, **SMALL),
    "dimod.Annealer": local(dimod.SimulatedAnnealingSampler, arguments={"num_sweeps": 20}),
    "Annealer": local(Annealer),
    "PathIntegral": local(samplers.PathIntegralAnnealingSampler, **SMALL),
    "Planar": local(samplers.PlanarGraphSolver, **SMALL),
    "Random": local(samplers.RandomSampler, **SMALL),
    "Rotor": local(samplers.RotorModelAnnealingSampler, **SMALL),
    "SteepestDescent": local(samplers.SteepestDescentSampler),
    "Tabu": local(samplers.TabuSampler, arguments={"timeout": 1}),
    "TreeSampler": local(samplers.TreeDecompositionSampler),
    "TreeSolver": local(samplers.TreeDecompositionSolver),
    "openjij.SA": local(openjij.SASampler),
    "openjij.SQA": local(openjij.SQASampler, **SMALL),
    "Structure": Case(lambda qpu: dimod.StructureComposite(Annealer(), qpu.nodelist, qpu.edgelist)),
    "QPU": Case(lambda qpu: qpu, PLANNED),
    "Structure(QPU)": Case(lambda q: dimod.StructureComposite(q, q.nodelist, q.edgelist), PLANNED),
    "Clique": Case(clique_sampler, ONCE),
    "Embedding": Case(embedded, ONCE),
    "Fixed": Case(lambda qpu: system.FixedEmbeddingComposite(qpu, chains(qpu)), ONCE),
    "Virtual": Case(lambda qpu: system.VirtualGraphComposite(qpu, chains(qpu)), ONCE),
    "Lazy": Case(system.LazyEmbeddingComposite, ONCE),
    "LazyFixed": Case(system.LazyFixedEmbeddingComposite, ONCE),
    "Parallel": Case(two_copies, ONCE, chip=("pegasus", [4])),
    "Tiling": Case(
        lambda qpu: system.TilingComposite(qpu, 2, 2), PLANNED, chip=("chimera", [2, 4, 4]), **SMALL
    ),
    "LinearAncilla": Case(system.LinearAncillaComposite, ONCE, chip=("pegasus", [6])),
    "four gauges": Case(
        lambda qpu: COMPOSITES["SpinReversal"](embedded(qpu)),
        (250,) * 4,
        {"num_spin_reversal_transforms": 4},
    ),
    "ReverseAdvance": Case(
        system.ReverseAdvanceComposite, (500, 500), {"anneal_schedules": [REVERSE] * 2}
    ),
    "ReverseBatch": Case(
        system.ReverseBatchStatesComposite, (1,), {"anneal_schedule": REVERSE}, **SMALL
    ),
    "ReverseBatch(Embedding)": Case(
        lambda qpu: system.ReverseBatchStatesComposite(embedded(qpu)), (1,), **SMALL
    ),
    "unknown(Annealer)": Case(lambda qpu: Relay(Annealer())),
    "unknown(QPU)": Case(Relay, (1,), **SMALL),
}
for name, wrap in COMPOSITES.items():
    CASES[f"{name}(Annealer)"] = Case(lambda qpu, wrap=wrap: wrap(Annealer()))
    CASES[f"{name}(Embedding)"] = Case(lambda qpu, wrap=wrap: wrap(embedded(qpu)), ONCE)
    plain = name in ("Clip", "CutOff", "FixVariables", "Scale", "SteepestDescent", "Tracking")
    CASES[f"{name}(QPU)"] = Case(wrap, PLANNED if plain else ONCE)


def build(case):
    qpu = Qpu(*case.chip)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return case.stack(qpu), qpu


@pytest.mark.parametrize("name", CASES)
def test_the_drop_in_call(name):
    """It finds a flow, with as many submissions as Ocean makes alone, all in Ising form."""
    case = CASES[name]
    sampler, qpu = build(case)
    flow = nzf.nowhere_zero_flow(case.G, case.k, sampler, seed=1, **case.arguments)
    assert oracle.is_flow(case.G, flow, case.k)
    assert qpu.reads == list(case.reads)
    assert all(call.bqm.vartype is dimod.SPIN for call in qpu.calls)

    if case.reads:
        sampler, alone = build(case)
        if Stack(sampler).chip is not None:
            sampler = embedded(sampler)
        sampler.sample(nzf.flow_bqm(case.G, case.k).spin, **case.arguments).resolve()
        assert len(alone.calls) == len(qpu.calls)


def test_the_table_leaves_no_class_out():
    covered = {type(layer) for case in CASES.values() for layer in Stack(build(case)[0]).layers}
    covered |= {dimod.NullSampler, system.DWaveSampler, system.LeapHybridSampler}  # tested apart
    exported = {
        value
        for package in (dimod, preprocessing, samplers, system)
        for value in vars(package).values()
        if inspect.isclass(value) and issubclass(value, dimod.Sampler)
    }
    assert {cls for cls in exported - covered if not inspect.isabstract(cls)} == set()


@pytest.mark.parametrize(
    "sampler",
    [dimod.ExactCQMSolver(), dimod.ExactDQMSolver(), dimod.HigherOrderComposite(Annealer())],
)
def test_samplers_for_other_models_are_refused(sampler):
    with pytest.raises(TypeError, match="binary quadratic models"):
        nzf.nowhere_zero_flow(K4, 4, sampler)


def test_kerberos_makes_one_run():
    qpu = Qpu()
    arguments = {"qpu_sampler": qpu, "max_iter": 2, "tabu_timeout": 10, "sa_sweeps": 100}
    flow = nzf.nowhere_zero_flow(K4, 4, hybrid.KerberosSampler(), **arguments)
    assert oracle.is_flow(K4, flow, 4)
    assert qpu.reads == [100, 100]


@pytest.mark.parametrize(
    ("sampler", "reads"),
    [
        (Annealer(), 100),
        (preprocessing.ScaleComposite(Annealer()), 100),
        (preprocessing.SpinReversalTransformComposite(Annealer(), seed=1), 100),
        (samplers.PathIntegralAnnealingSampler(), 20),
        (samplers.RotorModelAnnealingSampler(), 50),
    ],
    ids=lambda value: type(value).__name__,
)
def test_our_defaults_do_no_worse_than_the_samplers_own(sampler, reads):
    G = nx.petersen_graph()
    ours = nzf.sample_flows(G, 5, sampler, num_reads=reads, seed=1)
    own = sampler.sample(ours.model.bqm, num_reads=reads, seed=1)
    assert ours.successes >= max(1, own.record.num_occurrences[ours.model.solved(own)].sum())

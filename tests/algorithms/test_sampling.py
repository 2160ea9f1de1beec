import warnings
from fractions import Fraction

import dimod
import neal
import networkx as nx
import pytest
from dwave.samplers import TabuSampler

import dwave_nzflow as nzf
from tests import oracle

PETERSEN, K4 = nx.petersen_graph(), nx.complete_graph(4)


class QuboOnly:
    """All that dwave_networkx asks of a sampler."""

    def sample_qubo(self, Q):
        return dimod.ExactSolver().sample_qubo(Q)

    def sample_ising(self, h, J):
        return dimod.ExactSolver().sample_ising(h, J)


class Canned(dimod.Sampler):
    """Returns what it was told to, and records its calls."""

    properties = parameters = None

    def __init__(self, respond, parameters=()):
        self.respond, self.parameters, self.calls = respond, dict.fromkeys(parameters, ()), []

    def sample(self, bqm, **arguments):
        self.calls.append(arguments)
        return self.respond(bqm)


def reversed_spins(bqm):
    samples = dimod.ExactSolver().sample(bqm.spin)
    labels = list(samples.variables)[::-1]
    return dimod.SampleSet.from_samples(
        (samples.record.sample[:, ::-1], labels), "SPIN", samples.record.energy, sort_labels=False
    )


def all_zeros_at_zero_energy(bqm):
    return dimod.SampleSet.from_samples(dict.fromkeys(bqm.variables, 0), "BINARY", 0)


@pytest.mark.parametrize("sampler", [QuboOnly(), Canned(reversed_spins)])
def test_samplers_that_dimod_did_not_write(sampler):
    assert oracle.is_flow(K4, nzf.nowhere_zero_flow(K4, 4, sampler), 4)


@pytest.mark.parametrize("name", oracle.CORNER_CASES)
@pytest.mark.parametrize("k", [2, 3, 4, 5, 6])
def test_corner_cases(name, k):
    G = oracle.CORNER_CASES[name]
    if oracle.flows(G, k):
        assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, k, neal.SimulatedAnnealingSampler()), k)
    else:
        with pytest.raises(nzf.NoFlowError):
            nzf.nowhere_zero_flow(G, k, Canned(None))


@pytest.mark.parametrize("name", ["flower:9", "cubic:200,1"])
def test_the_drop_in_call_repeats_for_a_seed(name):
    G = nzf.named_graph(name)
    first, second = (
        nzf.nowhere_zero_flow(G, 5, neal.SimulatedAnnealingSampler(), seed=1) for _ in "12"
    )
    assert first == second
    assert oracle.is_flow(G, first, 5)


def test_a_sampler_is_called_once_and_not_believed():
    sampler = Canned(all_zeros_at_zero_energy, ["num_reads"])
    with pytest.raises(nzf.FlowNotFoundError, match="proves nothing") as miss:
        nzf.nowhere_zero_flow(K4, 4, sampler, label="mine")
    assert sampler.calls == [{"label": "mine"}]
    assert miss.value.best_energy == nzf.flow_bqm(K4, 4).offset


def test_an_empty_sample_set():
    assert nzf.sample_flows(K4, 4, dimod.NullSampler()).success_rate == 0
    with pytest.raises(nzf.FlowNotFoundError, match="no samples") as miss:
        nzf.nowhere_zero_flow(K4, 4, dimod.NullSampler())
    assert miss.value.best_energy is None


@pytest.mark.parametrize("options", [{"time_limit": 0.05}, {"num_reads": 3}, {"num_sweeps": 10}])
def test_a_miss_on_a_no_instance_is_no_proof(options):
    with pytest.raises(nzf.FlowNotFoundError) as miss:
        nzf.nowhere_zero_flow(PETERSEN, 4, neal.SimulatedAnnealingSampler(), **options)
    assert miss.value.best_energy >= 1


@pytest.mark.parametrize(
    "schedule",
    [
        {"beta_range": (1, 8)},
        {"beta_schedule": [1, 2, 4] * 50, "beta_schedule_type": "custom"},
        {"num_sweeps_per_beta": 10},
    ],
)
def test_our_defaults_never_clash_with_the_callers_schedule(schedule):
    assert nzf.sample_flows(K4, 4, seed=1, **schedule).flows


def test_flows_are_distinct_and_the_rate_is_per_read():
    def respond(bqm):
        good = nzf.flow_model(K4, 4).encode(oracle.flows(K4, 4)[0])
        return dimod.SampleSet.from_samples_bqm(
            [good, good, dict.fromkeys(good, 0)], bqm, num_occurrences=[1, 2, 7]
        )

    samples = nzf.sample_flows(K4, 4, Canned(respond))
    assert (samples.flows, samples.success_rate) == (oracle.flows(K4, 4)[:1], 0.3)


def test_the_default_sampler_of_dwave_networkx():
    with warnings.catch_warnings(action="ignore"):
        import dwave_networkx as dnx
    dnx.set_default_sampler(sampler := Canned(reversed_spins))
    try:
        assert oracle.is_flow(K4, nzf.nowhere_zero_flow(K4, 4), 4)
        assert nzf.flow_number(PETERSEN) == 5
    finally:
        dnx.unset_default_sampler()
    assert len(sampler.calls) == 1


def test_a_sampler_bounds_the_flow_number():
    assert nzf.flow_number(PETERSEN, neal.SimulatedAnnealingSampler(), num_reads=20, seed=1) == 5
    with pytest.raises(nzf.FlowNotFoundError):
        nzf.flow_number(K4, dimod.NullSampler())


@pytest.mark.parametrize(
    ("sampler", "options", "message"),
    [
        (neal.SimulatedAnnealingSampler, {}, "an instance"),
        ("neal", {}, "an instance"),
        (TabuSampler(), {"time_limit": 1}, "has no time_limit"),
        (TabuSampler(), {"embedding": {}}, "for a structured sampler"),
    ],
)
def test_misuse(sampler, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        nzf.nowhere_zero_flow(K4, 4, sampler, **options)


@pytest.mark.parametrize("sampler", [None, neal.SimulatedAnnealingSampler()])
@pytest.mark.parametrize(
    ("G", "k"), [(nzf.flower_snark(5), Fraction(9, 2)), (nx.complete_graph(8), Fraction(8, 3))]
)
def test_a_fraction(G, k, sampler):
    p, q = k.numerator, k.denominator
    flow = nzf.nowhere_zero_flow(G, k, sampler, seed=1)
    lifted = nzf.integer_flow(G, flow, k)
    assert all(q <= flow[e] <= p - q and q <= abs(lifted[e]) <= p - q for e in G.edges)
    assert all((flow[e] - lifted[e]) % p == 0 for e in G.edges)
    assert not any(sum(x * ((u == w) - (v == w)) for (u, v), x in lifted.items()) for w in G)
    assert nzf.is_nowhere_zero_flow(G, flow, k)
    assert nzf.is_nowhere_zero_flow(G, lifted, k)
    assert not nzf.is_nowhere_zero_flow(G, flow | {next(iter(flow)): q - 1}, k)


def test_a_fraction_is_refuted_only_by_a_proof():
    with pytest.raises(nzf.NoFlowError, match="9/2"):
        nzf.nowhere_zero_flow(PETERSEN, Fraction(9, 2))
    with pytest.raises(nzf.FlowNotFoundError, match="9/2"):
        nzf.nowhere_zero_flow(PETERSEN, Fraction(9, 2), neal.Neal(), num_reads=5)
    with pytest.raises(nzf.NoFlowError):  # degree 3 needs k to be at least 3
        nzf.sample_flows(K4, Fraction(5, 2), Canned(None))


def test_measurements_at_a_fraction():
    G, k = nzf.theta_graph(), Fraction(7, 2)
    assert nzf.time_to_solution(G, k, num_reads=20, seed=1).probability > 0.5
    chip = dimod.StructureComposite(neal.Neal(), range(30), nx.complete_graph(30).edges)
    sweep = nzf.ChainStrengthSweep(G, k, chip, [1], num_reads=20, seed=1)
    assert sweep.run()[0]["success_rate"] > 0
    with pytest.raises(TypeError, match="whole number of colours"):
        nzf.compare_with_coloring(G, k)
    with pytest.raises(TypeError, match=r"Fraction\(7, 2\)"):
        nzf.sample_flows(G, 3.5)

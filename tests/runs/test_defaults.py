"""Which arguments a sampler is given."""

import time
from importlib import metadata

import dimod
import neal
import networkx as nx
import openjij
import pytest
from dwave import preprocessing, samplers, system
from packaging.version import Version

import dwave_nzflow as nzf
from tests.runs.mocks import Qpu, Relay, clique_sampler

PETERSEN, K4 = nx.petersen_graph(), nx.complete_graph(4)


def given_to_the_annealer(wrap, **arguments):
    annealer = dimod.TrackingComposite(neal.Neal())
    nzf.sample_flows(K4, 4, wrap(annealer), **arguments)
    return annealer.input


@pytest.mark.parametrize("wrap", [preprocessing.ScaleComposite, preprocessing.ClipComposite, Relay])
def test_temperatures_go_only_where_the_scale_is_known(wrap):
    assert "beta_range" in given_to_the_annealer(dimod.TrackingComposite)
    assert "beta_range" not in given_to_the_annealer(wrap)


def test_none_asks_for_the_samplers_own_default():
    assert nzf.sample_flows(K4, 4, neal.Neal(), num_reads=None).reads == 1
    nzf.sample_flows(K4, 4, qpu := Qpu(), num_reads=None, annealing_time=None, label=None)
    assert qpu.calls[0].arguments == {}
    assert nzf.sample_flows(K4, 4, Qpu(), annealing_time=None).reads == 1000


def test_a_subclass_is_read_as_its_base_unless_it_takes_the_reads():
    class Quiet(system.EmbeddingComposite):
        pass

    class Looping(system.EmbeddingComposite):
        def sample(self, bqm, num_reads=2, **arguments):
            once = super().sample
            return dimod.concatenate([once(bqm, **arguments) for _ in range(num_reads)])

    for composite, reads in (Quiet, [1000]), (Looping, [1, 1]):
        nzf.sample_flows(K4, 4, composite(qpu := Qpu()))
        assert qpu.reads == reads


@pytest.mark.parametrize("wrap", [lambda sampler: sampler, dimod.TrackingComposite])
def test_openjij_gets_the_arguments_that_it_does_not_list(wrap):
    if Version(metadata.version("openjij")) < Version("0.12.3"):
        pytest.skip("this openjij would start every read from one seed")
    first, second = (nzf.sample_flows(K4, 4, wrap(openjij.SASampler()), seed=1) for _ in "12")
    assert first.reads == 100
    assert first.flows == second.flows


@pytest.mark.parametrize("sampler", [openjij.SASampler(), openjij.SQASampler()])
def test_a_seed_never_makes_all_reads_alike(sampler):
    assert len(nzf.sample_flows(K4, 4, sampler, num_reads=20, num_sweeps=100, seed=1).flows) > 1


def test_a_time_limit_is_not_cut_short_by_our_reads():
    sampler, start = dimod.TrackingComposite(samplers.RandomSampler()), time.monotonic()
    with pytest.raises(nzf.FlowNotFoundError):
        nzf.nowhere_zero_flow(PETERSEN, 4, sampler, time_limit=0.05)
    assert time.monotonic() - start >= 0.05
    assert "num_reads" not in sampler.input


def test_a_time_limit_that_the_sampler_ignores_leaves_our_reads():
    with pytest.warns(UserWarning, match="time_limit= has no effect"):
        assert nzf.sample_flows(K4, 4, neal.Neal(), time_limit=1).reads == 100


def test_a_time_limit_interrupts_an_annealer_under_a_composite():
    sampler = dimod.TrackingComposite(neal.Neal())
    with pytest.raises(nzf.FlowNotFoundError):
        nzf.nowhere_zero_flow(PETERSEN, 4, sampler, time_limit=1e-6)
    assert len(sampler.output) == 1


def test_the_clique_sampler_gets_our_chain_strength():
    sampler = dimod.TrackingComposite(clique_sampler(Qpu()))
    nzf.sample_flows(K4, 4, sampler, num_reads=10)
    assert sampler.input["chain_strength"] is nzf.flow_chain_strength

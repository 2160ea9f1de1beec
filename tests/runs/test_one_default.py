"""With the same arguments, `flow_model` and `flow_bqm` read the samples of `sample_flows`."""

import itertools
import warnings

import neal
import networkx as nx
import pytest
from dwave.samplers import TabuSampler

import dwave_nzflow as nzf
from benchmarks import families
from tests import oracle
from tests.runs.mocks import small_qpu

J5, K4 = nzf.flower_snark(5), nx.complete_graph(4)


def check_reads(G, k, samples):
    model, rows = nzf.flow_model(G, k), samples.sampleset.samples(sorted_by=None)
    decoded = list(map(model.decode, rows))
    assert oracle.as_set(filter(None, decoded)) == oracle.as_set(samples.flows) != set()
    energies = nzf.flow_bqm(G, k).energies(samples.sampleset)
    assert all(flow for flow, energy in zip(decoded, energies, strict=True) if energy == 0)
    assert energies.min() == 0


@pytest.mark.parametrize("sampler", [neal.Neal, TabuSampler])
@pytest.mark.parametrize(
    ("G", "k"),
    [(J5, 5), (nx.ladder_graph(5), 4), (nx.complete_graph(6), 3), (families.subdivided(K4, 1), 6)],
)
def test_on_a_local_sampler(G, k, sampler):
    check_reads(G, k, nzf.sample_flows(G, k, sampler(), num_reads=20, seed=1))


def test_on_a_graph_whose_hub_the_annealer_must_leave_unconstrained():
    G = nx.wheel_graph(81)
    check_reads(G, 3, nzf.sample_flows(G, 3, num_reads=10, seed=1))


@pytest.mark.parametrize(("G", "k"), [(nx.complete_graph(5), 5), (nx.wheel_graph(6), 4)])
def test_on_a_chip(G, k):
    check_reads(G, k, nzf.sample_flows(G, k, small_qpu(), num_reads=100, seed=1))


def test_a_chip_gets_a_sparser_model_if_it_must_and_the_usual_one_still_decodes_it():
    G = nx.wheel_graph(12)
    samples = nzf.sample_flows(G, 4, small_qpu(), num_reads=30, seed=1)
    assert samples.encoding == "tree"
    assert nzf.flow_model(G, 4).decode(samples.sampleset.first.sample) in samples.flows


@pytest.mark.parametrize("k", [3, 4, 5, 6])
@pytest.mark.parametrize(
    "G",
    [
        nzf.prism_graph(4),
        nx.complete_graph(5),
        nx.complete_graph(6),
        nx.ladder_graph(4),
        nx.cycle_graph(4),
    ],
)
def test_a_flow_in_another_encoding_never_decodes_to_a_silent_none(G, k):
    flow = nzf.nowhere_zero_flow(G, k)
    models = [nzf.flow_model(G, k, encoding=name) for name in ["auto", *nzf.encoding_names(k)]]
    for writer, reader in itertools.permutations(models, 2):
        with warnings.catch_warnings(action="error"):
            try:
                decoded = reader.decode(writer.encode(flow))
            except (ValueError, UserWarning):
                continue
        assert decoded is not None, (writer, reader)
        assert oracle.is_flow(G, decoded, k)


def test_a_models_own_samples_decode_in_silence_with_more_or_fewer_variables():
    model, rooted = (nzf.flow_model(K4, 5, root=root) for root in (None, 0))
    bad = dict.fromkeys(model.bqm.variables, 0)
    edges_only = {v: bit for v, bit in bad.items() if v.startswith("x")}
    with warnings.catch_warnings(action="error"):
        for sample in bad, edges_only, bad | {"mine": 1, 7: 0}:
            assert model.decode(sample) is rooted.decode(sample) is None

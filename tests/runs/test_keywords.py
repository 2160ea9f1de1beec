"""No argument vanishes: one that nothing takes earns a warning, and a dry run takes them all."""

import inspect
import warnings

import dimod
import neal
import networkx as nx
import pytest
from dwave import preprocessing, samplers, system

import dwave_nzflow as nzf
from tests.runs.mocks import Relay, small_qpu

K4, PETERSEN, THETA = nx.complete_graph(4), nx.petersen_graph(), nzf.theta_graph(3)
CALLS = [
    nzf.nowhere_zero_flow,
    nzf.sample_flows,
    nzf.time_to_solution,
    nzf.maximum_support_flow,
    lambda G, k, sampler, **options: nzf.flow_number(G, sampler, **options),
    lambda *given, **options: nzf.compare_with_coloring(*given, tune=False, **options),
    lambda G, *given, **options: nzf.study_coloring([G], *given, tune=False, **options),
]


@pytest.mark.parametrize("call", CALLS)
def test_every_call_warns_of_a_misspelling_at_the_callers_line(call):
    with pytest.warns(UserWarning, match=r"num_sweep= has no effect.*mean num_sweeps=") as caught:
        call(THETA, 3, neal.Neal(), num_sweep=5, num_reads=5)
    assert {each.filename for each in caught} == {__file__}


@pytest.mark.parametrize(
    ("keyword", "advice"),
    [
        ("encodings", "Did you mean encoding="),
        ("lagrange", "Did you mean vertex_penalty="),
        ("weight", "There are beta_range, "),
        ("chain_strength", "There are beta_range, "),
        ("annealing_time", "has no effect"),
    ],
)
@pytest.mark.parametrize("wrap", [lambda sampler: sampler, preprocessing.ScaleComposite])
def test_the_nearest_real_keyword_is_named(wrap, keyword, advice):
    with pytest.warns(UserWarning, match=advice):
        nzf.time_to_solution(K4, 4, wrap(neal.Neal()), num_reads=2, **{keyword: 2})


class Subclass(samplers.TabuSampler):
    def sample(self, bqm, mine=None, **arguments):
        return super().sample(bqm, **arguments)


@pytest.mark.parametrize(
    ("sampler", "options"),
    [
        (neal.Neal, {"beta_range": (1, 9), "randomize_order": True, "interrupt_function": bool}),
        (Subclass, {"mine": 1, "timeout": 1, "energy_threshold": 0}),
        (lambda: Relay(neal.Neal()), {"anything": 1}),
        (lambda: preprocessing.ScaleComposite(neal.Neal()), {"scalar": 2}),
        (lambda: small_qpu(2), {"chain_strength": 2, "return_embedding": True, "label": "mine"}),
        (lambda: system.EmbeddingComposite(small_qpu(2)), {"embedding_parameters": {"tries": 2}}),
    ],
)
def test_real_keywords_earn_no_warning(sampler, options):
    with warnings.catch_warnings(action="error"):
        assert nzf.sample_flows(THETA, 4, sampler(), num_reads=2, **options).reads == 2


def test_an_argument_of_our_own_that_has_no_use_earns_a_warning(nzflow):
    with pytest.warns(UserWarning, match="encoding= has no effect without a sampler"):
        nzf.nowhere_zero_flow(K4, 4, encoding="modular")
    with pytest.warns(UserWarning, match="Did you mean encodings="):
        nzf.compare_with_coloring(THETA, 3, encoding="modular", tune=False, num_reads=1)
    with pytest.warns(UserWarning, match="chain_strength= has no effect on a sweep"):
        nzf.ChainStrengthSweep(THETA, 3, small_qpu(2), chain_strength=2)
    assert "--encoding has no effect" in nzflow("find petersen --encoding modular").err


def test_results_name_their_encoding():
    result = nzf.time_to_solution(PETERSEN, 5, encoding="modular", num_reads=20, seed=1)
    assert (result.encoding, result.successes) == ("modular", 0)
    assert str(result).endswith("with modular")
    assert nzf.sample_flows(PETERSEN, 5, num_reads=1).encoding == "gaussian"
    table = nzf.ChainStrengthSweep(THETA, 4, small_qpu(2), [1], num_reads=1).run()
    assert table[0]["encoding"] == "klein"
    assert "klein" in str(table)
    with pytest.raises(nzf.FlowNotFoundError, match="of the 'klein' model"):
        nzf.nowhere_zero_flow(PETERSEN, 4, neal.Neal(), num_reads=1)


def test_a_dry_run_takes_the_arguments_of_the_call_and_reports_its_run():
    options = {
        "encoding": "klein",
        "root": 1,
        "edge_penalty": 2,
        "vertex_penalty": 3,
        "method": "chains",
        "copies": 2,
        "protocol": "walk",
        "walk_window": (0.3, 0.35),
        "embedding": None,
        "chain_strength": 4,
        "time_limit": None,
        "seed": 5,
        "sampler": (qpu := small_qpu(2)),
    }
    named = inspect.signature(nzf.nowhere_zero_flow).parameters.keys() - {"G", "k", "sampler_args"}
    assert options.keys() == named
    options |= {"num_reads": 7, "readout_thermalization": 1_000, "label": "mine"}
    report = nzf.dry_run(K4, 4, **options)
    nzf.nowhere_zero_flow(K4, 4, **options)
    qubits = {q for copy in report.embedding.copies for chain in copy.values() for q in chain}
    assert qubits == set(qpu.input["bqm"].variables)
    sooner = nzf.dry_run(K4, 4, **options | {"readout_thermalization": 0})
    assert report.qpu_access_time - sooner.qpu_access_time == pytest.approx(7_000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"num_raeds": 5}, "Did you mean num_reads="),
        ({"seed": 1, "random_seed": 2}, "not both"),
        ({"readout_thermalization": -1}, "must be from 0"),
    ],
)
def test_a_dry_run_refuses_what_the_qpu_would(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        nzf.dry_run(THETA, 3, "zephyr", **options)


def test_the_warning_is_of_oceans_own_kind():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        nzf.sample_flows(THETA, 3, neal.Neal(), reads=1)

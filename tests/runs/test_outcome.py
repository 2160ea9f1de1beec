"""Success rates are right, or refused."""

import dimod
import neal
import networkx as nx
import pytest
from dwave import preprocessing, samplers, system
from dwave.embedding import chain_breaks

import dwave_nzflow as nzf
from tests.runs.mocks import Qpu, Relay

K4 = nx.complete_graph(4)


class BestOnly(Relay):
    def sample(self, bqm, **arguments):
        return super().sample(bqm, **arguments).truncate(1)


@pytest.mark.parametrize(
    ("sampler", "arguments", "culprit"),
    [
        (dimod.TruncateComposite(neal.Neal(), 5), {}, "TruncateComposite"),
        (Relay(dimod.TruncateComposite(dimod.ExactSolver(), 5)), {}, "TruncateComposite"),
        (preprocessing.ConnectedComponentsComposite(neal.Neal()), {}, "ConnectedComponents"),
        (BestOnly(neal.Neal()), {}, "BestOnly"),
        (samplers.RandomSampler(), {"time_limit": 0.1, "max_num_samples": 5}, "RandomSampler"),
        (samplers.SteepestDescentComposite(Qpu()), {"answer_mode": "histogram"}, "SteepestDescent"),
    ],
)
def test_dropped_reads_leave_the_flows_but_no_rate(sampler, arguments, culprit):
    samples = nzf.sample_flows(K4, 4, sampler, seed=1, **arguments)
    assert samples.flows
    with pytest.raises(ValueError, match=culprit):
        samples.success_rate  # noqa: B018
    with pytest.raises(ValueError, match=culprit):
        nzf.time_to_solution(K4, 4, sampler, **arguments)


@pytest.mark.parametrize(
    "measure", [nzf.time_to_solution, nzf.ChainStrengthSweep, nzf.compare_with_coloring]
)
def test_no_measurement_is_paid_for_and_then_refused(measure):
    qpu = Qpu()
    with pytest.raises(ValueError, match="TruncateComposite drops reads"):
        measure(K4, 4, dimod.TruncateComposite(qpu, 5))
    assert not qpu.calls


def test_a_truncation_that_drops_nothing():
    assert nzf.time_to_solution(K4, 4, dimod.TruncateComposite(neal.Neal(), 100)).reads == 100


@pytest.mark.parametrize(
    "wrap",
    [samplers.SteepestDescentComposite, preprocessing.ClipComposite, system.LinearAncillaComposite],
)
def test_composites_that_forget_counts_get_a_row_for_each_read(wrap):
    assert nzf.time_to_solution(K4, 4, wrap(Qpu(shape=[6])), num_reads=200, seed=1).reads == 200


def test_a_read_discarded_for_a_broken_chain_is_a_miss():
    arguments = {"chain_break_method": chain_breaks.discard, "chain_strength": 0.3}
    samples = nzf.sample_flows(K4, 4, Qpu(), num_reads=200, seed=1, **arguments)
    assert samples.sampleset.record.num_occurrences.sum() < samples.reads == 200
    assert samples.success_rate == samples.successes / 200


def test_the_sweep_counts_the_submissions_of_a_composite():
    sampler = preprocessing.SpinReversalTransformComposite(system.EmbeddingComposite(qpu := Qpu()))
    sweep = nzf.ChainStrengthSweep(
        K4, 4, sampler, [1, 2], num_spin_reversal_transforms=3, num_reads=5
    )
    promised = sweep.submissions
    sweep.run()
    assert promised == len(qpu.calls) == 6

import math

import dimod
import networkx as nx
import pytest
from scipy.stats import binomtest

import dwave_nzflow as nzf


@pytest.mark.parametrize("successes", [0, 1, 37, 100])
def test_the_interval_is_exact(successes):
    result = nzf.TimeToSolution(successes, 100, 1.0)
    assert result.probability_interval == pytest.approx(
        tuple(binomtest(successes, 100).proportion_ci())
    )
    assert result.tts_interval[0] <= result.tts <= result.tts_interval[1]


def test_time_to_solution():
    assert nzf.TimeToSolution(90, 100, 1.0).tts == pytest.approx(0.02)  # 0.1² = 0.01
    assert nzf.TimeToSolution(100, 100, 1.0).tts == 0.01
    assert nzf.TimeToSolution(0, 100, 1.0).tts == nzf.TimeToSolution(0, 0, 0.0).tts == math.inf


def test_the_sweep_counts_its_submissions_first_and_never_repeats_one():
    class Flaky(dimod.TrackingComposite):
        def sample(self, bqm, **arguments):
            if len(self.inputs) == 3 and outages:
                raise outages.pop()
            return super().sample(bqm, **arguments)

    outages, qpu = [ConnectionError()], Flaky(nzf.SimulatedQPU("pegasus"))
    sweep = nzf.ChainStrengthSweep(nx.complete_graph(4), 4, qpu, num_reads=50, seed=1)
    sweep.strengths[0] = 0.01
    assert (sweep.submissions, len(qpu.inputs)) == (7, 0)
    with pytest.raises(ConnectionError):
        sweep.run()
    table = sweep.run()
    assert (len(table), len(qpu.inputs), sweep.submissions) == (7, 7, 0)
    assert table[0]["chain_break_fraction"] > table[-1]["chain_break_fraction"]


def test_the_sweep_needs_a_chip():
    with pytest.raises(TypeError, match="structured"):
        nzf.ChainStrengthSweep(nx.complete_graph(4), 4, dimod.ExactSolver())

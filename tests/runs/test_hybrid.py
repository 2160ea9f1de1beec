"""Leap's hybrid solver for binary quadratic models, through Ocean's real client."""

import networkx as nx
import pytest
from dwave.cloud import exceptions
from dwave.system import LeapHybridSampler

import dwave_nzflow as nzf
from tests import oracle

K4 = nx.complete_graph(4)


@pytest.fixture
def hybrid(leap):
    with LeapHybridSampler() as sampler:
        yield sampler


def test_the_record_has_what_was_charged(hybrid, nzflow):
    samples = nzf.sample_flows(K4, 4, hybrid, time_limit=3)
    samples.save("run.json")
    assert samples.charge_time == nzf.FlowSamples.load("run.json").charge_time == 3e6
    timed = nzf.TimeToSolution.of(samples)
    assert (timed.clock, timed.seconds) == ("charged", 3)
    (record,) = nzflow("find complete:4 -k 4 --sampler hybrid --time-limit 2 --json").records
    assert (record["charge_time"], record["solver"]) == (2e6, "Hybrid")


@pytest.mark.parametrize(
    "call", [nzf.nowhere_zero_flow, nzf.maximum_support_flow, lambda G, k, s: nzf.flow_number(G, s)]
)
def test_a_miss_advises_more_time_and_never_more_reads(leap, hybrid, call):
    leap.fate_of = lambda bqm: "miss"
    with pytest.raises(nzf.FlowNotFoundError, match="a longer time_limit") as miss:
        call(nx.complete_graph(6), 5, hybrid)
    assert "num_reads" not in str(miss.value)


@pytest.mark.parametrize("is_large", [False, True])
def test_an_answer_that_polling_lost_is_fetched(leap, hybrid, is_large, monkeypatch):
    if is_large:  # Ocean then numbers the variables
        monkeypatch.setattr(hybrid, "_INTEGER_BQM_SIZE_THRESHOLD", 1)
    leap.fates = ["blackout"]
    with pytest.raises(exceptions.SAPIError) as failure:
        nzf.nowhere_zero_flow(K4, 4, hybrid, time_limit=3)
    fetched = failure.value.samples.retrieve(hybrid.client)
    assert oracle.is_flow(K4, fetched.flows[0], 4)
    assert (fetched.charge_time, len(leap.problems)) == (3e6, 1)

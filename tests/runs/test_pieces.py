"""One flow from the pieces of a graph or from a smaller k, its stated chance, and its limits."""

import itertools
from fractions import Fraction
from unittest import mock

import dimod
import neal
import networkx as nx
import pytest
from dwave.samplers import TabuSampler
from dwave.system.testing import MockDWaveSampler

import dwave_nzflow as nzf
from benchmarks import families, small_cuts
from benchmarks.small_cuts import K4, K33, PETERSEN
from dwave_nzflow.arguments import Deadline
from tests import oracle

from .mocks import small_qpu

TRIANGLES = small_cuts.triangle_graph(150, 1)


@pytest.mark.parametrize(
    ("G", "k"),
    [
        *((TRIANGLES, k) for k in (4, Fraction(9, 2), 5, Fraction(11, 2), 8)),
        (small_cuts.glued([PETERSEN] * 40, 3, 1), 5),
        (small_cuts.ring([K33] * 100), 3),
        (small_cuts.ring([K33] * 100), 5),
        (nx.disjoint_union_all([PETERSEN, K4, nx.cycle_graph(3)] * 30), 5),
    ],
)
def test_the_annealer_solves_graphs_with_many_small_cuts(G, k):
    assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, k, neal.Neal(), seed=1), k)


@pytest.mark.parametrize("family", small_cuts.FAMILIES)
def test_the_annealer_solves_a_small_member_of_each_family(family):
    G = small_cuts.FAMILIES[family](90, 11)
    for k in families.orders(G):
        assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, k, neal.Neal(), seed=k), k)


@pytest.mark.parametrize("sampler", [TabuSampler(), dimod.TruncateComposite(neal.Neal(), 1)])
def test_any_sampler_gets_the_pieces_in_one_call(sampler):
    G, tracked = small_cuts.triangle_graph(60, 1), dimod.TrackingComposite(sampler)
    assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, 5, tracked, seed=1), 5)
    assert len(tracked.inputs) == 1
    assert len(tracked.input["bqm"]) < len(nzf.flow_bqm(G, 5))


def test_each_piece_may_take_its_flow_from_another_read():
    G = small_cuts.glued([K4, K33], 2, 1)
    model = nzf.flow_model(G, 4, encoding="pieces+klein")
    ground = neal.Neal().sample(model.bqm, num_reads=50, seed=1).first.sample
    parts = nx.connected_components(nx.Graph(list(model.bqm.quadratic)))
    reads = [{v: ground[v] * (v in part) for v in ground} for part in parts]
    samples = dimod.SampleSet.from_samples_bqm(reads, model.bqm)
    assert not model.solved(samples).any()
    (flow,) = model.flows(samples)
    assert oracle.is_flow(G, flow, 4)


@pytest.mark.parametrize("k", [4, 5, 7])
def test_nothing_repairs_a_sampler_that_solves_no_piece(k):
    class Zeros(dimod.RandomSampler):
        def sample(self, bqm, **_):
            return dimod.SampleSet.from_samples_bqm(dict.fromkeys(bqm.variables, 0), bqm)

    with pytest.raises(nzf.FlowNotFoundError):
        nzf.nowhere_zero_flow(TRIANGLES, k, Zeros())


def test_every_ground_state_of_the_pinned_model_is_a_flow():
    G = small_cuts.triangle_graph(20, 2)
    model = nzf.flow_model(G, 5, encoding="pinned+gaussian")
    samples = neal.Neal().sample(model.bqm, num_reads=100, seed=1)
    is_ground = abs(samples.record.energy) < 1e-9
    assert is_ground.any()
    assert model.solved(samples)[is_ground].all()


def test_a_solver_that_returns_every_state_needs_no_pinned_copies():
    G = small_cuts.triangle_graph(30, 1)
    with (
        mock.patch.object(dimod.ExactSolver, "sample", side_effect=KeyError) as sample,
        pytest.raises(KeyError),
    ):
        nzf.nowhere_zero_flow(G, 5, dimod.ExactSolver())
    assert len(sample.call_args.args[0]) == len(nzf.flow_bqm(K4, 5))


@pytest.mark.parametrize(
    ("G", "encoding", "cause"),
    [
        (TRIANGLES, "pieces+gaussian", "in 1 read of.*patterns did not match"),
        (PETERSEN, "4-flow+klein", "only 4-flows, and the graph may have none"),
    ],
)
def test_a_miss_names_what_the_model_lacked(G, encoding, cause):
    with pytest.raises(nzf.FlowNotFoundError, match=cause):
        nzf.nowhere_zero_flow(G, 5, neal.Neal(), encoding=encoding, num_reads=1, seed=1)


def test_only_a_flow_at_the_smaller_k_counts_as_a_success():
    samples = nzf.sample_flows(K4, 5, dimod.ExactSolver(), encoding="3-flow+domain_wall")
    assert samples.successes == 0


def test_success_rates_keep_the_whole_graph_unless_pieces_are_asked_for():
    G = small_cuts.triangle_graph(30, 1)
    assert nzf.sample_flows(G, 4, neal.Neal(), num_reads=2).encoding == "klein"
    samples = nzf.sample_flows(G, 4, neal.Neal(), encoding="pieces+klein", seed=1)
    assert samples.success_rate > 0.5
    assert all(oracle.is_flow(G, flow, 4) for flow in samples.flows)


@pytest.mark.parametrize("root", [0, 17, 40])
def test_a_root_can_be_given_for_a_graph_that_is_cut(root):
    root = list(TRIANGLES)[root]
    for k in 4, 5, 6:
        flow = nzf.nowhere_zero_flow(TRIANGLES, k, neal.Neal(), root=root, seed=1)
        assert oracle.is_flow(TRIANGLES, flow, k)


@pytest.mark.parametrize(
    ("name", "k"), [("pieces+signed", 6), ("5-flow+gaussian", 4), ("series+pieces+klein", 4)]
)
def test_a_name_that_does_not_serve_is_refused(name, k):
    with pytest.raises(ValueError, match="encoding"):
        nzf.flow_model(TRIANGLES, k, encoding=name)


def test_a_model_of_pieces_cannot_be_checked_against_all_flows():
    with pytest.raises(ValueError, match="has no bits on them"):
        nzf.check_encoding(K4, 4, encoding="pieces+klein")


@pytest.mark.parametrize(
    ("G", "k"), [(TRIANGLES, 4), (TRIANGLES, 5), (K4, Fraction(9, 2)), (K33, Fraction(7, 2))]
)
def test_a_chip_solves_it_in_one_submission(G, k):
    qpu = small_qpu()
    assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, k, qpu, seed=1), k)
    assert len(qpu.inputs) == 1


def test_a_smaller_k_is_taken_only_if_it_has_a_flow():
    assert nzf.dry_run(K4, Fraction(9, 2), small_qpu(), seed=1).encoding == "4-flow+klein"
    samples = nzf.sample_flows(K4, Fraction(9, 2), neal.Neal(), num_reads=1)
    assert samples.model.keeps_all_flows
    snark, k = nzf.flower_snark(5), Fraction(9, 2)
    assert oracle.is_flow(snark, nzf.nowhere_zero_flow(snark, k, neal.Neal(), seed=1), k)


def test_a_chip_colours_the_faces_of_a_planar_graph_with_large_vertices():
    G, qpu = nx.grid_2d_graph(5, 6), small_qpu()
    assert nzf.dry_run(G, 4, qpu, copies=1, seed=1).encoding == "faces"
    assert oracle.is_flow(G, nzf.nowhere_zero_flow(G, 4, qpu, copies=1, seed=1), 4)


def test_the_dry_run_and_the_record_say_how_the_graph_was_cut(nzflow):
    report = nzf.dry_run(TRIANGLES, 4, small_qpu(), copies=1, seed=1)
    assert (report.pieces, report.distinct_pieces, report.largest_piece) == (74, 1, 4)
    assert "74, of which 1 distinct" in str(report)
    nx.write_edgelist(TRIANGLES, "graph.txt", data=False)
    (record,) = nzflow("find graph.txt -k 4 --sampler anneal --json").records
    assert (record["pieces"], record["distinct_pieces"], record["largest_piece"]) == (74, 1, 4)


def test_samples_of_pieces_are_saved_whole(tmp_path):
    samples = nzf.sample_flows(TRIANGLES, 7, neal.Neal(), encoding="split+pieces+signed", seed=1)
    samples.save(tmp_path / "samples.json")
    assert nzf.FlowSamples.load(tmp_path / "samples.json").flows == samples.flows != []


@pytest.mark.parametrize(
    ("G", "k", "encoding", "reason"),
    [
        (K4, Fraction(9, 2), "domain_wall", "9/2-flows"),
        (small_cuts.triangle_graph(30, 1), 4, "klein", "cuts of two or three"),
    ],
)
def test_no_chance_is_promised_outside_what_was_measured(G, k, encoding, reason):
    report = nzf.dry_run(G, k, small_qpu(), encoding=encoding, copies=1, seed=1, timeout=4)
    assert report.chance is None
    assert reason in report.chance_unknown


def test_a_frozen_model_does_not_blame_the_chip():
    G, options = small_cuts.triangle_graph(60, 1), {"num_reads": 30, "annealing_time": 20}
    with pytest.raises(nzf.FlowNotFoundError) as miss:
        nzf.nowhere_zero_flow(G, 4, small_qpu(), encoding="klein", copies=1, seed=1, **options)
    assert "bias" not in str(miss.value)


def test_oceans_mock_gets_no_chance():
    report = nzf.dry_run(K4, 4, MockDWaveSampler(topology_type="pegasus"), copies=1, seed=1)
    assert report.chance is None
    assert "SimulatedQPU" in str(report)


@pytest.fixture
def slow_machine():
    """A clock on which a second passes each time that a deadline looks at it."""
    with mock.patch.object(Deadline, "_clock", side_effect=itertools.count()) as clock:
        yield clock


@pytest.mark.parametrize("G", [small_cuts.ring([K33] * 200), nx.complete_graph(40)])
def test_the_time_limit_is_watched_while_the_graph_is_rewritten(slow_machine, G):
    with pytest.raises(nzf.FlowNotFoundError, match="too short to build"):
        nzf.nowhere_zero_flow(G, 6, neal.Neal(), time_limit=5)


def test_one_timeout_covers_every_search(slow_machine):
    with pytest.raises(nzf.EmbeddingError, match="within the timeout of 100 s"):
        nzf.dry_run(nzf.prism_graph(100), 4, "zephyr", timeout=100)
    assert slow_machine.call_count < 150


def test_minorminer_is_not_started_if_its_first_pass_would_overrun():
    with (
        mock.patch("minorminer.find_embedding") as search,
        pytest.raises(nzf.EmbeddingError, match="within the timeout of 1 s"),
    ):
        nzf.dry_run(nzf.prism_graph(300), 4, "zephyr", method="chains", timeout=1)
    assert not search.called

import dwave.graphs
import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import PathCollection
from scipy.spatial.distance import pdist

import dwave_nzflow as nzf


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def test_parallel_edges_and_loops_get_their_own_arrows_and_values():
    G = nx.MultiGraph([(0, "$\\bad$")] * 3 + [(0, 0)] * 2)
    flow = dict(zip(G.edges, range(11, 16), strict=True))
    ax = nzf.draw_flow(G, flow)
    ax.figure.canvas.draw()
    values = [text for text in ax.texts if text.get_text() in map(str, flow.values())]
    assert len(values) == 5
    assert pdist([text.get_position() for text in values]).min() > 0.2


def test_arrows_follow_the_keys():
    ax = nzf.draw_flow(nx.path_graph(2), {(1, 0): 3}, {0: (0, 0), 1: (1, 0)})
    (arrow,) = (text for text in ax.texts if getattr(text, "arrow_patch", None))
    assert arrow.xy[0] < arrow.xyann[0]


def test_an_empty_graph_draws_and_a_foreign_flow_does_not():
    assert not nzf.draw_flow(nx.Graph(), {}).texts
    with pytest.raises(ValueError, match="not an edge"):
        nzf.draw_flow(nx.path_graph(2), {(0, 5): 1})


@pytest.mark.parametrize("chip", ["pegasus", "zephyr"])
def test_an_embedding_is_drawn_on_its_part_of_the_chip(chip):
    embedding = nzf.find_flow_embedding(nzf.theta_graph(), 3, chip, random_seed=1)
    ax = nzf.draw_embedding(embedding, chip)
    assert embedding.num_qubits <= len(ax.collections[0].get_offsets()) < 1000


def test_the_sweep_is_drawn_in_order_of_strength():
    rows = [
        {
            "chain_strength": s,
            "success_rate": s / 4,
            "success_low": 0,
            "success_high": 1,
            "chain_break_fraction": None,
        }
        for s in (2, 1)
    ]
    assert nzf.draw_chain_strength_sweep(rows).lines[0].get_xydata().tolist() == [
        [1, 0.25],
        [2, 0.5],
    ]


def test_an_unsolved_size_is_drawn_as_a_bound():
    never = nzf.TimeToSolution(0, 100, 1.0)
    ax = nzf.draw_time_to_solution([{"encoding": "modular", "size": 10, "result": never}])
    (marker,) = (line for line in ax.lines if line.get_marker() == "^" and len(line.get_xdata()))
    assert np.array_equal(marker.get_ydata(), never.tts_interval[:1])


@pytest.mark.parametrize(("copies", "colours"), [(1, 4), (3, 3)])
def test_gadgets_or_copies_get_a_colour_each_and_every_qubit_is_drawn(copies, colours):
    chip = dwave.graphs.zephyr_graph(4)
    embedding = nzf.find_flow_embedding(
        nx.complete_graph(4), 5, chip, method="routed", copies=copies, random_seed=1
    )
    ax = nzf.draw_embedding(embedding, chip)
    _, *dots = (c for c in ax.collections if isinstance(c, PathCollection))
    assert sum(len(c.get_offsets()) for c in dots) == sum(c.num_qubits for c in embedding.copies)
    assert len({tuple(c.get_facecolor()[0]) for c in dots}) == colours + 1  # and the wires

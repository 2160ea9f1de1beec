"""Cutting graphs into pieces, taking a smaller k, and keeping to time limits."""

import contextlib
import functools
import time

import neal
import networkx as nx
import numpy as np

import dwave_nzflow as nzf
from dwave_nzflow.encodings.rewriting import in_series
from dwave_nzflow.graphs.gluing import choose_flows, glue
from dwave_nzflow.graphs.indexed import index_graph
from dwave_nzflow.graphs.pieces import pieces_of

from . import families, small_cuts
from .harness import drop_in_encoding, main, timed
from .small_cuts import FAMILIES, K33


def beside(name, G, k, encoding):
    """The default call beside the one with a named encoding."""
    row = {"graph": name, "edges": G.size(), "k": k, "auto": drop_in_encoding(G, k)}
    for column, options in ("auto s", {}), ("named s", {"encoding": encoding}):
        flow, seconds = timed(nzf.nowhere_zero_flow, G, k, neal.Neal(), seed=1, **options)
        row[column] = seconds if isinstance(flow, dict) else "miss"
    return row | {"named": encoding}


def annealer():
    """neal on the pieces, beside the whole graph"""
    for n in 12, 24, 60, 150:
        yield beside("K4 with triangles", small_cuts.triangle_graph(n, 1), 4, "klein")
    yield beside(
        "40 Petersen graphs", small_cuts.glued([small_cuts.PETERSEN] * 40, 3, 1), 5, "signed"
    )
    yield beside("ring of 100 K3,3", small_cuts.ring([K33] * 100), 5, "signed")


def smaller_k(data):
    """neal at a smaller k, beside the model for the k that was asked for"""
    yield beside(
        "power grid", dict(small_cuts.real_networks(data))["power grid"], 5, "split+pieces+signed"
    )
    yield beside("5-regular", nx.random_regular_graph(5, 400, 1), 5, "split+signed")
    yield beside("circulant", small_cuts.circulant(2_500), 5, "split+signed")
    yield beside("K100", nx.complete_graph(100), 4, "staircase")
    yield beside("4-regular", nx.random_regular_graph(4, 2_000, 1), 3, "domain_wall")


def cut_and_glue(G):
    """The CPU seconds to cut and to glue at k = 5, without the search for the pieces' flows."""
    graph = in_series(index_graph(G)).graph
    pieces, cutting = timed(pieces_of, graph)
    flows = []
    for start, end in zip(pieces.starts, pieces.starts[1:], strict=False):
        shape = nx.MultiDiGraph()
        edges = [(u, v, shape.add_edge(u, v)) for u, v in pieces.shapes.pairs[start:end]]
        found = nzf.sample_flows(shape, 5, encoding="signed", seed=1).flows
        flows.append(np.array([[flow[edge] for edge in edges] for flow in found]))
    _, gluing = timed(lambda: glue(graph, pieces, 5, choose_flows(pieces, 5, flows)[None]))
    return cutting + gluing


def growth():
    """CPU seconds to cut and glue, the least of three runs, on 10,000 and 100,000 edges"""
    for family in (
        "K4 with triangles",
        "Petersen across 3-cuts",
        "mixed across 2-cuts",
        "ring of K3,3",
    ):
        graphs = (FAMILIES[family](m, 1) for m in (10_000, 100_000))
        small, large = (min(cut_and_glue(G) for _ in range(3)) for G in graphs)
        yield {"graphs": family, "10,000": small, "100,000": large, "ratio": large / small}


def wall_seconds(call):
    start = time.perf_counter()
    with contextlib.suppress(nzf.FlowNotFoundError, nzf.EmbeddingError):
        call()
    return time.perf_counter() - start


def limits():
    """wall seconds under each limit, after a first call that may compile"""
    local = {
        "ring of 2,000 K3,3": (small_cuts.ring([K33] * 2_000), 5),
        "ring of 2,000 K6": (small_cuts.ring([nx.complete_graph(6)] * 2_000), 6),
        "prism on 20,000": (nzf.prism_graph(10_000), 5),
        "circulant, 20,000 edges": (small_cuts.circulant(20_000), 7),
        "random cubic, 10,000": (nzf.random_cubic_graph(10_000, 1), 5),
        "triangulation, 3,000": (families.triangulation(3_000, 1), 4),
        "K200": (nx.complete_graph(200), 3),
    }
    on_chip = {
        "ladder, 300": (nx.ladder_graph(300), 4),
        "prism on 600": (nzf.prism_graph(300), 4),
        "random cubic, 250": (nzf.random_cubic_graph(250, 1), 5),
        "K16": (nx.complete_graph(16), 4),
        "Petersen": (nx.petersen_graph(), 5),
    }
    for cases, argument, call in (
        (local, "time_limit", functools.partial(nzf.nowhere_zero_flow, sampler=neal.Neal())),
        (on_chip, "timeout", functools.partial(nzf.dry_run, target="zephyr")),
    ):
        for name, (G, k) in cases.items():
            row = {"graph": name, "argument": argument}
            for limit in 1, 1, 2, 10:
                row[f"{limit} s"] = wall_seconds(functools.partial(call, G, k, **{argument: limit}))
            yield row


if __name__ == "__main__":
    main(annealer, smaller_k, growth, limits)

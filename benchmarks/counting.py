"""Counting flows, beside NetworkX and tensor networks (the extra 'cotengra').

Run it with OPENBLAS_NUM_THREADS=1, so that both sides have one core.
"""

import itertools
import math
import re
import time
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import numpy as np

import dwave_nzflow as nzf
from dwave_nzflow.arguments import Deadline
from dwave_nzflow.exact.counting.ordering import beam_search
from dwave_nzflow.graphs.indexed import index_graph

from .harness import isolated, main, timed

MEMORY = 10**8
#: Three tensors of so many floats, two factors and their product, take that memory.
TENSOR_SIZE = 2**22
#: After so many seconds of contraction, cotengra's other slices are taken to cost the same.
PATIENCE = 40


def warm_up():
    """Load the compiled loops."""
    nzf.count_flows(nzf.generalized_petersen_graph(35, 7), 5)


def by_tutte(G):
    tutte = nx.tutte_polynomial(G).subs({"x": 0, "y": 1 - 5})
    return abs(int(tutte))


def narrow():
    """F(G; 5) and the whole polynomial, against NetworkX's Tutte polynomial capped at 20 s"""
    by_tutte(nx.complete_graph(3))
    nzf.flow_polynomial(nzf.flower_snark(9))  # which loads SciPy
    for name in "petersen", "flower:5", "complete:12", "gp:16,6", "flower:101":
        G = nzf.named_graph(name)
        count, peer = isolated(nzf.count_flows, G, 5), isolated(by_tutte, G, cap=20)
        polynomial = isolated(nzf.flow_polynomial, G)
        assert polynomial.result(5) == count.result == (peer.result or count.result)
        yield {
            "graph": name,
            "F(5)": float(count.result),
            "count s": count.seconds,
            "polynomial s": polynomial.seconds,
            "Tutte s": peer.seconds if peer.result else ">20",
        }


def flow_network(G):
    """An index of the four values on each edge, and a tensor of zeros and ones at each vertex."""
    inputs, arrays = [], []
    for v in G:
        ends = [(i, 1 if v == edge[0] else -1) for i, edge in enumerate(G.edges) if v in edge[:2]]
        outflow = sum(np.ix_(*(sign * np.arange(1, 5) for _, sign in ends)))
        inputs.append([chr(256 + i) for i, _ in ends])
        arrays.append((outflow % 5 == 0).astype(float))
    return inputs, arrays


def best_tree(inputs, dimension):
    """The best of many random greedy trees, with its subtrees then optimised."""
    import cotengra

    sizes = dict.fromkeys(itertools.chain(*inputs), dimension)
    optimizer = cotengra.RandomGreedyOptimizer(max_repeats=1_024, seed=1, parallel=False)
    return optimizer.search(inputs, [], sizes).subtree_reconfigure()


def by_cotengra(G):
    """The count in floats, or None if it was cut short; and the seconds of planning and in all."""
    inputs, arrays = flow_network(G)
    tree, planning = timed(lambda: best_tree(inputs, 4).slice_and_reconfigure(TENSOR_SIZE))
    start, total = time.process_time(), 0.0
    for done in range(1, tree.nslices + 1):
        total += tree.contract_slice(arrays, done - 1)
        if (seconds := time.process_time() - start) > PATIENCE:
            break
    return (
        total if done == tree.nslices else None,
        planning,
        planning + seconds * tree.nslices / done,
    )


def wide_graphs(data):
    yield from ((f.name, next(nzf.read_graphs(f))) for f in sorted(data.glob("cages/cage?")))
    for name in "cubic:80,1", "cubic:80,2", "cubic:100,1", "cubic:100,2":
        yield name, nzf.named_graph(name)


def wide(data):
    """F(G; 5) in 100 MB of tables: CPU seconds with planning. ~ marks an extrapolation"""
    warm_up()
    by_cotengra(nx.petersen_graph())
    for name, G in wide_graphs(data):
        count, ours = timed(nzf.count_flows, G, 5, max_memory=MEMORY)
        estimate, planning, theirs = by_cotengra(G)
        assert estimate is None or math.isclose(estimate, count)
        yield {
            "graph": name,
            "F(5)": str(count),
            "ours": ours,
            "cotengra": f"{'~' * (estimate is None)}{theirs:.3g}",
            "its planning": planning,
            "ours / cotengra": ours / theirs,
        }


def trees(data):
    """The Potts sum before slicing, along our path and cotengra's tree: widths, and operations"""
    for name, G in wide_graphs(data):
        path = beam_search(index_graph(G), 5, 128, Deadline().check)
        letter = {v: chr(256 + i) for i, v in enumerate(G)}
        tree = best_tree([[letter[u], letter[v]] for u, v in G.edges()], 5)
        yield {
            "graph": name,
            "path": path.width,
            "tree": round(tree.contraction_width(log=5)),
            "tree / path": tree.contraction_cost() / sum(5**width for width in path.widths),
        }


def on_two_cores(function, *arguments, **options):
    start = time.perf_counter()
    with ProcessPoolExecutor(2) as executor:
        return function(*arguments, executor=executor, **options), time.perf_counter() - start


def rings():
    """F(G(n, 7); 5): wall seconds on two cores. The second slicing has less memory"""
    warm_up()
    for n in 35, 49, 119:
        G = nzf.generalized_petersen_graph(n, 7)
        count, seconds = on_two_cores(nzf.count_flows, G, 5)
        row = {"n": n, "F(5)": str(count), "seconds": seconds}
        if n < 119:
            other, row["second slicing"] = on_two_cores(nzf.count_flows, G, 5, max_memory=n**3 * 8)
            assert other == count
        yield row


def polynomials():
    """The whole polynomial of a random cubic graph, until one takes ten minutes on two cores"""
    for order in itertools.count(60, 10):
        G = nzf.random_cubic_graph(order, 1)
        try:
            F, seconds = on_two_cores(nzf.flow_polynomial, G, time_limit=600, max_work=2e12)
        except (TimeoutError, nzf.TooLargeError):
            return
        assert F(5) == nzf.count_flows(G, 5)
        yield {"vertices": order, "wall seconds": seconds}


def cage_polynomial(data):
    """That of one cage on two cores, checked against the published one"""
    F, seconds = on_two_cores(nzf.flow_polynomial, next(nzf.read_graphs(data / "cages" / "cage2")))
    text = (data / "cages" / "cage2.flow").read_text().partition("FP[1] :=")[2]
    terms = re.findall(r"(\d+)\*\(1-x\)\^?(\d*)", text.partition("\n")[0])
    for k in range(F.degree + 1):
        assert F(k) == sum(int(factor) * (1 - k) ** int(power or 1) for factor, power in terms)
    yield {"wall seconds": seconds}


if __name__ == "__main__":
    main(narrow, wide, trees, rings, polynomials, cage_polynomial)

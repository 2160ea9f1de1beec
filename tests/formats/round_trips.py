"""Write graphs in every layout, read them back, and say what became of each file."""

import io
import random
import warnings
from collections import Counter

import networkx as nx

from tests.formats.writers import Sample


def multigraph(rng):
    """A cycle with some more edges, which may repeat or be loops."""
    n = rng.randint(3, 12)
    G = nx.cycle_graph(n, nx.MultiGraph)
    G.add_edges_from((rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(1, 2 * n)))
    return G


def sample(G, base, rng=None):
    """With a generator, the nodes are renumbered and shuffled, and so are the edges and ends."""
    nodes, edges = [v + base for v in G], [(u + base, v + base) for u, v in G.edges()]
    if rng:
        name = dict(zip(nodes, rng.sample(nodes, len(nodes)), strict=True))
        edges = [
            (name[u], name[v])[:: rng.choice((1, -1))] for u, v in rng.sample(edges, len(edges))
        ]
        nodes = rng.sample(nodes, len(nodes))
    return Sample(nodes, edges)


def files(layout, graphs, seed):
    """Each graph that the layout can hold, alone; and catalogues of three, if it has those."""
    rng, held = random.Random(seed), []
    for G in graphs:
        g = sample(G, rng.randrange(2), rng.choice((None, rng)))
        is_held = layout.holds_isolated or not nx.number_of_isolates(G)
        if (
            g.edges
            and is_held
            and len(G) <= layout.most
            and (g.is_simple or layout.holds_multigraphs)
        ):
            held.append((layout.write(g), g))
            yield held[-1][0], [g]
    for _ in range(len(held) // 6 if layout.between is not None else 0):
        texts, samples = zip(*rng.choices(held, k=3), strict=True)
        yield layout.between.join(texts), samples


def fate(nzf, data, samples):
    """One of right, warned (and right), refused, "misread, warned" and misread; and any message."""
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            graphs = list(nzf.read_graphs(file))
        except nzf.GraphFileError as error:
            return "refused", str(error)
    told = "; ".join(str(warning.message) for warning in caught)
    if len(graphs) == len(samples) and all(map(is_same, graphs, samples)):
        return "warned" if told else "right", told
    return "misread, warned" if told else "misread", told


def is_same(G, g):
    """Whether the edges are the same up to the names of their ends, so that the flows are."""
    ours, theirs = list(G.edges()), g.edges
    if len(ours) != len(theirs):
        return False
    if Counter(map(frozenset, ours)) == Counter(map(frozenset, g.lettered().edges)):
        return True
    for names in (
        zip(G, g.nodes, strict=False),
        zip(sorted(G, key=str), sorted(g.nodes, key=str), strict=False),
    ):
        name = dict(names)
        if Counter(frozenset(map(name.get, edge)) for edge in ours) == Counter(
            map(frozenset, theirs)
        ):
            return True
    a, b = nx.MultiGraph(ours), nx.MultiGraph(theirs)
    if all(type(v) is int for v in a):
        shift = min(b) - min(a)
        if Counter(frozenset(v + shift for v in edge) for edge in ours) == Counter(
            map(frozenset, theirs)
        ):
            return True
    return len(a) == len(b) < 100 and nx.is_isomorphic(a, b)  # which is slow on larger ones

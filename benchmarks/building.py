"""Building a large model, against one call to dimod for each penalty."""

import dimod

import dwave_nzflow as nzf

from .harness import isolated, main


def by_constraints(G):
    """The gaussian model of a cubic graph, each square written as an equality constraint."""
    ports = {v: [] for v in G}
    for e, (u, v) in enumerate(G.edges):
        ports[u].append((e, 1))
        ports[v].append((e, -1))
    bqm = dimod.BQM("BINARY")
    for v, node in enumerate(G):
        for bit, w0, w1 in (1, -2, -1), (2, 1, -2):
            spins = [(f"x{e}_{bit}", sigma) for e, sigma in ports[node]]
            spins += [(f"p{v}_0", w0), (f"p{v}_1", w1)]
            bqm.add_linear_equality_constraint(spins, 1, -sum(c for _, c in spins) / 2)
    return bqm


def ours(G):
    return nzf.flow_bqm(G, 5, encoding="gaussian")


def shape(build, G):
    """Only the shape leaves the process, since the model would take long to send."""
    return build(G).shape


def building():
    """a random cubic graph at k = 5, least CPU time of three; the memory includes the graph"""
    small = nzf.random_cubic_graph(50, seed=1)
    difference = ours(small) - by_constraints(small)
    assert not any([*difference.linear.values(), *difference.quadratic.values(), difference.offset])
    for n in 10_000, 100_000:
        G = nzf.random_cubic_graph(n, seed=1)
        mine, peer = (
            min((isolated(shape, build, G) for _ in range(3)), key=lambda run: run.seconds)
            for build in (ours, by_constraints)
        )
        yield {
            "vertices": n,
            "seconds": mine.seconds,
            "MB": mine.megabytes,
            "dimod seconds": peer.seconds,
            "ratio": peer.seconds / mine.seconds,
        }


if __name__ == "__main__":
    main(building)

"""The published Hamiltonian, to the coefficient."""

import math

import dimod
import networkx as nx
import numpy as np
import pytest

import dwave_nzflow as nzf
from tests import oracle


def published(G, k, root, A, B):
    """The paper's formula, term by term, in dimod's symbols."""
    x = [{a: dimod.Binary(f"x{e}_{a}") for a in range(1, k)} for e in range(G.number_of_edges())]
    H = dimod.BQM("BINARY") + sum(A * (sum(bits.values()) - 1) ** 2 for bits in x)
    for i, v in enumerate(G):
        signs = [(u == v) - (w == v) for u, w in G.edges()]
        if v != root and any(signs):
            U = (k - 1) * sum(map(abs, signs)) // k
            R = sum(
                s * a * bit for s, bits in zip(signs, x, strict=True) for a, bit in bits.items()
            )
            M = -U + sum(
                2**b * dimod.Binary(f"p{i}_{b}") for b in range(math.ceil(math.log2(2 * U + 1)))
            )
            H += B * (R - k * M) ** 2
    H.remove_interactions_from([pair for pair, bias in H.quadratic.items() if not bias])
    return H


@pytest.mark.parametrize("seed", range(20))
def test_any_orientation_root_and_weights(seed):
    G, k = oracle.random_multigraph(seed), 2 + seed % 5
    root, A, B = list(G)[seed % len(G)], 0.5 + seed, 2.25
    ours = nzf.flow_bqm(G, k, encoding="modular", root=root, edge_penalty=A, vertex_penalty=B)
    assert ours == published(G, k, root, A, B)
    assert nzf.flow_bqm(G, k, encoding="modular") == published(G, k, list(G)[-1], 1, 1)


def positive_energies(G, **weights):
    energies = (
        dimod.ExactSolver().sample(nzf.flow_bqm(G, 2, encoding="modular", **weights)).record.energy
    )
    return np.unique(energies[energies > 0])


@pytest.mark.parametrize(("A", "B"), [(1, 1), (2, 5), (5, 2)])
def test_the_gap_is_attained_on_theta(A, B):
    assert positive_energies(nzf.theta_graph(3), edge_penalty=A, vertex_penalty=B)[0] == min(A, B)


def test_the_gap_is_not_attained_on_the_triangle():
    assert positive_energies(nx.complete_graph(3))[0] == 2

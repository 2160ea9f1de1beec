"""What every encoding promises. A new one is tested here as soon as it is registered."""

from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SteepestDescentSolver

import dwave_nzflow as nzf
from tests import oracle

INTEGERS = range(2, 8)
FRACTIONS = [Fraction(5, 2), Fraction(8, 3), Fraction(9, 2)]


def cases(ks):
    return [(name, k) for k in ks for name in ("auto", "series+signed", *nzf.encoding_names(k))]


every_case = pytest.mark.parametrize(("encoding", "k"), cases([*INTEGERS, *FRACTIONS]), ids=str)


@every_case
def test_every_state_of_small_models(encoding, k):
    tested = 0
    for G in oracle.CORNER_CASES.values():
        for root in None, *list(G)[:1]:
            model = nzf.flow_model(
                G, k, encoding=encoding, root=root, edge_penalty=0.7, vertex_penalty=1.3
            )
            labels = list(model.bqm.variables)
            if len(labels) > 16:
                continue
            states = (np.arange(2 ** len(labels))[:, None] >> np.arange(len(labels)) & 1).astype(
                np.int8
            )
            energies = model.bqm.energies((states, labels))
            zero = abs(energies) < 1e-9
            assert (energies[~zero] > model.gap - 1e-9).all()
            decoded = [
                model.decode(dict(zip(labels, state, strict=True))) for state in states[zero]
            ]
            assert None not in decoded
            assert oracle.as_set(decoded) == oracle.as_set(oracle.flows(G, k))
            tested += 1
    assert tested >= 6


@every_case
def test_flows_encode_to_zero_and_back(encoding, k):
    for seed in range(8):
        G = oracle.random_multigraph(seed, edges=7 if k.numerator < 5 else 5)
        model = nzf.flow_model(G, k, encoding=encoding)
        flows = oracle.flows(G, k)
        for flow in flows[:: 1 + len(flows) // 20]:
            sample = model.encode(flow)
            assert model.bqm.energy(sample) == 0
            assert model.decode(sample) == flow
            assert model.decode({v: 2 * bit - 1 for v, bit in reversed(sample.items())}) == flow


@every_case
def test_local_minima_are_flows_or_above_the_gap(encoding, k):
    for seed in range(8):
        G = oracle.random_multigraph(seed, nodes=5, edges=14)
        model = nzf.flow_model(G, k, encoding=encoding)
        if model.bqm.num_variables:
            for sample, energy in (
                SteepestDescentSolver()
                .sample(model.bqm, num_reads=20, seed=seed)
                .data(["sample", "energy"])
            ):
                assert energy >= model.gap or (
                    energy == 0 and oracle.is_flow(G, model.decode(sample), k)
                )


@pytest.mark.parametrize(("encoding", "k"), cases(INTEGERS))
def test_every_degree(encoding, k):
    """F(Θ_d; k) is known in closed form, and its flows reach every quotient at degree d."""
    for degree in range(1, {2: 12, 3: 9, 4: 7, 5: 6}.get(k, 5)):
        checks = nzf.check_encoding(nzf.theta_graph(degree), k, encoding=encoding)
        assert checks.passed
        assert checks.c3_count == ((k - 1) ** degree + (-1) ** degree * (k - 1)) // k


@pytest.mark.parametrize(("encoding", "k"), cases(FRACTIONS), ids=str)
def test_every_degree_at_a_fraction(encoding, k):
    """The flows on parallel edges reach every quotient that a degree allows."""
    rng = np.random.default_rng(0)
    p, q = k.numerator, k.denominator
    for degree in range(1, 10):
        G = nzf.theta_graph(degree)
        model = nzf.flow_model(G, k, encoding=encoding)
        for total in range(degree * q, degree * (p - q) + 1):
            ups = rng.permutation(np.arange(degree * (p - 2 * q)) < total - degree * q)
            flow = dict(
                zip(G.edges, (q + ups.reshape(degree, -1).sum(axis=1)).tolist(), strict=True)
            )
            if total % p == 0:
                assert model.bqm.energy(model.encode(flow)) == 0
            else:
                with pytest.raises(ValueError, match="not conserved"):
                    model.encode(flow)


@every_case
def test_the_three_forms_agree_and_have_no_zero_coupler(encoding, k):
    for G in nx.wheel_graph(6), *(oracle.random_multigraph(seed, edges=10) for seed in range(3)):
        before = G.copy()
        for A in 1, 0.1, 2 * (k - 1):
            options = {"encoding": encoding, "edge_penalty": A, "vertex_penalty": 0.3}
            bqm = nzf.flow_bqm(G, k, **options)
            assert bqm.vartype is dimod.BINARY
            assert all(type(v) is str for v in bqm.variables)
            assert all(abs(bias) > 1e-9 for bias in bqm.quadratic.values())
            assert dimod.BQM.from_qubo(nzf.flow_qubo(G, k, **options), bqm.offset) == bqm
        assert nx.utils.graphs_equal(G, before)

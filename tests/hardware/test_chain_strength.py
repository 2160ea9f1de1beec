import dimod
import dwave.graphs
import networkx as nx
import pytest
from dwave.embedding import embed_bqm
from dwave.embedding.chain_strength import uniform_torque_compensation

import dwave_nzflow as nzf


@pytest.mark.parametrize("strength", [nzf.flow_chain_strength, nzf.safe_chain_strength])
def test_positive_floats_whatever_the_vartype(strength):
    for G in nx.petersen_graph(), nx.Graph(), nx.Graph([(0, 0)]):
        bqm = nzf.flow_bqm(G, 5)
        embedding = dict.fromkeys(bqm.variables, (0, 1))
        value = strength(bqm, embedding)
        assert type(value) is float
        assert 0 < value == strength(bqm.change_vartype("SPIN", inplace=False), embedding)


def test_ours_is_the_documented_share_of_oceans():
    bqm = nzf.flow_bqm(nx.petersen_graph(), 5)
    assert nzf.flow_chain_strength(bqm) / uniform_torque_compensation(bqm.spin) == pytest.approx(
        0.6, abs=0.01
    )


@pytest.mark.parametrize("seed", range(20))
def test_no_ground_state_breaks_at_the_safe_strength(seed):
    chip, chains = dwave.graphs.chimera_graph(1), {v: (v, v + 4) for v in range(4)}
    bqm = dimod.generators.uniform(4, "SPIN", low=-1, high=1, seed=seed)
    embedded = embed_bqm(bqm, chains, chip, nzf.safe_chain_strength)
    for sample in dimod.ExactSolver().sample(embedded).lowest():
        assert all(sample[p] == sample[q] for p, q in chains.values())

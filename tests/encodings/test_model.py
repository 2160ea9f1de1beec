import hashlib
import json
import os
import subprocess
import sys
from fractions import Fraction

import dimod
import neal
import networkx as nx
import numpy as np
import pytest

import dwave_nzflow as nzf
from benchmarks import small_cuts

PETERSEN = nx.petersen_graph()


def digest_of(Q):
    terms = sorted((sorted(pair), bias + 0.0) for pair, bias in Q.items())
    return hashlib.sha256(json.dumps(terms).encode()).hexdigest()[:12]


@pytest.mark.parametrize(
    ("encoding", "k", "digest"),
    [
        ("signed", 5, "2b022f0630d4"),
        ("domain_wall", 3, "1d4ff3d75432"),
        ("domain_wall", 6, "6d1f60f008af"),
        ("staircase", 5, "699ebd7a2d4c"),
        ("signed", Fraction(9, 2), "9f441b597336"),
        ("domain_wall", Fraction(9, 2), "096ce003d44b"),
        ("staircase", Fraction(13, 3), "44bb2dd8b0e3"),
        ("klein", 4, "0eac65679268"),
        ("gaussian", 5, "6990dd6c20c9"),
        ("tree", 3, "ec1995cac4b6"),
        ("tree", 4, "bdbd3013d5b3"),
        ("tree", 5, "0c9c8384452f"),
        ("series+staircase", 6, "e3840f702122"),
        ("split+gaussian", 7, "fc30f036afc5"),
        ("support", 5, "f98616784c8e"),
        ("tree+support", 3, "05fcb53e6ef0"),
    ],
)
def test_released_encodings_are_frozen(encoding, k, digest):
    """Users' embeddings and samples depend on every label and coefficient."""
    G = nx.MultiGraph([*nx.wheel_graph(7).edges, (1, 7), (7, 2), (1, 2), (3, 3)])
    assert digest_of(nzf.flow_qubo(G, k, encoding=encoding)) == digest


@pytest.mark.parametrize(
    ("encoding", "k", "digest"),
    [
        ("pieces+klein", 4, "5ccfa03941c5"),
        ("pieces+tree", 3, "666fdb99038f"),
        ("pinned+gaussian", 5, "bd1f0e94eae1"),
        ("split+pieces+signed", 7, "187089180658"),
        ("4-flow+pieces+klein", Fraction(9, 2), "5ccfa03941c5"),
    ],
)
def test_released_models_of_pieces_are_frozen(encoding, k, digest):
    G = small_cuts.glued([PETERSEN, small_cuts.K33, small_cuts.K4, nx.wheel_graph(7)] * 2, 3, 1)
    assert digest_of(nzf.flow_qubo(G, k, encoding=encoding)) == digest


@pytest.mark.parametrize(
    ("name", "k", "encoding", "shape", "share"),
    [
        ("petersen", 5, "gaussian", (50, 180), 0.6),
        ("dodecahedron", 4, "klein", (60, 150), 0.7),
        ("heawood", 3, "domain_wall", (21, 42), 0.9),
        ("complete:10", 4, "staircase", (180, 3105), 0.9),
    ],
)
def test_the_bare_default_model_anneals(name, k, encoding, shape, share):
    model = nzf.flow_model(nzf.named_graph(name), k)
    assert (model.encoding, model.bqm.shape) == (encoding, shape)
    samples = neal.SimulatedAnnealingSampler().sample(model.bqm, num_reads=400, seed=1)
    assert (samples.record.energy == 0).mean() >= share


def test_the_model_does_not_depend_on_the_hash_seed():
    code = (
        "import dwave_nzflow as z, networkx as n; print(z.flow_qubo(n.complete_graph('abcde'), 5))"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": s}
        )
        for s in "12"
    }
    assert len(outputs) == 1


def test_the_model_survives_json_and_grows():
    bqm = nzf.flow_bqm(nx.grid_2d_graph(3, 3), 5)
    assert dimod.BQM.from_serializable(json.loads(json.dumps(bqm.to_serializable()))) == bqm
    bqm.add_quadratic("x0_1", 0, 7)
    assert (bqm.variables[-1], bqm.quadratic[0, "x0_1"]) == (0, 7)


@pytest.mark.parametrize("call", [nzf.flow_qubo, nzf.nowhere_zero_flow, nzf.sample_flows])
@pytest.mark.parametrize(
    "wrong",
    [
        *({"k": k} for k in (1, 2.5, "5", True, None)),
        *({"edge_penalty": A} for A in (0, -1, "1", float("nan"))),
        {"vertex_penalty": float("inf")},
        {"root": 99},
        {"root": []},
        {"encoding": "one-hot"},
        {"encoding": "klein"},
        {"G": [(0, 1)]},
    ],
    ids=str,
)
def test_a_wrong_argument_is_named(call, wrong):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(wrong))} "):
        call(**{"G": PETERSEN, "k": 5} | wrong)


def test_numpy_scalars_are_welcome():
    assert nzf.flow_bqm(PETERSEN, np.int8(5), vertex_penalty=np.float32(1)) == nzf.flow_bqm(
        PETERSEN, 5
    )


@pytest.mark.parametrize("encoding", nzf.encoding_names(10**6))
def test_a_huge_model_is_refused(encoding):
    with pytest.raises(nzf.TooLargeError, match="the limit is"):
        nzf.flow_bqm(PETERSEN, 10**6, encoding=encoding)


def test_decoding_what_is_not_a_flow():
    model = nzf.flow_model(PETERSEN, 5, encoding="modular")
    assert model.decode(dict.fromkeys(model.bqm.variables, 0)) is None
    with pytest.raises(ValueError, match="no value for variable 'x0_2'"):
        model.decode({"x0_1": 1})


def test_a_fraction_is_refused_where_it_has_no_encoding():
    with pytest.raises(ValueError, match="'modular' needs an integer k, not k = 9/2; use one of"):
        nzf.flow_model(PETERSEN, Fraction(9, 2), encoding="modular")
    with pytest.raises(TypeError, match=r"use Fraction\(9, 2\)"):
        nzf.flow_model(PETERSEN, 4.5)
    with pytest.raises(nzf.TooLargeError, match="the limit is"):
        nzf.flow_model(PETERSEN, Fraction(4_000_001, 1_000_000))


def test_a_whole_fraction_is_an_integer():
    model = nzf.flow_model(PETERSEN, Fraction(10, 2))
    assert (type(model.k), model.bqm) == (int, nzf.flow_bqm(PETERSEN, 5))


@pytest.mark.parametrize(
    "call", [nzf.count_flows, nzf.all_flows, nzf.check_encoding, nzf.reconfiguration_graph]
)
def test_calls_that_list_flows_say_that_fractions_are_not_built(call):
    with pytest.raises(TypeError, match="circular flows is not implemented"):
        call(PETERSEN, Fraction(9, 2))

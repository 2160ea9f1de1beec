import json
import shutil
from fractions import Fraction
from pathlib import Path

import dimod
import networkx as nx
import pytest

import dwave_nzflow as nzf


def is_circular_flow(G, rows, k):
    """From the definition, for a flow as a record lists it."""
    p, q = k.numerator, k.denominator
    net = dict.fromkeys(G, 0)
    for u, v, value in rows:
        net[u] += value
        net[v] -= value
    return (
        [(u, v) for u, v, _ in rows] == list(G.edges())
        and all(q <= value <= p - q for *_, value in rows)
        and not any(total % p for total in net.values())
    )


@pytest.mark.parametrize("sampler", ["exact", "anneal --seed 1"])
def test_find(nzflow, sampler):
    (record,) = nzflow(f"find flower:5 -k 18/4 --json --sampler {sampler}").records
    assert record["k"] == "9/2"
    assert is_circular_flow(nzf.flower_snark(5), record["flow"], Fraction(9, 2))


def test_a_whole_fraction_is_an_integer(nzflow):
    assert nzflow("count petersen -k 10/2 --json") == nzflow("count petersen -k 5 --json")


def test_model_and_embed(nzflow):
    assert nzflow("model complete:6 -k 7/2 --export model.bqm").code == 0
    with open("model.bqm", "rb") as file:
        assert dimod.BQM.from_file(file) == nzf.flow_bqm(nx.complete_graph(6), Fraction(7, 2))
    assert "5/2" in nzflow("embed theta:5 -k 5/2 --export chains.json --seed 1").out
    assert (
        nzflow("find theta:5 -k 5/2 --sampler simulated --embedding chains.json --seed 1").code == 0
    )


@pytest.mark.parametrize(
    ("name", "number"),
    [("petersen", 5), ("flower:7", "13/3"), ("bipartite:5,5", "5/2"), ("cycle:4", 2)],
)
def test_the_number_comes_with_a_flow_that_attains_it(nzflow, name, number):
    (record,) = nzflow(f"number {name} --circular --json").records
    assert (record["status"], record["circular_flow_number"]) == ("found", number)
    assert is_circular_flow(nzf.named_graph(name), record["flow"], Fraction(number))


def test_a_time_limit_gives_bounds(nzflow):
    result = nzflow("number flower:101 --circular --json --time-limit 0.05")
    (record,) = result.records
    assert (result.code, "circular_flow_number" in record) == (3, False)
    lower, upper = Fraction(record["lower_bound"]), Fraction(record["upper_bound"])
    assert lower <= 4 + Fraction(1, 50) <= upper
    if "flow" in record:
        assert is_circular_flow(nzf.flower_snark(101), record["flow"], upper)


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("find petersen -k 9/2", 1, "no nowhere-zero 9/2-flow"),
        ("number bipartite:1,2 --circular", 1, "bridge"),
        ("find petersen -k 4.5", 2, "use 9/2"),
        ("filter petersen -k 4.3333", 2, "use 13/3"),
        ("find petersen -k 5.0", 2, "use 5"),
        ("find petersen -k 9/0", 2, "an integer or a fraction"),
        ("find petersen -k nan", 2, "an integer or a fraction"),
        ("find petersen -k 3/2", 2, "at least 2"),
        ("find petersen -k 40000000001/10000000000", 2, "denominator"),
        ("count petersen -k 9/2", 2, "for circular flows"),
        ("compare petersen -k 9/2", 2, "for circular flows"),
        ("number petersen --circular --sampler anneal", 2, "--circular needs --sampler exact"),
    ],
)
def test_refusals(nzflow, line, code, message):
    result = nzflow(line)
    assert result.code == code
    assert message in result.out + result.err


def test_a_file_of_version_2_resumes(nzflow):
    shutil.copy(Path(__file__).with_name("results-v2.jsonl"), "old.jsonl")
    Path("graphs.g6").write_bytes(b"C~\nBw\nA_\n")
    line = "find graphs.g6 -o old.jsonl --resume -k"
    assert "k was 9/2, is now 13/3" in nzflow(f"{line} 13/3").err
    assert nzflow(f"{line} 9/2")[:2] == (1, "2 found, 1 impossible\n")


@pytest.mark.parametrize(
    ("line", "version"), [("find -k 9/2", 2), ("number --circular", 2), ("find -k 5", 1)]
)
def test_only_a_run_with_fractions_needs_version_2(nzflow, line, version):
    nzflow(f"{line} cube -o out.jsonl")
    assert json.loads(Path("out.jsonl").read_text().splitlines()[0])["version"] == version

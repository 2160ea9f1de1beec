"""The commands for graphs that have no flow."""

import json
import os
from pathlib import Path

import dratify
import networkx as nx
import pytest

import dwave_nzflow as nzf
from tests import oracle

K4, PETERSEN, BRIDGE = "C~\n", "IheA@GUAo\n", "A_\n"


def written():
    return sorted(set(os.listdir()) - {"dwave.conf", "graphs.g6"})


def test_prove_writes_the_formula_that_model_exports(nzflow):
    result = nzflow("prove petersen -k 9/2 --output p")
    assert result.code == 0
    assert "no flow: wrote p.cnf and p.drat" in result.out
    cnf = Path("p.cnf").read_text()
    assert dratify.check_proof(dratify.parse_dimacs(cnf), Path("p.drat").read_text()).ok
    (record,) = nzflow("model petersen -k 9/2 --export q.CNF --json").records
    assert Path("q.CNF").read_text() == cnf
    assert f"p cnf {record['variables']} {record['clauses']}\n" in cnf


def test_prove_writes_nothing_without_a_proof(nzflow):
    result = nzflow("prove petersen -o p")
    assert (result.code, "has a nowhere-zero 5-flow" in result.out) == (1, True)
    result = nzflow("prove flower:1001 -k 4 -o p --time-limit 1e-4")
    assert (result.code, "raise --time-limit" in result.out) == (3, True)
    assert not written()


def test_prove_numbers_the_graphs_of_a_catalogue(nzflow):
    Path("graphs.g6").write_text(PETERSEN + K4 + "junk\n" + BRIDGE)
    result = nzflow("prove graphs.g6 -k 4 -o p --json")
    assert [r["status"] for r in result.records] == ["impossible", "found", "error", "impossible"]
    assert (result.code, result.records[3]["drat"]) == (2, "p-3.drat")
    assert written() == ["p-0.cnf", "p-0.drat", "p-3.cnf", "p-3.drat"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("prove petersen -k 4 -o old", "old.drat exists; --force"),
        ("prove old.drat -k 4 -o old --force", "is an input too"),
        ("prove petersen -k 4 -o nowhere/p", "no folder nowhere"),
        ("prove petersen -k 4 -o ./", "such as ./proof"),
        ("model petersen --export p.cnf --encoding klein", "--encoding describes a QUBO"),
        ("number petersen -k 4", "-k is for --resistance"),
        ("number petersen --resistance -k 9/2", "must be an integer"),
        ("number petersen --resistance --circular", "not allowed with"),
        ("filter petersen --critical --without", "not allowed with"),
    ],
)
def test_refusals(nzflow, line, message):
    Path("old.drat").write_text(PETERSEN)
    result = nzflow(line)
    assert (result.code, message in result.err) == (2, True), result
    assert (written(), Path("old.drat").read_text()) == (["old.drat"], PETERSEN)


@pytest.mark.parametrize("k", [3, 4])
def test_resistance_in_a_catalogue_is_that_of_the_call(nzflow, k):
    graphs = [nx.gnm_random_graph(8, 6 + seed % 9, seed) for seed in range(30)]
    graphs += [nx.petersen_graph(), oracle.with_petersens(32, 3, 1)]
    Path("graphs.g6").write_bytes(b"".join(map(nx.to_graph6_bytes, graphs)))
    result = nzflow(f"number graphs.g6 --resistance -k {k} --json")
    assert result.code == 0
    for G, record in zip(graphs, result.records, strict=True):
        flow = {(u, v): value for u, v, value in record["flow"]}
        assert nzf.is_flow(G, flow, k)
        assert list(flow.values()).count(0) == record["resistance"] == oracle.resistance(G, k)


def test_resistance_gives_bounds_and_resumes(nzflow):
    line = "number cubic:40,1 --resistance -k 3 -o out --resume"
    assert nzflow(f"{line} --time-limit 1e-6").code == 3
    record = json.loads(Path("out").read_text().splitlines()[1])
    assert record["lower_bound"] < record["upper_bound"] == [e[2] for e in record["flow"]].count(0)
    assert nzflow(line)[:2] == (0, "1 found\n")


def test_resistance_by_a_sampler_is_an_upper_bound(nzflow):
    assert "flow resistance 1\n" in nzflow("number petersen --resistance").out
    line = "number petersen --resistance --sampler anneal --seed 1 --vertex-penalty 1.25"
    assert "flow resistance at most 1\n" in nzflow(line).out


def test_a_paid_run_for_the_resistance_is_recorded(nzflow, leap):
    line = "number complete:4 --resistance --sampler qpu --num-reads 20 --seed 1 --json"
    (record,) = nzflow(f"{line} --save-samples runs").records
    assert (record["upper_bound"], record["problem_id"], len(leap.problems)) == (0, "id-1", 1)
    assert nzf.FlowSamples.load(record["samples"][0]).model.encoding == "support"


def test_the_critical_filter_counts(nzflow):
    Path("graphs.g6").write_text(K4 + PETERSEN + BRIDGE)
    result = nzflow("filter graphs.g6 -k 4 --critical")
    assert result == (
        0,
        PETERSEN + BRIDGE,
        "nzflow: 3 read, 2 written: 2 critical at k = 4, 1 not\n",
    )

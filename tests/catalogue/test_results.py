"""The results file by itself, above all when graphs are tried again."""

import json
from pathlib import Path

import pytest

from dwave_nzflow.catalogue.inputs import read_inputs
from dwave_nzflow.catalogue.output.results import ResultFile
from dwave_nzflow.formats.entry import singles

GRAPHS = ["C~", "A_", "Bw", "Cl", "Cr"]


def run(statuses, limit=1, crash=False):
    """Give these statuses to the graphs that are due. Returns the lines that they were on."""
    Path("graphs.g6").write_text("\n".join(GRAPHS) + "\n")
    inputs = read_inputs(["graphs.g6"], None, None)
    header = {"command": "find", "options": {"time_limit": limit}, "inputs": [None]}
    results, lines = ResultFile("out", header, overwrite=False), []
    try:
        _, indexes = results.replay(inputs, solver_is_named=False)
        graphs = singles(inputs)
        for status, graph, index in zip(statuses.split(), graphs, indexes, strict=False):
            record = {"index": index, "digest": graph.digest, "status": status}
            results.append([json.dumps(record) + "\n"])
            lines.append(graph.line)
    finally:
        results._file.close() if crash else results.close()
    return lines


def statuses():
    header, *records = map(json.loads, Path("out").read_text().splitlines())
    assert [record["index"] for record in records] == list(range(len(records)))
    return header["options"]["time_limit"], " ".join(record["status"] for record in records)


def test_only_a_longer_time_limit_tries_the_undecided_again():
    assert run("not_found found not_found") == [1, 2, 3]
    assert run("found") == [4]
    assert run("impossible not_found found", limit=2) == [1, 3, 5]
    assert statuses() == (2, "impossible found not_found found found")
    with pytest.raises(ValueError, match="time_limit was 2, is now 1"):
        run("found")


@pytest.mark.parametrize("crash", [False, True])
def test_second_tries_survive_an_end_in_their_midst(crash):
    run("not_found not_found not_found")
    assert run("found", limit=2, crash=crash) == [1]
    assert statuses() == (1, f"{'not_found' if crash else 'found'} not_found not_found")
    if crash:
        with Path("out.retried").open("a") as file:
            file.write('{"index":1,"dig')
    assert run("found impossible found", limit=2) == [2, 3, 4]
    assert statuses() == (2, "found found impossible found")
    assert not Path("out.retried").exists()

import networkx as nx
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.analysis.paper import TABLES
from dwave_nzflow.encodings.gaussian import Gaussian
from tests import oracle


@pytest.mark.parametrize("name", TABLES)
def test_the_paper_is_reproduced(name):
    cells = list(TABLES[name]())
    assert [cell for cell in cells if not cell.agrees] == []
    if name == "configurations":
        assert len(cells) >= 59
    if name == "snarks":
        blanks = {c.row: c.computed for c in cells if c.column == "flows" and c.printed is None}
        assert blanks == {"J7, k=4": 0, "J7, k=5": 455280}


@pytest.mark.parametrize("encoding", nzf.encoding_names(4))
def test_any_graph_and_encoding(encoding):
    for G in *oracle.CORNER_CASES.values(), *map(oracle.random_multigraph, range(5)):
        checks = nzf.check_encoding(G, 4, encoding=encoding)
        assert checks.passed
        assert checks.flows == checks.c3_count == len(oracle.flows(G, 4))


def test_budgets():
    checks = nzf.check_encoding(nzf.flower_snark(25), 5, max_flows=50)
    assert checks == nzf.EncodingChecks(50, c1=True, c2=True, c3=None, c3_count=None)


def test_a_faulty_encoding_is_caught(monkeypatch):
    penalty = Gaussian.vertex_penalty
    monkeypatch.setattr(Gaussian, "vertex_penalty", lambda self, vertex: 0 * penalty(self, vertex))
    assert nzf.check_encoding(nx.complete_graph(4), 5) == nzf.EncodingChecks(
        24, True, False, False, 4**6
    )
    monkeypatch.setattr(
        Gaussian,
        "vertex_penalty",
        lambda self, vertex: penalty(self, vertex._replace(sigma=abs(vertex.sigma))),
    )
    checks = nzf.check_encoding(nx.complete_graph(4), 5)
    assert (checks.c1, checks.c3, checks.passed) == (False, False, False)

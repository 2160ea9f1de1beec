"""Ocean 10 may come without dwave-networkx and dwave-neal."""

import subprocess
import sys
import warnings

import networkx as nx
import pytest

import dwave_nzflow as nzf

WITHOUT_THEM = """
import sys
sys.modules.update(dwave_networkx=None, neal=None)
import networkx as nx, dwave_nzflow as nzf
G = nx.complete_graph(4)
assert nzf.nowhere_zero_flow(G, 4)
assert "dimod" not in sys.modules, "the exact solver loaded Ocean"
for name in nzf.__all__:
    getattr(nzf, name)
assert nzf.sample_flows(G, 4).flows
assert len(nzf.compare_with_coloring(G, 4, encodings=["klein"], tuning_time=0.01)) == 7
assert nzf.nowhere_zero_flow(G, 4, nzf.SimulatedQPU(seed=1), num_reads=20, seed=1)
import runpy
sys.argv[1:] = "find petersen -k 5 --sampler anneal".split()
runpy.run_module("dwave_nzflow", run_name="__main__")
"""


def test_nothing_needs_the_deprecated_packages():
    result = subprocess.run(
        [sys.executable, "-c", WITHOUT_THEM], capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stderr


def test_the_colouring_model_is_that_of_dwave_networkx():
    with warnings.catch_warnings(action="ignore"):
        dnx = pytest.importorskip("dwave_networkx")
    G = nx.petersen_graph()
    row = nzf.compare_with_coloring(G, 5, encodings=[], tune=False)[-1]
    Q = dnx.vertex_color_qubo(G, 5)
    couplers = [abs(bias) for (u, v), bias in Q.items() if u != v]
    assert (row["variables"], row["couplers"]) == (50, len(couplers))
    assert row["range"] == max(map(abs, Q.values())) / min(couplers)

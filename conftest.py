"""What the examples in docstrings and in the manual take for granted."""

import gc
import signal

import matplotlib
import networkx as nx
import pytest

import dwave_nzflow as nzf

matplotlib.use("Agg")
# A job that a script starts in the background ignores Ctrl-C, and so would its children.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _example_setting(doctest_namespace, tmp_path, monkeypatch):
    """The usual two imports, a scratch directory, and no way to the user's Leap account."""
    doctest_namespace.update(nx=nx, nzf=nzf)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dwave.conf").touch()
    monkeypatch.setenv("DWAVE_CONFIG_FILE", str(tmp_path / "dwave.conf"))
    for name in ("DWAVE_API_TOKEN", "DWAVE_API_SOLVER", "DWAVE_PROFILE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(autouse=True)
def _quick_routing(request, monkeypatch):
    """The router polishes less, except on the page that prints what it finds."""
    if request.node.name != "hardware.md":
        monkeypatch.setattr("dwave_nzflow.hardware.embedding.routing.search._MOVES", 1_000)


def pytest_collection_finish():
    """Spare the garbage collector the modules and the tests, which live to the end anyway."""
    gc.freeze()
    gc.set_threshold(20_000)

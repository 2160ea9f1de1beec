"""Which files a call runs through."""

import sys
from pathlib import Path

import dimod
import neal
import networkx as nx
import pytest
from dwave.samplers import TabuSampler

import dwave_nzflow as nzf

PACKAGE = Path(nzf.__file__).parent


def files_entered(call):
    """The package's files in which a function runs, once all imports are done."""
    call()
    files = set()
    sys.setprofile(lambda frame, event, _: event == "call" and files.add(frame.f_code.co_filename))
    try:
        call()
    finally:
        sys.setprofile(None)
    paths = (Path(file) for file in files)
    return {path.relative_to(PACKAGE).as_posix() for path in paths if path.is_relative_to(PACKAGE)}


@pytest.mark.parametrize(
    "call", [nzf.nowhere_zero_flow, nzf.sample_flows, nzf.maximum_support_flow]
)
@pytest.mark.parametrize("sampler", [neal.Neal(), dimod.TrackingComposite(TabuSampler())])
def test_a_local_call_enters_no_code_for_chips(call, sampler):
    options = {} if isinstance(sampler, neal.Neal) else {"num_reads": 5}
    entered = files_entered(lambda: call(nx.complete_graph(4), 5, sampler, seed=1, **options))
    assert "runs/run.py" in entered
    for_chips = "hardware/", "runs/chip/", "policy/qpu", "policy/success", "policy/walk"
    assert [file for file in entered if file.startswith(for_chips)] == []

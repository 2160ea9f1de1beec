"""Every name, parameter and flag of every release is still there, and means the same."""

import functools
import json
from pathlib import Path

import pytest

import dwave_nzflow as nzf
from tests.releases import surface

RELEASES = sorted(Path(__file__).parent.glob("*.json"))
#: A second copy of the receipt, which only the command read, and whose class was not public.
NEVER_USABLE = {("FlowSamples", "voucher=")}
today = functools.cache(surface.surface)


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def positional(parameters):
    before_star = parameters[: parameters.index("*")] if "*" in parameters else parameters
    return [name.rstrip("=") for name in before_star if not name.startswith("*")]


def breaks(old, new):
    """The ways in which a call that fitted the old parameters might not fit the new."""
    if positional(new)[: len(positional(old))] != positional(old):
        yield "the order of its positional parameters"
    if any(name.startswith("**") for name in old) > any(name.startswith("**") for name in new):
        yield "**"
    for name in old:
        if not name.startswith("*") and name not in new and f"{name}=" not in new:
            yield name
    for name in new:
        if not name.startswith("*") and not name.endswith("=") and name not in old:
            yield f"the new required {name}"


def test_functions_and_constructors(released):
    broken = {
        (name, cause)
        for name, old in released["names"].items()
        for cause in breaks(old["parameters"], today()["names"][name]["parameters"])
    }
    assert broken <= NEVER_USABLE


def test_methods_and_attributes(released):
    for name, old in released["names"].items():
        cls, documented = getattr(nzf, name), today()["names"][name].get("attributes", [])
        for member, parameters in old.get("members", {}).items():
            assert hasattr(cls, member) or member in documented, (name, member)
            if parameters is not None:
                now = surface.parameters(getattr(cls, member))
                assert not list(breaks(parameters, now)), (name, member)
        assert set(old.get("attributes", [])) <= set(documented), name


def test_flags(released):
    assert len(released["flags"]) > 3
    for verb, flags in released["flags"].items():
        assert set(flags) <= set(today()["flags"][verb]), verb


def test_smaller_model_names_a_smaller_encoding_or_else_a_smaller_graph():
    G = nzf.named_graph("petersen")
    assert (
        nzf.flow_model(G, 5, encoding="modular").smaller_model() == "encoding='gaussian' is smaller"
    )
    assert nzf.flow_model(G, 5).smaller_model() == "try a smaller graph"

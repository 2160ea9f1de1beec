import math

import pytest

from dwave_nzflow import compiled


@pytest.fixture(params=["interpreted", "compiled"])
def mode(request, monkeypatch):
    """Run every hot loop in one way, whatever the size of its input."""
    price = math.inf if request.param == "interpreted" else 0
    monkeypatch.setattr(compiled, "_FIRST_LOAD_SECONDS", price)
    monkeypatch.setattr(compiled, "_LOAD_SECONDS", price)
    if price:
        monkeypatch.setattr(compiled, "_compiled", {})
    return request.param

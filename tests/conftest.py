import json
from typing import NamedTuple

import pytest

from dwave_nzflow.cli import main


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def nzflow(capsys):
    """Runs a command line in this process."""

    def run(line):
        try:
            code = main(line.split())
        except SystemExit as exit:
            code = exit.code
        return Result(code, *capsys.readouterr())

    return run


@pytest.fixture
def leap(monkeypatch, tmp_path):
    """The loopback server, as the only Leap that Ocean knows. It must have refused nothing."""
    from tests.leap import serving

    with serving() as server:
        for name, value in (server.environment | {"XDG_CACHE_HOME": str(tmp_path)}).items():
            monkeypatch.setenv(name, value)
        yield server
    assert not server.refusals

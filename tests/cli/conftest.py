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

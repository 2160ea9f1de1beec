"""Each verb is one file, and that file is all that it takes."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import dwave_nzflow as nzf

PACKAGE = Path(nzf.__file__).parent


def test_every_verb_is_listed_and_has_help(nzflow):
    listed = re.findall(r"^    (\w+)\b", nzflow("--help").out, re.MULTILINE)
    assert listed == sorted(file.stem for file in PACKAGE.glob("cli/verbs/[!_]*.py"))
    for verb in listed:
        assert nzflow(f"{verb} --help").out.startswith(f"usage: nzflow {verb} ")


def test_the_manuals_verb_needs_no_other_file():
    page = (PACKAGE.parent / "docs" / "architecture.md").read_text(encoding="utf-8")
    (source,) = re.findall(r'```python\n(""".*?)```', page, re.DOTALL)
    copy = shutil.copytree(PACKAGE, Path("dwave_nzflow"))
    (copy / "cli" / "verbs" / "girth.py").write_text(source)
    line = [sys.executable, "-m", "dwave_nzflow", "girth", "petersen", "cube"]
    environment = os.environ | {"PYTHONPATH": "."}
    result = subprocess.run(line, capture_output=True, text=True, check=True, env=environment)
    assert re.findall(r"girth (\d)", result.stdout) == ["5", "4"]

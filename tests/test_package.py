import ast
import re
import subprocess
import sys
from pathlib import Path

import dwave_nzflow as nzf

PACKAGE = Path(nzf.__file__).parent
#: From the bottom up. A layer imports only from those before it.
LAYERS = """
    moved __init__ errors signals arguments fitted storage pickling progress pool table compiled
    graphs formats exact encodings samplers hardware policy runs algorithms catalogue analysis
    experiments drawing cli __main__
"""


def python(code):
    return subprocess.run(
        [sys.executable, "-W", "error", "-c", code], capture_output=True, text=True, check=True
    ).stdout


def test_the_main_call_is_silent_and_loads_nothing_needless():
    loaded = python(
        "import sys, dwave_nzflow as nzf, neal\n"
        "nzf.nowhere_zero_flow(nzf.flower_snark(5), 5, neal.SimulatedAnnealingSampler())\n"
        "print(*sys.modules)"
    ).split()
    assert not {"dwave_networkx", "dwave.cloud", "matplotlib"} & set(loaded)


def test_the_command_starts_without_the_slow_parts_of_scipy():
    loaded = python("import sys, dwave_nzflow.cli.verbs.number; print(*sys.modules)").split()
    assert not {"scipy.optimize", "scipy.sparse", "scipy.spatial", "scipy.special"} & set(loaded)


def test_help_loads_no_numerical_library():
    loaded = python("import sys, dwave_nzflow.cli; print(*sys.modules)").split()
    assert not {"numpy", "networkx", "dimod"} & set(loaded)


def test_comparing_with_colouring_does_not_warn():
    code = "import dwave_nzflow as n\n"
    code += "print(len(n.compare_with_coloring(n.theta_graph(), 3, tuning_time=0.01)))"
    assert python(code) == "7\n"


def test_imports_point_one_way():
    layers = LAYERS.split()
    for file in PACKAGE.rglob("*.py"):
        parts = file.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts) and node.module:
                assert layers.index(node.module.split(".")[0]) < layers.index(parts[0]), file


def test_every_public_name_is_documented():
    page = (PACKAGE.parent / "docs" / "api.md").read_text(encoding="utf-8")
    for name in nzf.__all__:
        assert getattr(nzf, name).__doc__
        assert re.search(rf"`{name}\b", page), name


def test_tables_keep_text_as_text():
    table = nzf.Table([{"name": "<b>\x1b[2J\n", "value": 1234.5}], note="a < b")
    assert str(table) == "name          value\n<b>\\x1b[2J\\n   1234\na < b"
    assert "<b>" not in table._repr_html_()
    assert "<p>a &lt; b</p>" in table._repr_html_()
    assert str(nzf.Table([])) == ""

import os
import pty
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from dwave_nzflow.arguments import Deadline
from dwave_nzflow.compiled import _MOST_STEPS, finish

CALLEE = "from dwave_nzflow.compiled import hot\n@hot\ndef term(i):\n    return {} * i\n"
CALLER = """
from callee import hot, term
@hot
def total(n):
    result = 0
    for i in range(n):
        result += term(i)
    return result
"""
PRELUDE = "import sys; from caller import total; from dwave_nzflow.compiled import run\n"
LARGE = "print(run(total, 4, steps=10**9))"
#: How often a second compilation finds the loop in the cache.
AGAIN = (
    "from dwave_nzflow.compiled import _compile; print(len(_compile(total, (4,)).stats.cache_hits))"
)


@pytest.fixture
def python(tmp_path):
    """Run code beside two modules of loops. Gives its output, and what a terminal was told."""
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "caller.py").write_text(CALLER)

    def call(code, **variables):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA")}
        environment |= {"PYTHONPATH": os.pathsep.join(sys.path), **variables}
        screen, terminal = pty.openpty()
        command = [sys.executable, "-B", "-c", PRELUDE + code]
        output = subprocess.check_output(command, stderr=terminal, env=environment, text=True)
        os.write(terminal, b".")
        told = os.read(screen, 10_000).decode()
        os.close(screen)
        os.close(terminal)
        return output.split(), told.count("compiling")

    return call


def test_numba_loads_only_after_many_small_calls(python):
    code = (
        "print(run(total, 4, steps=4), 'numba' in sys.modules)\n"
        "while 'numba' not in sys.modules: last = run(total, 1000, steps=1000)\n"
        "print(last)"
    )
    assert python(code) == (["6", "False", "499500"], 1)


def test_the_cache_serves_until_a_callee_changes_or_it_is_damaged(python, tmp_path):
    assert python(LARGE) == (["6"], 1)
    assert python(LARGE) == (["6"], 0)
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert python(LARGE) == (["12"], 1)
    for pattern, junk in ("*.nbi", b""), ("*.nbc", b"\x80\x04K\x01."):
        for file in tmp_path.rglob(pattern):
            file.write_bytes(junk)
        assert python(f"{LARGE}; {AGAIN}") == (["12", "1"], 1)


def test_numba_can_be_turned_off(python):
    assert python(LARGE, NUMBA_DISABLE_JIT="1") == (["6"], 0)


def test_folders_that_cannot_be_written(python, tmp_path):
    (tmp_path / "__pycache__").touch()  # a file in its way stops even root
    nowhere = str(tmp_path / "__pycache__" / "home")
    assert python(LARGE, HOME=nowhere, XDG_CACHE_HOME=nowhere) == (["6"], 1)
    home = tmp_path / "home"
    assert python(LARGE, HOME=str(home), XDG_CACHE_HOME=str(home)) == (["6"], 1)
    assert list(home.rglob("*.nbc"))


def test_a_loop_is_polled_between_growing_budgets(monkeypatch):
    monkeypatch.setattr("dwave_nzflow.compiled._STEP_SECONDS", 0)
    events = []

    def loop(goal, budget):
        events.append(budget)
        return budget == goal

    finish(loop, _MOST_STEPS, steps=_MOST_STEPS // 4, poll=lambda: events.append("poll"))
    assert events == [_MOST_STEPS // 4, "poll", _MOST_STEPS // 2, "poll", _MOST_STEPS]


def test_a_pause_uses_up_no_time_limit():
    deadline = Deadline(0.5)
    with Deadline.paused():
        time.sleep(0.5)
    assert deadline.remaining > 0


def test_pauses_that_overlap_count_once(monkeypatch):
    now = [time.monotonic()]
    monkeypatch.setattr("dwave_nzflow.arguments.time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(Deadline, "_paused_seconds", Deadline._paused_seconds)
    deadline, pauses = Deadline(5), [Deadline.paused() for _ in range(4)]
    for pause in pauses:
        pause.__enter__()
        now[0] += 2
    assert deadline.remaining == pytest.approx(5)
    for pause in pauses:
        now[0] += 2
        pause.__exit__(None, None, None)
    now[0] += 1
    assert deadline.remaining == pytest.approx(4)

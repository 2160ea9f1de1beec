"""The choices of the walk and the router, each beside its alternatives, on Z12 at 1% error.

Times are as in `walking`. The graphs are not those that it measures.
"""

import itertools
from unittest import mock

from dwave_nzflow.hardware.walk import shifted

from .fitting import MODELS
from .harness import main
from .rates import embedded, measure, run_of

#: For each dynamics, a graph that it can simulate, and CPU seconds.
BUDGETS = {
    "anneal": ("cubic:100,1", 6),
    "rotor": ("cubic:60,1", 15),
    "path_integral": ("cubic:24,1", 15),
}


def reads(qpu_data):
    """the length of a read, and the width of its window"""
    for length, width in itertools.product((100, 400, 1_000), (0.01, 0.03, 0.06)):
        row = {"µs": length, "width": width}
        for dynamics, (name, seconds) in BUDGETS.items():
            case = embedded(qpu_data, name, "Z12")
            middle = sum(run_of(case, protocol="walk").window) / 2
            window = middle - width / 2, middle + width / 2
            run = run_of(case, walk_window=window, annealing_time=length)
            row[dynamics] = str(measure(run, dynamics, seconds))
        yield row


def wires(qpu_data):
    """a break in a wire of L couplers costs a + b·ln L gaps"""
    module = "dwave_nzflow.hardware.embedding.routing.strengths"
    for a, b in (1.3, 0), (1.15, 0), (1.15, 0.18):
        row = {"a": a, "b": b}
        with mock.patch.multiple(module, _WIRE=a, _LONG_WIRE=b):
            for dynamics, (name, seconds) in (BUDGETS | {"anneal": ("cubic:200,1", 20)}).items():
                case = embedded.__wrapped__(qpu_data, name, "Z12")
                row[dynamics] = str(measure(run_of(case, protocol="walk"), dynamics, seconds))
        yield row


def windows(qpu_data):
    """each kind of model, in its default window and on both sides of it"""
    for name, k, encoding, method in MODELS[:-2]:
        case = embedded(qpu_data, name, "Z12", k, method, encoding)
        usual = run_of(case, protocol="walk").window
        for dynamics, seconds in ("anneal", 1), ("rotor", 3):
            row = {
                "model": f"{name}, {k}, {encoding}, {method}",
                "s0": usual[0],
                "dynamics": dynamics,
            }
            for shift in -0.04, 0, 0.04:
                run = run_of(case, walk_window=shifted(usual, shift), annealing_time=100)
                row[f"{shift:+}"] = measure(run, dynamics, seconds).milliseconds
            yield row


if __name__ == "__main__":
    main(reads, wires, windows)

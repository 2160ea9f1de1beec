"""A biased chip and its calibration, and the window on solvers with other schedules.

Every figure is from a classical stand-in at 1% control error, and none is from a QPU. Times are
as in `walking`.
"""

import itertools

import dwave_nzflow as nzf
from dwave_nzflow.hardware.walk import shifted

from .chips import real_qpu
from .harness import main, save_picture
from .rates import embedded, measure, quick_stand_in, run_of

BIAS = {"qubit_bias": 0.03, "coupler_bias": 0.06}


def stages(qpu_data, case, dynamics):
    """The shim, and the case on a chip without bias, with it, and calibrated."""
    G, _, embedding = case
    qpu = real_qpu(qpu_data, "Z12", dynamics, **BIAS)
    shim = nzf.FluxBiasShim(G, embedding.model["k"], qpu, embedding=embedding)
    cost = {"submissions": shim.submissions, "QPU ms": round(shim.qpu_access_time / 1e3)}
    with quick_stand_in():
        calibrated = shim.run()
    cases = {"unbiased": case, "biased": (G, qpu, embedding), "calibrated": (G, qpu, calibrated)}
    return shim, cost | {"before": shim.bias_before, "after": shim.bias_after}, cases


def forward(qpu_data):
    """the share of forward reads of 200 µs that are flows, on Z12"""
    models = ("cubic:40,2", 5, "routed", None), ("complete:8", 4, "routed", "tree")
    for (name, *model), dynamics in itertools.product(
        [*models, ("cubic:24,2", 4, "chains", None)], ("anneal", "rotor")
    ):
        _, row, cases = stages(qpu_data, embedded(qpu_data, name, "Z12", *model), dynamics)
        for stage, case in cases.items():
            most = {"flows": 200, "reads": 512 if stage == "biased" else 3_200}
            rate = measure(run_of(case, annealing_time=200), dynamics, 25, **most)
            row[stage] = f"{rate.flows / rate.reads:.3f} ({rate.flows})"
        yield {"graph": name, "k": model[0], "method": model[1], "dynamics": dynamics} | row


def walks(qpu_data):
    """the time to a flow on 100 vertices, on Z12; the bias is drawn as docs/images/bias.png"""
    for dynamics, seconds in ("anneal", 20), ("rotor", 120):
        shim, row, cases = stages(qpu_data, embedded(qpu_data, "cubic:100,2", "Z12"), dynamics)
        for stage, case in cases.items():
            share = 0.25 if stage == "biased" else 1
            row[stage] = str(measure(run_of(case, protocol="walk"), dynamics, share * seconds))
        yield {"dynamics": dynamics} | row
    ax = nzf.draw_bias(shim)
    ax.set_title("Calibrating 100 vertices, simulated")
    save_picture(ax, "bias")


def schedules(qpu_data):
    """rotor on 40 vertices: the family's window, the solver's own, and that one shifted"""
    solvers = {"Advantage2_system2": "Z12", "Advantage2_system4": "Z12", "Advantage_system6": "P16"}
    for solver, chip in solvers.items():
        G, _, embedding = usual = embedded(qpu_data, "cubic:40,2", chip)
        case = G, real_qpu(qpu_data, chip, solver=solver), embedding
        family, own = (run_of(each, protocol="walk").window for each in (usual, case))
        windows = {"family's": family, "own": own}
        windows |= {f"{shift:+}": shifted(own, shift) for shift in (-0.025, 0.025)}
        yield {"solver": solver, "s0": f"{family[0]} to {own[0]}"} | {
            name: str(measure(run_of(case, walk_window=window), "rotor", 12))
            for name, window in windows.items()
        }


if __name__ == "__main__":
    main(forward, walks, schedules)

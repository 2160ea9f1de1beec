"""A solver's own schedule: built in, from a table, or else its family's."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import dwave_nzflow as nzf
from dwave_nzflow.hardware.chip import as_chip
from dwave_nzflow.hardware.schedule import reference_for
from dwave_nzflow.hardware.schedule_table import read_schedule
from tests.runs.mocks import small_qpu

THETA = nzf.theta_graph(3)
S = np.linspace(0, 1, 101)
ROWS = np.array([S, 10 * np.exp(-8 * S - 6 * S**2), 0.5 + 4 * S + 9 * S**2]).T.round(9)
CSV = "s,A(s) (GHz),B(s) (GHz),c\n" + "".join(f"{s},{A:.9f},{B},0\n" for s, A, B in ROWS)


def named(chip_id, family="zephyr"):
    return nzf.SimulatedQPU(
        properties=small_qpu(4 if family == "pegasus" else 2, family).child.properties
        | {"chip_id": chip_id}
    )


def walk(qpu):
    return nzf.dry_run(THETA, 5, qpu, protocol="walk", copies=1, random_seed=1)


@pytest.mark.parametrize(
    ("chip_id", "family", "low", "high"),
    [
        ("Advantage2_system1.7", "zephyr", 0.322, 0.322),
        ("Advantage2_system2", "zephyr", 0.281, 0.293),
        ("Advantage2_system4.3", "zephyr", 0.287, 0.298),
        ("Advantage_system4.1", "pegasus", 0.375, 0.375),
        ("Advantage_system6.4", "pegasus", 0.383, 0.421),
    ],
)
def test_a_published_schedule_sets_the_window(chip_id, family, low, high):
    """The bounds are where D-Wave's tables have the same A / B, and the same B / kT."""
    report = walk(named(chip_id, family))
    assert report.schedule == chip_id.partition(".")[0]
    assert report.walk_window[0] == pytest.approx((low + high) / 2, abs=0.002)


@pytest.mark.parametrize("chip_id", ["Advantage2_system12", "Advantage2_prototype2.6"])
def test_an_unknown_solver_gets_its_familys_and_the_dry_run_says_so(chip_id):
    report = walk(named(chip_id))
    assert report.walk_window[0] == 0.322
    assert "Advantage2_system1's, for want of this solver's own" in str(report)


def test_a_table_that_runs_faster_moves_the_window_and_the_stand_in():
    usual, qpu = reference_for("zephyr"), small_qpu(2)
    B, A = usual.fields(np.minimum(1, 1.25 * S) * 0.8 + 0.2 * S**4)
    rows = np.array([S, A, B]).T[:71] * [1 / 0.7, 2 * 0.0208366 * 20, 2 * 0.0208366 * 20]
    assert nzf.use_schedule(qpu, rows, millikelvin=20) is qpu
    assert walk(qpu).walk_window[0] == pytest.approx(0.32 / 0.7, abs=0.01)
    twin = nzf.SimulatedQPU.from_qpu_sampler(qpu.child)
    assert as_chip(twin).schedule == as_chip(qpu).schedule != usual


def test_the_stand_in_freezes_where_its_own_solver_does():
    def kept(chip_id):
        qpu = nzf.SimulatedQPU(properties=named(chip_id).properties, dynamics="rotor", seed=1)
        pairs = {qpu.edgelist[0]: -1}
        start = {"initial_state": dict.fromkeys(qpu.edgelist[0], 1), "num_reads": 400}
        schedule = [[0, 1], [1, 0.38], [3, 0.38], [4, 1]]
        return qpu.sample_ising({}, pairs, anneal_schedule=schedule, **start).record.sample.mean()

    assert kept("Advantage2_system2") > kept("Advantage2_system1") + 0.1


@pytest.mark.parametrize(
    "content",
    [
        CSV.encode(),
        CSV.replace("\n", "\r\n").encode("utf-8-sig"),
        CSV.replace(",", "\t").encode("utf-16"),
        CSV.replace(",", ";").replace(".", ",").encode(),
        f"Advantage, µs\n\n{CSV},,,\n".encode("cp1252"),
        "".join(reversed(CSV.splitlines(keepends=True)[1:])).encode(),
    ],
    ids=["plain", "Windows", "UTF-16", "decimal commas", "title", "backwards"],
)
def test_a_table_reads_however_it_was_saved(content):
    Path("table.csv").write_bytes(content)
    B, A = read_schedule("table.csv", 24).fields(S[:40])
    assert pytest.approx(ROWS[:40, 1:], rel=1e-4) == (np.array([A, B]).T * 48 * 0.0208366)


@pytest.mark.parametrize(
    ("table", "millikelvin", "message"),
    [
        (ROWS[:5], 15, "at least 12 rows"),
        (ROWS[:50], 15, "from 0 to 1"),
        (ROWS[:, [0, 2, 1]], 15, "A must fall"),
        (ROWS * [1, 1e-24, 1e-24], 15, "not in GHz"),
        (ROWS * np.where(np.arange(101) % 2, 1, 2)[:, None] ** [0, 1, 0], 15, "no smooth curve"),
        (ROWS, 0.015, "from 1 to 200"),
        (b"PK\x03\x04", 15, "save the sheet"),
        (CSV.replace("0.5,0.0", "0.5,x").encode(), 15, "line 52"),
        (CSV.replace("0.0,10.000000000", "0.0,NaN").encode(), 15, "line 2 "),
    ],
)
def test_a_wrong_table_says_why(table, millikelvin, message):
    if isinstance(table, bytes):
        Path("table.csv").write_bytes(table)
        table = "table.csv"
    with pytest.raises(ValueError, match=message):
        read_schedule(table, millikelvin)


def test_the_command_takes_a_table(nzflow):
    Path("table.csv").write_text(CSV)
    line = "embed theta:3 --protocol walk --copies 1 --json --schedule table.csv"
    assert "go together" in nzflow(line).err
    (record,) = nzflow(f"{line} --millikelvin 16").records
    assert record["schedule"] == "table.csv"
    assert record["walk_window"][0] < 0.31


def workbook(*sheets):
    """Laid out as D-Wave's are: a page of text, and a sheet for each kind of anneal."""
    book = openpyxl.Workbook()
    book.active.title = "About"
    book.active["C3"] = "Solver Name:"
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in [["s", "A(s) (GHz)", "B(s) (GHz)", "c (normalized)"], *rows.tolist()]:
            sheet.append(row)
    book.save("schedule.xlsx")
    return "schedule.xlsx"


def test_a_workbook_is_read_as_it_is_published(nzflow):
    path = workbook(
        ("Fast-Annealing Schedule", ROWS * [1, 2, 1]), ("Standard-Annealing Schedule", ROWS)
    )
    assert read_schedule(path, 16)[1:] == read_schedule(ROWS, 16)[1:]
    (record,) = nzflow(f"embed theta:3 --json --schedule {path} --millikelvin 16").records
    assert record["schedule"] == path


def test_a_workbook_without_the_standard_anneal_says_which_sheet_is_wanted():
    with pytest.raises(
        ValueError, match="no sheet 'Standard-Annealing Schedule', but only 'About'"
    ):
        read_schedule(workbook(("Fast-Annealing Schedule", ROWS)), 16)


def test_the_research_solver_has_the_schedule_of_its_chip():
    research, system4 = (walk(named(f"Advantage2_{name}")) for name in ("research2", "system4"))
    assert (research.schedule, research.walk_window) == (system4.schedule, system4.walk_window)

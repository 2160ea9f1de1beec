"""D-Wave's table of A(s) and B(s) for a solver whose schedule is not built in."""

import io
import itertools
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..arguments import check_positive
from ..encodings.base import Floats
from ..errors import TooLargeError
from ..formats.base import content
from ..formats.text import LineError, lines_of, read_runs, text_encoding
from ..samplers.layers import is_qpu, layers_of
from .schedule import PROPERTY, Schedule

__all__ = ["read_schedule", "use_schedule"]

_Sampler = TypeVar("_Sampler")

#: D-Wave's tables have a thousand rows, in some 50 kB.
_MOST_BYTES, _FEWEST_ROWS = 10**7, 12
#: The fit must follow the table this closely wherever A is above this share of B.
_WORST_FIT, _LIVELY = 0.1, 0.01
#: The sheet that we need, in a workbook that also has the schedule of a fast anneal.
_SHEET = "Standard-Annealing Schedule"
#: A row takes at least ten bytes, but an empty one at the far end of a sheet takes none.
_MOST_ROWS = _MOST_BYTES // 10
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")


def use_schedule(
    sampler: _Sampler, table: str | os.PathLike[str] | Iterable[Any], millikelvin: float
) -> _Sampler:
    """Tell a QPU its own annealing schedule, which then sets the window of every walk on it.

    That of five solvers is built in. Any other gets its family's until you call this.

    Parameters
    ----------
    sampler : dimod sampler
        A QPU or a `SimulatedQPU`, which then follows that schedule too. The fit is kept among its
        ``properties``.
    table : path, or rows of numbers
        D-Wave's workbook for the solver, as it is published, or its sheet "Standard-Annealing
        Schedule" as CSV. The first three columns are s, and A(s) and B(s) in GHz.
    millikelvin : float
        The qubit temperature, from D-Wave's page on the solver.

    Returns
    -------
    dimod sampler
        The same one.

    Raises
    ------
    ValueError
        If the table is not such a schedule. The message says why.

    Examples
    --------
    >>> rows = [(i / 50, 10 * 0.8**i, 0.5 + i / 4) for i in range(51)]
    >>> qpu = use_schedule(nzf.SimulatedQPU("zephyr"), rows, millikelvin=17)
    >>> nzf.dry_run(nzf.theta_graph(), 3, qpu).schedule
    'your table'
    """
    qpu = next(filter(is_qpu, layers_of(sampler)), None)
    if qpu is None:
        raise TypeError(f"sampler must be a QPU or a stand-in for one, not {sampler!r}")
    qpu.properties[PROPERTY] = list(read_schedule(table, millikelvin))
    return sampler


def read_schedule(table: str | os.PathLike[str] | Iterable[Any], millikelvin: float) -> Schedule:
    """The schedule that fits a table."""
    millikelvin = check_positive("millikelvin", millikelvin)
    if not 1 <= millikelvin <= 200:
        raise ValueError(f"millikelvin must be from 1 to 200, not {millikelvin:g}")
    is_file = isinstance(table, str | os.PathLike)
    name = os.fspath(table) if isinstance(table, str | os.PathLike) else "your table"
    try:
        rows = list(_rows(Path(name))) if is_file else getattr(table, "values", table)
        s, A, B = _columns(rows)
        schedule = Schedule.fit(os.path.basename(name), s, A, B, millikelvin)
        lively = A > _LIVELY * B
        our_B, our_A = schedule.fields(s[lively])
        if abs(np.log(our_A / our_B * B[lively] / A[lively])).max(initial=0) > _WORST_FIT:
            raise ValueError("no smooth curve follows it to within 10%")
    except TooLargeError:
        raise
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is not a table of s, A(s) and B(s) in GHz: {error}") from None
    return schedule


def _columns(rows: Any) -> Floats:
    table = np.array([list(row)[:3] for row in rows], float)
    if table.ndim != 2 or table.shape[1] != 3 or len(table) < _FEWEST_ROWS:
        raise ValueError(f"it needs at least {_FEWEST_ROWS} rows of three numbers")
    s, A, B = columns = table[np.argsort(table[:, 0])].T
    if not np.isfinite(table).all() or abs(s[0]) > 0.01 or abs(s[-1] - 1) > 0.01:
        raise ValueError("its first column must run from 0 to 1")
    if not (A[0] > B[0] > 0 and B[-1] > A[-1] >= 0 and B.min() > 0):
        raise ValueError(
            "A must fall from above a positive B to below it; check the columns' order"
        )
    if not 0.1 < B[-1] < 1_000:
        raise ValueError(f"B(1) is {B[-1]:g}, which is not in GHz")
    return columns


def _rows(path: Path) -> Iterator[list[float]]:
    """The first three numbers of each row. Titles and a header may come before them."""
    with path.open("rb") as file:
        data = file.read(_MOST_BYTES + 1)
    if len(data) > _MOST_BYTES:
        raise TooLargeError(f"{path} is past the limit of {_MOST_BYTES:,} bytes for a schedule")
    has_begun = False
    for place, cells in _sheet_cells(data) if data.startswith(b"PK") else _text_cells(data):
        if not cells:
            continue
        numbers = [float(cell) for cell in cells[:3] if _NUMBER.fullmatch(cell)]
        has_begun |= len(numbers) > 1
        if has_begun:
            if len(numbers) < 3:
                raise ValueError(f"{place} does not start with three numbers")
            yield numbers


def _text_cells(data: bytes) -> Iterator[tuple[str, list[str]]]:
    """Yield the place and the cells of each line of a text file."""
    try:
        lines = list(content(lines_of(read_runs([data], text_encoding(data) or "utf-8"))))
    except LineError as error:
        raise ValueError(f"line {error.number}: {error.cause}") from None
    return ((f"line {number}", _cells(line)) for number, line in lines)


def _sheet_cells(data: bytes) -> Iterator[tuple[str, list[str]]]:
    """Yield the place and the cells of each row in a workbook's sheet for the standard anneal."""
    import openpyxl  # which takes a while

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist) > _MOST_BYTES:
            raise TooLargeError(f"the workbook is past the limit of {_MOST_BYTES:,} bytes unpacked")
        with warnings.catch_warnings(action="ignore"):  # of styles and pictures that it drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            names = book.sheetnames
            standard = [name for name in names if "standard" in name.lower() or len(names) == 1]
            rows = book[standard[0]].iter_rows(max_col=20, values_only=True) if standard else ()
            table = list(itertools.islice(rows, _MOST_ROWS))
    except TooLargeError:
        raise
    except Exception:  # a damaged workbook can raise anything as it is parsed
        raise ValueError(
            f"it is no .xlsx workbook that can be read; save the sheet {_SHEET!r} as CSV"
        ) from None
    if not standard:
        raise ValueError(f"it has no sheet {_SHEET!r}, but only {', '.join(map(repr, names))}")
    for number, row in enumerate(table, 1):
        cells = (str(cell).strip().replace(",", ".") for cell in row if cell is not None)
        yield f"row {number} of {standard[0]!r}", list(filter(None, cells))


def _cells(line: str) -> list[str]:
    """A comma is a decimal point if it is in quotes, or if something else parts the cells."""
    line = re.sub(r'"([^"]*)"', lambda quoted: quoted[1].replace(",", "."), line)
    if re.search(r"[;\t|]", line):
        line = line.replace(",", ".")
    return re.findall(r"[^,;|\s']+", line)

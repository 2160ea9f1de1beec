"""compute the paper's tables beside its printed values; exit 1 on a difference"""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from ...catalogue.records import json_line
from ...table import Table, format_cell
from ..call import Call
from ..flags import JSON, flag

FLAGS = [JSON, flag("tables TABLE", "default: all", nargs="*")]


def run(call: Call) -> int:
    from ...analysis.paper import TABLES  # which loads Ocean

    names, as_json = call.options["tables"], call.json
    if unknown := set(names) - TABLES.keys():
        raise ValueError(f"no table is called {min(unknown)!r}; the tables are {', '.join(TABLES)}")
    agreement: Counter[bool] = Counter()
    for name in names or TABLES:
        cells = list(TABLES[name]())
        agreement.update(cell.agrees for cell in cells if cell.printed is not None)
        if as_json:
            for cell in cells:
                record = {"table": name, **cell._asdict(), "agrees": cell.agrees}
                print(json_line(record), flush=True)
        else:
            print(f"{TABLES[name].__doc__}: computed [printed]\n{_table(cells)}\n", flush=True)
    if not as_json:
        print(f"{agreement[True]} figures agree with the paper, and {agreement[False]} differ.")
    return int(agreement[False] > 0)


def _table(cells: Iterable[Any]) -> Table:
    """Each cell as the computed value, then the printed one in brackets."""
    rows: dict[str, dict[str, str]] = {}
    for cell in cells:
        text = f"{format_cell(cell.computed)} [{format_cell(cell.printed)}]"
        text += "" if cell.agrees else " DIFFERS"
        rows.setdefault(cell.row, {"": cell.row})[cell.column] = text
    return Table(rows.values())

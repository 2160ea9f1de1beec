"""The file of results: JSON Lines, a header and then a record a graph, safe to resume."""

import contextlib
import itertools
import json
import os
import shutil
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ...storage import check_format, differences, open_locked
from ..inputs import Inputs, Retried, Single
from ..records import Record, json_line

__all__ = ["ResultFile", "check_run"]

_FORMAT = "dwave-nzflow-results"
#: Version 2 adds fractions, as strings such as "9/2", where version 1 has only integers. A run
#: without fractions is written as version 1, so that every release can still read and resume it.
_NEWEST_VERSION = 2


class ResultFile:
    """Records are appended whole and in input order, so a crash can tear only the last line.

    Those of graphs that are tried again are appended to a second file of the same format. It is
    merged into the first, in one step, when they are done or else by the next resumption.
    """

    def __init__(self, path: str, run: Record, overwrite: bool) -> None:
        options = run["options"]
        version = 2 if "circular" in options or options.get("k", 1).denominator > 1 else 1
        self._header = (json_line({"format": _FORMAT, "version": version, **run}) + "\n").encode()
        self._name, self._path = path, Path(path).resolve()
        self._retries = self._path.with_name(self._path.name + ".retried")
        self._file = open_locked(path)
        #: How many of the records to come are of graphs that are being tried again.
        self._owed = 0
        if overwrite:
            self._file.truncate(0)

    def replay(self, inputs: Inputs, solver_is_named: bool) -> tuple[Counter[str], Iterator[int]]:
        """Take the graphs that are done off `inputs`, and leave those that get another try.

        Returns how many of the former have each status, and the index of each record to come.
        Raises ValueError, and loses nothing, if the file is of another run.
        """
        self._file.seek(0)
        first = self._file.readline(len(self._header) + 2**20)
        if first != self._header and self._header.startswith(first):
            self._retries.unlink(missing_ok=True)
            self._file.truncate(0)
            self._write(self._header)
            return Counter(), itertools.count()
        tally: Counter[str] = Counter()
        again: dict[int, Single] = {}
        try:
            has_more_time = self._check_header(_parse(first), solver_is_named)
            self._merge()
            with contextlib.closing(inputs.skip()) as graphs:
                for record, single in self._stored(graphs):
                    undecided = has_more_time and record["status"] == "not_found"
                    if undecided or record.get("unfinished"):
                        paid = record.get("paid")
                        again[record["index"]] = Retried(single, paid) if paid else single
                    else:
                        tally[record["status"]] += 1
        except ValueError as error:
            raise ValueError(f"cannot resume {self._name}: {error}") from None
        inputs.put_back(again.values())
        self._owed = len(again)
        if again:
            self._retries.write_bytes(self._header)
        return tally, itertools.chain(again, itertools.count(tally.total() + len(again)))

    def records(self) -> list[Record]:
        """Those that the file holds, after a `replay`."""
        self._file.seek(0)
        return [json.loads(line) for line in itertools.islice(self._file, 1, None)]

    def append(self, lines: list[str]) -> None:
        """Write whole lines, and hand them to the operating system at once."""
        retried, fresh = lines[: self._owed], lines[self._owed :]
        if retried:
            with self._retries.open("ab") as file:
                file.write("".join(retried).encode())
            self._owed -= len(retried)
            if not self._owed:
                self._merge(self._header)
        self._write("".join(fresh).encode())

    def close(self) -> None:
        """Leave all that is known in the one file."""
        try:
            if self._owed:
                self._merge()
            os.fsync(self._file.fileno())
        finally:
            self._file.close()

    def _stored(self, graphs: Iterator[Single]) -> Iterator[tuple[Record, Single]]:
        """Each record with its graph. A torn line at the end is cut off."""
        self._file.seek(0)
        end = len(self._file.readline())
        for index, line in enumerate(_whole(self._file)):
            record, single = _parse(line), next(graphs, None)
            if not isinstance(record, dict) or "status" not in record:
                raise ValueError(f"line {index + 2} is damaged")
            if not single or (record.get("index"), record.get("digest")) != (index, single.digest):
                raise ValueError(f"it was made from other input (see its line {index + 2})")
            end += len(line)
            yield record, single
        self._file.truncate(end)

    def _check_header(self, stored: Any, solver_is_named: bool) -> bool:
        """Returns whether this run gives each graph more time than the stored one did."""
        check_format(stored, _FORMAT, _NEWEST_VERSION)
        current = json.loads(self._header)
        has_more_time = check_run(stored, current)
        if "solver" in current:
            _check_solver(stored.get("solver"), current["solver"], solver_is_named)
        return has_more_time

    def _merge(self, header: bytes | None = None) -> None:
        """Put the records of the second tries in place of the first, perhaps under a new header."""
        if not self._retries.exists():
            return
        with self._retries.open("rb") as file:
            records = map(_parse, itertools.islice(_whole(file), 1, None))
            retried = {record["index"]: record for record in records if record}
        self._file.seek(0)
        first, draft = self._file.readline(), self._path.with_name(f".{self._path.name}.merging")
        with draft.open("wb") as file:
            file.write(header or first)
            for index, line in enumerate(self._file):
                file.write(_superseded(line, retried[index]) if index in retried else line)
            file.flush()
            os.fsync(file.fileno())
        shutil.copymode(self._path, draft)
        self._file.close()
        draft.replace(self._path)
        self._file = open_locked(self._name)
        self._retries.unlink()

    def _write(self, data: bytes) -> None:
        self._file.write(data)
        self._file.flush()


def check_run(stored: Record, current: Record) -> bool:
    """Raise ValueError unless the runs are the same, but for a longer time limit. Returns if so."""
    if stored.get("inputs") != current["inputs"]:
        raise ValueError("it was made from other input")
    old, new = ({"command": h.get("command"), **h.get("options", {})} for h in (stored, current))
    limit = old.get("time_limit")
    has_more_time = isinstance(limit, int | float) and new.get("time_limit", 2 * limit) > limit
    names = [name for name in old | new if name != "time_limit" or not has_more_time]
    if changes := differences(old, new, names):
        raise ValueError(f"it was made with other options: {changes}")
    return has_more_time


def _check_solver(stored: Record | None, current: Record, is_named: bool) -> None:
    """A run goes on with another solver only if the user has named that, and never unseen."""
    if stored is None:
        warnings.warn(f"the file names no solver; the rest runs on {current['name']}", stacklevel=1)
    elif stored["name"] != current["name"] and not is_named:
        raise ValueError(
            f"it was made on {stored['name']}, and this run would use {current['name']}. Name the "
            "one that you want with --solver"
        )
    elif changes := differences(stored, current, current):
        warnings.warn(f"the solver's {changes}; each record names its own", stacklevel=1)


def _superseded(line: bytes, record: Record) -> bytes:
    """The new record, which keeps any earlier one that was paid for."""
    old = _parse(line) or {}
    earlier = old.pop("earlier", [])
    if old == record:  # a crash came after the last merge
        return line
    old.pop("paid", None)  # the new record has used that, or keeps it
    if "problem_id" in old or "runs" in old or "rows" in old:
        earlier.append(old)
    return (json_line(record | ({"earlier": earlier} if earlier else {})) + "\n").encode()


def _whole(lines: Iterable[bytes]) -> Iterator[bytes]:
    return (line for line in lines if line.endswith(b"\n"))


def _parse(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None

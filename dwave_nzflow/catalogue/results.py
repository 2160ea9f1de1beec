"""The file of results: JSON Lines, a header and then a record a graph, safe to resume."""

import contextlib
import json
import os
import sys
from collections.abc import Iterator
from typing import Any, BinaryIO

from ..storage import check_format, differences
from .records import Record, json_line

__all__ = ["ResultFile", "open_results"]

_FORMAT = "dwave-nzflow-results"
#: Version 2 adds fractions, as strings such as "9/2", where version 1 has only integers. A run
#: without fractions is written as version 1, so that every release can still read and resume it.
_NEWEST_VERSION = 2


class ResultFile:
    """Records are appended whole and in input order, so a crash can tear only the last line."""

    def __init__(self, file: BinaryIO, run: dict[str, Any]) -> None:
        self._file = file
        options = run["options"]
        version = 2 if "circular" in options or options.get("k", 1).denominator > 1 else 1
        self._header = json_line({"format": _FORMAT, "version": version, **run}) + "\n"

    def replay(self, digests: Iterator[str]) -> Iterator[Record]:
        """Yield the records already there, taking each one's digest off `digests`.

        Raises ValueError, and changes nothing, if they are of another run.
        """
        header = self._header.encode()
        first = self._file.readline(len(header) + 2**20)
        end = 0
        try:
            if first == header or not header.startswith(first):
                self._check_header(_parse(first))
                end = len(first)
            for number, line in enumerate(self._file, 2):
                if line.endswith(b"\n"):
                    record, digest = _parse(line), next(digests, None)
                    if not isinstance(record, dict) or "status" not in record:
                        raise ValueError(f"line {number} is damaged")
                    stored = record.get("index"), record.get("digest")
                    if digest is None or stored != (number - 2, digest):
                        raise ValueError(f"it was made from other input (see its line {number})")
                    end += len(line)
                    yield record
        except ValueError as error:
            raise ValueError(f"cannot resume {self._file.name}: {error}") from None
        self._file.seek(end)
        self._file.truncate()
        if not end:
            self.append(self._header)

    def append(self, lines: str) -> None:
        """Write whole lines, and hand them to the operating system at once."""
        self._file.write(lines.encode())
        self._file.flush()

    def _check_header(self, stored: Any) -> None:
        check_format(stored, _FORMAT, _NEWEST_VERSION)
        current = json.loads(self._header)
        if stored.get("inputs") != current["inputs"]:
            raise ValueError("it was made from other input")
        old, new = (
            {"command": h.get("command"), **h.get("options", {})} for h in (stored, current)
        )
        if changes := differences(old, new, old | new):
            raise ValueError(f"it was made with other options: {changes}")


def _parse(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


@contextlib.contextmanager
def open_results(path: str, run: dict[str, Any], overwrite: bool) -> Iterator[ResultFile]:
    """Open or create the file for one run, which has it to itself. Call `replay` first."""
    with open(path, "a+b") as file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise ValueError(f"another run is writing {path}") from None
        file.seek(0)
        if overwrite:
            file.truncate()
        yield ResultFile(file, run)
        os.fsync(file.fileno())

"""The file of results: JSON Lines, a header and then a record a graph, safe to resume."""

import contextlib
import json
import os
import sys
from collections.abc import Iterator
from typing import Any, BinaryIO

from ..storage import check_format, differences
from .inputs import Item
from .tasks import Record

__all__ = ["ResultFile", "json_line", "open_results"]

_FORMAT = "dwave-nzflow-results"
_VERSION = 1


def json_line(document: object) -> str:
    """One line of strict JSON in ASCII, without its newline."""
    return json.dumps(document, separators=(",", ":"), allow_nan=False)


class ResultFile:
    """Records are appended whole and in input order, so a crash can tear only the last line."""

    def __init__(self, file: BinaryIO, run: dict[str, Any]) -> None:
        self._file = file
        self._header = {"format": _FORMAT, "version": _VERSION, **run}

    def replay(self, items: Iterator[Item]) -> Iterator[Record]:
        """Yield the records already there, taking each one's item off `items`.

        Raises ValueError, and changes nothing, if they are of another run.
        """
        header = (json_line(self._header) + "\n").encode()
        first = self._file.readline(len(header) + 2**20)
        end = 0
        try:
            if first == header or not header.startswith(first):
                self._check_header(_parse(first))
                end = len(first)
            for number, line in enumerate(self._file, 2):
                if line.endswith(b"\n"):
                    record, item = _parse(line), next(items, None)
                    if not isinstance(record, dict) or "status" not in record:
                        raise ValueError(f"line {number} is damaged")
                    if item is None or (record.get("index"), record.get("digest")) != (
                        number - 2,
                        item.digest,
                    ):
                        raise ValueError(f"it was made from other input (see its line {number})")
                    end += len(line)
                    yield record
        except ValueError as error:
            raise ValueError(f"cannot resume {self._file.name}: {error}") from None
        self._file.seek(end)
        self._file.truncate()
        if not end:
            self.append(self._header)

    def append(self, record: Record) -> None:
        self._file.write((json_line(record) + "\n").encode())
        self._file.flush()

    def _check_header(self, stored: Any) -> None:
        check_format(stored, _FORMAT, _VERSION)
        if stored.get("inputs") != self._header["inputs"]:
            raise ValueError("it was made from other input")
        old, new = (
            {"command": h.get("command"), **h.get("options", {})} for h in (stored, self._header)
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

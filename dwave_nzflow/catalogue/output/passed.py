"""A filter's output file, and the file beside it that says how far the run has got."""

import contextlib
import json
import os
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from ...storage import DAMAGE, check_format, damage, open_locked, write_atomically
from ..inputs import Inputs
from ..records import Record, Report, json_line
from .results import check_run

__all__ = ["PassedFile"]

_FORMAT, _VERSION = "dwave-nzflow-progress", 1
_SAVE_SECONDS = 2


class _Place(NamedTuple):
    """It is replaced in one step, so that it holds together wherever Ctrl-C falls."""

    tally: Counter[str]
    size: int  #: how many bytes of the output are accounted for
    last: str | None  #: the digest of the last graph that was read
    undecided: list[str]  #: digests too
    owed: int = 0  #: how many of those, from the first, are about to be tried again


class PassedFile:
    """The graphs go to FILE, which holds nothing else, and the place to ``FILE.progress``."""

    def __init__(self, path: str, run: Record) -> None:
        self._name, self._progress = path, Path(path + ".progress")
        self._run = json.loads(json_line({"format": _FORMAT, "version": _VERSION, **run}))
        self._earlier_run = self._run
        self._place, self._saved = _Place(Counter(), 0, None, []), 0.0
        self._file = open_locked(path)

    @property
    def tally(self) -> Counter[str]:
        """How many graphs have each status, those of earlier runs included."""
        return self._place.tally

    def start(self, inputs: Inputs, resume: bool) -> None:
        """Start afresh, or else take the graphs that are done off `inputs`.

        Raises ValueError, and loses nothing, if the files are of another run.
        """
        try:
            if resume and (self._progress.exists() or os.path.getsize(self._name)):
                self._resume(inputs)
        except FileNotFoundError:
            raise ValueError(f"cannot resume {self._name}: {self._progress} is missing") from None
        except DAMAGE as error:
            raise ValueError(f"cannot resume {self._name}: {damage(error)}") from None
        self.save()
        self._file.truncate(self._place.size)

    def _resume(self, inputs: Inputs) -> None:
        stored = json.loads(self._progress.read_bytes())
        check_format(stored, _FORMAT, _VERSION)
        has_more_time = check_run(stored, self._run)
        place = _Place(
            Counter(stored["tally"]), stored["size"], stored["last"], stored["undecided"]
        )
        if os.path.getsize(self._name) < place.size:
            raise ValueError("it has been cut short since it was written")
        wanted, again, last = Counter(place.undecided * has_more_time), [], None
        with contextlib.closing(inputs.skip()) as graphs:
            for _ in range(place.tally.total()):
                if (last := next(graphs, None)) is None:
                    break
                if wanted and wanted[last.digest]:
                    wanted[last.digest] -= 1
                    again.append(last)
        if (last and last.digest) != place.last or wanted.total():
            raise ValueError("it was made from other input")
        inputs.put_back(again)
        self._earlier_run = self._run | {"options": stored["options"]}
        undecided = [single.digest for single in again] or place.undecided
        self._place = place._replace(undecided=undecided, owed=len(again))

    def append(self, report: Report) -> None:
        """Write the graphs that a report passes on."""
        if not report.tally:
            return
        text = "".join(report.lines).encode()
        self._file.write(text)
        tally, size, last, undecided, owed = self._place
        if owed:
            tally, undecided = tally - Counter(not_found=1), undecided[1:]
        if report.tally["not_found"]:
            undecided = [*undecided, report.last]
        last = last if owed else report.last
        self._place = _Place(
            tally + report.tally, size + len(text), last, undecided, max(0, owed - 1)
        )
        if time.monotonic() > self._saved + _SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        """Record the place, once the graphs up to it are on the disk."""
        self._file.flush()
        os.fsync(self._file.fileno())
        place = self._place._asdict()
        run = self._earlier_run if place.pop("owed") else self._run
        write_atomically(self._progress, (json_line(run | place) + "\n").encode())
        self._saved = time.monotonic()

    def close(self) -> None:
        self._file.close()

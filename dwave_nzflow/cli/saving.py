"""The folder of ``--save-samples``."""

import itertools
import json
import os
import re
import tempfile
from collections.abc import Sequence

from ..catalogue.records import json_line
from ..storage import write_atomically
from .terminal import Terminal

__all__ = ["check_folder", "save_samples"]


def check_folder(folder: str) -> None:
    """Make the folder, and raise OSError before anything is paid for if it cannot be written."""
    os.makedirs(folder, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


def save_samples(
    folder: str, line: str, runs: Sequence[tuple[str | None, bytes]], terminal: Terminal
) -> str:
    """Save the runs of one record, over no other file. Returns its line, with their paths.

    A file that cannot be written is reported, and does not hold up the record with its problem id.
    """
    record, paths = json.loads(line), []
    for problem_id, content in runs:
        stem = "-".join([str(record["index"]), *re.findall(r"\w+", problem_id or "")])
        names = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        choices = (os.path.join(folder, f"{name}.json") for name in names)
        path = next(choice for choice in choices if not os.path.lexists(choice))
        try:
            write_atomically(path, content)
            paths.append(path)
        except OSError as error:
            terminal.say(f"{path} could not be saved: {error.strerror}")
    return json_line(record | {"samples": paths}) + "\n"

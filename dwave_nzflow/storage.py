"""What every file that the package writes has in common."""

import contextlib
import math
import os
import secrets
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

__all__ = [
    "DAMAGE",
    "check_format",
    "check_writable",
    "damage",
    "differences",
    "open_locked",
    "plain",
    "replacing",
    "tuples",
    "write_atomically",
]

#: What taking a damaged JSON document apart can raise.
DAMAGE = (ValueError, KeyError, IndexError, TypeError, AttributeError, RecursionError)


def check_format(document: object, name: str, newest: int) -> int:
    """Return the version, from 1 to `newest`, in which a JSON document declares this format.

    Raises ValueError if it is of another format, or of a version that this release does not read.
    """
    if not isinstance(document, dict) or document.get("format") != name:
        raise ValueError(f"it is not a {name} file")
    version = document.get("version")
    if type(version) is not int or not 1 <= version <= newest:
        raise ValueError(
            f"its format version is {version!r}, and this release reads versions 1 to "
            f"{newest}; upgrade dwave-nzflow"
        )
    return version


def damage(error: Exception) -> str:
    """What one of `DAMAGE` says of the document."""
    return f"it lacks {error}" if isinstance(error, KeyError) else str(error)


def plain(value: Any) -> Any:
    """A value as JSON can hold it. Of what it cannot, such as a function, the name is kept."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return getattr(value, "__name__", None) or str(value)


def tuples(value: Any) -> Any:
    """Turn back the lists that JSON has made of tuples."""
    return tuple(map(tuples, value)) if isinstance(value, list) else value


def differences(
    stored: Mapping[str, object], current: Mapping[str, object], names: Iterable[str]
) -> str:
    """Say which of these settings have changed since a file was written; empty if none has."""
    return "; ".join(
        f"{name} was {stored.get(name)}, is now {current.get(name)}"
        for name in names
        if stored.get(name) != current.get(name)
    )


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise ValueError if `write_atomically` could not write this file, by trying its folder."""
    folder = Path(path).resolve().parent
    try:
        tempfile.NamedTemporaryFile(dir=folder).close()
    except OSError as error:
        raise ValueError(f"{path} cannot be written: {error.strerror}") from None


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file so that a crash leaves either the old content or the new."""
    with replacing(path) as (file,):
        file.write(content)


@contextlib.contextmanager
def replacing(*paths: str | os.PathLike[str]) -> Iterator[list[BinaryIO]]:
    """Hidden drafts, which take these names once the block has finished them all."""
    finals = [Path(path).resolve() for path in paths]
    drafts = [final.with_name(f".{final.name}.{secrets.token_hex(4)}") for final in finals]
    names = {str(draft): os.fspath(path) for draft, path in zip(drafts, paths, strict=True)}
    try:
        with contextlib.ExitStack() as stack:
            files: list[BinaryIO] = [stack.enter_context(draft.open("xb")) for draft in drafts]
            yield files
            for file in files:
                file.flush()
                os.fsync(file.fileno())
        for draft, final in zip(drafts, finals, strict=True):
            draft.replace(final)
    except OSError as error:
        if error.errno is None:  # such as a time limit, which is no fault of the file's
            raise
        name = names.get(str(error.filename), os.fspath(paths[-1]))
        raise OSError(error.errno, error.strerror, name) from None
    finally:
        for draft in drafts:
            with contextlib.suppress(OSError):
                draft.unlink()


def open_locked(path: str) -> BinaryIO:
    """Open or create the file for one run, which has it to itself."""
    file = open(path, "a+b")  # noqa: SIM115
    try:
        _lock(file)
    except (BlockingIOError, PermissionError):
        file.close()
        raise ValueError(f"another run is writing {path}") from None
    return file


def _lock(file: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        # Windows bars readers from a locked byte too, so it is one that no file reaches.
        file.seek(2**40)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        file.seek(0, os.SEEK_END)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)

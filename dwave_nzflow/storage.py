"""What every file that the package writes has in common."""

import math
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

__all__ = ["DAMAGE", "check_format", "damage", "differences", "plain", "tuples", "write_atomically"]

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


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file so that a crash leaves either the old content or the new."""
    final = Path(path).resolve()
    draft = final.with_name(f".{final.name}.{secrets.token_hex(4)}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(final)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)

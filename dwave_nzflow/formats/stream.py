"""A file as chunks of bytes, decompressed, and handed on as soon as they arrive."""

import contextlib
import importlib
import io
import itertools
import re
from collections.abc import Generator, Iterator
from typing import IO, Any, TypeVar

__all__ = ["StreamError", "peek", "read_chunks", "rewindable"]

_T = TypeVar("_T")

#: The most that is read at a time. It is also what a pipe holds.
_CHUNK = 2**16
#: Enough to hold every signature, and the first zero of a binary code.
_HEAD = 512
#: Once a zero has come, this is enough to tell UTF-16 from a binary code, and holds any header.
_BINARY_HEAD = 18
_WHOLE_LINES = re.compile(rb"\s*[!-~][\s!-~]*\n")
_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK(\x03\x04|\x05\x06)",
}
_MODULES = {"gzip": "gzip", "bzip2": "bz2", "xz": "lzma"}


class StreamError(Exception):
    """The bytes of a file cannot be had. Whoever reads them adds how far it had got."""


def read_chunks(file: IO[bytes], depth: int = 2) -> Generator[bytes, None, None]:
    """The content of a buffered file, under at most `depth` layers of compression.

    The file need not be seekable, and is left open.
    """
    head, chunks = peek(iter(lambda: file.read1(_CHUNK), b""))  # type: ignore[attr-defined]
    kind = next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, head)), None)
    if kind is None or depth == 0:
        yield from chunks
        return
    opener = _unzip if kind == "zip" else importlib.import_module(_MODULES[kind]).open
    try:
        with opener(_Joined(chunks)) as inner:
            yield from read_chunks(inner, depth - 1)
    except StreamError:
        raise
    except Exception as error:  # each library has errors of its own, and zipfile passes on many
        raise StreamError(f"the {kind} data is damaged or cut short ({error})") from None


def rewindable(items: Iterator[_T]) -> Iterator[_T]:
    """An iterator whose `copy.copy` looks ahead without using it up.

    An error that a copy has met is raised again for the next one to get there, where a generator
    would seem to have ended well.
    """
    errors: list[Exception] = []

    def advance() -> _T | None:
        if not errors:
            try:
                return next(items, None)  # a stored StopIteration would keep its callers alive
            except Exception as error:
                errors.append(error)
        raise errors[0]

    return itertools.tee(iter(advance, None), 1)[0]


def peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """The first bytes, and all the chunks again. Whole lines of text are not kept waiting."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= (_BINARY_HEAD if 0 in head else _HEAD) or _WHOLE_LINES.fullmatch(head):
            break
    return head[:_HEAD], itertools.chain([head], chunks)


@contextlib.contextmanager
def _unzip(archive: io.RawIOBase) -> Iterator[IO[bytes]]:
    """The one file in a zip. Its directory comes last, so the archive is spooled first."""
    import shutil
    import tempfile
    import zipfile

    with tempfile.SpooledTemporaryFile(2**24) as spool:
        shutil.copyfileobj(archive, spool)
        try:
            zipped = zipfile.ZipFile(spool)
            member = zipped.open(_only_file(zipped.namelist()))
        except (RuntimeError, ValueError) as error:  # a password, or an unknown method
            raise StreamError(f"the zip cannot be opened ({error}); unpack it first") from None
        with member:
            yield member


def _only_file(names: list[str]) -> str:
    if {"xl/workbook.xml", "content.xml"} & set(names):
        raise StreamError("this is a spreadsheet's workbook; save the sheet as CSV")
    files = [name for name in names if not re.search(r"/$|^__MACOSX/|\.DS_Store$", name)]
    if len(files) != 1:
        raise StreamError(f"the zip holds {len(files)} files, and only one is read; unpack it")
    return files[0]


class _Joined(io.RawIOBase):
    """Chunks as a file whose reads return what has arrived."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._current = chunks, io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if size := self._current.readinto(buffer):
            return size
        self._current = io.BytesIO(next(self._chunks, b""))
        return self._current.readinto(buffer)

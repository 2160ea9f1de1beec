"""Bytes to numbered lines: gzip, byte-order marks, code pages and line ends are dealt with here."""

import codecs
import gzip
import io
import itertools
import re
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

__all__ = ["Line", "LineError", "read_lines"]

MAX_LINE = 10**8

#: A spreadsheet's error, such as #REF!, is a damaged row rather than a comment.
_COMMENT = re.compile(r'[ \t"]*(#(?!(N/A|[A-Z/0]+[!?])"?[,;\t])|%|//)')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
#: Bytes that are not UTF-8 are read as Windows-1252. Under another code page that misspells a
#: name, but distinct names stay distinct, so the graph is the same.
_LEGACY = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
#: Marks from joined files, zero-width spaces and DOS's end-of-file go; a no-break space is a space.
_TIDY = _LEGACY | {0xFEFF: "", 0x200B: "", 0x1A: "", 0xA0: " ", 0xDCA0: " "}


class Line(NamedTuple):
    """A line that is not blank, without its trailing white space."""

    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(self.text))


class LineError(Exception):
    """What is wrong on a line. The reader adds the name of the file."""

    def __init__(self, number: int, cause: str) -> None:
        super().__init__(number, cause)
        self.number, self.cause = number, cause


def read_lines(stream: io.BufferedIOBase) -> Iterator[Line]:
    """The lines of a stream, lazily. It need not be seekable, and is left open."""
    number = 1
    try:
        head = stream.read(4)
        if head.startswith(b"\x1f\x8b"):
            stream = gzip.GzipFile(fileobj=_rejoin(head, stream))
            head = stream.read(4)
        encoding = _encoding(head)
        errors = "surrogateescape" if encoding == "utf-8" else "strict"
        file = io.TextIOWrapper(_rejoin(head, stream), encoding, errors)
        for number in itertools.count(1):
            if not (text := file.readline(MAX_LINE)):
                return
            if len(text) == MAX_LINE:
                raise LineError(number, f"the line is past the limit of {MAX_LINE:,} characters")
            if "\0" in text:
                raise LineError(number, "this is binary data, and only text and gzip are read")
            if text := (
                text if text.isascii() and "\x1a" not in text else text.translate(_TIDY)
            ).rstrip():
                yield Line(number, text)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise LineError(number, f"the gzip data is damaged or cut short ({error})") from None
    except UnicodeError:
        raise LineError(number, f"the text from here on is not valid {encoding.upper()}") from None


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[:2].count(0) == 1:  # ASCII in UTF-16, without a mark
        return "utf-16-le" if head[0] else "utf-16-be"
    return "utf-8"


def _rejoin(head: bytes, rest: io.BufferedIOBase) -> io.BufferedReader:
    """Put back the bytes that were taken from the front of a stream."""
    first = io.BytesIO(head)

    class Rejoined(io.RawIOBase):
        def readable(self) -> bool:
            return True

        def readinto(self, buffer: Any) -> int:
            return first.readinto(buffer) or rest.readinto1(buffer)

    return io.BufferedReader(Rejoined())

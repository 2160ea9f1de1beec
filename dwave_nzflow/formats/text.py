"""Bytes to numbered lines: byte-order marks, code pages and line ends are dealt with here."""

import codecs
import functools
import io
import itertools
import operator
import re
import reprlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .stream import StreamError

__all__ = [
    "LimitError",
    "Line",
    "LineError",
    "TextRun",
    "lines_of",
    "quote",
    "read_runs",
    "text_encoding",
]

MAX_LINE = 10**8

#: A spreadsheet's error, such as #REF!, is a damaged row rather than a comment. Markdown's
#: fence, which comes along with pasted text, is one.
_COMMENT = re.compile(r'[ \t"]*(#(?!(N/A|[A-Z/0]+[!?])"?[,;\t])|%|//|```\w{0,9}$)')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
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
        return not self.text[:1].isalnum() and bool(_COMMENT.match(self.text))

    def error(self, cause: str) -> "LineError":
        return LineError(self.number, cause)

    def expected(self, what: str) -> "LineError":
        return self.error(f"expected {what}, not {quote(self.text)}")


_new_line = functools.partial(tuple.__new__, Line)  # three times as fast as Line(...)


class TextRun(NamedTuple):
    """A run of whole lines, each with its line feed, and the number of the first."""

    number: int
    text: str


class LineError(Exception):
    """What is wrong on a line. The reader adds the name of the file."""

    def __init__(self, number: int, cause: str) -> None:
        super().__init__(number, cause)
        self.number, self.cause = number, cause


class LimitError(LineError):
    """A graph is too large."""


def text_encoding(head: bytes) -> str | None:
    """The encoding of a file that starts with these bytes, or None if it is not text."""
    for encoding in "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be":
        if head.startswith("\N{BYTE ORDER MARK}".encode(encoding)):
            return encoding
    if head[:2].count(0) == 1:  # perhaps ASCII in UTF-16, without a mark
        encoding = "utf-16-le" if head[0] else "utf-16-be"
        return None if _CONTROL.search(head.decode(encoding, "ignore")) else encoding
    return None if 0 in head else "utf-8"


def read_runs(chunks: Iterable[bytes], encoding: str) -> Iterator[TextRun]:
    """Decode each chunk as it comes, and hold back only a line that it leaves unfinished."""
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    number, unfinished = 1, io.StringIO()
    try:
        for chunk in itertools.chain(filter(None, chunks), [b""]):
            text = decoder.decode(chunk, final=not chunk)
            if not text.isascii() or "\x1a" in text:
                text = text.translate(_TIDY)
            if not chunk:
                text += "\n"
            text, zero, _ = text.partition("\0")
            lines, end, rest = text.rpartition("\n")
            if end:
                run = TextRun(number, unfinished.getvalue() + lines + end)
                yield run
                number, unfinished = number + run.text.count("\n"), io.StringIO()
            unfinished.write(rest)
            if zero:
                raise LineError(number, "the text turns into binary data here")
            if unfinished.tell() >= MAX_LINE:
                raise LineError(number, f"the line is past the limit of {MAX_LINE:,} characters")
    except StreamError as error:
        raise LineError(number, str(error)) from None
    except UnicodeError:
        raise LineError(number, f"the text from here on is not valid {encoding.upper()}") from None


def lines_of(runs: Iterable[TextRun]) -> Iterator[Line]:
    """The lines that are not blank."""
    for first, run in runs:
        numbered = enumerate(map(str.rstrip, run.split("\n")), first)
        yield from map(_new_line, filter(operator.itemgetter(1), numbered))


def quote(text: object) -> str:
    """A file's text or value, short and safe enough for a message."""
    if not isinstance(text, str):
        return reprlib.repr([*text] if isinstance(text, list) else text)
    return repr(text if len(text) <= 40 else text[:40] + "...")

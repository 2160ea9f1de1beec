"""The pieces that a file is split into. They are cheap to make and to send to a worker."""

import contextlib
import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import GraphFileError
from .base import Doubt, Listing
from .codes.binary import CODES, page_records
from .codes.graph6 import split_codes
from .ranking import Candidate, choose
from .registry import text_format
from .text import Line, LineError, Run, lines_of

__all__ = ["Entry", "Page", "Reading", "digest", "located"]

_MIRRORED = (
    "every edge is listed both ways round{}; give --mirrored merge (in Python, mirrored='merge') "
    "if each pair is one edge, or --mirrored keep if it is two"
)


def digest(text: str) -> str:
    """Tells a graph's text from another's. Result files store it, so it cannot change."""
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:12]


class Reading(NamedTuple):
    """A parsed graph, with what its user should be told."""

    listing: Listing
    #: Messages, each under a key that is the same for the same doubt anywhere in the file.
    warnings: dict[str, str]
    #: How the file was read, if its format was guessed and could have been mistaken.
    how: str | None


class Entry(NamedTuple):
    """The text of one graph in a file, not yet parsed."""

    source: str
    format: str
    block: list[Line]
    mirrored: str | None
    guessed: bool = False
    doubts: Sequence[Doubt] = ()  #: about the guess
    listing: Listing | None = None  #: the graph, if the guess has parsed it already

    @property
    def line(self) -> int:
        """Where the graph starts. In a binary file, its place among the graphs, from 1."""
        return self.block[0].number

    @property
    def digest(self) -> str:
        return digest("\n".join([text for _, text in self.block]))

    @property
    def code(self) -> str | None:
        """The graph's text, if that is graph6 or its kin."""
        return self.block[0].text if self.format.endswith(("6", "6_column")) else None

    def read(self) -> Reading:
        """Parse the graph, or raise GraphFileError."""
        form = CODES.get(self.format) or text_format(self.format)
        with located(self.source, self.format):
            listing, doubts = self.listing, list(self.doubts)
            if listing is None:
                described = form.described or self.format
                found = [Candidate(self.format, described, [x]) for x in form.parse(self.block)]
                ((_, _, (listing,), _), more) = choose(found, self.line)
                doubts += more
            listing = self._unmirrored(listing)
        warnings = {
            f"{self.source}: {cause}": f"{self.source}, line {number}: {cause}"
            for number, cause in (*doubts, *listing.doubts)
        }
        how = None
        if self.guessed and form.described and not self.code:
            how = f"{self.source} was read as {form.described}{listing.layout}"
        return Reading(listing, warnings, how)

    def _unmirrored(self, listing: Listing) -> Listing:
        rule = self.mirrored or listing.if_mirrored
        if rule == "keep" or not listing.is_mirrored():
            return listing
        if rule == "merge":
            return listing.merged()
        if rule == "refuse":
            raise LineError(self.line, _MIRRORED.format(""))
        doubt = Doubt(self.line, _MIRRORED.format(", and each pair was read as two edges"))
        return listing._replace(doubts=[*listing.doubts, doubt])


class Page(NamedTuple):
    """Graphs in graph6, its kin or a binary code, as whole lines that end in line feeds."""

    source: str
    line: int  #: the number of the first
    data: bytes
    mirrored: str | None
    format: str = "graph6"

    def entries(self) -> Iterator[Entry]:
        """An entry for each line that is not blank, a comment or a bare header."""
        if self.format in CODES:
            blocks = page_records(self.line, self.data)
        else:
            blocks = split_codes(lines_of([Run(self.line, self.data.decode())]))
        return (Entry(self.source, self.format, block, self.mirrored) for block in blocks)

    def entry(self, offset: int, raw: bytes) -> Entry | None:
        """The entry for the line `raw`, which is `offset` lines into the page, if it has one."""
        return next(self._replace(line=self.line + offset, data=raw).entries(), None)


@contextlib.contextmanager
def located(source: str, format: str | None) -> Iterator[None]:
    """Turn what is wrong on a line into the public error, which names the file."""
    try:
        yield
    except LineError as error:
        unit = "graph" if format in CODES else "line"
        raise GraphFileError(f"{source}, {unit} {error.number}: {error.cause}") from None
